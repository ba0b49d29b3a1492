//! An axis: its range, its round ticks, and the power of ten that they share.

use favre_numbers::curve::extent;

#[derive(Debug, Clone)]
pub struct Axis {
    /// On a logarithmic axis, the logarithms.
    pub range: [f64; 2],
    pub is_logarithmic: bool,
    /// Its length in the drawing.
    pub length: f64,
    /// The ticks show the values over ten to this power.
    pub power: i32,
}

/// Its place along the axis, and its label; empty for a minor one.
pub type Tick = (f64, String);

/// The room that a tick's label needs.
const SPACING: f64 = 48.0;

impl Axis {
    pub fn exactly(range: [f64; 2], is_logarithmic: bool, length: f64) -> Self {
        let size = range[0].abs().max(range[1].abs());
        let is_plain = is_logarithmic || (0.02..1e4).contains(&size);
        // A range that ends just short of a thousand stays in the unit of its ticks.
        let power = if is_plain { 0 } else { 3 * ((1.2 * size).log10() / 3.0).floor() as i32 };
        Self { range, is_logarithmic, length, power }
    }

    /// With a margin about the values, except beyond zero.
    pub fn around(
        values: impl IntoIterator<Item = f64>,
        is_logarithmic: bool,
        length: f64,
        margin: f64,
    ) -> Self {
        let placed = values.into_iter().map(|value| if is_logarithmic { value.log10() } else { value });
        let [low, high] = extent(placed.filter(|value| value.abs() < 1e100)).unwrap_or([0.0, 1.0]);
        let margin = match high - low {
            span if span > 1e-6 * high.abs() && span > 1e-100 => margin * span,
            _ if high.abs() < 1e-100 => 1.0,
            _ => 0.01 * high.abs(),
        };
        let start = if !is_logarithmic && low > 0.0 && low < 0.1 * high { 0.0 } else { low - margin };
        Self::exactly([start, high + margin], is_logarithmic, length)
    }

    pub fn place(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.log10() } else { value };
        (value - self.range[0]) / (self.range[1] - self.range[0]) * self.length
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let ([low, high], most) = (self.range, (self.length / SPACING).max(5.0));
        let ticks: Vec<(f64, String)> = if self.is_logarithmic && high - low > 0.8 {
            let stride = ((high - low) / (1.4 * most)).ceil() as i32;
            let tick = |power: i32, digit: i32| {
                let value = f64::from(digit) * 10_f64.powi(power);
                let label = match digit {
                    1 | 2 | 5 if high - low < 1.5 && power.abs() < 5 => {
                        format!("{value:.*}", (-power).max(0) as usize)
                    }
                    1 if power % stride == 0 => format!("$10^{{{}}}$", power.to_string().replace('-', "−")),
                    _ => String::new(),
                };
                (value, label)
            };
            let digits = 1..if high - low > 7.0 { 2 } else { 10 };
            (low.floor() as i32..=high.ceil() as i32)
                .flat_map(|power| digits.clone().map(move |digit| tick(power, digit)))
                .collect()
        } else {
            let unit = 10_f64.powi(self.power);
            let [low, high] =
                [low, high].map(|end| if self.is_logarithmic { 10_f64.powf(end) } else { end / unit });
            let least = (high - low) / most;
            let decade = 10_f64.powf(least.log10().floor());
            let step =
                decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least).unwrap_or(10.0);
            let decimals = (-(1.01 * step).log10().floor()).max(0.0) as usize;
            let tick = |n: i64| {
                (n as f64 * step * unit, format!("{:.decimals$}", n as f64 * step).replace('-', "−"))
            };
            ((low / step).floor() as i64..=(high / step).ceil() as i64).take(40).map(tick).collect()
        };
        let placed = ticks.into_iter().map(|(value, label)| (self.place(value), label));
        placed.filter(|(at, _)| (-0.01..self.length + 0.01).contains(at)).collect()
    }

    /// The label, with the ticks' power of ten in its unit or before its symbol.
    pub fn titled(&self, label: &str) -> String {
        let power = |power: i32| format!("$10^{{{}}}$", power.to_string().replace('-', "−"));
        let (quantity, unit) =
            label.strip_suffix(')').and_then(|label| label.rsplit_once(" (")).unwrap_or((label, ""));
        match (self.power, unit) {
            (0, _) => label.into(),
            (-6 | -3, "m") | (3, "Pa" | "W/m²") | (6, "Pa" | "W/m²") => {
                format!("{quantity} ({}{unit})", ["µ", "m", "", "k", "M"][(self.power / 3 + 2) as usize])
            }
            (_, "") if label.starts_with("$−") => {
                format!("−{} {}", power(-self.power), label.replacen('−', "", 1))
            }
            (_, "") if label.starts_with('$') => format!("{} {label}", power(-self.power)),
            _ => format!("{quantity} ({})", format!("{} {unit}", power(self.power)).trim_end()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    #[test]
    fn ticks_are_round_and_share_one_unit() {
        let labels = |axis: &Axis| {
            axis.ticks().into_iter().map(|tick| tick.1).filter(|label| !label.is_empty()).collect::<Vec<_>>()
        };
        let pressure = Axis::exactly([1.1e5, 1.62e6], false, 200.0);
        assert_eq!(
            (labels(&pressure), pressure.titled("$p$ (Pa)")),
            (vec!["0.5".into(), "1.0".into(), "1.5".into()], "$p$ (MPa)".into())
        );
        assert_eq!(Axis::exactly([0.0, 3e-3], false, 200.0).titled("$C_f$"), "$10^{3}$ $C_f$");
        assert_eq!(Axis::exactly([0.0, 3e-3], false, 200.0).titled("$−R_{12}$"), "−$10^{3}$ $R_{12}$");
        assert_eq!(labels(&Axis::exactly([-1.2, 1.5], true, 400.0)), ["$10^{−1}$", "$10^{0}$", "$10^{1}$"]);
        for values in
            [[0.0; 2], [5.0; 2], [f64::NAN; 2], [1e-300, 2e-300], [101_325.0, 101_325.2], [-1e99, 1e99]]
        {
            assert!(labels(&Axis::around(values, false, 300.0, 0.04)).len() >= 2, "{values:?}");
        }
    }
}
