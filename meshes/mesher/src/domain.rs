//! Tells which side of each section the flow is on.

use crate::curve::{Curve, bounds};
use crate::network::Network;
use crate::outline::{Role, Section};
use favre_meshes::{GridError, place};
use glam::DVec2;
use std::f64::consts::{PI, TAU};

/// Loose ends closer than this share of their walls' extent were meant to meet.
const NEARLY_CLOSED: f64 = 0.02;

/// A section with the flow on its left. A thin plate gives two.
#[derive(Debug, Clone)]
pub struct Side {
    pub curve: Curve,
    pub tag: usize,
    pub role: Role,
}

pub struct Domain {
    /// Closed, each side starting where the last one ends.
    pub loops: Vec<Vec<Side>>,
    /// The extent of the walls; of the whole, if there are none.
    pub length: f64,
}

/// The angle by which the boundary turns towards the flow between two sides: −π round the edge of a thin plate.
pub fn corner(before: &Side, after: &Side) -> f64 {
    let (a, b) = (before.curve.directions()[1], after.curve.directions()[0]);
    Some(a.perp_dot(b).atan2(a.dot(b))).filter(|&angle| angle < PI - 1e-7).unwrap_or(-PI)
}

/// Whether a point lies within closed lines, by the count of crossings.
pub fn encloses(edges: impl Iterator<Item = [DVec2; 2]>, point: DVec2) -> bool {
    let crosses = |[a, b]: &[DVec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges.filter(crosses).count() % 2 == 1
}

/// The sections that bound one region in turn: twice a section's number, plus one if it runs backwards.
struct Cycle {
    halves: Vec<usize>,
    sides: Vec<Side>,
    /// Positive if it lies outside its region.
    area: f64,
}

impl Cycle {
    fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.sides.iter().flat_map(|side| side.curve.edges())
    }
}

/// At each node, the way on is the sharpest turn to the left.
fn cycles(network: &Network) -> Vec<Cycle> {
    let side = |half: usize| {
        let Section { curve, tag, role, .. } = network.sections[half / 2].clone();
        Side { curve: if half % 2 == 1 { curve.reversed() } else { curve }, tag, role }
    };
    let sides: Vec<Side> = (0..2 * network.sections.len()).map(side).collect();
    let (start, heading) = (
        |half: usize| network.ends[half / 2][half % 2],
        |half: usize| sides[half].curve.directions()[0].to_angle(),
    );
    let next = |&half: &usize| {
        let clockwise = |own: usize| {
            if own == half ^ 1 { TAU } else { (heading(half ^ 1) - heading(own)).rem_euclid(TAU) }
        };
        (0..sides.len())
            .filter(|&own| start(own) == start(half ^ 1))
            .min_by(|&a, &b| clockwise(a).total_cmp(&clockwise(b)))
    };
    let mut is_seen = vec![false; sides.len()];
    let cycle = |first: usize| {
        let halves: Vec<usize> = std::iter::successors(Some(first), next)
            .take_while(|&half| !std::mem::replace(&mut is_seen[half], true))
            .collect();
        let origin = sides[first].curve.start();
        let rim = halves
            .iter()
            .filter(|&half| !halves.contains(&(half ^ 1)))
            .flat_map(|&half| sides[half].curve.edges());
        let area = rim.map(|[a, b]| 0.5 * (a - origin).perp_dot(b - origin)).sum();
        Cycle { sides: halves.iter().map(|&half| sides[half].clone()).collect(), halves, area }
    };
    (0..sides.len()).map(cycle).filter(|cycle| !cycle.halves.is_empty()).collect()
}

/// Pairs of loose ends, the closest first.
fn gaps(network: &Network) -> Vec<(f64, [(usize, usize); 2])> {
    let loose = network.loose_ends();
    let pairs = loose.iter().enumerate().flat_map(|(n, &a)| loose[..n].iter().map(move |&b| [b, a]));
    let mut gaps: Vec<_> =
        pairs.map(|[a, b]| (network.nodes[a.0].distance(network.nodes[b.0]), [a, b])).collect();
    gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
    gaps
}

