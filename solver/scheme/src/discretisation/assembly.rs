//! The preconditioner's matrix: the Jacobian of the first-order scheme, from the same flux and source functions.

use super::kernels::{FaceSides, Physics, Scratch, Terms, cell_terms, wall};
use super::lane_table::{Spare, padded};
use super::patch::{Patch, cell_row};
use crate::newton::Linearisation;
use favre_linear::{Block, Rows};
use favre_meshes::{Across, Mesh};
use favre_numbers::Dual;
use favre_numbers::lanes::{Kernel, Lanes, MAX_WIDTH};
use favre_physics::closure::Closure;
use favre_physics::flux::MASS;
use favre_physics::state::{Point, TURBULENCE};
use favre_physics::tensor::Vector;

pub struct Assembly<'a, 'm, const N: usize, C> {
    pub physics: &'a Physics<C>,
    pub mesh: &'a Mesh,
    pub patch: &'a Patch,
    pub scratch: &'a mut Scratch,
    pub about: &'a Linearisation<'a, N>,
    /// For each boundary slot, the derivative of its state with respect to the two cells behind it.
    pub boundary: &'a [[Block<N>; 2]],
    pub rows: &'a mut Rows<'m, N>,
}

/// A unit change of unknown `changed`, or of none, as dual numbers about `values`.
#[inline(always)]
fn seeded<L: Lanes, const N: usize>(values: &[Dual<L>; N], changed: usize) -> [Dual<L>; N] {
    let mut q = *values;
    for (i, number) in q.iter_mut().enumerate() {
        number.slope = L::of(f64::from(i == changed));
    }
    q
}

/// Writes the derivatives in `results` as one column of each lane's block. Blocks lie `stride` apart.
#[inline(always)]
fn scatter<L: Lanes, const N: usize>(results: &[Dual<L>; N], column: &mut [f32], stride: usize) {
    let mut lanes = [[0.0; MAX_WIDTH]; N];
    for i in 0..N {
        lanes[i] = results[i].slope.to_array().map(|slope| slope as f32);
    }
    for lane in 0..L::WIDTH {
        for (entry, row) in column[lane * stride..][..N].iter_mut().zip(&lanes) {
            *entry = row[lane];
        }
    }
}

impl<const N: usize, C: Closure<N>> Kernel for Assembly<'_, '_, N, C> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        self.differentiate_fluxes::<L>();
        let mut sources = vec![0.0; 3 * N * N * L::WIDTH];
        for cell in (0..self.patch.own.len()).step_by(L::WIDTH) {
            self.differentiate_sources::<L>(cell, &mut sources);
            for (slot, sources) in (cell..self.patch.own.len()).zip(sources.chunks_exact(3 * N * N)) {
                self.write_row(slot, sources);
            }
        }
    }
}

impl<const N: usize, C: Closure<N>> Assembly<'_, '_, N, C> {
    /// The averaged gradients are held fixed, which leaves each face with its two cells.
    #[inline(always)]
    fn differentiate_fluxes<L: Lanes>(&mut self) {
        let (patch, mut spare): (_, Spare) = (self.patch, [0.0; _]);
        let terms = Terms { lag: self.about.lag, ..Terms::ALL };
        self.scratch.flux_blocks.resize(2 * N * N * padded(patch.faces.len()), 0.0);
        for face in (0..patch.faces.len()).step_by(L::WIDTH) {
            let mut sides = FaceSides::<L, N>::gather(patch, self.scratch, face, &mut spare);
            for gradient in &mut sides.mean_gradient {
                *gradient = Vector::new(Dual::constant(gradient.x.value), Dual::constant(gradient.y.value));
            }
            sides.shock = Dual::constant(sides.shock.value);
            let (values, reconstructed) = (sides.values, sides.reconstructed);
            for seed in 0..2 * N {
                for (side, changed) in [seed, seed.wrapping_sub(N)].into_iter().enumerate() {
                    sides.values[side] = seeded(&values[side], changed);
                    sides.reconstructed[side] = seeded(&reconstructed[side], changed);
                }
                let flux = sides.flux(self.physics, patch.face_geometry.at(face), terms);
                scatter(&flux, &mut self.scratch.flux_blocks[(2 * N * face + seed) * N..], 2 * N * N);
                self.scratch.fluxes.store(MASS, face, flux[MASS]);
            }
        }
    }

