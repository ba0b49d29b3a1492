//! Reads the `points` of boundaries: as the pieces of an outline, or to pick a mesh's edges.

use super::reader::{Layout, MeshInputs, Reader};
use super::request::{BoundaryInputs, Points, Request, in_file, rim_edges};
use crate::error::Error;
use favre_files::table::Table;
use favre_mesher::{Fit, MAX_POINTS, Piece, Plan, Shape, Stream};
use favre_meshes::{Grid, GridError, Point, Segment, place};

/// The boundaries learn their edges from a grid of this refinement.
const DRAFT: f64 = 0.25;

/// The points of a table, and its unit if it states one.
fn coordinates(text: &str) -> Result<(Vec<Point>, Option<f64>), String> {
    let table = Table::parse_points(text)?;
    let (numeric, named) = (table.numeric_columns(), [table.find("x")?, table.find("y")?]);
    let mut others = numeric.iter().copied().filter(|column| !named.contains(&Some(*column)));
    let is_clear = numeric.len() == 2 || named.iter().all(Option::is_some);
    let [Some(x), Some(y)] = named.map(|column| column.or_else(|| others.next()).filter(|_| is_clear)) else {
        return Err(format!("expected the columns x and y; found: {}", table.listed()));
    };
    let unit = |column: usize| {
        let heading = &table.headings[column];
        (!["", "-"].contains(&heading.unit.as_str()))
            .then(|| heading.conversion_to("x").map(|unit| unit.size))
            .transpose()
    };
    let units = [unit(x)?, unit(y)?];
    // A coordinate that states no unit has that of the other.
    let (unit, ratio) = (units[0].or(units[1]), units[1].zip(units[0]).map_or(1.0, |(y, x)| y / x));
    let mut points: Vec<Point> =
        table.numbers(x)?.into_iter().zip(table.numbers(y)?).map(|(x, y)| [x, ratio * y]).collect();
    if let Some(n) = points.iter().position(|[x, y]| !(x + y).is_finite()) {
        return Err(format!("line {}: a coordinate is missing", table.rows[n].line));
    }
    // Lednicer's layout of an airfoil: the counts of its two sides, and then each from the leading edge.
    if let [[upper, lower], rest @ ..] = &points[..]
        && upper + lower == rest.len() as f64
        && *upper >= 2.0
        && upper.fract() == 0.0
        && rest.get(*upper as usize) == Some(&rest[0])
    {
        let (upper, lower) = rest.split_at(*upper as usize);
        points = upper.iter().rev().chain(lower).copied().collect();
    }
    Ok((points, unit))
}

