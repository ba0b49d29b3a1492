//! A picture of a grid, with its boundaries in colour.

use crate::escape;
use favre_solver::Sketch;

/// Tells the program's own picture from a file of the user's.
pub const MARK: &str = "<!-- favre check -->";
const WIDTH: f64 = 900.0;
const MARGIN: f64 = 20.0;
const LEGEND_ROW: f64 = 20.0;
/// Finer grids are drawn with only some of their lines and points.
const MOST_LINES: usize = 100;
/// Okabe and Ito's (2008) colours, less the red, which marks what is missing.
const COLOURS: [&str; 6] = ["#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000"];
const MISSING: (&str, &str) = ("no condition", "#e00000");

fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count - 1).step_by(count.div_ceil(most)).chain([count - 1])
}

pub fn svg(Sketch { blocks, stretches }: &Sketch) -> String {
    let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
        let values = || blocks.iter().flat_map(|block| &block.points).map(|point| point[axis]);
        (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max))
    });
    let true_height = WIDTH * (top - bottom) / (right - left);
    let height = true_height.clamp(0.15 * WIDTH, WIDTH);
    let line = |points: &mut dyn Iterator<Item = [f64; 2]>, style: &str| {
        let place = |[x, y]: [f64; 2]| {
            format!(
                "{:.1},{:.1} ",
                MARGIN + WIDTH * (x - left) / (right - left),
                MARGIN + height * (top - y) / (top - bottom)
            )
        };
        format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", points.map(place).collect::<String>())
    };
    let mut body = String::new();
    for block in blocks {
        let ([ni, nj], style) = (block.size, "stroke=\"#b0b0b0\" stroke-width=\"0.5\"");
        body.extend(
            thinned(ni, MOST_LINES)
                .map(|i| line(&mut thinned(nj, 3 * MOST_LINES).map(|j| block.point(i, j)), style)),
        );
        body.extend(
            thinned(nj, MOST_LINES)
                .map(|j| line(&mut thinned(ni, 3 * MOST_LINES).map(|i| block.point(i, j)), style)),
        );
    }
    let mut legend: Vec<(&str, &str)> = Vec::new();
    for (stretch, condition) in stretches {
        let fresh =
            condition.as_deref().map_or(MISSING, |label| (label, COLOURS[legend.len() % COLOURS.len()]));
        let colour =
            legend.iter().find(|(label, _)| *label == fresh.0).map(|entry| entry.1).unwrap_or_else(|| {
                legend.push(fresh);
                fresh.1
            });
        let dashes = if condition.is_none() { " stroke-dasharray=\"8 4\"" } else { "" };
        body += &line(
            &mut stretch.points.iter().copied(),
            &format!("stroke=\"{colour}\" stroke-width=\"4\"{dashes}"),
        );
    }
    let scale = if height == true_height { "" } else { "; the two axes have different scales" };
    let caption = format!("x from {left:.4e} to {right:.4e} m, y from {bottom:.4e} to {top:.4e} m{scale}");
    for (row, (label, colour)) in [(caption.as_str(), "#555")].iter().chain(&legend).enumerate() {
        let (y, key) = (height + 2.5 * MARGIN + LEGEND_ROW * row as f64, if row > 0 { "━ " } else { "" });
        body +=
            &format!("<text x=\"{MARGIN}\" y=\"{y:.0}\" fill=\"{colour}\">{key}{}</text>\n", escape(label));
    }
    let (width, height) = (WIDTH + 2.0 * MARGIN, height + 3.0 * MARGIN + LEGEND_ROW * legend.len() as f64);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height:.0}\" font-family=\"sans-serif\" \
         font-size=\"14\">{MARK}\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
