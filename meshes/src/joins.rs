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
    Nothing,
}

/// Neighbouring edges of a block's side that have the same condition, or that have none and meet no other face.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub block: usize,
    pub side: Side,
    pub edges: std::ops::Range<usize>,
    pub tag: Option<usize>,
    pub points: Vec<Point>,
}

impl std::fmt::Display for Stretch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let short = |x: f64| format!("{x:.4e}").parse::<f64>().unwrap_or(x) + 0.0;
        let [[x0, y0], [x1, y1]] = [0, self.edges.len()].map(|n| self.points[n].map(short));
        let (index, first, last) =
            (["i", "j"][self.side.tangent_axis()], self.edges.start + 1, self.edges.end + 1);
        write!(
            f,
            "block {}, face {}, between {index} = {first} and {last}, from ({x0}, {y0}) to ({x1}, {y1})",
            self.block + 1,
            self.side
        )
    }
}

/// All of a grid's outline, in the order of its blocks and sides.
pub fn stretches(grid: &Grid) -> Vec<Stretch> {
    outline(grid, &survey(grid))
}

fn outline(grid: &Grid, outside: &HashMap<Edge, Outside>) -> Vec<Stretch> {
    let mut found: Vec<Stretch> = Vec::new();
    for (b, block) in grid.blocks.iter().enumerate() {
        for (side, n) in
            Side::ALL.into_iter().flat_map(|side| (0..block.edge_count(side)).map(move |n| (side, n)))
        {
            let tag = match outside[&(b, side as usize, n)] {
                Outside::Join(_) => continue,
                Outside::Boundary(tag) => Some(tag),
                Outside::Nothing => None,
            };
            let ends = block.edge(block.cell_on(side, n), side);
            match found.last_mut() {
                Some(last) if (last.block, last.side, last.edges.end, last.tag) == (b, side, n, tag) => {
                    last.edges.end += 1;
                    last.points.push(ends[1]);
                }
                _ => found.push(Stretch { block: b, side, edges: n..n + 1, tag, points: ends.into() }),
            }
        }
    }
    found
}

/// What lies beyond every edge on every block's sides.
pub(crate) fn classify(grid: &Grid) -> Result<HashMap<Edge, Outside>, GridError> {
    const MOST_LISTED: usize = 50;
    let outside = survey(grid);
    if !outside.values().any(|beyond| matches!(beyond, Outside::Nothing)) {
        return Ok(outside);
    }
    let missing: Vec<Stretch> =
        outline(grid, &outside).into_iter().filter(|stretch| stretch.tag.is_none()).collect();
    let listed: String = missing.iter().take(MOST_LISTED).map(|stretch| format!("\n  {stretch}")).collect();
    let more = if missing.len() > MOST_LISTED {
        format!("\n  and {} more", missing.len() - MOST_LISTED)
    } else {
        String::new()
    };
    Err(GridError(format!("there is no boundary condition, and no other face meets it, on{listed}{more}")))
}

fn survey(grid: &Grid) -> HashMap<Edge, Outside> {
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
        let other = partner(n).filter(|&other| partner(other) == Some(n));
        outside.insert(edge, other.map_or(Outside::Nothing, |other| Outside::Join(open[other].0)));
    }
    outside
}
