//! Musical time and clock time.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Sub};
use std::time::Duration;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul};

/// A pure number that scales a length, such as the 2/3 of a triplet.
pub(crate) type Fraction = Ratio<i64>;

/// A position or length in quarter notes, as an exact fraction.
///
/// The operators never overflow: a result too large or too fine to hold exactly becomes the
/// nearest that fits. The `checked_` methods return `None` instead.
///
/// ```
/// use noteroll::score::Beats;
///
/// let triplet = Beats::new(1, 3).unwrap();
/// assert_eq!(triplet + triplet + triplet, Beats::whole(1));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Beats(Fraction);

impl Beats {
    /// No time, or the start of the piece.
    pub const ZERO: Self = Self::whole(0);

    /// The denominator of a rounded value.
    const GRID: i64 = 1 << 30;
    const LARGEST_TERM: u64 = 1 << 61;

    /// So many quarter notes.
    pub const fn whole(quarters: i32) -> Self {
        Self(Fraction::new_raw(quarters as i64, 1))
    }

    /// The fraction, or `None` if the denominator is zero or a term is beyond 2^61.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        let fits = |term: i64| term.unsigned_abs() <= Self::LARGEST_TERM;
        let value = (denominator != 0 && fits(numerator) && fits(denominator))
            .then(|| Fraction::new_raw(numerator, denominator))?;
        let halved = halvings(value).and_then(|times| Self::halved(numerator, times));
        Some(halved.unwrap_or_else(|| Self(value.reduced())))
    }

    /// The length of a note value: a `denominator` of 8 is an eighth note.
    pub(crate) const fn note_value(denominator: u16) -> Self {
        assert!(denominator.is_power_of_two() && denominator >= 4);
        Self(Fraction::new_raw(1, denominator as i64 / 4))
    }

    /// The nearest value to `quarters`, to about a billionth of a beat.
    pub fn nearest(quarters: f64) -> Self {
        let largest = Self::LARGEST_TERM as f64;
        let numerator = (quarters * Self::GRID as f64).round().clamp(-largest, largest);
        Self::new(numerator as i64, Self::GRID).unwrap_or_default()
    }

    /// The numerator in lowest terms.
    pub fn numerator(self) -> i64 {
        *self.0.numer()
    }

    /// The denominator in lowest terms, always positive.
    pub fn denominator(self) -> i64 {
        *self.0.denom()
    }

    /// The number of quarter notes.
    pub fn to_f64(self) -> f64 {
        self.numerator() as f64 / self.denominator() as f64
    }

    /// The exact sum, if it fits.
    #[inline]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let halved = || {
            let (mine, theirs) = (halvings(self.0)?, halvings(other.0)?);
            let finest = mine.max(theirs);
            let scaled = |beats: Self, halvings: u32| {
                beats.numerator().checked_mul(1 << (finest - halvings))
            };
            Self::halved(scaled(self, mine)?.checked_add(scaled(other, theirs)?)?, finest)
        };
        halved().or_else(|| self.0.checked_add(&other.0).and_then(Self::fitting))
    }

    #[inline]
    pub(crate) fn checked_mul(self, factor: Fraction) -> Option<Self> {
        let halved = || {
            Self::halved(
                self.numerator().checked_mul(*factor.numer())?,
                halvings(self.0)? + halvings(factor)?,
            )
        };
        halved().or_else(|| self.0.checked_mul(&factor).and_then(Self::fitting))
    }

    /// Nearly all musical lengths are a whole number halved some times, and those reduce by
    /// shifting, far faster than by a greatest common divisor.
    #[inline]
    fn halved(numerator: i64, times: u32) -> Option<Self> {
        let common = numerator.trailing_zeros().min(times).min(i64::BITS - 1);
        let denominator = 1_i64.checked_shl(times - common).filter(|_| times < i64::BITS)?;
        Self::fitting(Fraction::new_raw(numerator >> common, denominator))
    }

    /// How many times `other` goes into this.
    pub(crate) fn checked_div(self, other: Self) -> Option<Fraction> {
        self.0.checked_div(&other.0)
    }

    /// The length of `count` out of `of` equal parts.
    pub(crate) fn part(self, count: u32, of: u32) -> Self {
        self * Fraction::new_raw(count.into(), of.max(1).into())
    }

    pub(crate) fn is_multiple_of(self, step: Self) -> bool {
        let cross = |a: Self, b: Self| a.numerator().checked_mul(b.denominator());
        cross(self, step)
            .zip(cross(step, self))
            .is_some_and(|(whole, step)| whole.checked_rem(step) == Some(0))
    }

    fn fitting(value: Fraction) -> Option<Self> {
        let largest = value.numer().unsigned_abs().max(value.denom().unsigned_abs());
        (largest <= Self::LARGEST_TERM).then_some(Self(value))
    }
}

