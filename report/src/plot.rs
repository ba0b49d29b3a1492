//! Line plots as SVG, without fonts or scripts.

use crate::page::printable;
use favre_solver::curve::{Plot, Series, Style};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::ops::Range;

pub const WIDTH: u32 = 580;
const HEIGHT: u32 = 350;
const LEGEND_ROW: u32 = 19;
/// After Okabe and Ito (2008), which readers with any colour vision can tell apart.
const COLOURS: [RGBColor; 9] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
    RGBColor(120, 70, 20),
    RGBColor(90, 40, 150),
];

pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A logarithmic axis holds the logarithms of its values.
pub struct Axis {
    pub span: Range<f64>,
    pub logarithmic: bool,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone, logarithmic: bool) -> Self {
        let (low, high) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let margin =
            if high - low > 1e-6 * high.abs() { 0.04 * (high - low) } else { 0.01 * high.abs() + 1e-12 };
        Self { span: low - margin..high + margin, logarithmic }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let (Range { start, end }, most) = (self.range(), hint.max_num_points().max(1) as f64);
        if self.logarithmic && end - start < 2.5 {
            let marks = (start.floor() as i32..=end.ceil() as i32)
                .flat_map(|power| [1.0, 2.0, 5.0].map(|m| f64::from(power) + f64::log10(m)));
            return marks.filter(|mark| self.span.contains(mark)).collect();
        }
        let least = ((end - start) / most).max(f64::from(self.logarithmic));
        let decade = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|m| m * decade)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(least);
        ((start / step).ceil() as i64..=(end / step).floor() as i64).map(|n| n as f64 * step).collect()
    }

    fn range(&self) -> Range<f64> {
        self.span.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        tick(if self.logarithmic { 10_f64.powf(*value) } else { *value }, 7)
    }
}

pub fn tick(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&RGBColor(29, 33, 37))
}

/// The backend escapes the text.
fn clean(text: &str) -> String {
    text.chars().map(printable).take(80).collect()
}

pub fn draw(height: u32, paint: impl FnOnce(&DrawingArea<SVGBackend<'_>, Shift>) -> Drawn) -> String {
    let mut text = String::new();
    {
        let root = SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area();
        root.fill(&WHITE)
            .and_then(|()| paint(&root))
            .and_then(|()| root.present())
            .expect("drawing to memory succeeds");
    }
    text
}

pub fn svg(plot: &Plot) -> String {
    let placed = |series: &Series| -> Vec<(f64, f64)> {
        let place =
            |point: &[f64; 2]| [0, 1].map(|n| if plot.logarithmic[n] { point[n].log10() } else { point[n] });
        series
            .points
            .iter()
            .map(place)
            .filter(|point| point.iter().all(|value| value.abs() < 1e100))
            .map(|[x, y]| (x, y))
            .collect()
    };
    let curves: Vec<_> = plot.series.iter().map(placed).collect();
    let x = Axis::around(curves.iter().flatten().map(|point| point.0), plot.logarithmic[0]);
    let y = Axis::around(curves.iter().flatten().map(|point| point.1), plot.logarithmic[1]);
    let longest =
        plot.series.iter().map(|series| clean(&series.label).chars().count()).max().unwrap_or(0) as u32;
    let columns = ((WIDTH - 40) / (44 + 6 * longest)).max(1);
    draw(HEIGHT + 8 + LEGEND_ROW * (curves.len() as u32).div_ceil(columns), |root| {
        let (area, legend) = root.split_vertically(HEIGHT);
        let mut chart = ChartBuilder::on(&area);
        let mut chart = chart
            .caption(clean(&plot.title), font(20))
            .margin(8)
            .margin_right(22)
            .x_label_area_size(40)
            .y_label_area_size(68)
            .build_cartesian_2d(x, y)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(clean(&plot.labels[0]))
            .y_desc(clean(&plot.labels[1]))
            .label_style(font(15))
            .axis_desc_style(font(17));
        mesh.x_labels(8)
            .y_labels(8)
            .max_light_lines(0)
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(230, 233, 236))
            .draw()?;
        for (n, (series, points)) in plot.series.iter().zip(&curves).enumerate() {
            let colour = if series.style == Style::Reference { BLACK } else { COLOURS[n % COLOURS.len()] };
            let at = (
                (40 + n as u32 % columns * ((WIDTH - 40) / columns)) as i32,
                (10 + n as u32 / columns * LEGEND_ROW) as i32,
            );
            let pixels: Vec<(i32, i32)> = points.iter().map(|point| chart.backend_coord(point)).collect();
            let sample = [at.0, at.0 + 24].map(|x| (x, at.1 + HEIGHT as i32));
            for (line, marks) in
                [(pixels.as_slice(), pixels.as_slice()), (&sample, &[(at.0 + 12, sample[0].1)])]
            {
                trace(root, (series.style, colour, n / COLOURS.len()), line, marks)?;
            }
            legend.draw_text(&clean(&series.label), &font(15), (at.0 + 30, at.1 - 5))?;
        }
        Ok(())
    })
}

/// `round` counts how often the colours have been used up, and changes the marks' shape.
fn trace(
    root: &DrawingArea<SVGBackend<'_>, Shift>,
    (style, colour, round): (Style, RGBColor, usize),
    line: &[(i32, i32)],
    marks: &[(i32, i32)],
) -> Drawn {
    match style {
        Style::Reference => root.draw(&plotters::element::DashedPathElement::new(
            line.to_vec(),
            6,
            4,
            colour.stroke_width(2),
        ))?,
        Style::Line | Style::LineWithMarks => root.draw(&PathElement::new(line, colour.stroke_width(2)))?,
        Style::Marks => {}
    }
    let paint =
        if style == Style::Marks && marks.len() < 60 { colour.stroke_width(2) } else { colour.filled() };
    for &mark in marks.iter().filter(|_| matches!(style, Style::Marks | Style::LineWithMarks)) {
        match round % 3 {
            0 => root.draw(&Circle::new(mark, if paint.filled { 3 } else { 4 }, paint))?,
            1 => root.draw(&TriangleMarker::new(mark, 5, paint))?,
            _ => root.draw(&Cross::new(mark, 4, colour.stroke_width(2)))?,
        }
    }
    Ok(())
}
