//! The plane mixing layer between two streams, on a fan of grid lines from its virtual origin.

use super::layer_growth::{self, Section};
use super::{Analysis, BUILT_IN_GRID, Flow, Setting, cell_count, check_size};
use crate::error::Error;
use favre_meshes::{Block, Grid, Point, Side, spacing};
use favre_physics::boundary::Kind;
use favre_physics::gas::Gas;
use favre_physics::state::{FlowState, Medium};
use favre_scheme::field::Field;
use favre_scheme::{Condition, Problem};
use std::sync::Arc;

/// ΔU δ/ν at the inflow, in the more viscous stream: high enough for viscosity to play no part.
const INFLOW_REYNOLDS: f64 = 5e5;
/// The outflow's x over the inflow's.
const LENGTH: f64 = 100.0;
/// Where the layer is measured, in the same terms.
const WINDOW: [f64; 2] = [25.0, 65.0];

#[derive(Debug, serde::Deserialize)]
pub struct StreamInputs {
    velocity: Option<f64>,
    mach: Option<f64>,
    temperature: Option<f64>,
    total_temperature: Option<f64>,
    total_pressure: Option<f64>,
}

impl StreamInputs {
    /// Speed and static temperature.
    fn resolve(
        &self,
        name: &str,
        gas: &Gas,
        default_temperature: f64,
    ) -> Result<(f64, f64), (String, String)> {
        let temperature = match (self.total_temperature, self.mach, self.velocity) {
            (Some(total), Some(mach), _) => total / gas.total_temperature_ratio(mach),
            (Some(total), _, Some(speed)) => total - 0.5 * speed * speed / gas.cp(),
            _ => self.temperature.unwrap_or(default_temperature),
        };
        if temperature < 1.0 {
            return Err((format!("{name}.total_temperature"), "is too low for the stream's speed".into()));
        }
        let speed = self.velocity.or(self.mach.map(|mach| mach * gas.sound_speed(temperature)));
        Ok((speed.ok_or((name.to_string(), "needs `velocity` or `mach`".to_string()))?, temperature))
    }
}

#[derive(Debug, serde::Deserialize)]
pub struct Inputs {
    convective_mach: Option<f64>,
    velocity_ratio: Option<f64>,
    density_ratio: Option<f64>,
    temperature: Option<f64>,
    total_temperature: Option<f64>,
    pressure: Option<f64>,
    total_pressure: Option<f64>,
    fast: Option<StreamInputs>,
    slow: Option<StreamInputs>,
}

impl Inputs {
    /// The pressure that both streams share, given each one's speed and temperature.
    fn static_pressure(&self, gas: &Gas, streams: [(f64, f64); 2]) -> Result<f64, (String, String)> {
        let own = |stream: &Option<StreamInputs>| stream.as_ref().and_then(|stream| stream.total_pressure);
        let expanded = |total: Option<f64>, (speed, temperature): (f64, f64)| {
            total.map(|total| total / gas.total_pressure_ratio(speed / gas.sound_speed(temperature)))
        };
        match (
            expanded(own(&self.fast).or(self.total_pressure), streams[0]),
            expanded(own(&self.slow), streams[1]),
        ) {
            (Some(fast), Some(slow)) if (slow / fast - 1.0).abs() > 0.02 => Err((
                "slow.total_pressure".into(),
                format!(
                    "gives a static pressure of {slow:.0} Pa against the fast stream's {fast:.0} Pa; allowed: \
                     within 2% of it, or a total pressure for one stream alone"
                ),
            )),
            (fast, slow) => Ok(fast.or(slow).or(self.pressure).unwrap_or_default()),
        }
    }
}

/// The two streams of a mixing layer.
#[derive(Debug, Clone, Copy)]
pub struct Streams {
    pub fast: FlowState,
    pub slow: FlowState,
    pub convective_mach: f64,
}

