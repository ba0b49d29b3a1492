//! GridPro's block data: each block's size, and then a line for each point, with the last index running fastest.

use crate::contents::{FileBlock, MAX_BLOCKS, within_limit};
use crate::grid::GridError;
use crate::plot3d::{self, RawBlock};

fn triple<T: std::str::FromStr>(line: &str) -> Option<[T; 3]> {
    line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// `None` unless the text has that form, which has no signature.
pub fn read(text: &str) -> Option<Result<Vec<FileBlock>, GridError>> {
    let mut lines =
        text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut blocks = Vec::new();
    while let Some(line) = lines.next() {
        let dimensions @ [ni, nj, nk] = triple::<usize>(line)?;
        let count = ni.checked_mul(nj)?.checked_mul(nk)?;
        let points: Vec<[f64; 3]> = lines.by_ref().take(count).map(triple).collect::<Option<_>>()?;
        (points.len() == count).then_some(())?;
        let point = |n: usize| points[(n % ni * nj + n / ni % nj) * nk + n / (ni * nj)];
        let coordinates = (0..3).map(|axis| (0..count).map(|n| point(n)[axis]).collect()).collect();
        blocks.push(RawBlock { dimensions, coordinates, blanking: Vec::new() });
    }
    (!blocks.is_empty())
        .then(|| within_limit(blocks.len(), MAX_BLOCKS, "blocks").and_then(|_| plot3d::checked(blocks)))
}
