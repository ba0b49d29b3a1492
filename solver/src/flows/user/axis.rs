//! Checks that a case and its grid agree about the axis.

use super::reader::{Layout, MeshInputs};
use super::request::Request;
use crate::error::Error;
use crate::flows::Source;

/// Rounding may leave a point this share of the grid's height below the axis.
const ROUNDING: f64 = 1e-6;

/// The free stream's direction, in radians. Along an axis it can only go one way or the other, and a wedge about y or z
/// does not say which. Unless the case does, it is the way that enters the inflows.
pub fn stream_angle(case: &dyn Source, layout: &Layout, given: f64) -> f64 {
    let is_plain_inflow =
        |request: &&Request| request.table.r#type == "inflow" && request.table.angle.is_none();
    let edges = layout.requests.iter().filter(is_plain_inflow).flat_map(|request| &request.edges);
    let (along, against) = edges.fold((0.0, 0.0), |(along, against), edge| {
        let flow = edge.entering([1.0, 0.0]) * edge.area;
        (along + flow.max(0.0), against - flow.min(0.0))
    });
    let is_reversed = layout.is_axisymmetric && !case.has("freestream.angle") && along < 0.01 * against;
    if is_reversed { std::f64::consts::PI } else { given }
}

pub fn check(case: &dyn Source, mesh: &MeshInputs, layout: &Layout, angle: f64) -> Result<(), Error> {
    let Layout { grid, requests, .. } = layout;
    let in_force = || requests.iter().filter(|request| !request.edges.is_empty());
    let fault = |request: &Request, what: &str| match request.is_from_map {
        true => Error::input(format!("{}: the boundary {} {what}", layout.name, request.name)),
        false => case.fault(&request.name, what.into()),
    };
    if !layout.is_axisymmetric {
        if mesh.reference_area.is_some() {
            let what = "has no use in plane flow; allowed: with `axisymmetric = true`, or `reference_length`";
            return Err(case.fault("mesh.reference_area", what.into()));
        }
        let what =
            "is an axis, but the flow is plane; allowed: `mesh.axisymmetric = true`, or type `symmetry`";
        return in_force()
            .find(|request| request.table.r#type == "axis")
            .map_or(Ok(()), |axis| Err(fault(axis, what)));
    }
    let radii = || grid.blocks.iter().flat_map(|block| &block.points).map(|point| point[1]);
    let lowest = radii().fold(f64::MAX, f64::min);
    if lowest < -ROUNDING * radii().fold(0.0, f64::max) {
        let what = format!("needs a grid above its axis, y = 0, and this one reaches y = {lowest:.4e} m");
        return Err(case.fault("mesh.axisymmetric", what));
    }
    if angle.sin().abs() > 1e-12 {
        return Err(case.fault(
            "freestream.angle",
            "crosses the axis of an axisymmetric flow; allowed: 0 or 180".into(),
        ));
    }
    for request in in_force() {
        let (kind, edges) = (request.table.r#type.as_str(), &request.edges);
        if kind == "axis" && !edges.iter().all(|edge| edge.is_on_axis()) {
            return Err(fault(
                request,
                "is an axis, but does not lie on y = 0; allowed: there, type `slip-wall`",
            ));
        }
        let has_no_area =
            edges.iter().any(|edge| edge.is_on_axis() && edge.centre[1] <= ROUNDING * edge.centre[0].abs());
        if has_no_area && !["axis", "symmetry", "slip-wall"].contains(&kind) {
            return Err(fault(
                request,
                "lies in part on the axis, y = 0, where it has no area; allowed: there, type `axis`",
            ));
        }
    }
    Ok(())
}
