//! The primitives that contracts are lowered to. No C function has one of their names.

use airtight_domains::{Cell, Int, Relation, Target, Value};

use super::operands::not_null;
use super::{Model, Use};
use crate::Kind;
use crate::interpreter::{Effect, Term};
use crate::memory::{Mode, offsets_in_one};
use crate::state::{Identity, Storage, Subject};

/// A size beyond this is larger than any object, and still fits 64 bits.
const HUGE: i128 = 1 << 62;
/// No object lies in the first KiB of the address space, or across its middle.
const UNUSED_BYTES: i128 = 1024;
const STRINGS: &[Kind] = &[Kind::Unterminated];

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $kinds:expr, $run:expr;)*) => {
        /// Those that decide a predicate take first whether to do so quietly: they then answer 1 if it surely holds
        /// and 0 otherwise, where they would else fail.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        pub(super) const MODELS: &[Model] = &[$(Model { names: &[$name], arity: 0, kinds: $kinds, run: $run },)*];
    };
}

primitives! {
    /// Fails, and shows its arguments under the names that are the lines of its site's text.
    Fail = "<fail>", &[Kind::Contract], fail;
    /// Of a pointer and a size, and whether they must be writable, their alignment, and whether an empty range counts.
    Valid = "<valid>", &[], |call| decide(call, valid);
    /// Of a pointer and a size.
    Initialized = "<initialized>", &[], |call| decide(call, initialized);
    /// Of two pointers, each with its size.
    Separated = "<separated>", &[], |call| decide(call, separated);
    /// Of a pointer, whether the string must be writable, and whether it must be the first of its array.
    String = "<string>", STRINGS, |call| decide(call, string);
    Length = "<length>", STRINGS, |call| call.length(&call.argument(0)).and_then(|length| call.give(length));
    /// Of two pointers, in elements of a size. In bytes, it must be a multiple of the fourth argument.
    Distance = "<distance>", &[], distance;
    ItemSize = "<item size>", &[], item_size;
    /// Brings a size into 64 bits.
    Clamp = "<clamp>", &[], |call| size(call, 0).and_then(|size| call.give(size));
    /// Returns any value, and lets its arguments escape.
    Any = "<any>", &[], any;
    /// The same for all that its arguments lead to now.
    Escape = "<escape>", &[], |call| any(call).map(|()| _ = call.this.escaped(&call.state));
    /// Whether a pointer is unknown, or one to a function or to memory that may hold pointers.
    LeadsOn = "<leads on>", &[], leads_on;
    IsUnknown = "<is unknown>", &[], is_unknown;
    /// Says which pointer an unknown one in memory is. That is no store.
    Bind = "<bind>", &[], |call| {
        let [place, value] = [0, 1].map(|at| call.argument(at));
        call.this.bind_pointer(&mut call.state, &place, &value);
        call.give_any()
    };
    NewInput = "<new input>", &[], new_input;
    /// Returns a block of the given size, or of any.
    NewBlock = "<new block>", &[], new_block;
    AssumeValid = "<assume valid>", &[], assume_valid;
    AssumeInitialized = "<assume initialized>", &[], |call| {
        unless_empty(call, |call, pointer, size| call.this.assume_initialized(&mut call.state, pointer, size))
    };
    /// Takes a pointer, and whether its string is the first of its array.
    AssumeString = "<assume string>", STRINGS, |call| {
        let (pointer, is_first) = (call.argument(0), constant(call, 1) != 0);
        call.this.assume_string(&mut call.state, &pointer, is_first).and_then(|()| call.give_any())
    };
    /// Any of these bytes may get any value.
    Change = "<change>", &[], |call| unless_empty(call, change);
    /// Takes the index of a separation, a side, its range, and the ranges that are valid in its object.
    Separate = "<separate>", &[], |call| {
        let ([index, side], ranges) = ([0, 1].map(|at| constant(call, at)), ranges(call, 2)?);
        call.this.keep_separation(&mut call.state, index, side, &ranges);
        call.give_any()
    };
    /// Takes the index of a frame, and its ranges.
    OpenFrame = "<open frame>", &[], |call| {
        let (index, ranges) = (constant(call, 0), ranges(call, 1)?);
        call.this.open_frame(&mut call.state, index, &ranges);
        call.give_any()
    };
    CloseFrame = "<close frame>", &[], |call| {
        let index = constant(call, 0);
        call.this.close_frame(&mut call.state, index);
        call.give_any()
    };
    /// A call whose types suit the function, or do not.
    CallThrough = "<call>", &[Kind::Call], |call| {
        if constant(call, 0) == 0 {
            call.fail(Kind::Call, false, |_| "the function has another type than it is called with".to_owned());
        }
        call.give_any()
    };
    Recurse = "<recurse>", &[Kind::Policy], |call| {
        call.fail(Kind::Policy, false, |_| "the function may call itself; `--allow recursion` permits that".to_owned());
        call.give_any()
    };
    /// Reports each function that a pointer may aim at as a probe, whose argument is the function's number.
    Start = "<start>", &[], start;
}

