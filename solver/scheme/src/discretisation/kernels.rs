//! The residual of a patch and its derivative, in three passes: gradients, face fluxes, and cell balances.

use super::lane_table::{LaneTable, Pack, Spare, padded};
use super::limiter::evenness;
use super::patch::{Patch, cell_row, face_row};
use super::shock::{mixing, passing_share, source_shares};
use super::slopes::Slopes;
use super::wall_cell::with_bounded_shear;
use favre_numbers::lanes::{Kernel, Lanes};
use favre_numbers::{Dual, Number, Real};
use favre_physics::closure::{Closure, transition};
use favre_physics::flux::{self, Exchange, MASS};
use favre_physics::state::{MOST_FIELDS, Medium, Point, TURBULENCE, U, V, Wall, velocity, vorticity};
use favre_physics::tensor::{Tensor, Vector};
use favre_physics::unknowns::Kind as Unknown;
use favre_physics::unknowns::Layout;

/// The share of the eddy viscosity that damps a velocity which alternates from cell to cell.
const COUPLING: f64 = 0.5;

/// The tables in which a patch is worked. Entries are plain numbers, or else all dual ones.
#[derive(Debug, Default)]
pub struct Scratch {
    pub values: LaneTable,
    pub gradients: LaneTable,
    /// Limited changes across each cell: all cells for the first grid direction, then all for the second.
    /// After the unknowns comes the share of the split flux.
    pub slopes: LaneTable,
    /// Each own cell's lag, as a plain number. Only a lagged closure's derivative fills it.
    pub lags: LaneTable,
    pub fluxes: LaneTable,
    pub residuals: LaneTable,
}

impl Scratch {
    /// Each entry takes `rows` rows.
    pub fn fit(&mut self, patch: &Patch, unknowns: usize, rows: usize) {
        self.values.resize(rows * unknowns, patch.first_boundary_slot() + patch.boundary.len());
        self.gradients.resize(rows * 2 * unknowns, patch.inner);
        self.slopes.resize(rows * (unknowns + 1), 2 * padded(patch.inner));
        self.fluxes.resize(rows * unknowns, patch.faces.len());
        self.residuals.resize(rows * unknowns, patch.own.len());
    }
}

/// Which terms a residual holds. Budgets take them one at a time.
#[derive(Debug, Clone, Copy)]
pub struct Terms<'a> {
    pub convection: f64,
    /// The part of the convection that mixes thin cells in a shock.
    pub mixing: f64,
    pub diffusion: f64,
    pub sources: f64,
    /// As in [`Linearisation`](crate::newton::Linearisation).
    pub lags: &'a [f64],
}

impl Terms<'_> {
    pub const ALL: Self = Self { convection: 1.0, mixing: 1.0, diffusion: 1.0, sources: 1.0, lags: &[] };
}

#[derive(Clone)]
pub struct Physics<C> {
    pub medium: Medium,
    pub closure: C,
    pub is_axisymmetric: bool,
}

#[inline(always)]
fn wall<T: Number>(geometry: Pack<'_>, row: usize) -> Wall<T> {
    let normal =
        [geometry.constant(row + 1), geometry.constant(row + 2), T::of(0.0), geometry.constant(row + 3)];
    Wall {
        distance: geometry.constant(row),
        roughness: geometry.constant(row + 4),
        normal: Tensor::plane(normal),
    }
}

#[inline(always)]
fn fields<T: Number>(geometry: Pack<'_>, row: usize) -> [T; MOST_FIELDS] {
    [geometry.constant(row), geometry.constant(row + 1), geometry.constant(row + 2)]
}

/// The gradients and limited slopes of a patch's inner cells.
pub struct Gradients<'a, const N: usize, const IS_DUAL: bool> {
    pub medium: &'a Medium,
    /// Not a constant, so that models with as many unknowns share this kernel.
    pub layout: &'a Layout<N>,
    pub patch: &'a Patch,
    pub scratch: &'a mut Scratch,
}

impl<const N: usize, const IS_DUAL: bool> Kernel for Gradients<'_, N, IS_DUAL> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        if IS_DUAL { self.work::<Dual<L>>() } else { self.work::<L>() }
    }
}

