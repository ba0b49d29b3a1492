//! The curves that belong to a flow, ready to be drawn.
//!
//! Between `$` signs a label holds symbols, as in TeX: `$C_f$`, `$T_{aw}$`, `$y^+$`. A user's text must pass through
//! [`literal`].

use favre_numbers::curve::extent;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    /// A solution.
    Line,
    /// A result of several solutions.
    LineWithMarks,
    /// Theory or a correlation.
    Reference,
    /// Measured or simulated elsewhere.
    Marks,
    /// Many scattered measurements, behind the rest.
    Scatter,
}

/// One curve of a plot.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub style: Style,
    /// A point that is not finite breaks the line.
    pub points: Vec<[f64; 2]>,
}

/// Curves on shared axes. Each pair of values is for x and then y.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Plot {
    pub title: String,
    pub labels: [String; 2],
    pub logarithmic: [bool; 2],
    /// The range of each axis, where it is not that of the points.
    pub window: [Option<[f64; 2]>; 2],
    pub series: Vec<Series>,
}

/// A label that shows `text` as it is.
pub fn literal(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$")
}

impl Plot {
    /// Shows this range of x alone.
    pub fn within(self, range: [f64; 2]) -> Self {
        Self { window: [Some(range), self.window[1]], ..self }
    }

    /// Leaves a spike at either end of a wall out of the frame, where it would flatten the rest.
    pub fn without_spikes(mut self) -> Self {
        const END: f64 = 0.02;
        const TALLEST: f64 = 2.5;
        let points = || self.series.iter().flat_map(|series| &series.points);
        let Some([first, last]) = extent(points().map(|point| point[0])) else { return self };
        let inner = first + END * (last - first)..last - END * (last - first);
        let body = extent(points().filter(|point| inner.contains(&point[0])).map(|point| point[1]));
        if let (Some([low, high]), Some([lowest, highest])) = (body, extent(points().map(|point| point[1]))) {
            let margin = 0.25 * (high - low);
            let framed = [lowest.max(low - margin), highest.min(high + margin)];
            self.window[1] = (highest - lowest > TALLEST * (high - low)).then_some(framed);
        }
        self
    }

    /// An empty plot, with the labels of its axes.
    pub fn new(title: impl Into<String>, x: impl Into<String>, y: impl Into<String>) -> Self {
        Self { title: title.into(), labels: [x.into(), y.into()], ..Self::default() }
    }

    /// Chooses which axes are logarithmic.
    pub fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { logarithmic: [x, y], ..self }
    }

    /// Adds a series.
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

/// Three significant digits, without an exponent.
pub(crate) fn rounded(value: f64) -> String {
    (format!("{value:.2e}").parse::<f64>().unwrap_or(value) + 0.0).to_string()
}