fn constant(call: &Use, at: usize) -> usize {
    call.argument(at).value.as_constant().unwrap_or(0) as usize
}

fn size(call: &mut Use, at: usize) -> Option<Term> {
    let size = call.integer(at);
    let size = call.this.tighten(&call.state, size)?;
    let clamped = || size.int().minimum(&Int::constant(HUGE)).maximum(&Int::constant(-HUGE)).into();
    Some(if size.int().within(-HUGE, HUGE) { size.clone() } else { clamped() })
}

/// The arguments from one on, as pointers with their sizes.
fn ranges(call: &mut Use, from: usize) -> Option<Vec<[Term; 2]>> {
    (from..call.arguments.len()).step_by(2).map(|at| Some([call.argument(at), size(call, at + 1)?])).collect()
}

fn fail(call: &mut Use) -> Option<()> {
    let names = call.this.program.sites[call.site].text.lines();
    let shown = names.enumerate().map(|(at, name)| match call.argument(at).value {
        Value::Float(float) => format!("`{name}` is {float}"),
        Value::Int(int) if call.argument_type(at) != Some(airtight_ir::Scalar::Pointer) => format!("`{name}` is {int}"),
        pointer => format!("`{name}` {}", call.this.aim(&pointer)),
    });
    let values = shown.collect::<Vec<_>>().join(", and ");
    call.fail(Kind::Contract, false, |_| values);
    None
}

/// `check` says whether the second argument cannot have been null.
fn decide(call: &mut Use, check: fn(&mut Use) -> Option<bool>) -> Option<()> {
    if constant(call, 0) == 0 {
        let known = check(call)?.then(|| not_null(&call.argument(1))).flatten();
        return call.give_knowing(Term::constant(1), known.map(|pointer| (1, pointer.value)));
    }
    let (mark, mut goes_on) = (call.this.log.mark(), false);
    call.case(|call| check(call).map(|_| goes_on = true));
    let holds = call.this.log.invocation(mark).failures.is_empty() && goes_on;
    call.give(Term::constant(holds))
}

/// Checks a range where it is not empty, and says whether it never is.
fn where_filled(call: &mut Use, check: impl FnOnce(&mut Use, &Term, &Term) -> Option<()>) -> Option<bool> {
    let (pointer, size, mut passes) = (call.argument(1), size(call, 2)?, false);
    call.case(|call| {
        let size = call.this.assume_sign(&mut call.state, size.clone(), Relation::Greater)?;
        check(call, &pointer, &size).map(|()| passes = true)
    });
    (passes || size.int().low() <= 0).then_some(size.int().low() > 0)
}

fn valid(call: &mut Use) -> Option<bool> {
    let (mode, align) = (if constant(call, 3) == 0 { Mode::Read } else { Mode::Write }, constant(call, 4) as u64);
    let check = |call: &mut Use, pointer: &Term, size: &Term| {
        call.check_alignment(pointer, align);
        call.this.locate_range(&mut call.state, call.site, pointer, size, mode).map(drop)
    };
    let is_filled = where_filled(call, check)?;
    if !is_filled && constant(call, 5) != 0 {
        check(call, &call.argument(1), &Term::constant(0))?;
    }
    Some(is_filled)
}

fn initialized(call: &mut Use) -> Option<bool> {
    where_filled(call, |call, pointer, size| call.read(pointer, size, true).map(drop))
}

