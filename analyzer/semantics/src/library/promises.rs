//! The primitives that contracts are lowered to. No C function has one of their names.

use airtight_domains::{Cell, Int, Relation, Target, Value};
use airtight_memory::alarms::{Detail, Shown};
use airtight_memory::door::{assigns, assumptions, inputs, lifetimes, ranges, validity};
use airtight_memory::facts::{constraints, relations};
use airtight_memory::location::Mode;
use airtight_memory::regions::Identity;
use airtight_memory::state::Storage;
use airtight_memory::term::{Term, offsets, offsets_in_one};
use airtight_memory::threads::visibility;
use airtight_prepare::Kind;

use super::operands::not_null;
use super::{Model, Use};
use crate::expressions::arithmetic;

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
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        pub(crate) const MODELS: &[Model] = &[$(Model { names: &[$name], arity: 0, kinds: $kinds, run: $run },)*];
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

    /// Whether a pointer is unknown, or one to a function or to memory that may hold pointers.
    LeadsOn = "<leads on>", &[], leads_on;
    IsUnknown = "<is unknown>", &[], is_unknown;
    /// Says which pointer an unknown one in memory is. That is no store.
    Bind = "<bind>", &[], |call| {
        let [place, value] = [0, 1].map(|at| call.argument(at));
        assumptions::bind_pointer(call.memory, &mut call.state, &place, &value);
        call.give_any()
    };
    NewInput = "<new input>", &[], new_input;
    /// Returns a block of the given size, or of any.
    NewBlock = "<new block>", &[], new_block;
    AssumeValid = "<assume valid>", &[], assume_valid;
    AssumeInitialized = "<assume initialized>", &[], |call| {
        unless_empty(call, |call, pointer, size| assumptions::assume_initialized(call.memory, &mut call.state, pointer, size))
    };
    /// Takes a pointer, and whether its string is the first of its array.
    AssumeString = "<assume string>", STRINGS, |call| {
        let (pointer, is_first) = (call.argument(0), constant(call, 1) != 0);
        assumptions::assume_string(call.memory, &mut call.state, &pointer, is_first).and_then(|()| call.give_any())
    };
    /// Any of these bytes may get any value.
    Change = "<change>", &[], |call| unless_empty(call, change);
    /// Takes the index of a separation, a side, its range, and the ranges that are valid in its object.
    Separate = "<separate>", &[], |call| {
        let ([index, side], ranges) = ([0, 1].map(|at| constant(call, at)), ranges(call, 2)?);
        inputs::keep_separation(call.memory, &mut call.state, index, side, &ranges);
        call.give_any()
    };
    /// Takes the index of a frame, and its ranges. Returns whether an earlier call has it open.
    OpenFrame = "<open frame>", &[], |call| {
        let (index, ranges) = (constant(call, 0), ranges(call, 1)?);
                let [may_be_closed, may_be_open] = assigns::frame_states(call.memory, &call.state, index);
        call.case(|call| {
            may_be_open.then(|| assigns::reopen_frame(call.memory, &mut call.state, index, &ranges))?;
            call.give(Term::constant(1))
        });
        may_be_closed.then(|| assigns::open_frame(call.memory, &mut call.state, index, &ranges))?;
        call.give(Term::constant(0))
    };
    /// Takes the index of a frame, and what opening it returned.
    CloseFrame = "<close frame>", &[], |call| {
        let (index, was_open) = (constant(call, 0), call.integer(1));
        if !was_open.int().within(0, 0) {
            call.give_any();
        }
        was_open.int().contains(0).then_some(())?;
        assigns::close_frame(call.memory, &mut call.state, index);
        call.give_any()
    };
    /// A call whose types suit the function, or do not.
    CallThrough = "<call>", &[Kind::Call], |call| {
        if constant(call, 0) == 0 {
            call.fail(Kind::Call, false, |_| Detail::OtherType);
        }
        call.give_any()
    };
    Recurse = "<recurse>", &[Kind::Policy], |call| {
        call.fail(Kind::Policy, false, |_| Detail::PossibleRecursion);
        call.give_any()
    };
    /// Creates a task from a pointer to its function, and its argument.
    Start = "<start>", &[], start;
}

