//! Block-structured 2D grids: their files, metrics, wall distance and spacing laws.
//!
//! This crate serves `favre-solver`. Its items are shared between the workspace's crates and are not a stable
//! interface: programs use the API of `favre-solver`.
#![doc(hidden)]

mod cgns;
mod coarsen;
mod contents;
mod elements;
mod encoding;
pub mod file;
mod foreign;
mod gmsh;
mod grid;
mod gridpro;
mod joins;
mod lines;
mod mesh;
pub mod neutral_map;
pub mod openfoam;
pub mod plot3d;
mod quadrilaterals;
mod rim;
pub mod spacing;
mod su2;
pub mod tecplot;
mod thinning;
mod wall_distance;
mod words;

pub use coarsen::{Coarsening, Parent};
pub use encoding::decode_text;
pub use grid::{Block, Grid, GridError, MAX_CELLS, Point, Segment, Side, distance, place};
pub use joins::{Stretch, stretches};
pub use mesh::{Across, Cell, Face, Mesh};
pub use wall_distance::{NO_WALL, nearest_points};
