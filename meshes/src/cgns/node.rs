//! The tree of nodes that CGNS keeps in HDF5.

use crate::contents::{MAX_ITEMS, within_limit};
use crate::grid::GridError;

pub struct Node {
    pub name: String,
    pub label: String,
    group: hdf5_pure::Group,
}

fn damaged(error: hdf5_pure::Error) -> GridError {
    GridError(format!("the HDF5 data is damaged or truncated: {error}"))
}

impl Node {
    pub fn root(bytes: &[u8]) -> Result<Self, GridError> {
        let file = hdf5_pure::File::from_bytes(bytes.to_vec()).map_err(damaged)?;
        Ok(Node { name: "/".into(), label: String::new(), group: file.root() })
    }

    pub fn fault(&self, what: impl std::fmt::Display) -> GridError {
        GridError(format!("node `{}`: {what}", self.name))
    }

    fn attribute(group: &hdf5_pure::Group, name: &str) -> Result<String, GridError> {
        let attributes = group.attrs().map_err(damaged)?;
        Ok(attributes
            .get(name)
            .and_then(|value| value.as_str())
            .unwrap_or_default()
            .trim_matches(['\0', ' '])
            .into())
    }

    /// Those with this label, in the order of their names. A link is refused, since its label is not known here.
    pub fn children(&self, label: &str) -> Result<Vec<Node>, GridError> {
        let mut found = Vec::new();
        for name in self.group.groups().map_err(damaged)? {
            let group = self.group.group(&name).map_err(damaged)?;
            let node = Node { name, label: Self::attribute(&group, "label")?, group };
            if Self::attribute(&node.group, "type")? == "LK" && !node.name.contains("Solution") {
                return Err(
                    node.fault("it is a link; copy what it links to into the file, as `cgnsconvert -l` does")
                );
            }
            found.extend((node.label == label).then_some(node));
        }
        found.sort_by_cached_key(|node| natural_order(&node.name));
        Ok(found)
    }

    pub fn child(&self, name: &str) -> Option<Node> {
        self.group.group(name).ok().map(|group| Node { name: name.into(), label: String::new(), group })
    }

    pub fn needed(&self, name: &str) -> Result<Node, GridError> {
        self.child(name).ok_or_else(|| self.fault(format!("it has no `{name}`")))
    }

    pub fn data(&self) -> Result<hdf5_pure::Dataset, GridError> {
        let data = self.group.dataset(" data").map_err(|_| self.fault("it has no data"))?;
        let count = data.shape().map_err(damaged)?.into_iter().fold(1, u64::saturating_mul);
        within_limit(usize::try_from(count).unwrap_or(usize::MAX), 2 * MAX_ITEMS, "values in one array")
            .map(|_| data)
    }

    pub fn integers(&self) -> Result<Vec<i64>, GridError> {
        self.data()?.read_i64().map_err(damaged)
    }

    pub fn text(&self) -> Result<String, GridError> {
        Ok(String::from_utf8_lossy(&self.data()?.read_raw().map_err(damaged)?)
            .trim_matches(['\0', ' '])
            .into())
    }

    pub fn reals(&self) -> Result<Vec<f64>, GridError> {
        self.data()?.read_f64().map_err(damaged)
    }
}

/// The alphabet's order, as the CGNS library has it, but with `Zone2` before `Zone10`.
fn natural_order(name: &str) -> Vec<u8> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padding = |run: &[u8]| if run[0].is_ascii_digit() { 32_usize.saturating_sub(run.len()) } else { 0 };
    runs.flat_map(|run| std::iter::repeat_n(b'0', padding(run)).chain(run.iter().copied())).collect()
}
