//! Places points along a line. Doubling the count keeps every old point, so the grids form one family.

/// Positions, each with the number of cells up to it, in steps small enough to interpolate linearly.
pub struct Spacing(Vec<(f64, f64)>);

impl Spacing {
    /// For cells in proportion to `size(x)`, from few calls of it.
    pub fn new(start: f64, end: f64, size: impl Fn(f64) -> f64) -> Self {
        Self::sampled(start, end, size, 0.1, 16.0)
    }

    /// In steps of at most `share` of a cell, and in at least `samples` of them.
    fn sampled(start: f64, end: f64, size: impl Fn(f64) -> f64, share: f64, samples: f64) -> Self {
        let (mut x, mut count) = (start, 0.0);
        let mut positions = vec![(x, count)];
        while x < end {
            let step = (share * size(x)).min((end - start) / samples).max(x.abs() * f64::EPSILON * 4.0);
            let next = if x + 1.5 * step < end { x + step } else { end };
            count += (next - x) / size(0.5 * (x + next));
            x = next;
            positions.push((x, count));
        }
        Self(positions)
    }

    fn fine(start: f64, end: f64, size: impl Fn(f64) -> f64) -> Self {
        Self::sampled(start, end, size, 0.02, 4000.0)
    }

    /// How many cells of that size fit.
    pub fn cells(&self) -> f64 {
        self.0[self.0.len() - 1].1
    }

    pub fn points(&self, cells: usize) -> Vec<f64> {
        let (positions, (end, total)) = (&self.0, self.0[self.0.len() - 1]);
        let place = |n: usize| {
            let wanted = total * n as f64 / cells as f64;
            let above = positions.partition_point(|&(_, count)| count < wanted).clamp(1, positions.len() - 1);
            let ((x0, count0), (x1, count1)) = (positions[above - 1], positions[above]);
            x0 + (x1 - x0) * (wanted - count0) / (count1 - count0)
        };
        (0..cells).map(place).chain([end]).collect()
    }
}

/// `cells + 1` points from `start` to `end`, with local spacing in proportion to `size(x)`.
pub fn by_size(start: f64, end: f64, cells: usize, size: impl Fn(f64) -> f64) -> Vec<f64> {
    Spacing::fine(start, end, size).points(cells)
}

/// How many cells of `size(x)` fit between `start` and `end`.
pub fn cells_of_size(start: f64, end: f64, size: impl Fn(f64) -> f64) -> f64 {
    Spacing::fine(start, end, size).cells()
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
