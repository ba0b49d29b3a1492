//! Plots along walls of any shape.

use crate::plot::{Plot, Style};
use favre_meshes::Across;
use favre_numbers::curve::extent;
use favre_scheme::field::{Field, WallFace};

/// A value against a coordinate, with a break wherever two faces do not touch.
fn wall_line(
    field: &Field,
    walls: &[WallFace],
    axis: usize,
    value: impl Fn(&WallFace) -> f64,
) -> Vec<[f64; 2]> {
    let touch = |a: &WallFace, b: &WallFace| {
        field.mesh.cells[a.cell.0].neighbours.contains(&Across::Cell(b.cell.0 as u32))
    };
    let runs =
        walls.chunk_by(touch).map(|run| run.iter().map(|wall| [wall.centre[axis], value(wall)]).collect());
    runs.collect::<Vec<Vec<_>>>().join(&[f64::NAN; 2])
}

/// Pressure, friction and heating, where there are any. Without a free stream they keep their units.
pub fn of_walls(field: &Field, walls: &[WallFace]) -> Vec<Plot> {
    let (ambient, dynamic) = (field.medium.reference.pressure, field.medium.dynamic_pressure());
    // On a blunt face the peak at the end of the range is the stagnation point, and no spike.
    let [u, v] = field.medium.downstream();
    let is_blunt = walls.iter().any(|wall| wall.normal[0] * u + wall.normal[1] * v > 0.9);
    let span = |axis: usize| {
        extent(walls.iter().map(|wall| wall.centre[axis])).map_or(0.0, |[low, high]| high - low)
    };
    let axis = usize::from(span(1) > 0.9 * span(0) && is_blunt);
    let plot = |title: &str, label: &str, value: &dyn Fn(&WallFace) -> f64| {
        let line = wall_line(field, walls, axis, value);
        let plot = Plot::new(title, ["$x$ (m)", "$y$ (m)"][axis], label).with("solution", Style::Line, line);
        if is_blunt { plot } else { plot.without_spikes() }
    };
    let [pressure, friction] = if dynamic > 0.0 {
        [
            plot("Wall pressure", "$C_p$", &|wall| (wall.pressure - ambient) / dynamic),
            plot("Skin friction", "$C_f$", &|wall| wall.shear_stress / dynamic),
        ]
    } else {
        [
            plot("Wall pressure", "$p_w$ (Pa)", &|wall| wall.pressure),
            plot("Skin friction", "$τ_w$ (Pa)", &|wall| wall.shear_stress),
        ]
    };
    let heating = plot("Wall heating", "$q_w$ (W/m²)", &|wall| wall.heat_flux);
    let is_zero =
        |plot: &Plot| plot.series[0].points.iter().all(|point| point[1] == 0.0 || point[1].is_nan());
    [pressure, friction, heating].into_iter().filter(|plot| !is_zero(plot)).collect()
}