fn constant(call: &Use, at: usize) -> usize {
    call.argument(at).value.as_constant().unwrap_or(0) as usize
}

fn size(call: &mut Use, at: usize) -> Option<Term> {
    let size = call.integer(at);
    let size = constraints::tighten(&call.state, size)?;
    let clamped = || size.int().minimum(&Int::constant(HUGE)).maximum(&Int::constant(-HUGE)).into();
    Some(if size.int().within(-HUGE, HUGE) { size.clone() } else { clamped() })
}

/// The arguments from one on, as pointers with their sizes.
fn ranges(call: &mut Use, from: usize) -> Option<Vec<[Term; 2]>> {
    (from..call.arguments.len()).step_by(2).map(|at| Some([call.argument(at), size(call, at + 1)?])).collect()
}

fn fail(call: &mut Use) -> Option<()> {
    let shown = (0..call.arguments.len()).map(|at| match call.argument(at).value {
        Value::Float(float) => Shown::Float(float),
        Value::Int(int) if call.argument_type(at) != Some(airtight_ir::Scalar::Pointer) => Shown::Int(int),
        pointer => Shown::Pointer(call.memory.aim(&pointer)),
    });
    let detail = Detail::Clause(call.site, shown.collect());
    call.fail(Kind::Contract, false, |_| detail);
    None
}

/// `check` says whether the second argument cannot have been null.
fn decide(call: &mut Use, check: fn(&mut Use) -> Option<bool>) -> Option<()> {
    if constant(call, 0) == 0 {
        let known = check(call)?.then(|| not_null(&call.argument(1))).flatten();
        return call.give_knowing(Term::constant(1), known.map(|pointer| (1, pointer.value)));
    }
    let (mark, mut goes_on) = (call.memory.log.mark(), false);
    call.case(|call| check(call).map(|_| goes_on = true));
    let holds = call.memory.log.failures(mark).next().is_none() && goes_on;
    call.memory.log.withdraw(mark);
    call.give(Term::constant(holds))
}

/// Checks a range where it is not empty, and says whether it never is.
fn where_filled(call: &mut Use, check: impl FnOnce(&mut Use, &Term, &Term) -> Option<()>) -> Option<bool> {
    let (pointer, size, mut passes) = (call.argument(1), size(call, 2)?, false);
    call.case(|call| {
        let size = constraints::assume_sign(call.memory, &mut call.state, size.clone(), Relation::Greater)?;
        check(call, &pointer, &size).map(|()| passes = true)
    });
    (passes || size.int().low() <= 0).then_some(size.int().low() > 0)
}

fn valid(call: &mut Use) -> Option<bool> {
    let (mode, align) = (if constant(call, 3) == 0 { Mode::Read } else { Mode::Write }, constant(call, 4) as u64);
    let check = |call: &mut Use, pointer: &Term, size: &Term| {
        call.check_alignment(pointer, align);
        validity::locate_range(call.memory, &mut call.state, call.site, pointer, size, mode).map(drop)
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
        let Some(other_size) = constraints::assume_sign(call.memory, &mut call.state, other_size, Relation::Greater)
        else {
            return Some(());
        };
        if call.may_overlap([pointer, &other], [size, &other_size]).is_some() {
            let aims = [pointer, &other].map(|side| call.memory.aim(&side.value));
            call.fail(Kind::Overlap, false, |_| Detail::TwoPointers(aims));
        }
        Some(())
    })
    .map(|_| false)
}

