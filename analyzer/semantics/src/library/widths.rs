//! How many characters `printf` makes of a number (C17 7.21.6.1), before it pads the field.

use airtight_domains::{Float, Int, Lattice};

/// The parts of a conversion that decide its width.
pub struct Style<'c> {
    pub flags: &'c [u8],
    /// Negative where there is none.
    pub precision: &'c Int,
}

impl Style<'_> {
    fn precision_or(&self, default: i128) -> Int {
        let absent = if self.precision.low() < 0 { Int::constant(default) } else { Int::EMPTY };
        self.precision.at_least(0).join(&absent)
    }

    fn is_alternative(&self) -> bool {
        self.flags.contains(&b'#')
    }

    /// The characters before a number that is not negative.
    fn plus_sign(&self) -> i128 {
        i128::from(self.flags.contains(&b'+') || self.flags.contains(&b' '))
    }

    pub fn integer(&self, values: &Int, signed: bool, base: u32) -> Int {
        let digits = |magnitude: i128| magnitude.checked_ilog(base.into()).map_or(0, |log| i128::from(log) + 1);
        let unsigned = |magnitudes: Int| {
            if magnitudes.is_empty() {
                return Int::EMPTY;
            }
            let natural = Int::range(digits(magnitudes.low()), digits(magnitudes.high()));
            match base {
                8 if self.is_alternative() => natural.plus(1).maximum(&self.precision_or(1)),
                16 if self.is_alternative() && magnitudes.high() > 0 => natural.maximum(&self.precision_or(1)).plus(2),
                _ => natural.maximum(&self.precision_or(1)),
            }
        };
        let others = unsigned(values.clamp(0, 0)).join(&unsigned(values.at_least(1)));
        unsigned(values.at_most(-1).times(-1)).plus(1).join(&others.plus(if signed { self.plus_sign() } else { 0 }))
    }

    /// Libraries write `0x` and hexadecimal digits, bare digits, or `(nil)`.
    pub fn pointer(&self, bits: u8) -> Int {
        Int::range(0, self.precision.high().max(i128::from(bits / 4)) + 2 + self.plus_sign())
    }

    /// `wide` is for a format beyond `double`, whose values are not followed.
    pub(crate) fn float(&self, values: Float, letter: u8, wide: bool) -> Int {
        let unsigned = |values: Float| {
            let finite = values.meet(Float::range(0.0, f64::MAX));
            // `inf` and `nan`.
            let words =
                if values.may_be_nan() || values.contains(f64::INFINITY) { Int::constant(3) } else { Int::EMPTY };
            if finite.has_numbers() { self.finite(finite, letter, wide).join(&words) } else { words }
        };
        // An interval that holds zero holds the negative zero too.
        unsigned(values.negate()).plus(1).join(&unsigned(values).plus(self.plus_sign()))
    }

    fn finite(&self, magnitudes: Float, letter: u8, wide: bool) -> Int {
        let precision = self.precision_or(6);
        let fraction = precision.at_least(1).plus(1).join(&precision.clamp(0, 0).plus(self.is_alternative().into()));
        let short_exponent = magnitudes.high() < 9e99 && (magnitudes.low() >= 1e-99 || magnitudes.high() == 0.0);
        let exponent = Int::range(4, if wide { 6 } else { 5 - i128::from(short_exponent) });
        match letter {
            b'f' => {
                let whole = |value: f64, places: i128| {
                    let text = format!("{value:.0$}", places.min(20) as usize);
                    text.find('.').unwrap_or(text.len()) as i128
                };
                let most = if wide { WIDE_DIGITS } else { whole(magnitudes.high(), precision.low()) };
                Int::range(whole(magnitudes.low().floor(), 0), most).add(&fraction)
            }
            b'e' => fraction.add(&exponent).plus(1),
            // The longest has a point and an exponent, or else starts with `0.000`.
            b'g' => Int::range(1, precision.high().max(1) + 1 + exponent.high()),
            // From `0x0p+0` to `0x1.` with all digits and `p-1074`, or `p-16494`.
            _ => Int::range(6, self.precision_or(if wide { 28 } else { 13 }).high() + 10 + i128::from(wide)),
        }
    }
}

/// The digits of the greatest IEEE quadruple number.
const WIDE_DIGITS: i128 = 4933;
