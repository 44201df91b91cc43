//! The numbers of expressions: exact while they can be, so that tuplets add up.

use std::cmp::Ordering;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

use crate::score::{Beats, Fraction};

pub(super) const TICKS_A_BEAT: i64 = 480;
/// Beyond this denominator a number is not worth keeping exact. Without such a point a loop over
/// `L*=0.95` would soon give lengths too fine to add.
const FINEST: i64 = 1_000_000;
/// An inexact length or factor is rounded to so many parts of a tick, or of one.
const GRID: i64 = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Exact(Fraction),
    /// Always finite.
    Rounded(f64),
}

impl Number {
    pub const ZERO: Self = Self::of(0);

    pub const fn of(whole: i32) -> Self {
        Self::Exact(Fraction::new_raw(whole as i64, 1))
    }

    /// `None` unless it is finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;
        if value.fract() == 0.0 && value.abs() <= LARGEST_WHOLE {
            return Some(Self::Exact(Fraction::from(value as i64)));
        }
        value.is_finite().then_some(Self::Rounded(value))
    }

    /// Reads the digits before and after a decimal point.
    pub fn from_digits(whole: &str, decimals: &str) -> Option<Self> {
        if decimals.is_empty()
            && let Ok(whole) = whole.parse()
        {
            return Some(Self::of(whole));
        }
        let exact = || {
            let scale = 10_i64.checked_pow(decimals.len().try_into().ok()?)?;
            Some(Fraction::new(format!("{whole}{decimals}").parse().ok()?, scale))
        };
        Self::settled(exact(), format!("0{whole}.{decimals}").parse().ok()?)
    }

    pub fn from_fraction(value: Fraction) -> Self {
        let rounded = Self::Exact(value).to_f64();
        Self::settled(Some(value), rounded).unwrap_or(Self::Rounded(rounded))
    }

    pub fn ticks_of(length: Beats) -> Self {
        let tick = Beats::whole(1) * Fraction::new(1, TICKS_A_BEAT);
        let rounded = Self::Rounded(length.to_f64() * TICKS_A_BEAT as f64);
        length.checked_div(tick).map_or(rounded, Self::from_fraction)
    }

    fn settled(exact: Option<Fraction>, rounded: f64) -> Option<Self> {
        // `i64::MIN` has no negative, which `Fraction` takes for granted.
        let exact = exact.filter(|exact| *exact.denom() <= FINEST && *exact.numer() != i64::MIN);
        exact.map(Self::Exact).or_else(|| Self::from_f64(rounded))
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(exact) => *exact.numer() as f64 / *exact.denom() as f64,
            Self::Rounded(rounded) => rounded,
        }
    }

    pub fn whole(self) -> Option<i64> {
        self.exact().filter(Fraction::is_integer).map(|exact| *exact.numer())
    }

    fn exact(self) -> Option<Fraction> {
        match self {
            Self::Exact(exact) => Some(exact),
            Self::Rounded(_) => None,
        }
    }

    pub fn to_fraction(self) -> Fraction {
        const LARGEST: f64 = (1_u64 << 61) as f64;
        let parts = || (self.to_f64() * GRID as f64).round().clamp(-LARGEST, LARGEST);
        self.exact().unwrap_or_else(|| Fraction::new(parts() as i64, GRID))
    }

    /// The length of so many ticks.
    pub fn to_beats(self) -> Beats {
        Beats::whole(1) * Fraction::new(1, TICKS_A_BEAT) * self.to_fraction()
    }

    pub fn is_zero(self) -> bool {
        self.to_f64() == 0.0
    }

    /// Exact numbers that differ do so by far more than rounding, at any size that music has.
    pub fn compare(self, other: Self) -> Ordering {
        self.to_f64().total_cmp(&other.to_f64())
    }

    /// Each operation gives `None` where the result is not a finite number.
    fn combine(
        self,
        other: Self,
        exact: fn(&Fraction, &Fraction) -> Option<Fraction>,
        rounded: fn(f64, f64) -> f64,
    ) -> Option<Self> {
        let exact = self.exact().zip(other.exact()).and_then(|(left, right)| exact(&left, &right));
        Self::settled(exact, rounded(self.to_f64(), other.to_f64()))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        self.combine(other, Fraction::checked_add, |left, right| left + right)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.combine(other, Fraction::checked_sub, |left, right| left - right)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.combine(other, Fraction::checked_mul, |left, right| left * right)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.combine(other, Fraction::checked_div, |left, right| left / right)
    }

    pub fn floor_over(self, other: Self) -> Option<Self> {
        let quotient = self.over(other)?;
        let exact = quotient.exact().map(|exact| exact.numer().div_euclid(*exact.denom()).into());
        Self::settled(exact, quotient.to_f64().floor())
    }

    /// It has the sign of the divisor.
    pub fn remainder(self, other: Self) -> Option<Self> {
        self.minus(other.times(self.floor_over(other)?)?)
    }

    pub fn power(self, exponent: Self) -> Option<Self> {
        let exact = || {
            let (base, exponent) = (self.exact()?, exponent.whole()?);
            let times = u32::try_from(exponent.unsigned_abs()).ok()?;
            let raised = |term: &i64| term.checked_pow(times).filter(|&term| term != i64::MIN);
            let power = Fraction::new_raw(raised(base.numer())?, raised(base.denom())?);
            if exponent < 0 { Fraction::from(1).checked_div(&power) } else { Some(power) }
        };
        Self::settled(exact(), self.to_f64().powf(exponent.to_f64()))
    }
}
