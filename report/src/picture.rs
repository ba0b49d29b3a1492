//! A field as a coloured picture inside SVG axes.

use super::plot::{Axis, WIDTH, draw, font, tick};
use base64::Engine;
use favre_meshes::Point;
use plotters::prelude::*;
use plotters::style::colors::colormaps::ViridisRGB;

const HEIGHT: u32 = 310;
const SHADES: u8 = 254;
/// Pixels of the picture per unit of the drawing.
const DENSITY: usize = 2;

/// A quantity over the mesh.
pub struct Picture {
    pub title: &'static str,
    /// Each cell's corners, in turn, and its value.
    pub cells: Vec<([Point; 4], f64)>,
    /// The range of x and of y worth showing.
    pub window: [[f64; 2]; 2],
}

fn shade(level: u8) -> RGBColor {
    ViridisRGB::get_color(f32::from(level) / f32::from(SHADES))
}

/// The value at each pixel's centre, row by row from the top; NaN outside the mesh.
fn sample(picture: &Picture, [width, height]: [usize; 2]) -> Vec<f64> {
    let [[left, right], [bottom, top]] = picture.window;
    let mut values = vec![f64::NAN; width * height];
    for (corners, value) in &picture.cells {
        let corners = corners.map(|[x, y]| {
            [(x - left) / (right - left) * width as f64, (top - y) / (top - bottom) * height as f64]
        });
        let covered = |along: &mut dyn Iterator<Item = f64>, count: usize| {
            let (low, high) = along.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
            (low.round().max(0.0) as usize).min(count)..(high.round().max(0.0) as usize).min(count)
        };
        for column in covered(&mut corners.iter().map(|corner| corner[0]), width) {
            let x = column as f64 + 0.5;
            let crossing = |n: usize| {
                let ([x0, y0], [x1, y1]) = (corners[n], corners[(n + 1) % 4]);
                ((x0 < x) != (x1 < x)).then(|| y0 + (y1 - y0) * (x - x0) / (x1 - x0))
            };
            covered(&mut (0..4).filter_map(crossing), height)
                .for_each(|row| values[row * width + column] = *value);
        }
    }
    values
}

fn encode(levels: &[u8], [width, height]: [usize; 2]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_palette(
        (0..=SHADES).map(shade).chain([WHITE]).flat_map(|RGBColor(r, g, b)| [r, g, b]).collect::<Vec<u8>>(),
    );
    encoder.write_header()?.write_image_data(levels)?;
    Ok(bytes)
}

pub fn svg(picture: &Picture) -> String {
    let mut image = String::new();
    let frame = draw(HEIGHT, |root| {
        let [x, y] = picture.window.map(|[start, end]| Axis { span: start..end, logarithmic: false });
        let mut chart = ChartBuilder::on(root);
        let mut chart = chart
            .caption(picture.title, font(20))
            .margin(8)
            .margin_right(88)
            .x_label_area_size(40)
            .y_label_area_size(68)
            .build_cartesian_2d(x, y)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .x_labels(6)
            .y_labels(6)
            .x_desc("x (m)")
            .y_desc("y (m)")
            .label_style(font(15))
            .axis_desc_style(font(17))
            .draw()?;
        let (across, down) = chart.plotting_area().get_pixel_range();
        let size = [across.len() * DENSITY, down.len() * DENSITY];
        let values = sample(picture, size);
        let (low, high) = (
            values.iter().copied().fold(f64::MAX, f64::min),
            values.iter().copied().fold(f64::MIN, f64::max),
        );
        let level = |value: &f64| {
            if value.is_nan() { SHADES + 1 } else { ((value - low) / (high - low) * f64::from(SHADES)) as u8 }
        };
        let data = encode(&values.iter().map(level).collect::<Vec<u8>>(), size).unwrap_or_default();
        let (data, left, top, width, height) = (
            base64::prelude::BASE64_STANDARD.encode(data),
            across.start,
            down.start,
            across.len(),
            down.len(),
        );
        image = format!(
            "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             href=\"data:image/png;base64,{data}\"/>"
        );
        let bar = WIDTH as i32 - 80;
        for band in 0..32 {
            let [lower, upper] = [band, band + 1].map(|n| down.end - n * height as i32 / 32);
            root.draw(&Rectangle::new(
                [(bar, upper), (bar + 12, lower)],
                shade((band * i32::from(SHADES) / 31) as u8).filled(),
            ))?;
        }
        for (value, y) in [(low, down.end - 10), (0.5 * (low + high), (top + down.end) / 2 - 5), (high, top)]
        {
            root.draw_text(&tick(value, 5), &font(15), (bar + 16, y))?;
        }
        Ok(())
    });
    frame.replace("</svg>", &(image + "</svg>"))
}
