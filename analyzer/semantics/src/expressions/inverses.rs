//! What the operands of an operation must be for it to have a given result.

use airtight_domains::{Float, Int, Lattice, Precision as Format, Value, Width};
use airtight_ir::{BinaryOp, Scalar};
use airtight_memory::term::format;

/// The integers whose multiple by `factor`, which is not zero, may be among `products`.
pub(crate) fn multipliers(products: &Int, factor: i128) -> Int {
    let (products, factor) = (products.times(factor.signum()), factor.abs().max(1));
    Int::union(products.intervals().map(|(low, high)| Int::range(-(-low).div_euclid(factor), high.div_euclid(factor))))
}

/// What becomes of a signed result that does not fit its type.
#[derive(Clone, Copy)]
pub enum Overflow {
    Wraps,
    /// The run does not go on, unless none would.
    Ends,
    GivesAnyValue,
}

impl Overflow {
    pub fn at(site: Option<airtight_ir::SiteId>, only_passing: bool) -> Self {
        site.map_or(Self::Wraps, |_| if only_passing { Self::Ends } else { Self::GivesAnyValue })
    }

    /// Those exact results that give one of `wanted`; `None` if nothing follows.
    pub(crate) fn results(self, exact: Int, wanted: &Int, width: Width) -> Option<Int> {
        match self {
            _ if !width.signed || exact.fits(width) => Some(exact.wrapping_to(wanted, width)),
            Self::Wraps => Some(exact.wrapping_to(wanted, width)),
            Self::Ends => {
                Some(exact.clamp(width.least(), width.greatest())).filter(|it| !it.is_empty()).map(|it| it.meet(wanted))
            }
            Self::GivesAnyValue => None,
        }
    }
}

/// What the operands of an integer operation must be for its result to be `wanted`; `None` if nothing follows.
pub(crate) fn before_operation(
    op: BinaryOp,
    x: &Int,
    y: &Int,
    wanted: &Int,
    width: Width,
    overflow: Overflow,
) -> Option<[Int; 2]> {
    let exact = |results: Int| overflow.results(results, wanted, width);
    let count = y.as_constant().filter(|count| (0..width.bits.into()).contains(count));
    let scaled = |factor: i128| Some([multipliers(&exact(x.times(factor))?, factor), y.clone()]);
    match (op, y.as_constant()) {
        (BinaryOp::Add, _) => exact(x.add(y)).map(|sum| [sum.subtract(y), sum.subtract(x)]),
        (BinaryOp::Subtract, _) => exact(x.subtract(y)).map(|difference| [difference.add(y), x.subtract(&difference)]),
        (BinaryOp::Multiply, Some(factor)) if factor != 0 => scaled(factor),
        (BinaryOp::Multiply | BinaryOp::And, None) if x.step() == 0 => {
            before_operation(op, y, x, wanted, width, overflow).map(|[y, x]| [x, y])
        }
        (BinaryOp::ShiftLeft, _) if x.low() >= 0 => scaled(1 << count?),
        (BinaryOp::ShiftRight, _) => {
            Some([wanted.times(1 << count?).add(&Int::range(0, (1 << count?) - 1)), y.clone()])
        }
        (BinaryOp::Divide, Some(divisor @ 1..)) => {
            let side = |quotients: Int, low, high| quotients.times(divisor).add(&Int::range(low, high));
            Some([side(wanted.at_least(0), 0, divisor - 1).join(&side(wanted.at_most(0), 1 - divisor, 0)), y.clone()])
        }
        (BinaryOp::Remainder, Some(modulus @ 1..)) if x.low() >= 0 => {
            let anchor = wanted.as_constant().zip(u64::try_from(modulus).ok());
            Some([
                anchor.map_or_else(|| x.at_least(wanted.low()), |(rest, step)| Int::congruent(0, x.high(), step, rest)),
                y.clone(),
            ])
        }
        (BinaryOp::And, Some(mask)) if x.count() <= 256 => {
            Some([Int::of(x.members().filter(|member| wanted.contains(member & mask))), y.clone()])
        }
        (BinaryOp::And, Some(mask)) if x.low() >= 0 => {
            // No bit that the mask drops can add more than itself.
            let mut left = x.clamp(wanted.low(), wanted.high() + x.and(&Int::constant(!mask)).high());
            if let Some(rest) = wanted.as_constant().filter(|_| (1..=62).contains(&mask.trailing_ones())) {
                left = left.meet(&Int::congruent(0, x.high(), 1 << mask.trailing_ones(), rest));
            }
            Some([left, y.clone()])
        }
        (BinaryOp::Or, _) if x.low() >= 0 && y.low() >= 0 => Some([x.at_most(wanted.high()), y.at_most(wanted.high())]),
        _ => None,
    }
}

