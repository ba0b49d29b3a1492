//! The units in which the columns of a user's table may be given.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dimension {
    Number,
    Length,
    Speed,
    Pressure,
    Temperature,
    Density,
    SpeedSquared,
    Dissipation,
    Frequency,
    Diffusivity,
    HeatFlux,
    Viscosity,
    PerLength,
    Angle,
    MassFlow,
}

const FOOT: f64 = 0.3048;
const POUND: f64 = 0.453_592_37;
const POUND_PER_SQUARE_FOOT: f64 = POUND * 9.806_65 / (FOOT * FOOT);
const LENGTHS: [(&str, f64); 7] =
    [("m", 1.0), ("cm", 0.01), ("mm", 1e-3), ("um", 1e-6), ("in", 0.0254), ("inch", 0.0254), ("ft", FOOT)];

/// Without spaces, and with powers as plain digits: "m² s^-2" is "m2/s2".
fn plain(unit: &str) -> String {
    let mut text: String =
        unit.replace(['°', 'º'], "deg").chars().filter(|c| !" ^*·.{}".contains(*c)).collect();
    let spellings = [
        ("²", "2"),
        ("³", "3"),
        ("¹", "1"),
        ("⁻", "-"),
        ("−", "-"),
        ("µ", "u"),
        ("μ", "u"),
        ("sec", "s"),
        ("degrees", "deg"),
        ("℃", "degC"),
        ("metres", "m"),
        ("meters", "m"),
        ("feet", "ft"),
        ("inches", "in"),
    ];
    let powers = [
        ("s-1", "/s"),
        ("s-2", "/s2"),
        ("s-3", "/s3"),
        ("m-1", "/m"),
        ("m-2", "/m2"),
        ("m-3", "/m3"),
        ("kg-1", "/kg"),
        ("fps", "ft/s"),
    ];
    spellings.into_iter().chain(powers).for_each(|(from, to)| text = text.replace(from, to));
    text
}

impl Dimension {
    const ALL: [Self; 15] = [
        Self::Number,
        Self::Length,
        Self::Speed,
        Self::Pressure,
        Self::Temperature,
        Self::Density,
        Self::SpeedSquared,
        Self::Dissipation,
        Self::Frequency,
        Self::Diffusivity,
        Self::HeatFlux,
        Self::Viscosity,
        Self::PerLength,
        Self::Angle,
        Self::MassFlow,
    ];

    pub fn is_any_unit(text: &str) -> bool {
        Self::ALL.iter().any(|dimension| dimension.conversion(text).is_ok())
    }