impl<const N: usize, const IS_DUAL: bool> Gradients<'_, N, IS_DUAL> {
    #[inline(always)]
    fn work<T: Number<Plain: Lanes>>(self) {
        let (patch, Scratch { values, gradients, slopes, .. }) = (self.patch, self.scratch);
        let mut spare: [Spare; 4] = [[0.0; _]; 4];
        for cell in (0..patch.inner).step_by(T::Plain::WIDTH) {
            let mut beyond = [values.at(cell); 4];
            for ((pack, links), spare) in beyond.iter_mut().zip(&patch.neighbours).zip(&mut spare) {
                *pack = links.follow::<T::Plain>(cell, values, spare);
            }
            let found = Slopes::<T, N>::new(
                self.medium,
                self.layout,
                [patch.cell_geometry.at(cell), values.at(cell)],
                beyond,
            );
            for axis in 0..2 {
                let column = axis * padded(patch.inner) + cell;
                for i in 0..N {
                    slopes.store(i, column, found.limited[axis][i]);
                    gradients.store(2 * i + axis, cell, found.gradient[i][axis]);
                }
                slopes.store(N, column, found.splitting[axis]);
            }
        }
    }
}

/// What a pack of faces knows of its two sides.
pub struct FaceSides<T, const N: usize> {
    /// The cells' values.
    pub values: [[T; N]; 2],
    /// The same, carried to the face.
    pub reconstructed: [[T; N]; 2],
    pub mean_gradient: [Vector<T>; N],
    /// The share of the split flux: 0 in smooth flow.
    pub shock: T,
}

impl<T: Number, const N: usize> FaceSides<T, N> {
    #[inline(always)]
    pub fn gather(patch: &Patch, scratch: &Scratch, face: usize, spare: &mut [Spare; 3]) -> Self
    where
        T::Plain: Lanes,
    {
        let (mut sides, [first, second, third]) = (Self::empty(), spare);
        for side in 0..2 {
            let cell = [
                patch.face_values[side].follow::<T::Plain>(face, &scratch.values, first),
                patch.face_slopes[side].follow::<T::Plain>(face, &scratch.slopes, second),
                patch.face_gradients[side].follow::<T::Plain>(face, &scratch.gradients, third),
            ];
            sides.add(side, patch.face_geometry.at(face), cell);
        }
        sides
    }

    #[inline(always)]
    pub fn empty() -> Self {
        let zero = [[T::of(0.0); N]; 2];
        Self { values: zero, reconstructed: zero, mean_gradient: [Vector::zero(); N], shock: T::of(0.0) }
    }

