//! Loads and stores: from the path of an access to the place that it goes to, and through the door into memory.

use airtight_domains::{Cell, Int, Spread, Target, Value};
use airtight_ir::{Access, Base, Expr, Scalar, Step};
use airtight_memory::Memory;
use airtight_memory::door::{ranges, scalars, validity, variables, volatility};
use airtight_memory::facts::{constraints, relations};
use airtight_memory::location::{Index, Last, Location, Mode, Payload, Request, Spot};
use airtight_memory::plan::Slot;
use airtight_memory::state::{State, Storage};
use airtight_memory::term::Term;
use smallvec::SmallVec;

use crate::expressions::inverses::multipliers;
use crate::expressions::{addresses, evaluate, narrowing, thresholds};

pub(crate) fn load(memory: &mut Memory, state: &mut State, access: &Access, ty: Scalar) -> Option<Term> {
    let width = memory.stored_width(access, ty);
    if access.size.0 > 8 {
        let content = load_aggregate(memory, state, access)?.content;
        let cell = Cell { uninitialized: content.may_be_uninitialized(0, content.size()), ..Cell::any(64) };
        return Some(scalars::value_of(memory, &cell, access, ty, width, false).into());
    }
    if let Some(slot) = memory.fixed_slot(access, width.bits) {
        return Some(scalars::load_slot(memory, state, access, ty, slot));
    }
    let location = locate(memory, state, access, Mode::Read)?;
    scalars::load_at(memory, state, access, ty, &location)
}

/// What an access would read if its pointer and indices had these values; `None` if that may fail.
pub(crate) fn load_with(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    ty: Scalar,
    operands: &[Value],
) -> Option<Value> {
    let width = memory.stored_width(access, ty);
    let steady = |memory: &Memory, spot: &Spot| {
        !volatility::is_unsteady(memory, access, spot.region, &spot.spreads) && !memory.is_shared(spot.region)
    };
    let location = locate_with(memory, state, access, operands)
        .filter(|at| !at.flawed && at.spots.iter().all(|spot| steady(memory, spot)))?;
    let cell = scalars::cell_at(memory, state, &location, access, width.bits);
    Some(scalars::value_of(memory, &cell, access, ty, width, false))
}

/// Whether a byte that is about to be read may be uninitialised.
pub(crate) fn may_be_uninitialized(memory: &mut Memory, state: &mut State, access: &Access) -> bool {
    if let Some(slot) = memory.fixed_slot(access, 8) {
        return memory.look_in(state, slot).uninitialized;
    }
    memory.mutely(|memory| {
        locate(memory, state, access, Mode::Read)
            .is_some_and(|location| scalars::cell_at(memory, state, &location, access, 8).uninitialized)
    })
}

pub(crate) fn store(memory: &mut Memory, state: &mut State, access: &Access, ty: Scalar, term: Term) -> Option<()> {
    let width = memory.stored_width(access, ty);
    if access.size.0 > 8 {
        let location = locate(memory, state, access, Mode::Write)?;
        ranges::write(memory, state, &location, &Payload::whole(memory.bytes(Cell::any(8), access.size.0).into()));
        return Some(());
    }
    let term = match &term.value {
        Value::Int(_) => evaluate::wrapped(state, term, width)?,
        Value::Pointer(_) if width.bits < memory.address.bits => evaluate::as_number(memory, term, width),
        Value::Pointer(_) | Value::Float(_) => term,
    };
    let cell = Cell::new(&term.value, width);
    if let Some(object) = access.place.object().filter(|&object| memory.prepared.is_register[object]) {
        let region = memory.regions.of_object(object);
        variables::set_variable(memory, state, region, cell, &term);
        return Some(());
    }
    if scalars::store_plainly(memory, state, access, &term, &cell) {
        return Some(());
    }
    let location = locate(memory, state, access, Mode::Write)?;
    scalars::store_at(memory, state, access, location, &term, cell);
    Some(())
}

/// Evaluates the path of an access; `operand` gives the value of its pointer or of an index.
fn request<'p>(
    memory: &mut Memory,
    state: &mut State,
    access: &'p Access,
    mode: Mode,
    operand: &mut dyn FnMut(&mut Memory, &mut State, &Expr, bool) -> Option<Term>,
) -> Option<Request<'p>> {
    let size = access.bit_field.map_or(access.size.0, |field| (field.offset.0 % 8 + field.width.0).div_ceil(8));
    let (base, align) = match &access.place.base {
        Base::Object(object) => (addresses::address_of_object(memory, *object).into(), None),
        Base::Pointer { pointer, align } => (operand(memory, state, pointer, true)?, Some(align.0)),
    };
    let mut request = Request::new(access.site, mode, base, Term::constant(size));
    (request.indirect, request.align) = (align.is_some(), align.unwrap_or(1));
    let (mut member, mut dimension) = ("", 0);
    for step in &access.place.steps {
        match step {
            Step::Member { name, offset, .. } => {
                request.add_member(offset.0);
                (member, dimension) = (name, 0);
            }
            Step::Index { index, stride, count } => {
                let index = operand(memory, state, index, false)?;
                request.total = relations::sum(memory, state, &request.total, &index.times(stride.0.into()), true);
                request.indices.push(Index {
                    values: index.int().clone(),
                    stride: stride.0,
                    count: *count,
                    member,
                    dimension,
                });
                (request.last, dimension) = (Last::Index, dimension + 1);
            }
        }
    }
    if let Some(field) = access.bit_field {
        request.add_member(field.offset.0 / 8);
        request.bits = field.offset.0 % 8;
    }
    Some(request)
}