    /// Each unit, with what one of it is in SI.
    fn units(self) -> Vec<(String, f64)> {
        let of_length = |power: i32, rest: &str| {
            let digit = if power == 1 { String::new() } else { power.to_string() };
            LENGTHS.map(|(name, size)| (format!("{name}{digit}{rest}"), size.powi(power))).to_vec()
        };
        let (derived, named): (_, &[(&str, f64)]) = match self {
            Self::Number => (Vec::new(), &[("-", 1.0), ("1", 1.0), ("%", 0.01)]),
            Self::Length => (of_length(1, ""), &[]),
            Self::Speed => (of_length(1, "/s"), &[("km/s", 1e3), ("km/h", 1.0 / 3.6), ("mph", 0.447_04)]),
            Self::SpeedSquared => (of_length(2, "/s2"), &[("J/kg", 1.0)]),
            Self::Dissipation => (of_length(2, "/s3"), &[("W/kg", 1.0)]),
            Self::Diffusivity => (of_length(2, "/s"), &[]),
            Self::HeatFlux => (
                Vec::new(),
                &[("W/m2", 1.0), ("mW/m2", 1e-3), ("kW/m2", 1e3), ("MW/m2", 1e6), ("W/cm2", 1e4)],
            ),
            Self::Viscosity => (Vec::new(), &[("Pas", 1.0), ("kg/m/s", 1.0), ("kg/(ms)", 1.0)]),
            Self::PerLength => (
                Vec::new(),
                &[
                    ("1/m", 1.0),
                    ("/m", 1.0),
                    ("1/cm", 1e2),
                    ("1/mm", 1e3),
                    ("1/ft", 1.0 / FOOT),
                    ("/ft", 1.0 / FOOT),
                ],
            ),
            Self::Angle => (Vec::new(), &[("deg", 1.0), ("rad", 180.0 / std::f64::consts::PI)]),
            Self::MassFlow => {
                (Vec::new(), &[("kg/s", 1.0), ("g/s", 1e-3), ("lbm/s", POUND), ("lb/s", POUND)])
            }
            Self::Frequency => (Vec::new(), &[("1/s", 1.0), ("/s", 1.0), ("Hz", 1.0)]),
            Self::Temperature => (Vec::new(), &[("K", 1.0), ("C", 1.0), ("R", 1.0 / 1.8), ("F", 1.0 / 1.8)]),
            Self::Density => (
                Vec::new(),
                &[
                    ("kg/m3", 1.0),
                    ("g/cm3", 1e3),
                    ("lbm/ft3", POUND / (FOOT * FOOT * FOOT)),
                    ("lb/ft3", POUND / (FOOT * FOOT * FOOT)),
                    ("slug/ft3", POUND_PER_SQUARE_FOOT / (FOOT * FOOT)),
                ],
            ),
            Self::Pressure => (
                Vec::new(),
                &[
                    ("Pa", 1.0),
                    ("mPa", 1e-3),
                    ("N/m2", 1.0),
                    ("hPa", 1e2),
                    ("kPa", 1e3),
                    ("MPa", 1e6),
                    ("mbar", 1e2),
                    ("bar", 1e5),
                    ("atm", 101_325.0),
                    ("torr", 101_325.0 / 760.0),
                    ("psi", 144.0 * POUND_PER_SQUARE_FOOT),
                    ("psia", 144.0 * POUND_PER_SQUARE_FOOT),
                    ("psf", POUND_PER_SQUARE_FOOT),
                    ("lbf/ft2", POUND_PER_SQUARE_FOOT),
                ],
            ),
        };
        derived.into_iter().chain(named.iter().map(|&(name, size)| (name.into(), size))).collect()
    }

    /// Letter case matters only where it tells two units apart, as in mPa and MPa.
    pub fn conversion(self, unit: &str) -> Result<Conversion, String> {
        let (units, mut name) = (self.units(), plain(unit));
        if self == Self::Temperature {
            name = name.to_lowercase().replace("deg", "");
            if ["kelvin", "celsius", "rankine", "fahrenheit"].contains(&name.as_str()) {
                name.truncate(1);
            }
        }
        let alike: Vec<_> = units.iter().filter(|(own, _)| own.eq_ignore_ascii_case(&name)).collect();
        let allowed = || units.iter().map(|(own, _)| own.as_str()).collect::<Vec<_>>().join(", ");
        let (name, size) = match (units.iter().find(|(own, _)| *own == name), &alike[..]) {
            _ if unit.is_empty() => return Ok(Conversion::NONE),
            (Some(found), _) | (None, &[found]) => found,
            (None, [(a, _), (b, _)]) => {
                return Err(format!("the unit {unit:?} may be {a} or {b}; write which"));
            }
            _ if unit.contains(char::REPLACEMENT_CHARACTER) => {
                return Err(format!("the unit {unit:.30?} is not in UTF-8; save the file in that encoding"));
            }
            _ => return Err(format!("the unit {unit:.30?} is not known here; allowed: {}", allowed())),
        };
        let offset = match name.as_str() {
            "C" => 273.15,
            "F" => 459.67,
            _ => 0.0,
        };
        Ok(Conversion { size: *size, offset })
    }
}

/// From a unit to favre's own, which is SI, with angles in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conversion {
    pub size: f64,
    offset: f64,
}

impl Conversion {
    pub const NONE: Self = Self { size: 1.0, offset: 0.0 };

    pub fn apply(self, value: f64) -> f64 {
        self.size * (value + self.offset)
    }
}
