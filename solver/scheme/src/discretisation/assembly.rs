//! The preconditioner's matrix: the Jacobian of the first-order scheme, from the same flux and source functions.

use super::derivatives::Derivatives;
use super::kernels::Scratch;
use super::lane_table::{Geometry, LaneTable, Links, Pack, Spare, padded};
use super::patch::{Patch, cell_row, face_row};
use crate::newton::Linearisation;
use favre_linear::{Block, Rows};
use favre_meshes::{Across, Mesh};
use favre_numbers::lanes::{Kernel, Lanes, MAX_WIDTH};
use favre_numbers::prefetch;
use favre_numbers::trace::{BATCH, Batch, Program};
use favre_physics::flux::MASS;
use favre_physics::state::{Medium, TURBULENCE};
use std::array::from_fn;

/// Room for the programs' registers and results.
#[derive(Default)]
pub struct Workspace {
    registers: Vec<Batch>,
    /// For each face of a patch.
    faces: Vec<f32>,
    /// For each cell of a batch.
    cells: Vec<f32>,
}

pub struct Assembly<'a, 'm, const N: usize> {
    pub derivatives: &'a Derivatives,
    pub medium: &'a Medium,
    pub mesh: &'a Mesh,
    pub patch: &'a Patch,
    pub scratch: &'a Scratch,
    pub workspace: &'a mut Workspace,
    pub about: &'a Linearisation<'a, N>,
    /// For each boundary slot, the derivative of its state with respect to the two cells behind it.
    pub boundary: &'a [[Block<N>; 2]],
    pub rows: &'a mut Rows<'m, N>,
}

/// Fills `inputs` with a batch of the `count` items, from `first` on, and gives the inputs that are left. Each table
/// has its own columns, or those that its links name.
#[inline(always)]
pub fn load<'a, L: Lanes, const ROWS: usize>(
    inputs: &'a mut [Batch],
    geometry: &Geometry<ROWS>,
    tables: &[(&LaneTable, Option<&Links>)],
    (first, count): (usize, usize),
    spare: &mut Spare,
) -> &'a mut [Batch] {
    #[inline(always)]
    fn copy<L: Lanes>(pack: Pack<'_>, rows: &mut [Batch], lane: usize) {
        for (row, input) in rows.iter_mut().enumerate() {
            pack.number::<L>(row).store(&mut input.0[lane..]);
        }
    }
    let (columns, (rows, mut inputs)) =
        ((first..padded(count).min(first + BATCH)).step_by(L::WIDTH), inputs.split_at_mut(ROWS));
    for column in columns.clone() {
        copy::<L>(geometry.at(column), rows, column - first);
    }
    for &(table, links) in tables {
        let rows = inputs.split_off_mut(..table.rows()).expect("the program has an input for each row");
        for column in columns.clone() {
            let pack = match links {
                Some(links) => links.follow::<L>(column, table, spare),
                None => table.at(column),
            };
            copy::<L>(pack, rows, column - first);
        }
    }
    inputs
}

/// Each side's values, slopes and gradients.
pub fn face_tables<'a>(patch: &'a Patch, scratch: &'a Scratch) -> Vec<(&'a LaneTable, Option<&'a Links>)> {
    let mut tables = Vec::new();
    for side in 0..2 {
        tables.push((&scratch.values, Some(&patch.face_values[side])));
        tables.push((&scratch.slopes, Some(&patch.face_slopes[side])));
        tables.push((&scratch.gradients, Some(&patch.face_gradients[side])));
    }
    tables
}

impl<const N: usize> Kernel for Assembly<'_, '_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        const { assert!(BATCH.is_multiple_of(MAX_WIDTH)) };
        let (patch, scratch, mut spare): (_, _, Spare) = (self.patch, self.scratch, [0.0; _]);
        self.differentiate_fluxes::<L>(&mut spare);
        self.workspace.cells.resize(Self::PER_CELL * BATCH, 0.0);
        let tables = [&scratch.values, &scratch.gradients].map(|table| (table, None));
        for first in (0..patch.own.len()).step_by(BATCH) {
            let (program, Workspace { registers, cells, .. }) =
                (&self.derivatives.cell, &mut *self.workspace);
            let rates = load::<L, _>(
                program.inputs(registers),
                &patch.cell_geometry,
                &tables,
                (first, patch.own.len()),
                &mut spare,
            );
            for (n, cell) in patch.own.clone().skip(first).take(BATCH).enumerate() {
                [rates[0].0[n], rates[1].0[n]] = self.about.rates_per_volume(self.medium, cell);
            }
            program.run::<L, _>(registers, cells, |x| x as f32);
            for slot in first..patch.own.len().min(first + BATCH) {
                self.write_row(slot);
            }
        }
    }
}

