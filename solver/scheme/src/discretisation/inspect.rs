//! Turns a solution into the quantities that are reported, with the scheme's own gradients and fluxes.

use super::Discretisation;
use super::kernels::{Physics, Scratch, Terms, cell_point};
use super::patch::{Patch, cell_row};
use super::shock::source_shares;
use super::wall_cell::{shear_share, with_bounded_shear};
use crate::adjoint::Weights;
use crate::field::{BoundaryValues, Budget, CellValues, Corrections, Detail, Field};
use crate::newton::Equations;
use favre_numbers::lanes::Runner;
use favre_physics::boundary::{Heat, Kind};
use favre_physics::closure::{Closure, transition};
use favre_physics::flux::{ENERGY, MASS, steadying_viscosity};
use favre_physics::state::{FlowState, PRESSURE, Point, TEMPERATURE, TURBULENCE, U, V, stress, velocity};
use favre_physics::tensor::Vector;
use rayon::prelude::*;
use std::sync::Mutex;

/// A reading without weight may be undefined.
fn weighed<const COUNT: usize>(weights: &[f64; COUNT], readings: [&mut f64; COUNT]) -> f64 {
    weights.iter().zip(readings).filter(|(weight, _)| **weight != 0.0).map(|(weight, x)| weight * *x).sum()
}

impl<const N: usize, C: Closure<N>, R: Runner> Discretisation<N, C, R> {
    pub(super) fn inspect_states(&self, q: &[[f64; N]]) -> Vec<FlowState> {
        let mut states = vec![self.physics.medium.reference; q.len()];
        self.by_patch(&mut states, |patch, scratch, states| {
            self.prepare(patch, scratch, |cell| q[cell]);
            for (slot, state) in states.iter_mut().enumerate() {
                *state = self.readings(patch, scratch, slot).state;
            }
        });
        states
    }

    pub(super) fn inspect_quantities(&self, q: &[[f64; N]]) -> Vec<Vec<f64>> {
        let mut quantities = vec![Vec::new(); q.len()];
        self.by_patch(&mut quantities, |patch, scratch, quantities| {
            self.prepare(patch, scratch, |cell| q[cell]);
            for (slot, own) in quantities.iter_mut().enumerate() {
                *own = self.physics.closure.quantities(&self.point(patch, scratch, slot));
            }
        });
        quantities
    }

    /// As [`Equations::lagrangian`]. A patch does only the work that its weights call for.
    pub(super) fn weigh(&self, q: &[[f64; N]], weights: &Weights, adjoint: &[[f64; N]]) -> Vec<f64> {
        let mut terms = vec![0.0; q.len()];
        self.by_patch(&mut terms, |patch, scratch, terms| {
            let is_weighed = |&&(face, [slot, _]): &&(usize, [usize; 2])| {
                slot < patch.own.len() && weights.boundary[face] != [0.0; _]
            };
            let faces: Vec<_> = patch.boundary.iter().filter(is_weighed).collect();
            let cells: Vec<_> =
                patch.own.clone().enumerate().filter(|&(_, cell)| weights.cells[cell] != [0.0; _]).collect();
            let needs_fluxes = !(faces.is_empty() && adjoint.is_empty());
            if needs_fluxes || !cells.is_empty() {
                self.prepare(patch, scratch, |cell| q[cell]);
            }
            if needs_fluxes {
                self.balance::<f64>(patch, scratch, Terms::ALL);
            }
            for ((slot, term), adjoint) in
                terms.iter_mut().enumerate().zip(adjoint.iter().skip(patch.own.start))
            {
                *term = (0..N).map(|i| adjoint[i] * scratch.residuals.get(i, slot)).sum();
            }
            for (slot, cell) in cells {
                terms[slot] += weighed(&weights.cells[cell], self.readings(patch, scratch, slot).readings());
            }
            for &(face, [slot, _]) in faces {
                let flux = self.boundary_flux(patch, scratch, face, slot);
                terms[slot] +=
                    weighed(&weights.boundary[face], self.boundary_values(face, q, &flux).readings());
            }
        });
        terms
    }

    /// The flux through a boundary face of the cell in a `slot`.
    fn boundary_flux(&self, patch: &Patch, scratch: &Scratch, boundary: usize, slot: usize) -> [f64; N] {
        let side = self.mesh.faces[self.mesh.boundary[boundary].0].sides[0];
        scratch.fluxes.at(patch.faces_of_cells[side as usize].get(slot)).numbers()
    }