impl Streams {
    /// The error holds the key at fault, within the flow's table, and what is wrong with it.
    pub fn new(inputs: &Inputs, setting: &Setting) -> Result<Self, (String, String)> {
        let (gas, temperature) = (&setting.gas, inputs.temperature.unwrap_or(800.0));
        let (fast, slow) = match (inputs.convective_mach, &inputs.fast, &inputs.slow) {
            (Some(mach), ..) => {
                let (ratio, density_ratio) =
                    (inputs.velocity_ratio.unwrap_or(0.32), inputs.density_ratio.unwrap_or(1.0));
                let fast_mach = mach * (1.0 + density_ratio.sqrt().recip()) / (1.0 - ratio);
                let from_total =
                    inputs.total_temperature.map(|total| total / gas.total_temperature_ratio(fast_mach));
                let temperature = from_total.unwrap_or(temperature);
                let other = temperature / density_ratio;
                let speed = mach * (gas.sound_speed(temperature) + gas.sound_speed(other)) / (1.0 - ratio);
                ((speed, temperature), (ratio * speed, other))
            }
            (None, Some(fast), Some(slow)) => {
                (fast.resolve("fast", gas, temperature)?, slow.resolve("slow", gas, temperature)?)
            }
            _ => return Err((String::new(), "needs `convective_mach`, or both `fast` and `slow`".into())),
        };
        if !(0.01..=0.98).contains(&((slow.0 / fast.0 * 1e9).round() / 1e9)) {
            let speeds = format!("has {:.4} m/s against the fast stream's {:.4} m/s", slow.0, fast.0);
            return Err(("slow".into(), format!("{speeds}; allowed: from 0.01 to 0.98 times as much")));
        }
        let convective_mach = (fast.0 - slow.0) / (gas.sound_speed(fast.1) + gas.sound_speed(slow.1));
        let pressure = inputs.static_pressure(gas, [fast, slow])?;
        let [fast, slow] =
            [fast, slow].map(|(speed, temperature)| setting.stream(speed, temperature, pressure));
        Ok(Self { fast, slow, convective_mach })
    }

    pub fn difference(&self) -> f64 {
        self.fast.speed() - self.slow.speed()
    }

    /// The fast stream keeps its direction. A subsonic slow one keeps its pressure, and feeds the layer freely.
    pub fn slow_side(&self, gas: &Gas) -> Kind {
        if self.slow.speed() < 1.1 * gas.sound_speed(self.slow.temperature) {
            Kind::Entrainment
        } else {
            Kind::Inflow
        }
    }

    /// A rough dδ/dx, after Papamoschou and Roshko (1988).
    pub fn expected_spreading(&self) -> f64 {
        let (ratio, root) =
            (self.slow.speed() / self.fast.speed(), (self.fast.temperature / self.slow.temperature).sqrt());
        let compressibility = 0.42 + 0.58 * (-self.convective_mach.powi(2)).exp();
        0.14 * compressibility * (1.0 - ratio) * (1.0 + root) / (2.0 * (1.0 + ratio * root))
    }

    /// A realizable layer of thickness δ between the ambient states, at `eta` = (y − y_c)/δ.
    pub fn layer(
        &self,
        gas: &Gas,
        [slow, fast]: [FlowState; 2],
        eta: f64,
        thickness: f64,
        spreading: f64,
    ) -> FlowState {
        let angle = (1.8546 * eta).clamp(-std::f64::consts::FRAC_PI_2, std::f64::consts::FRAC_PI_2);
        let (share, difference) = (0.5 + 0.5 * angle.sin(), self.difference());
        let mut state = slow.towards(fast, share);
        state.temperature += 0.4 * share * (1.0 - share) * difference * difference / gas.cp();
        let peak_shear = 0.07 * spreading * (self.fast.speed() + self.slow.speed()) * difference;
        let shear = peak_shear * (1.0 - (eta / 0.95).powi(2)).max(0.0).powi(2);
        let k = shear / 0.3;
        let stress = [0.95 * k, 0.45 * k, 0.6 * k, -shear];
        state.stress = std::array::from_fn(|n| state.stress[n] + stress[n]);
        state.dissipation += 0.75 * shear * (shear / peak_shear).sqrt() * difference / thickness;
        state
    }
}

#[derive(Clone)]
pub struct MixingLayer {
    setting: Setting,
    streams: Streams,
    /// The inflow's distance from the virtual origin.
    start: f64,
    /// The expected slopes of the layer's thickness and of its centre.
    spreading: f64,
    drift: f64,
}

impl MixingLayer {
    pub fn new(streams: Streams, setting: Setting) -> Self {
        let viscosity = |stream: &FlowState| stream.speed() / setting.unit_reynolds(stream);
        let spreading = streams.expected_spreading();
        let start = INFLOW_REYNOLDS / spreading * viscosity(&streams.fast).max(viscosity(&streams.slow))
            / streams.difference();
        Self { setting, streams, start, spreading, drift: -0.15 * spreading }
    }

