//! A uniform stream as a case gives it, and the wall that it meets.

use super::Setting;
use super::boundary_layer::BoundaryLayer;
use crate::theory::Edge;
use favre_physics::state::FlowState;

#[derive(Debug, Clone, serde::Deserialize)]
pub struct Oncoming {
    pub mach: f64,
    temperature: Option<f64>,
    total_temperature: Option<f64>,
    unit_reynolds: Option<f64>,
    pressure: Option<f64>,
    total_pressure: Option<f64>,
    pub wall_temperature: Option<f64>,
    /// The stream's direction, or by how much a ramp or a shock generator turns it.
    angle: f64,
}

impl Oncoming {
    pub fn radians(&self) -> f64 {
        self.angle.to_radians()
    }

    /// Along x.
    pub fn stream(&self, setting: &Setting) -> FlowState {
        let from_total =
            self.total_temperature.map(|total| total / setting.gas.total_temperature_ratio(self.mach));
        let temperature = from_total.or(self.temperature).unwrap_or_default();
        let speed = self.mach * setting.gas.sound_speed(temperature);
        let from_reynolds =
            self.unit_reynolds.map(|reynolds| setting.pressure_for(reynolds, speed, temperature));
        let from_total = self.total_pressure.map(|total| total / setting.gas.total_pressure_ratio(self.mach));
        setting.stream(speed, temperature, from_reynolds.or(from_total).or(self.pressure).unwrap_or_default())
    }

    pub fn layer(&self, setting: &Setting) -> BoundaryLayer {
        setting.layer(self.stream(setting), self.wall_temperature)
    }
}

impl Setting {
    pub fn layer(&self, stream: FlowState, wall_temperature: Option<f64>) -> BoundaryLayer {
        let mach = stream.speed() / self.gas.sound_speed(stream.temperature);
        let edge = Edge { gas: self.gas, mach, temperature: stream.temperature, wall_temperature };
        BoundaryLayer::new(edge, stream, self.model.is_turbulent())
    }
}

/// The same state, flowing at `angle` radians to x.
pub fn turned(state: FlowState, angle: f64) -> FlowState {
    FlowState { velocity: [state.speed() * angle.cos(), state.speed() * angle.sin()], ..state }
}
