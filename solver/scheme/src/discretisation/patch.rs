//! A few lines of cells with the two rings of cells around them: all that their residuals depend on.
//!
//! A patch's work fits in a core's cache and needs nothing from other patches. The patches depend on the mesh
//! alone, so results do not depend on the number of threads.

use super::lane_table::{Geometry, Links, padded};
use crate::wall_effects::WallEffect;
use favre_meshes::{Across, Cell, Face, Mesh, Point};
use favre_physics::boundary::Kind;
use favre_physics::closure::roughness::ORIGIN;
use favre_physics::state::MOST_FIELDS;
use std::collections::BTreeSet;
use std::ops::Range;

/// Rows of [`Patch::cell_geometry`].
pub mod cell_row {
    /// For each side, the cell's length over the distance to the value beyond.
    pub const STRETCH: usize = 0;
    /// For each direction, the share of the lower side's difference in the central one.
    pub const LOWER_SHARE: usize = 4;
    /// For each direction, the vector that turns a central difference into its part of the gradient.
    pub const METRIC: usize = 6;
    pub const VOLUME: usize = 10;
    /// The wall distance, then n_x n_x, n_y n_y and n_x n_y, and the roughness.
    pub const WALL: usize = 11;
    /// For each side, the face's area, negative where its normal points inwards.
    pub const AREA: usize = 16;
    /// For each direction, how much a shock across the other one counts. A carbuncle grows along a shock, but not
    /// on cells that are thin in that direction, as those of a shear layer are.
    pub const SHOCK_SHARE: usize = 20;
    /// `STRETCH` for the pressure. That is all that a gradient sees of an opening, whose other values jump where
    /// the flow turns round.
    pub const PRESSURE_STRETCH: usize = 22;
    /// 1/r, or 0 in plane flow.
    pub const HOOP: usize = 26;
    /// The relative change of the radius across the cell, along each grid line; 0 in plane flow.
    pub const FANNING: usize = 27;
    /// 1 in the first cell of a wall with friction, and else 0.
    pub const BESIDE_WALL: usize = 29;
    pub const INTERMITTENCY: usize = 30;
    /// The case's own.
    pub const FIELDS: usize = 31;
    pub const COUNT: usize = FIELDS + super::MOST_FIELDS;
}

/// Rows of [`Patch::face_geometry`].
pub mod face_row {
    pub const NORMAL: usize = 0;
    /// From the left value's place to the right one's.
    pub const SPAN: usize = 2;
    /// The weight of the compact correction to the gradient, over the span's normal part.
    pub const NEARNESS: usize = 4;
    /// The right value's share in the face's.
    pub const RIGHT_SHARE: usize = 5;
    /// The left and the right gradient's shares.
    pub const GRADIENT_SHARE: usize = 6;
    /// From the left and the right cell's centre to the face, in cell lengths along the index.
    pub const REACH: usize = 8;
    /// 0 on closed walls and mirror planes, else 1.
    pub const OPEN: usize = 10;
    /// 0 on boundaries, else 1.
    pub const INTERIOR: usize = 11;
    pub const WALL: usize = 12;
    /// From one end of the face to the other.
    pub const EDGE: usize = 17;
    /// 1 where the flux is that of the boundary's state alone, else 0.
    pub const IMPOSED: usize = 19;
    /// 1 where diffusion takes the values beyond the face to be the cell's own, else 0.
    pub const OPENING: usize = 20;
    /// 0 behind the first two cells of a fixed inflow, else 1. The pressure is singular where such an inflow meets a
    /// wall, and its jumps there must not drive mass through the faces.
    pub const LEAK: usize = 21;
    /// 1/r, or 0 in plane flow and on the axis.
    pub const HOOP: usize = 22;
    /// 0 on walls, porous ones too, and on mirror planes; else 1.
    pub const FLUID: usize = 23;
    pub const FIELDS: usize = 24;
    pub const COUNT: usize = FIELDS + super::MOST_FIELDS;
}

