//! The name by which a folder's results are matched to a case.
//!
//! Values at their defaults are left out, so that a release which adds a key or a constant still knows the results
//! of earlier ones.

use super::entries::key_of;
use favre_physics::closure::catalogue::Choice;
use serde_json::Value;

/// A checksum of what decides the solution, whatever the order of the keys, and then that of the files.
pub fn identity(values: &Value, choice: &Choice, files: u32) -> String {
    let constants = choice.model.constants_with(choice.options);
    let is_default = |path: &str, value: &Value| match path.strip_prefix("turbulence.constants.") {
        Some(name) => {
            constants.iter().any(|constant| constant.name == name && constant.default == value.as_f64())
        }
        // Stored results leave out the default of their time.
        None if path == "turbulence.model" => value == crate::migration::FIRST_MODEL,
        None => key_of(path).is_some_and(|key| key.unless.is_empty() && key.default.as_ref() == Some(value)),
    };
    let mut lines = Vec::new();
    for (name, table) in values.as_object().into_iter().flatten() {
        if !["name", "solver", "output"].contains(&name.as_str()) {
            lines.extend(super::keys::FLOWS.contains(&name.as_str()).then(|| name.clone()));
            list(name, table, &is_default, &mut lines);
        }
    }
    lines.sort();
    // FNV-1a
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}{files:08x}", lines.join("\n").bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

fn list(path: &str, value: &Value, is_default: &dyn Fn(&str, &Value) -> bool, lines: &mut Vec<String>) {
    match value {
        Value::Object(table) => {
            table.iter().for_each(|(name, inner)| list(&format!("{path}.{name}"), inner, is_default, lines));
        }
        Value::Array(tables) if path == "boundary" => {
            tables
                .iter()
                .zip(1..)
                .for_each(|(inner, n)| list(&format!("{path}.{n}"), inner, is_default, lines));
        }
        _ => lines.extend((!is_default(path, value)).then(|| format!("{path}={value}"))),
    }
}
