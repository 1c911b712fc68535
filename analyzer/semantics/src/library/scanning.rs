//! The `scanf` family. Each count of assignments is an outcome of its own, in which just those targets are written.

use airtight_domains::{Float, Int, Value, Width};
use airtight_memory::alarms::Wanted;
use airtight_memory::door::texts;
use airtight_memory::facts::constraints;
use airtight_memory::term::Term;
use airtight_prepare::Kind::{
    self, Alignment, Bounds, Call, Dangling, Null, ReadOnly, Subobject, Uninitialized, Unterminated,
};

use super::format::{Amount, Class, Conversion, Direction, Directive, Format, Modifier, for_each_format};
use super::operands::{EOF, INT};
use super::streams::check_stream;
use super::variadic::{has_wide_floats, integer_width};
use super::{Model, Use};

const SCANS: &[Kind] = &[Bounds, Subobject, Null, Dangling, Alignment, ReadOnly, Uninitialized, Unterminated, Call];

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["scanf", "vscanf"], arity: 1, kinds: SCANS, run: |call| scan(call, 0, None) },
    Model {
        names: &["fscanf", "vfscanf"],
        arity: 2,
        kinds: SCANS,
        run: |call| check_stream(call, 0).and_then(|()| scan(call, 1, None)),
    },
    Model {
        names: &["sscanf", "vsscanf"],
        arity: 2,
        kinds: SCANS,
        run: |call| call.length(&call.argument(0)).and_then(|length| scan(call, 1, Some(length))),
    },
];

/// `source` is the length of the input, if that is a string.
fn scan(call: &mut Use, at: usize, source: Option<Term>) -> Option<()> {
    for_each_format(call, at, Direction::Input, |call, format| {
        let Some(Format { directives, mut supply, sole }) = format else {
            return call.give(Int::range(EOF, INT.greatest()));
        };
        let (mut assigned, mut may_stop) = (0, false);
        let result = |assigned| if assigned == 0 { Int::range(EOF, 0) } else { Int::constant(assigned) };
        for directive in &directives {
            let conversion = match directive {
                Directive::Literal(byte) => {
                    may_stop |= !byte.is_ascii_whitespace();
                    continue;
                }
                Directive::Conversion(conversion) => conversion,
            };
            may_stop |= conversion.class != Class::Count;
            if !conversion.flags.is_empty() {
                continue;
            }
            if std::mem::take(&mut may_stop) {
                call.give(result(assigned));
            }
            if let Some(to) = supply.take(call, Wanted::Bits(call.memory.address.bits), &conversion.spelling, sole) {
                assign(call, conversion, &to, source.as_ref(), result(assigned))?;
            }
            assigned += i128::from(conversion.class != Class::Count);
        }
        call.give(result(assigned))
    })
}

/// Makes one assignment. `failed` is the result of the call if the conversion fails half way.
fn assign(call: &mut Use, conversion: &Conversion, to: &Term, source: Option<&Term>, failed: Int) -> Option<()> {
    let field = if let Amount::Given(width) = conversion.width { Some(i128::from(width)) } else { None };
    let available = source.cloned().unwrap_or_else(|| Int::range(0, call.largest()).into());
    let longest = field.unwrap_or(i128::MAX).min(available.int().high());
    // As many characters as both the field and the input allow.
    let taken = |call: &mut Use, most: i128| {
        let values = Some(Int::range(1, most)).filter(|values| !values.is_empty())?;
        Some(constraints::between(call.memory, &mut call.state, values, &[], std::slice::from_ref(&available)))
    };
    match conversion.class {
        Class::Integer { signed, base } => {
            let width = integer_width(call, conversion.modifier, signed);
            call.store(to, &super::numerals::values(longest, base, true, width).into(), width)
        }
        Class::Float(_) if conversion.modifier == Modifier::LongDouble && has_wide_floats(call) => {
            call.write_plain(to, &call.any_bytes(Term::constant(16)))
        }
        Class::Float(_) => {
            let bits = if conversion.modifier == Modifier::None { 32 } else { 64 };
            call.store(to, &Float::ANY.into(), Width::unsigned(bits))
        }
        Class::Pointer => call.store(to, &call.memory.address.any().into(), call.memory.address),
        Class::Count => {
            let count = Value::from(Int::range(0, available.int().high()));
            call.store(to, &count, integer_width(call, conversion.modifier, true))
        }
        Class::Character => {
            // Where the input ends inside the field, some libraries fail and others take what there is.
            let count = taken(call, longest.min(field.unwrap_or(1)))?;
            call.write(to, &call.any_bytes(count))?;
            if field.is_some_and(|width| width > 1) { call.give(failed) } else { Some(()) }
        }
        Class::String => {
            let length = taken(call, longest)?;
            if source.is_some() {
                call.check_apart([to, &call.argument(0)], [&length.plus(1), &available.plus(1)]);
            }
            let text = if source.is_some() {
                texts::string_payload(call.memory, &length, None)
            } else {
                call.raw_text(&length)?
            };
            call.write(to, &text).map(|_| ())
        }
    }
}
