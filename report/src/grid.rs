//! A picture of a grid, with its boundaries in colour.

use crate::escape;
use favre_meshes::Point;
use favre_numbers::curve::extent;
use favre_solver::Sketch;

/// Tells the program's own picture from a file of the user's.
pub const MARK: &str = "<!-- favre check -->";
const WIDTH: f64 = 900.0;
const MARGIN: f64 = 20.0;
const LEGEND_ROW: f64 = 20.0;
/// Finer grids are drawn with only some of their lines and points.
const MOST_LINES: usize = 300;
/// Okabe and Ito's (2008) colours, less the red, which marks what is missing.
const COLOURS: [&str; 6] = ["#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000"];
const MISSING: (&str, &str) = ("no condition", "#e00000");

fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count - 1).step_by(count.div_ceil(most)).chain([count - 1])
}

type Window = [[f64; 2]; 2];

fn window<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Option<Window> {
    let [x, y] = [0, 1].map(|axis| extent(points.clone().map(|point| point[axis])));
    Some([x?, y?])
}

/// The grid and the boundaries within a window, and the panel's height. `styles` has one for each stretch.
fn panel(
    sketch: &Sketch,
    styles: &[String],
    [[left, right], [bottom, top]]: Window,
    above: f64,
) -> (String, f64) {
    let (span, rise) = ((right - left).max(1e-3 * (top - bottom)), (top - bottom).max(1e-3 * (right - left)));
    let true_height = WIDTH * rise / span;
    let height = true_height.clamp(0.15 * WIDTH, WIDTH);
    let line = |points: &mut dyn Iterator<Item = Point>, style: &str| {
        let place =
            |[x, y]: Point| format!("{:.1},{:.1} ", WIDTH * (x - left) / span, height * (top - y) / rise);
        format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", points.map(place).collect::<String>())
    };
    let mut body = String::new();
    for block in &sketch.blocks {
        let ([ni, nj], style) = (block.size, "stroke=\"#909090\" stroke-width=\"0.4\"");
        let most = (MOST_LINES / sketch.blocks.len().isqrt()).max(2);
        body.extend(
            thinned(ni, most)
                .map(|i| line(&mut thinned(nj, 2 * MOST_LINES).map(|j| block.point(i, j)), style)),
        );
        body.extend(
            thinned(nj, most)
                .map(|j| line(&mut thinned(ni, 2 * MOST_LINES).map(|i| block.point(i, j)), style)),
        );
    }
    body.extend(
        sketch
            .stretches
            .iter()
            .zip(styles)
            .map(|((stretch, _), style)| line(&mut stretch.points.iter().copied(), style)),
    );
    let scale = if height == true_height { "" } else { "; the two axes have different scales" };
    let [width, whole] = [WIDTH, height].map(|size| size + MARGIN);
    let panel = format!(
        "<svg x=\"{inset}\" y=\"{:.0}\" width=\"{width}\" height=\"{whole:.0}\" viewBox=\"-{inset} -{inset} {width} {whole:.0}\">\n\
         {body}</svg>\n<text x=\"{MARGIN}\" y=\"{:.0}\" fill=\"#555\">x from {left:.4e} to {right:.4e} m, y from {bottom:.4e} to \
         {top:.4e} m{scale}</text>\n",
        above + 0.5 * MARGIN,
        above + height + 2.5 * MARGIN,
        inset = 0.5 * MARGIN,
    );
    (panel, height + 3.0 * MARGIN)
}

/// Walls that are small beside the whole get a second, closer view.
pub fn svg(sketch @ Sketch { blocks, stretches }: &Sketch) -> String {
    let mut styles = Vec::new();
    let mut legend: Vec<(&str, &str)> = Vec::new();
    for (_, condition) in stretches {
        let fresh =
            condition.as_deref().map_or(MISSING, |label| (label, COLOURS[legend.len() % COLOURS.len()]));
        let colour =
            legend.iter().find(|(label, _)| *label == fresh.0).map(|entry| entry.1).unwrap_or_else(|| {
                legend.push(fresh);
                fresh.1
            });
        let dashes = if condition.is_none() { " stroke-dasharray=\"8 4\"" } else { "" };
        styles.push(format!("stroke=\"{colour}\" stroke-width=\"3\"{dashes}"));
    }
    let rim = stretches.iter().flat_map(|(stretch, _)| &stretch.points);
    let whole = window(blocks.iter().flat_map(|block| &block.points).chain(rim)).unwrap_or_default();
    let walls = stretches.iter().filter(|(_, label)| {
        label.as_ref().is_some_and(|own| own.starts_with("wall") || own.starts_with("slip"))
    });
    let size = |[x, y]: Window| (x[1] - x[0]).max(y[1] - y[0]);
    let near =
        window(walls.flat_map(|(stretch, _)| &stretch.points)).filter(|&own| size(own) < 0.3 * size(whole));
    let near = near.map(|own| {
        [0, 1].map(|n| {
            [(own[n][0] - 0.25 * size(own)).max(whole[n][0]), (own[n][1] + 0.25 * size(own)).min(whole[n][1])]
        })
    });
    let (mut body, mut height) = (String::new(), 0.0);
    for view in [whole].into_iter().chain(near) {
        let (panel, own) = panel(sketch, &styles, view, height);
        (body, height) = (body + &panel, height + own);
    }
    for (row, (label, colour)) in legend.iter().enumerate() {
        let y = height + LEGEND_ROW * (row as f64 + 0.5);
        body += &format!("<text x=\"{MARGIN}\" y=\"{y:.0}\" fill=\"{colour}\">━ {}</text>\n", escape(label));
    }
    let (width, height) = (WIDTH + 2.0 * MARGIN, height + LEGEND_ROW * legend.len() as f64);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height:.0}\" font-family=\"sans-serif\" \
         font-size=\"14\">{MARK}\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
