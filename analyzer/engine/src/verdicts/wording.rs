//! The sentences of checks, in the user's own C.

use airtight_memory::alarms::Action;
use airtight_memory::experience::Proof;

use crate::Kind;

/// What may go wrong, or with `definite` what does.
pub(super) fn failure(text: &str, kind: Kind, action: Action, definite: bool) -> String {
    let say = |may: &str, does: &str| format!("`{text}` {}", if definite { does } else { may });
    let is_call = text.ends_with(')') && !text.starts_with('*') && !text.starts_with('(');
    let access = |place: &str| {
        let (verb, verbs, done) =
            if action == Action::Write { ("write", "writes", "written") } else { ("read", "reads", "read") };
        if is_call {
            say(&format!("may {verb} {place}"), &format!("{verbs} {place}"))
        } else {
            say(&format!("may be {done} {place}"), &format!("is {done} {place}"))
        }
    };
    match kind {
        Kind::Bounds => access("out of bounds"),
        Kind::Subobject => access("outside its member or row"),
        Kind::Null => access("through a null pointer"),
        Kind::Dangling => access("through a pointer to an object that has ended"),
        Kind::Alignment => access("at an address that does not suit its type"),
        Kind::ReadOnly => say("may change a constant", "changes a constant"),
        Kind::Unterminated => say("may read a string that has no terminator", "reads a string that has no terminator"),
        Kind::Overlap => say("may copy between bytes that overlap", "copies between bytes that overlap"),
        Kind::Uninitialized if is_call => {
            say("may use a value that is not initialised", "uses a value that is not initialised")
        }
        Kind::Uninitialized => say("may be used before it is initialised", "is used before it is initialised"),
        Kind::Division => say("may divide by zero", "divides by zero"),
        Kind::Overflow => say("may overflow", "overflows"),
        Kind::Shift => say("may be a shift that C leaves undefined", "is a shift that C leaves undefined"),
        Kind::Conversion => say("may not fit the integer type", "does not fit the integer type"),
        Kind::PointerRelation => {
            say("may relate pointers into different objects", "relates pointers into different objects")
        }
        Kind::Call => say("may be an invalid call", "is an invalid call"),
        Kind::Free => say("may free what is not a live block", "frees what is not a live block"),
        Kind::Assertion | Kind::Contract => say("may fail", "fails"),
        Kind::Policy => say("may be forbidden by policy", "is forbidden by policy"),
        Kind::Unsupported => format!("`{text}` cannot be analysed"),
    }
}

/// What holds at a proved check.
pub(super) fn success(text: &str, kind: Kind) -> String {
    let holds = match kind {
        Kind::Bounds => "stays in bounds",
        Kind::Subobject => "stays in its member or row",
        Kind::Null => "goes through no null pointer",
        Kind::Dangling => "goes to a live object",
        Kind::Alignment => "is aligned for its type",
        Kind::ReadOnly => "changes no constant",
        Kind::Unterminated => "finds a terminator",
        Kind::Overlap => "copies between bytes that are apart",
        Kind::Uninitialized => "uses initialised values only",
        Kind::Division => "never divides by zero",
        Kind::Overflow => "never overflows",
        Kind::Shift => "is a defined shift",
        Kind::Conversion => "fits the integer type",
        Kind::PointerRelation => "relates pointers into one object",
        Kind::Call => "is a valid call",
        Kind::Free => "frees a live block or null",
        Kind::Assertion | Kind::Contract => "holds",
        Kind::Policy | Kind::Unsupported => "keeps to the policy",
    };
    format!("`{text}` {holds}")
}

/// The values that prove a check, if the fact is about that kind.
pub(super) fn proof(fact: Proof, kind: Kind) -> Option<String> {
    let range = |low: i128, high: i128| if low == high { low.to_string() } else { format!("{low}..={high}") };
    Some(match (fact, kind) {
        (Proof::Index { low, high, count }, Kind::Bounds | Kind::Subobject) => {
            format!("the index is {}, and the array's length is {count}", range(low, high))
        }
        (Proof::Bytes { size: ..0, .. }, Kind::Bounds) => "each access lies inside its own object".to_owned(),
        (Proof::Bytes { low, high, size }, Kind::Bounds) if low <= high => {
            format!("it takes bytes {} of an object of {size}", range(low, high))
        }
        (Proof::Result { low, high }, Kind::Overflow | Kind::Conversion) => {
            format!("the result is {}", range(low, high))
        }
        (Proof::Divisor { low, high }, Kind::Division) if low < 0 && 0 < high => {
            format!("the divisor is {}, but never 0", range(low, high))
        }
        (Proof::Divisor { low, high }, Kind::Division) => format!("the divisor is {}", range(low, high)),
        (Proof::Count { low, high }, Kind::Shift) => format!("the count is {}", range(low, high)),
        _ => return None,
    })
}
