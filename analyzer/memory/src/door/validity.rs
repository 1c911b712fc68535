//! The checks of a memory access.

use airtight_domains::{Int, Region, Target, Value};
use airtight_ir::SiteId;
use airtight_prepare::Kind;
use smallvec::SmallVec;

use crate::alarms::{Detail, Name};
use crate::context::Memory;
use crate::experience::Proof;
use crate::facts::{conditions, constraints, relations};
use crate::location::{Index, Last, Location, Mode, Request, Spot, spreads};
use crate::regions::{Ghost, is_transient};
use crate::state::{State, Subject};
use crate::term::Term;

/// Addresses below this are taken for null plus an offset.
const NULL_PAGE: i128 = 4096;

/// The failures of one access, over all that its pointer may be.
#[derive(Default)]
struct Flaws {
    /// Each kind with its first description, and the number of alternatives that surely fail so.
    found: Vec<(Kind, Detail, usize)>,
    alternatives: usize,
    is_silent: bool,
}

impl Flaws {
    fn add(&mut self, kind: Kind, surely: bool, describe: impl FnOnce() -> Detail) {
        match self.found.iter_mut().find(|flaw| flaw.0 == kind) {
            Some(flaw) => flaw.2 += usize::from(surely),
            None => {
                self.found.push((kind, if self.is_silent { Detail::Nothing } else { describe() }, usize::from(surely)))
            }
        }
    }
}

/// Checks an access, and returns where it goes if it does not end the run.
pub fn validate(memory: &mut Memory, state: &mut State, request: &Request) -> Option<Location> {
    let mut location = Location {
        spots: SmallVec::new(),
        registers: false,
        wild: false,
        flawed: false,
        tolerated: false,
        size: request.size.clone(),
        site: request.site,
    };
    let mut flaws = Flaws { is_silent: memory.quiet || memory.muted, ..Flaws::default() };
    let base = &request.base.value;
    // An unknown pointer may aim anywhere in all that has escaped, so its targets need no look of their own.
    let is_unknown = matches!(base, Value::Pointer(pointer) if memory.is_wild(&pointer.absolute));
    for target in base.targets().iter().filter(|_| !is_unknown) {
        if request.indirect && !memory.quiet {
            memory.experience.reach(request.site, target.region);
        }
        location.spots.extend(validate_target(memory, state, request, target, &mut flaws));
    }
    if base.sole_target().is_none() {
        memory.work += location.spots.len() as u64 / 2;
        validate_addresses(memory, request, &mut location, &mut flaws);
    }
    location.flawed = !flaws.found.is_empty();
    let kinds: SmallVec<[Kind; 4]> = flaws.found.iter().map(|flaw| flaw.0).filter(|kind| kind.ends_the_run()).collect();
    let passes = request.size.int().contains(0) || !location.spots.is_empty() || location.registers || location.wild;
    // An invalid load gives any value, and an invalid store changes nothing, just as with a register.
    location.tolerated = match passes || kinds.is_empty() {
        true => kinds.iter().any(|&kind| memory.tolerates(request.site, kind)),
        false => memory.resumes(request.site, kinds.into_iter()),
    };
    location.registers |= location.tolerated;
    for (kind, values, surely) in flaws.found {
        memory.fail(request.site, kind, request.mode.action(), surely >= flaws.alternatives, |_| values);
    }
    if request.size.int().step() != 0 && !location.registers && !location.wild {
        let room =
            location.spots.iter().map(|spot| i128::from(spot.end) - spot.position.int().low()).max().unwrap_or(0);
        location.size = request.size.with(request.size.int().at_most(room))?;
    }
    let harmless = request.size.int().contains(0) && location.spots.is_empty() && !location.registers && !location.wild;
    if harmless {
        location.size = Term::constant(0);
    }
    (harmless || !location.spots.is_empty() || location.registers || location.wild).then_some(location)
}