/// A body that is not quite closed would pass for a thin shell, with flow inside it.
pub fn refuse_narrow_gaps(network: &Network) -> Result<(), GridError> {
    let components = network.components();
    let extent = |section: usize| {
        let own =
            network.sections.iter().zip(&components).filter(|(_, leader)| **leader == components[section]);
        let [low, high] = bounds(own.flat_map(|(section, _)| section.curve.points.clone()));
        low.distance(high)
    };
    let is_narrow =
        |(gap, [a, b]): &(f64, [(usize, usize); 2])| *gap < NEARLY_CLOSED * extent(a.1).min(extent(b.1));
    gaps(network).into_iter().find(is_narrow).map_or(Ok(()), |(_, ends)| Err(network.gap(ends)))
}

impl Domain {
    /// The flow fills those regions within the outermost loop that have an open boundary. Inner loops are bodies.
    pub fn new(sections: Vec<Section>) -> Result<Self, GridError> {
        let network = Network::new(sections)?;
        let (cycles, components) = (cycles(&network), network.components());
        let component = |cycle: &Cycle| components[cycle.halves[0] / 2];
        let largest = cycles.iter().filter(|cycle| cycle.area > 0.0).max_by(|a, b| a.area.total_cmp(&b.area));
        let mut flow: Vec<&Cycle> = Vec::new();
        for region in
            cycles.iter().filter(|cycle| cycle.area > 0.0 && Some(component(cycle)) == largest.map(component))
        {
            let holds = |outer: &Cycle, inner: &Cycle| {
                outer.area > 0.0
                    && component(outer) != component(inner)
                    && encloses(outer.edges(), inner.sides[0].curve.start())
            };
            let is_body = |cycle: &&Cycle| {
                cycle.area <= 0.0
                    && holds(region, cycle)
                    && cycles.iter().filter(|outer| holds(outer, cycle)).count() == 1
            };
            let own: Vec<&Cycle> = [region].into_iter().chain(cycles.iter().filter(is_body)).collect();
            if own.iter().flat_map(|cycle| &cycle.sides).any(|side| side.role.is_open()) {
                flow.extend(own);
            }
        }
        let mut wetted = vec![0; network.sections.len()];
        flow.iter().flat_map(|cycle| &cycle.halves).for_each(|half| wetted[half / 2] += 1);
        Self::check(&network, &wetted)?;
        let loops: Vec<Vec<Side>> = flow.into_iter().map(|cycle| cycle.sides.clone()).collect();
        let has_walls = loops.iter().flatten().any(|side| side.role.is_solid());
        let sized = loops.iter().flatten().filter(|side| side.role.is_solid() || !has_walls);
        let [low, high] = bounds(sized.flat_map(|side| side.curve.points.clone()));
        Ok(Self { loops, length: (high - low).max_element() })
    }

    /// `wetted` counts the sides of each section that have flow. The axis may pass through a body.
    fn check(network: &Network, wetted: &[usize]) -> Result<(), GridError> {
        let is_amiss = |n: usize| match (network.sections[n].role, wetted[n]) {
            (Role::Mirror, 0) | (_, 1) => false,
            (role, count) => count == 0 || !role.is_solid(),
        };
        let Some(number) = (0..wetted.len()).find(|&n| is_amiss(n)) else {
            return refuse_narrow_gaps(network);
        };
        if let Some((_, ends)) = gaps(network)
            .into_iter()
            .find(|(_, ends)| ends.iter().all(|end| wetted[end.1] == 0 || is_amiss(end.1)))
        {
            return Err(network.gap(ends));
        }
        if let Some((node, section)) =
            network.loose_ends().into_iter().find(|&(_, section)| is_amiss(section))
        {
            let (name, at) = (&network.sections[section].name, place(network.nodes[node].into()));
            return Err(GridError(format!("`{name}` ends at {at}, where it meets no other piece")));
        }
        let Section { name, curve, .. } = &network.sections[number];
        let what = match wetted[number] {
            0 => {
                "has no flow on either side: it lies within a body or outside the outline, or no inflow reaches it"
            }
            _ => "has flow on both sides, which only a wall can have, so it is not clear where the inside is",
        };
        Err(GridError(format!("`{name}`, at {}, {what}", place(curve.at(0.5 * curve.length()).into()))))
    }

    pub fn sides(&self) -> impl Iterator<Item = &Side> {
        self.loops.iter().flatten()
    }

    /// Each side with the one that follows it.
    pub fn corners(&self) -> impl Iterator<Item = [&Side; 2]> {
        self.loops
            .iter()
            .flat_map(|sides| (0..sides.len()).map(|n| [&sides[n], &sides[(n + 1) % sides.len()]]))
    }
}