    /// Takes in the left cell, and then the right one.
    #[inline(always)]
    pub fn add(&mut self, side: usize, geometry: Pack<'_>, [values, slopes, gradients]: [Pack<'_>; 3]) {
        let (reach, share) =
            (geometry.number(face_row::REACH + side), geometry.number(face_row::GRADIENT_SHARE + side));
        self.values[side] = values.numbers();
        self.shock = self.shock + self.shock.complement() * slopes.number::<T>(N);
        for i in 0..N {
            self.reconstructed[side][i] = self.values[side][i] + slopes.number::<T>(i).times(reach);
            let part = Vector::new(
                gradients.number::<T>(2 * i).times(share),
                gradients.number::<T>(2 * i + 1).times(share),
            );
            self.mean_gradient[i] = if side == 0 { part } else { self.mean_gradient[i] + part };
        }
    }

    /// The flow on the face between two cells' values, and the part of its gradient that the cells' own miss.
    #[inline(always)]
    pub fn point<C: Closure<N>>(
        &self,
        medium: &Medium,
        geometry: Pack<'_>,
        [left, right]: [[T; N]; 2],
    ) -> (Point<T, N>, [T; N]) {
        let n = geometry.constant_vector::<T>(face_row::NORMAL);
        let span: [T::Plain; 2] = [geometry.number(face_row::SPAN), geometry.number(face_row::SPAN + 1)];
        let (nearness, share): (T::Plain, T::Plain) =
            (geometry.number(face_row::NEARNESS), geometry.number(face_row::RIGHT_SHARE));
        let (mut q, mut gradient, mut roughness) = (left, self.mean_gradient, left);
        let edge = geometry.constant_vector(face_row::EDGE);
        let kept = evenness(&C::LAYOUT, &[left, right], &gradient, edge);
        for i in 0..N {
            if C::LAYOUT.is_positive(i) || C::LAYOUT.kind(i) == Unknown::Fraction {
                gradient[i] = gradient[i] * kept[i];
            }
            q[i] = left[i].times(share.complement()) + right[i].times(share);
            let expected = gradient[i].x.times(span[0]) + gradient[i].y.times(span[1]);
            roughness[i] = (right[i] - left[i] - expected).times(nearness);
            gradient[i] =
                gradient[i] + Vector::new(roughness[i].times(n.x.row(0)), roughness[i].times(n.y.row(0)));
        }
        let at = Point::new(
            (medium, &C::LAYOUT),
            q,
            gradient,
            wall(geometry, face_row::WALL),
            geometry.constant(face_row::HOOP),
        );
        (Point { fields: fields(geometry, face_row::FIELDS), ..at }, roughness)
    }

    /// The flux per unit area.
    #[inline(always)]
    pub fn flux<C: Closure<N>>(&self, physics: &Physics<C>, geometry: Pack<'_>, terms: Terms) -> [T; N] {
        let (Physics { medium, closure, .. }, [left, mut right]) = (physics, self.values);
        let (n, open) = (geometry.constant_vector(face_row::NORMAL), geometry.constant::<T>(face_row::OPEN));
        // A solid face meets the mirror image of the flow.
        let [mut inside, mut beyond] = self.reconstructed;
        let mirrored = velocity(&inside) - n * (velocity(&inside).dot(n) * 2.0);
        for i in (0..TURBULENCE).chain(N - usize::from(C::LAYOUT.has_fraction())..N) {
            let image = if i == U {
                mirrored.x
            } else if i == V {
                mirrored.y
            } else {
                inside[i]
            };
            beyond[i] = open.if_positive(beyond[i], image);
        }
        let imposed: T::Plain = geometry.number(face_row::IMPOSED);
        if imposed.is_any_positive() {
            for i in 0..N {
                inside[i] = T::constant(imposed).if_positive(beyond[i], inside[i]);
                right[i] = geometry.constant::<T>(face_row::OPENING).if_positive(left[i], right[i]);
            }
        }
        let roe = Exchange::roe(medium, [&inside, &beyond], n, geometry.constant(face_row::LEAK));
        let mut exchange = roe;
        if self.shock.is_any_positive() {
            exchange = exchange.towards(Exchange::split(medium, [&inside, &beyond], n), self.shock);
        }
        let mut total = exchange.flux(medium, closure, [&inside, &beyond], n, open);
        if self.shock.is_any_positive() {
            let cells = [&left, &right];
            let mixed: [T; N] =
                mixing(medium, geometry, cells, self.shock).flux(medium, closure, cells, n, open);
            for i in 0..N {
                total[i] = total[i] + mixed[i] * terms.mixing;
            }
            // The turbulence goes with the net flow alone. Mixed upstream, it would pass the shock's gain again and again.
            let [from_left, from_right] = roe.with_net_mass(total[MASS]);
            for i in TURBULENCE..N {
                if C::LAYOUT.kind(i) != Unknown::Fraction {
                    let carried = (from_left * inside[i] + from_right * beyond[i]) * open;
                    total[i] = self.shock.if_positive(carried, total[i]);
                }
            }
        }
        if !closure.is_viscous() {
            return total;
        }

        let (mut at, roughness) = self.point::<C>(medium, geometry, [left, right]);
        // A stress limited by the compact vorticity would not resist a velocity that alternates from cell to cell.
        at.vorticity = vorticity(&self.mean_gradient);
        let roughness = velocity(&roughness) * (geometry.constant::<T>(face_row::INTERIOR) * COUPLING);
        let mut diffusive = flux::diffusive(
            medium,
            closure,
            &at,
            n,
            (roughness, geometry.constant(face_row::NEARNESS), geometry.constant_vector(face_row::EDGE)),
            geometry.constant(face_row::FLUID),
        );
        let passing = passing_share(medium, [&left, &right]);
        for i in (TURBULENCE..N).filter(|&i| C::LAYOUT.has_energy() && C::LAYOUT.kind(i) != Unknown::Fraction)
        {
            diffusive[i] = diffusive[i] * passing;
        }
        for i in 0..N {
            total[i] = total[i] * terms.convection + diffusive[i] * terms.diffusion;
        }
        total
    }
}