/// Checks the values of a pointer that aim at no region.
fn validate_addresses(memory: &mut Memory, request: &Request, location: &mut Location, flaws: &mut Flaws) {
    let pointer = request.base.value.to_pointer();
    let length = request.size.int().high().max(1);
    let has_null = memory.prepared.registers.first().is_some_and(|range| range.start == 0);
    let is_null =
        pointer.absolute.contains(0) && !(has_null && memory.outside_registers(request.total.int(), length).is_empty());
    let aim = || memory.aim(&request.base.value);
    for (kind, applies) in [(Kind::Dangling, pointer.dangling), (Kind::Null, is_null)] {
        if applies {
            flaws.alternatives += 1;
            flaws.add(kind, true, || Detail::Pointer(aim()));
        }
    }
    // Null is an address like any other where the user declares registers there.

    let bases = if has_null { pointer.absolute.clone() } else { pointer.absolute.without(0) };
    if bases.is_empty() {
        return;
    }
    flaws.alternatives += 1;
    let addresses = bases.add(request.total.int());
    location.wild = memory.is_wild(&bases);
    let has_unseen = location.wild && !pointer.targets().is_empty() && request.align > 1;
    if has_unseen || !bases.is_multiple_of(request.align) {
        flaws
            .add(Kind::Alignment, bases.step() == 0, || Detail::UnalignedAddress { aim: aim(), needed: request.align });
    }
    if location.wild {
        let written = (request.mode == Mode::Write).then_some(Kind::ReadOnly);
        for kind in [Kind::Bounds, Kind::Subobject, Kind::Dangling].into_iter().chain(written) {
            flaws.add(kind, false, || Detail::Pointer(aim()));
        }
        return memory.escape(&request.base.value);
    }
    let invalid = memory.outside_registers(&addresses, request.size.int().high().max(1));
    location.registers = memory.outside_registers(&addresses, request.size.int().low().max(1)) != addresses;
    if !invalid.is_empty() {
        let kind = if bases.within(1, NULL_PAGE - 1) && !location.registers { Kind::Null } else { Kind::Bounds };
        let shown = if invalid.step() == 0 { &invalid } else { &addresses };
        flaws.add(kind, !location.registers, || Detail::OutsideRegisters {
            low: shown.low().max(0),
            high: shown.high().max(0),
        });
    }
    if let Some(index) = request.indices.iter().find(|index| location.registers && !index.strays().is_empty()) {
        flaws.add(Kind::Subobject, false, || index.describe(None));
    }
}

fn validate_target(
    memory: &mut Memory,
    state: &mut State,
    request: &Request,
    target: &Target,
    flaws: &mut Flaws,
) -> Option<Spot> {
    let (region, length) = (target.region, &request.size);
    let offset = Term::new(target.offset.clone(), request.base.form.clone());
    let inner = relations::sum(memory, state, &offset, &request.total, true);
    let inner =
        if offset.form.is_some() || request.indices.len() > 1 { constraints::tighten(state, inner)? } else { inner };
    let position = inner.and(&target.start.clone().into());
    flaws.alternatives += 1;
    let sizes = memory.size(state, region);
    if sizes.is_empty() {
        memory.footprint.note_whole(region, false);
        flaws.add(Kind::Dangling, false, || Detail::Ended(memory.regions.name(region)));
        return None;
    }
    if memory.may_be_freed(region) {
        flaws.add(Kind::Dangling, false, || Detail::Freed(memory.regions.name(region)));
    }
    let size = match memory.regions.fixed_size(region) {
        Some(size) => Term::constant(size),
        None => {
            memory.footprint.note_whole(region, false);
            relations::ghost_term(memory, state, region, &Subject::Size(region), sizes)
        }
    };
    let valid = position.with(position.int().clamp(0, size.int().high() - length.int().low()));
    let end = relations::sum(memory, state, &position, length, true);
    if position.int().low() < 0 || !constraints::must_be_at_most(memory, state, &end, &size) {
        let surely = valid.is_none() || constraints::is_at_most(state, &size.plus(1), &end);
        // An index into a member or a row leaves that long before it leaves the object.
        let is_inner = request.indices.iter().any(|index| !index.member.is_empty() || index.dimension > 0);
        let when = conditions::condition(
            memory,
            state,
            request.site,
            &[position.times(-1), end.minus(&size)],
            surely || is_inner,
        );
        flaws.add(Kind::Bounds, surely, || {
            describe_bounds(memory, request, target, position.int(), size.int()).when(when)
        });
    } else if !memory.quiet {
        remember_validity(memory, request, position.int(), end.int(), size.int());
    }
    let mut valid = valid?;
    let (mut leaves_window, mut leaves_dimension) =
        leaves_subobject(memory, state, request, target, &inner, size.int(), flaws);
    if (leaves_window || leaves_dimension)
        && !memory.tolerates(request.site, Kind::Subobject)
        && let Some(passing) = valid.with(valid.int().meet(&positions_inside(request, target, size.int())))
    {
        (valid, leaves_window, leaves_dimension) = (passing, false, false);
    }
    check_alignment(memory, request, target, flaws);
    check_writable(memory, request, region, flaws)?;
    let window_end =
        target.window.filter(|_| !leaves_window).map_or(i128::MAX, |window| target.start.high() + i128::from(window));
    let end = (valid.int().high() + length.int().high())
        .min(size.int().high())
        .min(window_end.max(valid.int().high() + length.int().low()));
    let terms = self::terms(request, target, valid.int(), leaves_window || leaves_dimension, size.int().high());
    let (array, stride) = array_of(request, target, memory.regions.capacity(region));
    Some(Spot { region, spreads: spreads(&terms, request.bits), position: valid, end: end as u64, array, stride })
}

