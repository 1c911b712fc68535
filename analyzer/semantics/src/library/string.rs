//! The functions of `<string.h>` that measure and copy strings.

use airtight_domains::{Cell, Content, Int, Relation};
use airtight_memory::door::texts;
use airtight_memory::facts::{constraints, relations};
use airtight_memory::location::Payload;
use airtight_memory::term::{Term, offsets};

use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["strlen"], arity: 1, kinds: checks::READS_STRING, run: strlen },
    Model { names: &["strnlen"], arity: 2, kinds: checks::READS_STRING, run: strnlen },
    Model { names: &["strcpy", "stpcpy"], arity: 2, kinds: checks::COPIES_STRING, run: strcpy },
    Model { names: &["strncpy", "stpncpy"], arity: 3, kinds: checks::COPIES_STRING, run: strncpy },
    Model { names: &["strcat"], arity: 2, kinds: checks::COPIES_STRING, run: |call| append(call, None) },
    Model {
        names: &["strncat"],
        arity: 3,
        kinds: checks::COPIES_STRING,
        run: |call| call.size(2).and_then(|most| append(call, Some(most))),
    },
    Model { names: &["strlcpy"], arity: 3, kinds: checks::COPIES_STRING, run: strlcpy },
    Model { names: &["strlcat"], arity: 3, kinds: checks::COPIES_STRING, run: strlcat },
    Model { names: &["strxfrm"], arity: 3, kinds: checks::COPIES_STRING, run: strxfrm },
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
pub(crate) fn terminated(call: &mut Use, from: &Term, length: &Term) -> Payload {
    let characters = texts::characters(call.memory, &mut call.state, call.site, from, length);
    texts::string_payload(call.memory, length, characters)
}

fn strcpy(call: &mut Use) -> Option<()> {
    let (to, from) = (call.argument(0), call.argument(1));
    let length = call.length(&from)?;
    call.check_apart([&to, &from], [&length.plus(1), &length.plus(1)]);
    let payload = terminated(call, &from, &length);
    call.write(&to, &payload)?;
    give_start_or_end(call, &to, &length)
}

/// The `stp` forms return the end of what they copied.
fn give_start_or_end(call: &mut Use, to: &Term, length: &Term) -> Option<()> {
    let result = if call.name.starts_with("stp") { call.offset(to, length)? } else { to.clone() };
    call.give(result)
}

/// Either the string is shorter than the count and zeros fill the rest, or no terminator is written.
fn strncpy(call: &mut Use) -> Option<()> {
    let (to, from, count) = (call.argument(0), call.argument(1), call.size(2)?);
    let length = call.length_within(&from, &count)?;
    let read = Term::new(length.int().plus(1).minimum(count.int()), None);
    call.check_apart([&to, &from], [&count, &read]);
    let most = count.int().high().min(1 << 47) as u64;
    call.case(|call| {
        constraints::assume_sign(call.memory, &mut call.state, length.minus(&count), Relation::Less)?;
        let length = length.with(length.int().at_most(count.int().high() - 1))?;
        let text = terminated(call, &from, &length);
        let padding = call.memory.bytes(Cell::byte(Int::constant(0)), most - (text.content.size() / 8).min(most));
        let size = count.with(count.int().at_least(length.int().low() + 1))?;
        call.write(
            &to,
            &Payload { content: Content::sequence([text.content, padding], call.memory.order), size, ..text },
        )?;
        give_start_or_end(call, &to, &length)
    });
    constraints::assume_sign(call.memory, &mut call.state, length.minus(&count), Relation::Equal)?;
    let size = count.with(count.int().meet(length.int()))?;
    let text = terminated(call, &from, &Term::constant(size.int().high()));
    call.write(&to, &Payload::scalar(text.content.slice(0, text.content.size() - 8), size.clone()))?;
    give_start_or_end(call, &to, &size)
}

