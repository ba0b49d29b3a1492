//! A mesh's boundary faces, in their order along the boundary.

use crate::grid::{Point, distance};
use crate::mesh::{Across, Mesh};

impl Mesh {
    /// The two ends of a boundary face, with the flow on the left of the way from the first to the second.
    pub fn directed_ends(&self, boundary: usize) -> [Point; 2] {
        let face = self.boundary[boundary].0;
        let ([a, b], [nx, ny]) = (self.ends(face), self.faces[face].normal);
        if (b[1] - a[1]) * nx > (b[0] - a[0]) * ny { [a, b] } else { [b, a] }
    }

    /// Goes round the face's second end, from cell to cell. That tells the two sides of a thin plate apart.
    fn next_on_rim(&self, boundary: usize) -> Option<usize> {
        let (face, corner) = (&self.faces[self.boundary[boundary].0], self.directed_ends(boundary)[1]);
        let (mut cell, mut entry) = (face.left, face.sides[0] as usize);
        for _ in 0..self.cells.len() {
            let gap = |side: usize| {
                let [a, b] = self.ends(self.cells[cell].faces[side] as usize);
                distance(a, corner).min(distance(b, corner))
            };
            let first = 2 * (1 - entry / 2);
            let side = first + usize::from(gap(first + 1) < gap(first));
            match self.cells[cell].neighbours[side] {
                Across::Boundary(next) => return Some(next as usize),
                Across::Cell(next) => (cell, entry) = (next as usize, self.side_beyond(cell, side)),
            }
        }
        None
    }

    /// The closed loops of [`Mesh::boundary`], each with the flow on its left.
    pub fn rims(&self) -> &[Vec<usize>] {
        self.rims.get_or_init(|| self.trace_rims())
    }

    fn trace_rims(&self) -> Vec<Vec<usize>> {
        let mut is_seen = vec![false; self.boundary.len()];
        let rim = |start: usize| -> Vec<usize> {
            std::iter::successors(Some(start), |&face| self.next_on_rim(face))
                .take_while(|&face| !std::mem::replace(&mut is_seen[face], true))
                .collect()
        };
        (0..self.boundary.len()).map(rim).filter(|rim| !rim.is_empty()).collect()
    }
}
