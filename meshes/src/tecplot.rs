//! Tecplot's zones, as text: ordered ones, and those of finite elements.

use crate::contents::{GridFile, MAX_BLOCKS, MAX_ITEMS, within_limit};
use crate::elements::{Elements, Group};
use crate::grid::GridError;
use crate::plot3d::{self, RawBlock};
use std::collections::HashMap;

pub struct Zone {
    /// Points in each index direction.
    pub size: [usize; 3],
    /// By variable. One that is held in the cells has fewer values.
    pub columns: Vec<Vec<f64>>,
    title: String,
    /// Each one's points, from 1; none in an ordered zone.
    elements: Vec<Vec<usize>>,
}

pub struct Data {
    pub variables: Vec<String>,
    pub zones: Vec<Zone>,
}

const KEYWORDS: [&str; 9] = [
    "TITLE",
    "FILETYPE",
    "VARIABLES",
    "ZONE",
    "DATASETAUXDATA",
    "VARAUXDATA",
    "TEXT",
    "GEOMETRY",
    "CUSTOMLABELS",
];
const MAX_VARIABLES: usize = 1000;

/// Whether a line starts with `VARIABLES =` before any number does.
pub fn is_tecplot(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(str::trim_start);
    lines
        .take_while(|line| !line.starts_with(|c: char| c.is_ascii_digit() || c == '-'))
        .any(|line| line.split_once('=').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("variables")))
}

/// Words, quoted texts, parenthesised lists and equals signs, each with its line.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.split('\n').zip(1..).flat_map(|(line, n)| line.split('\r').map(move |part| (n, part)));
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == '\x1a';
    lines.flat_map(move |(n, mut rest)| {
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(is_separator);
            let until = |end: char| rest[1..].find(end).map_or(rest.len(), |at| at + 2);
            let length = match rest.chars().next().filter(|&first| first != '#')? {
                quote @ ('"' | '\'') => until(quote),
                '(' => until(')'),
                '=' => 1,
                _ => rest.find(|c| is_separator(c) || c == '=').unwrap_or(rest.len()),
            };
            let token;
            (token, rest) = rest.split_at(length);
            Some((n, token))
        })
    })
}

fn keyword(token: &str) -> Option<&'static str> {
    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(token))
}

/// The variables that `([3-5,7]=CELLCENTERED)` or `(NODAL,CELLCENTERED)` puts in the cells, from 0.
fn cell_centred(list: &str) -> Vec<usize> {
    if !list.contains('[') {
        let places = list.split([',', ' ', '(']).filter(|place| !place.is_empty()).enumerate();
        return places.filter(|(_, place)| place.contains("CELL")).map(|(n, _)| n).collect();
    }
    let groups = list.split('[').filter_map(|group| group.split_once(']'));
    let ranges = groups.filter(|(_, place)| place.contains("CELL")).flat_map(|(ranges, _)| ranges.split(','));
    let numbers = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(
            first.trim().parse::<usize>().ok()?.checked_sub(1)?
                ..last.trim().parse::<usize>().ok()?.min(MAX_VARIABLES),
        )
    };
    ranges.filter_map(numbers).flatten().collect()
}

type Tokens<I> = std::iter::Peekable<I>;

