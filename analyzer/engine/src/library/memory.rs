//! The `mem*` functions of `<string.h>`.

use airtight_domains::{Cell, Content, Int, Width};

use super::{Model, Use, checks};
use crate::interpreter::Term;
use crate::memory::Payload;

pub(super) const MODELS: &[Model] = &[
    Model { names: &["memcpy"], arity: 3, kinds: checks::COPIES, run: |call| copy(call, true) },
    Model { names: &["memmove"], arity: 3, kinds: checks::WRITES, run: |call| copy(call, false) },
    Model { names: &["memset"], arity: 3, kinds: checks::WRITES, run: memset },
    Model { names: &["memcmp"], arity: 3, kinds: checks::READS, run: memcmp },
    Model { names: &["memchr"], arity: 3, kinds: checks::READS, run: memchr },
];

fn copy(call: &mut Use, apart: bool) -> Option<()> {
    let (to, from, size) = (call.argument(0), call.argument(1), call.size(2)?);
    if apart {
        call.check_apart([&to, &from], [&size, &size]);
    }
    let mut payload = call.read(&from, &size, false)?;
    call.this.find_terminator(&mut call.state, &from, &mut payload);
    call.write(&to, &payload)?;
    call.give(to)
}

/// `size` times a byte.
pub(super) fn repeated(call: &Use, byte: &Int, size: Term) -> Payload {
    let content =
        call.this.bytes(Cell::byte(byte.wrap(Width::unsigned(8))), size.int().high().clamp(0, 1 << 48) as u64);
    Payload::scalar(content, size)
}

fn memset(call: &mut Use) -> Option<()> {
    let (to, byte, size) = (call.argument(0), call.integer(1), call.size(2)?);
    call.write(&to, &repeated(call, byte.int(), size))?;
    call.give(to)
}

/// The result of comparing two sequences of which at least `sure` bytes count; with `strings`, up to a terminator.
pub(super) fn comparison(left: &Content, right: &Content, sure: u64, strings: bool) -> Int {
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
    call.give(comparison(&left.content, &right.content, size.int().low() as u64, false))
}

fn memchr(call: &mut Use) -> Option<()> {
    let (start, size) = (call.argument(0), call.size(2)?);
    let size = call.read(&start, &size, true)?.size;
    call.give_place(&start, &Term::constant(0), &size.plus(-1), true)
}
