//! Packs of numbers that one instruction handles at once, chosen at run time.
//!
//! Every pack does the same roundings as a plain `f64`, so results do not depend on the instruction set.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod packs;

use super::{Elementary, Real};

const IS_AVX2_ALONE: bool = cfg!(all(feature = "quick", target_arch = "x86_64"));

/// The widest pack. Arrays that are read in packs are padded to a multiple of it.
pub const MAX_WIDTH: usize = 8;

pub trait Lanes: Real {
    const WIDTH: usize;
    /// The first `WIDTH` values.
    fn load(values: &[f64]) -> Self;
    fn store(self, values: &mut [f64]);
    /// The bits moved into the exponent's place: 2^(n − 1023) for a number whose lowest bits hold n.
    fn low_bits_as_exponent(self) -> Self;

    #[inline(always)]
    fn to_array(self) -> [f64; MAX_WIDTH] {
        let mut values = [0.0; MAX_WIDTH];
        self.store(&mut values);
        values
    }
}

/// 1/n!
const SERIES: [f64; 14] = {
    let (mut terms, mut n) = ([1.0; _], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// e^x = 2^n e^r with |r| ≤ ln 2 / 2, and e^r by its series.
#[inline(always)]
pub(crate) fn exponential<L: Lanes>(x: L) -> L {
    const ROUNDER: f64 = 6_755_399_441_055_744.0 + 1023.0;
    const LN_2_HIGH: f64 = 0.693_145_751_953_125;
    const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
    let x = x.max(L::of(-200.0)).min(L::of(700.0));
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let n = shifted - ROUNDER;
    let r = x - n * LN_2_HIGH - n * LN_2_LOW;
    // The even and the odd terms do not wait for each other.
    let (square, mut even, mut odd) = (r * r, L::of(SERIES[12]), L::of(SERIES[13]));
    for n in [10, 8, 6, 4, 2, 0] {
        (even, odd) = (even * square + SERIES[n], odd * square + SERIES[n + 1]);
    }
    (even + odd * r) * shifted.low_bits_as_exponent()
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn exp(self) -> Self {
        exponential(self)
    }

    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        f64::powf(self, exponent)
    }

    #[inline(never)]
    fn elementary(self, function: Elementary) -> Self {
        match function {
            Elementary::Ln => self.ln(),
            Elementary::Sin => self.sin(),
            Elementary::Cos => self.cos(),
            Elementary::Atan => self.atan(),
        }
    }

    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        if self > 0.0 { then } else { otherwise }
    }

    #[inline(always)]
    fn is_any_positive(self) -> bool {
        self > 0.0
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        values[0]
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }

    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        f64::from_bits(self.to_bits() << 52)
    }
}

/// Work that can be done in packs of any width. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;
    /// False for a kernel that gains too little from AVX-512 to be compiled for it as well. It then uses AVX2.
    const IS_HOT: bool = true;
    fn run<L: Lanes>(self) -> Self::Output;
}

/// Chooses the pack in which kernels run.
pub trait Runner: Copy + Sync {
    fn simd(self) -> Simd;
    /// The kernel is compiled in one piece with the others of its `Home`, which can be any type.
    fn run<Home, K: Kernel>(self, kernel: K) -> K::Output;
}

impl Runner for Simd {
    fn simd(self) -> Simd {
        self
    }

    #[inline]
    fn run<Home, K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: a `Simd` is only made by `available`, after detecting the features.
            #[cfg(all(target_arch = "x86_64", not(feature = "quick")))]
            Level::Avx512 if const { K::IS_HOT } => unsafe { <Home as Entry>::with_avx512(kernel) },
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { <Home as Entry>::with_avx2(kernel) },
            #[cfg(target_arch = "aarch64")]
            Level::Neon => <Home as Entry>::with_neon(kernel),
            _ if IS_AVX2_ALONE => unreachable!("the quick build has no other instruction set"),
            _ => <Home as Entry>::portable(kernel),
        }
    }
}

/// The compiler gives a trait's methods to the codegen unit of the type that they are called on. As free functions
/// all kernels would share one unit, and so one core.
trait Entry {
    #[inline(never)]
    fn portable<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<f64>()
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<packs::Four>()
    }

    #[cfg(target_arch = "x86_64")]
    #[cfg_attr(feature = "quick", expect(dead_code))]
    #[target_feature(enable = "avx512f,avx512vl")]
    unsafe fn with_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<packs::Eight>()
    }

    /// Every 64-bit Arm processor has NEON.
    #[cfg(target_arch = "aarch64")]
    #[inline(never)]
    fn with_neon<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<packs::Two>()
    }
}

impl<Home> Entry for Home {}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

/// An instruction set that this processor is known to have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simd(Level);

impl Simd {
    /// From the narrowest to the widest.
    pub fn available() -> Vec<Simd> {
        let mut sets = vec![Simd(Level::Portable)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            sets.push(Simd(Level::Avx2));
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl") {
                sets.push(Simd(Level::Avx512));
            }
        }
        #[cfg(target_arch = "aarch64")]
        sets.push(Simd(Level::Neon));
        if IS_AVX2_ALONE {
            sets.retain(|set| set.name() == "avx2");
            assert!(!sets.is_empty(), "the feature `quick` needs a processor with AVX2");
        }
        sets
    }

    /// The widest set, or the one that the environment variable `FAVRE_SIMD` names.
    pub fn best() -> Simd {
        let (sets, wanted) = (Self::available(), std::env::var("FAVRE_SIMD").unwrap_or_default());
        *sets.iter().find(|set| set.name() == wanted).unwrap_or(&sets[sets.len() - 1])
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
            #[cfg(target_arch = "aarch64")]
            Level::Neon => "neon",
        }
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        Runner::run::<K, K>(self, kernel)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_exponential_matches_the_standard_library() {
        for x in (-1900..700).map(|n| 0.1037 * f64::from(n)) {
            assert!((super::exponential(x) / x.exp() - 1.0).abs() < 1e-15, "{x}");
        }
    }
}
