//! Finds which block edges meet, from their coordinates.

use crate::grid::{Grid, GridError, Point, Side, distance, midpoint};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::HashMap;

/// How far apart two edges' ends may lie, as a share of their length.
const GAP: f64 = 1e-3;

/// An edge on a block's side: block, side and position along it.
pub(crate) type Edge = (usize, usize, usize);

pub(crate) enum Outside {
    Boundary(usize),
    Join(Edge),
}

/// What lies beyond every edge on every block's sides.
pub(crate) fn classify(grid: &Grid) -> Result<HashMap<Edge, Outside>, GridError> {
    let mut outside = HashMap::new();
    let mut open: Vec<(Edge, [Point; 2])> = Vec::new();
    for (b, block) in grid.blocks.iter().enumerate() {
        for side in Side::ALL {
            for n in 0..block.edge_count(side) {
                let edge = (b, side as usize, n);
                match grid.tag_of(b, side, n) {
                    Some(tag) => drop(outside.insert(edge, Outside::Boundary(tag))),
                    None => open.push((edge, block.edge(block.cell_on(side, n), side))),
                }
            }
        }
    }
    let centres = open.iter().enumerate().map(|(n, (_, [a, b]))| GeomWithData::new(midpoint(*a, *b), n));
    let tree = RTree::bulk_load(centres.collect());
    let partner = |n: usize| {
        let [a, b] = open[n].1;
        let other = tree.nearest_neighbor_iter(&midpoint(a, b)).find(|found| found.data != n)?.data;
        let [c, d] = open[other].1;
        let gap = (distance(a, c) + distance(b, d)).min(distance(a, d) + distance(b, c));
        (gap <= GAP * distance(a, b)).then_some(other)
    };
    for (n, &(edge, _)) in open.iter().enumerate() {
        let other = partner(n).filter(|&other| partner(other) == Some(n)).ok_or_else(|| unmatched(edge))?;
        outside.insert(edge, Outside::Join(open[other].0));
    }
    Ok(outside)
}

fn unmatched((block, side, n): Edge) -> GridError {
    let side = Side::ALL[side];
    GridError(format!(
        "block {}, face {side}, between {} = {} and {}: no boundary condition, and no other face meets it \
         there",
        block + 1,
        ["i", "j"][side.tangent_axis()],
        n + 1,
        n + 2
    ))
}
