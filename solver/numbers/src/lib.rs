//! The number types in which the physics is written once.
//!
//! Everything here is `#[inline(always)]`: SIMD instructions are only available to code that is inlined into the
//! entry points of [`lanes`]. For the same reason, code generic over [`Real`] uses loops and not closures.
//!
//! This crate serves `favre-solver` and is not a stable interface.
#![doc(hidden)]

pub mod counted;
pub mod curve;
mod dual;
pub mod lanes;
mod number;
mod prefetch;
pub mod trace;

pub use dual::Dual;
pub use number::Number;
pub use prefetch::prefetch;

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The functions that are worked out lane by lane.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Elementary {
    Ln,
    Sin,
    Cos,
    Atan,
}

impl Elementary {
    #[inline(always)]
    fn derivative<T: Real>(self, x: T) -> T {
        match self {
            Self::Ln => x.recip(),
            Self::Sin => x.elementary(Self::Cos),
            Self::Cos => -x.elementary(Self::Sin),
            Self::Atan => (x.squared() + 1.0).recip(),
        }
    }
}

/// A plain number, a dual number, or a pack of either.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    fn of(value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn powf(self, exponent: f64) -> Self;
    fn elementary(self, function: Elementary) -> Self;
    /// `then` where `self` is above zero, and `otherwise` elsewhere.
    fn if_positive(self, then: Self, otherwise: Self) -> Self;
    /// Whether any lane is above zero. It lets work be skipped that would change none.
    fn is_any_positive(self) -> bool;

    #[inline(always)]
    fn recip(self) -> Self {
        Self::of(1.0) / self
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    /// To a power that may vary.
    #[inline(always)]
    fn raised(self, exponent: Self) -> Self {
        (self.elementary(Elementary::Ln) * exponent).exp()
    }

    /// 1 − x
    #[inline(always)]
    fn complement(self) -> Self {
        Self::of(1.0) - self
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        (self - other).if_positive(self, other)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        (self - other).if_positive(other, self)
    }

    /// |x|, rounded off within `width` of zero.
    #[inline(always)]
    fn smooth_abs(self, width: Self) -> Self {
        (self.squared() + width.squared()).sqrt()
    }

    /// max(x, 0), rounded off within `width` of zero and exactly zero below −`width`.
    #[inline(always)]
    fn smooth_ramp(self, width: f64) -> Self {
        let corner = (self + width).max(Self::of(0.0)).squared() * (0.25 / width);
        (self - width).if_positive(self, corner)
    }

    /// Rises from 0 at x = 0 to 1 at x = 1, with no slope at either end.
    #[inline(always)]
    fn smooth_step(self) -> Self {
        let x = self.max(Self::of(0.0)).min(Self::of(1.0));
        x.squared() * (x * -2.0 + 3.0)
    }

    #[inline(always)]
    fn tanh(self) -> Self {
        let decay = (self.min(Self::of(40.0)).max(Self::of(-40.0)) * -2.0).exp();
        decay.complement() / (decay + 1.0)
    }

    /// `self` where `weight` is 0, and `other` where it is 1.
    #[inline(always)]
    fn towards(self, other: Self, weight: Self) -> Self {
        self * weight.complement() + other * weight
    }
}

/// `outer` where `weight` is 0, and `inner` where it is 1.
#[inline(always)]
pub fn blend<T: Real>(weight: T, inner: f64, outer: f64) -> T {
    weight * (inner - outer) + outer
}
