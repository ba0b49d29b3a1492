//! CGNS on HDF5: the zones of the first base, structured or not, with their boundaries.

use crate::file::{GridFile, MAX_BLOCKS, MAX_ITEMS, Named, plain_name, within_limit};
use crate::grid::{GridError, MAX_CELLS, Segment, Side};
use crate::plot3d::{self, RawBlock, plane_axes};
use crate::quadrilaterals::{Group, Quadrilaterals, triangles, unsupported};
use std::collections::{HashMap, HashSet};

/// The standard's numbers for elements.
const NODE: i64 = 2;
const BAR: i64 = 3;
const TRIANGLES: [i64; 2] = [5, 6];
const QUADRILATERAL: i64 = 7;
const MIXED: i64 = 20;

struct Node {
    name: String,
    label: String,
    group: hdf5_pure::Group,
}

fn damaged(error: hdf5_pure::Error) -> GridError {
    GridError(format!("the HDF5 data is damaged or truncated: {error}"))
}

impl Node {
    fn fault(&self, what: impl std::fmt::Display) -> GridError {
        GridError(format!("node `{}`: {what}", self.name))
    }

    /// In the order of their names, with numbers in them by size.
    fn children(&self, label: &str) -> Result<Vec<Node>, GridError> {
        let mut found = Vec::new();
        for name in self.group.groups().map_err(damaged)? {
            let group = self.group.group(&name).map_err(damaged)?;
            let own = group
                .attrs()
                .map_err(damaged)?
                .get("label")
                .and_then(|value| value.as_str().map(String::from));
            let own = own.unwrap_or_default().trim_matches(['\0', ' ']).to_string();
            if own == label || label.is_empty() {
                found.push(Node { name, label: own, group });
            }
        }
        found.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
        Ok(found)
    }

    fn child(&self, name: &str) -> Option<Node> {
        self.group.group(name).ok().map(|group| Node { name: name.into(), label: String::new(), group })
    }

    fn needed(&self, name: &str) -> Result<Node, GridError> {
        self.child(name).ok_or_else(|| self.fault(format!("it has no `{name}`")))
    }

    fn data(&self) -> Result<hdf5_pure::Dataset, GridError> {
        let data = self.group.dataset(" data").map_err(|_| self.fault("it has no data"))?;
        let count = data.shape().map_err(damaged)?.into_iter().fold(1, u64::saturating_mul);
        within_limit(usize::try_from(count).unwrap_or(usize::MAX), 2 * MAX_ITEMS, "values in one array")
            .map(|_| data)
    }

    fn integers(&self) -> Result<Vec<i64>, GridError> {
        self.data()?.read_i64().map_err(damaged)
    }

    fn text(&self) -> Result<String, GridError> {
        Ok(String::from_utf8_lossy(&self.data()?.read_raw().map_err(damaged)?)
            .trim_matches(['\0', ' '])
            .into())
    }

    /// Two or three arrays, each with a value per point.
    fn coordinates(&self, points: usize) -> Result<Vec<Vec<f64>>, GridError> {
        let grid = self.needed("GridCoordinates")?;
        let arrays =
            ["CoordinateX", "CoordinateY", "CoordinateZ"].into_iter().filter_map(|name| grid.child(name));
        let arrays =
            arrays.map(|array| array.data()?.read_f64().map_err(damaged)).collect::<Result<Vec<_>, _>>()?;
        let is_whole = arrays.len() >= 2 && arrays.iter().all(|values| values.len() == points);
        if is_whole {
            Ok(arrays)
        } else {
            Err(self.fault(format!("it needs x and y for each of its {points} points")))
        }
    }
}

/// A `BC_t` node.
struct Boundary {
    node: Node,
    name: String,
    kind: Option<String>,
    /// Two corners if `is_range`, and else a list.
    indices: Vec<i64>,
    is_range: bool,
    is_by_points: bool,
}