impl<const N: usize> Assembly<'_, '_, N> {
    /// Two blocks and the mass flux.
    const PER_FACE: usize = Program::room_for(2 * N * N + 1);
    const PER_CELL: usize = Program::room_for(3 * N * N);

    #[inline(always)]
    fn differentiate_fluxes<L: Lanes>(&mut self, spare: &mut Spare) {
        let (patch, scratch, count) = (self.patch, self.scratch, self.patch.faces.len());
        let Workspace { registers, faces, .. } = &mut *self.workspace;
        faces.resize(faces.len().max(Self::PER_FACE * count.next_multiple_of(BATCH)), 0.0);
        let tables = face_tables(patch, scratch);
        let is_smooth = |face: usize| {
            patch.face_geometry.get(face_row::INTERIOR, face) > 0.0
                && patch.face_slopes.iter().all(|links| scratch.slopes.get(N, links.get(face)) == 0.0)
        };
        for (first, results) in (0..count).step_by(BATCH).zip(faces.chunks_exact_mut(Self::PER_FACE * BATCH))
        {
            let are_smooth = (first..count.min(first + BATCH)).all(is_smooth);
            let program = if are_smooth { &self.derivatives.smooth_face } else { &self.derivatives.face };
            load::<L, _>(program.inputs(registers), &patch.face_geometry, &tables, (first, count), spare);
            program.run::<L, _>(registers, results, |x| x as f32);
        }
    }

    #[inline(always)]
    fn write_row(&mut self, slot: usize) {
        let (patch, cell) = (self.patch, self.patch.own.start + slot);
        let geometry = |row: usize| patch.cell_geometry.get(row, slot);
        let (sources, volume) =
            (&self.workspace.cells[slot % BATCH * Self::PER_CELL..], geometry(cell_row::VOLUME));
        let mut diagonal = Block::ZERO;
        diagonal.add_scaled(sources, volume as f32);
        let mut beside = [Block::<N>::ZERO; 4];
        let mut mass_outflow = 0.0;
        let unlagged = 1.0 - self.about.lags.get(cell).copied().unwrap_or(0.0);
        for (side, block) in beside.iter_mut().enumerate() {
            let (face, area) = (patch.faces_of_cells[side].get(slot), geometry(cell_row::AREA + side) as f32);
            for n in (0..Self::PER_FACE).step_by(16) {
                prefetch(&self.workspace.faces, (face + 4) * Self::PER_FACE + n);
            }
            let (flux, own) = (&self.workspace.faces[face * Self::PER_FACE..], usize::from(area < 0.0));
            let (by_difference, lower_share) =
                (&sources[(1 + side / 2) * N * N..], geometry(cell_row::LOWER_SHARE + side / 2));
            let weight = volume
                * unlagged
                * geometry(cell_row::STRETCH + side)
                * if side % 2 == 0 { -lower_share } else { 1.0 - lower_share };
            diagonal.add_scaled(&flux[own * N * N..], area);
            diagonal.add_scaled(by_difference, -weight as f32);
            block.add_scaled(&flux[(1 - own) * N * N..], area);
            block.add_scaled(by_difference, weight as f32);
            mass_outflow += area * flux[2 * N * N];
        }
        for side in 0..4 {
            if let Some(boundary) = patch.neighbours[side].get(slot).checked_sub(patch.first_boundary_slot())
            {
                let ([first, second], through_face) = (&self.boundary[boundary], beside[side]);
                diagonal.add_scaled(through_face.times(first).entries(), 1.0);
                beside[side ^ 1].add_scaled(through_face.times(second).entries(), 1.0);
            }
        }
        for i in TURBULENCE..N {
            diagonal.0[i][i] -= mass_outflow;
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
                let (column, old, size) = (block.0[j], target.0[j], sizes[j] as f32);
                target.0[j] =
                    from_fn(|i| old[i] + (column[i] - carried[i] * column[MASS]) * size * row_factors[i]);
            }
        }
    }
}
