//! What the library and its surroundings hold for the program: variables, messages and `errno`.

use airtight_domains::Int;
use airtight_memory::door::texts;
use airtight_memory::regions::Ghost;
use airtight_memory::term::Term;

use super::operands::{may_be_null, not_null};
use super::{Model, Use, checks};

pub(crate) const MODELS: &[Model] = &[
    Model {
        names: &["getenv", "secure_getenv"],
        arity: 1,
        kinds: checks::READS_STRING,
        run: |call| call.length(&call.argument(0)).and_then(|_| call.give_own_or_null(Ghost::Text)),
    },
    Model { names: &["strerror", "strsignal"], arity: 1, kinds: &[], run: |call| call.give(call.own(Ghost::Text)) },
    Model { names: &["strerror_r"], arity: 3, kinds: checks::WRITES, run: strerror_r },
    Model { names: &["__errno_location"], arity: 0, kinds: &[], run: |call| call.give(call.own(Ghost::Errno)) },
    Model { names: &["remove", "unsetenv"], arity: 1, kinds: checks::READS_STRING, run: |call| read_strings(call, 1) },
    Model { names: &["rename", "setenv"], arity: 2, kinds: checks::READS_STRING, run: |call| read_strings(call, 2) },
    Model { names: &["system", "perror"], arity: 1, kinds: checks::READS_STRING, run: read_string_or_null },
];

pub(crate) fn read_strings(call: &mut Use, count: usize) -> Option<()> {
    (0..count).try_for_each(|at| call.length(&call.argument(at)).map(|_| ()))?;
    call.give_any()
}

fn read_string_or_null(call: &mut Use) -> Option<()> {
    let text = call.argument(0);
    if may_be_null(&text) {
        call.give_any();
    }
    call.length(&not_null(&text)?)?;
    call.give_any()
}

/// POSIX's form returns 0 once it has stored a message. GNU's returns a message, which may be its own.
fn strerror_r(call: &mut Use) -> Option<()> {
    let (to, room) = (call.argument(1), call.size(2)?);
    let gnu = call.result_scalar() == Some(airtight_ir::Scalar::Pointer);
    call.case(|call| {
        let length = call.between(&Term::constant(0), &room.plus(-1))?;
        call.write(&to, &texts::string_payload(call.memory, &length, None))?;
        if gnu { call.give(not_null(&to)?) } else { call.give(Int::constant(0)) }
    });
    if gnu {
        return call.give(call.own(Ghost::Text));
    }
    call.write_perhaps(&to, &room)?;
    call.give(super::operands::INT.any().without(0))
}