/// A boundary goes by its family's name, if it has one.
fn boundaries(base: &Node, zone: &Node) -> Result<Vec<Boundary>, GridError> {
    let boundary = |node: Node| {
        let mut family = node.child("FamilyName").map(|family| family.text()).transpose()?;
        let mut kind = node.text()?;
        if let Some(node) = family.as_ref().and_then(|name| base.child(name)) {
            if kind == "FamilySpecified" {
                kind = node.children("FamilyBC_t")?.first().map_or(Ok(kind), Node::text)?;
            }
            // Gmsh makes a family of each curve, and gives it the physical group as a parent.
            family = node.children("FamilyName_t")?.first().map(Node::text).transpose()?.or(family);
        }
        let location = node.child("GridLocation").map_or(Ok("Vertex".into()), |location| location.text())?;
        let sets = ["PointRange", "PointList", "ElementRange", "ElementList"];
        let set = sets
            .into_iter()
            .find_map(|name| node.child(name))
            .ok_or_else(|| node.fault("it has no points"))?;
        Ok(Boundary {
            name: family.filter(|name| name != "Unspecified").unwrap_or(node.name.clone()),
            kind: kind.starts_with("BC").then(|| plain_name(&kind)),
            indices: set.integers()?,
            is_range: set.name.ends_with("Range"),
            is_by_points: set.name.starts_with("Point") && location == "Vertex",
            node,
        })
    };
    zone.child("ZoneBC")
        .map_or(Ok(Vec::new()), |all| all.children("BC_t"))?
        .into_iter()
        .map(boundary)
        .collect()
}

pub(crate) fn read(bytes: &[u8]) -> Result<GridFile, GridError> {
    let file = hdf5_pure::File::from_bytes(bytes.to_vec()).map_err(damaged)?;
    let root = Node { name: "/".into(), label: String::new(), group: file.root() };
    let base = root
        .children("CGNSBase_t")?
        .into_iter()
        .next()
        .ok_or(GridError("this HDF5 file holds no CGNS base".into()))?;
    let (mut raw, mut named, mut mesh, zones) =
        (Vec::new(), Vec::new(), Quadrilaterals::default(), base.children("Zone_t")?);
    within_limit(zones.len(), MAX_BLOCKS, "zones")?;
    let mut points = 0_usize;
    for zone in &zones {
        let sizes: Vec<usize> =
            zone.integers()?.into_iter().map(|size| usize::try_from(size).unwrap_or(0)).collect();
        let sizes = &sizes[..sizes.len() / 3];
        let own = sizes.iter().fold(1, |product: usize, &size| product.saturating_mul(size));
        points = within_limit(points.saturating_add(own), MAX_ITEMS, "points")?;
        let (coordinates, boundaries) = (zone.coordinates(own)?, boundaries(&base, zone)?);
        if let [ni, nj] | [ni, nj, _] = *sizes {
            let dimensions = [ni, nj, sizes.get(2).copied().unwrap_or(1)];
            for boundary in boundaries {
                named.extend(stretch(&boundary, raw.len(), dimensions, sizes.len())?);
            }
            raw.push(RawBlock { dimensions, coordinates, blanking: Vec::new() });
        } else {
            add_elements(zone, &coordinates, boundaries, &mut mesh)?;
        }
    }
    match (raw.is_empty(), mesh.points.is_empty()) {
        (true, _) => mesh.into_blocks(),
        (false, true) => Ok(GridFile { blocks: plot3d::checked(raw)?, boundaries: named }),
        (false, false) => Err(GridError("it mixes structured and unstructured zones".into())),
    }
}

/// A structured zone's boundary; `None` on a spanwise face.
fn stretch(
    boundary: &Boundary,
    block: usize,
    dimensions: [usize; 3],
    axes: usize,
) -> Result<Option<Named>, GridError> {
    let fault = || boundary.node.fault("it is not a range of points along a side of its zone");
    if !boundary.is_range || !boundary.is_by_points || boundary.indices.len() != 2 * axes {
        return Err(fault());
    }
    let plane = plane_axes(dimensions).ok_or_else(|| boundary.node.fault("its zone is 3D"))?;
    let ranges = plane.map(|axis| {
        let [a, b] = [0, axes].map(|corner| {
            boundary.indices.get(corner + axis).map_or(0, |&n| usize::try_from(n).unwrap_or(0))
        });
        (a.min(b), a.max(b), dimensions[axis])
    });
    let Some(normal) = ranges.iter().position(|(first, last, _)| first == last) else { return Ok(None) };
    let ((place, _, count), (first, last, length)) = (ranges[normal], ranges[1 - normal]);
    if (place != 1 && place != count) || first == 0 || first == last || last > length {
        return Err(fault());
    }
    let segment = Segment {
        block,
        side: Side::ALL[2 * normal + usize::from(place > 1)],
        edges: first - 1..last - 1,
        tag: 0,
    };
    Ok(Some(Named {
        name: plain_name(&boundary.name),
        kind: boundary.kind.clone(),
        is_inside: false,
        segment,
    }))
}

