//! Small problems on grids of the tests' own.

use crate::common::Sandbox;
use favre_meshes::{Block, Point, plot3d};
use serde_json::Value;

/// Points from 0 to 1 whose steps grow geometrically, the last being `ratio` times the first.
pub fn stretched(cells: usize, ratio: f64) -> Vec<f64> {
    let growth = (ratio + 1e-9).powf(1.0 / (cells - 1) as f64);
    (0..=cells).map(|n| (growth.powi(n as i32) - 1.0) / (growth.powi(cells as i32) - 1.0)).collect()
}

/// The unit square's points at `ss` and `ts`, moved by `map`.
pub fn mapped(ss: &[f64], ts: &[f64], map: impl Fn(f64, f64) -> Point) -> Block {
    Block::from_fn([ss.len(), ts.len()], |i, j| map(ss[i], ts[j]))
}

pub fn even(cells: usize) -> Vec<f64> {
    (0..=cells).map(|n| n as f64 / cells as f64).collect()
}

pub struct Problem {
    pub sandbox: Sandbox,
}

impl Problem {
    /// `head` continues the `[mesh]` table. Each of `sides` is a face, a type and more keys, as in `imin inflow mach=2`.
    pub fn new(blocks: &[Block], head: &str, sides: &[&str]) -> Self {
        let table = |side: &&str| {
            let words: Vec<&str> = side.split(' ').collect();
            format!("[[boundary]]\nface = '{}'\ntype = '{}'\n{}\n", words[0], words[1], words[2..].join("\n"))
        };
        let sandbox = Sandbox::new();
        sandbox.write("grid.x", plot3d::write(blocks));
        let tables: String = sides.iter().map(table).collect();
        sandbox.write("case.toml", format!("[mesh]\nfile = 'grid.x'\n{head}\n{tables}"));
        Self { sandbox }
    }

    fn line(settings: &str) -> String {
        let settings: String =
            settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
        format!("run case.toml --out a --force --set solver.max_steps=400{settings}")
    }

    /// The summary of a run that converges within 400 steps.
    #[track_caller]
    pub fn solve(&self, settings: &str) -> Value {
        self.sandbox.run(&Self::line(settings))
    }

    /// What a run with this exit status says.
    #[track_caller]
    pub fn messages(&self, status: i32, settings: &str) -> String {
        self.sandbox.expect(status, &Self::line(settings)).1
    }

    /// A column of the last run's `wall.csv`.
    pub fn wall(&self, column: &str) -> Vec<f64> {
        let mut reader = csv::Reader::from_path(self.sandbox.path("a/wall.csv")).unwrap();
        let place = reader.headers().unwrap().iter().position(|name| name == column).unwrap();
        reader.records().map(|row| row.unwrap()[place].parse().unwrap()).collect()
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Rayleigh's pitot pressure over the free stream's.
pub fn pitot_ratio(mach: f64) -> f64 {
    (1.2 * mach * mach).powf(3.5) / (7.0 / 6.0 * mach * mach - 1.0 / 6.0).powf(2.5)
}

/// The flow through a sonic throat from a reservoir at 300 K.
pub fn choked_flow(total_pressure: f64, area: f64) -> f64 {
    0.040_415 * total_pressure * area / 300_f64.sqrt()
}
