//! The mixing layer behind a thin splitter plate with a boundary layer on each side, in a channel or in the open.

use super::boundary_layer::BoundaryLayer;
use super::layer_growth::{self, Section};
use super::mixing_layer::{self, Streams};
use super::{Analysis, BUILT_IN_GRID, Flow, Setting, cell_count, check_size, named, peak_heat_flux};
use crate::error::Error;
use favre_meshes::{Block, Grid, Point, Segment, Side, spacing};
use favre_physics::boundary::Kind;
use favre_physics::state::{FlowState, Medium};
use favre_scheme::field::Field;
use favre_scheme::{Condition, Problem};
use std::sync::Arc;

const PLATE: usize = 0;
/// The mixing layer's expected thickness at the outflow, over that of the two boundary layers.
const GROWTH: f64 = 30.0;
/// The channel's half height over the same.
const HALF_HEIGHT: f64 = 3.0;
/// The inflow's share of the way from the leading edge to the trailing edge.
const INFLOW: f64 = 0.3;

#[derive(Debug, serde::Deserialize)]
pub struct Inputs {
    #[serde(flatten)]
    streams: mixing_layer::Inputs,
    re_theta: f64,
    walls: bool,
}

/// Arrays of two hold the slow stream, below the plate, and then the fast one. The trailing edge is at x = 0.
#[derive(Clone)]
pub struct SplitterPlate {
    setting: Setting,
    streams: Streams,
    layers: [BoundaryLayer; 2],
    has_walls: bool,
    plate: f64,
    length: f64,
    half_height: f64,
}

impl SplitterPlate {
    /// The error holds the key at fault and what is wrong with it.
    pub fn new(inputs: &Inputs, setting: Setting) -> Result<Self, (String, String)> {
        let streams = Streams::new(&inputs.streams, &setting)?;
        let layers = [streams.slow, streams.fast].map(|stream| setting.layer(stream, None));
        let plate = layers[1].position(inputs.re_theta);
        let thickness = GROWTH * (layers[0].thickness(plate) + layers[1].thickness(plate));
        let (length, half_height) = (thickness / streams.expected_spreading(), HALF_HEIGHT * thickness);
        Ok(Self { setting, streams, layers, has_walls: inputs.walls, plate, length, half_height })
    }

    /// The cell height at distance `y` from the plate's plane, on one side.
    fn spacing(&self, side: usize, x: f64) -> impl Fn(f64) -> f64 + use<> {
        let (layer, wake) = (&self.layers[side], x.max(0.0));
        let (on_plate, on_wall) = (layer.spacing(self.plate), layer.spacing(self.plate + wake));
        let (mixing, top, has_walls) =
            (self.streams.expected_spreading() * wake, self.half_height, self.has_walls);
        let width = mixing + layer.thickness(self.plate);
        move |y| {
            let inner = (on_plate(y) + 0.03 * mixing).min(0.04 * width + 0.2 * (y - 1.2 * width).max(0.0));
            if has_walls { inner.min(2.0 * on_wall(top - y)) } else { inner }
        }
    }

