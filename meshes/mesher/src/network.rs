//! Joins sections where they meet, and refuses those that cross.

use crate::curve::{Curve, nearest_on};
use crate::outline::Section;
use favre_meshes::{GridError, place};
use glam::DVec2;
use rstar::primitives::{GeomWithData, Line};
use rstar::{RTree, RTreeObject};

/// Ends meet if they are closer than this share of the shorter section, which allows for rounded coordinates.
const GAP: f64 = 1e-3;

/// Sections that touch only at their ends.
pub struct Network {
    pub sections: Vec<Section>,
    pub nodes: Vec<DVec2>,
    /// The nodes at each section's start and end.
    pub ends: Vec<[usize; 2]>,
}

/// Every edge, with its section and its position in that.
pub type Edges = RTree<GeomWithData<Line<[f64; 2]>, (usize, usize)>>;

pub fn edges<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Edges {
    let of = |(number, curve): (usize, &'a Curve)| {
        let edge = move |(n, [a, b]): (usize, [DVec2; 2])| {
            GeomWithData::new(Line::new(a.into(), b.into()), (number, n))
        };
        curve.edges().enumerate().map(edge)
    };
    RTree::bulk_load(curves.into_iter().enumerate().flat_map(of).collect())
}

pub fn ends_of(line: &Line<[f64; 2]>) -> [DVec2; 2] {
    [line.from.into(), line.to.into()]
}