fn separated(call: &mut Use) -> Option<bool> {
    let (other, other_size) = (call.argument(3), size(call, 4)?);
    where_filled(call, |call, pointer, size| {
        let Some(other_size) = call.this.assume_sign(&mut call.state, other_size, Relation::Greater) else {
            return Some(());
        };
        if call.may_overlap([pointer, &other], [size, &other_size]).is_some() {
            let aims = [pointer, &other].map(|side| call.this.aim(&side.value));
            call.fail(Kind::Overlap, false, |_| format!("one {}, and the other {}", aims[0], aims[1]));
        }
        Some(())
    })
    .map(|_| false)
}

fn string(call: &mut Use) -> Option<bool> {
    let pointer = call.argument(1);
    let length = call.length(&pointer)?;
    if constant(call, 2) != 0 {
        call.this.locate_range(&mut call.state, call.site, &pointer, &length.plus(1), Mode::Write)?;
    }
    if constant(call, 3) != 0 {
        let start =
            pointer.value.to_pointer().map(|target| Some(Target { offset: Int::constant(0), ..target.clone() }));
        let (first, offset) = (call.length(&Value::from(start).into())?, pointer.numbers().unwrap_or(Int::ANY));
        if !call.this.must_be_at_most(&call.state, &Term::new(offset, pointer.form), &first) {
            call.fail(Kind::Bounds, false, |_| "an earlier terminator may lie in its array".to_owned());
        }
    }
    Some(true)
}

fn distance(call: &mut Use) -> Option<()> {
    let ([left, right], stride) = ([0, 1].map(|at| call.argument(at)), constant(call, 2).max(1) as i128);
    let is_address = |term: &Term| term.value.as_int().is_some_and(|addresses| !call.this.is_wild(addresses));
    let bytes = match offsets_in_one(&left.value, &right.value) {
        Some(region) if !call.this.regions.is_summary(region) => {
            call.this.position(&left).minus(&call.this.position(&right))
        }
        _ if is_address(&left) && is_address(&right) => left.minus(&right),
        _ => {
            let aims = [&left, &right].map(|side| call.this.aim(&side.value));
            call.fail(Kind::PointerRelation, false, |_| format!("one pointer {}, and the other {}", aims[0], aims[1]));
            return call.give_any();
        }
    };
    let bytes = call.this.tighten(&call.state, bytes)?;
    if !bytes.int().is_multiple_of(constant(call, 3).max(1) as u64) {
        call.fail(Kind::Alignment, false, |_| "one of two pointers may not be aligned for its type".to_owned());
    }
    let values = bytes.int().divide(&Int::constant(stride));
    let is_exact = bytes.int().low() >= 0 || bytes.int().is_multiple_of(stride as u64);
    let count = if is_exact { call.this.quotient(&mut call.state, &bytes, stride, values) } else { values.into() };
    call.give(count)
}

fn item_size(call: &mut Use) -> Option<()> {
    let handle = call.argument(0).value;
    let is_handle = |target: &Target| {
        call.this.given(target.region).is_some()
            && target.position().within(0, 0)
            && call.state.get(target.region).is_some()
    };
    if crate::state::offsets(&handle).is_none() || !handle.targets().iter().all(is_handle) {
        call.fail(Kind::Contract, false, |this| {
            format!("no call is known to have made the handle, which {}", this.aim(&handle))
        });
        return call.give_any();
    }
    handle.targets().iter().for_each(|target| call.this.footprint.note_whole(target.region, false));
    let sizes = Int::union(handle.targets().iter().map(|target| call.this.size(&call.state, target.region)));
    let size = match handle.sole_target() {
        Some(target) => call.this.ghost_term(&mut call.state, target.region, &Subject::Size(target.region), sizes),
        None => sizes.into(),
    };
    call.give(size)
}

fn any(call: &mut Use) -> Option<()> {
    (0..call.arguments.len()).for_each(|at| call.this.escapes.add(&call.argument(at).value));
    call.give_any()
}

fn leads_on(call: &mut Use) -> Option<()> {
    let mut leads_on = call.this.is_wild(&call.argument(0).value.to_pointer().absolute);
    for target in call.argument(0).value.targets() {
        call.this.observe(&mut call.state, target.region);
        if !call.this.regions.is_constant(target.region) {
            call.this.footprint.note_whole(target.region, false);
        }
        leads_on |= matches!(call.this.regions.identity(target.region), Identity::Function(_))
            || call.this.storage(&call.state, target.region).is_some_and(|storage| storage.content.marks() != 0);
    }
    call.give(Term::constant(leads_on))
}

