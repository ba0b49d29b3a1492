//! What a grid file of any format holds, and the limits on it.

use crate::grid::{Block, GridError, MAX_CELLS, Point, Segment};

pub(crate) const MAX_BLOCKS: usize = 10_000;
/// The most points, and the most elements of all kinds together.
pub(crate) const MAX_ITEMS: usize = 4 * MAX_CELLS;

/// A 2D block, and how it lay in the file.
#[derive(Debug, Clone, PartialEq)]
pub struct FileBlock {
    pub block: Block,
    /// The file's dimensions; the third is 1 in a 2D file.
    pub dimensions: [usize; 3],
    /// Whether it is one side of a wedge, whose axis is now y = 0.
    pub is_wedge: bool,
}

/// A stretch of a block's side that a grid file or its map names.
#[derive(Debug, Clone, PartialEq)]
pub struct Named {
    /// As [`plain_name`] gives it.
    pub name: String,
    /// The kind of boundary that the file itself states, in the same form.
    pub kind: Option<String>,
    /// Whether there are cells on both sides, so that it needs no condition.
    pub is_inside: bool,
    pub segment: Segment,
    pub stated: Stated,
}

/// The values that a file gives a boundary.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Stated {
    /// A wall's, in K.
    pub temperature: Option<f64>,
    /// The name of one that cannot be applied.
    pub unread: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct GridFile {
    pub blocks: Vec<FileBlock>,
    pub boundaries: Vec<Named>,
    /// In metres, if the file states a unit of length.
    pub unit: Option<f64>,
    /// Whether the file says that the grid is turned about y = 0.
    pub is_axisymmetric: bool,
    /// Whether the blocks are only favre's way to hold the cells, and mean nothing to the user.
    pub is_unstructured: bool,
    /// Why the file has no named boundaries, if it was meant to have them.
    pub lost_names: Option<&'static str>,
}

impl GridFile {
    pub(crate) fn unnamed(blocks: Vec<FileBlock>) -> Self {
        Self { blocks, ..Self::default() }
    }

    pub(crate) fn of(blocks: Vec<Block>, boundaries: Vec<Named>) -> Self {
        let plane = |block: Block| FileBlock {
            dimensions: [block.size[0], block.size[1], 1],
            block,
            is_wedge: false,
        };
        Self { boundaries, ..Self::unnamed(blocks.into_iter().map(plane).collect()) }
    }
}

/// In lower case, with underscores for hyphens and spaces.
pub fn plain_name(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

/// Refuses a count above its limit, before anything is made for it.
pub(crate) fn within_limit(count: usize, limit: usize, what: &str) -> Result<usize, GridError> {
    if count > limit {
        Err(GridError(format!("it claims {count} {what}; the limit is {limit}")))
    } else {
        Ok(count)
    }
}

/// The two axes along which a grid extends.
pub(crate) fn plane_of(extents: [f64; 3]) -> Result<[usize; 2], GridError> {
    let flat = (0..3).rev().min_by(|&a, &b| extents[a].total_cmp(&extents[b])).unwrap_or(2);
    if extents[flat] > 1e-4 * extents.iter().sum::<f64>() {
        return Err(GridError("the grid's plane is not normal to the x, y or z axis".into()));
    }
    Ok([[1, 2], [0, 2], [0, 1]][flat])
}

/// Drops the coordinate that does not vary.
pub(crate) fn flattened(points: &[[f64; 3]]) -> Result<Vec<Point>, GridError> {
    if let Some(n) = points.iter().position(|point| point.iter().any(|x| x.is_nan() || x.abs() > 1e30)) {
        return Err(GridError(format!("point {}: a coordinate is not a finite number", n + 1)));
    }
    let [a, b] = plane_of([0, 1, 2].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }))?;
    Ok(points.iter().map(|point| [point[a], point[b]]).collect())
}