fn append(call: &mut Use, most: Option<Term>) -> Option<()> {
    let (to, from) = (call.argument(0), call.argument(1));
    let had = call.length(&to)?;
    let added = if let Some(most) = &most { call.length_within(&from, most)? } else { call.length(&from)? };
    let total = call.sum(&had, &added).plus(1);
    // The terminator of the source is read too, unless the count ends the copy first.
    let cut_short = most.as_ref().is_some_and(|most| constraints::is_at_most(&call.state, most, &added));
    call.check_apart([&to, &from], [&total, &added.plus(i128::from(!cut_short))]);
    let payload = terminated(call, &from, &added);
    // Each destination has its own length, which a join of them all would blur.
    let targets = to.value.targets();
    if targets.len() > 1 && targets.len() <= 8 && offsets(&to.value).is_some() {
        for target in targets {
            let single = Term { value: target.clone().into(), form: to.form.clone() };
            call.case(|call| write_behind(call, &single, &payload));
        }
        return Some(());
    }
    let end = call.offset(&to, &had)?;
    texts::append_text(call.memory, &mut call.state, call.site, [&to, &end], &payload)?;
    call.give(to)
}

fn write_behind(call: &mut Use, to: &Term, payload: &Payload) -> Option<()> {
    let had = call.length(to)?;
    let end = call.offset(to, &had)?;
    texts::append_text(call.memory, &mut call.state, call.site, [to, &end], payload)?;
    call.give(to.clone())
}

/// Copies as much of a string of this length as leaves `room` for a terminator, and returns `result`.
fn copy_within(call: &mut Use, [to, from]: [&Term; 2], length: &Term, room: &Term, result: &Term) -> Option<()> {
    let copy = |call: &mut Use, count: Term| {
        call.check_apart([to, from], [&count.plus(1), &length.plus(1)]);
        let payload = terminated(call, from, &count);
        call.write(to, &payload)?;
        call.give(result.clone())
    };
    call.case(|call| {
        constraints::assume_sign(call.memory, &mut call.state, length.minus(room), Relation::Less)?;
        copy(call, length.with(length.int().at_most(room.int().high() - 1))?)
    });
    call.case(|call| {
        let room = constraints::assume_sign(call.memory, &mut call.state, room.clone(), Relation::Greater)?;
        constraints::assume_sign(call.memory, &mut call.state, length.minus(&room), Relation::GreaterOrEqual)?;
        copy(call, room.with(room.int().at_most(length.int().high()))?.plus(-1))
    });
    constraints::assume_sign(call.memory, &mut call.state, room.clone(), Relation::LessOrEqual)?;
    call.give(result.clone())
}

fn strlcpy(call: &mut Use) -> Option<()> {
    let (to, from, room) = (call.argument(0), call.argument(1), call.size(2)?);
    let length = call.length(&from)?;
    copy_within(call, [&to, &from], &length, &room, &length)
}

fn strlcat(call: &mut Use) -> Option<()> {
    let (to, from, size) = (call.argument(0), call.argument(1), call.size(2)?);
    let (had, added) = (call.length_within(&to, &size)?, call.length(&from)?);
    // A variable of its own ties the end of the string to the room behind it.
    let had = call.related(had);
    let (end, total) = (call.offset(&to, &had)?, call.sum(&had, &added));
    let room = relations::sum(call.memory, &mut call.state, &size, &had, false);
    copy_within(call, [&end, &from], &added, &room, &total)
}

/// The result has any length, and is a string only if it fits.
fn strxfrm(call: &mut Use) -> Option<()> {
    let (to, from, room) = (call.argument(0), call.argument(1), call.size(2)?);
    let length = call.length(&from)?;
    call.check_apart([&to, &from], [&room, &length.plus(1)]);
    call.case(|call| {
        let length = call.between(&Term::constant(0), &room.plus(-1))?;
        call.write(&to, &texts::string_payload(call.memory, &length, None))?;
        call.give(length)
    });
    call.write_perhaps(&to, &room)?;
    call.give(call.memory.address.any().at_least(room.int().low()))
}
