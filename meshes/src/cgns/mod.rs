//! CGNS on HDF5: the zones of a base, structured or not, with their boundaries.

mod meaning;
mod node;

use crate::contents::{GridFile, MAX_BLOCKS, MAX_ITEMS, Named, Stated, plain_name, within_limit};
use crate::elements::{Elements, Group, edges_of, unsupported};
use crate::foreign::FROM_FLUENT;
use crate::grid::{GridError, MAX_CELLS, Segment, Side};
use crate::plot3d::{self, RawBlock, plane_axes};
use node::Node;
use std::collections::{HashMap, HashSet};

/// The standard's number for each kind of element, with its corners, which come first, and all its nodes.
#[rustfmt::skip]
const ELEMENTS: [(i64, usize, usize); 13] = [
    (2, 1, 1), (3, 2, 2), (4, 2, 3), (24, 2, 4), (5, 3, 3), (6, 3, 6), (25, 3, 9), (26, 3, 10), (7, 4, 4), (8, 4, 8),
    (9, 4, 9), (27, 4, 12), (28, 4, 16),
];
const MIXED: i64 = 20;

/// Two or three arrays, each with a value per point and without rind points, and their unit.
fn coordinates(base: &Node, zone: &Node, sizes: &[usize]) -> Result<(Vec<Vec<f64>>, Option<f64>), GridError> {
    let grid = zone.needed("GridCoordinates")?;
    let arrays = grid.children("DataArray_t")?;
    let pick = |names: &[&str]| -> Vec<&Node> {
        names.iter().filter_map(|name| arrays.iter().find(|array| array.name == *name)).collect()
    };
    let arrays = Some(pick(&["CoordinateX", "CoordinateY", "CoordinateZ"])).filter(|found| found.len() >= 2);
    let arrays = arrays.unwrap_or_else(|| pick(&["CoordinateZ", "CoordinateR"]));
    let rind = grid.child("Rind").map_or(Ok(Vec::new()), |rind| rind.integers())?;
    let rind = |n: usize| rind.get(n).map_or(0, |&planes| planes.clamp(0, 100) as usize);
    let (mut places, mut stride) = (vec![0], 1_usize);
    for (axis, &size) in sizes.iter().enumerate() {
        let row = |n: usize| places.iter().map(move |place| place + (n + rind(2 * axis)) * stride);
        (places, stride) =
            ((0..size).flat_map(row).collect(), stride * (size + rind(2 * axis) + rind(2 * axis + 1)));
    }
    let values = arrays.iter().map(|array| array.reals()).collect::<Result<Vec<_>, _>>()?;
    if values.len() < 2 || values.iter().any(|values| values.len() != stride) {
        return Err(zone.fault(format!("it needs x and y for each of its {} points", places.len())));
    }
    let unit = meaning::length_unit(&[base, zone, &grid, arrays[0]])?;
    if let Some(other) =
        arrays.iter().find(|array| meaning::length_unit(&[base, zone, &grid, array]).ok() != Some(unit))
    {
        return Err(other.fault("its unit is not that of the other coordinates"));
    }
    Ok((values.iter().map(|values| places.iter().map(|&place| values[place]).collect()).collect(), unit))
}

