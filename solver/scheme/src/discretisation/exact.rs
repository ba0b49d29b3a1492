//! The exact Jacobian, by the chain rule through programs that are traced from the kernels' own functions.
//!
//! A residual is made of fluxes and sources. Those read cells' values, slopes and gradients, and the last two read the
//! values of five cells each.

use super::assembly::{face_tables, load};
use super::derivatives::numbered;
use super::kernels::{FaceSides, Physics, Scratch, Terms, cell_terms};
use super::lane_table::{Pack, Spare, padded};
use super::patch::{Patch, cell_row, face_row};
use super::slopes::Slopes;
use favre_linear::sparse::{Dense, SparseRows};
use favre_meshes::Mesh;
use favre_numbers::Real;
use favre_numbers::lanes::{Kernel, Lanes};
use favre_numbers::trace::{BATCH, Program, Traced, jacobian};
use favre_physics::closure::Closure;
use favre_physics::flux::MASS;
use favre_physics::state::TURBULENCE;

/// Of a cell's slopes in the two directions and its gradients, the last.
const GRADIENTS: usize = 2;

/// A derivative that is not always zero.
struct Dependence {
    /// Its place among the program's outputs.
    output: usize,
    /// The slope or the gradient.
    row: usize,
    unknown: usize,
}

pub struct Programs {
    slopes: Program,
    /// For each direction's slopes and the gradients: on the cell, and then on each neighbour.
    dependences: [[Vec<Dependence>; 5]; 3],
    /// The flux by each side's values, slopes and gradients, and then the mass flux.
    face: Program,
    /// The sources by the values and the gradients.
    cell: Program,
}

fn traced(tables: &[Vec<f64>]) -> Vec<Traced> {
    tables.iter().flatten().map(|&number| Traced::input(number as usize)).collect()
}

/// `function` takes tables of these many `rows`. The first is the geometry; it is also given the others' entries.
fn record<const COUNT: usize>(
    rows: [usize; COUNT],
    function: impl FnOnce([Pack<'_>; COUNT], &[Traced]) -> Vec<Traced>,
) -> Program {
    let tables = numbered(rows);
    Program::record(&vec![None; rows.iter().sum()], || {
        function(tables.each_ref().map(|table| Pack::of_column(table)), &traced(&tables[1..]))
    })
}

impl Programs {
    pub fn trace<const N: usize, C: Closure<N>>(physics: &Physics<C>) -> Self {
        let mut dependences: [[Vec<Dependence>; 5]; 3] = Default::default();
        let slopes = record([cell_row::COUNT, N, N, N, N, N], |[geometry, values, beyond @ ..], inputs| {
            let found = Slopes::<Traced, N>::new(&physics.medium, &C::LAYOUT, [geometry, values], beyond);
            let along = |axis: usize| [&found.limited[axis][..], &[found.splitting[axis]]].concat();
            let mut outputs = Vec::new();
            for (group, rows) in dependences.iter_mut().zip([along(0), along(1), found.gradient.concat()]) {
                let entries = jacobian(&rows, inputs).into_iter().enumerate();
                for (n, entry) in entries.filter(|&(_, entry)| entry != Traced::of(0.0)) {
                    let (input, row) = (n / rows.len(), n % rows.len());
                    group[input / N].push(Dependence { output: outputs.len(), row, unknown: input % N });
                    outputs.push(entry);
                }
            }
            outputs
        });
        let face = record([face_row::COUNT, N, N + 1, 2 * N, N, N + 1, 2 * N], |packs, inputs| {
            let mut sides = FaceSides::<Traced, N>::empty();
            (0..2).for_each(|side| sides.add(side, packs[0], [1, 2, 3].map(|n| packs[n + 3 * side])));
            let flux = sides.flux(physics, packs[0], Terms::ALL);
            [jacobian(&flux, inputs), vec![flux[MASS]]].concat()
        });
        let cell = record([cell_row::COUNT, N, 2 * N], |packs, inputs| {
            jacobian(&cell_terms::<Traced, N, C>(physics, packs, Terms::ALL), inputs)
        });
        Self { slopes, dependences, face, cell }
    }
}

#[inline(always)]
fn add_scaled<const N: usize>(sum: &mut [f64; N], column: &[f64; N], factor: f64) {
    for i in 0..N {
        sum[i] += factor * column[i];
    }
}

/// The derivatives of one flux or source, by the values in each of the slots that it depends on.
struct Local<const N: usize>(Vec<(usize, Dense<N>)>);

impl<const N: usize> Local<N> {
    #[inline(always)]
    fn block(&mut self, slot: usize) -> &mut Dense<N> {
        let n = self.0.iter().position(|(own, _)| *own == slot).unwrap_or(self.0.len());
        if n == self.0.len() {
            self.0.push((slot, [[0.0; N]; N]));
        }
        &mut self.0[n].1
    }

    #[inline(always)]
    fn add_values(&mut self, slot: usize, columns: &[[f64; N]]) {
        for (sum, column) in self.block(slot).iter_mut().zip(columns) {
            add_scaled(sum, column, 1.0);
        }
    }
}

/// Fills a patch's rows.
pub struct ExactAssembly<'a, const N: usize> {
    pub programs: &'a Programs,
    pub mesh: &'a Mesh,
    pub patch: &'a Patch,
    pub scratch: &'a Scratch,
    /// For each boundary slot, the derivative of its state with respect to the two cells behind it.
    pub boundary: &'a [[Dense<N>; 2]],
    pub rows: SparseRows<'a, N>,
}

impl<const N: usize> Kernel for ExactAssembly<'_, N> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        let Self { programs, mesh, patch, scratch, .. } = self;
        let own = patch.own.len();
        let (mut registers, mut spare): (_, Spare) = (Vec::new(), [0.0; _]);
        let (mut local, mut mass_outflow) = (Local(Vec::new()), vec![0.0; own]);

        let mut slopes = vec![0.0; programs.slopes.width() * patch.inner.next_multiple_of(BATCH)];
        let links = [None].into_iter().chain(patch.neighbours.iter().map(Some));
        let tables: Vec<_> = links.map(|links| (&scratch.values, links)).collect();
        for (n, results) in slopes.chunks_exact_mut(programs.slopes.width() * BATCH).enumerate() {
            let inputs = programs.slopes.inputs(&mut registers);
            load::<L, _>(inputs, &patch.cell_geometry, &tables, (n * BATCH, patch.inner), &mut spare);
            programs.slopes.run::<L, _>(&mut registers, results, |x| x);
        }

        let (tables, count) = (face_tables(patch, scratch), patch.faces.len());
        let mut results = vec![0.0; programs.face.width() * BATCH];
        for first in (0..count).step_by(BATCH) {
            load::<L, _>(
                programs.face.inputs(&mut registers),
                &patch.face_geometry,
                &tables,
                (first, count),
                &mut spare,
            );
            programs.face.run::<L, _>(&mut registers, &mut results, |x| x);
            for (face, results) in (first..count).zip(results.chunks_exact(programs.face.width())) {
                let (columns, mass_flux) = results.split_at(2 * (4 * N + 1) * N);
                for (side, columns) in columns.as_chunks().0.chunks(4 * N + 1).enumerate() {
                    let (slot, axis) = (
                        patch.face_gradients[side].get(face),
                        patch.face_slopes[side].get(face) / padded(patch.inner),
                    );
                    local.add_values(patch.face_values[side].get(face), columns);
                    self.chain(&mut local, &slopes, (slot, axis), &columns[N..]);
                    self.chain(&mut local, &slopes, (slot, GRADIENTS), &columns[2 * N + 1..]);
                }
                self.replace_boundaries(&mut local);
                for (links, sign) in patch.face_values.iter().zip([1.0, -1.0]) {
                    let (slot, area) = (links.get(face), sign * mesh.faces[patch.faces[face]].area);
                    if slot < own {
                        self.add_to_row(slot, &local, area);
                        mass_outflow[slot] += area * mass_flux[0];
                    }
                }
                local.0.clear();
            }
        }

        let tables = [&scratch.values, &scratch.gradients].map(|table| (table, None));
        for first in (0..own).step_by(BATCH) {
            load::<L, _>(
                programs.cell.inputs(&mut registers),
                &patch.cell_geometry,
                &tables,
                (first, own),
                &mut spare,
            );
            programs.cell.run::<L, _>(&mut registers, &mut results, |x| x);
            for (slot, results) in
                (first..own.min(first + BATCH)).zip(results.chunks_exact(programs.cell.width()))
            {
                let columns = results.as_chunks().0;
                local.add_values(slot, columns);
                self.chain(&mut local, &slopes, (slot, GRADIENTS), &columns[N..]);
                self.replace_boundaries(&mut local);
                self.add_to_row(slot, &local, patch.volume(slot));
                self.take_off_mass(slot, mass_outflow[slot]);
                local.0.clear();
            }
        }
    }
}