    pub(super) fn inspect(&self, q: &[[f64; N]], detail: Detail) -> Field {
        let blank = CellValues::of(self.physics.medium.reference);
        let (mut cells, fluxes) = (
            rayon::iter::repeat_n(blank, q.len()).collect::<Vec<_>>(),
            Mutex::new(vec![[0.0; N]; self.boundary.len()]),
        );
        self.by_patch(&mut cells, |patch, scratch, cells| {
            self.prepare(patch, scratch, |cell| q[cell]);
            self.balance::<f64>(patch, scratch, Terms::ALL);
            for (slot, values) in cells.iter_mut().enumerate() {
                *values = self.readings(patch, scratch, slot);
                if detail == Detail::Whole {
                    (values.budget, values.corrections) = self.sources(patch, scratch, slot);
                }
            }
            let mut fluxes = fluxes.lock().expect("no patch has failed");
            for &(face, [slot, _]) in patch.boundary.iter().filter(|(_, [slot, _])| *slot < cells.len()) {
                fluxes[face] = self.boundary_flux(patch, scratch, face, slot);
            }
        });
        let fluxes = fluxes.into_inner().expect("no patch has failed");
        let boundary =
            fluxes.iter().enumerate().map(|(face, flux)| self.boundary_values(face, q, flux)).collect();
        if detail == Detail::Whole {
            self.add_transport(q, &mut cells);
        }
        Field {
            mesh: self.mesh.clone(),
            medium: self.physics.medium,
            cells,
            boundary,
            own_fields: self.fields.clone(),
            has_stresses: C::LAYOUT.has_stresses(),
            has_energy: C::LAYOUT.has_energy(),
        }
    }

    fn boundary_values(&self, number: usize, q: &[[f64; N]], flux: &[f64; N]) -> BoundaryValues {
        let (Physics { medium, closure, .. }, face) = (&self.physics, &self.boundary[number]);
        let [inside, second] = self.mesh.cells_behind(number).map(|cell| &q[cell]);
        let on_face = match face.kind.is_solid() || face.kind.is_imposed() {
            true => self.boundary_state(number, q),
            false => face.extrapolated(medium, inside, second),
        };
        let (mut pressure, mut temperature) = (medium.pressure_of(&on_face), medium.temperature_of(&on_face));
        let (n, k) = (Vector::of(face.normal), closure.kinetic_energy(&on_face));
        match face.kind {
            Kind::SlipWall => pressure = medium.reference.pressure + velocity(flux).dot(n),
            Kind::Wall(surface) => {
                temperature = face.on_wall(surface, (medium, closure), inside, on_face[PRESSURE]).1;
                // The turbulence presses on a rough wall too.
                let normal =
                    if C::LAYOUT.has_stresses() { n.dot(stress(&on_face).apply(n)) } else { 2.0 / 3.0 * k };
                pressure += medium.density_of(&on_face) * normal;
            }
            _ => {}
        }
        let (reference, u, mixture_flux) = (medium.reference, velocity(&on_face), medium.fraction_of(flux));
        let here = medium.temperature_of(&on_face);
        let of_first = medium.gas.at(0.0).enthalpy_rise(reference.temperature, here)
            + 0.5 * (u.dot(u) - medium.drive.speed.powi(2))
            + k;
        let of_second = medium.gas.cp_rise(here, reference.temperature) * on_face[TEMPERATURE];
        let fraction = medium.fraction_of(&on_face);
        // Blown gas works against the viscous and turbulent stresses, and that work is no heat.
        let traction = velocity(flux) - u * flux[MASS] - n * on_face[PRESSURE];
        let work = if face.kind.is_wall() { traction.dot(u) } else { 0.0 };
        BoundaryValues {
            kind: face.kind,
            state: FlowState { pressure, velocity: [u.x, u.y], temperature, fraction, ..reference },
            flux: std::array::from_fn(|i| flux[i]),
            mixture_flux,
            heat_flux: match face.kind.surface() {
                Some(surface) if surface.heat == Heat::Adiabatic => 0.0,
                _ => flux[ENERGY] - flux[MASS] * of_first - mixture_flux * of_second - work,
            },
        }
    }

    pub(super) fn point(&self, patch: &Patch, scratch: &Scratch, slot: usize) -> Point<f64, N> {
        cell_point::<f64, N, C>(
            &self.physics.medium,
            [patch.cell_geometry.at(slot), scratch.values.at(slot), scratch.gradients.at(slot)],
        )
    }

