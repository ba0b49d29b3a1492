//! The tables of a solution.

use crate::flows::{Station, Thicknesses};
use crate::result_table::Table;
use crate::theory::RECOVERY_FACTOR;
use favre_physics::closure::second_gas::MIXTURE_FRACTION;
use favre_scheme::field::{BUDGET_TERMS, FLOOR, Field, WallFace};
use favre_scheme::{Safeguard, Step};
use rayon::prelude::*;

/// The equations whose budgets are written.
const BUDGETS: [&str; 5] = ["k", "r11", "r22", "r33", "r12"];

pub(super) fn history(steps: &[Step], equations: &[&str]) -> Table {
    let leading = ["step", "cells", "residual_drop", "courant", "linear_iterations"];
    let row = |step: &Step| {
        let counts = [
            step.step as f64,
            step.cells as f64,
            step.residual_drop,
            step.courant,
            step.linear_iterations as f64,
        ];
        let acted = Safeguard::ALL.map(|safeguard| f64::from(step.safeguards.contains(safeguard)));
        [&counts, step.residuals.as_slice(), &acted].concat()
    };
    Table {
        columns: leading
            .iter()
            .chain(equations)
            .chain(&Safeguard::ALL.map(Safeguard::name))
            .map(|name| name.to_string())
            .collect(),
        rows: steps.iter().map(row).collect(),
        ..Table::default()
    }
}

/// Coefficients are by the reference stream.
pub(super) fn wall(field: &Field, walls: &[WallFace], names: &[String]) -> Table {
    let (medium, stream) = (&field.medium, &field.medium.reference);
    let (gas, heating) = (medium.gas.at(stream.fraction), 0.5 * stream.speed().powi(2));
    let row = |wall: &WallFace| {
        let excess = RECOVERY_FACTOR * heating + gas.enthalpy_rise(wall.temperature, stream.temperature);
        let stanton = match wall.heat_flux / (medium.density() * stream.speed() * excess) {
            _ if wall.heat_flux == 0.0 => 0.0,
            stanton if excess.abs() > 1e-3 * heating => stanton,
            _ => f64::NAN,
        };
        let (cp, cf) = (
            (wall.pressure - stream.pressure) / medium.dynamic_pressure(),
            wall.shear_stress / medium.dynamic_pressure(),
        );
        let ([x, y], block) = (wall.centre, field.mesh.cells[wall.cell.0].block as f64 + 1.0);
        let [thickness, displacement, momentum] = Thicknesses::above(field, wall)
            .map_or([f64::NAN; 3], |layer| [layer.whole, layer.displacement, layer.momentum]);
        vec![
            x,
            y,
            wall.pressure,
            cp,
            wall.shear_stress,
            cf,
            wall.heat_flux,
            stanton,
            wall.temperature,
            wall.y_plus,
            block,
            thickness,
            displacement,
            momentum,
        ]
    };
    let columns = [
        "x",
        "y",
        "pressure",
        "cp",
        "shear_stress",
        "cf",
        "heat_flux",
        "stanton",
        "temperature",
        "y_plus",
        "block",
        "delta_99",
        "displacement_thickness",
        "momentum_thickness",
    ];
    let boundaries = (0..walls.len()).map(|n| names.get(n).map_or("wall", String::as_str).into()).collect();
    Table { columns: columns.map(String::from).into(), rows: walls.iter().map(row).collect(), boundaries }
}

