//! `<math.h>`. Each model serves the names with the suffixes `f` and `l` too.

use airtight_domains::{Dyadic, Float, Int, Lattice, Monadic, Precision, Width};
use airtight_ir::Scalar;
use airtight_memory::term::{Term, format};
use airtight_prepare::Kind;

use super::operands::INT;
use super::{Model, Use, checks};
use crate::expressions::evaluate;

const fn pure(names: &'static [&'static str], arity: usize, run: fn(&mut Use) -> Option<()>) -> Model {
    Model { names, arity, kinds: &[], run }
}

macro_rules! models {
    ([$($monadic:literal: $one:ident),*], [$($dyadic:literal: $two:ident),*], $($other:expr),* $(,)?) => {
        &[
            $(pure(&[$monadic], 1, |call| call.give(call.float(0).map(Monadic::$one, precision(call)))),)*
            $(pure(&[$dyadic], 2, |call| call.give(call.float(0).combine(Dyadic::$two, call.float(1), precision(call)))),)*
            $($other,)*
        ]
    };
}

pub(crate) const MODELS: &[Model] = models![
    [
        "acos": Acos, "asin": Asin, "atan": Atan, "cos": Cos, "sin": Sin, "tan": Tan,
        "acosh": Acosh, "asinh": Asinh, "atanh": Atanh, "cosh": Cosh, "sinh": Sinh, "tanh": Tanh,
        "exp": Exp, "exp2": Exp2, "expm1": Expm1, "log": Log, "log10": Log10, "log1p": Log1p, "log2": Log2,
        "cbrt": Cbrt, "sqrt": Sqrt, "erf": Erf, "erfc": Erfc, "fabs": Magnitude,
        "ceil": Ceil, "floor": Floor, "trunc": Trunc, "round": Round, "rint": Nearest, "nearbyint": Nearest
    ],
    [
        "atan2": Atan2, "hypot": Hypot, "pow": Power, "fmod": Modulo, "remainder": Remainder,
        "copysign": CopySign, "fdim": Excess, "fmax": Greater, "fmin": Lesser, "nextafter": NextAfter
    ],
    pure(&["fma"], 3, |call| {
        let precision = precision(call);
        call.give(call.float(0).multiply(call.float(1), precision).add(call.float(2), precision))
    }),
    pure(&["ldexp", "scalbn", "scalbln"], 2, ldexp),
    pure(&["logb", "lgamma", "tgamma", "ilogb"], 1, |call| call.give_any()),
    pure(&["__builtin_signbit", "__signbit"], 1, signbit),
    Model { names: &["nan"], arity: 1, kinds: checks::READS_STRING, run: nan },
    Model { names: &["frexp"], arity: 2, kinds: checks::STORES, run: frexp },
    Model { names: &["modf"], arity: 2, kinds: checks::STORES, run: modf },
    Model { names: &["remquo"], arity: 3, kinds: checks::STORES, run: remquo },
    Model { names: &["lround", "llround"], arity: 1, kinds: &[Kind::Conversion], run: |call| whole(call, Monadic::Round) },
    Model { names: &["lrint", "llrint"], arity: 1, kinds: &[Kind::Conversion], run: |call| whole(call, Monadic::Nearest) },
];

/// That of the first argument.
fn precision(call: &Use) -> Precision {
    match (call.argument_type(0), call.result_scalar()) {
        // A declaration that the library does not share.
        (Some(Scalar::Float(own)), Some(Scalar::Float(result))) if own != result => Precision::Other,
        (Some(Scalar::Float(own)), _) => format(own),
        (Some(Scalar::Int(_) | Scalar::Pointer) | None, _) => Precision::Other,
    }
}

fn ldexp(call: &mut Use) -> Option<()> {
    let exponents = call.integer(1);
    call.give(call.float(0).scaled(exponents.int(), precision(call)))
}

/// Zero and NaN may have either sign.
fn signbit(call: &mut Use) -> Option<()> {
    let argument = call.float(0);
    let signed = |sign: f64| argument.meet(Float::range(sign.min(0.0), sign.max(0.0)).or_nan(true));
    for (result, sign) in [(INT.any().without(0), f64::NEG_INFINITY), (Int::constant(0), f64::INFINITY)] {
        if !signed(sign).is_empty() {
            call.give_knowing(result, [(0, signed(sign).into())]);
        }
    }
    Some(())
}

fn nan(call: &mut Use) -> Option<()> {
    call.length(&call.argument(0))?;
    call.give(Float::constant(f64::NAN))
}

/// Infinities and NaN are returned as they are, with any exponent.
fn frexp(call: &mut Use) -> Option<()> {
    let argument = call.float(0);
    let finite = !argument.may_be_nan() && !argument.may_be_infinite() && precision(call) != Precision::Other;
    let exponents = match precision(call) {
        Precision::Single if finite => Int::range(-148, 128),
        Precision::Double if finite => Int::range(-1073, 1024),
        Precision::Single | Precision::Double | Precision::Other => INT.any(),
    };
    call.store(&call.argument(1), &exponents.into(), INT)?;
    let fraction = Float::range(if argument.contains(0.0) { 0.0 } else { 0.5 }, 1f64.next_down());
    let signed = fraction.representable(precision(call)).combine(Dyadic::CopySign, argument, precision(call));
    call.give(if finite { signed } else { Float::ANY })
}

fn modf(call: &mut Use) -> Option<()> {
    let (argument, precision, to) = (call.float(0), precision(call), call.argument(1));
    let size = call.argument_type(0).map_or(8, |ty| call.memory.program.machine.size_of(ty).0);
    if size > 8 {
        call.write_plain(&to, &call.any_bytes(Term::constant(size)))?;
    } else {
        call.store(&to, &argument.map(Monadic::Trunc, precision).into(), Width::unsigned(size as u8 * 8))?;
    }
    let fraction = argument.combine(Dyadic::Modulo, Float::constant(1.0), precision).join(&Float::constant(0.0));
    call.give(fraction)
}

fn remquo(call: &mut Use) -> Option<()> {
    call.store(&call.argument(2), &INT.any().into(), INT)?;
    call.give(call.float(0).combine(Dyadic::Remainder, call.float(1), precision(call)))
}

/// Rounds, and then converts like a cast.
fn whole(call: &mut Use, rounding: Monadic) -> Option<()> {
    let (Some(from), Some(to)) = (call.argument_type(0), call.result_scalar()) else { return call.give_any() };
    let rounded = call.float(0).map(rounding, precision(call));
    let result = evaluate::convert(call.memory, &mut call.state, rounded.into(), from, to, Some(call.site))?;
    call.give(result)
}
