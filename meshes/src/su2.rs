//! SU2's native meshes.

use crate::contents::{GridFile, MAX_ITEMS, within_limit};
use crate::elements::{Elements, Group, unsupported};
use crate::grid::GridError;
use crate::words::Words;

/// VTK's number for each kind of element, with its corners, which come first, and all its nodes.
const ELEMENTS: [(usize, usize, usize); 7] =
    [(3, 2, 2), (21, 2, 3), (5, 3, 3), (22, 3, 6), (9, 4, 4), (23, 4, 8), (28, 4, 9)];

fn content(words: &mut Words<'_>) -> Option<String> {
    std::iter::from_fn(|| words.line()).find(|line| !line.starts_with('%'))
}

/// The first `count` numbers of a line, which may end in an index.
fn row<T: std::str::FromStr>(words: &Words<'_>, line: &str, count: usize) -> Result<Vec<T>, GridError> {
    let all: Vec<&str> = line.split('%').next().unwrap_or_default().split_whitespace().collect();
    let numbers: Vec<T> = all.iter().take(count).map_while(|word| word.parse().ok()).collect();
    let is_index = |word: &&str| word.parse::<usize>().is_ok();
    let fits = all.len() <= count + 2 && all.iter().skip(count).all(is_index);
    let numbers = Some(numbers).filter(|numbers| fits && numbers.len() == count);
    numbers.ok_or_else(|| words.fault(format!("expected {count} numbers, and found {line:.40?}")))
}

pub(crate) fn read(text: &str) -> Result<GridFile, GridError> {
    let (mut words, mut mesh) = (Words::new(text.trim_end_matches('\x1a').as_bytes()), Elements::default());
    let mut markers = None;
    while let Some(line) = content(&mut words) {
        let (key, value) = line
            .split_once('=')
            .ok_or_else(|| words.fault(format!("expected KEY= VALUE, and found {line:.40?}")))?;
        let key = key.trim().to_uppercase();
        if key == "MARKER_TAG" {
            mesh.groups.push(Group { name: value.trim().trim_matches('"').into(), ..Group::default() });
            continue;
        } else if !["NDIME", "NZONE", "IZONE", "NELEM", "NPOIN", "NMARK", "MARKER_ELEMS"]
            .contains(&key.as_str())
        {
            // Boxes for shape design and periodic transforms follow the mesh.
            if markers.is_some() { break } else { continue }
        }
        let count = row::<usize>(&words, value, 1)?[0];
        match key.as_str() {
            "NDIME" if count != 2 => return Err(words.fault("the mesh is not 2D")),
            "NZONE" if count != 1 => return Err(words.fault("the mesh has several zones; one is supported")),
            "NMARK" => markers = Some(count),
            "NELEM" | "NPOIN" | "MARKER_ELEMS" => {
                (0..within_limit(count, MAX_ITEMS, "points or elements")?)
                    .try_for_each(|_| item(&mut words, &key, &mut mesh))?;
            }
            _ => {}
        }
    }
    if markers.is_some_and(|count| count != mesh.groups.len()) {
        return Err(words.fault(format!(
            "NMARK does not count the {} markers; the file is truncated",
            mesh.groups.len()
        )));
    }
    mesh.into_blocks()
}

fn item(words: &mut Words<'_>, section: &str, mesh: &mut Elements) -> Result<(), GridError> {
    let line = content(words)
        .ok_or_else(|| words.fault(format!("the file ends within {section}; it is truncated")))?;
    if section == "NPOIN" {
        mesh.points.push(row(words, &line, 2).map(|point| [point[0], point[1], 0.0])?);
        return Ok(());
    }
    let kind = line.split_whitespace().next().and_then(|word| word.parse::<usize>().ok());
    let element = ELEMENTS.into_iter().find(|element| Some(element.0) == kind);
    match (section, element, kind, mesh.groups.last_mut()) {
        ("NELEM", Some((_, corners @ 3.., nodes)), ..) => {
            mesh.cells.push(row(words, &line, 1 + nodes)?[1..=corners].into());
        }
        ("NELEM", _, Some(other), _) => return Err(unsupported(other)),
        ("MARKER_ELEMS", Some((_, 2, nodes)), _, Some(group)) => {
            group.edges.push(row(words, &line, 1 + nodes).map(|nodes| [nodes[1], nodes[2]])?);
        }
        _ => return Err(words.fault(format!("{line:.40?} does not belong in {section}"))),
    }
    Ok(())
}