/// What the operand of a conversion must be for the result to be `wanted`; `None` if nothing follows.
pub(crate) fn before_conversion(had: &Value, wanted: &Value, from: Scalar, to: Scalar, width: Width) -> Option<Value> {
    match (from, to) {
        (Scalar::Float(from), Scalar::Float(to)) => {
            let exact = format(from) == Format::Single && format(to) == Format::Double;
            exact.then(|| wanted.to_float().representable(Format::Single).into())
        }
        (Scalar::Float(from), Scalar::Int(_) | Scalar::Pointer) => {
            let (float, wanted) = (had.to_float(), wanted.as_int()?);
            let sound = float.truncate().fits(width) && !float.may_be_nan() && wanted.within(-(1 << 52), 1 << 52);
            sound.then(|| {
                Float::range((wanted.low() as f64 - 1.0).next_up(), (wanted.high() as f64 + 1.0).next_down())
                    .representable(format(from))
                    .into()
            })
        }
        (Scalar::Int(_) | Scalar::Pointer, Scalar::Float(to)) => {
            let (limit, wanted) = (if format(to) == Format::Single { 1_i64 << 24 } else { 1 << 53 }, wanted.to_float());
            // Rounding is monotone, and exact for small integers.
            let bound =
                |value: f64, otherwise: i128| if value.abs() < limit as f64 { value as i128 } else { otherwise };
            let int = had.as_int().filter(|_| format(to) != Format::Other)?;
            Some(int.clamp(bound(wanted.low().ceil(), int.low()), bound(wanted.high().floor(), int.high())).into())
        }
        _ => match (had, wanted) {
            (Value::Int(had), Value::Int(wanted)) => Some(had.wrapping_to(wanted, width).into()),
            (Value::Pointer(pointer), _)
                if pointer.absolute.fits(width)
                    && had.includes(wanted)
                    && wanted.to_pointer().absolute.count() <= 1 =>
            {
                Some(wanted.clone())
            }
            _ => None,
        },
    }
}

/// What `x` must be for `x op constant`, or with `mirrored` for `constant op x`, to round to one of `wanted`.
pub(crate) fn before_float_operation(
    op: BinaryOp,
    constant: Float,
    mirrored: bool,
    wanted: Float,
    format: Format,
) -> Option<Float> {
    let plain = constant.low() == constant.high() && !constant.may_be_nan() && constant.low().is_normal();
    let constant = Some(constant.low()).filter(|_| plain && format != Format::Other && wanted.has_numbers())?;
    // The exact result lies before the neighbours of the rounded ones.
    let (low, high) = match format {
        Format::Single => (f64::from((wanted.low() as f32).next_down()), f64::from((wanted.high() as f32).next_up())),
        Format::Double | Format::Other => (wanted.low().next_down(), wanted.high().next_up()),
    };
    let undo = |result: f64| match (op, mirrored) {
        (BinaryOp::Add, _) => Some(result - constant),
        (BinaryOp::Subtract, false) => Some(result + constant),
        (BinaryOp::Subtract, true) => Some(constant - result),
        (BinaryOp::Multiply, _) => Some(result / constant),
        (BinaryOp::Divide, false) => Some(result * constant),
        _ => None,
    };
    let (a, b) = (undo(low)?, undo(high)?);
    Some(Float::range(a.min(b).next_down(), a.max(b).next_up()).or_nan(wanted.may_be_nan()).representable(format))
}
