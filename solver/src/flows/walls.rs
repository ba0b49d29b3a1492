//! Walls as curves: their faces in order, where the flow leaves and meets them, and their heating away from sharp tips.

use favre_meshes::distance;
use favre_scheme::field::{Field, WallFace};
use std::collections::HashMap;

/// The heating falls from a sharp tip's singularity over at most this share of the wall's length.
const TIP: f64 = 0.05;

/// Unbroken runs of faces that `belong` together, each with the flow on its left. A closed one starts at its rear.
pub fn runs<'a>(
    field: &Field,
    walls: &'a [WallFace],
    belong: impl Fn(&WallFace, &WallFace) -> bool,
) -> Vec<Vec<&'a WallFace>> {
    let by_number: HashMap<usize, &WallFace> = walls.iter().map(|wall| (wall.number, wall)).collect();
    let follows =
        |a: &usize, b: &usize| by_number.get(a).zip(by_number.get(b)).is_some_and(|(a, b)| belong(a, b));
    let ([u, v], mut found) = (field.medium.drive.direction, Vec::new());
    for mut rim in field.mesh.rims().iter().cloned() {
        let rear = |n: &usize| field.mesh.directed_ends(rim[*n]).map(|[x, y]| x * u + y * v)[0];
        let start = (0..rim.len()).find(|&n| !follows(&rim[(n + rim.len() - 1) % rim.len()], &rim[n]));
        let start = start.or_else(|| (0..rim.len()).max_by(|a, b| rear(a).total_cmp(&rear(b))));
        rim.rotate_left(start.unwrap_or(0));
        let faces = |run: &[usize]| run.iter().map(|n| by_number.get(n).copied()).collect::<Option<Vec<_>>>();
        found.extend(rim.chunk_by(follows).filter_map(faces));
    }
    found
}

/// The direction of a run.
fn tangent(wall: &WallFace) -> [f64; 2] {
    [-wall.normal[1], wall.normal[0]]
}

/// Whether the wall doubles back between two faces, as at the edge of a thin plate or of an airfoil.
fn is_sharp(a: &WallFace, b: &WallFace) -> bool {
    a.normal[0] * b.normal[0] + a.normal[1] * b.normal[1] < -0.1
}

/// The value of the largest size, with its sign; NaN if there is none.
pub fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN) + 0.0
}

/// The heat flux of each face, by its number. Behind a sharp leading edge it grows without bound as the mesh is refined,
/// so faces there get the value at which its fall ends.
pub fn heating_without_tips(field: &Field, walls: &[WallFace]) -> Vec<(usize, f64)> {
    let ([u, v], mut found) = (field.medium.drive.direction, Vec::new());
    for mut run in runs(field, walls, |a, b| !is_sharp(a, b)) {
        let mut fluxes: Vec<f64> = run.iter().map(|wall| wall.heat_flux).collect();
        for sign in [1.0, -1.0] {
            let mut arcs = vec![0.5 * field.mesh.faces[field.mesh.boundary[run[0].number].0].length];
            run.windows(2)
                .for_each(|pair| arcs.push(arcs[arcs.len() - 1] + distance(pair[0].centre, pair[1].centre)));
            let (limit, [tx, ty]) = (TIP * arcs[arcs.len() - 1], tangent(run[0]));
            if sign * (tx * u + ty * v) > 0.3 && run.len() > 2 {
                let beyond = arcs.partition_point(|&arc| arc < limit).clamp(1, run.len() - 1);
                let falls = |n: &usize| fluxes[*n].abs() < fluxes[n - 1].abs();
                let crest = (1..=beyond).find(falls).unwrap_or(beyond);
                let (end, value) = match (crest..=beyond).find(|n| !falls(n)) {
                    Some(n) => (n, fluxes[n - 1]),
                    None => {
                        let share = ((limit - arcs[beyond - 1]) / (arcs[beyond] - arcs[beyond - 1])).max(0.0);
                        (beyond, fluxes[beyond - 1] + share * (fluxes[beyond] - fluxes[beyond - 1]))
                    }
                };
                fluxes[..end].fill(value);
            }
            run.reverse();
            fluxes.reverse();
        }
        found.extend(run.iter().map(|wall| wall.number).zip(fluxes));
    }
    found
}

/// The x of the first separation, and of the last reattachment behind it; NaN where there is none.
pub fn bubble(field: &Field, walls: &[WallFace]) -> [f64; 2] {
    let friction =
        |wall: &WallFace| wall.traction[0] * tangent(wall)[0] + wall.traction[1] * tangent(wall)[1];
    let (mut leaving, mut meeting) = (Vec::new(), Vec::new());
    for run in runs(field, walls, |a, b| !is_sharp(a, b)) {
        for (a, b) in run.iter().zip(&run[1..]).filter(|(a, b)| friction(a) * friction(b) < 0.0) {
            let x = a.centre[0] + (b.centre[0] - a.centre[0]) * friction(a) / (friction(a) - friction(b));
            if friction(a) > 0.0 { leaving.push(x) } else { meeting.push(x) }
        }
    }
    let way = field.medium.drive.direction[0].signum();
    let first = leaving.into_iter().map(|x| way * x).fold(f64::NAN, f64::min);
    let last = meeting.into_iter().map(|x| way * x).filter(|&x| x > first).fold(f64::NAN, f64::max);
    [way * first, way * last]
}