fn string(call: &mut Use) -> Option<bool> {
    let pointer = call.argument(1);
    let length = call.length(&pointer)?;
    if constant(call, 2) != 0 {
        validity::locate_range(call.memory, &mut call.state, call.site, &pointer, &length.plus(1), Mode::Write)?;
    }
    if constant(call, 3) != 0 {
        let start =
            pointer.value.to_pointer().map(|target| Some(Target { offset: Int::constant(0), ..target.clone() }));
        let (first, offset) = (call.length(&Value::from(start).into())?, pointer.numbers().unwrap_or(Int::ANY));
        if !constraints::must_be_at_most(call.memory, &call.state, &Term::new(offset, pointer.form), &first) {
            call.fail(Kind::Bounds, false, |_| Detail::EarlierTerminator);
        }
    }
    Some(true)
}

fn distance(call: &mut Use) -> Option<()> {
    let ([left, right], stride) = ([0, 1].map(|at| call.argument(at)), constant(call, 2).max(1) as i128);
    let is_address = |term: &Term| term.value.as_int().is_some_and(|addresses| !call.memory.is_wild(addresses));
    let bytes = match offsets_in_one(&left.value, &right.value) {
        Some(region) if !call.memory.regions.is_summary(region) => left.position().minus(&right.position()),
        _ if is_address(&left) && is_address(&right) => left.minus(&right),
        _ => {
            let aims = [&left, &right].map(|side| call.memory.aim(&side.value));
            call.fail(Kind::PointerRelation, false, |_| Detail::TwoPointers(aims));
            return call.give_any();
        }
    };
    let bytes = constraints::tighten(&call.state, bytes)?;
    if !bytes.int().is_multiple_of(constant(call, 3).max(1) as u64) {
        call.fail(Kind::Alignment, false, |_| Detail::UnalignedPair);
    }
    let values = bytes.int().divide(&Int::constant(stride));
    let is_exact = bytes.int().low() >= 0 || bytes.int().is_multiple_of(stride as u64);
    let count = if is_exact {
        arithmetic::quotient(call.memory, &mut call.state, &bytes, stride, values)
    } else {
        values.into()
    };
    call.give(count)
}

fn item_size(call: &mut Use) -> Option<()> {
    let handle = call.argument(0).value;
    let is_handle = |target: &Target| {
        call.memory.given(target.region).is_some()
            && target.position().within(0, 0)
            && !call.memory.size(&call.state, target.region).is_empty()
    };
    if offsets(&handle).is_none() || !handle.targets().iter().all(is_handle) {
        call.fail(Kind::Contract, false, |memory| Detail::UnknownHandle(memory.aim(&handle)));
        return call.give_any();
    }

    let sizes = Int::union(handle.targets().iter().map(|target| call.memory.size(&call.state, target.region)));
    let size = match handle.sole_target() {
        Some(target) => relations::size_term(call.memory, &mut call.state, target.region),
        None => sizes.into(),
    };
    call.give(size)
}

fn any(call: &mut Use) -> Option<()> {
    (0..call.arguments.len()).for_each(|at| call.memory.escape(&call.argument(at).value));
    call.give_any()
}

fn leads_on(call: &mut Use) -> Option<()> {
    let mut leads_on = call.memory.is_wild(&call.argument(0).value.to_pointer().absolute);
    for target in call.argument(0).value.targets() {
        let bits = call.memory.regions.capacity(target.region) * 8;
        visibility::observe(call.memory, &mut call.state, target.region, &airtight_domains::Spread::at(0), bits);

        leads_on |= matches!(call.memory.regions.identity(target.region), Identity::Function(_))
            || call.memory.look(&call.state, target.region).is_some_and(|storage| storage.content.marks() != 0);
    }
    call.give(Term::constant(leads_on))
}

fn is_unknown(call: &mut Use) -> Option<()> {
    let addresses = call.argument(0).value.to_pointer().absolute.wrap(call.memory.address);
    call.give(Term::constant(call.memory.is_wild(&addresses)))
}

