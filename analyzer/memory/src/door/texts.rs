//! The primitives of the string functions: measuring a string, and writing one (Allamigeon, Godard and Hymans, section 4).

use airtight_domains::{Cell, Content, Int, Lattice, Region, Spread, Target};
use airtight_ir::SiteId;
use airtight_prepare::Kind;

use crate::alarms::{Action, Detail};
use crate::context::Memory;
use crate::door::{ranges, validity, volatility};
use crate::facts;
use crate::facts::{constraints, fills, relations, strings, tails};
use crate::location::{Location, Mode, Payload, spreads};
use crate::regions::Ghost;
use crate::state::{State, Subject};
use crate::term::Term;
use crate::threads::visibility;

/// Up to this many starting offsets are scanned one by one.
const MAX_SCANS: u128 = 32;

/// What is found when reading from a pointer to the end of its array.
struct Measure {
    /// The lengths of the strings that end in the array.
    lengths: Term,
    /// The last byte of the array at which such a string may end.
    last: i128,
    unterminated: bool,
    uninitialized: bool,
}

impl Measure {
    fn nothing() -> Self {
        Self { lengths: Int::EMPTY.into(), last: -1, unterminated: false, uninitialized: false }
    }

    fn or(self, other: Self) -> Self {
        let lengths = if self.last < 0 { other.lengths } else { self.lengths.int().join(other.lengths.int()).into() };
        let (unterminated, uninitialized) =
            (self.unterminated || other.unterminated, self.uninitialized || other.uninitialized);
        Self { lengths, last: self.last.max(other.last), unterminated, uninitialized }
    }
}

/// What the bytes alone say of the strings at some offsets of an array (the paper's `weakstrlen`).
fn scan(content: &Content, start: u64, size: u64, offsets: &Int) -> Measure {
    let at = |offset: i128| {
        let scan = content.scan(start + offset as u64, size - offset as u64);
        let lengths = scan.length.terminated();
        let last = if lengths.is_empty() { -1 } else { offset + lengths.high() };
        Measure {
            lengths: lengths.into(),
            last,
            unterminated: scan.length.may_be_unterminated(),
            uninitialized: scan.uninitialized.is_some(),
        }
    };
    if offsets.count() <= MAX_SCANS {
        return offsets.members().map(at).fold(Measure::nothing(), Measure::or);
    }
    let furthest = at(offsets.high());
    let last = if furthest.unterminated { i128::from(size) - 1 } else { furthest.last };
    let uninitialized = content.may_be_uninitialized((start + offsets.low() as u64) * 8, (start + last as u64 + 1) * 8);
    Measure { lengths: Int::range(0, last - offsets.low()).into(), last, uninitialized, ..furthest }
}

/// The length of the string at a pointer, or `limit` if that is less. Its terminator must lie in the pointer's own
/// array, unless `limit` bytes do.
pub fn string_length(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    pointer: &Term,
    limit: Option<&Term>,
) -> Option<Term> {
    let first = limit.map_or(Int::constant(1), |limit| limit.int().minimum(&Int::constant(1)));
    let location = validity::locate_range(memory, state, site, pointer, &first.into(), Mode::Read)?;
    let pointer = constraints::tighten(state, pointer.clone())?;
    let mut all = Measure::nothing();
    let unknown = |all: Measure, longest: i128| {
        all.or(Measure {
            lengths: Int::range(0, longest).into(),
            last: longest,
            unterminated: true,
            uninitialized: false,
        })
    };
    if location.registers || location.wild {
        all = unknown(Measure { uninitialized: location.wild, ..all }, memory.address.greatest() / 2 - 1);
    }
    for target in pointer.value.targets().iter().filter(|_| !location.wild) {
        let offset = Term::new(target.offset.clone(), pointer.form.clone().filter(|_| location.sole().is_some()));
        all = all.or(measure_target(memory, state, target, &offset, limit, memory.tolerates(site, Kind::Unterminated)));
    }
    let aim = |memory: &Memory| Detail::Pointer(memory.aim(&pointer.value));
    if all.unterminated {
        memory.fail(site, Kind::Unterminated, Action::Read, all.lengths.value.is_empty(), aim);
    }
    if all.uninitialized {
        memory.fail(site, Kind::Uninitialized, Action::Read, false, aim);
    }
    let lengths = if limit.is_some_and(|limit| limit.int().contains(0)) && all.lengths.value.is_empty() {
        Term::constant(0)
    } else {
        all.lengths
    };
    constraints::tighten(state, lengths).filter(|lengths| !lengths.value.is_empty())
}

