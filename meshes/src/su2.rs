//! SU2's native meshes.

use crate::contents::{GridFile, MAX_ITEMS, within_limit};
use crate::grid::GridError;
use crate::quadrilaterals::{Group, Quadrilaterals, triangles, unsupported};
use crate::words::Words;

/// VTK's numbers for elements.
const LINE: usize = 3;
const TRIANGLE: usize = 5;
const QUADRILATERAL: usize = 9;

fn content(words: &mut Words<'_>) -> Option<String> {
    std::iter::from_fn(|| words.line()).find(|line| !line.starts_with('%'))
}

/// The first `COUNT` numbers of the next line, which may end in an index.
fn row<T: std::str::FromStr, const COUNT: usize>(
    words: &mut Words<'_>,
    line: &str,
) -> Result<[T; COUNT], GridError> {
    let all: Vec<&str> = line.split('%').next().unwrap_or_default().split_whitespace().collect();
    let numbers: Vec<T> = all.iter().take(COUNT).map_while(|word| word.parse().ok()).collect();
    let is_index = |word: &&str| word.parse::<usize>().is_ok();
    let fits = all.len() <= COUNT + 2 && all.iter().skip(COUNT).all(is_index);
    let numbers = numbers.try_into().ok().filter(|_| fits);
    numbers.ok_or_else(|| words.fault(format!("expected {COUNT} numbers, and found {line:.40?}")))
}

pub(crate) fn read(text: &str) -> Result<GridFile, GridError> {
    let (mut words, mut mesh) =
        (Words::new(text.trim_end_matches('\x1a').as_bytes()), Quadrilaterals::default());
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
        let [count] = row::<usize, 1>(&mut words, value)?;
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

fn item(words: &mut Words<'_>, section: &str, mesh: &mut Quadrilaterals) -> Result<(), GridError> {
    let line = content(words)
        .ok_or_else(|| words.fault(format!("the file ends within {section}; it is truncated")))?;
    let element = line.split_whitespace().next().and_then(|word| word.parse().ok());
    match (section, element, mesh.groups.last_mut()) {
        ("NPOIN", ..) => mesh.points.push(row(words, &line).map(|[x, y]| [x, y, 0.0])?),
        ("NELEM", Some(QUADRILATERAL), _) => {
            mesh.cells.push(row(words, &line).map(|[_, a, b, c, d]| [a, b, c, d])?)
        }
        ("NELEM", Some(TRIANGLE), _) => return Err(triangles()),
        ("NELEM", Some(other), _) => return Err(unsupported(other)),
        ("MARKER_ELEMS", Some(LINE), Some(group)) => {
            group.edges.push(row(words, &line).map(|[_, a, b]| [a, b])?)
        }
        _ => return Err(words.fault(format!("{line:.40?} does not belong in {section}"))),
    }
    Ok(())
}
