//! What a CGNS file says of its numbers: their units, an axis of symmetry, and the values on a boundary.

use super::node::Node;
use crate::contents::Stated;
use crate::grid::GridError;

/// Nodes that change the flow in ways that favre does not have.
const UNSUPPORTED: [(&str, &str); 5] = [
    ("RotatingCoordinates_t", "a rotating frame"),
    ("Gravity_t", "gravity"),
    ("RigidGridMotion_t", "a moving grid"),
    ("ArbitraryGridMotion_t", "a moving grid"),
    ("OversetHoles_t", "an overset grid"),
];

pub fn refuse_unsupported(parent: &Node) -> Result<(), GridError> {
    for (label, what) in UNSUPPORTED {
        if let Some(node) = parent.children(label)?.first() {
            return Err(node.fault(format!("{what} is not supported; remove the node to solve without it")));
        }
    }
    Ok(())
}

/// The nearest node of this name. `path` leads from the base to an array.
fn inherited(path: &[&Node], name: &str) -> Option<Node> {
    path.iter().rev().find_map(|node| node.child(name))
}

/// The unit of one of mass, length, time, temperature and angle, in that order. `None` where it is not stated.
fn unit(path: &[&Node], quantity: usize) -> Result<Option<String>, GridError> {
    let units = inherited(path, "DimensionalUnits").map(|units| units.text()).transpose()?;
    let unit = units.and_then(|units| {
        units.split([' ', '\0']).filter(|name| !name.is_empty()).nth(quantity).map(String::from)
    });
    Ok(unit.filter(|name| !name.ends_with("Null") && !name.ends_with("UserDefined")))
}

/// The scale and the offset that bring an array to its unit; `None` if it is normalised by what is not known.
fn conversion(path: &[&Node]) -> Result<Option<[f64; 2]>, GridError> {
    let class = inherited(path, "DataClass").map(|class| class.text()).transpose()?.unwrap_or_default();
    match path.last().and_then(|array| array.child("DataConversion")) {
        _ if !class.starts_with("Normalized") => Ok(Some([1.0, 0.0])),
        Some(factors) => Ok(factors.reals()?.try_into().ok()),
        None => Ok(None),
    }
}

/// In metres, of the array of coordinates at the end of `path`.
pub fn length_unit(path: &[&Node]) -> Result<Option<f64>, GridError> {
    let sizes =
        [("Meter", 1.0), ("Centimeter", 0.01), ("Millimeter", 1e-3), ("Foot", 0.3048), ("Inch", 0.0254)];
    let size =
        unit(path, 1)?.and_then(|name| sizes.iter().find(|(own, _)| *own == name).map(|(_, size)| *size));
    match conversion(path)? {
        Some([_, offset]) if offset != 0.0 => {
            Err(path[path.len() - 1].fault("an offset of the coordinates is not supported"))
        }
        factors => Ok(size.zip(factors).map(|(size, [scale, _])| size * scale)),
    }
}

/// Whether the base is turned about y = 0.
pub fn is_axisymmetric(base: &Node) -> Result<bool, GridError> {
    let Some(node) = base.child("Axisymmetry") else { return Ok(false) };
    let [point, axis] =
        ["AxisymmetryReferencePoint", "AxisymmetryAxisVector"].map(|name| node.needed(name)?.reals());
    match (&point?[..], &axis?[..]) {
        ([_, 0.0], [_, 0.0]) => Ok(true),
        _ => Err(node.fault("the axis is not y = 0; turn or move the grid so that it is")),
    }
}

/// In K, if the array holds one temperature in a known unit.
fn temperature(path: &[&Node]) -> Result<Option<f64>, GridError> {
    let values = path[path.len() - 1].reals()?;
    let value = values.first().filter(|first| values.iter().all(|value| value == *first));
    let Some((value, [scale, offset])) = value.zip(conversion(path)?) else { return Ok(None) };
    let value = value * scale + offset;
    let kelvin = match unit(path, 3)?.as_deref() {
        None | Some("Kelvin") => value,
        Some("Celsius" | "Celcius") => value + 273.15,
        Some("Rankine") => value / 1.8,
        Some("Fahrenheit") => (value + 459.67) / 1.8,
        _ => return Ok(None),
    };
    Ok(Some(kelvin).filter(|kelvin| (5.0..=50_000.0).contains(kelvin)))
}

/// The values under the boundary, or its family's condition, at the end of `path`.
pub fn stated(path: &[&Node], is_wall: bool) -> Result<Stated, GridError> {
    let (mut stated, node) = (Stated::default(), path[path.len() - 1]);
    for set in [node.children("BCDataSet_t")?, node.children("FamilyBCDataSet_t")?].iter().flatten() {
        for data in set.children("BCData_t")? {
            for array in data.children("DataArray_t")? {
                let is_temperature = is_wall && array.name == "Temperature" && data.name == "DirichletData";
                match if is_temperature {
                    temperature(&[path, &[set, &data, &array]].concat())?
                } else {
                    None
                } {
                    Some(value) => stated.temperature = Some(value),
                    // No slip and no heat flux are what a wall has anyway.
                    None if is_wall
                        && !is_temperature
                        && array.reals()?.iter().all(|&value| value == 0.0) => {}
                    None => stated.unread = Some(array.name),
                }
            }
        }
    }
    Ok(stated)
}
