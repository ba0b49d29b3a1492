//! One profile, saved in the ways that people save it.

use super::profile_table::ProfileTable;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// A heading, its unit, and the a and b for which an SI value is written as a × value + b.
type Column = (&'static str, &'static str, f64, f64);

const HEIGHTS: &[Column] =
    &[("y", "m", 1.0, 0.0), ("Y", "mm", 1e3, 0.0), ("Points:1", "in", 1.0 / 0.0254, 0.0)];
const SPEEDS: &[Column] =
    &[("U_0", "m/s", 1.0, 0.0), ("U_mean", "ft/s", 1.0 / 0.3048, 0.0), ("velocity:0", "km/h", 3.6, 0.0)];
const TEMPERATURES: &[Column] = &[
    ("T", "K", 1.0, 0.0),
    ("Temp", "°C", 1.0, -273.15),
    ("temperature", "degF", 1.8, -459.67),
    ("T", "R", 1.8, 0.0),
];
const ENERGIES: &[Column] =
    &[("tke", "m^2/s^2", 1.0, 0.0), ("Turb_Kin_Energy", "ft2/s2", 1.0 / (0.3048 * 0.3048), 0.0)];
/// The places of y, u, T and k in a row that is read.
const PLACES: [usize; 4] = [1, 3, 6, 11];
const ROWS: [[f64; 4]; 3] = [[1e-5, 12.5, 301.0, 0.25], [2e-3, 400.0, 250.5, 90.0], [0.1, 520.0, 170.0, 3.0]];

fn saved(columns: [Column; 4], layout: usize, ending: &str) -> String {
    let cells = |cell: &dyn Fn(usize, Column) -> String, delimiter: &str| {
        (0..4).rev().map(|n| cell(n, columns[n])).collect::<Vec<_>>().join(delimiter) + ending
    };
    let rows = |delimiter: &str| {
        ROWS.map(|row| cells(&|n, (.., a, b)| (a * row[n] + b).to_string(), delimiter)).concat()
    };
    let bracketed = |_, (name, unit, ..): Column| format!("{name} [{unit}]");
    match layout {
        0 => cells(&bracketed, ",") + &rows(","),
        1 => format!("Run 7{ending}{ending}") + &cells(&bracketed, ";") + &rows(";").replace('.', ","),
        2 => {
            cells(&|_, column| column.0.into(), "\t")
                + &cells(&|_, column| column.1.into(), "\t")
                + &rows("\t")
        }
        3 => "# ".to_string() + &cells(&|_, (name, unit, ..)| format!("{name}({unit})"), "  ") + &rows(" "),
        _ => {
            "VARIABLES = ".to_string()
                + &cells(&|n, c| format!("\"{}\"", bracketed(n, c)), ", ")
                + "ZONE I=3\n"
                + &rows(" ")
        }
    }
}

fn files() -> impl Strategy<Value = String> {
    let columns = [HEIGHTS, SPEEDS, TEMPERATURES, ENERGIES].map(select);
    (columns, 0..5_usize, select(&["\n", "\r\n", "\r"][..]))
        .prop_map(|(columns, layout, ending)| saved(columns, layout, ending))
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 500, ..Config::default() })]

    #[test]
    fn every_layout_and_unit_gives_the_same_values(text in files()) {
        let rows = ProfileTable::read(&text).unwrap().rows;
        prop_assert_eq!(rows.len(), ROWS.len());
        for ((_, found), expected) in rows.iter().zip(ROWS) {
            prop_assert!((0..4).all(|n| (found[PLACES[n]].unwrap() / expected[n] - 1.0).abs() < 1e-12));
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_gives_finite_values(text in files(), at in 0.0..1.0, letter in "[ -~°\n]?") {
        let at = text.floor_char_boundary((at * text.len() as f64) as usize);
        let rest: String = text[at..].chars().skip(1).collect();
        match ProfileTable::read(&format!("{}{letter}{rest}", &text[..at])) {
            Ok(table) => prop_assert!(table.rows.iter().flat_map(|row| row.1).flatten().all(f64::is_finite)),
            Err(reason) => prop_assert!(!reason.is_empty()),
        }
    }
}

#[test]
fn what_is_not_understood_is_named() {
    let refusal = |text: &str| ProfileTable::read(text).err().unwrap();
    assert!(refusal("y [furlong],u\n1,2\n").contains("furlong"));
    assert!(refusal("height,speed\n1,2\n").contains("\"height\", \"speed\""));
    let table = ProfileTable::read("y,u,hot_wire\n1,2,3\n").unwrap();
    assert_eq!(table.account(), "used the columns y, u; did not use hot_wire");
    assert!(table.doubt().is_some());
}