fn measure_target(
    memory: &mut Memory,
    state: &mut State,
    target: &Target,
    offset: &Term,
    limit: Option<&Term>,
    is_tolerated: bool,
) -> Measure {
    let (region, capacity) = (target.region, i128::from(memory.regions.capacity(target.region)));
    if region == memory.regions.of_ghost(Ghost::Text) && target.position().within(0, 0) {
        let any = Int::range(0, capacity - 1);
        let lengths = limit.map_or_else(|| any.clone(), |limit| any.minimum(limit.int()));
        let lengths = constraints::between(memory, state, lengths, &[], limit.map_or(&[], std::slice::from_ref));
        return Measure { lengths, last: capacity - 1, ..Measure::nothing() };
    }
    if !memory.regions.is_constant(region) && !memory.is_overrun(state, region) {
        memory.footprint.note_whole(region, false);
    }
    let size = target.window.map_or(capacity - target.start.high(), i128::from);
    if memory.is_shared(region) {
        for spread in spreads(&[target.start.clamp(0, capacity - 1)], 0)
            .into_iter()
            .filter(|_| target.start.within(0, capacity - size))
        {
            visibility::observe(memory, state, region, &spread, size.max(0) as u64 * 8);
        }
    }
    let whole = |memory: &mut Memory, state: &mut State| {
        visibility::observe(memory, state, region, &Spread::at(0), capacity as u64 * 8);
        let position = offset.and(&target.start.clone().into());
        measure_array(memory, state, &Target::start_of(region), capacity as u64, &position, limit)
    };
    if !offset.int().within(0, size) || !target.start.within(0, capacity - size) {
        return whole(memory, state);
    }
    let measure = measure_array(memory, state, target, size as u64, offset, limit);
    let goes_on = is_tolerated || measure.lengths.value.is_empty();
    if measure.unterminated && goes_on && target.start.low() + size < capacity {
        // The read goes on in the next member, as after a `subobject` error.
        return Measure { unterminated: true, uninitialized: measure.uninitialized, ..whole(memory, state) };
    }
    measure
}

fn measure_array(
    memory: &mut Memory,
    state: &mut State,
    array: &Target,
    size: u64,
    offset: &Term,
    limit: Option<&Term>,
) -> Measure {
    let region = array.region;
    let offset = offset.with(offset.int().clamp(0, i128::from(size) - 1));
    let (Some(offset), Some(storage)) = (offset, memory.storage(state, region)) else { return Measure::nothing() };
    let start = array.start.as_constant().map(|start| start as u64);
    let mut measure = match start {
        _ if memory.regions.object(region).is_some_and(|object| object.volatile)
            && !volatility::is_trusted(memory, region) =>
        {
            scan(&memory.bytes(Cell::any(8), size), 0, size, offset.int())
        }
        Some(start) => measure_text(memory, state, array, start, size, &offset),
        None => {
            let mut all = Measure::nothing();
            for spread in spreads(std::slice::from_ref(&array.start), 0) {
                storage.content.for_each_among(&spread, size * 8, |row| {
                    all = std::mem::replace(&mut all, Measure::nothing()).or(scan(&row, 0, size, offset.int()))
                });
            }
            all
        }
    };
    let mut room = Term::constant(size);
    if let Some(sizes) = storage.size() {
        let block = relations::ghost_term(memory, state, region, &Subject::Size(region), sizes.clone())
            .minus(&array.start.clone().into());
        room = if block.int().low() >= size.into() {
            room
        } else {
            Term::new(
                block.int().minimum(room.int()),
                block.form.filter(|_| array.window.is_none_or(|window| sizes.high() <= window.into())),
            )
        };
        let end = relations::sum(memory, state, &offset, &measure.lengths, true).plus(1);
        measure.unterminated |=
            measure.last >= room.int().low() && !constraints::must_be_at_most(memory, state, &end, &room);
        measure.lengths =
            Term::new(measure.lengths.int().at_most(room.int().high() - 1 - offset.int().low()), measure.lengths.form);
    }
    let Some(limit) = limit else { return measure };
    let end = relations::sum(memory, state, &offset, limit, true);
    let fits = constraints::is_at_most(state, &end, &room);
    let mut lengths = measure.lengths.int().minimum(limit.int());
    if measure.unterminated {
        lengths = lengths.join(&limit.int().at_most(room.int().high() - offset.int().low()));
    }
    let uninitialized = measure.uninitialized
        && !facts::is_filled(memory, state, region, &offset.and(&array.start.clone().into()), limit);
    let lengths = match measure.unterminated {
        false if constraints::is_at_most(state, &measure.lengths, limit) => measure.lengths,
        false => constraints::between(memory, state, lengths, &[], &[measure.lengths, limit.clone()]),
        true => constraints::between(memory, state, lengths, &[], std::slice::from_ref(limit)),
    };
    Measure { lengths, last: measure.last.max(0), unterminated: measure.unterminated && !fits, uninitialized }
}

