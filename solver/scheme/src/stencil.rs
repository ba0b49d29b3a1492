//! Which cells depend on which, and the groups of cells whose effects never overlap.

use favre_linear::sparse::{Stencil, row_of, stencil};
use favre_meshes::{Across, Mesh};

/// For each cell, those within `reach` steps across faces. A residual reaches two, and a gradient one.
pub fn within(mesh: &Mesh, reach: usize) -> Stencil {
    stencil(mesh.cells.len(), |cell| {
        let mut found = vec![cell as u32];
        for _ in 0..reach {
            let beyond = found.iter().flat_map(|&cell| mesh.cells[cell as usize].neighbours);
            let cells =
                beyond.filter_map(|beyond| if let Across::Cell(cell) = beyond { Some(cell) } else { None });
            found.extend(cells.collect::<Vec<_>>());
            found.sort_unstable();
            found.dedup();
        }
        found
    })
}

/// A colour for each cell, so that no cell and its neighbours have two alike (Curtis, Powell and Reid 1974).
pub struct Colouring {
    stencil: Stencil,
    pub colours: Vec<usize>,
    pub count: usize,
}

impl Colouring {
    pub fn new(mesh: &Mesh) -> Self {
        let (stencil, mut colours) = (within(mesh, 1), vec![usize::MAX; mesh.cells.len()]);
        let mut taken = Vec::new();
        for (number, line) in mesh.lines.iter().enumerate() {
            for cell in line.clone() {
                let rows = row_of(&stencil, cell).1.iter();
                taken.clear();
                taken.extend(
                    rows.flat_map(|&row| row_of(&stencil, row as usize).1).map(|&n| colours[n as usize]),
                );
                // This lattice tiles lines that lie side by side, with as few colours as a row has cells.
                let tiled = (cell - line.start + 3 * number) % 5;
                colours[cell] =
                    [tiled].into_iter().chain(0..).find(|own| !taken.contains(own)).unwrap_or_default();
            }
        }
        Self { count: colours.iter().max().map_or(0, |last| last + 1), stencil, colours }
    }

    /// A row's cell of this colour.
    pub fn find(&self, row: usize, colour: usize) -> Option<usize> {
        row_of(&self.stencil, row)
            .1
            .iter()
            .map(|&cell| cell as usize)
            .find(|&cell| self.colours[cell] == colour)
    }
}
