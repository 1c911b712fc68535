//! The `mem*` functions of `<string.h>`.

use airtight_domains::{Cell, Content, Int, Lattice, Width};
use airtight_memory::door::texts;
use airtight_memory::facts::relations;
use airtight_memory::location::Payload;
use airtight_memory::term::Term;

use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model { names: &["memcpy", "mempcpy"], arity: 3, kinds: checks::COPIES, run: |call| copy(call, [0, 1], true) },
    Model { names: &["memmove"], arity: 3, kinds: checks::WRITES, run: |call| copy(call, [0, 1], false) },
    Model { names: &["bcopy"], arity: 3, kinds: checks::WRITES, run: |call| copy(call, [1, 0], false) },
    Model { names: &["memccpy"], arity: 4, kinds: checks::COPIES_UNTIL, run: memccpy },
    Model { names: &["memset"], arity: 3, kinds: checks::WRITES, run: memset },
    Model { names: &["bzero", "explicit_bzero"], arity: 2, kinds: checks::WRITES, run: bzero },
    Model { names: &["memcmp", "bcmp"], arity: 3, kinds: checks::READS, run: memcmp },
    Model { names: &["memchr", "memrchr"], arity: 3, kinds: checks::READS, run: memchr },
    Model { names: &["memmem"], arity: 4, kinds: checks::READS, run: memmem },
];

/// `places` are those of the destination and the source among the arguments.
fn copy(call: &mut Use, places: [usize; 2], apart: bool) -> Option<()> {
    let ([to, from], size) = (places.map(|at| call.argument(at)), call.size(2)?);
    if apart {
        call.check_apart([&to, &from], [&size, &size]);
    }
    let mut payload = call.read(&from, &size, false)?;
    texts::find_terminator(call.memory, &mut call.state, &from, &mut payload);
    call.write(&to, &payload)?;
    let result = if call.name == "mempcpy" { call.offset(&to, &size)? } else { to };
    call.give(result)
}

/// It stops behind the first byte that matches, or else copies all.
fn memccpy(call: &mut Use) -> Option<()> {
    let (to, from, most) = (call.argument(0), call.argument(1), call.size(3)?);
    let copy = |call: &mut Use, size: &Term| {
        call.check_apart([&to, &from], [size, size]);
        let payload = call.read(&from, size, true)?;
        call.write(&to, &payload)
    };
    call.case(|call| {
        let size = call.between(&Term::constant(1), &most)?;
        copy(call, &size)?;
        let behind = call.offset(&to, &size)?;
        call.give(behind)
    });
    copy(call, &most)?;
    call.give(Term::constant(0))
}

fn bzero(call: &mut Use) -> Option<()> {
    let size = call.size(1)?;
    call.write(&call.argument(0), &repeated(call, &Int::constant(0), size))?;
    call.give_any()
}

/// `size` times a byte.
pub(crate) fn repeated(call: &Use, byte: &Int, size: Term) -> Payload {
    let content =
        call.memory.bytes(Cell::byte(byte.wrap(Width::unsigned(8))), size.int().high().clamp(0, 1 << 48) as u64);
    Payload::scalar(content, size)
}

fn memset(call: &mut Use) -> Option<()> {
    let (to, byte, size) = (call.argument(0), call.integer(1), call.size(2)?);
    call.write(&to, &repeated(call, byte.int(), size))?;
    call.give(to)
}

/// The result of comparing two sequences of which at least `sure` bytes count; with `strings`, up to a terminator.
pub(crate) fn comparison(left: &Content, right: &Content, sure: u64, strings: bool) -> Int {
    let (common, any) = (left.size().min(right.size()) / 8, Width::signed(32).any());
    for at in 0..common.min(256) {
        let [a, b] =
            [left, right].map(|side| side.cell(at * 8, 8).read_as(false).as_int().cloned().unwrap_or(Int::ANY));
        match (a.as_constant(), b.as_constant()) {
            (Some(0), Some(0)) if strings => return Int::constant(0),
            (Some(a), Some(b)) if a == b => {}
            _ if at < sure && a.high() < b.low() => return any.at_most(-1),
            _ if at < sure && a.low() > b.high() => return any.at_least(1),
            _ if at < sure && a.meet(&b).is_empty() => return any.without(0),
            _ => return any,
        }
    }
    if common <= 256 && left.size() == right.size() { Int::constant(0) } else { any }
}

fn memcmp(call: &mut Use) -> Option<()> {
    let size = call.size(2)?;
    let left = call.read(&call.argument(0), &size, true)?;
    let right = call.read(&call.argument(1), &size, true)?;
    let order = comparison(&left.content, &right.content, size.int().low() as u64, false);
    // `bcmp` tells only whether the bytes differ.
    let differs = call.name == "bcmp" && !order.within(0, 0);
    call.give(if differs { order.join(&Width::signed(32).any().without(0)) } else { order })
}

fn memchr(call: &mut Use) -> Option<()> {
    let (start, size) = (call.argument(0), call.size(2)?);
    // `memchr` stops at a match, so a size beyond the object is not sure to fail.
    let read = Int::range(size.int().low().min(1), size.int().high());
    let early = call.name == "memchr" && *size.int() != read;
    let size = if early { call.between(&Term::constant(read.low()), &size)? } else { size };
    let size = call.read(&start, &size, true)?.size;
    call.give_place(&start, &Term::constant(0), &size.plus(-1), true)
}

fn memmem(call: &mut Use) -> Option<()> {
    let (start, size, wanted) = (call.argument(0), call.size(1)?, call.size(3)?);
    call.read(&start, &size, true)?;
    call.read(&call.argument(2), &wanted, true)?;
    let last = relations::sum(call.memory, &mut call.state, &size, &wanted, false);
    // An empty pattern is found at the start even of nothing.
    if wanted.int().contains(0) {
        call.give(start.clone());
    }
    call.give_place(&start, &Term::constant(0), &last, true)
}