/// The power of two in the denominator, if that is all there is to it.
#[inline]
fn halvings(value: Fraction) -> Option<u32> {
    let denominator = *value.denom();
    (denominator & (denominator - 1) == 0).then(|| denominator.trailing_zeros())
}

impl Add for Beats {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.checked_add(other).unwrap_or_else(|| Self::nearest(self.to_f64() + other.to_f64()))
    }
}

impl AddAssign for Beats {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Beats {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self(-other.0)
    }
}

// Hidden so that the fraction type stays out of the documented API.
#[doc(hidden)]
impl Mul<Fraction> for Beats {
    type Output = Self;

    fn mul(self, factor: Fraction) -> Self {
        let rounded = || Self::nearest(self.to_f64() * Self(factor).to_f64());
        self.checked_mul(factor).unwrap_or_else(rounded)
    }
}

// Sorting a score compares often, and `Ratio` compares by repeated division.
impl Ord for Beats {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| i128::from(a.numerator()) * i128::from(b.denominator());
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Beats {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Beats {
    fn eq(&self, other: &Self) -> bool {
        (self.numerator(), self.denominator()) == (other.numerator(), other.denominator())
    }
}

impl Eq for Beats {}

impl fmt::Display for Beats {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A position or length on the clock. It displays as `minutes:seconds`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Seconds(pub f64);

impl Seconds {
    /// Negative values become zero, and those beyond a year a year.
    pub(crate) fn to_duration(self) -> Duration {
        const YEAR: f64 = 365.0 * 24.0 * 3600.0;
        Duration::try_from_secs_f64(self.0.min(YEAR)).unwrap_or_default()
    }
}

impl From<Duration> for Seconds {
    fn from(duration: Duration) -> Self {
        Self(duration.as_secs_f64())
    }
}

impl Add for Seconds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Seconds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without the margin a piece of 16 s, summed as 15.999…, would read 0:15.
        let whole = (self.0 + 1e-6) as u64;
        write!(formatter, "{}:{:02}", whole / 60, whole % 60)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_too_fine_to_hold_is_rounded_or_refused() {
        let [a, b] =
            [4_000_000_007, 4_000_000_009].map(|prime| Beats::new(prime + 1, prime).unwrap());
        assert_eq!(a.checked_add(b), None);
        assert!(((a + b).to_f64() - 2.0).abs() < 1e-8);
    }

    #[test]
    fn a_product_too_large_to_hold_stays_large() {
        let huge = Beats::whole(i32::MAX) * Fraction::from(i64::MAX);
        assert!(huge > Beats::whole(i32::MAX));
    }

    #[test]
    fn the_quick_arithmetic_agrees_with_the_general() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut fraction =
            || Fraction::new(random.i64(-40..40), random.i64(1..4) << random.u32(..28));
        for (a, b) in (0..5000).map(|_| (fraction(), fraction())) {
            for (quick, general) in
                [(Beats(a) + Beats(b), a + b), (Beats(a) - Beats(b), a - b), (Beats(a) * b, a * b)]
            {
                assert_eq!((quick.numerator(), quick.denominator()), general.into_raw());
            }
        }
    }

    #[test]
    fn a_zero_denominator_is_no_length() {
        assert_eq!(Beats::new(1, 0), None);
        assert_eq!(Beats::new(i64::MIN, -1), None);
    }
}