impl<const N: usize> ExactAssembly<'_, N> {
    /// Passes the `columns` of a cell's slopes or gradients on to the values that they are made from.
    #[inline(always)]
    fn chain(
        &self,
        local: &mut Local<N>,
        slopes: &[f64],
        (slot, group): (usize, usize),
        columns: &[[f64; N]],
    ) {
        let derivatives = &slopes[slot * self.programs.slopes.width()..];
        for (n, dependences) in self.programs.dependences[group].iter().enumerate() {
            let block = local.block(if n == 0 { slot } else { self.patch.neighbours[n - 1].get(slot) });
            for own in dependences.iter().filter(|own| derivatives[own.output] != 0.0) {
                add_scaled(&mut block[own.unknown], &columns[own.row], derivatives[own.output]);
            }
        }
    }

    /// Passes the blocks of boundary states on to the cells behind them.
    #[inline(always)]
    fn replace_boundaries(&self, local: &mut Local<N>) {
        let first = self.patch.first_boundary_slot();
        while let Some(n) = local.0.iter().position(|(slot, _)| *slot >= first) {
            let (slot, outer) = local.0.remove(n);
            for (behind, inner) in
                self.patch.boundary[slot - first].1.into_iter().zip(&self.boundary[slot - first])
            {
                for (sum, inner) in local.block(behind).iter_mut().zip(inner) {
                    for k in 0..N {
                        add_scaled(sum, &outer[k], inner[k]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add_to_row(&mut self, slot: usize, local: &Local<N>, factor: f64) {
        for (source, block) in &local.0 {
            let cell = self.patch.cell_in(*source);
            let found = self.rows.row(self.patch.own.start + slot).find(|(column, _)| *column == cell);
            let (_, sum) = found.expect("the stencil holds the cells within two faces");
            for (sum, entry) in sum.as_flattened_mut().iter_mut().zip(block.as_flattened()) {
                *sum += factor * entry;
            }
        }
    }

    /// As in the residual, the turbulence equations are taken less the mass equation.
    #[inline(always)]
    fn take_off_mass(&mut self, slot: usize, mass_outflow: f64) {
        let (cell, q) = (self.patch.own.start + slot, self.scratch.values.at(slot).numbers::<f64, N>());
        for (column, block) in self.rows.row(cell) {
            for i in TURBULENCE..N {
                for entries in block.iter_mut() {
                    entries[i] -= q[i] * entries[MASS];
                }
                if column == cell {
                    block[i][i] -= mass_outflow;
                }
            }
        }
    }
}