fn check_alignment(memory: &Memory, request: &Request, target: &Target, flaws: &mut Flaws) {
    let region = target.region;
    let aligned = target.position().is_multiple_of(request.align);
    if !aligned || memory.regions.align(region) < request.align {
        let surely = !aligned
            && memory.regions.align(region) >= request.align
            && target.position().step().is_multiple_of(request.align);
        flaws.add(Kind::Alignment, surely, || {
            let (name, known) = (memory.regions.name(region), memory.regions.align(region));
            Detail::Unaligned { name, position: target.position(), known, needed: request.align }
        });
    }
}

/// `None` for a write to a constant.
fn check_writable(memory: &Memory, request: &Request, region: Region, flaws: &mut Flaws) -> Option<()> {
    let length = &request.size;
    let constant = memory.regions.object(region).is_some_and(|object| object.read_only)
        || region == memory.regions.of_ghost(Ghost::Text)
        || memory.given(region) == Some(false);
    if request.mode == Mode::Write && constant && (request.indirect || !is_transient(region)) && length.int().high() > 0
    {
        flaws.add(Kind::ReadOnly, length.int().low() > 0, || Detail::Constant(memory.regions.name(region)));
        return None;
    }
    Some(())
}

/// Whether the access may leave the pointer's window, and a dimension of its path, and yet stay in its object.
fn leaves_subobject(
    memory: &mut Memory,
    state: &mut State,
    request: &Request,
    target: &Target,
    inner: &Term,
    size: &Int,
    flaws: &mut Flaws,
) -> (bool, bool) {
    let length = &request.size;
    let window = target.window.map(i128::from);
    let below = inner.int().low() < 0 && target.start.high() > 0;
    let above = window.is_some_and(|window| {
        let end = relations::sum(memory, state, inner, length, true);
        target.start.low() + window < size.high()
            && !constraints::must_be_at_most(memory, state, &end, &Term::constant(window))
    });
    if below || above {
        let surely =
            inner.int().clamp(0, window.map_or(i128::MAX >> 8, |window| window - length.int().low())).is_empty();
        let excess = window.map(|window| relations::sum(memory, state, inner, length, true).plus(-window));
        let when = conditions::condition(
            memory,
            state,
            request.site,
            &[inner.times(-1), excess.unwrap_or(Term::constant(0))],
            surely,
        );
        flaws.add(Kind::Subobject, surely, || {
            let (name, size) = (memory.regions.name(target.region), length.int().clone());
            Detail::OutsideWindow { name, size, offset: inner.int().clone(), window }.when(when)
        });
    }
    let stray = request.indices.iter().enumerate().find(|(at, index)| {
        let strays = index.strays();
        !strays.is_empty() && {
            let positions = strays.times(index.stride.into()).add(&request.others(*at)).add(&target.position());
            !positions.clamp(0, size.high() - length.int().low()).is_empty()
        }
    });
    if let Some((_, index)) = stray.filter(|_| !below && !above) {
        flaws.add(Kind::Subobject, index.strays() == index.values, || {
            index.describe(Some(memory.regions.name(target.region)))
        });
    }
    (below || above, stray.is_some())
}