/// Finds and checks the place of an access. The memories in which the access ends the run leave the state.
pub(crate) fn locate(memory: &mut Memory, state: &mut State, access: &Access, mode: Mode) -> Option<Location> {
    let mut operand = |memory: &mut Memory, state: &mut State, expr: &Expr, is_pointer: bool| match is_pointer {
        true => evaluate::evaluate(memory, state, expr).and_then(|pointer| constraints::tighten(state, pointer)),
        false => evaluate::integer(memory, state, expr),
    };
    let request = self::request(memory, state, access, mode, &mut operand)?;
    let location = validity::validate(memory, state, &request)?;
    if !location.flawed {
        notice_indices(memory, state, access);
    } else if !memory.quiet && !memory.muted && !location.wild && !location.tolerated {
        end_failing_paths(memory, state, access, &request, &location)?;
    }
    Some(location)
}

/// The place of an access whose pointer and indices have these values.
fn locate_with(memory: &mut Memory, state: &mut State, access: &Access, operands: &[Value]) -> Option<Location> {
    let mut operands = operands.iter();
    let mut operand = |_: &mut Memory, _: &mut State, _: &Expr, _| operands.next().map(|value| value.clone().into());
    let request = self::request(memory, state, access, Mode::Read, &mut operand)?;
    validity::validate(memory, state, &request)
}

/// The one slot that an access surely and validly goes to.
pub fn slot_of(memory: &mut Memory, state: &mut State, access: &Access, bits: u8) -> Option<Slot> {
    memory.fixed_slot(access, bits).or_else(|| {
        let location = locate(memory, state, access, Mode::Read).filter(|location| !location.flawed)?;
        let spot = location.sole().filter(|spot| !memory.regions.is_summary(spot.region))?;
        Some(Slot { region: spot.region, offset: spot.single()?, bits })
    })
}

/// The size of an array is a threshold for the variables that index it.
fn notice_indices(memory: &mut Memory, state: &mut State, access: &Access) {
    for step in access.place.steps.iter().filter(|_| !memory.quiet && !memory.muted).collect::<SmallVec<[_; 4]>>() {
        if let Step::Index { index, count: Some(count), .. } = step {
            thresholds::notice_bound(memory, state, index, (*count).into());
        }
    }
}

/// Narrows the pointer and the indices to the values with which the access stays in its object.
fn end_failing_paths(
    memory: &mut Memory,
    state: &mut State,
    access: &Access,
    request: &Request,
    location: &Location,
) -> Option<()> {
    let valid = |target: &Target| {
        let spots = location.spots.iter().filter(|spot| spot.region == target.region);
        Int::union(spots.map(|spot| spot.position.int().hull()))
    };
    notice_indices(memory, state, access);
    if let Base::Pointer { pointer, .. } = &access.place.base {
        let mut left = request.base.value.to_pointer().map(|target| {
            let offset = target.offset.meet(&valid(target).subtract(request.total.int()).subtract(&target.start));
            Some(Target { offset, ..target.clone() })
        });
        left.dangling = false;
        left.absolute = match location.registers {
            true if memory.outside_registers(&Int::constant(0), 1).is_empty() => left.absolute,
            true => left.absolute.without(0),
            false => Int::EMPTY,
        };
        narrowing::narrow(memory, state, pointer, &request.base.value, &left.into())?;
    }
    let exprs = access
        .place
        .steps
        .iter()
        .filter_map(|step| if let Step::Index { index, .. } = step { Some(index) } else { None });
    for (at, (expr, index)) in exprs.zip(&request.indices).enumerate().filter(|_| !location.registers) {
        let others = request.others(at);
        let bytes = Int::union(
            request
                .base
                .value
                .targets()
                .iter()
                .map(|target| valid(target).subtract(&target.position()).subtract(&others)),
        );
        if index.stride > 0 {
            let left = index.values.meet(&multipliers(&bytes, index.stride.into()));
            narrowing::narrow(memory, state, expr, &index.values.clone().into(), &left.into())?;
        }
    }
    Some(())
}

/// The one slot that an access surely goes to, if each read of it gives what the program last stored.
pub(crate) fn steady_slot(memory: &mut Memory, state: &mut State, access: &Access, bits: u8) -> Option<Slot> {
    let slot = (!access.volatile && access.size.0 <= 8)
        .then(|| memory.quietly(|memory| slot_of(memory, state, access, bits)))?;
    slot.filter(|slot| !volatility::is_unsteady(memory, access, slot.region, &[Spread::at(slot.offset)]))
}

/// Reads a struct, a union or an array. Its bytes may be uninitialised.
pub(crate) fn load_aggregate(memory: &mut Memory, state: &mut State, access: &Access) -> Option<Storage> {
    let location = locate(memory, state, access, Mode::Read)?;
    let payload = ranges::read_at(memory, state, &location, access.volatile);
    let mut storage = Storage::from(payload.content);
    payload.strings.into_iter().for_each(|text| storage.set_text(text));
    Some(storage)
}
