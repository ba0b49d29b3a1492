use super::Table;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn column(text: &str, name: &str) -> Result<Vec<f64>, String> {
    let table = Table::parse(text)?;
    table.values(table.find(name)?.ok_or(table.listed())?, name)
}

#[test]
fn a_row_is_never_dropped_in_silence() {
    for bad in ["#DIV/0!,2", "#N/A,#N/A", "two,1", "1,2,3", "total", "x,p"] {
        assert!(column(&format!("x,p\n0,1\n{bad}\n2,3\n"), "x").unwrap_err().contains("line 3"), "{bad}");
    }
    assert!(column("x,p\nl,0\n2,3\n", "x").unwrap_err().contains("line 2"));
    assert!(column("0,1\n2,3\n", "x").unwrap_err().contains("heading"));
}

#[test]
fn a_thousands_mark_is_settled_by_the_table_or_refused() {
    for (text, expected) in [
        ("x\tp\n2.5\t25,000\n", 25000.0),
        ("x\tp\n2,5\t25,000\n", 25.0),
        ("x;p\n2,5;25.000\n", 25000.0),
        ("x,p\n0.5,\"7,680\"\n", 7680.0),
        ("x,p\n2,\"1,234.5\"\n", 1234.5),
        ("x;p\n2;1 234,5\n", 1234.5),
        ("x,p\n2,7.680\n", 7.68),
        ("x;p\n2;0,125\n", 0.125),
        ("x p\n2 −1.5D+02\n", -150.0),
    ] {
        assert_eq!(column(text, "pressure"), Ok(vec![expected]), "{text}");
    }
    for text in ["x\tp\n2\t25,000\n", "x,p\n2,\"7,680\"\n", "x;p\n2;25.000\n"] {
        assert!(column(text, "pressure").unwrap_err().contains("may be"), "{text}");
    }
}

#[test]
fn letter_case_tells_milli_from_mega() {
    assert_eq!(column("x,p [mPa]\n0,1\n", "pressure"), Ok(vec![1e-3]));
    assert_eq!(column("x,p [MPa]\n0,1\n", "pressure"), Ok(vec![1e6]));
    assert_eq!(column("x,q (mW/m²)\n0,1\n", "heat_flux"), Ok(vec![1e-3]));
    assert_eq!(column("x,P (KPA)\n0,1\n", "pressure"), Ok(vec![1e3]));
    assert!(column("x,p [mpa]\n0,1\n", "pressure").unwrap_err().contains("mPa or MPa"));
    assert!(column("x,T_c\n0,1\n", "temperature").is_err());
    assert!(column("x,T [\u{fffd}C]\n0,1\n", "temperature").unwrap_err().contains("UTF-8"));
}

#[test]
fn a_stress_tensor_is_read_in_its_programs_order() {
    let nine = "400,-120,0,-120,200,0,0,0,300";
    for (mark, values) in [(":", "400,200,300,-120,0,0"), ("_", "400,-120,0,200,0,300"), (":", nine)] {
        let headings: Vec<String> = (0..values.split(',').count()).map(|n| format!("R{mark}{n}")).collect();
        let text = format!("{}\n{values}\n", headings.join(","));
        let found = ["r11", "r22", "r33", "r12"].map(|name| column(&text, name).unwrap()[0]);
        assert_eq!(found, [400.0, 200.0, 300.0, -120.0]);
    }
}

#[test]
fn an_absolute_pressure_wins_over_a_gauge_pressure() {
    assert_eq!(column("pressure,absolute-pressure\n5000,106325\n", "pressure"), Ok(vec![106_325.0]));
}

#[test]
fn a_remark_may_hold_another_separator() {
    assert_eq!(column("x,notes\n1,high; low\n2,a; b\n", "x"), Ok(vec![1.0, 2.0]));
}

#[test]
fn text_is_kept_as_it_was_written() {
    let table = Table::parse("Run matrix\nmodel,notes\nsst,\"two\n# lines, and a comma\"\nsa,\n").unwrap();
    let cells: Vec<String> = table.rows.iter().map(|row| row.cells.join("|")).collect();
    assert_eq!(cells, ["sst|two\n# lines, and a comma", "sa|"]);
}

