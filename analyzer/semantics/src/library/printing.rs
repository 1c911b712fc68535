//! The `printf` family.

use airtight_domains::{Cell, Content, Float, Int, Lattice, Relation, Width};
use airtight_memory::alarms::Wanted;
use airtight_memory::door::texts;
use airtight_memory::facts::{constraints, relations};
use airtight_memory::location::Payload;
use airtight_memory::term::Term;
use airtight_prepare::Kind::{
    self, Bounds, Call, Dangling, Null, Overlap, ReadOnly, Subobject, Uninitialized, Unterminated,
};

use super::format::{Amount, Class, Conversion, Direction, Directive, Format, Modifier, for_each_format};
use super::operands::INT;
use super::streams::check_stream;
use super::variadic::{has_wide_floats, integer_width};
use super::widths::Style;
use super::{Model, Use};
use crate::expressions::evaluate;

const PRINTS: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized, Unterminated, Call];
const FORMATS: &[Kind] = &[Bounds, Subobject, Null, Dangling, Uninitialized, Unterminated, Call, ReadOnly, Overlap];

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["printf", "vprintf"], arity: 1, kinds: PRINTS, run: |call| print(call, 0) },
    Model {
        names: &["fprintf", "vfprintf"],
        arity: 2,
        kinds: PRINTS,
        run: |call| check_stream(call, 0).and_then(|()| print(call, 1)),
    },
    Model { names: &["dprintf", "vdprintf"], arity: 2, kinds: PRINTS, run: |call| print(call, 1) },
    Model { names: &["sprintf", "vsprintf"], arity: 2, kinds: FORMATS, run: sprintf },
    Model { names: &["snprintf", "vsnprintf"], arity: 3, kinds: FORMATS, run: snprintf },
];

/// What a format makes of its arguments.
struct Output {
    length: Term,
    /// The characters that it surely starts with.
    prefix: Vec<u8>,
    /// A `%c` may write a zero.
    has_zeros: bool,
    /// The strings that were read, each with its size.
    sources: Vec<(Term, Term)>,
}

impl Output {
    fn new(length: Term, has_zeros: bool) -> Self {
        Self { length, prefix: Vec::new(), has_zeros, sources: Vec::new() }
    }

    fn of(call: &mut Use, format: Option<Format>) -> Option<Self> {
        let Some(Format { directives, mut supply, sole }) = format else {
            return Some(Self::new(Int::range(0, call.largest()).into(), true));
        };
        let mut output = Self::new(Term::constant(0), false);
        for directive in &directives {
            let length = match directive {
                Directive::Literal(byte) => {
                    let exact = output.length.value.as_constant() == Some(output.prefix.len() as i128);
                    output.prefix.extend(exact.then_some(byte));
                    Term::constant(1)
                }
                Directive::Conversion(conversion) => {
                    let mut take = |call: &mut Use, wanted| supply.take(call, wanted, &conversion.spelling, sole);
                    output.field(call, conversion, &mut take)?
                }
            };
            output.length = call.sum(&output.length, &length);
        }
        Some(output)
    }

    /// The width of one field. An argument that does not suit its conversion has failed its check, and is any value.
    fn field(&mut self, call: &mut Use, conversion: &Conversion, take: &mut Take) -> Option<Term> {
        let least = amount(call, conversion.width, 0, take).int().clone();
        let precision = amount(call, conversion.precision, -1, take);
        let (style, address) =
            (Style { flags: &conversion.flags, precision: precision.int() }, call.memory.address.bits);
        let natural = match conversion.class {
            Class::Integer { signed, base } => {
                let width = integer_width(call, conversion.modifier, signed);
                style.integer(integer(call, width, take).int(), signed, base).into()
            }
            Class::Float(letter) => {
                let long = conversion.modifier == Modifier::LongDouble;
                let values = take(call, if long { Wanted::LongDouble } else { Wanted::Double });
                let values = values.map_or(Float::ANY, |term| term.value.to_float());
                style.float(values, letter, long && has_wide_floats(call)).into()
            }
            Class::Character => {
                self.has_zeros |= integer(call, Width::unsigned(8), take).int().contains(0);
                Term::constant(1)
            }
            Class::Pointer => {
                take(call, Wanted::Bits(address)).inspect(|pointer| call.memory.escape(&pointer.value));
                style.pointer(address).into()
            }
            Class::String => match take(call, Wanted::Bits(address)) {
                Some(string) => self.string(call, string, &precision)?,
                None => Int::range(0, call.largest()).into(),
            },
            Class::Count => {
                let width = integer_width(call, conversion.modifier, true);
                take(call, Wanted::Bits(address)).map_or(Some(()), |to| call.store(&to, &self.length.value, width))?;
                return Some(Term::constant(0));
            }
        };
        Some(padded(call, natural, &least.at_least(0).join(&least.at_most(-1).times(-1))))
    }

