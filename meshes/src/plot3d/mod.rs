//! Plot3D grid files. The format has no signature, so the layout is the one that accounts for the whole file.

mod binary;
mod text;
mod wedge;

pub(crate) use binary::read as read_binary;
pub(crate) use wedge::meridional;

use crate::contents::{FileBlock, MAX_BLOCKS, plane_of, within_limit};
use crate::grid::{Block, GridError, MAX_CELLS};
use std::fmt::Write;
pub(crate) use text::repeated_number;

/// One reading of a file's first numbers.
#[derive(Debug, Clone)]
struct Header {
    dimensions: Vec<[usize; 3]>,
    /// 2 or 3.
    axes: usize,
    counted: bool,
}

impl Header {
    /// Every reading of the leading integers that makes sense.
    fn candidates(integer: impl Fn(usize) -> Option<usize>) -> Vec<Header> {
        let read = |counted: bool, axes: usize| {
            let blocks = if counted { integer(0).filter(|n| (1..=MAX_BLOCKS).contains(n))? } else { 1 };
            let size = |n: usize| integer(usize::from(counted) + n).filter(|&size| size > 0);
            let block = |b: usize| {
                let third = if axes == 3 { size(b * axes + 2)? } else { 1 };
                let sizes = [size(b * axes)?, size(b * axes + 1)?, third];
                (sizes.iter().filter(|&&size| size > 1).count() >= 2).then_some(sizes)
            };
            Some(Header { dimensions: (0..blocks).map(block).collect::<Option<_>>()?, axes, counted })
        };
        [(true, 3), (true, 2), (false, 3), (false, 2)]
            .into_iter()
            .filter_map(|(c, axes)| read(c, axes))
            .collect()
    }

    fn integers(&self) -> usize {
        usize::from(self.counted) + self.axes * self.dimensions.len()
    }

    fn points(&self, block: usize) -> usize {
        self.dimensions[block].iter().fold(1, |product: usize, &size| product.saturating_mul(size))
    }

    fn total_points(&self) -> usize {
        (0..self.dimensions.len()).fold(0, |sum: usize, block| sum.saturating_add(self.points(block)))
    }

    fn check_size(&self) -> Result<(), GridError> {
        let plane_cells =
            |sizes: &[usize; 3]| sizes.iter().fold(1.0, |n, &size| n * (size - 1).max(1) as f64);
        let cells: f64 = self.dimensions.iter().map(plane_cells).sum();
        if cells > MAX_CELLS as f64 {
            return Err(GridError(format!(
                "the header describes {cells:.0} cells; the limit is {MAX_CELLS}"
            )));
        }
        Ok(())
    }

    /// Explains a file that holds `held` units of data, where each point takes `per_point`.
    fn mismatch(&self, held: usize, per_point: usize, unit: &str) -> GridError {
        let mut left = held / per_point;
        for (b, sizes) in self.dimensions.iter().enumerate() {
            if self.points(b) > left {
                let sizes: Vec<String> = sizes[..self.axes].iter().map(usize::to_string).collect();
                return GridError(format!(
                    "block {}: the header claims {} points, but the file holds data for only {left} of \
                     them; it is truncated, or its header is wrong",
                    b + 1,
                    sizes.join(" x ")
                ));
            }
            left -= self.points(b);
        }
        GridError(format!(
            "block {}: the header describes {} points in all, which does not account for the {held} {unit} \
             after it",
            self.dimensions.len(),
            self.total_points()
        ))
    }
}

pub fn read(bytes: &[u8]) -> Result<Vec<FileBlock>, GridError> {
    match crate::decode_text(bytes) {
        Some(text) => text::read(&text),
        None => binary::read(bytes),
    }
}

/// A block as the file holds it: one array per coordinate, and perhaps one of blanking flags.
pub(crate) struct RawBlock {
    pub dimensions: [usize; 3],
    pub coordinates: Vec<Vec<f64>>,
    pub blanking: Vec<f64>,
}

impl RawBlock {
    fn fault(&self, block: usize, point: usize, what: &str) -> GridError {
        let [ni, nj, _] = self.dimensions;
        let (i, j, k) = (point % ni + 1, point / ni % nj + 1, point / (ni * nj) + 1);
        let third = if self.coordinates.len() == 3 { format!(", k = {k}") } else { String::new() };
        GridError(format!("block {}, point i = {i}, j = {j}{third}: {what}", block + 1))
    }

    fn check(&self, block: usize) -> Result<(), GridError> {
        let is_bad = |value: &f64| value.is_nan() || value.abs() > 1e30;
        if let Some(point) = self.coordinates.iter().find_map(|values| values.iter().position(is_bad)) {
            return Err(self.fault(block, point, "a coordinate is not a finite number"));
        }
        match self.blanking.iter().position(|&flag| flag == 0.0) {
            Some(point) => {
                Err(self.fault(block, point, "iblank is 0, and grids with holes are not supported"))
            }
            None => Ok(()),
        }
    }

