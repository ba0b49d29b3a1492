//! An approximate inverse of the first-order Jacobian.

use super::{Equations, Linearisation};
use favre_linear::{Cycle, Direct, Matrix, Multigrid, Pattern};
use favre_meshes::{Across, Mesh};

/// From the cheapest to the surest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Sweep,
    Multigrid,
    Direct,
}

pub struct Preconditioner<const N: usize> {
    /// It takes effect when the preconditioner is next made.
    pub method: Method,
    multigrid: Multigrid<N>,
    direct: Option<Direct>,
}

/// Each cell is coupled to its neighbours.
pub fn first_order_pattern(mesh: &Mesh) -> Pattern {
    Pattern::new(mesh.lines.clone(), |cell, found| {
        let number = |beyond| if let Across::Cell(cell) = beyond { Some(cell as usize) } else { None };
        found.extend(mesh.cells[cell].neighbours.into_iter().filter_map(number));
    })
}

impl<const N: usize> Preconditioner<N> {
    pub fn new(equations: &dyn Equations<N>, method: Method) -> Self {
        let multigrid = Multigrid::new(first_order_pattern(equations.mesh()), equations.simd());
        Self { method, multigrid, direct: None }
    }

    pub fn assemble(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) -> &Matrix<N> {
        equations.assemble(about, self.multigrid.matrix());
        self.multigrid.matrix()
    }

    /// Assembles and factors it.
    pub fn make(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) {
        self.direct = None;
        self.assemble(equations, about);
        if self.method == Method::Direct {
            self.direct = Direct::factor(self.multigrid.matrix());
        }
        if self.direct.is_none() {
            let cycle = if self.method == Method::Sweep { Cycle::Sweep } else { Cycle::Whole };
            self.multigrid.factor(&about.scales.weights, cycle);
        }
    }

    pub fn apply(&mut self, b: &[f32], x: &mut [f32]) {
        match &self.direct {
            Some(direct) => direct.apply(b, x),
            None => self.multigrid.apply(b.as_chunks().0, x.as_chunks_mut().0),
        }
    }
}
