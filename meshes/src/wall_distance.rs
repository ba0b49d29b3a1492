//! Distance from each cell to the nearest wall segment.

use crate::grid::{Point, Side, distance};
use crate::mesh::Mesh;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

/// The wall distance where there is no wall: far, but with finite powers.
pub const NO_WALL: f64 = 1e10;

pub(crate) fn measure(mesh: &mut Mesh, is_wall: impl Fn(usize) -> bool) {
    let segment = |&(face, _): &(usize, usize)| {
        let face = &mesh.faces[face];
        let cell = &mesh.cells[face.left];
        let [from, to] = mesh.grid.blocks[cell.block].edge(cell.index, Side::ALL[face.sides[0] as usize]);
        Line::new(from, to)
    };
    let walls =
        RTree::bulk_load(mesh.boundary.iter().filter(|(_, tag)| is_wall(*tag)).map(segment).collect());
    mesh.cells.par_iter_mut().for_each(|cell| {
        if let Some(wall) = walls.nearest_neighbor(&cell.centre) {
            let foot = wall.nearest_point(&cell.centre);
            cell.wall_distance = distance(cell.centre, foot);
            cell.wall_normal = [0, 1].map(|axis| (cell.centre[axis] - foot[axis]) / cell.wall_distance);
        }
    });
}

/// For each of `wanted`, the index of the nearest of `known`, which must not be empty.
pub fn nearest_points(known: &[Point], wanted: &[Point]) -> Vec<usize> {
    let tree =
        RTree::bulk_load(known.iter().enumerate().map(|(n, &point)| GeomWithData::new(point, n)).collect());
    wanted.par_iter().map(|point| tree.nearest_neighbor(point).map_or(0, |found| found.data)).collect()
}
