//! Reading numbers from strings: `atoi`, `strtol` and their like.

use airtight_domains::{Float, Int, Width};
use airtight_ir::Scalar;
use airtight_memory::term::Term;

use super::operands::{may_be_null, not_null};
use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model {
        names: &["atoi", "atol", "atoll", "atof"],
        arity: 1,
        kinds: checks::READS_STRING,
        run: |call| number(call, &Int::constant(10), &Term::constant(0)),
    },
    Model {
        names: &["strtol", "strtoll", "strtoul", "strtoull", "strtoimax", "strtoumax"],
        arity: 3,
        kinds: checks::PARSES,
        run: |call| {
            let base = call.integer(2);
            number(call, base.int(), &call.argument(1))
        },
    },
    Model {
        names: &["strtof", "strtod", "strtold"],
        arity: 2,
        kinds: checks::PARSES,
        run: |call| number(call, &Int::constant(10), &call.argument(1)),
    },
];

/// The integers that up to `characters` characters can spell; with `minus`, one of them may be a sign.
pub fn values(characters: i128, base: u32, minus: bool, width: Width) -> Int {
    let greatest = |digits: i128| Some(i128::from(base).checked_pow(u32::try_from(digits.max(0)).ok()?)? - 1);
    match greatest(characters).filter(|&most| most <= width.greatest()) {
        Some(most) => Int::range(if minus { -greatest(characters - 1).unwrap_or(most) } else { 0 }, most).wrap(width),
        None => width.any(),
    }
}

/// `end` is where the address of the first character that is not used goes.
fn number(call: &mut Use, base: &Int, end: &Term) -> Option<()> {
    let text = call.argument(0);
    let length = call.length(&text)?;
    let result: Term = match call.result_scalar() {
        Some(ty @ Scalar::Int(_)) => integer(call, &text, &length, base, call.memory.width(ty)).into(),
        Some(Scalar::Float(_) | Scalar::Pointer) | None => Float::ANY.into(),
    };
    if may_be_null(end) {
        call.give(result.clone());
    }
    let end = not_null(end)?;
    let used = call.between(&Term::constant(0), &length)?;
    let rest = call.place_in_string(&text, &used)?;
    call.store_pointer(&end, &rest)?;
    call.give(result)
}

fn integer(call: &mut Use, text: &Term, length: &Term, base: &Int, width: Width) -> Int {
    if !base.without(0).within(2, 36) {
        return width.any();
    }
    let decimal = call.constant_text(text).filter(|_| base.as_constant() == Some(10));
    let exact = decimal.and_then(|text| str::from_utf8(&text).ok()?.parse::<i64>().ok());
    if let Some(exact) = exact.map(|exact| Int::constant(exact.into())).filter(|exact| exact.fits(width)) {
        return exact;
    }
    let mut minus = false;
    super::string::terminated(call, text, length).content.map_cells(None, &mut |cell| {
        minus |= cell.value.as_int().is_none_or(|values| values.contains(b'-'.into()));
        cell.clone()
    });
    // Base 0 lets a prefix choose, up to hexadecimal.
    let base = if base.contains(0) { base.high().max(16) } else { base.high() };
    values(length.int().high(), base as u32, minus, width)
}
