//! The preconditioner's matrix, scaled, in Matrix Market form.

use crate::newton::{LinearStep, Linearisation, Scales};
use crate::plane::{Discretiser, Work};
use crate::solution::{PlaneSolution, Solution};

struct Export<'a>(&'a PlaneSolution);

impl Work for Export<'_> {
    type Output = Option<Vec<u8>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(&self.0.field.mesh), self.0.iterate.unknowns.as_chunks().0);
        let (mut scales, mut text) = (Scales::default(), Vec::new());
        scales.update(equations, q);
        let steady = vec![[0.0; 2]; q.len()];
        let about = Linearisation::exact(q, &scales, &steady);
        let entries = LinearStep::new(equations).assemble(equations, &about).to_triplets();
        sprs::io::write_matrix_market_to_bufwrite(&mut text, &entries).ok().map(|()| text)
    }
}

impl Solution {
    #[doc(hidden)]
    pub fn jacobian_text(&self) -> Option<Vec<u8>> {
        self.plane.as_ref().and_then(|solved| solved.plane.run(Export(solved)))
    }
}