fn zone<'a>(
    tokens: &mut Tokens<impl Iterator<Item = (usize, &'a str)> + Clone>,
    line: usize,
    variables: usize,
) -> Result<Zone, GridError> {
    let fault = |line: usize, what: String| GridError(format!("line {line}: {what}"));
    let (mut size, mut by_point, mut in_cells) = ([None; 3], true, Vec::new());
    let (mut title, mut elements, mut corners) = (String::new(), 0, 0);
    while let Some((line, key)) =
        tokens.next_if(|(_, token)| plot3d::repeated_number(token).is_none() && keyword(token).is_none())
    {
        let (key, value) =
            (key.to_uppercase(), tokens.next_if(|token| token.1 == "=").and_then(|_| tokens.next()));
        match (key.as_str(), value.map_or(String::new(), |token| token.1.to_uppercase())) {
            (axis @ ("I" | "J" | "K" | "N" | "NODES" | "E" | "ELEMENTS"), value) => {
                let count = value.parse().ok().filter(|&count: &usize| count > 0);
                let count = count.ok_or_else(|| fault(line, format!("{axis} cannot be {value:.20}")))?;
                match axis {
                    "E" | "ELEMENTS" => elements = within_limit(count, MAX_ITEMS, "elements")?,
                    _ => size["IJK".find(axis).unwrap_or(0)] = Some(count),
                }
            }
            ("T", value) => title = value.trim_matches(['"', '\'']).into(),
            ("ET" | "ZONETYPE", value) if value != "ORDERED" => {
                let kinds = ["LINESEG", "TRIANGLE", "QUADRILATERAL"];
                let kind = kinds.iter().position(|kind| *kind == value.trim_start_matches("FE"));
                let what = "only lines, triangles and quadrilaterals are read";
                corners =
                    2 + kind.ok_or_else(|| fault(line, format!("the zone is a {value:.20}; {what}")))?;
            }
            ("F" | "DATAPACKING", value) => by_point = value.ends_with("POINT"),
            ("VARLOCATION", value) => in_cells = cell_centred(&value),
            ("VARSHARELIST" | "PASSIVEVARLIST" | "D", _) => {
                return Err(fault(
                    line,
                    format!("{key} is not supported; write every variable in every zone"),
                ));
            }
            _ => {}
        }
    }
    let numbers =
        |tokens: Tokens<_>| tokens.map_while(|(_, token): (usize, &str)| plot3d::repeated_number(token));
    let held = numbers(tokens.clone()).fold(0_usize, |sum, (count, _)| sum.saturating_add(count));
    let size =
        if size == [None; 3] { [held / variables, 1, 1] } else { size.map(|count| count.unwrap_or(1)) };
    let points = within_limit(
        size.iter().fold(1, |product: usize, &count| product.saturating_mul(count)),
        MAX_ITEMS,
        "points",
    )?;
    if (elements == 0) != (corners == 0) {
        return Err(fault(line, "a zone of finite elements needs their number and their type".into()));
    }
    let cells = if elements > 0 {
        elements
    } else {
        size.iter().map(|count| count.saturating_sub(1).max(1)).product()
    };
    let lengths: Vec<usize> =
        (0..variables).map(|n| if in_cells.contains(&n) && !by_point { cells } else { points }).collect();
    let needed = within_limit(lengths.iter().sum::<usize>() + elements * corners, 8 * MAX_ITEMS, "values")?;
    let values: Vec<f64> = numbers(tokens.clone())
        .flat_map(|(count, value)| std::iter::repeat_n(value, count))
        .take(needed)
        .collect();
    while tokens.next_if(|(_, token)| plot3d::repeated_number(token).is_some()).is_some() {}
    match tokens.peek() {
        Some((line, token)) if keyword(token).is_none() => {
            return Err(fault(*line, format!("{token:.30?} is not a number")));
        }
        _ if held != needed || needed == 0 => {
            return Err(fault(line, format!("the zone needs {needed} numbers, and has {held}")));
        }
        _ => {}
    }
    let (values, connections) = values.split_at(needed - elements * corners);
    if let Some(point) = connections.iter().find(|n| n.fract() != 0.0 || !(1.0..=points as f64).contains(n)) {
        return Err(fault(line, format!("an element refers to point {point}, and there are {points}")));
    }
    let elements = connections.chunks(corners.max(1)).map(|own| own.iter().map(|&n| n as usize).collect());
    let column = |n: usize| match by_point {
        true => values[n..].iter().step_by(variables).copied().collect(),
        false => values[lengths[..n].iter().sum()..][..lengths[n]].to_vec(),
    };
    Ok(Zone { size, columns: (0..variables).map(column).collect(), title, elements: elements.collect() })
}

pub fn read(text: &str) -> Result<Data, GridError> {
    let (mut tokens, mut data) = (tokens(text).peekable(), Data { variables: Vec::new(), zones: Vec::new() });
    let mut values = 0;
    while let Some(&(line, token)) = tokens.peek() {
        let is_data = plot3d::repeated_number(token).is_some();
        tokens.next_if(|_| !is_data);
        if keyword(token) == Some("VARIABLES") {
            tokens.next();
            data.variables.clear();
            let is_name = |(_, token): &(usize, &str)| {
                keyword(token).is_none() && plot3d::repeated_number(token).is_none()
            };
            while let Some((_, name)) = tokens.next_if(is_name) {
                match data.variables.last_mut() {
                    Some(last) if name.starts_with(['(', '[']) => *last += name,
                    _ => data.variables.push(name.trim_matches(['"', '\'']).trim().into()),
                }
            }
            within_limit(data.variables.len(), MAX_VARIABLES, "variables")?;
        } else if is_data || keyword(token) == Some("ZONE") {
            if data.variables.is_empty() {
                return Err(GridError(format!("line {line}: no VARIABLES come before this zone")));
            }
            within_limit(data.zones.len() + 1, MAX_BLOCKS, "zones or more")?;
            let zone = zone(&mut tokens, line, data.variables.len())?;
            values = within_limit(
                values + zone.columns.iter().map(Vec::len).sum::<usize>(),
                8 * MAX_ITEMS,
                "values",
            )?;
            data.zones.push(zone);
        } else if keyword(token) == Some("VARAUXDATA") {
            let [number, key, _, value] = [(); 4].map(|()| tokens.next().map_or("", |(_, token)| token));
            let name = number.parse::<usize>().ok().and_then(|n| data.variables.get_mut(n.checked_sub(1)?));
            if let Some(name) =
                name.filter(|name| key.to_lowercase().starts_with("unit") && !name.ends_with([']', ')']))
            {
                *name += &format!(" [{}]", value.trim_matches(['"', '\'']));
            }
        } else if matches!(keyword(token), Some("TEXT" | "GEOMETRY" | "CUSTOMLABELS")) {
            while tokens.next_if(|(_, token)| keyword(token).is_none()).is_some() {}
        } else if token == "=" {
            tokens.next();
        }
    }
    Ok(data)
}

