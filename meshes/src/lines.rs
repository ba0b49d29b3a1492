//! Orders the cells in lines that cross the thin direction, such as the wall-normal one, and the lines downstream.

use crate::grid::{Block, Grid, Point, Side};
use crate::joins::{Edge, Outside};
use std::collections::HashMap;

/// A cell by its block and indices.
pub(crate) type Place = (usize, [usize; 2]);

/// In an unstructured grid, only blocks whose cells are this thin have lines. Elsewhere a line would run in circles, and
/// single cells can be put in downstream order.
const THIN: f64 = 4.0;

/// The mean of the cells' length along i over that along j, less its inverse.
fn thinness(block: &Block) -> f64 {
    let excess = |cell| {
        let [along_i, along_j] = block.cell_lengths(cell);
        along_i / along_j - along_j / along_i
    };
    block.cell_indices().map(excess).sum::<f64>() / block.cell_count() as f64
}

pub(crate) fn trace(grid: &Grid, outside: &HashMap<Edge, Outside>, downstream: Point) -> Vec<Vec<Place>> {
    let thinness: Vec<f64> = grid.blocks.iter().map(thinness).collect();
    let axes: Vec<usize> = thinness.iter().map(|&own| usize::from(own >= 0.0)).collect();
    let has_lines = |b: usize| !grid.is_unstructured || thinness[b].abs() > THIN;
    let crossings = |b: usize| grid.blocks[b].cells()[1 - axes[b]];
    let mut taken: Vec<Vec<bool>> = (0..grid.blocks.len()).map(|b| vec![false; crossings(b)]).collect();
    // The cells met on entering a block through an edge and crossing it.
    let cross = |(b, side, n): Edge| {
        let count = grid.blocks[b].cells()[axes[b]];
        (0..count).map(move |step| {
            let along = if side % 2 == 0 { step } else { count - 1 - step };
            (b, if side < 2 { [along, n] } else { [n, along] })
        })
    };
    let follow = |mut exit: Edge, taken: &mut Vec<Vec<bool>>| {
        let mut cells: Vec<Place> = Vec::new();
        while let Outside::Join(entry @ (b, side, n)) = outside[&exit] {
            if side / 2 != axes[b] || !has_lines(b) || std::mem::replace(&mut taken[b][n], true) {
                break;
            }
            cells.extend(cross(entry));
            exit = (b, side ^ 1, n);
        }
        cells
    };
    let mut lines = Vec::new();
    for (b, n) in (0..grid.blocks.len()).flat_map(|b| (0..crossings(b)).map(move |n| (b, n))) {
        let start = (b, 2 * axes[b], n);
        if !has_lines(b) {
            lines.extend(cross(start).map(|place| (station(grid, &[place], downstream), vec![place])));
        } else if !std::mem::replace(&mut taken[b][n], true) {
            let mut line = follow(start, &mut taken);
            line.reverse();
            line.extend(cross(start));
            line.extend(follow((b, start.1 + 1, n), &mut taken));
            lines.push((station(grid, &line, downstream), line));
        }
    }
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    lines.into_iter().map(|(_, line)| line).collect()
}

/// How far downstream a line's smallest cell lies.
fn station(grid: &Grid, line: &[Place], downstream: Point) -> f64 {
    let area = |&(b, cell): &Place| grid.blocks[b].signed_area(cell).abs();
    let (b, cell) = *line.iter().min_by(|a, b| area(a).total_cmp(&area(b))).expect("a line has cells");
    let corners = [Side::IMin, Side::IMax].map(|side| grid.blocks[b].edge(cell, side));
    corners.as_flattened().iter().map(|p| p[0] * downstream[0] + p[1] * downstream[1]).sum()
}