/// Values sit in slots: the patch's own cells, the first ring, the second ring, and then boundary faces.
#[derive(Debug)]
pub struct Patch {
    pub own: Range<usize>,
    /// The mesh's cell in each slot after the patch's own.
    pub rings: Vec<usize>,
    /// How many slots need a gradient: the patch's own cells and the first ring.
    pub inner: usize,
    /// For each boundary slot: the mesh's boundary face, and the slots of the two cells behind it.
    pub boundary: Vec<(usize, [usize; 2])>,
    pub neighbours: [Links; 4],
    pub cell_geometry: Geometry<{ cell_row::COUNT }>,
    pub faces_of_cells: [Links; 4],
    /// The mesh's number of each face.
    pub faces: Vec<usize>,
    pub face_geometry: Geometry<{ face_row::COUNT }>,
    /// For the left and the right side of each face: where its value, its gradient and its slope are.
    pub face_values: [Links; 2],
    pub face_gradients: [Links; 2],
    pub face_slopes: [Links; 2],
}

/// Whole lines in an even number of patches: about a dozen to each, or on an unstructured grid about as many cells.
pub fn partition(mesh: &Mesh) -> Vec<Range<usize>> {
    const CELLS: usize = 1500;
    let (lines, cells, by_cells) = (mesh.lines.len(), mesh.cells.len(), mesh.grid.is_unstructured);
    let count = if by_cells { cells / CELLS } else { lines / 12 }.max(1).next_multiple_of(2).min(lines);
    let first_line = |n: usize| {
        if by_cells {
            mesh.lines.partition_point(|line| line.start * count < n * cells)
        } else {
            n * lines / count
        }
    };
    let own = (0..count).map(|n| first_line(n)..first_line(n + 1)).filter(|own| !own.is_empty());
    own.map(|own| mesh.lines[own.start].start..mesh.lines[own.end - 1].end).collect()
}