    fn grid(&self, refinement: f64) -> Result<Grid, Error> {
        let first = 0.1 * self.layers[1].thickness(self.plate);
        let (ahead, behind) = (|x: f64| first + 0.25 * x, |x: f64| first + 0.12 * x);
        let count = |end: f64, size: &dyn Fn(f64) -> f64| {
            cell_count(spacing::cells_of_size(0.0, end, size), refinement)
        };
        let start = (1.0 - INFLOW) * self.plate;
        let plate_cells = count(start, &ahead);
        let mut xs: Vec<f64> =
            spacing::by_size(0.0, start, plate_cells, ahead).iter().rev().map(|x| -x).collect();
        xs.extend(&spacing::by_size(0.0, self.length, count(self.length, &behind), behind)[1..]);
        let across = [0, 1].map(|side| count(self.half_height, &self.spacing(side, 0.0)));
        check_size(xs.len() - 1, across[0] + across[1])?;
        let block = |side: usize| {
            let columns: Vec<_> = xs
                .iter()
                .map(|&x| spacing::by_size(0.0, self.half_height, across[side], self.spacing(side, x)))
                .collect();
            Block::from_fn([xs.len(), across[side] + 1], |i, j| {
                [xs[i], if side == 0 { -columns[i][across[0] - j] } else { columns[i][j] }]
            })
        };
        let mut grid = Grid::new(vec![block(0), block(1)]);
        for (block, (inner, outer)) in
            [(Side::JMax, Side::JMin), (Side::JMin, Side::JMax)].into_iter().enumerate()
        {
            grid.segments.push(Segment { block, side: inner, edges: 0..plate_cells, tag: PLATE });
            [(Side::IMin, 1), (Side::IMax, 2), (outer, 3 + block)]
                .into_iter()
                .for_each(|(side, tag)| grid.tag_side(block, side, tag));
        }
        Ok(grid)
    }

    fn state(&self, [x, y]: Point) -> FlowState {
        let (layer, up) = (&self.layers[usize::from(y > 0.0)], y.signum());
        if self.has_walls && y.abs() > 0.7 * self.half_height {
            return layer.state_beside(self.plate + x, self.half_height - y.abs(), [0.0, -up]);
        }
        if x <= 0.0 {
            return layer.state_beside(self.plate + x, y.abs(), [0.0, up]);
        }
        // The boundary layers fill in from the middle, and give way to the mixing layer.
        let (spreading, start) = (self.streams.expected_spreading(), layer.thickness(self.plate));
        let wake = layer.state_beside(self.plate, y.abs().hypot(0.01 * x), [0.0, up]);
        let ambient = [self.streams.slow, self.streams.fast];
        let mixed =
            self.streams.layer(&self.setting.gas, ambient, y / (spreading * x), spreading * x, spreading);
        wake.towards(mixed, (spreading * x / start).powi(2).tanh())
    }
}

impl Flow for SplitterPlate {
    fn problem(&self, refinement: f64) -> Result<Problem, Error> {
        let (flow, wall) = (Arc::new(self.clone()), Kind::Wall { temperature: None });
        let [below, above] = if self.has_walls {
            [wall; 2]
        } else {
            [self.streams.slow_side(&self.setting.gas), Kind::Inflow]
        };
        let condition = |kind| {
            let flow = flow.clone();
            Condition::varying(kind, move |point| flow.state(point))
        };
        Ok(Problem {
            grid: self.grid(refinement)?,
            conditions: [wall, Kind::Inflow, Kind::Outflow, below, above].map(condition).into(),
            medium: Medium::new(self.setting.gas, self.streams.fast),
            guess: Arc::new(move |cell| flow.state(cell.centre)),
            is_guess_rough: false,
            is_axisymmetric: false,
            forcing: None,
            input: None,
            grid_name: BUILT_IN_GRID.into(),
        })
    }

    fn analyse(&self, field: &Field) -> Analysis {
        let section = |i: usize| {
            let in_core = |&cell: &usize| field.mesh.cells[cell].centre[1].abs() < 0.65 * self.half_height;
            let cells: Vec<usize> = field.column(0, i).into_iter().filter(in_core).collect();
            (field.mesh.cells[*cells.first()?].centre[0] > 0.0).then(|| Section::new(field, cells))?
        };
        let sections: Vec<Section> = (0..field.mesh.grid.blocks[0].cells()[0]).filter_map(section).collect();
        let window = 0.35 * self.length..0.8 * self.length;
        let mut analysis = layer_growth::analyse(
            field,
            &sections,
            window,
            self.streams.convective_mach,
            &self.setting.stations,
        );
        analysis.walls = field.walls(|tag| tag == PLATE);
        analysis.results.extend(named([peak_heat_flux(field, &analysis.walls)]));
        analysis
    }
}
