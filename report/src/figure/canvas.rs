//! A frame with two axes, as SVG. The origin is the frame's top left corner.

use super::Figure;
use super::axis::Axis;
use super::pen::Stroke;
use crate::text::{self, escape};
use serde_json::json;
use std::fmt::Write;

pub const FONT: f64 = 14.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 12.0;

pub struct Canvas {
    pub axes: [Axis; 2],
    labels: [String; 2],
    /// What the frame clips, and what lies outside it.
    pub inside: String,
    pub outside: String,
    /// For the script: JSON for each path within the frame, and for a picture's colours.
    paths: Vec<String>,
    pub shades: serde_json::Value,
}

pub fn label(at: [f64; 2], anchor: &str, size: f64, label: &str) -> String {
    let ([x, y], contents) = (at, text::svg(label, size));
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" font-size=\"{size}\" xml:space=\"preserve\">{contents}</text>"
    )
}

pub fn upright_label([x, y]: [f64; 2], text: &str) -> String {
    format!(
        "<g transform=\"translate({x:.1} {y:.1}) rotate(-90)\">{}</g>",
        label([0.0; 2], "middle", FONT + 2.0, text)
    )
}

/// To a tenth of a unit, without the cost of formatting a float.
fn push_tenths(path: &mut String, value: f64) {
    let tenths = (10.0 * value.clamp(-1e5, 1e5)).round() as i64;
    let _ = write!(path, "{}{}.{}", if tenths < 0 { "-" } else { "" }, tenths.abs() / 10, tenths.abs() % 10);
}

impl Canvas {
    pub fn new(axes: [Axis; 2], labels: &[String; 2]) -> Self {
        let (inside, outside, paths, shades) = Default::default();
        Self { axes, labels: labels.clone(), inside, outside, paths, shades }
    }

    /// A series without a `name` does not answer to the pointer.
    pub fn draw(&mut self, name: &str, points: &[[f64; 2]], strokes: &[Stroke]) {
        let ([x, y], mut listed) = (&self.axes, String::new());
        for [a, b] in points {
            let _ = if (a + b).is_finite() {
                write!(listed, "[{a:.6e},{b:.6e}],")
            } else {
                write!(listed, "[],")
            };
        }
        for Stroke { attributes, mark } in strokes {
            let (mut path, mut is_joined) = (String::new(), false);
            for point in points {
                let at = [x.place(point[0]), y.length - y.place(point[1])];
                let is_drawn = (at[0] + at[1]).is_finite();
                if is_drawn {
                    path.push(if is_joined && mark.is_empty() { 'L' } else { 'M' });
                    push_tenths(&mut path, at[0]);
                    path.push(' ');
                    push_tenths(&mut path, at[1]);
                    path += mark;
                }
                is_joined = is_drawn;
            }
            let _ = writeln!(self.inside, "<path d=\"{path}\" {attributes}/>");
            self.paths.push(format!(
                "{{\"name\":{},\"mark\":\"{mark}\",\"points\":[{}]}}",
                json!(name),
                listed.trim_end_matches(',')
            ));
        }
    }

    /// An entry of the legend.
    pub fn key(&mut self, [x, y]: [f64; 2], length: f64, strokes: &[Stroke], name: &str) {
        for Stroke { attributes, mark } in strokes {
            let path = if mark.is_empty() {
                format!("M{x:.1} {y}h{length}")
            } else {
                format!("M{:.1} {y}{mark}", x + 0.5 * length)
            };
            let _ = write!(self.outside, "<path d=\"{path}\" {attributes}/>");
        }
        self.outside += &label([x + length + 6.0, y + 4.5], "start", FONT - 1.0, name);
    }

    fn ticks(&self) -> String {
        let ([width, height], mut marks, mut labels) =
            (self.axes.each_ref().map(|axis| axis.length), String::new(), String::new());
        let size = |name: &str| if name.is_empty() { 2.5 } else { 5.0 };
        for (at, name) in self.axes[0].ticks() {
            let _ = write!(marks, "M{at:.1} 0v{0}M{at:.1} {height:.1}v-{0}", size(&name));
            labels.extend((!name.is_empty()).then(|| label([at, height + 19.0], "middle", FONT, &name)));
        }
        for (at, name) in self.axes[1].ticks() {
            let _ = write!(marks, "M0 {0:.1}h{1}M{width:.1} {0:.1}h-{1}", height - at, size(&name));
            labels.extend((!name.is_empty()).then(|| label([-6.0, height - at + 5.0], "end", FONT, &name)));
        }
        format!("<g class=\"ticks\"><path d=\"{marks}\" stroke=\"#000\"/>{labels}</g>")
    }

    /// `margins` are those on the right and below.
    pub fn finish(self, title: &str, [right, below]: [f64; 2], numbers: Vec<u8>) -> Figure {
        let ([x, y], Self { inside, outside, .. }) = (&self.axes, &self);
        let widest = y.ticks().iter().map(|(_, name)| FONT * text::width(name)).fold(24.0, f64::max);
        let (width, height, left) = (x.length, y.length, LEFT.max(widest + 36.0));
        let (whole_width, whole_height) = (left + width + right, TOP + height + below);
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{whole_width:.0}\" \
             height=\"{whole_height:.0}\" viewBox=\"0 0 {whole_width:.0} {whole_height:.0}\" role=\"img\" aria-label=\"{}\" \
             font-family=\"Helvetica,Arial,sans-serif\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/><g class=\"plot\" transform=\"translate({left:.0} {TOP})\">\n\
             <svg class=\"inside\" width=\"{width:.1}\" height=\"{height:.1}\">\n{inside}</svg>\n\
             <rect class=\"frame\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"none\" stroke=\"#000\"/>\n\
             {}\n{}{}\n{outside}\n</g></svg>\n",
            escape(&text::plain(title)),
            self.ticks(),
            label([0.5 * width, height + 41.0], "middle", FONT + 2.0, &x.titled(&self.labels[0])),
            upright_label([-widest - 18.0, 0.5 * height], &y.titled(&self.labels[1])),
        );
        let axis = |n: usize| {
            let Axis { range, is_logarithmic, length, power } = &self.axes[n];
            json!({ "range": range, "log": is_logarithmic, "length": length, "power": power, "name": text::plain(&self.labels[n]) })
        };
        let geometry = format!(
            "{{\"axes\":{},\"shades\":{},\"paths\":[{}]}}",
            json!([axis(0), axis(1)]),
            self.shades,
            self.paths.join(",")
        );
        Figure { title: title.into(), svg, numbers, geometry }
    }
}
