//! Gmsh's `.msh` files of versions 2.2 and 4.1, as text or in binary.

use crate::contents::{GridFile, MAX_ITEMS, within_limit};
use crate::elements::{Elements, Group, unsupported};
use crate::grid::GridError;
use crate::words::Words;
use std::collections::{BTreeMap, HashMap};

/// Gmsh's number for each kind of element, with its corners, which come first, and all its nodes.
#[rustfmt::skip]
const ELEMENTS: [(i32, usize, usize); 13] = [
    (15, 1, 1), (1, 2, 2), (8, 2, 3), (26, 2, 4), (2, 3, 3), (9, 3, 6), (20, 3, 9), (21, 3, 10), (3, 4, 4), (16, 4, 8),
    (10, 4, 9), (39, 4, 12), (36, 4, 16),
];
const SAVED_ALL: &str = "its curves have lost their physical groups, as they do when Gmsh saves version 2.2 with \
                         `Mesh.SaveAll` or `-save_all`; save it without that, or as version 4.1";

struct Reader<'a> {
    words: Words<'a>,
    is_version_4: bool,
    mesh: Elements,
    point_of_tag: HashMap<usize, usize>,
    /// The physical curves' names and edges, and the physical curves that each of the geometry's belongs to.
    names: HashMap<i32, String>,
    edges: BTreeMap<i32, Vec<[usize; 2]>>,
    physical_curves: HashMap<i32, Vec<i32>>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<GridFile, GridError> {
    let mut file = Reader {
        words: Words::new(bytes),
        is_version_4: false,
        mesh: Elements::default(),
        point_of_tag: HashMap::new(),
        names: HashMap::new(),
        edges: BTreeMap::new(),
        physical_curves: HashMap::new(),
    };
    while let Some(line) = file.words.line() {
        let Some(section) = line.strip_prefix('$') else { continue };
        match section {
            "MeshFormat" => file.format()?,
            "PhysicalNames" => file.physical_names()?,
            "Entities" => file.entities()?,
            "PartitionedEntities" => return Err(GridError("the mesh is partitioned; save it whole".into())),
            "Nodes" => file.nodes()?,
            "ParametricNodes" => file.parametric_nodes()?,
            "Elements" => file.elements()?,
            _ => {
                file.words.skip_past(&format!("$End{section}"))?;
                continue;
            }
        }
        if file.words.line() != Some(format!("$End{section}")) {
            return Err(file.words.fault(format!("${section} does not end where its counts say")));
        }
    }
    let lost_names = (file.edges.is_empty() && !file.names.is_empty()).then_some(SAVED_ALL);
    let group = |(tag, edges): (i32, _)| Group {
        name: file.names.remove(&tag).unwrap_or(tag.to_string()),
        edges,
        ..Group::default()
    };
    let mesh = Elements { groups: file.edges.into_iter().map(group).collect(), ..file.mesh };
    Ok(GridFile { lost_names, ..mesh.into_blocks()? })
}

