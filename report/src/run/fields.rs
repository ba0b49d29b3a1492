//! The fields that a run's report shows.

use crate::picture::Picture;
use favre_meshes::{Point, Side};
use favre_scheme::field::Field;
use favre_solver::Solution;
use favre_solver::solution::tables::cell_quantities;

const SHOWN: [(&str, &str); 4] = [
    ("mach", "Mach number"),
    ("pressure", "Pressure (Pa)"),
    ("temperature", "Temperature (K)"),
    ("turbulent_mach", "Turbulent Mach number"),
];

fn corners(field: &Field, cell: usize) -> [Point; 4] {
    let cell = &field.mesh.cells[cell];
    let block = &field.mesh.grid.blocks[cell.block];
    let [[a, b], [d, c]] = [Side::JMin, Side::JMax].map(|side| block.edge(cell.index, side));
    [a, b, c, d]
}

/// The range of x and of y that the cells cover.
fn extent(field: &Field, cells: impl Iterator<Item = usize>) -> [[f64; 2]; 2] {
    let widen = |ranges: [[f64; 2]; 2], point: Point| {
        [0, 1].map(|axis| [ranges[axis][0].min(point[axis]), ranges[axis][1].max(point[axis])])
    };
    cells.flat_map(|cell| corners(field, cell)).fold([[f64::MAX, f64::MIN]; 2], widen)
}

fn most_mixing(field: &Field) -> f64 {
    field.cells.iter().map(|cell| cell.eddy_viscosity).fold(0.0, f64::max)
}

/// The body, the layers and the waves near them, without the empty stream that a far boundary adds. `margin` is
/// in heights of the layers.
fn window(field: &Field, wall_cells: impl Iterator<Item = usize>, margin: f64) -> [[f64; 2]; 2] {
    let ([mut x, y], [[nose, tail], _]) = (extent(field, 0..field.cells.len()), extent(field, wall_cells));
    let length = tail - nose;
    if length > 0.0 && nose - x[0] > 2.0 * length {
        x = [nose - 0.3 * length, x[1].min(tail + length)];
    }
    let (most_mixing, speed) = (most_mixing(field), field.medium.drive.speed);
    let is_layer = |&cell: &usize| {
        let (values, slow) = (&field.cells[cell], if most_mixing > 0.0 { 0.01 } else { 0.95 });
        let is_disturbed = values.eddy_viscosity > 0.02 * most_mixing || values.state.speed() < slow * speed;
        is_disturbed && (x[0]..x[1]).contains(&field.mesh.cells[cell].centre[0])
    };
    let [_, [low, high]] = extent(field, (0..field.cells.len()).filter(is_layer));
    let margin = margin * (high - low);
    [x, if high > low { [(low - margin).max(y[0]), (high + margin).min(y[1])] } else { y }]
}

pub fn pictures(solution: &Solution) -> Vec<Picture> {
    let Some(field) = solution.field() else { return Vec::new() };
    let margin = if solution.flow() == "mixing_layer" { 0.3 } else { 1.0 };
    let window = window(field, solution.wall_faces().iter().map(|wall| wall.cell.0), margin);
    let quantities: Vec<_> = (0..field.cells.len()).map(|cell| cell_quantities(field, cell)).collect();
    let picture = |(name, title): (&str, &'static str)| {
        let n = quantities[0].iter().position(|(own, _)| *own == name)?;
        let cells = quantities.iter().enumerate().map(|(cell, values)| (corners(field, cell), values[n].1));
        let is_defined = name != "turbulent_mach" || most_mixing(field) > 0.0;
        is_defined.then(|| Picture { title, cells: cells.collect(), window })
    };
    SHOWN.into_iter().filter_map(picture).collect()
}
