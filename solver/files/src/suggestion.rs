//! Hints for names that are misspelt.

/// "; did you mean `x`?" if one of `names` is close to `given`.
pub fn suggestion<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let given: String = given.to_lowercase().chars().take(60).collect();
    let scored = names.into_iter().map(|name| (strsim::jaro_winkler(&given, name), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score > 0.8 => format!("; did you mean `{name}`?"),
        _ => ";".into(),
    }
}