/// A `BC_t` node.
struct Boundary {
    node: Node,
    name: String,
    kind: Option<String>,
    stated: Stated,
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
        let mut stated = meaning::stated(&[base, zone, &node], kind.starts_with("BCWall"))?;
        if let Some(node) = family.as_ref().and_then(|name| base.child(name)) {
            if let Some(condition) =
                node.children("FamilyBC_t")?.first().filter(|_| kind == "FamilySpecified")
            {
                kind = condition.text()?;
                if stated == Stated::default() {
                    stated = meaning::stated(&[base, condition], kind.starts_with("BCWall"))?;
                }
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
            // These types say nothing, and leave it to the name.
            kind: (kind.starts_with("BC") && !kind.starts_with("BCType") && kind != "BCGeneral")
                .then(|| plain_name(&kind)),
            stated,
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
    let bases = Node::root(bytes)?.children("CGNSBase_t")?;
    // Some programs add a base for the surfaces, whose cells have fewer dimensions, or for notes alone.
    let rank = |base: &Node| Ok((!base.children("Zone_t")?.is_empty(), base.integers()?.first().copied()));
    let ranks = bases.iter().map(rank).collect::<Result<Vec<_>, GridError>>()?;
    let bases: Vec<&Node> = bases
        .iter()
        .zip(&ranks)
        .filter(|(_, own)| Some(*own) == ranks.iter().max())
        .map(|(base, _)| base)
        .collect();
    let base = match bases[..] {
        [base] => base,
        [] => {
            return Err(GridError(format!(
                "this HDF5 file holds no CGNS base. If it is Fluent's, {FROM_FLUENT}"
            )));
        }
        [first, second, ..] => {
            return Err(GridError(format!(
                "it has the bases `{}` and `{}`; put the zones to be solved in one base",
                first.name, second.name
            )));
        }
    };
    meaning::refuse_unsupported(base)?;
    let (mut raw, mut named, mut mesh, zones) =
        (Vec::new(), Vec::new(), Elements::default(), base.children("Zone_t")?);
    within_limit(zones.len(), MAX_BLOCKS, "zones")?;
    let (mut points, mut unit) = (0_usize, None);
    for zone in &zones {
        let sizes: Vec<usize> =
            zone.integers()?.into_iter().map(|size| usize::try_from(size).unwrap_or(0)).collect();
        let sizes = &sizes[..(sizes.len() / 3).min(3)];
        let own = sizes.iter().fold(1, |product: usize, &size| product.saturating_mul(size));
        points = within_limit(points.saturating_add(own), MAX_ITEMS, "points")?;
        [Some(zone), zone.child("ZoneGridConnectivity").as_ref()]
            .into_iter()
            .flatten()
            .try_for_each(meaning::refuse_unsupported)?;
        let ((coordinates, own_unit), boundaries) =
            (coordinates(base, zone, sizes)?, boundaries(base, zone)?);
        if *unit.get_or_insert(own_unit) != own_unit {
            return Err(zone.fault("its unit of length is not that of the other zones"));
        }
        if let [ni, nj] | [ni, nj, _] = *sizes {
            let dimensions = [ni, nj, sizes.get(2).copied().unwrap_or(1)];
            for boundary in boundaries {
                named.extend(stretches(&boundary, raw.len(), dimensions, sizes.len())?);
            }
            raw.push(RawBlock { dimensions, coordinates, blanking: Vec::new() });
        } else {
            add_elements(zone, &coordinates, boundaries, &mut mesh)?;
        }
    }
    let file = match (raw.is_empty(), mesh.points.is_empty()) {
        (true, _) => mesh.into_blocks()?,
        (false, true) => GridFile { boundaries: named, ..GridFile::unnamed(plot3d::checked(raw)?) },
        (false, false) => return Err(GridError("it mixes structured and unstructured zones".into())),
    };
    Ok(GridFile { unit: unit.flatten(), is_axisymmetric: meaning::is_axisymmetric(base)?, ..file })
}

/// A structured zone's boundary, as a range or a list of its points or its edges. A spanwise face has none.
fn stretches(
    boundary: &Boundary,
    block: usize,
    dimensions: [usize; 3],
    axes: usize,
) -> Result<Vec<Named>, GridError> {
    let plane = plane_axes(dimensions).ok_or_else(|| boundary.node.fault("its zone is 3D"))?;
    let place =
        |indices: &[i64]| plane.map(|axis| indices.get(axis).map_or(0, |&n| usize::try_from(n).unwrap_or(0)));
    let places: Vec<[usize; 2]> = boundary.indices.chunks(axes).map(place).collect();
    let is_fixed = |n: usize| places.iter().all(|place| place[n] == places[0][n]);
    let is_on_side = |&n: &usize| {
        is_fixed(n) && places.first().is_some_and(|place| [1, dimensions[plane[n]]].contains(&place[n]))
    };
    let fault = || boundary.node.fault("it does not lie along one side of its zone");
    let Some(normal) = (0..2).find(is_on_side) else {
        return if axes == 3 && !is_fixed(0) && !is_fixed(1) { Ok(Vec::new()) } else { Err(fault()) };
    };
    let mut along: Vec<usize> = places.iter().map(|place| place[1 - normal]).collect();
    along.sort_unstable();
    along.dedup();
    let named = |run: &[usize]| {
        // Edge n joins the points n and n + 1.
        let (first, last) = (run[0], run[run.len() - 1] + usize::from(!boundary.is_by_points));
        if first == 0 || first == last || last > dimensions[plane[1 - normal]] {
            return Err(fault());
        }
        let side = Side::ALL[2 * normal + usize::from(places[0][normal] > 1)];
        Ok(Named {
            name: plain_name(&boundary.name),
            kind: boundary.kind.clone(),
            is_inside: false,
            segment: Segment { block, side, edges: first - 1..last - 1, tag: 0 },
            stated: boundary.stated.clone(),
        })
    };
    along.chunk_by(|a, b| boundary.is_range || a + 1 == *b).map(named).collect()
}

/// A section's edges, by their elements' numbers. Its cells go into `mesh`.
fn section(
    node: &Node,
    first_point: usize,
    mesh: &mut Elements,
) -> Result<Vec<(i64, [usize; 2])>, GridError> {
    let first = |node: &Node| node.integers()?.first().copied().ok_or_else(|| node.fault("it is empty"));
    let (kind, mut number, mut edges) = (first(node)?, first(&node.needed("ElementRange")?)?, Vec::new());
    let connectivity = node.needed("ElementConnectivity")?.integers()?;
    let mut values = connectivity.iter().copied().peekable();
    while values.peek().is_some() {
        let kind = if kind == MIXED { values.next().unwrap_or_default() } else { kind };
        let corner = |_| {
            let point =
                values.next().and_then(|n| usize::try_from(n).ok()?.checked_sub(1)?.checked_add(first_point));
            point.ok_or_else(|| node.fault("an element lacks a point"))
        };
        let (_, corners, nodes) =
            ELEMENTS.into_iter().find(|element| element.0 == kind).ok_or_else(|| unsupported(kind))?;
        match (0..nodes).map(corner).collect::<Result<Vec<_>, _>>()?[..corners] {
            [_] => {}
            [a, b] => edges.push((number, [a, b])),
            ref corners => mesh.cells.push(corners.into()),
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
    mesh: &mut Elements,
) -> Result<(), GridError> {
    let (first_point, first_cell, mut edges) = (mesh.points.len(), mesh.cells.len(), Vec::new());
    mesh.points.extend(
        (0..coordinates[0].len())
            .map(|n| [0, 1, 2].map(|axis| coordinates.get(axis).map_or(0.0, |values| values[n]))),
    );
    for node in &zone.children("Elements_t")? {
        let own = section(node, first_point, mesh)?;
        if boundaries.is_empty() && !own.is_empty() {
            mesh.groups.push(Group {
                name: node.name.clone(),
                edges: own.iter().map(|edge| edge.1).collect(),
                ..Group::default()
            });
        }
        edges.extend(own);
    }
    let rim = rim(&mesh.cells[first_cell..]);
    for Boundary { name, kind, stated, indices, is_range, is_by_points, .. } in boundaries {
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
        mesh.groups.push(Group { name, kind, stated, edges });
    }
    Ok(())
}

/// The edges that only one cell has.
fn rim(cells: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let mut uses = HashMap::<[usize; 2], usize>::new();
    for [a, b] in cells.iter().flat_map(|corners| edges_of(corners)) {
        *uses.entry([a.min(b), a.max(b)]).or_default() += 1;
    }
    let mut rim: Vec<[usize; 2]> =
        uses.into_iter().filter(|(_, count)| *count == 1).map(|(edge, _)| edge).collect();
    rim.sort_unstable();
    rim
}