    fn string(&mut self, call: &mut Use, string: Term, precision: &Term) -> Option<Term> {
        let whole = precision.int().low() < 0;
        let length = if whole { call.length(&string)? } else { call.length_within(&string, precision)? };
        let size = if whole { length.plus(1) } else { length.int().plus(1).minimum(precision.int()).into() };
        self.sources.push((string, size));
        if whole && precision.int().high() >= 0 { call.between(&Term::constant(0), &length) } else { Some(length) }
    }

    /// Stores the first `length` characters and a terminator.
    fn store(&self, call: &mut Use, to: &Term, length: &Term) -> Option<()> {
        let size = length.plus(1);
        self.sources.iter().for_each(|(source, read)| call.check_apart([to, source], [&size, read]));
        let payload = self.payload(call, length)?;
        call.write(to, &payload).map(|_| ())
    }

    fn payload(&self, call: &mut Use, length: &Term) -> Option<Payload> {
        if self.has_zeros {
            return call.raw_text(length);
        }
        let known = self.prefix.iter().map(|&byte| Cell::byte(Int::constant(byte.into())));
        let parts = [Content::of_cells(known, call.memory.order), call.any_bytes(length.clone()).content];
        Some(texts::string_payload(call.memory, length, Some(Content::sequence(parts, call.memory.order))))
    }
}

/// Takes the next argument of a conversion.
type Take<'t> = dyn FnMut(&mut Use, Wanted) -> Option<Term> + 't;

fn integer(call: &mut Use, width: Width, take: &mut Take) -> Term {
    let term = take(call, Wanted::Bits(width.bits.max(32))).map(|term| evaluate::as_number(call.memory, term, width));
    term.and_then(|term| evaluate::wrapped(&call.state, term, width)).unwrap_or_else(|| width.any().into())
}

fn amount(call: &mut Use, amount: Amount, absent: i32, take: &mut Take) -> Term {
    match amount {
        Amount::Absent => Term::constant(absent),
        Amount::Given(given) => Term::constant(given),
        Amount::Argument => integer(call, INT, take),
    }
}

/// The greater of a natural width and the least width of its field.
fn padded(call: &mut Use, natural: Term, least: &Int) -> Term {
    let spare = least.high() - natural.int().low();
    if spare <= 0 {
        return natural;
    }
    let values = natural.int().maximum(least);
    constraints::between(call.memory, &mut call.state, values, std::slice::from_ref(&natural), &[natural.plus(spare)])
}

/// A count that `int` cannot hold is an error, and gives a negative result.
fn give_count(call: &mut Use, length: &Term) -> Option<()> {
    let fitting = length.int().at_most(INT.greatest());
    call.give(if length.int().fits(INT) { length.clone() } else { fitting.join(&INT.any().at_most(-1)).into() })
}

fn print(call: &mut Use, at: usize) -> Option<()> {
    for_each_format(call, at, Direction::Output, |call, format| {
        let output = Output::of(call, format)?;
        call.give(output.length.int().at_most(INT.greatest()).join(&INT.any().at_most(-1)))
    })
}

/// The output of the format at a place, which is itself among the strings that are read.
fn output_of(call: &mut Use, at: usize, format: Option<Format>) -> Option<Output> {
    let mut output = Output::of(call, format)?;
    let pointer = call.argument(at);
    let size = call.length(&pointer)?.plus(1);
    output.sources.push((pointer, size));
    output.length = constraints::tighten(&call.state, output.length)?;
    // No object holds more, so a longer output fails its check like this one.
    if output.length.int().high() > 2 * call.largest() {
        output.length = Int::range(output.length.int().low().min(2 * call.largest()), 2 * call.largest()).into();
    }
    Some(output)
}

fn sprintf(call: &mut Use) -> Option<()> {
    for_each_format(call, 1, Direction::Output, |call, format| {
        let output = output_of(call, 1, format)?;
        output.store(call, &call.argument(0), &output.length)?;
        give_count(call, &output.length)
    })
}

/// The output fits, is cut short, or has no room at all.
fn snprintf(call: &mut Use) -> Option<()> {
    let (to, room) = (call.argument(0), call.size(1)?);
    for_each_format(call, 2, Direction::Output, |call, format| {
        let output = output_of(call, 2, format)?;
        let length = &Term {
            form: relations::form(call.memory, &mut call.state, &output.length),
            value: output.length.value.clone(),
        };
        call.case(|call| {
            constraints::assume_sign(call.memory, &mut call.state, length.minus(&room), Relation::Less)?;
            let length = length.with(length.int().at_most(room.int().high() - 1))?;
            output.store(call, &to, &length)?;
            give_count(call, &length)
        });
        call.case(|call| {
            let room = constraints::assume_sign(call.memory, &mut call.state, room.clone(), Relation::Greater)?;
            constraints::assume_sign(call.memory, &mut call.state, length.minus(&room), Relation::GreaterOrEqual)?;
            output.store(call, &to, &room.with(room.int().at_most(length.int().high()))?.plus(-1))?;
            give_count(call, &length.with(length.int().at_least(room.int().low()))?)
        });
        constraints::assume_sign(call.memory, &mut call.state, room.clone(), Relation::Equal)?;
        give_count(call, length)
    })
}
