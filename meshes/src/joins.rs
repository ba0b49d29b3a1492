//! Finds which block edges meet, from their coordinates.

use crate::grid::{Grid, GridError, Point, Segment, Side, distance, midpoint, place};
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

/// Neighbouring edges that have the same condition, or that have none and meet no other face.
#[derive(Debug, Clone)]
pub struct Stretch {
    /// Where it lies on a block, with no tag. An unstructured grid's run on from block to block.
    pub segment: Option<Segment>,
    pub tag: Option<usize>,
    pub points: Vec<Point>,
}

impl std::fmt::Display for Stretch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(Segment { block, side, edges, .. }) = &self.segment {
            let (index, first, last) = (["i", "j"][side.tangent_axis()], edges.start + 1, edges.end + 1);
            write!(f, "block {}, face {side}, between {index} = {first} and {last}, ", block + 1)?;
        }
        match [0, self.points.len() - 1].map(|n| self.points[n]) {
            [first, last] if first == last => write!(f, "the loop through {}", place(first)),
            [first, last] => write!(f, "from {} to {}", place(first), place(last)),
        }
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
            let cell = block.cell_on(side, n);
            let (mut ends, segment) =
                (block.edge(cell, side), Segment { block: b, side, edges: n..n + 1, tag: 0 });
            if grid.is_unstructured {
                if side.outward() * block.signed_area(cell) < 0.0 {
                    ends.reverse();
                }
                found.push(Stretch { segment: None, tag, points: ends.into() });
                continue;
            }
            match found.last_mut() {
                Some(Stretch { segment: Some(last), tag: own, points })
                    if (last.block, last.side, last.edges.end, *own) == (b, side, n, tag) =>
                {
                    last.edges.end += 1;
                    points.push(ends[1]);
                }
                _ => found.push(Stretch { segment: Some(segment), tag, points: ends.into() }),
            }
        }
    }
    if grid.is_unstructured { chained(found) } else { found }
}

/// Links edges of one tag, each of which has the flow on its left.
fn chained(edges: Vec<Stretch>) -> Vec<Stretch> {
    let key = |edge: &Stretch, end: usize| (edge.tag, edge.points[end].map(f64::to_bits));
    let mut starting = HashMap::<_, Vec<usize>>::new();
    edges.iter().enumerate().for_each(|(n, edge)| starting.entry(key(edge, 0)).or_default().push(n));
    let reached: std::collections::HashSet<_> = edges.iter().map(|edge| key(edge, 1)).collect();
    let mut order: Vec<usize> = (0..edges.len()).collect();
    order.sort_by_key(|&n| reached.contains(&key(&edges[n], 0)));
    let (mut is_taken, mut chains) = (vec![false; edges.len()], Vec::new());
    for first in order {
        let (mut next, mut points) = (Some(first).filter(|&n| !is_taken[n]), vec![edges[first].points[0]]);
        while let Some(n) = next {
            is_taken[n] = true;
            points.push(edges[n].points[1]);
            // On a thin plate, the way back comes last.
            let onward =
                starting.get(&key(&edges[n], 1)).into_iter().flatten().filter(|&&own| !is_taken[own]);
            next = onward.min_by_key(|&&own| edges[own].points[1] == edges[n].points[0]).copied();
        }
        chains.extend((points.len() > 1).then_some(Stretch { segment: None, tag: edges[first].tag, points }));
    }
    chains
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
    let (mut outside, tags) = (HashMap::new(), grid.tags());
    let mut open: Vec<(Edge, [Point; 2])> = Vec::new();
    for (b, block) in grid.blocks.iter().enumerate() {
        for side in Side::ALL {
            for n in 0..block.edge_count(side) {
                let edge = (b, side as usize, n);
                match tags.get(&edge) {
                    Some(&tag) => drop(outside.insert(edge, Outside::Boundary(tag))),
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
