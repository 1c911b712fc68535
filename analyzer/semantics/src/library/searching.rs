//! The functions of `<string.h>` and `<strings.h>` that compare strings and search in them.

use airtight_domains::{Int, Relation, Width};
use airtight_memory::facts::{constraints, relations};
use airtight_memory::term::Term;

use super::memory::comparison;
use super::operands::INT;
use super::string::terminated;
use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["strcmp", "strcasecmp"], arity: 2, kinds: checks::READS_STRING, run: |call| compare(call, None) },
    Model {
        names: &["strncmp", "strncasecmp"],
        arity: 3,
        kinds: checks::READS_STRING,
        run: |call| call.size(2).and_then(|most| compare(call, Some(most))),
    },
    Model { names: &["strchr", "strrchr", "index", "rindex"], arity: 2, kinds: checks::READS_STRING, run: strchr },
    Model { names: &["strstr", "strcasestr"], arity: 2, kinds: checks::READS_STRING, run: strstr },
    Model {
        names: &["strcoll"],
        arity: 2,
        kinds: checks::READS_STRING,
        run: |call| super::environment::read_strings(call, 2),
    },
    Model { names: &["strchrnul"], arity: 2, kinds: checks::READS_STRING, run: strchrnul },
    Model { names: &["strspn", "strcspn"], arity: 2, kinds: checks::READS_STRING, run: span },
    Model { names: &["strpbrk"], arity: 2, kinds: checks::READS_STRING, run: strpbrk },
];

/// Equal strings have equal lengths, which the outcome for zero knows.
fn compare(call: &mut Use, most: Option<Term>) -> Option<()> {
    let pointers = [call.argument(0), call.argument(1)];
    let mut lengths = Vec::new();
    for pointer in &pointers {
        lengths.push(if let Some(most) = &most { call.length_within(pointer, most)? } else { call.length(pointer)? });
    }
    let [a, b] = [0, 1].map(|side| terminated(call, &pointers[side], &lengths[side]).content);
    let sure = most.as_ref().map_or(u64::MAX, |most| most.int().low() as u64);
    let result = if !call.name.contains("case") && most.as_ref().is_none_or(|most| most.int().step() == 0) {
        comparison(&a, &b, sure, true)
    } else {
        INT.any()
    };
    if result.contains(0) {
        call.case(|call| {
            constraints::assume_sign(call.memory, &mut call.state, lengths[0].minus(&lengths[1]), Relation::Equal)?;
            call.give(Term::constant(0))
        });
    }
    call.give(result.without(0))
}

fn strchr(call: &mut Use) -> Option<()> {
    let (start, wanted) = (call.argument(0), call.integer(1).int().wrap(Width::unsigned(8)));
    let length = call.length(&start)?;
    if wanted.as_constant() == Some(0) {
        return call.give_place(&start, &length, &length, false);
    }
    // The places that may hold the character, and whether one surely does.
    let text = terminated(call, &start, &length).content;
    let byte = |at: u64| text.cell(at * 8, 8).read_as(false).as_int().cloned().unwrap_or(Int::ANY);
    let short = text.size() / 8 <= 256;
    let places = if short {
        Int::of((0..text.size() / 8).filter(|&at| !byte(at).meet(&wanted).is_empty()).map(i128::from))
    } else {
        Int::range(0, length.int().high())
    };
    let surely = short && wanted.step() == 0 && (0..length.int().low() as u64).any(|at| byte(at) == wanted);
    let last = length.plus(if wanted.contains(0) { 0 } else { -1 });
    let last = if places.high() < last.int().low() { Term::constant(places.high()) } else { last };
    if places.is_empty() {
        call.give(Term::constant(0))
    } else {
        call.give_place(&start, &Term::constant(places.low()), &last, !surely)
    }
}

fn strstr(call: &mut Use) -> Option<()> {
    let start = call.argument(0);
    let (length, wanted) = (call.length(&start)?, call.length(&call.argument(1))?);
    let last = relations::sum(call.memory, &mut call.state, &length, &wanted, false);
    call.give_place(&start, &Term::constant(0), &last, wanted.int().high() > 0)
}

fn strchrnul(call: &mut Use) -> Option<()> {
    let start = call.argument(0);
    let length = call.length(&start)?;
    call.give_place(&start, &Term::constant(0), &length, false)
}

fn span(call: &mut Use) -> Option<()> {
    let length = call.length(&call.argument(0))?;
    call.length(&call.argument(1))?;
    let span = call.between(&Term::constant(0), &length)?;
    call.give(span)
}

fn strpbrk(call: &mut Use) -> Option<()> {
    let start = call.argument(0);
    let length = call.length(&start)?;
    call.length(&call.argument(1))?;
    call.give_place(&start, &Term::constant(0), &length.plus(-1), true)
}