    /// A stream with its turbulence. That is in proportion to the layer's, so the whole flow can be self-similar.
    fn ambient(&self, stream: &FlowState, x: f64) -> FlowState {
        let difference = self.streams.difference();
        let k = 1.5 * (self.setting.intensity.unwrap_or(2e-3) * difference).powi(2);
        let viscosity = difference * self.start * self.spreading / INFLOW_REYNOLDS;
        stream.with_turbulence(k, self.setting.viscosity_ratio.unwrap_or(3.0) * viscosity * x / self.start)
    }

    fn state(&self, [x, y]: Point) -> FlowState {
        let ambient = [&self.streams.slow, &self.streams.fast].map(|stream| self.ambient(stream, x));
        self.streams.layer(
            &self.setting.gas,
            ambient,
            (y / x - self.drift) / self.spreading,
            self.spreading * x,
            self.spreading,
        )
    }

    fn sections(&self, field: &Field) -> Vec<Section> {
        (0..field.mesh.grid.blocks[0].cells()[0])
            .filter_map(|i| Section::new(field, field.column(0, i)))
            .collect()
    }

    fn window(&self) -> std::ops::Range<f64> {
        WINDOW[0] * self.start..WINDOW[1] * self.start
    }
}

impl Flow for MixingLayer {
    fn problem(&self, refinement: f64) -> Result<Problem, Error> {
        // Cell heights and the domain's half height, in δ.
        let (fine, reach) = (0.028, 4.0);
        let size = |eta: f64| fine + 0.2 * (eta.abs() - 1.1).max(0.0);
        let (along, across) = (
            cell_count(48.0, refinement),
            cell_count(spacing::cells_of_size(-reach, reach, size), refinement),
        );
        check_size(along, across)?;
        let etas = spacing::by_size(-reach, reach, across, size);
        let mut grid = Grid::new(vec![Block::from_fn([along + 1, across + 1], |i, j| {
            let x = self.start * LENGTH.powf(i as f64 / along as f64);
            [x, x * (self.drift + self.spreading * etas[j])]
        })]);
        Side::ALL.into_iter().enumerate().for_each(|(tag, side)| grid.tag_side(0, side, tag));
        let kinds = [Kind::Inflow, Kind::Outflow, self.streams.slow_side(&self.setting.gas), Kind::Inflow];
        let flow = Arc::new(self.clone());
        let condition = |kind| {
            let flow = flow.clone();
            Condition::varying(kind, move |point| flow.state(point))
        };
        Ok(Problem {
            grid,
            conditions: kinds.map(condition).into(),
            medium: Medium::new(self.setting.gas, self.ambient(&self.streams.fast, self.start)),
            guess: Arc::new(move |cell| flow.state(cell.centre)),
            is_guess_rough: false,
            is_axisymmetric: false,
            forcing: None,
            input: None,
            grid_name: BUILT_IN_GRID.into(),
        })
    }

    fn pilot_refinement(&self) -> Option<f64> {
        self.setting.model.is_turbulent().then_some(super::PILOT_REFINEMENT)
    }

    /// Sizes move in fixed steps, so that a small change of the inputs leaves the mesh as it is.
    fn resized(&self, pilot: &Field) -> Option<Box<dyn Flow>> {
        let sections = self.sections(pilot);
        let measured = layer_growth::within(&sections, &self.window());
        let ratio = layer_growth::slope(measured, |section| section.thickness) / self.spreading;
        let shift = (layer_growth::slope(measured, |section| section.centre) - self.drift) / self.spreading;
        (ratio > 0.0 && (ratio.ln().abs() > 0.2 || shift.abs() > 0.25)).then(|| {
            let spreading = self.spreading * (0.1 * (10.0 * ratio.clamp(0.3, 3.0).ln()).round()).exp();
            let drift = self.drift + self.spreading * 0.1 * (10.0 * shift.clamp(-2.0, 2.0)).round();
            Box::new(Self { spreading, drift, ..self.clone() }) as Box<dyn Flow>
        })
    }

    fn analyse(&self, field: &Field) -> Analysis {
        layer_growth::analyse(
            field,
            &self.sections(field),
            self.window(),
            self.streams.convective_mach,
            &self.setting.stations,
        )
    }
}