impl Patch {
    pub fn new(
        mesh: &Mesh,
        own: Range<usize>,
        kind: &dyn Fn(usize) -> Kind,
        (fields, effects): (&[Vec<f64>], &[WallEffect]),
    ) -> Self {
        let around = |cells: &mut dyn Iterator<Item = usize>| -> BTreeSet<usize> {
            let outside = |beyond| if let Across::Cell(cell) = beyond { Some(cell as usize) } else { None };
            cells
                .flat_map(|cell| mesh.cells[cell].neighbours)
                .filter_map(outside)
                .filter(|c| !own.contains(c))
                .collect()
        };
        let first = around(&mut own.clone());
        let second: Vec<usize> = around(&mut first.iter().copied()).difference(&first).copied().collect();
        let first: Vec<usize> = first.into_iter().collect();
        let inner: Vec<usize> = own.clone().chain(first.iter().copied()).collect();
        let mut boundary = Vec::new();
        for (slot, &cell) in inner.iter().enumerate() {
            for beyond in mesh.cells[cell].neighbours {
                if let Across::Boundary(face) = beyond {
                    boundary.push((face as usize, slot));
                }
            }
        }
        boundary.sort_unstable();
        let cell_slot = |cell: usize| match first.binary_search(&cell) {
            _ if own.contains(&cell) => cell - own.start,
            Ok(n) => own.len() + n,
            Err(_) => inner.len() + second.partition_point(|&other| other < cell),
        };
        let slot = |beyond: Across| match beyond {
            Across::Cell(cell) => cell_slot(cell as usize),
            Across::Boundary(face) => {
                inner.len() + second.len() + boundary.partition_point(|b| b.0 < face as usize)
            }
        };

        // Boundary faces come last, which keeps the packs of interior faces on neighbouring cells.
        let order = |face: usize| (matches!(mesh.faces[face].right, Across::Boundary(_)), face);
        let mut faces: Vec<usize> =
            own.clone().flat_map(|cell| mesh.cells[cell].faces).map(|f| f as usize).collect();
        faces.sort_unstable_by_key(|&face| order(face));
        faces.dedup();
        let face_slot = |face: u32| faces.partition_point(|&other| order(other) < order(face as usize));
        let by_face =
            |link: &dyn Fn(&Face) -> usize| Links::new(faces.iter().map(|&face| link(&mesh.faces[face])));
        let cell_beside = |face: &Face, side: usize| match face.right {
            Across::Cell(right) if side == 1 => (cell_slot(right as usize), face.sides[1] as usize / 2),
            _ => (cell_slot(face.left), face.sides[0] as usize / 2),
        };
        let slope = |(slot, axis): (usize, usize)| axis * padded(inner.len()) + slot;
        let face_columns: Vec<_> = faces
            .iter()
            .map(|&face| face_geometry(mesh, &mesh.faces[face], kind, (fields, effects)))
            .collect();
        Self {
            neighbours: [0, 1, 2, 3]
                .map(|side| Links::new(inner.iter().map(|&c| slot(mesh.cells[c].neighbours[side])))),
            cell_geometry: Geometry::from_columns(
                &inner
                    .iter()
                    .map(|&cell| cell_geometry(mesh, cell, kind, (fields, effects[cell])))
                    .collect::<Vec<_>>(),
            ),
            faces_of_cells: [0, 1, 2, 3]
                .map(|side| Links::new(own.clone().map(|c| face_slot(mesh.cells[c].faces[side])))),
            face_geometry: Geometry::from_columns(&face_columns),
            face_values: [by_face(&|face| cell_slot(face.left)), by_face(&|face| slot(face.right))],
            face_gradients: [0, 1].map(|side| by_face(&|face| cell_beside(face, side).0)),
            face_slopes: [0, 1].map(|side| by_face(&|face| slope(cell_beside(face, side)))),
            inner: inner.len(),
            rings: [&first[..], &second].concat(),
            boundary: boundary
                .iter()
                .map(|&(face, _)| (face, mesh.cells_behind(face).map(cell_slot)))
                .collect(),
            own,
            faces,
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.own.clone().chain(self.rings.iter().copied())
    }

    #[inline(always)]
    pub fn cell_in(&self, slot: usize) -> usize {
        slot.checked_sub(self.own.len()).map_or(self.own.start + slot, |ring| self.rings[ring])
    }

    #[inline(always)]
    pub fn volume(&self, slot: usize) -> f64 {
        self.cell_geometry.get(cell_row::VOLUME, slot)
    }

    pub fn first_boundary_slot(&self) -> usize {
        self.own.len() + self.rings.len()
    }
}

pub fn wall(cell: &Cell, WallEffect { roughness, .. }: WallEffect) -> [f64; 5] {
    let [x, y] = cell.wall_normal;
    [cell.wall_distance + ORIGIN * roughness, x * x, y * y, x * y, roughness]
}

/// Gradients come from central differences along the two grid lines. The same differences of the coordinates give
/// the metric, so a linear field is exact on any grid.
///
/// Between two cells the slopes on either side count equally, as in Gauss's theorem. A parabola through the three
/// values errs four times as much in a log layer, and transported stresses pass that error on to the velocity.
fn cell_geometry(
    mesh: &Mesh,
    number: usize,
    kind: &dyn Fn(usize) -> Kind,
    (fields, effect): (&[Vec<f64>], WallEffect),
) -> [f64; cell_row::COUNT] {
    let cell = &mesh.cells[number];
    let mut column = [0.0; _];
    let [a, b]: [Point; 2] = [0, 1].map(|axis| {
        let ((lower, to_lower), (upper, to_upper)) =
            (mesh.beyond(number, 2 * axis), mesh.beyond(number, 2 * axis + 1));
        let (below, above) = (cell.lengths[axis] / to_lower, cell.lengths[axis] / to_upper);
        let is_interior = cell.neighbours[2 * axis..][..2].iter().all(|n| matches!(n, Across::Cell(_)));
        let share = if is_interior { 0.5 } else { to_upper / (to_lower + to_upper) };
        column[cell_row::STRETCH + 2 * axis..][..2].copy_from_slice(&[below, above]);
        column[cell_row::LOWER_SHARE + axis] = share;
        [0, 1].map(|x| {
            share * below * (cell.centre[x] - lower[x]) + (1.0 - share) * above * (upper[x] - cell.centre[x])
        })
    });
    let determinant = a[0] * b[1] - a[1] * b[0];
    column[cell_row::METRIC..][..4]
        .copy_from_slice(&[b[1], -b[0], -a[1], a[0]].map(|entry| entry / determinant));
    (column[cell_row::VOLUME], column[cell_row::HOOP]) = (cell.volume, mesh.hoop(cell.centre));
    column[cell_row::FANNING..][..2].copy_from_slice(&[a[1], b[1]].map(|rise| rise * mesh.hoop(cell.centre)));
    column[cell_row::WALL..][..5].copy_from_slice(&wall(cell, effect));
    column[cell_row::INTERMITTENCY] = effect.intermittency;
    column[cell_row::FIELDS..].iter_mut().zip(fields).for_each(|(entry, field)| *entry = field[number]);
    for axis in 0..2 {
        column[cell_row::SHOCK_SHARE + axis] = (3.0 * cell.lengths[axis] / cell.lengths[1 - axis]).min(1.0);
    }
    for side in 0..4 {
        let area = mesh.faces[cell.faces[side] as usize].area;
        column[cell_row::AREA + side] = if mesh.is_left(number, side) { area } else { -area };
        column[cell_row::PRESSURE_STRETCH + side] = column[cell_row::STRETCH + side];
        if let Across::Boundary(face) = cell.neighbours[side] {
            match kind(mesh.boundary[face as usize].1) {
                kind if kind.is_opening() => column[cell_row::STRETCH + side] = 0.0,
                kind if kind.is_wall() => column[cell_row::BESIDE_WALL] = 1.0,
                _ => {}
            }
        }
    }
    column
}

fn face_geometry(
    mesh: &Mesh,
    face: &Face,
    kind: &dyn Fn(usize) -> Kind,
    (fields, effects): (&[Vec<f64>], &[WallEffect]),
) -> [f64; face_row::COUNT] {
    let wall = |cell: usize| wall(&mesh.cells[cell], effects[cell]);
    let (left, n) = (&mesh.cells[face.left], face.normal);
    let (beyond, length) = mesh.beyond(face.left, face.sides[0] as usize);
    let mut span = [beyond[0] - left.centre[0], beyond[1] - left.centre[1]];
    let depth = span[0] * n[0] + span[1] * n[1];
    let share = 0.5 * left.lengths[face.sides[0] as usize / 2] / length;
    let reach = face.sides.map(|side| f64::from(side % 2) - 0.5);
    let (mut flags, mut is_fluid) = ([0.0; 2], true);
    let (gradient_shares, correction, reach, open, interior, wall) = match face.right {
        Across::Cell(right) => {
            let (from, to) = (wall(face.left), wall(right as usize));
            let wall = [0, 1, 2, 3, 4].map(|n| from[n] + share * (to[n] - from[n]));
            ([1.0 - share, share], 1.0, reach, 1.0, 1.0, wall)
        }
        Across::Boundary(boundary) => {
            let kind = kind(mesh.boundary[boundary as usize].1);
            (flags, is_fluid) = ([kind.is_imposed(), kind.is_opening()].map(f64::from), !kind.is_solid());
            let (gradient_share, correction) = match kind {
                Kind::SlipWall | Kind::Undiffused => (0.0, 0.0),
                // Along a solid face the velocity does not vary, or its variation carries no flux.
                _ if kind.is_solid() => {
                    span = [depth * n[0], depth * n[1]];
                    (0.0, 1.0)
                }
                // The compact difference holds halfway to the face. Twice its correction reaches the face.
                Kind::Inflow | Kind::VelocityInflow => (1.0, 2.0),
                _ => (1.0, 1.0),
            };
            (
                [gradient_share, 0.0],
                correction,
                [reach[0], 0.0],
                f64::from(!kind.is_closed()),
                0.0,
                wall(face.left),
            )
        }
    };
    let is_fed = |cell: usize, side: u8| {
        let beyond = |cell: usize, side: usize| mesh.cells[cell].neighbours[side ^ 1];
        let opposite = match beyond(cell, side.into()) {
            Across::Cell(next) => beyond(next as usize, mesh.side_beyond(cell, usize::from(side ^ 1))),
            boundary => boundary,
        };
        matches!(opposite, Across::Boundary(face) if kind(mesh.boundary[face as usize].1).fixes_flow())
    };
    let is_behind_inflow = is_fed(face.left, face.sides[0])
        || matches!(face.right, Across::Cell(right) if is_fed(right as usize, face.sides[1]));
    let hoop = if face.centre[1] > 1e-3 * left.centre[1] { mesh.hoop(face.centre) } else { 0.0 };
    let edge = [-n[1] * face.length, n[0] * face.length];
    let parts: [&[f64]; 10] = [
        &n,
        &span,
        &[correction / depth, share],
        &gradient_shares,
        &reach,
        &[open, interior],
        &wall,
        &edge,
        &flags,
        &[f64::from(!is_behind_inflow), hoop, f64::from(is_fluid)],
    ];
    let mut column = [0.0; _];
    column.iter_mut().zip(parts.into_iter().flatten()).for_each(|(entry, &value)| *entry = value);
    let right = if let Across::Cell(right) = face.right { right as usize } else { face.left };
    for (entry, field) in column[face_row::FIELDS..].iter_mut().zip(fields) {
        *entry = field[face.left] + share * (field[right] - field[face.left]);
    }
    column
}