/// The scalar quantities of a cell, by the names that every output gives them.
pub fn cell_quantities(field: &Field, cell: usize) -> [(&'static str, f64); 16] {
    let (values, state) = (&field.cells[cell], field.reported(cell));
    [
        ("u", state.velocity[0]),
        ("v", state.velocity[1]),
        ("pressure", state.pressure),
        ("temperature", state.temperature),
        ("density", values.density),
        ("mach", field.mach(cell)),
        ("r11", state.stress[0]),
        ("r22", state.stress[1]),
        ("r33", state.stress[2]),
        ("r12", state.stress[3]),
        ("k", state.kinetic_energy()),
        ("epsilon", if state.dissipation.is_nan() { f64::NAN } else { values.dissipation }),
        ("epsilon_s", state.dissipation),
        ("turbulent_mach", field.turbulent_mach(cell)),
        ("eddy_viscosity", values.eddy_viscosity),
        ("wall_distance", field.mesh.cells[cell].wall_distance),
    ]
}

/// The quantities that the field has beside those of a profile.
pub fn derived_quantities(field: &Field, cell: usize) -> [(&'static str, f64); 9] {
    let (values, state) = (&field.cells[cell], field.reported(cell));
    let k = state.kinetic_energy();
    [
        ("vorticity", values.vorticity),
        ("total_pressure", state.total_pressure(&field.medium.gas)),
        ("schlieren", values.density_gradient),
        ("omega", if k == 0.0 { 0.0 } else { state.dissipation / (0.09 * k) }),
        ("realizability_floor", values.floor()),
        ("shock_bound", values.corrections.shock_bound),
        ("wall_cell_bound", values.corrections.wall_cell_bound),
        ("shock_mixing", values.corrections.shock_mixing),
        ("added_viscosity", values.corrections.added_viscosity),
    ]
}

/// The second gas's share of the mass and of the molecules, if there is one.
pub fn fractions(field: &Field, cell: usize) -> impl Iterator<Item = (&'static str, f64)> {
    let (gas, fraction) = (&field.medium.gas, field.cells[cell].state.fraction);
    let moles = fraction * gas.at(1.0).gas_constant() / gas.at(fraction).gas_constant();
    [(MIXTURE_FRACTION, fraction), ("mole_fraction", moles)].into_iter().filter(|_| gas.is_mixed())
}

/// The centres and the scalar quantities of some cells, by name.
pub fn cell_columns(field: &Field, cells: &[usize]) -> Vec<(String, Vec<f64>)> {
    let row = |&cell: &usize| {
        let [x, y] = field.mesh.cells[cell].centre;
        let own = cell_quantities(field, cell).into_iter().chain(derived_quantities(field, cell));
        [("x", x), ("y", y)].into_iter().chain(own).chain(fractions(field, cell))
    };
    let names: Vec<_> = cells.iter().take(1).flat_map(row).map(|(name, _)| name).collect();
    let mut rows = vec![0.0; names.len() * cells.len()];
    rows.par_chunks_mut(names.len().max(1)).zip(cells).for_each(|(values, cell)| {
        values.iter_mut().zip(row(cell)).for_each(|(value, (_, own))| *value = own);
    });
    let column = |n: usize| (names[n].to_string(), rows[n..].iter().step_by(names.len()).copied().collect());
    let mut columns: Vec<(String, _)> = (0..names.len()).into_par_iter().map(column).collect();
    for (name, values) in &field.own_fields {
        let is_taken = columns.iter().any(|(other, _)| other == name);
        let name = if is_taken { format!("field_{name}") } else { name.clone() };
        columns.push((name, cells.iter().map(|&cell| values[cell]).collect()));
    }
    columns
}

fn position(field: &Field, station: &Station, n: usize) -> impl Iterator<Item = (&'static str, f64)> {
    let [x, y] = field.mesh.cells[station.cells[n]].centre;
    [("x", x), ("y", y)]
        .into_iter()
        .chain(station.columns.iter().map(move |(name, values)| (*name, values[n])))
}

pub(super) fn profiles(field: &Field, stations: &[Station]) -> Table {
    let row = |number: usize, station: &Station, n: usize| {
        let values = |line: &Station| {
            let cell = line.cells[n];
            position(field, line, n)
                .chain(cell_quantities(field, cell))
                .chain(fractions(field, cell))
                .collect::<Vec<_>>()
        };
        let mut row = values(station);
        if let Some((next, shares)) = &station.beside {
            row.iter_mut().zip(values(next)).for_each(|(own, other)| own.1 += shares[n] * (other.1 - own.1));
        }
        if let Some(&[x, y]) = station.places.get(n) {
            (row[0].1, row[1].1) = (x, y);
        }
        [("station", number as f64 + 1.0)].into_iter().chain(row).collect()
    };
    Table::from_rows(
        stations
            .iter()
            .enumerate()
            .flat_map(|(number, station)| (0..station.cells.len()).map(move |n| row(number, station, n))),
    )
}

/// Each term's gain per unit volume and time, and their sum. The scheme's corrections come last.
pub(super) fn budget(field: &Field, station: &Station) -> Table {
    Table::from_rows(station.cells.iter().enumerate().map(|(n, &cell)| {
        let mut row: Vec<(String, f64)> =
            position(field, station, n).map(|(name, value)| (name.into(), value)).collect();
        let mut corrections = Vec::new();
        for (equation, name) in BUDGETS.into_iter().enumerate() {
            let terms = field.cells[cell]
                .budget
                .map(|r| if equation == 0 { 0.5 * (r[0] + r[1] + r[2]) } else { r[equation - 1] });
            let mut columns =
                BUDGET_TERMS.iter().zip(terms).map(|(term, value)| (format!("{name}_{term}"), value));
            row.extend(columns.by_ref().take(FLOOR + 1));
            corrections.extend(columns);
            row.push((format!("{name}_sum"), terms.iter().sum()));
        }
        [row, corrections].concat()
    }))
}