    /// Three blocks per cell: for its own values, and for its central difference in each direction.
    #[inline(always)]
    fn differentiate_sources<L: Lanes>(&self, cell: usize, blocks: &mut [f32]) {
        let (geometry, scratch) = (self.patch.cell_geometry.at(cell), &*self.scratch);
        let (values, mut gradient) =
            (scratch.values.at(cell).duals::<L, N>(), scratch.gradients.at(cell).vectors::<L, N>());
        for seed in 0..3 * N {
            let metric = cell_row::METRIC + if seed < 2 * N { 0 } else { 2 };
            for (i, gradient) in gradient.iter_mut().enumerate() {
                let changed = f64::from(seed == N + i || seed == 2 * N + i);
                gradient.x.slope = geometry.plain::<L>(metric) * changed;
                gradient.y.slope = geometry.plain::<L>(metric + 1) * changed;
            }
            let at = Point::new(
                &self.physics.medium,
                seeded(&values, seed),
                gradient,
                wall(geometry, cell_row::WALL),
                geometry.constant(cell_row::HOOP),
            );
            let mut terms = cell_terms(self.physics, &at, scratch.rates.at(cell), Terms::ALL);
            for term in &mut terms {
                *term = term.times(geometry.plain(cell_row::VOLUME));
            }
            scatter(&terms, &mut blocks[seed * N..], 3 * N * N);
        }
    }

    #[inline(always)]
    fn write_row(&mut self, slot: usize, sources: &[f32]) {
        let (patch, cell) = (self.patch, self.patch.own.start + slot);
        let geometry = |row: usize| patch.cell_geometry.get(row, slot);
        let source = |n: usize| Block::<N>::from_slice(&sources[n * N * N..]);
        let mut diagonal = source(0);
        let mut beside = [Block::ZERO; 4];
        let mut mass_outflow = 0.0;
        for (side, block) in beside.iter_mut().enumerate() {
            let (face, area) = (patch.faces_of_cells[side].get(slot), geometry(cell_row::AREA + side));
            let own = usize::from(area < 0.0);
            let flux =
                |side: usize| Block::<N>::from_slice(&self.scratch.flux_blocks[(2 * face + side) * N * N..]);
            let lower_share = geometry(cell_row::LOWER_SHARE + side / 2);
            let weight = geometry(cell_row::STRETCH + side)
                * if side % 2 == 0 { -lower_share } else { 1.0 - lower_share };
            diagonal.add_scaled(&flux(own), area as f32);
            diagonal.add_scaled(&source(1 + side / 2), -weight as f32);
            block.add_scaled(&flux(1 - own), area as f32);
            block.add_scaled(&source(1 + side / 2), weight as f32);
            mass_outflow += area * self.scratch.fluxes.get(2 * MASS, face);
        }
        for side in 0..4 {
            if let Some(boundary) = patch.neighbours[side].get(slot).checked_sub(patch.first_boundary_slot())
            {
                let ([first, second], through_face) = (&self.boundary[boundary], beside[side]);
                diagonal.add_scaled(&through_face.times(first), 1.0);
                beside[side ^ 1].add_scaled(&through_face.times(second), 1.0);
            }
        }
        for i in TURBULENCE..N {
            diagonal.0[i][i] -= mass_outflow as f32;
        }

        let (mut carried, mut row_factors) = ([0.0; N], [0.0; N]);
        for i in 0..N {
            carried[i] = if i < TURBULENCE { 0.0 } else { self.about.q[cell][i] as f32 };
            row_factors[i] = self.about.scales.weights[cell][i] as f32;
        }
        self.rows.clear(cell);
        let neighbours = self.mesh.cells[cell].neighbours;
        for (block, beyond) in beside.iter().zip(neighbours).chain([(&diagonal, Across::Cell(cell as u32))]) {
            let Across::Cell(column) = beyond else { continue };
            let (sizes, target) =
                (&self.about.scales.sizes[column as usize], self.rows.block(cell, column as usize));
            for j in 0..N {
                let (mass, size) = (block.0[j][MASS], sizes[j] as f32);
                for i in 0..N {
                    target.0[j][i] += (block.0[j][i] - carried[i] * mass) * size * row_factors[i];
                }
            }
        }
    }
}