fn is_unknown(call: &mut Use) -> Option<()> {
    let addresses = call.argument(0).value.to_pointer().absolute.wrap(call.this.address);
    call.give(Term::constant(call.this.is_wild(&addresses)))
}

/// Bytes that may be uninitialised, or hold anything.
fn unknown_storage(call: &Use, region: airtight_domains::Region) -> Storage {
    let capacity = call.this.regions.capacity(region);
    let content = call.this.bytes(Cell { uninitialized: true, ..Cell::any(8) }, capacity);
    match call.this.regions.fixed_size(region) {
        Some(_) => content.into(),
        None => Storage::sized(content, Int::range(0, i128::from(capacity) - UNUSED_BYTES)),
    }
}

fn new_input(call: &mut Use) -> Option<()> {
    let region = call.argument(0).value.sole_target()?.region;
    call.this.footprint.note_whole(region, true);
    call.this.outdate_region(&mut call.state, region);
    call.state.set(region, unknown_storage(call, region));
    any(call)
}

fn new_block(call: &mut Use) -> Option<()> {
    let region = call.this.free_slot(&mut call.state, call.site);
    let mut storage = unknown_storage(call, region);
    if !call.arguments.is_empty() {
        let size = size(call, 0)?;
        let size = size.with(size.int().meet(storage.size()?))?;
        storage.ghosts_mut().size = Some(size.int().clone());
        call.this.assign(&mut call.state, &Subject::Size(region), &size);
    }
    call.state.set(region, storage);
    call.give(Value::from(Target::start_of(region)))
}

fn assume_valid(call: &mut Use) -> Option<()> {
    let (pointer, size) = (call.argument(0), call.integer(1));
    let size = call.this.tighten(&call.state, size)?;
    let pointer = if size.int().low() > 0 { not_null(&pointer)? } else { pointer };
    call.this.assume_valid(&mut call.state, &pointer, &size)?;
    call.give_knowing(Term::constant(1), [(0, pointer.value)])
}

/// Does something to a range, with the case that its size is negative kept apart.
fn unless_empty(call: &mut Use, act: fn(&mut Use, &Term, &Term) -> Option<()>) -> Option<()> {
    let (pointer, size) = (call.argument(0), size(call, 1)?);
    if size.int().low() < 0 {
        call.case(|call| {
            call.this.assume_sign(&mut call.state, size.clone(), Relation::Less).and_then(|_| call.give_any())
        });
    }
    let size = call.this.assume_sign(&mut call.state, size, Relation::GreaterOrEqual)?;
    let pointer = call.this.tighten(&call.state, pointer)?;
    act(call, &pointer, &size)?;
    call.give_any()
}

fn change(call: &mut Use, pointer: &Term, size: &Term) -> Option<()> {
    let (size, site) = (call.between(&Term::constant(0), size)?, call.site);
    let Some(location) = call.this.mutely(|this| this.locate_range(&mut call.state, site, pointer, &size, Mode::Write))
    else {
        return Some(());
    };
    // A pointer that is stored there may stay, or be moved elsewhere.
    for spot in &location.spots {
        call.this.remember_initialized(&mut call.state, spot.region);
        if let Some(storage) = call.state.get(spot.region).filter(|storage| storage.content.marks() != 0) {
            let first = spot.position.int().low() as u64 * 8;
            storage.content.for_each_cell(first, spot.end * 8, &mut |cell| call.this.escapes.add(&cell.value));
        }
    }
    let payload = call.any_bytes(location.size.clone());
    call.this.write(&mut call.state, &location, &payload);
    Some(())
}

/// A task that only a refinement finds is not analysed, so it keeps the check open.
fn start(call: &mut Use) -> Option<()> {
    let (entry, prepared) = (call.argument(0).value, call.this.prepared);
    let mut is_known = crate::state::offsets(&entry).is_some();
    for target in entry.targets() {
        let Identity::Function(task) = call.this.regions.identity(target.region) else {
            is_known = false;
            continue;
        };
        call.this.log.effect(Effect::Probe(call.site, task.0 as usize, Int::constant(0)));
        is_known &= prepared.watch.tasks.contains(&task) || prepared.roles.tasks.contains(&task);
    }
    if !is_known {
        call.fail(Kind::Contract, false, |this| format!("the pointer {}; `--task` names a task", this.aim(&entry)));
    }
    call.give_any()
}
