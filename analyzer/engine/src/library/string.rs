//! The `str*` functions of `<string.h>`.

use airtight_domains::{Cell, Content, Int, Relation, Width};

use super::memory::comparison;
use super::{Model, Use, checks};
use crate::interpreter::Term;
use crate::memory::Payload;

pub(super) const MODELS: &[Model] = &[
    Model { names: &["strlen"], arity: 1, kinds: checks::READS_STRING, run: strlen },
    Model { names: &["strnlen"], arity: 2, kinds: checks::READS_STRING, run: strnlen },
    Model { names: &["strcpy"], arity: 2, kinds: checks::COPIES_STRING, run: strcpy },
    Model { names: &["strncpy"], arity: 3, kinds: checks::COPIES_STRING, run: strncpy },
    Model { names: &["strcat"], arity: 2, kinds: checks::COPIES_STRING, run: |call| append(call, None) },
    Model {
        names: &["strncat"],
        arity: 3,
        kinds: checks::COPIES_STRING,
        run: |call| call.size(2).and_then(|most| append(call, Some(most))),
    },
    Model { names: &["strcmp"], arity: 2, kinds: checks::READS_STRING, run: |call| compare(call, None) },
    Model {
        names: &["strncmp"],
        arity: 3,
        kinds: checks::READS_STRING,
        run: |call| call.size(2).and_then(|most| compare(call, Some(most))),
    },
    Model { names: &["strchr", "strrchr"], arity: 2, kinds: checks::READS_STRING, run: strchr },
    Model { names: &["strstr"], arity: 2, kinds: checks::READS_STRING, run: strstr },
];

fn strlen(call: &mut Use) -> Option<()> {
    let length = call.length(&call.argument(0))?;
    call.give(length)
}

fn strnlen(call: &mut Use) -> Option<()> {
    let limit = call.size(1)?;
    let length = call.length_within(&call.argument(0), &limit)?;
    call.give(length)
}

/// The first `length` characters at a pointer, and a terminator.
pub(super) fn terminated(call: &mut Use, from: &Term, length: &Term) -> Payload {
    let characters = call.this.characters(&mut call.state, call.site, from, length);
    call.this.string_payload(length, characters)
}

fn strcpy(call: &mut Use) -> Option<()> {
    let (to, from) = (call.argument(0), call.argument(1));
    let length = call.length(&from)?;
    call.check_apart([&to, &from], [&length.plus(1), &length.plus(1)]);
    let payload = terminated(call, &from, &length);
    call.write(&to, &payload)?;
    call.give(to)
}

/// Either the string is shorter than the count and zeros fill the rest, or no terminator is written.
fn strncpy(call: &mut Use) -> Option<()> {
    let (to, from, count) = (call.argument(0), call.argument(1), call.size(2)?);
    let length = call.length_within(&from, &count)?;
    let read = Term::new(length.int().plus(1).minimum(count.int()), None);
    call.check_apart([&to, &from], [&count, &read]);
    let most = count.int().high().min(1 << 47) as u64;
    call.case(|call| {
        call.this.assume_sign(&mut call.state, length.minus(&count), Relation::Less)?;
        let length = length.with(length.int().at_most(count.int().high() - 1))?;
        let text = terminated(call, &from, &length);
        let padding = call.this.bytes(Cell::byte(Int::constant(0)), most - (text.content.size() / 8).min(most));
        let size = count.with(count.int().at_least(length.int().low() + 1))?;
        call.write(
            &to,
            &Payload { content: Content::sequence([text.content, padding], call.this.order), size, ..text },
        )?;
        call.give(to.clone())
    });
    call.this.assume_sign(&mut call.state, length.minus(&count), Relation::Equal)?;
    let size = count.with(count.int().meet(length.int()))?;
    let text = terminated(call, &from, &Term::constant(size.int().high()));
    call.write(&to, &Payload::scalar(text.content.slice(0, text.content.size() - 8), size))?;
    call.give(to)
}

fn append(call: &mut Use, most: Option<Term>) -> Option<()> {
    let (to, from) = (call.argument(0), call.argument(1));
    let had = call.length(&to)?;
    let added = if let Some(most) = &most { call.length_within(&from, most)? } else { call.length(&from)? };
    let total = call.sum(&had, &added).plus(1);
    call.check_apart([&to, &from], [&total, &added.plus(i128::from(most.is_none()))]);
    let payload = terminated(call, &from, &added);
    // Each destination has its own length, which a join of them all would blur.
    let targets = to.value.targets();
    if targets.len() > 1 && targets.len() <= 8 && crate::state::offsets(&to.value).is_some() {
        for target in targets {
            let single = Term { value: target.clone().into(), form: to.form.clone() };
            call.case(|call| write_behind(call, &single, &payload));
        }
        return Some(());
    }
    let end = call.offset(&to, &had)?;
    call.this.append_text(&mut call.state, call.site, [&to, &end], &payload)?;
    call.give(to)
}

fn write_behind(call: &mut Use, to: &Term, payload: &Payload) -> Option<()> {
    let had = call.length(to)?;
    let end = call.offset(to, &had)?;
    call.this.append_text(&mut call.state, call.site, [to, &end], payload)?;
    call.give(to.clone())
}

/// Equal strings have equal lengths, which the outcome for zero knows.
fn compare(call: &mut Use, most: Option<Term>) -> Option<()> {
    let pointers = [call.argument(0), call.argument(1)];
    let mut lengths = Vec::new();
    for pointer in &pointers {
        lengths.push(if let Some(most) = &most { call.length_within(pointer, most)? } else { call.length(pointer)? });
    }
    let [a, b] = [0, 1].map(|side| terminated(call, &pointers[side], &lengths[side]).content);
    let sure = most.as_ref().map_or(u64::MAX, |most| most.int().low() as u64);
    let result = if most.as_ref().is_none_or(|most| most.int().step() == 0) {
        comparison(&a, &b, sure, true)
    } else {
        Width::signed(32).any()
    };
    if result.contains(0) {
        call.case(|call| {
            call.this.assume_sign(&mut call.state, lengths[0].minus(&lengths[1]), Relation::Equal)?;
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
    let last = call.this.sum(&mut call.state, &length, &wanted, false);
    call.give_place(&start, &Term::constant(0), &last, wanted.int().high() > 0)
}