/// A section's edges, by their elements' numbers. Its quadrilaterals go into `mesh`.
fn section(
    node: &Node,
    first_point: usize,
    mesh: &mut Quadrilaterals,
) -> Result<Vec<(i64, [usize; 2])>, GridError> {
    let first = |node: &Node| node.integers()?.first().copied().ok_or_else(|| node.fault("it is empty"));
    let (kind, mut number, mut edges) = (first(node)?, first(&node.needed("ElementRange")?)?, Vec::new());
    let connectivity = node.needed("ElementConnectivity")?.integers()?;
    let mut values = connectivity.iter().copied().peekable();
    while values.peek().is_some() {
        let kind = if kind == MIXED { values.next().unwrap_or_default() } else { kind };
        let mut corner = || {
            let point =
                values.next().and_then(|n| usize::try_from(n).ok()?.checked_sub(1)?.checked_add(first_point));
            point.ok_or_else(|| node.fault("an element lacks a point"))
        };
        match kind {
            NODE => drop(corner()?),
            BAR => edges.push((number, [corner()?, corner()?])),
            QUADRILATERAL => mesh.cells.push([corner()?, corner()?, corner()?, corner()?]),
            _ => return Err(if TRIANGLES.contains(&kind) { triangles() } else { unsupported(kind) }),
        }
        number = number.saturating_add(1);
    }
    within_limit(mesh.cells.len(), MAX_CELLS, "cells").map(|_| edges)
}

/// Without `BC_t` nodes, each section of edges is a boundary of its own name.
fn add_elements(
    zone: &Node,
    coordinates: &[Vec<f64>],
    boundaries: Vec<Boundary>,
    mesh: &mut Quadrilaterals,
) -> Result<(), GridError> {
    let (first_point, first_cell, mut edges) = (mesh.points.len(), mesh.cells.len(), Vec::new());
    mesh.points.extend(
        (0..coordinates[0].len())
            .map(|n| [0, 1, 2].map(|axis| coordinates.get(axis).map_or(0.0, |values| values[n]))),
    );
    for node in zone.children("")?.iter().filter(|node| node.label == "Elements_t") {
        let own = section(node, first_point, mesh)?;
        if boundaries.is_empty() && !own.is_empty() {
            mesh.groups.push(Group {
                name: node.name.clone(),
                kind: None,
                edges: own.iter().map(|edge| edge.1).collect(),
            });
        }
        edges.extend(own);
    }
    let rim = rim(&mesh.cells[first_cell..]);
    for Boundary { name, kind, indices, is_range, is_by_points, .. } in boundaries {
        let listed: HashSet<i64> = indices.iter().copied().collect();
        let holds = |n: i64| {
            if is_range && indices.len() == 2 {
                (indices[0]..=indices[1]).contains(&n)
            } else {
                listed.contains(&n)
            }
        };
        let edges = match is_by_points {
            true => rim
                .iter()
                .copied()
                .filter(|edge| edge.iter().all(|&n| holds((n - first_point + 1) as i64)))
                .collect(),
            false => edges.iter().filter(|edge| holds(edge.0)).map(|edge| edge.1).collect(),
        };
        mesh.groups.push(Group { name, kind, edges });
    }
    Ok(())
}

/// The edges that only one cell has.
fn rim(cells: &[[usize; 4]]) -> Vec<[usize; 2]> {
    let mut uses = HashMap::<[usize; 2], usize>::new();
    for (a, b) in cells.iter().flat_map(|corners| (0..4).map(|n| (corners[n], corners[(n + 1) % 4]))) {
        *uses.entry([a.min(b), a.max(b)]).or_default() += 1;
    }
    let mut rim: Vec<[usize; 2]> =
        uses.into_iter().filter(|(_, count)| *count == 1).map(|(edge, _)| edge).collect();
    rim.sort_unstable();
    rim
}