    /// A cell's budget without the terms that come from the faces, and its corrections.
    fn sources(&self, patch: &Patch, scratch: &Scratch, slot: usize) -> (Budget, Corrections) {
        let at = &self.point(patch, scratch, slot);
        let (closure, geometry) = (&self.physics.closure, patch.cell_geometry.at(slot));
        let (unbounded, seen) =
            (closure.sources(at), closure.sources(&with_bounded_shear::<f64, N, C>(geometry, *at)));
        let (shares, mut budget) = (source_shares::<f64, N, C>(geometry, at, &seen), Budget::default());
        if let Some(s) = closure.stress_sources(at) {
            let (of_wall, of_shock) =
                (stress(&seen) - stress(&unbounded), stress(&seen) * (shares[TURBULENCE] - 1.0));
            let forced = transition::sources(closure, at, geometry.number(cell_row::INTERMITTENCY));
            let terms = [
                s.production,
                s.pressure_strain,
                s.pressure_dilatation,
                s.dissipation,
                s.mass_flux,
                s.floor,
                of_wall,
                of_shock,
                stress(&forced.unwrap_or([0.0; N])),
            ];
            budget[2..][..terms.len()].copy_from_slice(&terms.map(|term| term.components()));
        }
        let longest = self.mesh.cells[patch.own.start + slot].lengths.into_iter().fold(0.0, f64::max);
        let withheld = closure.transport(at, Vector::zero()).withheld;
        let corrections = Corrections {
            shock_bound: 1.0 - shares.into_iter().fold(1.0, f64::min),
            wall_cell_bound: 1.0 - shear_share::<f64, N, C>(geometry, at).unwrap_or(1.0),
            added_viscosity: withheld
                .map_or(0.0, |withheld| steadying_viscosity(at, withheld, longest * longest)),
            shock_mixing: 0.0,
        };
        (budget, corrections)
    }

    fn readings(&self, patch: &Patch, scratch: &Scratch, slot: usize) -> CellValues {
        let at = &self.point(patch, scratch, slot);
        let statistics = self.physics.closure.statistics(at);
        CellValues {
            state: FlowState {
                pressure: at.pressure,
                velocity: [at.q[U], at.q[V]],
                temperature: at.temperature,
                stress: statistics.stress,
                dissipation: statistics.solenoidal_dissipation,
                fraction: at.mixture.fraction,
            },
            density: at.density,
            dissipation: statistics.dissipation,
            eddy_viscosity: statistics.eddy_viscosity,
            vorticity: at.gradient[V].x - at.gradient[U].y,
            density_gradient: at.density * at.log_density_gradient().dot(at.log_density_gradient()).sqrt(),
            budget: Budget::default(),
            corrections: Corrections::default(),
        }
    }

    /// Fills in the terms that come from the faces.
    fn add_transport(&self, q: &[[f64; N]], cells: &mut [CellValues]) {
        self.by_patch(cells, |patch, scratch, cells| {
            self.prepare(patch, scratch, |cell| q[cell]);
            let mut gains = |[convection, mixing, diffusion]: [f64; 3]| -> Vec<[f64; N]> {
                self.balance::<f64>(
                    patch,
                    scratch,
                    Terms { convection, mixing, diffusion, sources: 0.0, lags: &[] },
                );
                let gain = |(slot, cell): (usize, usize)| {
                    scratch
                        .residuals
                        .at(slot)
                        .numbers::<f64, N>()
                        .map(|part| -part / self.mesh.cells[cell].volume)
                };
                patch.own.clone().enumerate().map(gain).collect()
            };
            let (convection, with_mixing) = (gains([1.0, 0.0, 0.0]), gains([1.0, 1.0, 0.0]));
            let diffusion = if C::LAYOUT.has_stresses() { gains([0.0, 0.0, 1.0]) } else { Vec::new() };
            for (slot, values) in cells.iter_mut().enumerate() {
                let mixing: [f64; N] = std::array::from_fn(|i| with_mixing[slot][i] - convection[slot][i]);
                values.corrections.shock_mixing = mixing[MASS];
                if C::LAYOUT.has_stresses() {
                    let [first, second, .., last] = &mut values.budget;
                    [*first, *second, *last] =
                        [convection[slot], diffusion[slot], mixing].map(|gain| stress(&gain).components());
                }
            }
        });
    }
}
