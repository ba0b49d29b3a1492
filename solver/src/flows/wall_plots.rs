//! Plots along walls of any shape.

use crate::plot::{Plot, Style, literal};
use favre_numbers::curve::extent;
use favre_scheme::field::{Field, WallFace};

/// Pressure, friction and heating, where there are any. Without a free stream they keep their units.
/// `curves` holds each wall's name and its unbroken runs.
pub fn of_walls(field: &Field, curves: &[(&str, Vec<Vec<&WallFace>>)]) -> Vec<Plot> {
    let walls: Vec<&WallFace> = curves.iter().flat_map(|(_, runs)| runs.concat()).collect();
    let (ambient, dynamic) = (field.medium.reference.pressure, field.medium.dynamic_pressure());
    // On a blunt face the peak at the end of the range is the stagnation point, and no spike.
    let [u, v] = field.medium.downstream();
    let is_blunt = walls.iter().any(|wall| wall.normal[0] * u + wall.normal[1] * v > 0.9);
    let span = |axis: usize| {
        extent(walls.iter().map(|wall| wall.centre[axis])).map_or(0.0, |[low, high]| high - low)
    };
    let axis = usize::from(span(1) > 0.9 * span(0) && is_blunt);
    let plot = |title: &str, label: &str, value: &dyn Fn(&WallFace) -> f64| {
        let add = |plot: Plot, (name, runs): &(&str, Vec<Vec<&WallFace>>)| {
            let line =
                |run: &Vec<&WallFace>| run.iter().map(|wall| [wall.centre[axis], value(wall)]).collect();
            let lines: Vec<Vec<[f64; 2]>> = runs.iter().map(line).collect();
            plot.with(
                if curves.len() > 1 { literal(name) } else { "solution".into() },
                Style::Line,
                lines.join(&[f64::NAN; 2]),
            )
        };
        let plot = curves.iter().fold(Plot::new(title, ["$x$ (m)", "$y$ (m)"][axis], label), add);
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
    let is_zero = |plot: &Plot| {
        plot.series.iter().flat_map(|series| &series.points).all(|point| point[1] == 0.0 || point[1].is_nan())
    };
    [pressure, friction, heating].into_iter().filter(|plot| !is_zero(plot)).collect()
}
