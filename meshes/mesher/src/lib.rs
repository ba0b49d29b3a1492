//! Makes a grid from an outline, and subdivides the cells of a grid that is too coarse. docs/outlines.md has the methods.
//!
//! This crate serves `favre-solver`, and is not a stable interface.
#![doc(hidden)]

mod curve;
mod domain;
mod network;
mod outline;
mod patches;
mod sizes;
mod slabs;
pub mod subdivision;
mod surround;
mod triangulation;
mod wrap;

pub use outline::{MAX_POINTS, Piece, Role, Shape, follows, pieces_of};
pub use sizes::{Fit, Spot};
pub use surround::Stream;

use domain::Domain;
use favre_meshes::{Grid, GridError, Point};
use sizes::Sizes;
use wrap::Wrap;

/// An outline that is known to be sound, and the flow about it.
#[derive(Debug, Clone)]
pub struct Plan {
    pieces: Vec<Piece>,
    stream: Stream,
    /// The tag of the far field that is added. Those of the exit, the mirror and the axis follow it.
    first_added: usize,
}

impl Plan {
    pub fn new(pieces: Vec<Piece>, stream: Stream, first_added: usize) -> Result<Self, GridError> {
        let plan = Self { pieces, stream, first_added };
        plan.domain(&Fit::new(1.0)).map(|_| plan)
    }

    /// Whether the pieces are all walls, so that the open boundaries are added.
    pub fn is_open(&self) -> bool {
        self.pieces.iter().all(|piece| piece.role.is_solid())
    }

    fn domain(&self, fit: &Fit) -> Result<Domain, GridError> {
        let mut sections = outline::sections(&self.pieces)?;
        if self.is_open() {
            sections = surround::surrounded(sections, self.stream, fit.room, self.first_added)?;
        }
        Domain::new(sections)
    }

    fn wrap<'a>(&self, domain: &'a Domain, fit: &'a Fit) -> Option<Wrap<'a>> {
        self.is_open().then(|| Wrap::about(domain, fit, self.stream, self.first_added))?
    }

    /// By the first method that suits the shape. `refinement` scales the count of cells in each direction.
    pub fn grid(&self, fit: &Fit, refinement: f64) -> Result<Grid, GridError> {
        let domain = self.domain(fit)?;
        let is_sound = |grid: &Grid| grid.blocks.iter().all(|block| block.handedness() == Ok(1.0));
        // The method is chosen on the default grid, so that all refinements are alike.
        let wrap = self.wrap(&domain, fit);
        let methods: [&dyn Fn(f64) -> Result<Option<Grid>, GridError>; 3] = [
            &|refinement| wrap.as_ref().map(|wrap| wrap.grid(refinement)).transpose(),
            &|refinement| {
                slabs::grid(&domain, &Sizes::new(&domain, fit, slabs::DENSITY), self.stream, refinement)
            },
            &|refinement| patches::grid(&domain, fit, self.stream, refinement),
        ];
        for method in methods {
            if let Some(grid) = method(1.0)?.filter(is_sound)
                && let Some(grid) =
                    if refinement == 1.0 { Some(grid) } else { method(refinement)?.filter(is_sound) }
            {
                return Ok(grid);
            }
        }
        Err(GridError(format!(
            "no grid of this outline is free of folded cells; its narrowest place is near {}",
            favre_meshes::place(Sizes::new(&domain, fit, patches::DENSITY).finest().at)
        )))
    }

    /// For [`Fit::reach`]: how far the grid about a blunt body must reach to hold its bow shock.
    pub fn reach(&self, fit: &Fit, are_disturbed: &dyn Fn(&[Point]) -> Vec<bool>) -> Vec<[f64; 2]> {
        let domain = self.domain(fit).ok().filter(|_| self.stream.is_supersonic());
        domain
            .and_then(|domain| Some(self.wrap(&domain, fit)?.fitted_reach(are_disturbed)))
            .unwrap_or_default()
    }

    /// The length by which the cells are sized: that of the walls' extent.
    pub fn length(&self) -> f64 {
        self.domain(&Fit::new(1.0)).map_or(1.0, |domain| domain.length)
    }
}