/// Where two edges cross or overlap, other than at an end that they share.
fn meeting([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<DVec2> {
    let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
    if let Some([shared, p, _, q]) = pairings.into_iter().find(|[a, _, c, _]| a == c) {
        let (p, q) = ((p - shared).normalize(), (q - shared).normalize());
        return (p.distance(q) < 1e-9).then_some(shared);
    }
    let sine = (b - a).perp_dot(d - c);
    let [s, t] = [d - c, b - a].map(|other| (c - a).perp_dot(other) / sine);
    let is_parallel = sine.abs() <= 1e-12 * a.distance(b) * c.distance(d);
    (!is_parallel && (0.0..=1.0).contains(&s) && (0.0..=1.0).contains(&t)).then(|| a.lerp(b, s))
}

/// The first place where two of the curves cross, and their numbers.
pub fn crossing<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Option<(DVec2, [usize; 2])> {
    let tree = edges(curves);
    tree.iter().find_map(|edge| {
        let mut others =
            tree.locate_in_envelope_intersecting(&edge.envelope()).filter(|other| other.data > edge.data);
        others.find_map(|other| {
            Some((meeting(ends_of(edge.geom()), ends_of(other.geom()))?, [edge.data.0, other.data.0]))
        })
    })
}

impl Network {
    pub fn new(sections: Vec<Section>) -> Result<Self, GridError> {
        let network = Self::joined(Self::joined(sections).split_at_junctions());
        match crossing(network.sections.iter().map(|section| &section.curve)) {
            Some((at, numbers)) => {
                let [a, b] = numbers.map(|n| &network.sections[n].name);
                let other = if a == b { "itself".into() } else { format!("`{b}`") };
                Err(GridError(format!("`{a}` crosses or overlaps {other} at {}", place(at.into()))))
            }
            None => Ok(network),
        }
    }

    /// Moves ends that meet onto one point.
    fn joined(mut sections: Vec<Section>) -> Self {
        let (mut nodes, mut ends) = (Vec::<(DVec2, f64)>::new(), Vec::new());
        for section in &mut sections {
            let (mut points, reach) = (section.curve.points.clone(), GAP * section.curve.length());
            ends.push([0, points.len() - 1].map(|end| {
                let is_near = |&(node, own): &(DVec2, f64)| node.distance(points[end]) <= reach.min(own);
                let node = nodes.iter().position(is_near).unwrap_or_else(|| {
                    nodes.push((points[end], reach));
                    nodes.len() - 1
                });
                // The whole section follows, so that closely spaced points get no kink.
                let (shift, last) = (nodes[node].0 - points[end], points.len() - 1);
                (0..=last).for_each(|n| points[n] += shift * (1.0 - n.abs_diff(end) as f64 / last as f64));
                points[end] = nodes[node].0;
                node
            }));
            section.curve = Curve::new(points);
        }
        Self { sections, nodes: nodes.into_iter().map(|(node, _)| node).collect(), ends }
    }

    /// Cuts a section where another ends on it.
    fn split_at_junctions(self) -> Vec<Section> {
        let tree = edges(self.sections.iter().map(|section| &section.curve));
        let mut cuts = vec![Vec::<(usize, DVec2)>::new(); self.sections.len()];
        for (number, &node) in self.nodes.iter().enumerate() {
            let is_own = |section: usize| self.ends[section].contains(&number);
            let length = |section: usize| self.sections[section].curve.length();
            let shortest = (0..self.ends.len()).filter(|&n| is_own(n)).map(length).fold(f64::MAX, f64::min);
            // The sides of a sharp edge come close to each other's points, so this allowance is smaller.
            let reach = 0.1 * GAP * shortest;
            let near =
                tree.locate_within_distance(node.into(), reach * reach).filter(|edge| !is_own(edge.data.0));
            let gap = |line: &Line<[f64; 2]>| nearest_on(ends_of(line), node).distance(node);
            if let Some(edge) = near.min_by(|a, b| gap(a.geom()).total_cmp(&gap(b.geom()))) {
                cuts[edge.data.0].push((edge.data.1, node));
            }
        }
        let mut parts = Vec::new();
        for (section, mut cuts) in self.sections.into_iter().zip(cuts) {
            let old = &section.curve.points;
            cuts.sort_by(|a, b| {
                a.0.cmp(&b.0).then(a.1.distance(old[a.0]).total_cmp(&b.1.distance(old[b.0])))
            });
            let mut start = (0, old[0]);
            for end in cuts.into_iter().chain([(old.len() - 2, section.curve.end())]) {
                let reach = GAP * start.1.distance(end.1);
                let is_clear =
                    |point: &&DVec2| point.distance(start.1).min(point.distance(end.1)) > 0.1 * reach;
                let inner = old[start.0 + 1..end.0 + 1].iter().filter(is_clear).copied();
                let curve = Curve::new([start.1].into_iter().chain(inner).chain([end.1]).collect());
                parts.push(Section { curve, ..section.clone() });
                start = end;
            }
        }
        parts
    }

    /// Each node that only one section reaches, with that section.
    pub fn loose_ends(&self) -> Vec<(usize, usize)> {
        let mut uses = vec![Vec::new(); self.nodes.len()];
        self.ends
            .iter()
            .enumerate()
            .for_each(|(section, ends)| ends.iter().for_each(|&node| uses[node].push(section)));
        uses.into_iter()
            .enumerate()
            .filter(|(_, own)| own.len() == 1)
            .map(|(node, own)| (node, own[0]))
            .collect()
    }

    /// For each section, the first of those that it is connected with.
    pub fn components(&self) -> Vec<usize> {
        let mut leaders = vec![usize::MAX; self.ends.len()];
        for first in 0..self.ends.len() {
            let mut open = vec![first];
            while let Some(section) = open.pop() {
                if leaders[section] == usize::MAX {
                    leaders[section] = first;
                    let touches = |&other: &usize| {
                        self.ends[other].iter().any(|node| self.ends[section].contains(node))
                    };
                    open.extend((0..self.ends.len()).filter(touches));
                }
            }
        }
        leaders
    }

    pub fn gap(&self, [(a, first), (b, second)]: [(usize, usize); 2]) -> GridError {
        let [(a, first), (b, second)] = [(a, first), (b, second)]
            .map(|(node, section)| (place(self.nodes[node].into()), &self.sections[section].name));
        GridError(format!(
            "there is a gap between `{first}` at {a} and `{second}` at {b}; let them share a point, or join them by a piece"
        ))
    }
}