/// Measures in an array at a known place, by its recorded length where the pointer is not behind the terminator.
fn measure_text(
    memory: &mut Memory,
    state: &mut State,
    array: &Target,
    start: u64,
    size: u64,
    offset: &Term,
) -> Measure {
    let region = array.region;
    if relations::relates(memory, region) {
        strings::begin_text(memory, state, region, (start, size));
    }
    let Some(storage) = memory.storage(state, region) else { return Measure::nothing() };
    let text = storage.text(start, size).and(&storage.scanned(start, size));
    let length = relations::length_term(memory, state, region, &text);
    if !constraints::must_be_at_most(memory, state, offset, &length) {
        return measure_behind(memory, state, region, (start, size), offset, &storage.content);
    }
    let ends = text.length.terminated();
    let unterminated = !constraints::is_at_most(state, &length, &Term::constant(size - 1));
    let uninitialized = !text.initialized
        && !facts::is_filled(
            memory,
            state,
            region,
            &offset.plus(start),
            &length.minus(offset).plus(i128::from(!unterminated)),
        );
    let lengths = Term::new(ends.subtract(offset.int()).at_least(0), length.minus(offset).form);
    Measure { lengths, last: if ends.is_empty() { -1 } else { ends.high() }, unterminated, uninitialized }
}

/// Measures where the pointer may be behind the first terminator of its array, by the bytes and the tail.
fn measure_behind(
    memory: &mut Memory,
    state: &mut State,
    region: Region,
    (start, size): (u64, u64),
    offset: &Term,
    content: &Content,
) -> Measure {
    let (mut measure, tail) =
        (scan(content, start, size, offset.int()), tails::tail_from(memory, state, region, (start, size), offset));
    if let Some(last) =
        tail.as_ref().map(|tail| tail.int().high()).filter(|_| measure.unterminated || measure.uninitialized)
    {
        measure = Measure { lengths: Int::range(0, last - offset.int().low()).into(), last, ..Measure::nothing() };
    }
    let rooms: Vec<Term> =
        tail.into_iter().chain([Term::constant(measure.last)]).map(|end| end.minus(offset)).collect();
    let (values, bytes) = (measure.lengths.int().clone(), Spread::at(start * 8).and(8, size));
    let steady = !measure.unterminated
        && !measure.uninitialized
        && relations::relates(memory, region)
        && !memory.is_shared(region);
    let position = offset.form.as_ref().filter(|_| steady).map(|form| form.plus(start.into()));
    let subject = position.and_then(|position| relations::element_at(memory, state, region, &position, bytes, None));
    measure.lengths = match subject.and_then(|subject| relations::variable(memory, state, &subject, &values)) {
        Some(form) => {
            rooms
                .iter()
                .for_each(|room| constraints::describe(state, room.linear().and_then(|room| form.subtract(&room))));
            Term::new(values, Some(form))
        }
        None => constraints::between(memory, state, values, &[], &rooms),
    };
    measure
}

