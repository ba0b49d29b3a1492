//! Solves the linearised equations: GMRES on the exact Jacobian, preconditioned by the first-order one.

use super::{Equations, Linearisation};
use crate::linear::{Direct, Gmres, Matrix, Multigrid, Operator, Outcome, Pattern};
use favre_meshes::Across;
use rayon::prelude::*;

/// From the cheapest to the surest.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Preconditioner {
    Sweep,
    Multigrid,
    Direct,
}

pub struct LinearStep<const N: usize> {
    multigrid: Multigrid<N>,
    direct: Option<Direct>,
    gmres: Gmres,
    right_side: Vec<[f64; N]>,
    pub preconditioner: Preconditioner,
}

struct System<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    about: &'a Linearisation<'a, N>,
    multigrid: &'a mut Multigrid<N>,
    direct: Option<&'a Direct>,
}

impl<const N: usize> Operator for System<'_, N> {
    fn precondition(&mut self, b: &[f32], x: &mut [f32]) {
        match self.direct {
            Some(direct) => direct.apply(b, x),
            None => self.multigrid.apply(b.as_chunks().0, x.as_chunks_mut().0),
        }
    }

    fn multiply(&mut self, x: &[f32], product: &mut [f32]) {
        self.equations.product(self.about, x.as_chunks().0, product.as_chunks_mut().0);
    }
}

impl<const N: usize> LinearStep<N> {
    pub fn new(equations: &dyn Equations<N>) -> Self {
        let (mesh, simd) = (equations.mesh(), equations.simd());
        let pattern = Pattern::new(mesh.lines.clone(), |cell, found| {
            let number = |beyond| if let Across::Cell(cell) = beyond { Some(cell as usize) } else { None };
            found.extend(mesh.cells[cell].neighbours.into_iter().filter_map(number));
        });
        Self {
            multigrid: Multigrid::new(pattern, simd),
            direct: None,
            gmres: Gmres::new(simd),
            right_side: vec![[0.0; N]; mesh.cells.len()],
            preconditioner: [Preconditioner::Sweep, Preconditioner::Multigrid, Preconditioner::Direct][crate::tune("PC", 1.0) as usize],
        }
    }

    /// Moves on to the next surer preconditioner, if there is one.
    pub fn strengthen(&mut self) -> bool {
        self.preconditioner = match self.preconditioner {
            Preconditioner::Sweep => Preconditioner::Multigrid,
            Preconditioner::Multigrid if self.right_side.len() <= Direct::MAX_CELLS => Preconditioner::Direct,
            _ => return false,
        };
        true
    }

    pub fn assemble(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) -> &Matrix<N> {
        equations.assemble(about, self.multigrid.matrix());
        self.multigrid.matrix()
    }

    /// Assembles and factors the preconditioner.
    pub fn prepare(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) {
        self.direct = None;
        self.assemble(equations, about);
        if self.preconditioner == Preconditioner::Direct {
            self.direct = Direct::factor(self.multigrid.matrix());
        }
        if self.direct.is_none() {
            self.multigrid.factor(&about.scales.weights, self.preconditioner != Preconditioner::Sweep);
        }
    }

    /// The same, for a system that is to be solved to many digits.
    pub fn prepare_for_accuracy(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) {
        self.preconditioner = Preconditioner::Multigrid;
        self.prepare(equations, about);
    }

    pub fn operator<'a>(&'a mut self, equations: &'a dyn Equations<N>, about: &'a Linearisation<'a, N>) -> impl Operator {
        System { equations, about, multigrid: &mut self.multigrid, direct: self.direct.as_ref() }
    }

    /// Finds the `change` of the unknowns that cancels `residual`.
    pub fn solve(
        &mut self,
        equations: &dyn Equations<N>,
        about: &Linearisation<'_, N>,
        residual: &[[f64; N]],
        (tolerance, limit): (f64, usize),
        change: &mut [[f64; N]],
    ) -> Outcome {
        let cells = (&mut self.right_side, residual, &about.scales.weights).into_par_iter().with_min_len(1024);
        cells.for_each(|(b, residual, weights)| *b = std::array::from_fn(|i| -residual[i] * weights[i]));
        let mut system = System { equations, about, multigrid: &mut self.multigrid, direct: self.direct.as_ref() };
        let outcome = self.gmres.solve(&mut system, self.right_side.as_flattened(), change.as_flattened_mut(), tolerance, limit);
        let cells = (change, &about.scales.sizes).into_par_iter().with_min_len(1024);
        cells.for_each(|(change, sizes)| (0..N).for_each(|i| change[i] *= sizes[i]));
        outcome
    }
}