#[inline(always)]
pub fn cell_point<T: Number, const N: usize, C: Closure<N>>(
    medium: &Medium,
    [geometry, values, gradients]: [Pack<'_>; 3],
) -> Point<T, N> {
    let (wall, hoop) = (wall(geometry, cell_row::WALL), geometry.constant(cell_row::HOOP));
    Point {
        fields: fields(geometry, cell_row::FIELDS),
        ..Point::new((medium, &C::LAYOUT), values.numbers(), gradients.vectors(), wall, hoop)
    }
}

/// What a cell holds per unit volume, times the pseudo-time `rates`. The turbulence's rate includes the density.
#[inline(always)]
pub fn inertia<T: Real, const N: usize>(
    physics: &Physics<impl Closure<N>>,
    q: &[T; N],
    rates: [T; 2],
) -> [T; N] {
    let conserved = flux::conserved(&physics.medium, &physics.closure, q);
    std::array::from_fn(|i| if i < TURBULENCE { conserved[i] * rates[0] } else { q[i] * rates[1] })
}

/// A cell's own part of its residual per unit volume: its sources, with the opposite sign.
#[inline(always)]
pub fn cell_terms<T: Number, const N: usize, C: Closure<N>>(
    physics: &Physics<C>,
    [geometry, values, gradients]: [Pack<'_>; 3],
    terms: Terms,
) -> [T; N] {
    let at = &cell_point::<T, N, C>(&physics.medium, [geometry, values, gradients]);
    let mut balance: [T; N] = physics.closure.sources(&with_bounded_shear::<T, N, C>(geometry, *at));
    let shares = source_shares::<T, N, C>(geometry, at, &balance);
    for i in 0..N {
        balance[i] = if i < TURBULENCE { T::of(0.0) } else { balance[i] * shares[i] * -terms.sources };
    }
    if let Some(gain) = transition::sources(&physics.closure, at, geometry.constant(cell_row::INTERMITTENCY))
    {
        for i in TURBULENCE..N {
            balance[i] = balance[i] - gain[i] * terms.sources;
        }
    }
    if physics.is_axisymmetric {
        let curvature = flux::curvature_sources(&physics.closure, at);
        for i in V..N {
            balance[i] = balance[i] - curvature[i] * terms.diffusion;
        }
    }
    balance
}

/// The face fluxes and the residuals, once the gradients are known.
pub struct Residuals<'a, const N: usize, C, const IS_DUAL: bool> {
    pub physics: &'a Physics<C>,
    pub patch: &'a Patch,
    pub scratch: &'a mut Scratch,
    pub terms: Terms<'a>,
}

impl<const N: usize, C: Closure<N>, const IS_DUAL: bool> Kernel for Residuals<'_, N, C, IS_DUAL> {
    type Output = ();
    const IS_HOT: bool = !IS_DUAL || (C::IS_LAGGED && !C::LAYOUT.has_fraction());

    #[inline(always)]
    fn run<L: Lanes>(self) {
        if IS_DUAL { self.work::<Dual<L>>() } else { self.work::<L>() }
    }
}

impl<const N: usize, C: Closure<N>, const IS_DUAL: bool> Residuals<'_, N, C, IS_DUAL> {
    #[inline(always)]
    fn work<T: Number<Plain: Lanes>>(self) {
        let Self { physics, patch, scratch, terms } = self;
        let mut spare: [Spare; 3] = [[0.0; _]; 3];
        for face in (0..patch.faces.len()).step_by(T::Plain::WIDTH) {
            let sides = FaceSides::<T, N>::gather(patch, scratch, face, &mut spare);
            let flux = sides.flux(physics, patch.face_geometry.at(face), terms);
            for (i, &part) in flux.iter().enumerate() {
                scratch.fluxes.store(i, face, part);
            }
        }
        for cell in (0..patch.own.len()).step_by(T::Plain::WIDTH) {
            if IS_DUAL && C::IS_LAGGED {
                let lag: T::Plain = scratch.lags.at(cell).number(0);
                for i in 0..2 * N {
                    let part: T = scratch.gradients.at(cell).number(i);
                    scratch.gradients.store(i, cell, part.lagged(lag));
                }
            }
            let (geometry, q) = (patch.cell_geometry.at(cell), scratch.values.at(cell).numbers::<T, N>());
            let mut residual: [T; N] =
                cell_terms(physics, [geometry, scratch.values.at(cell), scratch.gradients.at(cell)], terms);
            for part in &mut residual {
                *part = part.times(geometry.number(cell_row::VOLUME));
            }
            for side in 0..4 {
                let fluxes =
                    patch.faces_of_cells[side].follow::<T::Plain>(cell, &scratch.fluxes, &mut spare[0]);
                for (i, part) in residual.iter_mut().enumerate() {
                    *part = *part + fluxes.number::<T>(i).times(geometry.number(cell_row::AREA + side));
                }
            }
            // Less the mass equation, the turbulence equations stay positive while the mass is not yet balanced.
            for i in 0..N {
                let part = if i < TURBULENCE { residual[i] } else { residual[i] - q[i] * residual[MASS] };
                scratch.residuals.store(i, cell, part);
            }
        }
    }
}
