//! Grids of the suites' own making. The plate and the bump are like those of NASA's Turbulence Modeling Resource.

use favre_files::Writer;
use favre_meshes::spacing::by_size;
use favre_meshes::{Block, plot3d};
use favre_solver::{Case, Error};
use std::f64::consts::PI;
use std::path::Path;

/// A channel with a wall on part of its floor.
pub struct Generated {
    pub name: String,
    pub block: Block,
    /// The wall's first and last point, from 1.
    pub wall: [usize; 2],
    /// The `type` of its roof.
    roof: &'static str,
}

/// `scale` times 136 by 96 cells. The plate runs from x = 0 to 2. The spacings are fits to those of NASA's grids.
pub fn plate(scale: usize) -> Generated {
    let mut xs: Vec<f64> =
        by_size(0.0, 1.0 / 3.0, 24 * scale, |x| x.hypot(0.0314)).iter().rev().map(|x| -x).collect();
    xs.extend(&by_size(0.0, 2.0, 112 * scale, |x| (1.0 + 2.1 * x + 7.5 * x * x).min(10.74))[1..]);
    // Even at the wall, from 2e-6 at scale 1, and geometric further out.
    let ys = by_size(0.0, 1.0, 96 * scale, |y| y.hypot(1.65e-5));
    let block = Block::from_fn([xs.len(), ys.len()], |i, j| [xs[i], ys[j]]);
    Generated {
        name: format!("plate-{}x{}", xs.len(), ys.len()),
        wall: [24 * scale + 1, xs.len()],
        block,
        roof: "far-field",
    }
}

/// 176 by 80 cells. The wall runs from x = 0 to 1.5, with a bump from 0.3 to 1.2.
pub fn bump() -> Generated {
    let outside = by_size(0.0, 25.0, 48, |x| 0.15 + x);
    let mut xs: Vec<f64> = outside.iter().rev().map(|x| -x).collect();
    xs.extend(&by_size(0.0, 1.5, 80, |x| 0.4 + (x - 0.75).abs())[1..]);
    xs.extend(outside[1..].iter().map(|x| 1.5 + x));
    let floor = |x: f64| 0.05 * (PI * (x - 0.3).clamp(0.0, 0.9) / 0.9).sin().powi(4);
    let shares = by_size(0.0, 1.0, 80, |share| 5e-6 + share);
    let block = Block::from_fn([xs.len(), shares.len()], |i, j| {
        [xs[i], floor(xs[i]) + shares[j] * (5.0 - floor(xs[i]))]
    });
    Generated { name: "bump-177x81".into(), block, wall: [49, 129], roof: "symmetry" }
}

/// The smooth step of Nicholson, Duan and Bisek (2024): two parabolas, 9.9 mm high in all. `stretch` is their α. The
/// plate starts where a turbulent layer must, to have their momentum thickness.
pub fn curved_wall(stretch: f64) -> Generated {
    let (edge, foot, length, height) = (-0.62, 0.27313, 0.14113 * stretch, 9.8876e-3);
    let outside = |x: f64| (foot - 0.02 - x).max(x - foot - length).max(0.0);
    let size = |x: f64| (0.0004 + 0.01 * length + 0.15 * outside(x)).min(0.003 + 0.3 * (x - edge));
    let xs = by_size(edge, foot + length + 0.03, 128, size);
    let ys = by_size(0.0, 0.08, 64, |y| 2.5e-5 + y / (1.0 + 60.0 * y));
    let floor = |x: f64| {
        let along = ((x - foot) / length).clamp(0.0, 1.0);
        height * if along < 0.5 { 2.0 * along * along } else { 1.0 - 2.0 * (1.0 - along).powi(2) }
    };
    let block = Block::from_fn([xs.len(), ys.len()], |i, j| [xs[i], floor(xs[i]) + ys[j]]);
    Generated { name: format!("curved-wall-{stretch}"), block, wall: [1, xs.len()], roof: "far-field" }
}

impl Generated {
    /// Writes the grid into `folder`. `rest` is the case's other tables.
    pub fn case(&self, folder: &Path, rest: &str) -> Result<Case, Error> {
        let name = format!("{}.p2dfmt", self.name);
        let path = folder.join(&name);
        Writer::wait_for(folder)?
            .write(&[(name, plot3d::write(std::slice::from_ref(&self.block)).into())])?;
        Case::from_toml(&format!("{rest}\n{}", boundaries(self.roof, self.wall)))?
            .with("mesh.file", path.display())
    }
}

/// The `[[boundary]]` tables of such a channel.
pub fn boundaries(roof: &str, wall: [usize; 2]) -> String {
    let faces = [
        ("imin", "total-inflow"),
        ("imax", "outflow"),
        ("jmax", roof),
        ("jmin", "symmetry"),
        ("jmin", "wall"),
    ];
    faces.map(|(face, kind)| format!("[[boundary]]\nface = '{face}'\ntype = '{kind}'\n")).concat()
        + &format!("range = {wall:?}\n")
}

#[cfg(test)]
mod tests {
    /// The places of some grid lines of the 137 x 97 plate on NASA's Turbulence Modeling Resource.
    #[test]
    fn the_plate_is_spaced_like_nasas() {
        let block = super::plate(1).block;
        for (j, height) in [(1, 2.005e-6), (16, 5.655e-5), (64, 2.016e-2)] {
            assert!((block.point(0, j)[1] / height - 1.0).abs() < 0.01, "{j}: {:?}", block.point(0, j));
        }
        for (i, x) in [(12, -0.069), (23, -0.00401), (25, 0.004012), (56, 0.1526), (104, 0.7147)] {
            assert!((block.point(i, 0)[0] / x - 1.0).abs() < 0.01, "{i}: {:?}", block.point(i, 0));
        }
    }
}
