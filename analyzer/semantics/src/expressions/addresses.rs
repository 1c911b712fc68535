//! Making pointers, moving them, and arithmetic on integers that hold them.

use airtight_domains::{Int, Lattice, Pointer, Target, Value, Width};
use airtight_ir::{Base, BinaryOp, ObjectId, Place, SiteId, Step, TypeId, TypeKind};
use airtight_memory::Memory;
use airtight_memory::alarms::{Action, Detail};
use airtight_memory::facts::{constraints, relations};
use airtight_memory::state::State;
use airtight_memory::term::{Term, offsets};
use airtight_prepare::Kind;

use crate::expressions::{arithmetic, evaluate};

/// Offsets beyond this are not told apart.
const FAR: i128 = 1 << 63;

fn saturated(offset: Int) -> Int {
    if offset.within(-FAR, FAR) {
        offset
    } else {
        Int::range(offset.low().clamp(-FAR, FAR), offset.high().clamp(-FAR, FAR))
    }
}

/// The address of a variable. That of a weak one that nothing defines may be null.
pub(crate) fn address_of_object(memory: &mut Memory, id: ObjectId) -> Value {
    let mut pointer = Pointer::to([Target::start_of(memory.regions.of_object(id))]);
    let object = &memory.program.objects[id];
    if object.weak && matches!(object.storage, airtight_ir::Storage::External { defined: false }) {
        pointer.absolute = Int::constant(0);
    }
    pointer.into()
}

pub(crate) fn address_of(memory: &mut Memory, state: &mut State, place: &Place) -> Option<Term> {
    let mut term = match &place.base {
        Base::Object(object) => address_of_object(memory, *object).into(),
        Base::Pointer { pointer, .. } => evaluate::evaluate(memory, state, pointer)?,
    };
    // Addresses that have left their window keep it, so that an access through them is found out.
    let mut strays = Pointer::to([]);
    for step in &place.steps {
        let (at, window, index) = match step {
            Step::Member { offset, size, .. } => (offset.0, size.map(|size| size.0), Term::constant(0)),
            Step::Index { index, stride, count } => (
                0,
                count.map(|count| count * stride.0),
                evaluate::integer(memory, state, index)?.times(stride.0.into()),
            ),
        };
        term = constraints::tighten(state, term)?;
        let (at, moved) = (i128::from(at), index.int().plus(at.into()));
        strays = strays.map(|target| Some(Target { offset: saturated(target.offset.add(&moved)), ..target.clone() }));
        let mut pointer = term.value.to_pointer().map(|target| {
            let last = target.window.map(|size| i128::from(size) - at - window.map_or(0, i128::from));
            let (inside, outside) = match last {
                Some(..0) => (Int::EMPTY, target.offset.clone()),
                Some(last) => (target.offset.clamp(0, last), target.offset.outside(0, last)),
                // A flexible array member has a start, though no end.
                None if target.start.high() > 0 => (target.offset.at_least(0), target.offset.at_most(-1)),
                None => (target.offset.clone(), Int::EMPTY),
            };
            strays.add(Target { offset: saturated(outside.add(&moved)), ..target.clone() });
            let start = saturated(target.start.add(&inside).plus(at));
            Some(Target { region: target.region, window, start, offset: saturated(index.int().clone()) })
        });
        pointer.absolute = pointer.absolute.add(&moved).wrap(memory.address);
        let exact = strays.targets().is_empty() && index.int().within(-FAR, FAR);
        term = Term { value: pointer.into(), form: index.form.filter(|_| exact) };
    }
    if !strays.targets().is_empty() {
        term = term.value.join(&strays.into()).into();
    }
    Some(if offsets(&term.value).is_some() { term } else { term.value.into() })
}

/// A pointer moved by a number of bytes.
pub fn offset(memory: &mut Memory, state: &mut State, pointer: &Term, bytes: &Term) -> Option<Term> {
    if pointer.value.as_int().is_some() {
        let sum = relations::sum(memory, state, pointer, bytes, true);
        return evaluate::wrapped(state, sum, memory.address);
    }
    let mut exact = true;
    let mut moved = pointer.value.to_pointer().map(|target| {
        let offset = target.offset.add(bytes.int());
        exact &= offset.within(-FAR, FAR);
        Some(Target { offset: saturated(offset), ..target.clone() })
    });
    moved.absolute = moved.absolute.add(bytes.int()).wrap(memory.address);
    let related = exact && moved.absolute.is_empty() && (pointer.form.is_some() || bytes.form.is_some());
    let form = related
        .then(|| relations::form(memory, state, pointer)?.add(&relations::form(memory, state, bytes)?))
        .flatten();
    Some(Term { value: moved.into(), form })
}

