//! The boundary layer above one wall face: its edge, its thicknesses, and its profile in wall units.

use super::{Station, Thicknesses};
use crate::plot::{Plot, Style};
use favre_numbers::curve::crossing;
use favre_scheme::field::{Field, WallFace};

pub struct WallProfile<'a> {
    field: &'a Field,
    pub wall: &'a WallFace,
    pub cells: Vec<usize>,
    /// The free stream, brought to the wall's pressure along an isentrope.
    pub edge_speed: f64,
    pub edge_temperature: f64,
    pub edge_density: f64,
    pub thickness: f64,
    pub momentum_thickness: f64,
    pub displacement_thickness: f64,
}

impl<'a> WallProfile<'a> {
    pub fn new(field: &'a Field, wall: &'a WallFace) -> Self {
        let (gas, stream, mesh) = (&field.medium.gas, &field.medium.reference, &field.mesh);
        let outer_flow = |pressure: f64| {
            let [speed, temperature, density] = stream.brought_to(gas, pressure);
            (speed.max(1e-3 * stream.speed()), temperature, density)
        };
        let (edge_speed, edge_temperature, edge_density) = outer_flow(wall.pressure);
        let cells = mesh.walk(wall.cell.0, wall.cell.1);
        // Deficits are taken from the outer flow at the local pressure, so that waves outside the layer add none.
        let local = |cell: usize| {
            let values = &field.cells[cell];
            let (speed, _, density) =
                outer_flow(values.state.pressure + values.density * values.state.stress[1]);
            (values.state.speed() / speed, values.density / density)
        };
        let mut known = Vec::with_capacity(cells.len());
        let heights =
            cells.iter().map(|&cell| [mesh.cells[cell].wall_distance, known.push_mut(local(cell)).0]);
        let thickness = crossing(heights, 0.99).unwrap_or(mesh.cells[cells[cells.len() - 1]].wall_distance);
        let (mut momentum_thickness, mut displacement_thickness, mut bottom) = (0.0, 0.0, 0.0);
        for (n, &cell) in cells.iter().enumerate() {
            let height = mesh.cells[cell].volume / wall.area;
            let inside = height.min(1.6 * thickness - bottom);
            if inside <= 0.0 {
                break;
            }
            let (speed, density) = known.get(n).copied().unwrap_or_else(|| local(cell));
            momentum_thickness += density * speed * (1.0 - speed) * inside;
            displacement_thickness += (1.0 - density * speed) * inside;
            bottom += height;
        }
        Self {
            field,
            wall,
            cells,
            edge_speed,
            edge_temperature,
            edge_density,
            thickness,
            momentum_thickness,
            displacement_thickness,
        }
    }

    /// For a layer under any flow. Behind a strong shock, or in a duct, the free stream says nothing of its edge.
    pub fn with_local_edge(field: &'a Field, wall: &'a WallFace) -> Self {
        let profile = Self::new(field, wall);
        match Thicknesses::above(field, wall).filter(|layer| layer.whole > 0.0) {
            Some(layer) => {
                Self { thickness: layer.whole, edge_temperature: layer.edge_temperature, ..profile }
            }
            None => profile,
        }
    }

    /// The same layer, seen in other cells than those of the face's grid line.
    pub fn through(self, cells: Vec<usize>) -> Self {
        Self { cells, ..self }
    }

    pub fn re_theta(&self) -> f64 {
        self.edge_density * self.edge_speed * self.momentum_thickness
            / self.field.medium.gas.at(self.field.medium.reference.fraction).viscosity(self.edge_temperature)
    }

    pub fn skin_friction(&self) -> f64 {
        self.wall.shear_stress / (0.5 * self.edge_density * self.edge_speed.powi(2))
    }

    /// The largest turbulent shear stress, over the wall's.
    pub fn turbulent_share(&self) -> f64 {
        let stress =
            |&cell: &usize| (self.field.cells[cell].density * self.field.cells[cell].state.stress[3]).abs();
        self.cells.iter().map(stress).fold(0.0, f64::max) / self.wall.shear_stress.abs()
    }

    pub fn station(&self) -> Station {
        let (field, wall, wall_density) = (self.field, self.wall, self.wall.density);
        let friction_speed = (wall.shear_stress.abs() / wall_density).sqrt();
        let viscous_length = wall.viscosity / (wall_density * friction_speed);
        let column =
            |value: &dyn Fn(usize) -> f64| self.cells.iter().map(|&cell| value(cell)).collect::<Vec<f64>>();
        let (mut transformed, mut below) = (0.0, (0.0, wall_density));
        let van_driest = self.cells.iter().map(|&cell| {
            let here = (field.cells[cell].state.speed() / friction_speed, field.cells[cell].density);
            transformed += (here.0 - below.0) * (0.5 * (here.1 + below.1) / wall_density).sqrt();
            below = here;
            transformed
        });
        let columns = vec![
            ("y_over_delta", column(&|cell| field.mesh.cells[cell].wall_distance / self.thickness)),
            ("y_plus", column(&|cell| field.mesh.cells[cell].wall_distance / viscous_length)),
            ("u_plus", column(&|cell| field.cells[cell].state.speed() / friction_speed)),
            ("u_plus_van_driest", van_driest.collect()),
        ];
        let unit = wall.shear_stress.powi(2) / wall.viscosity;
        Station {
            budget_unit: Some((unit, "$ρ_w u_τ^4/ν_w$")), ..Station::new(self.cells.clone(), columns)
        }
    }

    pub fn plots(&self) -> Vec<Plot> {
        let station = self.station();
        let [heights, y_plus, _, van_driest] = [0, 1, 2, 3].map(|n| &station.columns[n].1);
        let inside = heights.iter().take_while(|&&height| height < 1.4).count();
        let profile = |value: &dyn Fn(&favre_scheme::field::CellValues) -> f64| -> Vec<[f64; 2]> {
            (0..inside).map(|n| [heights[n], value(&self.field.cells[self.cells[n]])]).collect()
        };
        let stress = |n: usize| profile(&|cell| cell.density * cell.state.stress[n] / self.wall.shear_stress);
        let laws = y_plus[..inside].iter().map(|&y| [y, if y < 11.0 { y } else { y.ln() / 0.41 + 5.2 }]);
        let temperature = Plot::new("Temperature", "$y/δ$", "$T/T_e$").with(
            "solution",
            Style::Line,
            profile(&|cell| cell.state.temperature / self.edge_temperature),
        );
        if self.cells.iter().all(|&cell| self.field.cells[cell].eddy_viscosity == 0.0) {
            let speeds = profile(&|cell| cell.state.speed());
            return vec![
                Plot::new("Velocity", "$y/δ$", "$U$ (m/s)").with("solution", Style::Line, speeds),
                temperature,
            ];
        }
        vec![
            Plot::new("Velocity in wall units", "$y^+$", "$u^+$, Van Driest transformed")
                .logarithmic(true, false)
                .with("solution", Style::Line, (0..inside).map(|n| [y_plus[n], van_driest[n]]))
                .with("$y^+$ and ln($y^+$)/0.41 + 5.2", Style::Reference, laws),
            temperature,
            ["$R_{11}$", "$R_{22}$", "$R_{33}$", "$R_{12}$"]
                .into_iter()
                .enumerate()
                .filter(|(n, _)| self.field.has_energy || *n == 3)
                .fold(Plot::new("Reynolds stresses", "$y/δ$", "$ρ R_{ij}/τ_w$"), |plot, (n, name)| {
                    plot.with(name, Style::Line, stress(n))
                }),
        ]
    }
}