/// A string of this length with its terminator. `source` has the characters, if they are known.
pub fn string_payload(memory: &Memory, length: &Term, source: Option<Content>) -> Payload {
    let [shortest, longest] = [length.int().low(), length.int().high()].map(|bound| bound.clamp(0, 1 << 47) as u64);
    let solid = |cell: &Cell| match cell.value.as_int() {
        Some(values) if cell.width.bits == 8 && !cell.uninitialized && !values.without(0).is_empty() => {
            Cell { value: values.without(0).into(), ..cell.clone() }
        }
        _ => Cell::byte(Int::range(1, 255)),
    };
    let characters =
        source.filter(|source| source.size() >= longest * 8).unwrap_or_else(|| memory.bytes(Cell::any(8), longest));
    let characters = characters.slice(0, longest * 8).cut_into(8).map_cells(None, &mut |cell| solid(cell));
    let zero = Cell::byte(Int::constant(0));
    let uncertain =
        characters.slice(shortest * 8, (longest - shortest) * 8).map_cells(None, &mut |cell| cell.join(&zero));
    let content =
        Content::sequence([characters.slice(0, shortest * 8), uncertain, memory.content_of(zero)], memory.order);
    Payload { terminator: Some(length.clone()), ..Payload::scalar(content, length.plus(1)) }
}

/// Checks and makes a write that may leave a string, so that its length is followed from here on.
pub fn write_text(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    pointer: &Term,
    payload: &Payload,
) -> Option<Location> {
    let mut location = validity::locate_range(memory, state, site, pointer, &payload.size, Mode::Write)?;
    for spot in &location.spots {
        if let Some(array) = spot.array.filter(|_| memory.prepared.uses_strings) {
            strings::begin_text(memory, state, spot.region, array);
        }
        fills::begin_block_fill(memory, state, spot, &location.size);
    }
    location.size = relations::pinned(memory, state, &location.size);
    ranges::write(memory, state, &location, payload);
    Some(location)
}

/// Checks and makes a write that starts at the terminator of a string.
pub fn append_text(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    [start, end]: [&Term; 2],
    payload: &Payload,
) -> Option<Location> {
    let appended_to = start.value.sole_target().and_then(|target| u64::try_from(target.position().as_constant()?).ok());
    write_text(memory, state, site, end, &Payload { appended_to, ..payload.clone() })
}

/// Notes in bytes that were read at a pointer where their first zero is, if a string surely ends among them.
pub fn find_terminator(memory: &mut Memory, state: &mut State, pointer: &Term, payload: &mut Payload) {
    let Some(target) =
        pointer.value.sole_target().filter(|_| memory.prepared.uses_strings && payload.size.form.is_some())
    else {
        return;
    };
    if state.get(target.region).is_none_or(|storage| storage.strings().is_empty()) || memory.is_shared(target.region) {
        return;
    }
    let measure =
        measure_target(memory, state, target, &Term::new(target.offset.clone(), pointer.form.clone()), None, false);
    if measure.unterminated || measure.uninitialized || measure.lengths.value.is_empty() {
        return;
    }
    if constraints::is_at_most(state, &measure.lengths.plus(1), &payload.size) {
        payload.terminator = Some(measure.lengths);
    } else if constraints::is_at_most(state, &payload.size, &measure.lengths) {
        let text = string_payload(memory, &Term::constant(payload.content.size() / 8), Some(payload.content.clone()));
        payload.content = text.content.slice(0, payload.content.size());
    }
}

/// The characters that a string at a pointer may have, from its first to its last.
pub fn characters(
    memory: &mut Memory,
    state: &mut State,
    site: SiteId,
    pointer: &Term,
    length: &Term,
) -> Option<Content> {
    let location = memory.mutely(|memory| validity::locate_range(memory, state, site, pointer, length, Mode::Read))?;
    Some(ranges::read_at(memory, state, &location, false).content)
}