/// Each zone is a block. Zones that are only lines, such as a body's outline, are left out.
pub(crate) fn read_grid(text: &str) -> Result<GridFile, GridError> {
    let Data { variables, zones } = read(text)?;
    let plain = |name: &String| {
        name.split(['[', '(']).next().unwrap_or_default().trim().to_lowercase().replace("coordinate", "")
    };
    let find = |names: &[&str]| {
        variables.iter().position(|name| names.contains(&plain(name).trim_matches([' ', '-', '_'])))
    };
    let axes = match ["x", "y", "z", "r"].map(|name| find(&[name])) {
        // Z is the axis of cylindrical coordinates.
        [None, None, z, r @ Some(_)] => [z, r, None],
        [x, y, z, r] => [x, y.or(r), z],
    };
    let axes: Vec<usize> = axes.into_iter().flatten().collect();
    if axes.len() < 2 {
        return Err(GridError(format!("it needs the variables X and Y, and has {}", variables.join(", "))));
    }
    let unit = |&axis: &usize| {
        let name =
            variables[axis].split_once(['[', '(']).map(|(_, unit)| unit.trim_end_matches([']', ')']).trim());
        let known = [("m", 1.0), ("cm", 0.01), ("mm", 1e-3), ("in", 0.0254), ("ft", 0.3048)];
        match name.filter(|name| !["", "-"].contains(name)) {
            Some(name) => known.iter().find(|(own, _)| *own == name).map(|(_, size)| Some(*size)),
            None => Some(None),
        }
    };
    // A coordinate that states no unit has that of the others.
    let stated: Vec<Option<Option<f64>>> = axes.iter().map(unit).filter(|unit| *unit != Some(None)).collect();
    let first = stated.first().copied().unwrap_or(Some(None));
    let Some(unit) = first.filter(|_| stated.iter().all(|unit| *unit == first)) else {
        let names: Vec<&str> = axes.iter().map(|&axis| variables[axis].as_str()).collect();
        let remedy = "take the units out of the names, and give `mesh.scale`";
        return Err(GridError(format!("{} do not share one known unit; {remedy}", names.join(" and "))));
    };
    if zones.iter().any(|zone| zone.elements.first().is_some_and(|corners| corners.len() > 2)) {
        return Ok(GridFile { unit, ..finite_elements(&zones, &axes)?.into_blocks()? });
    }
    let block = |zone: Zone| {
        let coordinates: Vec<Vec<f64>> =
            axes.iter().map(|&axis| zone.columns.get(axis).cloned().unwrap_or_default()).collect();
        RawBlock { dimensions: zone.size, coordinates, blanking: Vec::new() }
    };
    let surfaces = zones.into_iter().filter(|zone| zone.size.iter().filter(|&&count| count > 1).count() >= 2);
    Ok(GridFile { unit, ..GridFile::unnamed(plot3d::checked(surfaces.map(block).collect())?) })
}

/// Zones meet where their points do. A zone of lines is a boundary, named by its title.
fn finite_elements(zones: &[Zone], axes: &[usize]) -> Result<Elements, GridError> {
    let (mut mesh, mut numbers) = (Elements::default(), HashMap::new());
    for zone in zones {
        if zone.size[1] * zone.size[2] > 1 {
            return Err(GridError("it mixes ordered zones with zones of finite elements".into()));
        } else if axes.iter().any(|&axis| zone.columns.get(axis).is_none_or(|own| own.len() != zone.size[0]))
        {
            return Err(GridError("a zone lacks a coordinate at its points".into()));
        }
        let mut number = |&n: &usize| {
            let point =
                [0, 1, 2].map(|axis| axes.get(axis).map_or(0.0, |&axis| zone.columns[axis][n - 1] + 0.0));
            *numbers.entry(point.map(f64::to_bits)).or_insert_with(|| {
                mesh.points.push(point);
                mesh.points.len() - 1
            })
        };
        let mut edges = Vec::new();
        for element in &zone.elements {
            match element.iter().map(&mut number).collect::<Vec<_>>()[..] {
                [a, b] => edges.push([a, b]),
                ref corners => mesh.cells.push(corners.into()),
            }
        }
        mesh.groups.push(Group { name: zone.title.clone(), edges, ..Group::default() });
    }
    Ok(mesh)
}
