//! Unformatted Plot3D: either byte order and precision, as a stream or in Fortran records.

use super::{FileBlock, Header, RawBlock, flatten, is_unfolded};
use crate::contents::{MAX_BLOCKS, within_limit};
use crate::grid::{GridError, MAX_CELLS};

#[derive(Clone, Copy)]
struct Bytes<'a> {
    data: &'a [u8],
    big_endian: bool,
}

impl Bytes<'_> {
    fn word<const N: usize>(&self, offset: usize) -> Option<[u8; N]> {
        let mut word: [u8; N] = self.data.get(offset..offset.checked_add(N)?)?.try_into().ok()?;
        if self.big_endian {
            word.reverse();
        }
        Some(word)
    }

    fn count(&self, offset: usize) -> Option<usize> {
        usize::try_from(i32::from_le_bytes(self.word(offset)?)).ok()
    }

    fn real(&self, offset: usize, width: usize) -> Option<f64> {
        match width {
            4 => self.word(offset).map(|word| f32::from_le_bytes(word).into()),
            _ => self.word(offset).map(f64::from_le_bytes),
        }
    }

    /// The contents of the Fortran records, joined, and the length of the first. A last record may be cut short.
    fn records(&self) -> Option<(Vec<u8>, usize, bool)> {
        let first = self.count(0).filter(|&length| length >= 4 && self.count(4 + length) == Some(length))?;
        let (mut joined, mut offset) = (Vec::with_capacity(self.data.len()), 0);
        while offset < self.data.len() {
            let length = self.count(offset).unwrap_or(0);
            let body = &self.data[(offset + 4).min(self.data.len())..];
            joined.extend_from_slice(&body[..length.min(body.len())]);
            if self.count(offset + 4 + length) != Some(length) {
                return Some((joined, first, false));
            }
            offset += length + 8;
        }
        Some((joined, first, true))
    }

    /// The blocks, if some precision, with or without blanking, accounts for every byte.
    fn blocks(&self, header: &Header) -> Option<Result<Vec<FileBlock>, GridError>> {
        let held = self.data.len() - 4 * header.integers();
        let fits = |&(width, flag): &(usize, usize)| {
            header.total_points().checked_mul(header.axes * width + flag) == Some(held)
        };
        let (width, flag) = [(8, 0), (4, 0), (8, 4), (4, 4)].into_iter().find(fits)?;
        let mut offset = 4 * header.integers();
        let mut block = |b: usize| {
            let mut array = |width: usize, value: &dyn Fn(usize) -> Option<f64>| {
                let start = offset;
                offset += width * header.points(b);
                (start..offset).step_by(width.max(1)).filter_map(value).collect()
            };
            let coordinates = (0..header.axes).map(|_| array(width, &|at| self.real(at, width))).collect();
            let blanking = array(flag, &|at| self.word(at).map(|word| i32::from_le_bytes(word).into()));
            RawBlock { dimensions: header.dimensions[b], coordinates, blanking }
        };
        Some(
            header
                .check_size()
                .and_then(|()| flatten((0..header.dimensions.len()).map(&mut block).collect())),
        )
    }
}

pub(crate) fn read(data: &[u8]) -> Result<Vec<FileBlock>, GridError> {
    // Of the readings that do not fit, the one that claims the least explains the fault best.
    let mut faults: Vec<(usize, GridError)> = Vec::new();
    let mut folded = None;
    for (in_records, big_endian) in [(true, false), (true, true), (false, false), (false, true)] {
        let file = Bytes { data, big_endian };
        let records = if in_records { file.records() } else { None };
        if in_records && records.is_none() {
            continue;
        }
        let bytes = records.as_ref().map_or(file, |(joined, ..)| Bytes { data: joined, big_endian });
        // Too many blocks give no reading at all, but a list of sizes follows their count.
        let is_size = |n: usize| bytes.count(4 * n).is_some_and(|size| (1..=MAX_CELLS).contains(&size));
        if let Some(blocks) = bytes.count(0).filter(|_| (1..=2 * MAX_BLOCKS).all(is_size)) {
            within_limit(blocks, MAX_BLOCKS, "blocks")?;
        }
        for header in Header::candidates(|n| bytes.count(4 * n)) {
            let first_record = if header.counted { 4 } else { 4 * header.axes };
            let second_record = 4 * header.axes * header.dimensions.len();
            if let Some((_, first, _)) = &records
                && (*first != first_record || (header.counted && file.count(12) != Some(second_record)))
            {
                continue;
            }
            let whole = records.as_ref().is_none_or(|(.., whole)| *whole);
            match bytes.blocks(&header).filter(|_| whole) {
                Some(Ok(blocks)) if is_unfolded(&blocks) => return Ok(blocks),
                Some(Ok(blocks)) => _ = folded.get_or_insert(blocks),
                Some(Err(error)) => faults.push((0, error)),
                None => {
                    let held = bytes.data.len() - 4 * header.integers();
                    let rank = if in_records { 1 } else { header.total_points().abs_diff(held / 16).max(2) };
                    faults.push((rank, header.mismatch(held, 8 * header.axes, "bytes")));
                }
            }
        }
    }
    let best = faults.into_iter().min_by_key(|(rank, _)| *rank);
    folded.ok_or_else(|| {
        best.map_or_else(
            || GridError("it does not start with Plot3D block dimensions".into()),
            |(_, fault)| fault,
        )
    })
}
