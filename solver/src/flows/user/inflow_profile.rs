//! An inflow profile from a CSV file, as a run writes it or as a spreadsheet saves it.

use favre_meshes::Point;
use favre_physics::state::FlowState;

/// Each quantity's accepted headings, in order of preference.
const HEADINGS: [&[&str]; 14] = [
    &["x"],
    &["y"],
    &["station"],
    &["u"],
    &["v"],
    &["pressure", "p"],
    &["temperature", "t"],
    &["r11", "uu"],
    &["r22", "vv"],
    &["r33", "ww"],
    &["r12", "uv"],
    &["k"],
    &["epsilon_s", "epsilon", "eps"],
    &["omega"],
];

/// A row's line number, and its value for each of [`HEADINGS`].
type Row = (usize, [Option<f64>; HEADINGS.len()]);

#[derive(Debug, Clone)]
pub struct InflowProfile {
    /// Whether the profile runs along x or y.
    axis: usize,
    points: Vec<(f64, FlowState)>,
}

/// A heading without its unit: "U [m/s]" is "u".
fn heading(cell: &str) -> String {
    cell.split(['[', '('])
        .next()
        .unwrap_or("")
        .trim_matches(|c: char| c.is_whitespace() || c == '#' || c == '"')
        .to_lowercase()
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    if delimiter == b' ' {
        return line.trim_start_matches('#').split_whitespace().map(String::from).collect();
    }
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(line.as_bytes());
    reader
        .records()
        .next()
        .and_then(Result::ok)
        .map_or(Vec::new(), |record| record.iter().map(|cell| cell.trim().into()).collect())
}

/// A spreadsheet's error, such as #DIV/0! or #N/A, also starts with the comment sign, and must not hide its row.
fn is_comment(line: &str, delimiter: u8) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let mut cells = rest.split(char::from(delimiter));
    let is_error = cells.next().is_some_and(|cell| cell.starts_with(|c: char| c.is_uppercase() || c == '#'));
    !(is_error && cells.next().is_some_and(|cell| cell.trim().replace(',', ".").parse::<f64>().is_ok()))
}

fn rows(text: &str) -> Result<Vec<Row>, String> {
    let text = text.replace("\r\n", "\n");
    let mut lines = text.split(['\n', '\r']).zip(1..);
    let as_header = |line: &str, delimiter: u8| {
        let names: Vec<String> = split(line, delimiter).iter().map(|cell| heading(cell)).collect();
        let columns = HEADINGS
            .map(|accepted| accepted.iter().find_map(|name| names.iter().position(|given| given == name)));
        (columns[3].is_some() && columns[0].or(columns[1]).is_some()).then_some((delimiter, columns, names))
    };
    let (delimiter, columns, names) = lines
        .by_ref()
        .find_map(|(line, _)| b";\t, ".iter().find_map(|&delimiter| as_header(line, delimiter)))
        .ok_or("no line names the columns; needed: `y` (or `x`) and `u`")?;
    let mut rows = Vec::new();
    for (line, number) in lines.filter(|(line, _)| !is_comment(line.trim_start(), delimiter)) {
        let cells = split(line.trim_end_matches('\x1a'), delimiter);
        if cells.iter().all(String::is_empty) {
            continue;
        }
        if cells.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            return Err(format!("line {number}: {} values under {} headings", cells.len(), names.len()));
        }
        let mut values = [None; HEADINGS.len()];
        for (value, column) in values.iter_mut().zip(columns) {
            let Some(column) = column else { continue };
            let cell = cells.get(column).map_or("", String::as_str);
            let parsed =
                cell.replace(',', ".").replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite());
            *value = Some(parsed.ok_or_else(|| {
                format!("line {number}, column `{}`: {cell:.30?} is not a number", names[column])
            })?);
        }
        rows.push((number, values));
    }
    Ok(rows)
}

/// Columns that the file lacks come from `outside`.
fn state((line, values): &Row, outside: &FlowState) -> Result<FlowState, String> {
    let [_, _, _, u, v, pressure, temperature, r11, r22, r33, r12, k, epsilon, omega] = *values;
    let (pressure, temperature) =
        (pressure.unwrap_or(outside.pressure), temperature.unwrap_or(outside.temperature));
    if pressure <= 0.0 || temperature <= 0.0 || [k, epsilon, omega].iter().flatten().any(|value| *value < 0.0)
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
    let dissipation = match epsilon.or(omega.map(|omega| 0.09 * k * omega)) {
        Some(dissipation) => dissipation.max(1e-3 * outside.dissipation * k / outside.kinetic_energy()),
        None if has_turbulence => {
            return Err("a profile with stresses or k also needs a column `epsilon` or `omega`".into());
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
    pub fn read(text: &str, x: Option<f64>, outside: &FlowState) -> Result<Self, String> {
        let all = rows(text)?;
        let stations = all.chunk_by(|a, b| a.1[2] == b.1[2]);
        let miss = |rows: &[Row]| x.zip(rows[0].1[0]).map_or(0.0, |(wanted, x)| (wanted - x).abs());
        let rows = stations.rev().min_by(|a, b| miss(a).total_cmp(&miss(b))).filter(|rows| rows.len() > 1);
        let rows = rows.ok_or("a profile needs at least two rows")?;
        let axis = usize::from(rows.iter().any(|row| row.1[1] != rows[0].1[1]));
        let point = |row: &Row| Ok((row.1[axis].unwrap_or_default(), state(row, outside)?));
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
