//! `<ctype.h>`. Each answer is an outcome of its own, which knows what the argument was.

use airtight_domains::{Int, Lattice};
use airtight_memory::alarms::Detail;
use airtight_prepare::Kind;

use super::operands::{EOF, INT};
use super::{Model, Use};

/// The functions index a table, which has an entry for `EOF` and for each `unsigned char`.
const INDEXES: &[Kind] = &[Kind::Bounds];

const fn test(names: &'static [&'static str], run: fn(&mut Use) -> Option<()>) -> Model {
    Model { names, arity: 1, kinds: INDEXES, run }
}

pub(crate) const MODELS: &[Model] = &[
    test(&["isalnum"], |call| classify(call, u8::is_ascii_alphanumeric)),
    test(&["isalpha"], |call| classify(call, u8::is_ascii_alphabetic)),
    test(&["isblank"], |call| classify(call, |byte| b" \t".contains(byte))),
    test(&["iscntrl"], |call| classify(call, u8::is_ascii_control)),
    test(&["isdigit"], |call| classify(call, u8::is_ascii_digit)),
    test(&["isgraph"], |call| classify(call, u8::is_ascii_graphic)),
    test(&["islower"], |call| classify(call, u8::is_ascii_lowercase)),
    test(&["isprint"], |call| classify(call, |byte| (b' '..=b'~').contains(byte))),
    test(&["ispunct"], |call| classify(call, u8::is_ascii_punctuation)),
    test(&["isspace"], |call| classify(call, |byte| b" \t\n\x0b\x0c\r".contains(byte))),
    test(&["isupper"], |call| classify(call, u8::is_ascii_uppercase)),
    test(&["isxdigit"], |call| classify(call, u8::is_ascii_hexdigit)),
    test(&["tolower"], |call| change_case(call, b'A', b'a')),
    test(&["toupper"], |call| change_case(call, b'a', b'A')),
];

/// The values of the argument, and those of them for which the table has no entry.
fn checked_argument(call: &mut Use) -> (Int, Int) {
    let values = call.integer(0).int().clone();
    let strays = values.outside(EOF, 255);
    if !strays.is_empty() {
        call.fail(Kind::Bounds, strays == values, |_| Detail::Character(values.clone()));
    }
    (values, strays)
}

/// Whether the program may leave the "C" locale, in which no character beyond ASCII has a class.
fn changes_locale(call: &Use) -> bool {
    let functions = call.memory.program.functions.values();
    functions.iter().any(|function| matches!(&*function.name, "setlocale" | "uselocale"))
}

fn classify(call: &mut Use, is_member: fn(&u8) -> bool) -> Option<()> {
    let (values, strays) = checked_argument(call);
    let members: Vec<i128> = (0..128).filter(is_member).map(i128::from).collect();
    let foreign = values.clamp(128, 255);
    let varies = !foreign.is_empty() && !call.name.ends_with("digit") && changes_locale(call);
    let inside = Int::of(members.iter().copied()).meet(&values).join(&strays);
    let outside = members.iter().fold(values, |left, &member| left.without(member));
    for (result, argument) in
        [(INT.any().without(0), if varies { inside.join(&foreign) } else { inside }), (Int::constant(0), outside)]
    {
        if !argument.is_empty() {
            call.give_knowing(result, [(0, argument.into())]);
        }
    }
    Some(())
}

fn change_case(call: &mut Use, from: u8, to: u8) -> Option<()> {
    let (values, strays) = checked_argument(call);
    if !strays.is_empty() {
        return call.give_any();
    }
    // Some locales map `i` and `I` beyond ASCII.
    if values.high() >= b'A'.into() && changes_locale(call) {
        return call.give(values.join(&Int::range(b'A'.into(), 255)));
    }
    let (first, last) = (i128::from(from), i128::from(from) + 25);
    call.give(values.outside(first, last).join(&values.clamp(first, last).plus(i128::from(to) - first)))
}