/// Sets whose sums cover the valid positions: one for each dimension if they all lie inside, or else just one.
fn terms(request: &Request, target: &Target, valid: &Int, strays: bool, size: i128) -> SmallVec<[Int; 4]> {
    let varying = request
        .indices
        .iter()
        .map(|index| &index.values)
        .chain([&target.start, &target.offset])
        .filter(|set| set.step() != 0);
    if varying.count() > 1 && !strays {
        let last = target.window.map_or(size, i128::from) - request.size.int().low() - request.members;
        let offset = if request.indices.iter().all(|index| index.count.is_some()) {
            target.offset.at_most(last)
        } else {
            target.offset.clone()
        };
        let indices = request.indices.iter().map(|index| index.inside().times(index.stride.into()));
        let terms: SmallVec<[Int; 4]> = indices.chain([target.start.plus(request.members), offset]).collect();
        let [low, high] = [Int::low, Int::high].map(|end| terms.iter().map(end).sum::<i128>());
        if terms.iter().all(|term| !term.is_empty()) && low >= 0 && high + request.size.int().low() <= size {
            return terms;
        }
    }
    smallvec::smallvec![valid.clone()]
}

fn remember_validity(memory: &mut Memory, request: &Request, position: &Int, end: &Int, size: &Int) {
    let fact = match request.indices.last().filter(|index| index.strays().is_empty()) {
        Some(Index { values, count: Some(count), .. }) => {
            Proof::Index { low: values.low(), high: values.high(), count: *count }
        }
        _ => Proof::Bytes { low: position.low(), high: end.high() - 1, size: size.as_constant().unwrap_or(-1) },
    };
    memory.experience.passed(request.site, fact);
}

fn describe_bounds(memory: &Memory, request: &Request, target: &Target, position: &Int, size: &Int) -> Detail {
    let name = memory.regions.name(target.region);
    if let Some(index) = request.indices.iter().find(|index| !index.strays().is_empty()) {
        return index.describe(Some(name));
    }
    if memory.input(target.region).is_some() || memory.given(target.region).is_some() {
        return Detail::OutsideContract(name);
    }
    let is_any = size.high() == memory.regions.capacity(target.region).into() && size.step() != 0;
    Detail::OutsideRegion {
        name,
        size: request.size.int().clone(),
        position: position.hull(),
        sizes: (!is_any).then(|| size.clone()),
    }
}

impl Index<'_> {
    fn inside(&self) -> Int {
        self.count.map_or_else(|| self.values.clone(), |count| self.values.clamp(0, i128::from(count) - 1))
    }

    /// The values that lie outside the dimension.
    fn strays(&self) -> Int {
        self.count.map_or_else(|| self.values.at_most(-1), |count| self.values.outside(0, i128::from(count) - 1))
    }

    fn describe(&self, name: Option<Name>) -> Detail {
        Detail::Index {
            name,
            member: self.member.into(),
            is_row: self.dimension > 0,
            values: self.values.clone(),
            count: self.count,
        }
    }
}

/// The positions at which an access stays in its window and in each dimension of its path.
fn positions_inside(request: &Request, target: &Target, size: &Int) -> Int {
    let indices = request.indices.iter().map(|index| index.inside().times(index.stride.into()));
    let inner = indices.fold(target.offset.plus(request.members), |sum, index| sum.add(&index));
    let room = target.window.map_or(size.high(), i128::from);
    inner.clamp(0, room - request.size.int().low()).add(&target.start)
}

/// The start and size of the innermost array of an access, and the size of its elements.
fn array_of(request: &Request, target: &Target, capacity: u64) -> (Option<(u64, u64)>, u64) {
    let (start, size, stride) = match request.indices.last() {
        Some(index) => {
            let start = request.others(request.indices.len() - 1).add(&target.position());
            (
                Some(start).filter(|_| request.last == Last::Index),
                index.count.map(|count| count * index.stride),
                index.stride,
            )
        }
        None if request.last == Last::Nothing => {
            (Some(target.start.clone()), target.window, request.size.int().low() as u64)
        }
        None => (None, None, 0),
    };
    let start = start.and_then(|start| u64::try_from(start.as_constant()?).ok()).filter(|&start| start < capacity);
    (start.map(|start| (start, size.unwrap_or(capacity).min(capacity - start))), stride)
}

/// Finds and checks `size` bytes at a pointer.
pub fn locate_range(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    pointer: &Term,
    size: &Term,
    mode: Mode,
) -> Option<Location> {
    let (pointer, size) = (constraints::tighten(state, pointer.clone())?, constraints::tighten(state, size.clone())?);
    validate(memory, state, &Request::new(site, mode, pointer, size))
}
