//! The functions that cut a string into tokens, by writing terminators into it.

use airtight_domains::Int;
use airtight_memory::alarms::Detail;
use airtight_memory::facts::relations;
use airtight_memory::regions::Ghost;
use airtight_memory::term::Term;
use airtight_prepare::Kind;

use super::operands::{may_be_null, not_null};
use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["strtok"], arity: 2, kinds: checks::PARSES, run: strtok },
    Model { names: &["strtok_r"], arity: 3, kinds: checks::PARSES, run: |call| next_token(call, &call.argument(2)) },
    Model { names: &["strsep"], arity: 2, kinds: checks::PARSES, run: strsep },
];

fn strtok(call: &mut Use) -> Option<()> {
    if call.memory.prepared.roles.is_concurrent() && may_be_null(&call.argument(0)) {
        call.fail(Kind::Unsupported, false, |_| Detail::SharedTokenizer);
    }
    next_token(call, &call.own(Ghost::Token).into())
}

/// `saved` aims at the pointer to the rest of the string.
fn next_token(call: &mut Use, saved: &Term) -> Option<()> {
    let given = call.argument(0);
    call.length(&call.argument(1))?;
    if let Some(text) = not_null(&given) {
        call.case(|call| token_of(call, &text, saved));
    }
    let rest = may_be_null(&given).then(|| call.load_pointer(saved))??;
    token_of(call, &rest, saved)
}

/// There is no token, or it ends with the string, or it ends at a delimiter.
fn token_of(call: &mut Use, text: &Term, saved: &Term) -> Option<()> {
    let length = call.length(text)?;
    // In `strtok_r(p, d, &p)`, the store changes the variable that the text came from.
    let text = relations::detached(call.memory, &mut call.state, &not_null(text)?);
    call.case(|call| {
        let end = call.place_in_string(&text, &length)?;
        call.store_pointer(saved, &end)?;
        call.give_place(&text, &Term::constant(0), &length.plus(-1), true)
    });
    let delimiter = call.between(&Term::constant(1), &length.plus(-1))?;
    cut(call, &text, &delimiter, saved)?;
    call.give_place(&text, &Term::constant(0), &delimiter.plus(-1), false)
}

/// Ends the string at a place, and saves the address behind that.
fn cut(call: &mut Use, text: &Term, place: &Term, saved: &Term) -> Option<()> {
    let (delimiter, rest) = (call.place_in_string(text, place)?, call.place_in_string(text, &place.plus(1))?);
    call.write(&delimiter, &super::memory::repeated(call, &Int::constant(0), Term::constant(1)))?;
    call.store_pointer(saved, &rest)
}

fn strsep(call: &mut Use) -> Option<()> {
    let saved = call.argument(0);
    let text = call.load_pointer(&saved)?;
    if may_be_null(&text) {
        call.give(Term::constant(0));
    }
    let text = not_null(&text)?;
    call.length(&call.argument(1))?;
    let length = call.length(&text)?;
    call.case(|call| {
        call.store_pointer(&saved, &Term::constant(0))?;
        call.give(text.clone())
    });
    let delimiter = call.between(&Term::constant(0), &length.plus(-1))?;
    cut(call, &text, &delimiter, &saved)?;
    call.give(text)
}
