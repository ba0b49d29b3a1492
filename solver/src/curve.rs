//! Curves as lists of points: what a flow hands to a report to draw, and reading values off them.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    LineWithMarks,
    /// Theory or a correlation.
    Reference,
    /// Measured or simulated elsewhere.
    Marks,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plot {
    pub title: String,
    pub labels: [String; 2],
    pub logarithmic: [bool; 2],
    pub series: Vec<Series>,
}

impl Plot {
    pub fn new(title: impl Into<String>, x: impl Into<String>, y: impl Into<String>) -> Self {
        Self { title: title.into(), labels: [x.into(), y.into()], ..Self::default() }
    }

    pub fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { logarithmic: [x, y], ..self }
    }

    pub fn with(
        mut self,
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series { label: label.into(), style, points: points.into_iter().collect() });
        self
    }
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