    /// From a point of the first plane to its twin in the second, in the file's arrays.
    fn span_stride(&self) -> Option<usize> {
        let (plane, [ni, nj, _]) = (plane_axes(self.dimensions)?, self.dimensions);
        let span = 3 - plane[0] - plane[1];
        (self.dimensions[span] == 2 && self.coordinates.len() == 3).then_some([1, ni, ni * nj][span])
    }

    /// The points of the first plane, as indices into the file's arrays.
    fn plane(&self, block: usize) -> Result<([usize; 2], Vec<usize>), GridError> {
        let [ni, nj, nk] = self.dimensions;
        let Some([a, b]) = plane_axes(self.dimensions) else {
            let message = format!(
                "block {}: {ni} x {nj} x {nk} points is a 3D block; one direction must have one or two \
                 planes",
                block + 1
            );
            return Err(GridError(message));
        };
        let (strides, size) = ([1, ni, ni * nj], [self.dimensions[a], self.dimensions[b]]);
        Ok((
            size,
            (0..size[0] * size[1]).map(|n| n % size[0] * strides[a] + n / size[0] * strides[b]).collect(),
        ))
    }
}

/// The two index directions of a block that lie in the flow's plane.
pub(crate) fn plane_axes(dimensions: [usize; 3]) -> Option<[usize; 2]> {
    let span = (0..3).rev().min_by_key(|&axis| dimensions[axis]).filter(|&axis| dimensions[axis] <= 2)?;
    Some([[1, 2], [0, 2], [0, 1]][span])
}

fn flatten(raw: Vec<RawBlock>) -> Result<Vec<FileBlock>, GridError> {
    raw.iter().enumerate().try_for_each(|(b, block)| block.check(b))?;
    let planes = raw.iter().enumerate().map(|(b, block)| block.plane(b)).collect::<Result<Vec<_>, _>>()?;
    let extent = |axis: usize| {
        let block_extent = |(block, (_, points)): (&RawBlock, &([usize; 2], Vec<usize>))| {
            let values = || points.iter().map(|&n| block.coordinates[axis][n]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        raw.iter().zip(&planes).map(block_extent).fold(0.0, f64::max)
    };
    let twins = || {
        raw.iter().zip(&planes).flat_map(|(block, (_, points))| {
            let pair = move |n: usize| {
                Some([n, n + block.span_stride()?].map(|n| [0, 1, 2].map(|axis| block.coordinates[axis][n])))
            };
            points.iter().filter_map(move |&n| pair(n))
        })
    };
    let (mut kept, mut wedge_axis) = ([0, 1], None);
    if raw[0].coordinates.len() == 3 {
        let extents = [0, 1, 2].map(extent);
        wedge_axis = wedge::axis(twins, extents)?;
        kept = if wedge_axis.is_some() { kept } else { plane_of(extents)? };
    }
    let project = |(raw, (size, points)): (&RawBlock, ([usize; 2], Vec<usize>))| {
        let point = |n: usize| match wedge_axis {
            Some(axis) => wedge::meridional([0, 1, 2].map(|axis| raw.coordinates[axis][n]), axis),
            None => kept.map(|axis| raw.coordinates[axis][n]),
        };
        let block = Block { size, points: points.into_iter().map(point).collect() };
        FileBlock { block, dimensions: raw.dimensions, is_wedge: wedge_axis.is_some() }
    };
    Ok(raw.iter().zip(planes).map(project).collect())
}

/// For the structured blocks of other formats, which no header of this one has vouched for.
pub(crate) fn checked(raw: Vec<RawBlock>) -> Result<Vec<FileBlock>, GridError> {
    let is_whole = |block: &RawBlock| {
        let points: usize = block.dimensions.iter().product();
        block.coordinates.len() == raw[0].coordinates.len()
            && block.coordinates.iter().all(|values| values.len() == points)
            && plane_axes(block.dimensions)
                .is_none_or(|axes| axes.iter().all(|&axis| block.dimensions[axis] > 1) && points > 0)
    };
    if raw.is_empty() || !raw.iter().all(is_whole) {
        return Err(GridError(
            "it needs zones of at least 2 by 2 points, each with the same coordinates".into(),
        ));
    }
    let cells = |block: &RawBlock| block.dimensions.iter().map(|size| (size - 1).max(1)).product::<usize>();
    within_limit(raw.iter().map(cells).sum(), MAX_CELLS, "cells")?;
    flatten(raw)
}

/// Tells apart two readings that account for the same data, such as 1 x m x n points and one blanked block of m x n.
pub(crate) fn is_unfolded(blocks: &[FileBlock]) -> bool {
    blocks.iter().all(|file| file.block.handedness().is_ok())
}

/// A 2D multi-block text file that reads back to the same bits.
pub fn write(blocks: &[Block]) -> String {
    let mut text = format!("{}\n", blocks.len());
    for block in blocks {
        let _ = writeln!(text, "{} {}", block.size[0], block.size[1]);
    }
    for (block, axis) in blocks.iter().flat_map(|block| [(block, 0), (block, 1)]) {
        for row in block.points.chunks(4) {
            let values: Vec<String> = row.iter().map(|point| format!("{:e}", point[axis])).collect();
            let _ = writeln!(text, "{}", values.join(" "));
        }
    }
    text
}