/// Whether two pointers surely aim into one and the same object.
pub fn share_a_region(memory: &Memory, left: &Value, right: &Value) -> bool {
    let sure = |value: &Value| offsets(value).is_some();
    let Some(first) = left.targets().first().filter(|_| sure(left) && sure(right)) else { return false };
    !memory.regions.is_summary(first.region)
        && left.targets().iter().chain(right.targets()).all(|target| target.region == first.region)
}

/// Checks that two pointers may be ordered or subtracted.
pub(crate) fn relate_pointers(memory: &mut Memory, left: &Value, right: &Value, site: SiteId) {
    let absolute = |value: &Value| value.as_int().is_some_and(|addresses| !memory.is_wild(addresses));
    if !(share_a_region(memory, left, right) || (absolute(left) && absolute(right))) {
        let shared = left.targets().iter().any(|a| {
            right.targets().iter().any(|b| a.region == b.region || memory.regions.may_be_same([a.region, b.region]))
        });
        let definite = !shared && [left, right].iter().all(|value| offsets(value).is_some());
        memory.fail(site, Kind::PointerRelation, Action::Other, definite, |memory| {
            Detail::TwoPointers([left, right].map(|it| memory.aim(it)))
        });
    }
}

pub(crate) fn distance(
    memory: &mut Memory,
    state: &mut State,
    left: &Term,
    right: &Term,
    scale: u64,
    site: SiteId,
) -> Option<Term> {
    relate_pointers(memory, &left.value, &right.value, site);
    let width = Width::signed(memory.address.bits);
    let bytes = match (left.value.as_int(), right.value.as_int()) {
        (Some(_), Some(_)) => left.minus(right),
        _ if share_a_region(memory, &left.value, &right.value) => left.position().minus(&right.position()),
        _ => {
            [left, right].into_iter().for_each(|term| memory.escape(&term.value));
            return Some(width.any().into());
        }
    };
    let bytes = constraints::tighten(state, bytes).and_then(|bytes| evaluate::wrapped(state, bytes, width))?;
    let (values, is_whole) = (bytes.int().divide(&Int::constant(scale.into())), bytes.int().is_multiple_of(scale));
    // Compilers take the bytes for whole elements: they shift, or multiply by an inverse, where C would divide.
    Some(match (is_whole, scale.is_power_of_two()) {
        (false, false) => width.any().into(),
        (false, true) if bytes.int().low() < 0 => {
            let shifted = bytes.int().shift_right(&Int::constant(scale.ilog2().into()));
            Int::union([values, shifted]).into()
        }
        (true, _) | (false, true) => arithmetic::quotient(memory, state, &bytes, scale.into(), values),
    })
}

/// The addresses modulo a power of two, as far as alignment tells.
pub(crate) fn low_bits(memory: &mut Memory, value: &Value, modulus: i128) -> Int {
    let pointer = value.to_pointer();
    if pointer.dangling {
        return Int::range(0, modulus - 1);
    }
    if modulus > 256 {
        memory.escape(value);
    }
    let of_target =
        |target: &Target| Int::congruent(0, modulus, memory.regions.align(target.region), 0).add(&target.position());
    Int::union(pointer.targets().iter().map(of_target).chain([pointer.absolute.clone()]))
        .and(&Int::constant(modulus - 1))
}

