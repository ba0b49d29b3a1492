//! The names of boundaries, in maps and grid files, whose meaning is beyond doubt.

use favre_meshes::file::Named;

/// Each `type`, and the whole names that stand for it. Those that start with `bc` are the CGNS standard's.
const NAMES: [(&str, &[&str]); 10] = [
    (
        "wall",
        &[
            "viscous_solid",
            "viscous",
            "viscous_wall",
            "wall",
            "walls",
            "wall_viscous",
            "wall_noslip",
            "wall_no_slip",
            "wall_adiabatic",
            "bcwall",
            "bcwallviscous",
            "bcwallviscousheatflux",
            "bcwallviscousisothermal",
        ],
    ),
    ("slip-wall", &["tangency", "slip_wall", "wall_slip", "wall_inviscid", "bcwallinviscid"]),
    ("symmetry", &["symmetry", "symmetry_plane", "bcsymmetryplane"]),
    ("axis", &["axis", "singular_axis", "pole", "bcdegenerateline", "bcsymmetrypolar"]),
    (
        "total-inflow",
        &[
            "subsonic_inflow_pt",
            "subsonic_inflow",
            "total_inflow",
            "bcinflow",
            "bcinflowsubsonic",
            "bctunnelinflow",
        ],
    ),
    ("inflow", &["inflow", "freestream", "supersonic_inflow", "inflow_supersonic", "bcinflowsupersonic"]),
    (
        "outflow",
        &[
            "back_pressure",
            "subsonic_outflow",
            "subsonic_outflow_p0",
            "outflow",
            "bcoutflow",
            "bcoutflowsubsonic",
            "bctunneloutflow",
        ],
    ),
    (
        "extrapolation",
        &[
            "extrapolate",
            "extrapolation",
            "farfield_extr",
            "supersonic_outflow",
            "outflow_supersonic",
            "bcextrapolate",
            "bcoutflowsupersonic",
        ],
    ),
    ("far-field", &["farfield", "far_field", "farfield_riem", "farfield_roe", "bcfarfield"]),
    ("symmetry", &["symmetry_x", "symmetry_y", "symmetry_z"]),
];

/// What the file states of a boundary counts before its name, which may be anything.
pub fn type_of(boundary: &Named) -> Option<&'static str> {
    let name = boundary.kind.as_ref().unwrap_or(&boundary.name);
    let plane = name
        .strip_suffix("_strong")
        .or(name.strip_suffix("_weak"))
        .filter(|rest| rest.starts_with("symmetry"));
    NAMES.iter().find(|(_, names)| names.contains(&plane.unwrap_or(name))).map(|(kind, _)| *kind)
}
