//! The state along an inflow, from the rows of a profile.

use super::profile_table::{ProfileTable, Row};
use favre_meshes::Point;
use favre_physics::gas::Gas;
use favre_physics::state::FlowState;

#[derive(Debug, Clone)]
pub struct InflowProfile {
    /// Whether the profile runs along x or y.
    axis: usize,
    points: Vec<(f64, FlowState)>,
}

/// Columns that the file lacks come from `outside`.
fn state((line, values): &Row, gas: &Gas, outside: &FlowState) -> Result<FlowState, String> {
    let [
        _,
        _,
        _,
        u,
        v,
        pressure,
        temperature,
        r11,
        r22,
        r33,
        r12,
        k,
        epsilon,
        omega,
        density,
        eddy_viscosity,
        _,
    ] = *values;
    let of_density =
        density.zip(temperature).map(|(density, temperature)| density * gas.gas_constant * temperature);
    let pressure = pressure.or(of_density).unwrap_or(outside.pressure);
    let of_density = density.map(|density| pressure / (density * gas.gas_constant));
    let temperature = temperature.or(of_density).unwrap_or(outside.temperature);
    if pressure <= 0.0
        || temperature <= 0.0
        || temperature.is_infinite()
        || [k, epsilon, omega].iter().flatten().any(|value| *value < 0.0)
    {
        return Err(format!(
            "line {line}: pressure and temperature must be above 0, and k, epsilon and omega not below it"
        ));
    }
    let isotropic = k.map_or(outside.stress[0], |k| 2.0 / 3.0 * k);
    let (r11, r22) = (r11.unwrap_or(isotropic), r22.unwrap_or(isotropic));
    // Few experiments measure the spanwise stress, which lies between the other two.
    let r33 = r33.unwrap_or(k.map_or(0.5 * (r11 + r22), |k| 2.0 * k - r11 - r22));
    if r11 + r22 + r33 < 0.0 {
        return Err(format!("line {line}: the normal stresses must not be below 0"));
    }
    // Zeros at a wall and rounded or Boussinesq stresses are brought just inside the realizable range.
    let least = 1e-4 * (r11 + r22 + r33) + 1e-12 * outside.stress[0];
    let [r11, r22, r33] = [r11, r22, r33].map(|stress| stress.max(least));
    let (bound, k) = (0.95 * (r11 * r22).sqrt(), 0.5 * (r11 + r22 + r33));
    let has_turbulence = values[7..12].iter().any(Option::is_some);
    let of_viscosity = eddy_viscosity.map(|viscosity| 0.09 * k * k / viscosity.max(1e-12));
    let dissipation = match epsilon.or(omega.map(|omega| 0.09 * k * omega)).or(of_viscosity) {
        Some(dissipation) => dissipation.max(1e-3 * outside.dissipation * k / outside.kinetic_energy()),
        None if has_turbulence => {
            return Err("a profile with stresses or k also needs a column `epsilon`, `omega` or `nut`".into());
        }
        None => outside.dissipation,
    };
    let (velocity, stress) = (
        [u.unwrap_or_default(), v.unwrap_or_default()],
        [r11, r22, r33, r12.unwrap_or_default().clamp(-bound, bound)],
    );
    Ok(FlowState { pressure, velocity, temperature, stress, dissipation })
}

impl InflowProfile {
    /// Of several stations, takes the one nearest to `x`, or else the last.
    pub fn new(table: &ProfileTable, x: Option<f64>, gas: &Gas, outside: &FlowState) -> Result<Self, String> {
        let stations = table.rows.chunk_by(|a, b| a.1[2] == b.1[2]);
        let miss = |rows: &[Row]| x.zip(rows[0].1[0]).map_or(0.0, |(wanted, x)| (wanted - x).abs());
        let rows = stations.rev().min_by(|a, b| miss(a).total_cmp(&miss(b))).filter(|rows| rows.len() > 1);
        let rows = rows.ok_or("a profile needs at least two rows")?;
        let axis = usize::from(rows.iter().any(|row| row.1[1] != rows[0].1[1]));
        let point = |row: &Row| Ok((row.1[axis].unwrap_or_default(), state(row, gas, outside)?));
        let mut points = rows.iter().map(point).collect::<Result<Vec<_>, String>>()?;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
            return Err(format!("two rows give different values at {} = {}", ["x", "y"][axis], pair[0].0));
        }
        Ok(Self { axis, points })
    }

    /// Linear between the rows, and constant beyond them.
    pub fn at(&self, point: Point) -> FlowState {
        let position = point[self.axis];
        let above = self.points.partition_point(|(at, _)| *at < position).clamp(1, self.points.len() - 1);
        let ((from, lower), (to, upper)) = (self.points[above - 1], self.points[above]);
        lower.towards(upper, if to > from { ((position - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 })
    }
}
