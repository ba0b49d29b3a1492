//! Neutral map files (`.nmf`): which stretch of which block face has which boundary condition.

use crate::contents::FileBlock;
use crate::contents::{Named, plain_name};
use crate::grid::{GridError, Point, Segment, Side, distance};
use crate::plot3d::plane_axes;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Map {
    pub boundaries: Vec<Named>,
    /// Whether the spanwise faces are the sides of a wedge, as `periodic_1deg` says.
    pub is_wedge: bool,
}

/// For faces 1 to 6: the direction normal to the face, and the directions of its two index ranges.
const FACES: [[usize; 3]; 3] = [[2, 0, 1], [0, 1, 2], [1, 2, 0]];

struct Record {
    line: usize,
    name: String,
    numbers: Vec<usize>,
}

impl Record {
    fn renumber_from_2d(&mut self) {
        for numbers in self.numbers.chunks_exact_mut(6) {
            numbers[1] += 2;
            // The faces of constant j list k before i.
            if numbers[1] > 4 {
                numbers[2..].rotate_left(2);
            }
        }
    }

    fn fault(&self, what: impl std::fmt::Display) -> GridError {
        GridError(format!("line {}: {what}", self.line))
    }
}

/// Reads the boundaries. Joins are checked against the coordinates and left out, as are the spanwise faces.
pub fn read(text: &str, blocks: &[FileBlock]) -> Result<Map, GridError> {
    let mut records = records(text)?;
    let header_length = records.iter().take_while(|r| r.name.is_empty()).count();
    let (header, boundaries) = records.split_at_mut(header_length);
    let dimensions = dimensions(header, blocks)?;
    if is_2d(boundaries, &dimensions) {
        boundaries.iter_mut().for_each(Record::renumber_from_2d);
    }
    let mut map = Map::default();
    for record in boundaries {
        let is_join = record.name == "one_to_one";
        let needed = if is_join { 12 } else { 6 };
        if record.name.is_empty() || record.numbers.len() < needed {
            return Err(record.fault(format!("expected a boundary's name and {needed} whole numbers")));
        }
        let stretch = |numbers: &[usize]| segment(numbers, &dimensions).map_err(|what| record.fault(what));
        let Some(first) = stretch(&record.numbers[..6])? else {
            map.is_wedge |= record.name.starts_with("periodic") && record.name.ends_with("deg");
            continue;
        };
        if !is_join {
            map.boundaries.push(Named {
                name: record.name.clone(),
                kind: None,
                is_inside: false,
                segment: first,
                stated: Default::default(),
            });
        } else if !stretch(&record.numbers[6..12])?.is_some_and(|second| meet(&first, &second, blocks)) {
            let (block, side) = (first.block + 1, first.side);
            let other = record.numbers[6];
            return Err(record
                .fault(format!("block {block}, face {side} does not meet block {other} point for point")));
        }
    }
    Ok(map)
}

/// Whether faces 1 to 4 are imin, imax, jmin and jmax, each with one range, as Construct2D writes them.
fn is_2d(boundaries: &[Record], dimensions: &[[usize; 3]]) -> bool {
    let stretches = || boundaries.iter().flat_map(|record| record.numbers.chunks_exact(6));
    let runs_along_i = |numbers: &[usize]| {
        dimensions
            .get(numbers[0].wrapping_sub(1))
            .is_some_and(|&[ni, nj, _]| ni != nj && numbers[2].max(numbers[3]) == ni)
    };
    dimensions.iter().all(|sizes| sizes[2] == 1)
        && stretches().all(|numbers| (1..=4).contains(&numbers[1]) && numbers[4] == numbers[5])
        && stretches().any(|numbers| numbers[1] <= 2 || runs_along_i(numbers))
}

