//! OpenFOAM's `polyMesh`, one cell thick or a wedge, as text or in binary.

use crate::contents::{GridFile, MAX_ITEMS, within_limit};
use crate::elements::{Elements, Group};
use crate::file::unpacked;
use crate::foreign::RUN_BLOCK_MESH;
use crate::grid::GridError;
use crate::plot3d::meridional;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const FILES: [&str; 3] = ["points", "faces", "boundary"];

/// The mesh's files, if `path` is an OpenFOAM case, its `.foam` file, its `polyMesh` or a file in that.
pub fn files(path: &Path) -> Result<Option<[PathBuf; 3]>, GridError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_part = name.ends_with(".foam") || path.parent().is_some_and(|folder| folder.ends_with("polyMesh"));
    let Some(start) = (if path.is_dir() { Some(path) } else { path.parent().filter(|_| is_part) }) else {
        return Ok(None);
    };
    let within = |folder: PathBuf| {
        let find = |name| {
            [folder.join(name), folder.join(format!("{name}.gz"))].into_iter().find(|file| file.is_file())
        };
        let [points, faces, boundary] = FILES.map(find);
        Some([points?, faces?, boundary?])
    };
    match ["", "polyMesh", "constant/polyMesh"].into_iter().find_map(|inner| within(start.join(inner))) {
        Some(files) => Ok(Some(files)),
        None if start.join("system/blockMeshDict").exists() => {
            Err(GridError(format!("this OpenFOAM case has no mesh yet; {RUN_BLOCK_MESH}")))
        }
        None => {
            Err(GridError("there is no OpenFOAM mesh here, with `points`, `faces` and `boundary`".into()))
        }
    }
}

struct Stream<'a> {
    rest: &'a [u8],
    header: Vec<(String, String)>,
}

impl<'a> Stream<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let mut stream =
            Self { rest: bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), header: Vec::new() };
        stream.expect("FoamFile")?;
        stream.header = stream.dictionary()?;
        Ok(stream)
    }

    /// A word, a quoted text or a mark. Comments are passed over.
    fn token(&mut self) -> Result<String, String> {
        loop {
            let rest = self.rest.trim_ascii_start();
            let past = |mark: &[u8]| {
                rest[1..]
                    .windows(mark.len())
                    .position(|own| own == mark)
                    .map_or(rest.len(), |at| at + 1 + mark.len())
            };
            let is_mark = |byte: &u8| b"(){};".contains(byte);
            let (length, is_comment) = match rest {
                [] => return Err("it ends before its counts say; it is truncated".into()),
                [b'/', b'/', ..] => (past(b"\n"), true),
                [b'/', b'*', ..] => (past(b"*/"), true),
                [b'"', ..] => (past(b"\""), false),
                [first, ..] if is_mark(first) => (1, false),
                _ => (
                    rest.iter().take_while(|byte| !byte.is_ascii_whitespace() && !is_mark(byte)).count(),
                    false,
                ),
            };
            self.rest = &rest[length..];
            if !is_comment {
                return Ok(String::from_utf8_lossy(&rest[..length]).into());
            }
        }
    }

    fn expect(&mut self, wanted: &str) -> Result<(), String> {
        match self.token()? {
            token if token == wanted => Ok(()),
            token => Err(format!("expected `{wanted}`, and found {token:.30?}")),
        }
    }

    fn parse<T: std::str::FromStr>(&mut self) -> Result<T, String> {
        let token = self.token()?;
        token.parse().map_err(|_| format!("{token:.30?} is not the number that belongs here"))
    }

    /// Each key with the first word of its value.
    fn dictionary(&mut self) -> Result<Vec<(String, String)>, String> {
        self.expect("{")?;
        let (mut entries, mut words, mut depth) = (Vec::new(), Vec::<String>::new(), 1);
        while depth > 0 {
            let token = self.token()?;
            match (token.as_str(), &words[..]) {
                (";", [key, value, ..]) if depth == 1 => entries.push((key.clone(), value.clone())),
                ("{", _) => depth += 1,
                ("}", _) => depth -= 1,
                _ => {}
            }
            if [";", "{", "}"].contains(&token.as_str()) { words.clear() } else { words.push(token) }
        }
        Ok(entries)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        let count = within_limit(self.parse()?, 4 * MAX_ITEMS, "items").map_err(|error| error.0)?;
        self.expect("(")?;
        let items = (0..count).map(|_| item(self)).collect::<Result<_, _>>()?;
        self.expect(")").map(|()| items)
    }

    fn is_binary(&self) -> bool {
        entry(&self.header, "format") == "binary"
    }

    fn has_arch(&self, mark: &str) -> bool {
        entry(&self.header, "arch").contains(mark)
    }

    fn bytes<const WIDTH: usize>(&mut self) -> Result<[u8; WIDTH], String> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or("it is truncated")?;
        self.rest = rest;
        if self.has_arch("MSB") {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn label(&mut self) -> Result<usize, String> {
        match (self.is_binary(), self.has_arch("label=64")) {
            (false, _) => self.parse(),
            (true, false) => Ok(u32::from_le_bytes(self.bytes()?) as usize),
            (true, true) => Ok(u64::from_le_bytes(self.bytes()?) as usize),
        }
    }

    fn scalar(&mut self) -> Result<f64, String> {
        match (self.is_binary(), self.has_arch("scalar=32")) {
            (false, _) => self.parse(),
            (true, false) => Ok(f64::from_le_bytes(self.bytes()?)),
            (true, true) => Ok(f32::from_le_bytes(self.bytes()?).into()),
        }
    }

    fn point(&mut self) -> Result<[f64; 3], String> {
        let bracket = |stream: &mut Self, mark| if stream.is_binary() { Ok(()) } else { stream.expect(mark) };
        bracket(self, "(")?;
        let point = [self.scalar()?, self.scalar()?, self.scalar()?];
        bracket(self, ")").map(|()| point)
    }

    fn faces(&mut self) -> Result<Vec<Vec<usize>>, String> {
        if entry(&self.header, "class") != "faceCompactList" {
            return self.list(|stream| stream.list(Self::label));
        }
        let (starts, points) = (self.list(Self::label)?, self.list(Self::label)?);
        let faces = starts.windows(2).map(|ends| points.get(ends[0]..ends[1]).map(Vec::from));
        faces.collect::<Option<_>>().ok_or("a face lies beyond the list of points".into())
    }

    fn patch<'f>(&mut self, faces: &'f [Vec<usize>]) -> Result<Patch<'f>, String> {
        let (name, entries) = (self.token()?, self.dictionary()?);
        let [start, count] = ["startFace", "nFaces"].map(|key| entry(&entries, key).parse::<usize>().ok());
        let own = start.zip(count).and_then(|(start, count)| faces.get(start..start.checked_add(count)?));
        let faces = own.ok_or(format!("the patch {name:.30?} has faces that the mesh does not"))?;
        Ok(Patch { name, kind: entry(&entries, "type").into(), faces })
    }
}