impl Reader<'_> {
    /// In metres.
    fn points(&mut self, table: &BoundaryInputs, mesh: &MeshInputs, key: &str) -> Result<Vec<Point>, Error> {
        let key = format!("{key}.points");
        let (points, unit) = match &table.points {
            Some(Points::Listed(points)) => (points.clone(), None),
            Some(Points::File(name)) => {
                let path = self.case.locate(&key, name);
                coordinates(&self.text(&key, &path)?).map_err(in_file(&path))?
            }
            None => {
                return Err(self.case.fault(&key, "is missing; allowed: points, or a `mesh.file`".into()));
            }
        };
        let scale = self.scale(mesh, unit)?;
        Ok(points.into_iter().map(|point| point.map(|x| x * scale)).collect())
    }

    pub fn pieces(
        &mut self,
        mesh: &MeshInputs,
        tables: &[BoundaryInputs],
        is_viscous: bool,
    ) -> Result<Vec<Piece>, Error> {
        if tables.iter().all(|table| table.points.is_none()) || mesh.map.is_some() {
            let what = "is missing; allowed: a path, or an outline of boundaries with `points`";
            return Err(self.case.fault("mesh.file", what.into()));
        }
        let (mut pieces, mut count) = (Vec::new(), 0);
        for (tag, table) in tables.iter().enumerate() {
            let key = format!("boundary.{}", tag + 1);
            let points = self.points(table, mesh, &key)?;
            count += points.len();
            if count > MAX_POINTS {
                let what = format!("brings the outline to {count} points; the limit is {MAX_POINTS}");
                return Err(self.case.fault(&format!("{key}.points"), what));
            }
            let shape = if table.smooth == Some(true) { Shape::Smooth } else { Shape::Straight };
            pieces.push(Piece {
                name: table.name.clone().unwrap_or(key),
                tag,
                role: table.role(is_viscous),
                shape,
                points,
            });
        }
        Ok(pieces)
    }

    pub fn read_outline(
        &mut self,
        mesh: &MeshInputs,
        tables: &[BoundaryInputs],
        stream: Stream,
        is_viscous: bool,
    ) -> Result<(Layout, Plan), Error> {
        let (pieces, is_round) = (self.pieces(mesh, tables, is_viscous)?, stream.is_axisymmetric);
        let points = || pieces.iter().flat_map(|piece| &piece.points);
        let height = points().map(|point| point[1]).fold(0.0, f64::max);
        if let Some(point) = points().find(|point| is_round && point[1] < -1e-6 * height) {
            let what =
                format!("needs an outline above its axis, y = 0, and this one reaches {}", place(*point));
            return Err(self.case.fault("mesh.axisymmetric", what));
        }
        let request = |(n, table)| self.request(table, format!("boundary.{}", n + 1));
        let mut requests = tables.iter().enumerate().map(request).collect::<Result<Vec<Request>, Error>>()?;
        let fault =
            |error: GridError| self.case.fault("boundary", format!("has a fault in its outline: {error}"));
        let plan = Plan::new(pieces, stream, tables.len()).map_err(fault)?;
        if plan.is_open() {
            let added = [
                ("far_field", "far-field"),
                ("outflow", "outflow"),
                ("symmetry", "symmetry"),
                ("axis", "axis"),
            ];
            requests.extend(added.map(|(name, kind)| Request::implied(name, kind)));
        }
        let draft = plan.grid(&Fit::new(1e-4 * plan.length()), DRAFT).map_err(fault)?;
        Ok((Layout::new(draft, requests, is_round, "the outline's grid".into()), plan))
    }

    /// The edges on a grid's rim that lie along a table's points.
    pub fn edges_along(
        &mut self,
        grid: &Grid,
        table: &BoundaryInputs,
        mesh: &MeshInputs,
        key: &str,
    ) -> Result<Vec<Segment>, Error> {
        let bare = Grid { segments: Vec::new(), ..grid.clone() };
        let is_along = favre_mesher::follows(&self.points(table, mesh, key)?);
        let rim = favre_meshes::stretches(&bare).into_iter().flat_map(|stretch| {
            stretch
                .points
                .windows(2)
                .flat_map(|ends| [[ends[0], ends[1]], [ends[1], ends[0]]])
                .collect::<Vec<_>>()
        });
        let bits = |ends: [Point; 2]| ends.map(|end| end.map(f64::to_bits));
        let picked: std::collections::HashSet<_> = rim.filter(|&ends| is_along(ends)).map(bits).collect();
        let mut segments: Vec<Segment> = Vec::new();
        for (next, _) in rim_edges(grid).into_iter().filter(|(_, edge)| picked.contains(&bits(edge.ends))) {
            match segments.last_mut() {
                Some(last)
                    if (last.block, last.side, last.edges.end)
                        == (next.block, next.side, next.edges.start) =>
                {
                    last.edges.end += 1
                }
                _ => segments.push(next),
            }
        }
        let what = "lie along none of the mesh's edges; allowed: points on its rim";
        Some(segments)
            .filter(|own| !own.is_empty())
            .ok_or_else(|| self.case.fault(&format!("{key}.points"), what.into()))
    }
}