impl Reader<'_> {
    fn format(&mut self) -> Result<(), GridError> {
        let line = self.words.line().unwrap_or_default();
        let is_binary = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [version @ ("2" | "2.0" | "2.1" | "2.2" | "4.1"), kind @ ("0" | "1"), "8"] => {
                self.is_version_4 = version == "4.1";
                kind == "1"
            }
            _ => {
                return Err(self
                    .words
                    .fault(format!("the format is {line:.30?}; save it as version 2.2 or 4.1")));
            }
        };
        if is_binary {
            self.words.binary = Some(false);
            self.words.binary = Some(self.words.integer()? != 1);
        }
        Ok(())
    }

    /// A count that is text even in a binary file.
    fn count_on_line(&mut self) -> Result<usize, GridError> {
        let count = self.words.line().and_then(|line| line.parse().ok());
        within_limit(
            count.ok_or_else(|| self.words.fault("expected a count"))?,
            MAX_ITEMS,
            "points or elements",
        )
    }

    fn count(&mut self) -> Result<usize, GridError> {
        within_limit(self.words.size()?, MAX_ITEMS, "points or elements")
    }

    fn physical_names(&mut self) -> Result<(), GridError> {
        for _ in 0..self.count_on_line()? {
            let line = self.words.line().unwrap_or_default();
            let (numbers, name) = line.split_once('"').unwrap_or_default();
            match numbers.split_whitespace().map(str::parse).collect::<Vec<_>>()[..] {
                [Ok(1), Ok(tag)] => drop(self.names.insert(tag, name.trim_end_matches('"').into())),
                [Ok(_), Ok(_)] => {}
                _ => return Err(self.words.fault("expected a dimension, a tag and a name in quotes")),
            }
        }
        Ok(())
    }

    fn tags(&mut self) -> Result<Vec<i32>, GridError> {
        (0..self.count()?).map(|_| self.words.integer()).collect()
    }

    fn entities(&mut self) -> Result<(), GridError> {
        let counts = [self.count()?, self.count()?, self.count()?, self.count()?];
        for dimension in (0..4).flat_map(|dimension| std::iter::repeat_n(dimension, counts[dimension])) {
            let tag = self.words.integer()?;
            (0..if dimension == 0 { 3 } else { 6 }).try_for_each(|_| self.words.real().map(drop))?;
            let physical = self.tags()?;
            if dimension > 0 {
                self.tags()?;
            }
            if dimension == 1 {
                self.physical_curves.insert(tag, physical.iter().map(|tag| tag.saturating_abs()).collect());
            }
        }
        Ok(())
    }

    fn node_tag(&mut self) -> Result<usize, GridError> {
        if self.is_version_4 { self.words.size() } else { Ok(self.words.integer()? as usize) }
    }

    fn node(&mut self, tag: usize) -> Result<(), GridError> {
        if self.point_of_tag.insert(tag, self.mesh.points.len()).is_some() {
            return Err(self.words.fault(format!("node {tag} is given twice")));
        }
        self.mesh.points.push([self.words.real()?, self.words.real()?, self.words.real()?]);
        Ok(())
    }

    /// How many blocks of nodes or elements follow.
    fn block_count(&mut self) -> Result<usize, GridError> {
        let ([blocks, _], _tag_range) =
            ([self.count()?, self.count()?], [self.words.size()?, self.words.size()?]);
        Ok(blocks)
    }

    fn nodes(&mut self) -> Result<(), GridError> {
        if !self.is_version_4 {
            return (0..self.count_on_line()?)
                .try_for_each(|_| self.node_tag().and_then(|tag| self.node(tag)));
        }
        for _ in 0..self.block_count()? {
            let [dimension, _, is_parametric] =
                [self.words.integer()?, self.words.integer()?, self.words.integer()?];
            let tags = (0..self.count()?).map(|_| self.words.size()).collect::<Result<Vec<_>, _>>()?;
            for tag in tags {
                self.node(tag)?;
                (0..dimension.clamp(0, 3) * is_parametric.signum())
                    .try_for_each(|_| self.words.real().map(drop))?;
            }
        }
        Ok(())
    }

    /// In version 2.2, each node is followed by its entity and its place on it.
    fn parametric_nodes(&mut self) -> Result<(), GridError> {
        for _ in 0..self.count_on_line()? {
            self.node_tag().and_then(|tag| self.node(tag))?;
            let [dimension, _entity] = [self.words.integer()?, self.words.integer()?];
            (0..dimension % 3).try_for_each(|_| self.words.real().map(drop))?;
        }
        Ok(())
    }

    fn corner(&mut self) -> Result<usize, GridError> {
        let tag = self.node_tag()?;
        self.point_of_tag
            .get(&tag)
            .copied()
            .ok_or_else(|| self.words.fault(format!("there is no node {tag}")))
    }

    fn element(&mut self, kind: i32, physical: &[i32]) -> Result<(), GridError> {
        let Some(&(_, corners, nodes)) = ELEMENTS.iter().find(|element| element.0 == kind) else {
            return Err(unsupported(kind));
        };
        match (0..nodes).map(|_| self.corner()).collect::<Result<Vec<_>, _>>()?[..corners] {
            [a, b] => {
                let groups = physical.iter().filter(|&&tag| tag != 0);
                groups.for_each(|&tag| self.edges.entry(tag).or_default().push([a, b]));
            }
            [_] => {}
            ref corners => self.mesh.cells.push(corners.into()),
        }
        Ok(())
    }

    fn elements(&mut self) -> Result<(), GridError> {
        if !self.is_version_4 {
            return self.elements_of_version_2();
        }
        for _ in 0..self.block_count()? {
            let [_, entity, kind] = [self.words.integer()?, self.words.integer()?, self.words.integer()?];
            let physical = self.physical_curves.get(&entity).cloned().unwrap_or_default();
            (0..self.count()?)
                .try_for_each(|_| self.words.size().and_then(|_| self.element(kind, &physical)))?;
        }
        Ok(())
    }

    /// In binary, runs of like elements share a header. The first of an element's tags is its physical group.
    fn elements_of_version_2(&mut self) -> Result<(), GridError> {
        let (mut kind, mut left_in_run, mut tags) = (0, 0, 0);
        for _ in 0..self.count_on_line()? {
            if self.words.binary.is_some() && left_in_run <= 0 {
                (kind, left_in_run, tags) =
                    (self.words.integer()?, self.words.integer()?, self.words.integer()?);
            }
            self.words.integer()?;
            if self.words.binary.is_none() {
                (kind, tags) = (self.words.integer()?, self.words.integer()?);
            }
            let tags = (0..tags).map(|_| self.words.integer()).collect::<Result<Vec<_>, _>>()?;
            self.element(kind, &tags[..tags.len().min(1)])?;
            left_in_run = left_in_run.saturating_sub(1);
        }
        Ok(())
    }
}
