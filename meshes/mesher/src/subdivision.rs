//! Adds lines to a grid, so that its blocks still meet point for point.

use crate::sizes::{LAYER_GROWTH, check_size};
use favre_meshes::spacing::Spacing;
use favre_meshes::{Across, Block, Grid, GridError, Mesh, Segment, Side, distance};
use glam::DVec2;
use std::collections::HashMap;

/// A row of a block's cells: the block, the index direction across the row, and that index.
type Row = (usize, usize, usize);

/// `cuts` gives the shares of each row's width at which it is cut, from 0 to 1.
fn divided(grid: &Grid, cuts: impl Fn(Row) -> Vec<f64>) -> Result<Grid, GridError> {
    // Each new line lies at a share of an old row.
    let lines = |block: usize, axis: usize| -> Vec<(usize, f64)> {
        let row = |n: usize| cuts((block, axis, n)).into_iter().skip(1).map(move |share| (n, share));
        [(0, 0.0)].into_iter().chain((0..grid.blocks[block].cells()[axis]).flat_map(row)).collect()
    };
    let lines: Vec<_> = (0..grid.blocks.len()).map(|block| [lines(block, 0), lines(block, 1)]).collect();
    check_size(lines.iter().map(|[is, js]| (is.len() - 1) * (js.len() - 1)).sum())?;
    let block = |(old, [is, js]): (&Block, &[Vec<(usize, f64)>; 2])| {
        Block::from_fn([is.len(), js.len()], |i, j| {
            let ((i, s), (j, t)) = (is[i], js[j]);
            let [below, above] =
                [j, j + 1].map(|j| DVec2::from(old.point(i, j)).lerp(old.point(i + 1, j).into(), s));
            below.lerp(above, t).into()
        })
    };
    let segment = |old: &Segment| {
        let new = |point: usize| {
            lines[old.block][old.side.tangent_axis()][1..].partition_point(|line| line.0 < point)
        };
        Segment { edges: new(old.edges.start)..new(old.edges.end), ..*old }
    };
    let blocks = grid.blocks.iter().zip(&lines).map(block).collect();
    Ok(Grid {
        blocks,
        segments: grid.segments.iter().map(segment).collect(),
        is_unstructured: grid.is_unstructured,
    })
}

/// Every cell in `parts` by `parts`.
pub fn evenly(grid: &Grid, parts: usize) -> Result<Grid, GridError> {
    check_size(grid.cell_count().saturating_mul(parts * parts))?;
    divided(grid, |_| (0..=parts).map(|n| n as f64 / parts as f64).collect())
}

/// The cells met on leaving a wall face, each with its side towards the wall.
fn column(mesh: &Mesh, boundary: usize) -> impl Iterator<Item = (usize, usize)> {
    let face = &mesh.faces[mesh.boundary[boundary].0];
    let next = |&(cell, side): &(usize, usize)| match mesh.cells[cell].neighbours[side ^ 1] {
        Across::Cell(next) => Some((next as usize, mesh.side_beyond(cell, side ^ 1))),
        Across::Boundary(_) => None,
    };
    std::iter::successors(Some((face.left, face.sides[0] as usize)), next)
}

/// How many rows of cells follow the walls, from nearly every face to the next. Triangles on a wall make none.
fn layers(mesh: &Mesh, is_wall: &dyn Fn(usize) -> bool) -> usize {
    let rims = mesh.rims();
    let pairs = rims
        .iter()
        .flat_map(|rim| rim.windows(2))
        .filter(|pair| pair.iter().all(|&n| is_wall(mesh.boundary[n].1)));
    let depth = |pair: &[usize]| {
        let touch = |((a, _), (b, _)): &((usize, usize), (usize, usize))| {
            mesh.cells[*a].neighbours.contains(&Across::Cell(*b as u32))
        };
        column(mesh, pair[0]).zip(column(mesh, pair[1])).take_while(touch).count()
    };
    let mut depths: Vec<usize> = pairs.map(depth).collect();
    depths.sort_unstable();
    depths.get(depths.len() / 5).copied().filter(|&depth| depth > 1).unwrap_or(0)
}

/// Cuts the rows along the walls, so that they grow gently from a first one of height `first`. `None` if the cells on
/// the walls do not lie in rows.
pub fn at_walls(mesh: &Mesh, is_wall: &dyn Fn(usize) -> bool, first: f64) -> Result<Option<Grid>, GridError> {
    let depth = layers(mesh, is_wall);
    // The size that each row's cells should have at its two edges, over its width.
    let mut sizes = HashMap::<Row, [f64; 2]>::new();
    let mut lower = |(cell, side): (usize, usize), size: f64| {
        let cell = &mesh.cells[cell];
        let own =
            &mut sizes.entry((cell.block, side / 2, cell.index[side / 2])).or_insert([f64::MAX; 2])[side % 2];
        size < std::mem::replace(own, own.min(size))
    };
    let mut open = Vec::new();
    for boundary in (0..mesh.boundary.len()).filter(|&n| is_wall(mesh.boundary[n].1)) {
        let mut below = 0.0;
        for (cell, side) in column(mesh, boundary).take(depth) {
            let height = mesh.cells[cell].lengths[side / 2];
            let size = (first + LAYER_GROWTH * below) / height;
            if size > 0.5 {
                break;
            }
            open.push(((cell, side), size));
            below += height;
        }
    }
    // A row goes on through the joins at its ends.
    while let Some(((cell, side), size)) = open.pop() {
        if !lower((cell, side), size) {
            continue;
        }
        let (own, axis) = (&mesh.cells[cell], 1 - side / 2);
        for end in 0..2 {
            let mut index = own.index;
            index[axis] = end * (mesh.grid.blocks[own.block].cells()[axis] - 1);
            let last = mesh.cell_at(own.block, index);
            let Across::Cell(next) = mesh.cells[last].neighbours[2 * axis + end] else { continue };
            let edge = |cell: usize, side: usize| {
                mesh.grid.blocks[mesh.cells[cell].block].edge(mesh.cells[cell].index, Side::ALL[side])
            };
            let (corner, entry) =
                (edge(last, 2 * axis + end)[side % 2], mesh.side_beyond(last, 2 * axis + end));
            let [a, b] = edge(next as usize, entry).map(|point| distance(point, corner));
            open.push(((next as usize, 2 * (1 - entry / 2) + usize::from(b < a)), size));
        }
    }
    let cuts = |row: Row| {
        let Some(&[low, high]) = sizes.get(&row) else { return vec![0.0, 1.0] };
        // From the finer edge, so that a row gets the same cuts whichever way its blocks run.
        let (fine, coarse) = (low.min(high), low.max(high));
        let spacing = Spacing::new(0.0, 1.0, |share| {
            (fine + LAYER_GROWTH * share).min(coarse + LAYER_GROWTH * (1.0 - share))
        });
        let shares = spacing.points(spacing.cells().round().max(1.0) as usize);
        if low <= high { shares } else { shares.iter().rev().map(|share| 1.0 - share).collect() }
    };
    (depth > 0).then(|| divided(&mesh.grid, cuts)).transpose()
}