/// A heading, its unit, and the a and b for which an SI value is written as a × value + b.
type Column = (&'static str, &'static str, f64, f64);

const NAMES: [&str; 3] = ["y", "u", "temperature"];
const COLUMNS: [&[Column]; 3] = [
    &[("y", "m", 1.0, 0.0), ("Y", "mm", 1e3, 0.0), ("Points:1", "in", 1.0 / 0.0254, 0.0)],
    &[("U_0", "m/s", 1.0, 0.0), ("U_mean", "ft/s", 1.0 / 0.3048, 0.0), ("velocity:0", "km/h", 3.6, 0.0)],
    &[("T", "K", 1.0, 0.0), ("Temp", "°C", 1.0, -273.15), ("T", "degF", 1.8, -459.67), ("T", "R", 1.8, 0.0)],
];

/// A file in one of the ways that people save it, and the values in it.
fn files() -> impl Strategy<Value = (String, Vec<Vec<f64>>)> {
    let dialects =
        [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", "."), (" ", ",")];
    let titles = ["", "# Note", "Run 7", "Tunnel B\n\nMach: 2.5", "# Mach 2.5, Re 1e6", "\"Run 7; May\""];
    let rows = prop::collection::vec(prop::collection::vec(1e-3..1e3, 3), 1..6);
    let style = (0..5_usize, any::<bool>(), select(&["\n", "\r\n", "\r"][..]));
    (rows, COLUMNS.map(select), select(dialects.to_vec()), select(titles.to_vec()), style).prop_map(
        |(rows, columns, (separator, point), title, (layout, has_remarks, ending))| {
            let has_remarks = has_remarks && layout < 4;
            let line = |cells: [String; 3], remark: &str| {
                cells.join(separator)
                    + &if has_remarks { format!("{separator}{remark}") } else { String::new() }
            };
            let head = |cell: fn(&str, &str) -> String, remark| line(columns.map(|c| cell(c.0, c.1)), remark);
            let bracketed = head(|name, unit| format!("{name} [{unit}]"), "remarks");
            let (head, point) = match layout {
                0 => (format!("{title}\n{bracketed}"), point),
                1 => (
                    format!("{title}\n{}\n{}", head(|n, _| n.into(), "remarks"), head(|_, u| u.into(), "-")),
                    point,
                ),
                2 => (format!("# {}", head(|name, unit| format!("{name}({unit})"), "remarks")), point),
                3 if separator.len() == 1 => (format!("sep={separator}\n{bracketed}\n# Note"), point),
                3 => (bracketed, point),
                _ => (
                    format!("VARIABLES = {}", columns.map(|c| format!("\"{} [{}]\"", c.0, c.1)).join(" ")),
                    ".",
                ),
            };
            let row = |row: &Vec<f64>| {
                let cells =
                    [0, 1, 2].map(|n| (columns[n].2 * row[n] + columns[n].3).to_string().replace('.', point));
                if layout == 4 { cells.join(" ") } else { line(cells, "checked") }
            };
            let text = [head].into_iter().chain(rows.iter().map(row)).collect::<Vec<_>>().join("\n");
            (text.replace('\n', ending), rows)
        },
    )
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 1000, ..Config::default() })]

    #[test]
    fn every_layout_and_unit_gives_the_same_values((text, rows) in files()) {
        for (n, name) in NAMES.into_iter().enumerate() {
            let found = column(&text, name).unwrap();
            prop_assert_eq!(found.len(), rows.len());
            prop_assert!(found.iter().zip(&rows).all(|(value, row)| (value / row[n] - 1.0).abs() < 1e-9));
        }
    }

    #[test]
    fn any_text_gives_full_rows_or_an_error(text in "[-x1.,;\t #\"\n°\\[\\]]{0,40}") {
        if let Ok(table) = Table::parse(&text) {
            prop_assert!(table.rows.iter().all(|row| row.cells.len() == table.headings.len()));
        }
    }
}
