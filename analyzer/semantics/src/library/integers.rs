//! Integer arithmetic of `<stdlib.h>`, random numbers, and the built-in functions that count bits.

use airtight_domains::{Cell, Float, Int, Lattice, Relation, Width};
use airtight_ir::TypeKind;
use airtight_memory::alarms::Detail;
use airtight_memory::facts::constraints;
use airtight_memory::term::Term;
use airtight_prepare::Kind;

use super::operands::INT;
use super::{Model, Use, checks};
use crate::driver::{Outcome, Passed};
use crate::expressions::{arithmetic, evaluate};

/// Up to this many values are counted one by one.
const MAX_COUNTED: u128 = 256;

macro_rules! of_all_widths {
    ($name:literal $(, $other:literal)*) => {
        &[concat!("__builtin_", $name), concat!("__builtin_", $name, "l"), concat!("__builtin_", $name, "ll") $(, $other)*]
    };
}

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["abs", "labs", "llabs", "imaxabs"], arity: 1, kinds: &[Kind::Overflow], run: abs },
    Model { names: &["div", "ldiv", "lldiv", "imaxdiv"], arity: 2, kinds: &[Kind::Division, Kind::Overflow], run: div },
    Model { names: &["rand", "random", "lrand48"], arity: 0, kinds: &[], run: rand },
    Model { names: &["rand_r"], arity: 1, kinds: checks::UPDATES, run: rand_r },
    Model { names: &["drand48"], arity: 0, kinds: &[], run: |call| call.give(Float::range(0.0, 1f64.next_down())) },
    Model { names: &["srand", "srandom", "srand48"], arity: 1, kinds: &[], run: |call| call.give_any() },
    Model { names: of_all_widths!("clz"), arity: 1, kinds: &[Kind::Call], run: leading_zeros },
    Model { names: of_all_widths!("ctz"), arity: 1, kinds: &[Kind::Call], run: trailing_zeros },
    Model { names: of_all_widths!("ffs", "ffs", "ffsl", "ffsll"), arity: 1, kinds: &[], run: first_set },
    Model { names: of_all_widths!("popcount"), arity: 1, kinds: &[], run: population },
    Model { names: of_all_widths!("parity"), arity: 1, kinds: &[], run: |call| call.give(Int::range(0, 1)) },
    Model {
        names: of_all_widths!("clrsb"),
        arity: 1,
        kinds: &[],
        run: |call| call.give(Int::range(0, i128::from(first_width(call).bits) - 1)),
    },
];

fn first_width(call: &Use) -> Width {
    call.argument_type(0).map_or(INT, |ty| call.memory.width(ty))
}

/// Where relations are kept, each sign is an outcome, so that a test of the result tells about the argument.
fn abs(call: &mut Use) -> Option<()> {
    let (argument, width) = (call.integer(0), call.result_scalar().map_or(INT, |ty| call.memory.width(ty)));
    let argument = evaluate::wrapped(&call.state, argument, width)?;
    let give = |call: &mut Use, magnitude: Term| {
        let magnitude =
            evaluate::checked(call.memory, &call.state, magnitude, width, Some((call.site, Kind::Overflow)))?;
        call.give(magnitude)
    };
    if argument.form.is_none() || argument.int().contains(width.least()) {
        return give(call, argument.int().at_least(0).join(&argument.int().at_most(-1).times(-1)).into());
    }
    for (relation, sign) in [(Relation::GreaterOrEqual, 1), (Relation::Less, -1)] {
        call.case(|call| {
            let part = constraints::assume_sign(call.memory, &mut call.state, argument.clone(), relation)?;
            give(call, part.times(sign))
        });
    }
    Some(())
}

fn div(call: &mut Use) -> Option<()> {
    let (width, operands) = (first_width(call), [call.integer(0), call.integer(1)]);
    let [quotient, remainder] = [true, false].map(|quotient| {
        let [dividend, divisor] = operands.clone();
        arithmetic::division(call.memory, &mut call.state, quotient, dividend, divisor, width, Some(call.site))
    });
    let result = &call.memory.program.types[call.result_type()?];
    let (TypeKind::Record(record), Some(size)) = (&result.kind, result.size) else { return call.give_any() };
    let mut content = call.memory.bytes(Cell::any(8), size.0);
    for (name, term) in [("quot", quotient?), ("rem", remainder?)] {
        let suits = |member: &&airtight_ir::Member| {
            member.name.as_deref() == Some(name)
                && call.memory.program.scalar(member.ty).is_some_and(|ty| call.memory.width(ty) == width)
        };
        if let Some(member) = record.members.iter().find(suits) {
            content.store_cell(member.offset.0, Cell::new(&term.value, width));
        }
    }
    call.outcomes.push(Outcome { result: Some(Passed::Bytes(content.into())), ..call.state.clone().into() });
    Some(())
}

/// `RAND_MAX` is the greatest `int` in glibc and newlib, and never more.
fn rand(call: &mut Use) -> Option<()> {
    call.give(Int::range(0, INT.greatest()))
}

fn rand_r(call: &mut Use) -> Option<()> {
    let seed = call.argument(0);
    call.read(&seed, &Term::constant(4), true)?;
    call.store(&seed, &INT.any().into(), INT)?;
    rand(call)
}

fn patterns(call: &mut Use) -> Int {
    let width = Width::unsigned(first_width(call).bits);
    call.integer(0).int().wrap(width)
}

/// The patterns of an argument that must not be zero; `None` if it may be, and the function has returned any value.
fn non_zero(call: &mut Use) -> Option<Int> {
    let patterns = patterns(call);
    if patterns.contains(0) {
        call.fail(Kind::Call, patterns.step() == 0, |_| Detail::ZeroArgument(patterns.clone()));
        call.give_any();
        return None;
    }
    Some(patterns)
}

fn bit_length(value: i128) -> i128 {
    (128 - value.leading_zeros()).into()
}

/// The count of each pattern if they are few, and else `bounds`.
fn counted(patterns: &Int, count: fn(i128) -> u32, bounds: Int) -> Int {
    if patterns.count() <= MAX_COUNTED { Int::of(patterns.members().map(|bits| count(bits).into())) } else { bounds }
}

fn leading_zeros(call: &mut Use) -> Option<()> {
    let (patterns, bits) = (non_zero(call)?, i128::from(first_width(call).bits));
    call.give(Int::range(bits - bit_length(patterns.high()), bits - bit_length(patterns.low())))
}

fn lowest_bits(patterns: &Int) -> Int {
    let shared = (patterns.low() | i128::from(patterns.step())).trailing_zeros();
    counted(patterns, i128::trailing_zeros, Int::range(shared.into(), bit_length(patterns.high()) - 1))
}

fn trailing_zeros(call: &mut Use) -> Option<()> {
    let patterns = non_zero(call)?;
    call.give(lowest_bits(&patterns))
}

fn first_set(call: &mut Use) -> Option<()> {
    let (values, patterns) = (call.integer(0).int().clone(), patterns(call));
    if patterns.contains(0) {
        call.give_knowing(Term::constant(0), [(0, Int::constant(0).into())]);
    }
    call.give_knowing(lowest_bits(&patterns.without(0)).plus(1), [(0, values.without(0).into())])
}

fn population(call: &mut Use) -> Option<()> {
    let patterns = patterns(call);
    let most =
        bit_length(patterns.high()) - i128::from((patterns.low() | i128::from(patterns.step())).trailing_zeros());
    call.give(counted(&patterns, i128::count_ones, Int::range(patterns.low().min(1), most)))
}