fn entry<'a>(entries: &'a [(String, String)], key: &str) -> &'a str {
    entries.iter().find(|(own, _)| own == key).map_or("", |(_, value)| value)
}

struct Patch<'a> {
    name: String,
    kind: String,
    faces: &'a [Vec<usize>],
}

fn parse<T>(
    bytes: &[u8],
    name: &str,
    read: impl FnOnce(&mut Stream<'_>) -> Result<T, String>,
) -> Result<T, GridError> {
    let read = Stream::new(&unpacked(bytes)?).and_then(|mut stream| read(&mut stream));
    read.map_err(|what| GridError(format!("`{name}`: {what}")))
}

/// The sum of the faces' area vectors, each part without its sign.
fn areas(points: &[[f64; 3]], faces: &[Vec<usize>]) -> [f64; 3] {
    [0, 1, 2].map(|axis| {
        let of = |face: &Vec<usize>| {
            let [p, q] = [1, 2].map(|n| (axis + n) % 3);
            let term = |[a, b]: [usize; 2]| (points[a][p] - points[b][p]) * (points[a][q] + points[b][q]);
            crate::elements::edges_of(face).map(term).sum::<f64>().abs()
        };
        faces.iter().map(of).sum()
    })
}

/// From the contents of [`files`]. The cells are the faces of one of the mesh's two sides.
pub fn read([points, faces, boundary]: &[Vec<u8>; 3]) -> Result<GridFile, GridError> {
    let mut points = parse(points, FILES[0], |stream| stream.list(Stream::point))?;
    let faces = parse(faces, FILES[1], |stream| stream.faces())?;
    let patches = parse(boundary, FILES[2], |stream| stream.list(|stream| stream.patch(&faces)))?;
    if faces.iter().any(|face| face.is_empty() || face.iter().any(|&point| point >= points.len())) {
        return Err(GridError(format!("a face lacks a point; there are {}", points.len())));
    }
    let of_kind = |kind: &'static str| {
        patches.iter().filter(move |patch| patch.kind == kind && !patch.faces.is_empty())
    };
    let not_2d =
        "the mesh is not 2D: it needs to be one cell thick, between patches of type `empty` or `wedge`";
    let side = of_kind("wedge").chain(of_kind("empty")).next().ok_or(GridError(not_2d.into()))?;
    let (areas, is_wedge) = (areas(&points, side.faces), side.kind == "wedge");
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    let cells: Vec<Vec<usize>> = if is_wedge {
        // A wedge's side leans towards the radius, and not at all along the axis.
        points.iter_mut().for_each(|point| {
            let [along, radius] = meridional(*point, axes[0]);
            *point = [along, radius, 0.0];
        });
        side.faces.into()
    } else {
        let heights = || points.iter().map(|point| point[axes[2]]);
        let middle = 0.5 * (heights().fold(f64::MAX, f64::min) + heights().fold(f64::MIN, f64::max));
        let is_below = |face: &&Vec<usize>| face.iter().all(|&point| points[point][axes[2]] < middle);
        let cells = of_kind("empty").flat_map(|patch| patch.faces).filter(is_below).cloned().collect();
        points.iter_mut().for_each(|point| point[axes[2]] = 0.0);
        cells
    };
    let used: HashSet<usize> = cells.iter().flatten().copied().collect();
    if faces.iter().flatten().collect::<HashSet<_>>().len() > 2 * used.len() {
        return Err(GridError(not_2d.into()));
    }
    let group = |patch: &Patch<'_>| {
        let edge = |face: &Vec<usize>| {
            crate::elements::edges_of(face).find(|[a, b]| a != b && used.contains(a) && used.contains(b))
        };
        let kind = match patch.kind.as_str() {
            "patch" => None,
            "symmetryPlane" => Some("symmetry".into()),
            kind => Some(kind.to_lowercase()),
        };
        Group {
            name: patch.name.clone(),
            kind,
            edges: patch.faces.iter().filter_map(edge).collect(),
            ..Group::default()
        }
    };
    let groups = patches
        .iter()
        .filter(|patch| !["empty", "wedge"].contains(&patch.kind.as_str()))
        .map(group)
        .collect();
    Ok(GridFile { is_axisymmetric: is_wedge, ..Elements { points, cells, groups }.into_blocks()? })
}