/// An operation on an integer that holds an address, if it is one that keeps track of the object.
pub(crate) fn address_arithmetic(
    memory: &mut Memory,
    state: &mut State,
    op: BinaryOp,
    left: &Term,
    right: &Term,
    width: Width,
) -> Option<Term> {
    let commutes = matches!(op, BinaryOp::Add | BinaryOp::And | BinaryOp::Or);
    let (address, number) = if commutes && left.value.as_int().is_some() { (right, left) } else { (left, right) };
    if number.value.as_int().is_none() {
        let distance = left.position().minus(&right.position());
        let known = op == BinaryOp::Subtract
            && share_a_region(memory, &left.value, &right.value)
            && is_near(memory, state, &left.value)
            && is_near(memory, state, &right.value);
        return evaluate::wrapped(state, distance, width).filter(|_| known);
    }
    // The sum wraps, so a large unsigned number is a small negative one.
    let signed = Width::signed(memory.address.bits);
    let plain = address.value.to_pointer().absolute;
    let with_numbers =
        |term: Term, numbers: Int| Term { value: term.value.map_numbers(|_| numbers.wrap(width)), form: term.form };
    match (op, number.value.as_constant()) {
        (BinaryOp::Add | BinaryOp::Subtract, _) if width.bits > signed.bits && !number.int().fits(signed) => None,
        (BinaryOp::Add | BinaryOp::Subtract, _) if plain.is_empty() || !width.signed => {
            let bytes = number.times(if op == BinaryOp::Add { 1 } else { -1 });
            let moved = evaluate::wrapped(state, bytes.clone(), signed)
                .and_then(|bytes| offset(memory, state, address, &bytes))?;
            let near = is_near(memory, state, &moved.value) || (!width.signed && width.bits == memory.address.bits);
            Some(with_numbers(moved, plain.add(bytes.int()))).filter(|_| near)
        }
        (BinaryOp::Remainder, Some(modulus @ 1..)) if modulus.count_ones() == 1 => {
            Some(low_bits(memory, &address.value, modulus).into())
        }
        (BinaryOp::And, Some(mask @ 0..=0xffff)) => Some(
            low_bits(memory, &address.value, (mask as u128 + 1).next_power_of_two() as i128).and(number.int()).into(),
        ),
        (BinaryOp::And, Some(mask)) => {
            let unit = Some(-Int::constant(mask).wrap(signed).low())
                .filter(|unit| (1..=1 << 16).contains(unit) && unit.count_ones() == 1)?;
            Some(with_numbers(aligned_down(memory, &address.value, unit).into(), plain.and(number.int())))
        }
        _ => None,
    }
}

fn aligned_down(memory: &Memory, value: &Value, unit: i128) -> Value {
    let align = |target: &Target| {
        let position = target.position();
        let known = i128::from(memory.regions.align(target.region)).min(unit);
        let lowered = position.and(&Int::constant(-known)).subtract(&Int::congruent(0, unit - 1, known as u64, 0));
        Some(match target.start.as_constant() {
            Some(start) => Target { offset: lowered.plus(-start), ..target.clone() },
            None => Target { offset: lowered, ..Target::start_of(target.region) },
        })
    };
    value.to_pointer().map(align).into()
}

/// Whether the pointer is so near its object that its address has not wrapped around.
pub(crate) fn is_near(memory: &Memory, state: &State, value: &Value) -> bool {
    value
        .targets()
        .iter()
        .all(|target| target.position().within(-1024, memory.size(state, target.region).high() + (1 << 20)))
}

/// A pointer cast to a record: where it has left its window for a record that is really there, it gets that record's.
pub(crate) fn as_record(memory: &Memory, pointer: Term, record: TypeId) -> Term {
    let size = memory.program.types[record].size.map_or(0, |size| size.0);
    let regains = |target: &Target| {
        target.window.is_some_and(|window| !target.offset.within(0, i128::from(window) - i128::from(size)))
            && memory
                .regions
                .object(target.region)
                .is_none_or(|object| holds(memory, object.ty, &target.position(), size, target.window))
    };
    if !pointer.value.targets().iter().any(regains) {
        return pointer;
    }
    let widened = |target: &Target| Target {
        region: target.region,
        window: Some(size),
        start: target.position(),
        offset: Int::constant(0),
    };
    Value::from(
        pointer.value.to_pointer().map(|target| Some(if regains(target) { widened(target) } else { target.clone() })),
    )
    .into()
}

/// Whether a record of `size` bytes stands at each of these positions of a type, or may have been put there.
fn holds(memory: &Memory, ty: TypeId, positions: &Int, size: u64, window: Option<u64>) -> bool {
    let ty = &memory.program.types[ty];
    let room = ty.size.map_or(i128::MAX, |room| i128::from(room.0));
    match &ty.kind {
        _ if !positions.within(0, room - i128::from(size)) => false,
        TypeKind::Record(_) if room == size.into() => true,
        TypeKind::Record(record) => record.members.iter().any(|member| {
            member.width.is_none()
                && holds(memory, member.ty, &positions.plus(-i128::from(member.offset.0 / 8)), size, window)
        }),
        TypeKind::Array { element, .. } if memory.program.scalar(*element).is_some() => {
            window.map(i128::from) != Some(room)
        }
        TypeKind::Array { element, .. } => {
            memory.program.types[*element].size.filter(|stride| stride.0 > 0).is_some_and(|stride| {
                holds(memory, *element, &positions.remainder(&Int::constant(stride.0.into())), size, window)
            })
        }
        _ => false,
    }
}
