//! Places points along a line. Doubling the count keeps every old point, so the grids form one family.

const SAMPLES: usize = 4000;

/// `cells + 1` points from `start` to `end`, with local spacing in proportion to `size(x)`.
pub fn by_size(start: f64, end: f64, cells: usize, size: impl Fn(f64) -> f64) -> Vec<f64> {
    let (positions, total) = march(start, end, &size);
    let place = |n: usize| {
        let wanted = total * n as f64 / cells as f64;
        let above = positions.partition_point(|&(_, count)| count < wanted).clamp(1, positions.len() - 1);
        let ((x0, count0), (x1, count1)) = (positions[above - 1], positions[above]);
        x0 + (x1 - x0) * (wanted - count0) / (count1 - count0)
    };
    (0..cells).map(place).chain([end]).collect()
}

/// How many cells of `size(x)` fit between `start` and `end`.
pub fn cells_of_size(start: f64, end: f64, size: impl Fn(f64) -> f64) -> f64 {
    march(start, end, &size).1
}

/// Positions, each with the number of cells up to it, in steps small enough to interpolate linearly.
fn march(start: f64, end: f64, size: &impl Fn(f64) -> f64) -> (Vec<(f64, f64)>, f64) {
    const STEP: f64 = 0.02;
    let (mut x, mut count) = (start, 0.0);
    let mut positions = vec![(x, count)];
    while x < end {
        let step = (STEP * size(x)).min((end - start) / SAMPLES as f64).max(x.abs() * f64::EPSILON * 4.0);
        let next = if x + 1.5 * step < end { x + step } else { end };
        count += (next - x) / size(0.5 * (x + next));
        x = next;
        positions.push((x, count));
    }
    (positions, count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn size_in_proportion_to_position_gives_a_geometric_series() {
        let points = by_size(1.0, 1024.0, 10, |x| 0.1 * x);
        for (n, x) in points.iter().enumerate() {
            assert!((x / 2f64.powi(n as i32) - 1.0).abs() < 1e-5, "{points:?}");
        }
        assert!((cells_of_size(1.0, 1024.0, |x| 0.1 * x) - 10.0 * 1024f64.ln()).abs() < 1e-3);
    }
}
