//! Reading values off curves that are given as points or as functions.

/// The least and the greatest of the values that are finite.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Linear interpolation in points of rising x, holding the end values beyond them.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let above = points.partition_point(|point| point[0] < x);
    match (above.checked_sub(1).map(|below| points[below]), points.get(above)) {
        (Some([x0, y0]), Some([x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        (Some([_, y]), None) | (None, Some(&[_, y])) => y,
        (None, None) => f64::NAN,
    }
}

/// The x at which y first passes `level`.
pub fn crossing(points: impl IntoIterator<Item = [f64; 2]>, level: f64) -> Option<f64> {
    let mut points = points.into_iter();
    let mut previous = points.next()?;
    points.find_map(|[x1, y1]| {
        let [x0, y0] = std::mem::replace(&mut previous, [x1, y1]);
        ((y0 < level) != (y1 < level)).then(|| x0 + (x1 - x0) * (level - y0) / (y1 - y0))
    })
}

/// The root of a function that changes sign between `low` and `high`.
pub fn bisect(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let rising = f(low) < 0.0;
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if (f(middle) < 0.0) == rising { &mut low } else { &mut high }) = middle;
    }
    0.5 * (low + high)
}
