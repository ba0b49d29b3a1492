//! Differentiates a function whose every output depends on few of its many inputs.
//!
//! Results and tables are plain code. Changing whole ranges of their inputs shows which ranges matter, and those are
//! split again. Ranges that reach no common output are tried together.

use std::ops::Range;

const PARTS: usize = 4;

/// Gives the outputs with some inputs changed, each by a share of its own small step.
pub type Probe<'a, E> = &'a mut dyn FnMut(&mut dyn Iterator<Item = (usize, f64)>) -> Result<Vec<f64>, E>;

/// Some inputs, and the outputs that they may change.
type Suspect = (Range<usize>, Vec<usize>);

/// Sets of suspects that share no output.
fn batches(suspects: Vec<Suspect>, outputs: usize) -> impl Iterator<Item = Vec<Suspect>> {
    let mut batches: Vec<(Vec<bool>, Vec<Suspect>)> = Vec::new();
    for suspect in suspects {
        let free =
            batches.iter().position(|(used, _)| suspect.1.iter().all(|&n| !used[n])).unwrap_or(batches.len());
        batches.resize_with(batches.len().max(free + 1), || (vec![false; outputs], Vec::new()));
        suspect.1.iter().for_each(|&n| batches[free].0[n] = true);
        batches[free].1.push(suspect);
    }
    batches.into_iter().map(|(_, batch)| batch)
}

/// Shares that follow no pattern, so that no sum or difference of the inputs stays the same.
fn uneven(input: usize) -> f64 {
    0.5 + 0.5 * f64::from((input as u32).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b))
        / 4_294_967_296.0
}

/// Each input and `wanted` output that depends on it, with the output's change for one step of the input.
pub fn sparse_derivatives<E>(
    inputs: usize,
    wanted: Vec<usize>,
    probe: Probe<'_, E>,
) -> Result<Vec<(usize, usize, f64)>, E> {
    let base = probe(&mut std::iter::empty())?;
    let (mut open, mut derivatives) = (vec![(0..inputs, wanted)], Vec::new());
    while !open.is_empty() {
        let parts = |(range, outputs): Suspect| {
            let length = range.len().div_ceil(PARTS);
            range
                .clone()
                .step_by(length)
                .map(move |start| (start..range.end.min(start + length), outputs.clone()))
        };
        for batch in batches(std::mem::take(&mut open).into_iter().flat_map(parts).collect(), base.len()) {
            let mut with = |sign: f64| {
                probe(&mut batch.iter().flat_map(|(range, _)| range.clone()).map(|n| (n, sign * uneven(n))))
            };
            let above = with(1.0)?;
            let is_moved = |&n: &usize| above[n] != base[n];
            let ends = batch.iter().any(|(range, outputs)| range.len() == 1 && outputs.iter().any(is_moved));
            let below = if ends { with(-1.0)? } else { Vec::new() };
            for (range, mut outputs) in batch {
                outputs.retain(is_moved);
                if range.len() == 1 {
                    let change = |n: usize| 0.5 * (above[n] - below[n]) / uneven(range.start);
                    derivatives.extend(outputs.into_iter().map(|n| (range.start, n, change(n))));
                } else if !outputs.is_empty() {
                    open.push((range, outputs));
                }
            }
        }
    }
    Ok(derivatives)
}

#[cfg(test)]
mod tests {
    #[test]
    fn differences_of_neighbours_are_found_in_few_probes() {
        let mut probes = 0;
        let mut probe = |changes: &mut dyn Iterator<Item = (usize, f64)>| {
            let mut x = vec![0.0; 100_000];
            changes.for_each(|(n, share)| x[n] += share);
            probes += 1;
            Ok::<_, ()>((0..200).map(|n| x[300 * n + 1] - x[300 * n] + 2.0 * x[99_999]).collect())
        };
        let found = super::sparse_derivatives(100_000, (0..200).collect(), &mut probe).unwrap();
        let expected = |n: usize| [(300 * n + 1, n, 1.0), (300 * n, n, -1.0), (99_999, n, 2.0)];
        assert!(found.len() == 600 && (0..200).flat_map(expected).all(|entry| found.contains(&entry)));
        assert!(probes < 150, "{probes}");
    }
}
