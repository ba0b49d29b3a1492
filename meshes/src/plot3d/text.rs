//! Formatted Plot3D, as Fortran's list-directed output writes it.

use super::{FileBlock, Header, MAX_BLOCKS, RawBlock, flatten, is_unfolded};
use crate::contents::within_limit;
use crate::grid::GridError;

fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines =
        text.split('\n').enumerate().flat_map(|(n, line)| line.split('\r').map(move |part| (n + 1, part)));
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == '\x1a';
    lines
        .filter(|(_, line)| !line.trim_start().starts_with('#'))
        .flat_map(move |(n, line)| line.split(is_separator).filter(|t| !t.is_empty()).map(move |t| (n, t)))
}

/// Splits `3*1.5` into its count and value.
fn repeat(token: &str) -> (usize, &str) {
    let split = token.split_once('*').and_then(|(count, value)| Some((count.parse().ok()?, value)));
    split.unwrap_or((1, token))
}

fn number(token: &str) -> Option<f64> {
    token.parse().ok().or_else(|| {
        let mut plain = token.replace(['D', 'd'], "e");
        // Fortran drops the letter before a three-digit exponent.
        if !plain.contains(['e', 'E']) {
            plain.insert(plain.rfind(['+', '-'])?, 'e');
        }
        plain.parse().ok()
    })
}

/// A number and how often it is repeated.
pub(crate) fn repeated_number(token: &str) -> Option<(usize, f64)> {
    let (count, value) = repeat(token);
    Some((count, number(value)?))
}

fn expanded(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).map(|(_, token)| repeat(token)).flat_map(|(count, value)| std::iter::repeat_n(value, count))
}

pub(super) fn read(text: &str) -> Result<Vec<FileBlock>, GridError> {
    let (mut held, mut numbers) = (0_usize, Vec::new());
    for (line, token) in tokens(text) {
        let Some((count, value)) = repeated_number(token) else {
            let shown: String = token.chars().take(30).collect();
            return Err(GridError(format!("line {line}: {shown:?} is not a number")));
        };
        held = held.saturating_add(count);
        numbers.push((count, value));
    }
    let leading: Vec<usize> = expanded(text).take(1 + 3 * MAX_BLOCKS).map_while(|t| t.parse().ok()).collect();
    let mut headers = Header::candidates(|n| leading.get(n).copied());
    // A block count stands alone on its line, which tells readings apart that need the same amount of data.
    let first_line = tokens(text).next().map(|(line, _)| line);
    let counted = tokens(text).take_while(|(line, _)| Some(*line) == first_line).count() == 1;
    if let (true, Some(&blocks)) = (counted && leading.len() > 2 * MAX_BLOCKS, leading.first()) {
        within_limit(blocks, MAX_BLOCKS, "blocks")?;
    }
    headers.sort_by_key(|header| header.counted != counted);
    let mut faulty = None;
    for (header, blanked) in headers.iter().flat_map(|header| [(header, false), (header, true)]) {
        let per_point = header.axes + usize::from(blanked);
        if header.total_points().checked_mul(per_point) == Some(held - header.integers()) {
            match header.check_size().and_then(|()| flatten(blocks(&numbers, header, blanked))) {
                Ok(blocks) if is_unfolded(&blocks) => return Ok(blocks),
                reading => _ = faulty.get_or_insert(reading),
            }
        }
    }
    faulty.unwrap_or_else(|| {
        Err(match headers.first() {
            Some(header) => header.mismatch(held - header.integers(), header.axes, "numbers"),
            None => GridError("it does not start with Plot3D block dimensions".into()),
        })
    })
}

fn blocks(numbers: &[(usize, f64)], header: &Header, blanked: bool) -> Vec<RawBlock> {
    let mut values =
        numbers.iter().flat_map(|&(count, value)| std::iter::repeat_n(value, count)).skip(header.integers());
    let block = |b: usize| {
        let mut array = || values.by_ref().take(header.points(b)).collect();
        let coordinates = (0..header.axes).map(|_| array()).collect();
        RawBlock {
            dimensions: header.dimensions[b],
            coordinates,
            blanking: if blanked { array() } else { vec![] },
        }
    };
    (0..header.dimensions.len()).map(block).collect()
}
