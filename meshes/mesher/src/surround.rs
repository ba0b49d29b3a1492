//! Adds the open boundaries about an outline that has only walls.

use crate::curve::{Curve, bounds};
use crate::domain::refuse_narrow_gaps;
use crate::network::Network;
use crate::outline::{Role, Section};
use favre_meshes::GridError;
use glam::{DVec2, dvec2};

/// The boundaries that are added, in the order of their tags.
const ADDED: [(&str, Role); 4] = [
    ("the far field that is added", Role::Entry),
    ("the exit that is added", Role::Exit),
    ("the mirror that is added", Role::Mirror),
    ("the axis that is added", Role::Mirror),
];
pub(crate) const FAR_FIELD: usize = 0;
pub(crate) const EXIT: usize = 1;
const MIRROR: usize = 2;
const AXIS: usize = 3;
/// Stands for the walls in a path round the domain.
const WALLS: usize = usize::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Stream {
    pub mach: f64,
    /// From x towards y, in radians.
    pub angle: f64,
    pub is_axisymmetric: bool,
}

impl Stream {
    /// Just above Mach 1 a bow shock stands so far off that the flow needs a subsonic one's room.
    pub(crate) fn is_supersonic(self) -> bool {
        self.mach > 1.15
    }

    pub(crate) fn direction(self) -> DVec2 {
        DVec2::from_angle(self.angle)
    }

    pub(crate) fn mach_slope(self) -> f64 {
        (self.mach * self.mach - 1.0).sqrt().recip()
    }

    /// The distance to a subsonic far field, in lengths of the body. That of a lifting one is felt longest.
    pub(crate) fn far(self, can_lift: bool) -> f64 {
        if can_lift && !self.is_axisymmetric { 100.0 } else { 20.0 }
    }
}

/// A wall's loose end, and the direction in which it would go on.
#[derive(Clone, Copy)]
struct End {
    at: DVec2,
    onward: DVec2,
}

/// The two outermost ends of the lowest wall that has any, from upstream to downstream.
fn ground(network: &Network) -> Option<[End; 2]> {
    let (components, loose) = (network.components(), network.loose_ends());
    let end = |&(node, section): &(usize, usize)| {
        let [first, last] = network.sections[section].curve.directions();
        End { at: network.nodes[node], onward: if network.ends[section][0] == node { -first } else { last } }
    };
    let lowest = loose.iter().min_by(|a, b| end(a).at.y.total_cmp(&end(b).at.y))?;
    let mut ends: Vec<End> =
        loose.iter().filter(|own| components[own.1] == components[lowest.1]).map(end).collect();
    ends.sort_by(|a, b| a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y)));
    (ends.len() > 1).then(|| [ends[0], ends[ends.len() - 1]])
}

/// `room` scales the distances to the boundaries ahead and beside.
pub fn surrounded(
    walls: Vec<Section>,
    stream: Stream,
    room: f64,
    first_tag: usize,
) -> Result<Vec<Section>, GridError> {
    let network = Network::new(walls)?;
    refuse_narrow_gaps(&network)?;
    let [low, high] = bounds(network.sections.iter().flat_map(|section| section.curve.points.clone()));
    let (size, ground) = (high - low, ground(&network));
    let (length, is_round) = (size.max_element(), stream.is_axisymmetric);
    if stream.direction().x < 0.5 && (ground.is_some() || stream.is_supersonic()) {
        let what =
            "favre adds open boundaries only for a stream along x; turn the walls, or give the whole outline";
        return Err(GridError(what.into()));
    }
    let [ahead, beside, behind] = if stream.is_supersonic() {
        let slope = stream.mach_slope();
        let beside = (0.7 * slope + stream.angle.tan().abs()).max(0.25) * length + size.y;
        [
            room * (0.03 * length + size.y * (0.5 + 2.0 * slope * slope)),
            room * beside,
            0.5 * length + 6.0 * size.y,
        ]
    } else {
        [stream.far(ground.is_none()) * length; 3]
    };
    let (left, top, bottom) = (low.x - ahead, high.y + beside, if is_round { 0.0 } else { low.y - beside });
    let is_on_axis = |end: End| is_round && end.at.y.abs() <= 1e-6 * length;
    let (floor, mirror) =
        (if is_round { AXIS } else { FAR_FIELD }, |end| if is_on_axis(end) { AXIS } else { MIRROR });
    // Each boundary runs from its point to the next one's.
    let (mut path, right) = match ground {
        None => (vec![(dvec2(left, bottom), floor), (dvec2(high.x + behind, bottom), EXIT)], high.x + behind),
        // A nose whose two sides both run back to the exit.
        Some([first, last]) if first.onward.x > 0.5 && last.onward.x > 0.5 && !is_on_axis(first) => {
            let [lower, upper] =
                if first.at.y < last.at.y { [first.at, last.at] } else { [last.at, first.at] };
            let path =
                [(dvec2(left, bottom), floor), (lower.with_y(bottom), EXIT), (lower, WALLS), (upper, EXIT)];
            (path.into(), upper.x)
        }
        Some([first, last]) => {
            let mut path = vec![(first.at.with_x(left), mirror(first)), (first.at, WALLS)];
            let has_wake =
                is_on_axis(last) || last.onward.y < -0.7 || last.onward.x < 0.05 || last.at.x < high.x;
            if has_wake {
                path.extend([(last.at, mirror(last)), (last.at.with_x(high.x + behind), EXIT)]);
            } else {
                path.push((last.at, EXIT));
            }
            let right = path[path.len() - 1].0.x;
            (path, right)
        }
    };
    path.extend([(dvec2(right, top), FAR_FIELD), (dvec2(left, top), FAR_FIELD), path[0]]);
    let added = path.windows(2).filter(|pair| pair[0].1 != WALLS).map(|pair| Section {
        name: ADDED[pair[0].1].0.into(),
        tag: first_tag + pair[0].1,
        role: ADDED[pair[0].1].1,
        curve: Curve::new(vec![pair[0].0, pair[1].0]),
    });
    Ok(network.sections.iter().cloned().chain(added).collect())
}
