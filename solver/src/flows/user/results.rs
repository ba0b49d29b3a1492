//! The figures of a user's flow: its coefficients, and those of each named boundary.

use super::boundary::Boundary;
use crate::flows::{Results, named, walls};
use favre_meshes::Point;
use favre_physics::boundary::Kind;
use favre_scheme::field::{Field, WallFace};

/// What the coefficients are taken by.
#[derive(Clone, Copy)]
pub struct Reference {
    pub length: f64,
    /// Per metre of span in plane flow.
    pub area: f64,
    pub moment_centre: Point,
}

impl Reference {
    /// The coefficients of lift, of drag, of the drag's part from friction, and of the nose-up moment.
    pub fn coefficients(&self, field: &Field, walls: &[WallFace]) -> [f64; 4] {
        let ([u, v], mut sums) = (field.medium.downstream(), [0.0; 4]);
        for wall in walls {
            let gauge = wall.pressure - field.medium.reference.pressure;
            let [fx, fy] = [0, 1].map(|n| gauge * wall.normal[n] + wall.traction[n]);
            let [x, y] = [0, 1].map(|n| (wall.centre[n] - self.moment_centre[n]) / self.length);
            let loads = [
                fy * u - fx * v,
                fx * u + fy * v,
                wall.traction[0] * u + wall.traction[1] * v,
                y * fx - x * fy,
            ];
            sums = std::array::from_fn(|n| sums[n] + loads[n] * wall.area);
        }
        if field.mesh.is_axisymmetric {
            (sums[0], sums[3]) = (0.0, 0.0);
        }
        sums.map(|sum| sum / (field.medium.dynamic_pressure() * self.area))
    }
}

/// The flow out of the exits that lie between walls, or between a wall and a mirror, and its share of the total
/// pressure that came in. There are none unless the flow has such a duct.
pub fn of_duct(field: &Field, boundaries: &[Boundary]) -> Results {
    let kind = |number: &usize| field.boundary[*number].kind;
    let tag = |number: &usize| field.mesh.boundary[*number].1;
    let mut exits = Vec::new();
    for rim in field.mesh.rims() {
        let thrice = rim.repeat(3);
        let runs: Vec<&[usize]> = thrice.chunk_by(|a, b| tag(a) == tag(b)).collect();
        for [before, own, after] in runs.windows(3).map(|runs| [0, 1, 2].map(|n| &runs[n][0])) {
            let is_exit = matches!(kind(own), Kind::Outflow | Kind::SupersonicExit | Kind::Extrapolation);
            let sides = [before, after].map(kind);
            let is_enclosed =
                sides.iter().all(|kind| kind.is_solid()) && sides.iter().any(|kind| kind.is_surface());
            exits.extend((is_exit && is_enclosed && !exits.contains(&tag(own))).then(|| tag(own)));
        }
    }
    let feeds: Vec<usize> =
        (0..boundaries.len()).filter(|&tag| field.delivery(&[tag]).mass_flow < 0.0).collect();
    let feeds: Vec<usize> =
        feeds.into_iter().filter(|&tag| !boundaries[tag].condition.kind.is_solid()).collect();
    let (out, fed) = (field.delivery(&exits), field.delivery(&feeds));
    let figures =
        [("mass_flow", out.mass_flow), ("pressure_recovery", out.total_pressure / fed.total_pressure)];
    named(figures.into_iter().filter(|_| !exits.is_empty()))
}

/// The tags of each name that is in force, in the order of the boundaries.
pub fn groups<'a>(field: &Field, boundaries: &'a [Boundary]) -> Vec<(&'a str, Vec<usize>)> {
    let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
    for (tag, boundary) in
        boundaries.iter().enumerate().filter(|&(tag, _)| field.faces_of(tag).next().is_some())
    {
        match groups.iter_mut().find(|(name, _)| *name == boundary.request.label()) {
            Some((_, tags)) => tags.push(tag),
            None => groups.push((boundary.request.label(), vec![tag])),
        }
    }
    groups
}

/// `NAME.KEY` for each boundary that has a name. `surfaces` holds the faces of all walls.
pub fn by_name(field: &Field, boundaries: &[Boundary], surfaces: &[WallFace]) -> Results {
    let (heating, mut results) = (walls::heating_without_tips(field, surfaces), Results::new());
    for (name, tags) in groups(field, boundaries) {
        if boundaries[tags[0]].request.table.name.is_none() {
            continue;
        }
        let got = field.delivery(&tags);
        let mut figures = vec![
            ("mass_flow", got.mass_flow),
            ("mach", got.mach),
            ("pressure", got.pressure),
            ("total_pressure", got.total_pressure),
            ("total_temperature", got.total_temperature),
            ("force_x", got.force[0]),
            ("force_y", got.force[1]),
            ("energy_flow", got.energy_flow),
        ];
        figures.extend(got.mixture_flow.map(|flow| ("mixture_flow", flow)));
        let is_own = |number: usize| tags.contains(&field.mesh.boundary[number].1);
        let own: Vec<WallFace> = surfaces.iter().filter(|wall| is_own(wall.number)).cloned().collect();
        if !own.is_empty() {
            let peak =
                walls::peak(heating.iter().filter(|(number, _)| is_own(*number)).map(|(_, flux)| *flux));
            let [separation, reattachment] = walls::bubble(field, &own);
            figures.extend([
                ("peak_heat_flux", peak),
                ("separation", separation),
                ("reattachment", reattachment),
            ]);
        }
        results.extend(figures.into_iter().map(|(key, value)| (format!("{name}.{key}").into(), value + 0.0)));
    }
    results
}