fn records(text: &str) -> Result<Vec<Record>, GridError> {
    let mut records = Vec::new();
    for (n, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let line =
            line.split('#').next().unwrap_or("").trim_matches(|c: char| c.is_whitespace() || c == '\\');
        let is_separator = |c: char| c.is_whitespace() || c == ',';
        let (name, rest) = match line.chars().next() {
            None | Some('\x1a') => continue,
            Some(quote @ ('\'' | '"')) => line[1..].split_once(quote).unwrap_or((line, "")),
            Some(first) if first.is_ascii_digit() => ("", line),
            Some(_) => line.split_once(is_separator).unwrap_or((line, "")),
        };
        let numbers: Vec<usize> =
            rest.split(is_separator).filter(|t| !t.is_empty()).map_while(|t| t.parse().ok()).collect();
        let record = Record { line: n + 1, name: plain_name(name), numbers };
        if record.name.is_empty() && record.numbers.is_empty() {
            return Err(record.fault("expected whole numbers"));
        }
        records.push(record);
    }
    Ok(records)
}

/// The map's block dimensions, which must describe the same planes as the grid's.
fn dimensions(header: &[Record], blocks: &[FileBlock]) -> Result<Vec<[usize; 3]>, GridError> {
    let numbers: Vec<usize> = header.iter().flat_map(|record| record.numbers.iter().copied()).collect();
    let (&count, rows) =
        numbers.split_first().ok_or(GridError("it does not start with a block count".into()))?;
    if count != blocks.len() {
        return Err(header[0].fault(format!("the map has {count} blocks and the grid has {}", blocks.len())));
    }
    if rows.len() != 4 * count {
        return Err(header[0].fault(format!("expected {count} rows of block number, IDIM, JDIM and KDIM")));
    }
    // Some of NASA's maps call every block 1.
    let is_unnumbered = rows.chunks(4).all(|row| row[0] == 1);
    let fit = |(b, (row, file)): (usize, (&[usize], &FileBlock))| {
        let (sizes, [ni, nj]) = ([row[1], row[2], row[3]], file.block.size);
        match plane_axes(sizes) {
            Some(axes) if (row[0] == b + 1 || is_unnumbered) && axes.map(|axis| sizes[axis]) == [ni, nj] => {
                Ok(sizes)
            }
            _ => Err(GridError(format!(
                "block {}: the map gives block {} as {} x {} x {} points, and the grid has {ni} x {nj}",
                b + 1,
                row[0],
                row[1],
                row[2],
                row[3]
            ))),
        }
    };
    rows.chunks(4).zip(blocks).enumerate().map(fit).collect()
}

/// From block, face and two index ranges. `None` for a spanwise face.
fn segment(numbers: &[usize], dimensions: &[[usize; 3]]) -> Result<Option<Segment>, String> {
    let (block, face) = (numbers[0], numbers[1]);
    let sizes = *dimensions.get(block.wrapping_sub(1)).ok_or(format!("there is no block {block}"))?;
    let [normal, first, second] = *FACES
        .get(face.wrapping_sub(1) / 2)
        .ok_or(format!("block {block}: face {face} is not one of 1 to 6"))?;
    let plane = plane_axes(sizes).unwrap_or([0, 1]);
    let Some(axis) = plane.iter().position(|&axis| axis == normal) else { return Ok(None) };
    let (along, range) =
        if plane.contains(&first) { (first, &numbers[2..4]) } else { (second, &numbers[4..6]) };
    let (start, end) = (range[0].min(range[1]), range[0].max(range[1]));
    if start == 0 || start == end || end > sizes[along] {
        let size = sizes[along];
        return Err(format!(
            "block {block}, face {face}: points {start} to {end} are not a stretch of 1 to {size}"
        ));
    }
    Ok(Some(Segment {
        block: block - 1,
        side: Side::ALL[2 * axis + (face - 1) % 2],
        edges: start - 1..end - 1,
        tag: 0,
    }))
}

fn meet(first: &Segment, second: &Segment, blocks: &[FileBlock]) -> bool {
    let ends = |segment: &Segment| -> [Point; 2] {
        let block = &blocks[segment.block].block;
        let edge = |n| block.edge(block.cell_on(segment.side, n), segment.side);
        [edge(segment.edges.start)[0], edge(segment.edges.end - 1)[1]]
    };
    let ([a, b], [c, d]) = (ends(first), ends(second));
    let gap = (distance(a, c) + distance(b, d)).min(distance(a, d) + distance(b, c));
    first.edges.len() == second.edges.len() && gap <= 1e-3 * distance(a, b) + 1e-12
}
