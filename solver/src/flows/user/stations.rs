//! The profiles of a user's flow, on straight cuts, and its mixing layer.

use crate::flows::cut::{self, Foot, Sample};
use crate::flows::layer_growth::{self, Section};
use crate::flows::wall_profile::WallProfile;
use crate::flows::{Analysis, Station};
use crate::plot::{Plot, Style, rounded};
use favre_numbers::curve::extent;
use favre_scheme::field::{Field, WallFace};

/// The cuts along a stretch of a mixing layer.
const SECTIONS: usize = 40;

/// The profiles at `asked`, or else at two places of their own, with their plots. They start on `walls` where they can.
pub fn profiles(field: &Field, walls: &[WallFace], asked: &[f64]) -> (Vec<Station>, Vec<Plot>) {
    let span = extent(walls.iter().map(|wall| wall.centre[0]))
        .or_else(|| extent(field.mesh.cells.iter().map(|cell| cell.centre[0])));
    let [first, last] = span.unwrap_or_default();
    let xs: Vec<f64> = if asked.is_empty() {
        [0.5, 0.9].map(|share| first + share * (last - first)).into()
    } else {
        asked.into()
    };
    let feet: Vec<Option<Foot<'_>>> =
        xs.iter().map(|&x| Foot::all(field, walls, x).into_iter().next()).collect();
    let cut = |(foot, &x): (&Option<Foot<'_>>, &f64)| {
        foot.as_ref().map_or_else(|| cut::across(field, x), |foot| foot.cut(field))
    };
    let cuts: Vec<Vec<Sample>> = feet.iter().zip(&xs).map(cut).collect();
    let has_layer = |foot: &&Foot<'_>| foot.faces.iter().all(|wall| wall.y_plus > 0.0);
    let Some(feet) = feet.iter().map(|foot| foot.as_ref().filter(has_layer)).collect::<Option<Vec<_>>>()
    else {
        let add = |plot: Plot, (samples, x): (&Vec<Sample>, &f64)| {
            let point =
                |sample: &Sample| [sample.at[1], sample.value(|cell| field.cells[cell].state.velocity[0])];
            plot.with(format!("$x$ = {} m", rounded(*x)), Style::Line, samples.iter().map(point))
        };
        let plot = cuts.iter().zip(&xs).fold(Plot::new("Velocity", "$y$ (m)", "$u$ (m/s)"), add);
        let stations =
            cuts.iter().map(|samples| Station::of_cut(samples, |_, cells| Station::new(cells, Vec::new())));
        return (stations.collect(), vec![plot]);
    };
    let profile = |n: usize, side: usize, cells| {
        WallProfile::with_local_edge(field, feet[n].faces[side]).through(cells)
    };
    let station = |n: usize| Station::of_cut(&cuts[n], |side, cells| profile(n, side, cells).station());
    let (stations, last): (Vec<Station>, _) = ((0..xs.len()).map(station).collect(), xs.len() - 1);
    let placed = |plot: Plot| {
        let [across, value] = plot.labels.clone();
        Plot { labels: [format!("{across} at $x$ = {} m", rounded(xs[last])), value], ..plot }
    };
    let plots = profile(last, usize::from(feet[last].share > 0.5), stations[last].cells.clone()).plots();
    (stations, plots.into_iter().map(placed).collect())
}

/// The mixing layer between two x. It has stations only if it reaches all that are `asked`.
pub fn shear_layer(field: &Field, [first, last]: [f64; 2], asked: &[f64]) -> Analysis {
    let mut xs: Vec<f64> =
        (0..=SECTIONS).map(|n| first + (last - first) * n as f64 / SECTIONS as f64).collect();
    xs.extend(asked);
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let sections: Vec<Section> =
        xs.iter().filter_map(|&x| Section::on_cut(field, &cut::across(field, x))).collect();
    let window = first..last.next_up();
    let within = layer_growth::within(&sections, &window);
    let mach = within.iter().map(|section| section.convective_mach).sum::<f64>() / within.len() as f64;
    let mut analysis = layer_growth::analyse(field, &sections, window, mach, asked);
    if !asked.iter().all(|&x| sections.iter().any(|section| section.x == x)) {
        analysis.stations.clear();
    }
    analysis
}
