//! A field in colours, with its walls and streamlines.

use super::axis::Axis;
use super::canvas::{Canvas, FONT, label, upright_label};
use super::raster::{Quad, Window, sample};
use super::{Figure, pen};
use crate::text;
use base64::Engine;
use favre_files::csv_text;
use serde_json::json;
use std::fmt::Write;

const WIDTH: f64 = 400.0;
/// A window that would be flatter than the first is stretched to the second; none is taller than the last.
const HEIGHTS: [f64; 3] = [90.0, 180.0, 360.0];
/// A taller window is widened until its frame has this width, so that a blunt body keeps its shape.
const LEAST_WIDTH: f64 = 220.0;
const SHADES: u8 = 254;
/// Pixels of the picture per unit of the drawing.
const DENSITY: f64 = 2.0;
/// The share of the pixels that may lie beyond each end of the colours, as a corner's spike does.
const CLIPPED: f64 = 0.001;
/// The numbers beside a picture are those of at most this many cells.
const MOST_ROWS: usize = 2500;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shading {
    /// Viridis, whose lightness rises evenly.
    Colour,
    /// From white at zero to black, where all but the steepest gradients end.
    Schlieren,
}

pub struct Picture<'a> {
    pub title: &'a str,
    pub label: &'a str,
    pub shading: Shading,
    pub window: Window,
    pub quads: Vec<Quad>,
    /// Each cell's centre and value.
    pub cells: Vec<[f64; 3]>,
    pub walls: &'a [[f64; 2]],
    pub streamlines: Vec<[f64; 2]>,
}

impl Shading {
    fn colour(self, level: u8) -> [u8; 3] {
        match self {
            Self::Colour => colorous::VIRIDIS.eval_rational(level.into(), usize::from(SHADES) + 1).as_array(),
            Self::Schlieren => [255 - level; 3],
        }
    }

    fn range(self, values: &[f32]) -> [f64; 2] {
        let mut some: Vec<f32> =
            values.iter().step_by(23).copied().filter(|value| value.is_finite()).collect();
        let mut quantile = |share: f64| match some.len() {
            0 => 0.0,
            count => f64::from(
                *some.select_nth_unstable_by((share * (count - 1) as f64) as usize, f32::total_cmp).1,
            ),
        };
        match self {
            Self::Colour => [quantile(CLIPPED), quantile(1.0 - CLIPPED)],
            Self::Schlieren => [0.0, quantile(0.95).max(0.15 * quantile(0.998))],
        }
    }

    /// A level above the last is outside the mesh.
    fn image(
        self,
        levels: &[u8],
        [width, height]: [usize; 2],
        place: &str,
    ) -> Result<String, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder.set_palette(
            (0..=SHADES)
                .map(|level| self.colour(level))
                .chain([[232, 228, 222]])
                .flatten()
                .collect::<Vec<u8>>(),
        );
        encoder.write_header()?.write_image_data(levels)?;
        let data = base64::prelude::BASE64_STANDARD.encode(bytes);
        Ok(format!(
            "<image {place} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{data}\"/>\n"
        ))
    }
}

impl Picture<'_> {
    /// What the frame shows, its width and height, and whether its two scales differ.
    fn frame(&self) -> (Window, [f64; 2], bool) {
        let ([x, y], [width, height]) = (self.window, self.window.map(|[low, high]| high - low));
        match WIDTH * height / width {
            true_height if true_height < HEIGHTS[0] => (self.window, [WIDTH, HEIGHTS[1]], true),
            true_height if true_height > HEIGHTS[2] => {
                let shown = (WIDTH * HEIGHTS[2] / true_height).max(LEAST_WIDTH);
                let margin = 0.5 * (height * shown / HEIGHTS[2] - width);
                ([[x[0] - margin, x[1] + margin], y], [shown, HEIGHTS[2]], false)
            }
            true_height => (self.window, [WIDTH, true_height], false),
        }
    }

    fn numbers(&self) -> Vec<u8> {
        let mut text =
            String::from_utf8_lossy(&csv_text([["x (m)".into(), "y (m)".into(), text::plain(self.label)]]))
                .into_owned();
        // An odd stride does not keep to one grid line.
        for [x, y, value] in self.cells.iter().step_by(self.cells.len().div_ceil(MOST_ROWS) | 1) {
            let _ = writeln!(text, "{:e},{:e},{:e}", *x as f32, *y as f32, *value as f32);
        }
        text.into()
    }

    pub fn figure(&self) -> Figure {
        let (window, frame @ [width, height], is_stretched) = self.frame();
        let size = frame.map(|length| (DENSITY * length).round() as usize);
        let values = sample(self.quads.iter().copied(), window, size);
        let bar = Axis::around(self.shading.range(&values), false, height, 0.0);
        let (low, scale) = (bar.range[0] as f32, (f64::from(SHADES) / (bar.range[1] - bar.range[0])) as f32);
        let level = |value: &f32| {
            if value.is_nan() { SHADES + 1 } else { (((value - low) * scale + 0.5) as u8).min(SHADES) }
        };
        let levels: Vec<u8> = values.iter().map(level).collect();
        let mut axes = [0, 1].map(|n| Axis::exactly(window[n], false, frame[n]));
        if !is_stretched {
            axes[1].power = axes[0].power;
        }
        let mut canvas = Canvas::new(axes, &["$x$ (m)".into(), "$y$ (m)".into()]);
        let image =
            |levels: &[u8], size, place: String| self.shading.image(levels, size, &place).unwrap_or_default();
        canvas.inside = image(&levels, size, format!("width=\"{width:.1}\" height=\"{height:.1}\""));
        canvas.draw("", &self.streamlines, &[pen::line("#fff", 0.7, "none")]);
        canvas.draw("", self.walls, &[pen::line("#000", 1.2, "none")]);
        let colours: Vec<u8> = (0..=SHADES).flat_map(|level| self.shading.colour(level)).collect();
        canvas.shades = json!({ "name": text::plain(self.label), "range": bar.range, "colours": colours });

        let place = format!("x=\"{:.1}\" width=\"12\" height=\"{height:.1}\"", width + 12.0);
        canvas.outside +=
            &image(&(0..=SHADES).rev().collect::<Vec<u8>>(), [1, usize::from(SHADES) + 1], place.clone());
        canvas.outside += &format!("<rect {place} fill=\"none\" stroke=\"#000\"/>");
        let ticks = bar.ticks();
        for (at, name) in &ticks {
            canvas.outside +=
                &format!("<path d=\"M{:.1} {:.1}h3\" stroke=\"#000\"/>", width + 24.0, height - at);
            canvas.outside += &label([width + 30.0, height - at + 5.0], "start", FONT, name);
        }
        let widest = ticks.iter().map(|(_, name)| FONT * text::width(name)).fold(24.0, f64::max);
        canvas.outside += &upright_label([width + widest + 54.0, 0.5 * height], &bar.titled(self.label));
        canvas.finish(self.title, [widest + 64.0, 50.0], self.numbers())
    }
}