/// Bytes that may be uninitialised, or hold anything.
fn unknown_storage(call: &Use, size: Option<u64>) -> Storage {
    let (byte, most) = (Cell { uninitialized: true, ..Cell::any(8) }, i128::from(call.memory.regions.block_capacity()));
    match size {
        Some(size) => call.memory.bytes(byte, size).into(),
        None => call.memory.sized(byte, Int::range(0, most - UNUSED_BYTES)),
    }
}

fn new_input(call: &mut Use) -> Option<()> {
    let region = call.argument(0).value.sole_target()?.region;
    let storage = unknown_storage(call, call.memory.regions.fixed_size(region));
    lifetimes::define(call.memory, &mut call.state, region, storage);
    any(call)
}

fn new_block(call: &mut Use) -> Option<()> {
    let (mut storage, mut given) = (unknown_storage(call, None), None);
    if !call.arguments.is_empty() {
        let size = size(call, 0)?;
        let size = size.with(size.int().meet(storage.size()?))?;
        (storage.ghosts_mut().size, given) = (Some(size.int().clone()), Some(size));
    }
    let region = lifetimes::allocate(call.memory, &mut call.state, call.site, storage);
    given.iter().for_each(|size| relations::relate_size(call.memory, &mut call.state, region, size));
    call.give(Value::from(Target::start_of(region)))
}

fn assume_valid(call: &mut Use) -> Option<()> {
    let (pointer, size) = (call.argument(0), call.integer(1));
    let size = constraints::tighten(&call.state, size)?;
    let pointer = if size.int().low() > 0 { not_null(&pointer)? } else { pointer };
    assumptions::assume_valid(call.memory, &mut call.state, &pointer, &size)?;
    call.give_knowing(Term::constant(1), [(0, pointer.value)])
}

/// Does something to a range, with the case that its size is negative kept apart.
fn unless_empty(call: &mut Use, act: fn(&mut Use, &Term, &Term) -> Option<()>) -> Option<()> {
    let (pointer, size) = (call.argument(0), size(call, 1)?);
    if size.int().low() < 0 {
        call.case(|call| {
            constraints::assume_sign(call.memory, &mut call.state, size.clone(), Relation::Less)
                .and_then(|_| call.give_any())
        });
    }
    let size = constraints::assume_sign(call.memory, &mut call.state, size, Relation::GreaterOrEqual)?;
    let pointer = constraints::tighten(&call.state, pointer)?;
    act(call, &pointer, &size)?;
    call.give_any()
}

fn change(call: &mut Use, pointer: &Term, size: &Term) -> Option<()> {
    let (size, site) = (call.between(&Term::constant(0), size)?, call.site);
    let Some(location) =
        call.memory.mutely(|memory| validity::locate_range(memory, &mut call.state, site, pointer, &size, Mode::Write))
    else {
        return Some(());
    };
    // A pointer that is stored there may stay, or be moved elsewhere.
    for spot in &location.spots {
        assumptions::remember_initialized(call.memory, &mut call.state, spot.region);
        if let Some(storage) = call.memory.look(&call.state, spot.region).filter(|storage| storage.content.marks() != 0)
        {
            let first = spot.position.int().low() as u64 * 8;
            storage.content.for_each_cell(first, spot.end * 8, &mut |cell| call.memory.escape(&cell.value));
        }
    }
    let payload = call.any_bytes(location.size.clone());
    ranges::write(call.memory, &mut call.state, &location, &payload);
    Some(())
}

/// A task that is created through an unknown pointer may be any function that has escaped.
fn start(call: &mut Use) -> Option<()> {
    let (entry, argument) = (call.argument(0).value, call.argument(1).value);
    if !super::threads::create(call, &entry, &argument) {
        call.fail(Kind::Contract, false, |memory| Detail::UnknownTask(memory.aim(&entry)));
    }
    call.give_any()
}
