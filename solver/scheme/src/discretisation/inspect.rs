//! Turns a solution into the quantities that are reported, with the scheme's own gradients and fluxes.

use super::Discretisation;
use super::kernels::{Scratch, Terms, cell_point};
use super::patch::Patch;
use super::shock::source_shares;
use super::wall_cell::{shear_share, with_bounded_shear};
use crate::field::{BoundaryValues, Budget, CellValues, Corrections, Field};
use crate::newton::Equations;
use favre_meshes::Across;
use favre_numbers::lanes::Runner;
use favre_physics::boundary::Kind;
use favre_physics::closure::Closure;
use favre_physics::flux::{MASS, steadying_viscosity};
use favre_physics::state::{FlowState, Point, TURBULENCE, U, V, stress};
use favre_physics::tensor::Vector;
use favre_physics::unknowns;

impl<const N: usize, C: Closure<N>, R: Runner> Discretisation<N, C, R> {
    pub(super) fn inspect_states(&self, q: &[[f64; N]]) -> Vec<FlowState> {
        let mut states = vec![self.physics.medium.reference; q.len()];
        let collect = |patch: &Patch, scratch: &Scratch, states: &mut [FlowState]| {
            for (slot, state) in states.iter_mut().enumerate() {
                *state = self.cell_values(patch, scratch, slot).state;
            }
        };
        self.evaluate(Terms::ALL, |cell| q[cell], &mut states, collect);
        states
    }

    pub(super) fn inspect(&self, q: &[[f64; N]]) -> Field {
        let mut found = vec![None; q.len()];
        self.evaluate(
            Terms::ALL,
            |cell| q[cell],
            &mut found,
            |patch, scratch, found| {
                for (slot, entry) in found.iter_mut().enumerate() {
                    let fluxes =
                        patch.faces_of_cells.each_ref().map(|links| scratch.fluxes.at(links.get(slot)));
                    let fluxes = fluxes.map(|flux| flux.numbers::<f64, 4>());
                    *entry = Some((self.cell_values(patch, scratch, slot), fluxes));
                }
            },
        );
        let (mut cells, fluxes): (Vec<CellValues>, Vec<_>) = found.into_iter().flatten().unzip();
        let boundary_values = |(number, &(face, _)): (usize, &(usize, usize))| {
            let (face, condition) = (&self.mesh.faces[face], &self.boundary[number]);
            debug_assert_eq!(face.right, Across::Boundary(number as u32));
            let (medium, flux) = (&self.physics.medium, fluxes[face.left][face.sides[0] as usize]);
            let on_face = if condition.kind.is_solid() || condition.kind.is_imposed() {
                self.boundary_state(number, q)
            } else {
                let [inside, second] = self.mesh.cells_behind(number).map(|cell| &q[cell]);
                condition.extrapolated(medium, inside, second)
            };
            let pressure = match condition.kind {
                Kind::SlipWall => {
                    medium.reference.pressure + flux[U] * face.normal[0] + flux[V] * face.normal[1]
                }
                _ => medium.pressure_of(&on_face),
            };
            BoundaryValues {
                kind: condition.kind,
                pressure,
                velocity: [on_face[U], on_face[V]],
                temperature: medium.temperature_of(&on_face),
                flux,
            }
        };
        let boundary = self.mesh.boundary.iter().enumerate().map(boundary_values).collect();
        self.add_transport(q, &mut cells);
        let fractions = (0..N).filter(|&i| C::LAYOUT.kind(i) == unknowns::Kind::Fraction);
        Field {
            mesh: self.mesh.clone(),
            medium: self.physics.medium,
            cells,
            boundary,
            has_stresses: C::LAYOUT.has_stresses(),
            has_energy: C::LAYOUT.has_energy(),
            fractions: fractions.map(|i| (C::LAYOUT.0[i].name, q.iter().map(|q| q[i]).collect())).collect(),
        }
    }

    pub(super) fn point(&self, patch: &Patch, scratch: &Scratch, slot: usize) -> Point<f64, N> {
        cell_point(
            &self.physics.medium,
            [patch.cell_geometry.at(slot), scratch.values.at(slot), scratch.gradients.at(slot)],
        )
    }

    fn cell_values(&self, patch: &Patch, scratch: &Scratch, slot: usize) -> CellValues {
        let at = &self.point(patch, scratch, slot);
        let statistics = self.physics.closure.statistics(at);
        let (closure, geometry) = (&self.physics.closure, patch.cell_geometry.at(slot));
        let (unbounded, seen) =
            (closure.sources(at), closure.sources(&with_bounded_shear::<f64, N, C>(geometry, *at)));
        let (shares, mut budget) = (source_shares::<f64, N, C>(geometry, at, &seen), Budget::default());
        if let Some(s) = closure.stress_sources(at) {
            let (of_wall, of_shock) =
                (stress(&seen) - stress(&unbounded), stress(&seen) * (shares[TURBULENCE] - 1.0));
            let terms = [
                s.production,
                s.pressure_strain,
                s.pressure_dilatation,
                s.dissipation,
                s.mass_flux,
                s.floor,
                of_wall,
                of_shock,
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
        CellValues {
            state: FlowState {
                pressure: at.pressure,
                velocity: [at.q[U], at.q[V]],
                temperature: at.temperature,
                stress: statistics.stress,
                dissipation: statistics.solenoidal_dissipation,
            },
            density: at.density,
            dissipation: statistics.dissipation,
            eddy_viscosity: statistics.eddy_viscosity,
            vorticity: at.gradient[V].x - at.gradient[U].y,
            density_gradient: at.density * at.log_density_gradient().dot(at.log_density_gradient()).sqrt(),
            budget,
            corrections,
        }
    }

    /// Fills in the terms that come from the faces.
    fn add_transport(&self, q: &[[f64; N]], cells: &mut [CellValues]) {
        let gains = |[convection, mixing, diffusion]: [f64; 3]| {
            let mut residual = vec![[0.0; N]; q.len()];
            self.residual_of(
                Terms { convection, mixing, diffusion, sources: 0.0, lags: &[] },
                q,
                &mut residual,
            );
            residual
                .into_iter()
                .zip(&self.mesh.cells)
                .map(|(residual, cell)| residual.map(|part| -part / cell.volume))
        };
        let parts = gains([1.0, 0.0, 0.0]).zip(gains([1.0, 1.0, 0.0])).zip(gains([0.0, 0.0, 1.0]));
        for (values, ((convection, with_mixing), diffusion)) in cells.iter_mut().zip(parts) {
            let mixing: [f64; N] = std::array::from_fn(|i| with_mixing[i] - convection[i]);
            values.corrections.shock_mixing = mixing[MASS];
            if C::LAYOUT.has_stresses() {
                let [first, second, .., last] = &mut values.budget;
                [*first, *second, *last] =
                    [convection, diffusion, mixing].map(|gain| stress(&gain).components());
            }
        }
    }
}
