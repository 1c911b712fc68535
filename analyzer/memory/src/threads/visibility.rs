//! What one thread sees of the others' stores, and shows of its own, as it runs.

use airtight_domains::{Cell, Content, Lattice, Region, Spread, Value};
use airtight_ir::FunctionId;

use crate::context::Memory;
use crate::facts;
use crate::facts::Event;
use crate::footprint::Touches;
use crate::log::Effect;
use crate::regions::{Ghost, is_transient};
use crate::state::{Havoc, State};
use crate::threads::shields;
use crate::unknowns::Unknown;
use crate::views::Role;
use crate::views::stores::Parts;

/// What other threads may do to some bits.
struct Foreign {
    parts: Option<Parts>,
    havoc: Option<Havoc>,
}

/// What other threads may have stored in `size` bits at one of these offsets, if they may do so at any time.
fn foreign(memory: &mut Memory, state: &State, region: Region, spread: &Spread, size: u64) -> Option<Foreign> {
    let parts = memory.sharing.view()?.during.get(&region).map(|stores| stores.within(spread, size));
    let foreign = Foreign { parts: parts.filter(|parts| !parts.is_empty()), havoc: memory.foreign_havoc(region) };
    if size == 0 || (foreign.parts.is_none() && foreign.havoc.is_none()) {
        return None;
    }
    let exposed = memory.sharing.insensitive.contains(&region)
        || memory.sharing.aliased.contains(&region)
        || memory.exposure(state).1;
    if !exposed && !memory.prepared.roles.locks.is_empty() {
        shields::note_shielded_read(memory, state, (region, spread.clone(), size));
    }
    exposed.then_some(foreign)
}

/// A cell of this thread's own with what the others may have stored there, if they may store there at any time.
pub(crate) fn with_foreign_cell(
    memory: &mut Memory,
    state: &State,
    region: Region,
    spread: &Spread,
    own: &Cell,
) -> Option<Cell> {
    let (bits, size) = (own.width.bits, u64::from(own.width.bits));
    let foreign = self::foreign(memory, state, region, spread, size)?;
    let cell = match foreign.parts.as_deref() {
        Some([(_, whole)]) if whole.size() == size => own.join(&whole.cell(0, bits)),
        Some(parts) => {
            let mut content = memory.content_of(own.clone());
            parts.iter().for_each(|(spread, part)| content.store_among(spread, part));
            own.join(&content.cell(0, bits))
        }
        None => own.clone(),
    };
    Some(match foreign.havoc {
        Some(havoc) => Cell { uninitialized: cell.uninitialized || havoc == Havoc::Uninitialized, ..cell.forgotten() },
        None => cell,
    })
}

/// Adds to bytes that were read what the others may have stored there; returns whether they may at any time.
pub(crate) fn add_foreign(
    memory: &mut Memory,
    state: &State,
    region: Region,
    spread: &Spread,
    read: &mut Content,
) -> bool {
    let Some(foreign) = self::foreign(memory, state, region, spread, read.size()) else { return false };
    let parts = foreign.parts.as_deref().unwrap_or_default().iter();
    let matters =
        |part: &Content| foreign.havoc.is_none() || part.marks() != 0 || part.may_be_uninitialized(0, part.size());
    parts.filter(|it| matters(&it.1)).for_each(|(spread, part)| read.store_among(spread, part));
    foreign.havoc.into_iter().for_each(|havoc| *read = havoc.applied_to(read));
    true
}

/// The addresses that the others may have stored in `size` bits at one of these offsets.
pub fn foreign_pointers(memory: &mut Memory, state: &State, region: Region, spread: &Spread, size: u64) -> Vec<Value> {
    let (parts, mut found) = (foreign(memory, state, region, spread, size).and_then(|it| it.parts), Vec::new());
    for (_, part) in parts.as_deref().unwrap_or_default() {
        part.for_each_pointer(&mut |cell| found.push(cell.value.clone()));
    }
    found
}

/// Takes into the state what the others may have stored in `size` bits at one of these offsets.
pub fn observe(memory: &mut Memory, state: &mut State, region: Region, spread: &Spread, size: u64) {
    let Some(end) =
        memory.sharing.view().and_then(|_| memory.storage(state, region)).map(|storage| storage.content.size())
    else {
        return;
    };
    let (spread, size) = match spread.last() + size <= end {
        true => (spread.clone(), size),
        false => (Spread::at(spread.first()), end.saturating_sub(spread.first())),
    };
    memory.note_read(state, region, spread.first(), spread.last() + size);
    let Some(foreign) = self::foreign(memory, state, region, &spread, size) else { return };
    if foreign.havoc.is_some() && memory.is_overrun(state, region) {
        // The rest of this statement reads the state.
        let mut all = memory.storage(state, region).unwrap_or_else(|| memory.bytes(Cell::any(8), end / 8).into());
        all.drop_facts();
        let any = Cell { uninitialized: foreign.havoc == Some(Havoc::Uninitialized), ..Cell::any(8) };
        let (from, to) = (spread.first() / 8 * 8, (spread.last() + size).next_multiple_of(8).min(end));
        let known = all.content.slice(from, to - from);
        all.content.store(
            from,
            &if known.marks() == 0 {
                memory.bytes(any, (to - from) / 8)
            } else {
                foreign.havoc.map_or(known.clone(), |it| it.applied_to(&known))
            },
        );
        facts::tell(memory, state, &Event::Removed(region));
        return state.set(region, all);
    }
    take_in(memory, state, region, &spread, foreign.parts.as_deref().unwrap_or_default());
    if let Some((havoc, storage)) = foreign.havoc.zip(memory.storage(state, region)) {
        let part = havoc.applied_to(&storage.content.slice_among(&spread, size));
        mix_in(memory, state, region, &spread, &part);
    }
}

fn take_in(memory: &mut Memory, state: &mut State, region: Region, read: &Spread, parts: &[(Spread, Content)]) {
    for (spread, part) in parts {
        memory.work += 1;
        mix_in(memory, state, region, &read.plus(spread), part);
    }
}

/// Mixes in what others may store between two runs of a handler, in all that it has touched.
pub fn observe_between_runs(memory: &mut Memory, state: &mut State) {
    let (touched, view) = (memory.footprint.so_far().1, memory.sharing.current);
    for region in touched.regions(Touches::All) {
        memory.rely_on(Unknown::Interference(view, region));
        if let Some((stores, extent)) =
            memory.sharing.views[view.0].between.get(&region).cloned().zip(touched.get(region))
        {
            let end = memory.regions.capacity(region) * 8;
            for (read, size) in
                extent.touched.iter().map(|(from, to)| (Spread::at(from), to.min(end).saturating_sub(from)))
            {
                take_in(memory, state, region, &read, &stores.within(&read, size));
            }
        }
    }
}

/// A cell that may be read or written word by word while another thread runs, or byte by byte if its region or its
/// bit `offset` there is not aligned.
pub(crate) fn torn(memory: &Memory, cell: Cell, region: Region, offset: u64) -> Cell {
    if !memory.is_torn(region) || !memory.prepared.roles.is_concurrent() {
        return cell;
    }
    let (word, bits) = (memory.program.machine.atomic_size.0 * 8, u64::from(cell.width.bits));
    let unit = word.min(memory.regions.align(region) * 8);
    let aligned = match bits.is_power_of_two() && offset.is_multiple_of(8) {
        true => bits.min(word) <= unit && offset.is_multiple_of(bits.min(word)),
        false => offset % unit + bits <= unit,
    };
    let grain = if aligned { word } else { 8 };
    let first = if aligned { word } else { 8 - offset % 8 };
    let starts = [0].into_iter().chain((first..bits).step_by(grain as usize));
    let part =
        |from: u64| cell.slice(from as u8, if from == 0 { first } else { grain }.min(bits - from) as u8, memory.order);
    starts.map(part).reduce(|whole, next| whole.followed_by(&next, memory.order)).unwrap_or(cell)
}

/// Whether a read of a slot may give a value that the slot never holds as a whole.
pub(crate) fn may_tear(memory: &Memory, cell: &Cell, region: Region, offset: u64) -> bool {
    memory.is_torn(region) && !cell.includes(&torn(memory, cell.clone(), region, offset))
}

/// Whether a block was made before this handler or task began, so that others may still use it.
pub fn is_inherited(memory: &mut Memory, block: Region) -> bool {
    memory.sharing.role() != Role::Entry && {
        memory.rely_on(Unknown::Inheritance(block));
        memory.sharing.inherited.contains(&block)
    }
}

/// Lets the others see a store, now or when the critical section ends.
pub(crate) fn publish(memory: &mut Memory, state: &State, region: Region, spread: &Spread, content: &Content) {
    // Another thread can hold the address of a local or a block only if that has escaped.
    if !memory.sharing.is_on || content.size() == 0 || (is_transient(region) && !memory.escapes.contains(region)) {
        return;
    }
    let havoc = if content.may_be_uninitialized(0, content.size()) { Havoc::Uninitialized } else { Havoc::Values };
    if content.marks() == 0
        && memory.escapes.contains(region)
        && memory.sharing.views.iter().all(|it| it.havoc >= Some(havoc))
    {
        return;
    }
    // The state does not keep such a store, so it cannot be shown later.
    if memory.is_overrun(state, region) {
        return indivisible_parts(memory, region, spread, content)
            .into_iter()
            .for_each(|it| announce(memory, state, region, it, true));
    }
    let (role, (started, exposed)) = (memory.sharing.role(), memory.exposure(state));
    if exposed || is_transient(region) && (started || !memory.sharing.insensitive.is_empty()) {
        let lasting = role != Role::Handler || is_transient(region);
        indivisible_parts(memory, region, spread, content)
            .into_iter()
            .for_each(|it| announce(memory, state, region, it, lasting));
    }
    if started && (!exposed || role == Role::Handler) && !is_transient(region) {
        shields::note_hidden_store(memory, state, (region, spread.clone(), content.size()));
    }
}

pub(crate) fn announce(
    memory: &mut Memory,
    state: &State,
    region: Region,
    (spread, content): (Spread, Content),
    lasting: bool,
) {
    show_pointees(memory, state, &content);
    memory.log.effect(Effect::Store { region, spread, content, lasting });
}

/// Shows what the locals and blocks hold that another thread may reach from now on.
fn show_pointees(memory: &mut Memory, state: &State, content: &Content) {
    let (mut pending, mut seen) = (vec![content.clone()], Vec::new());
    while let Some(content) =
        pending.pop().filter(|it| it.marks() & Region::TRANSIENT_MARKS != 0 || !pending.is_empty())
    {
        content.for_each_pointer(&mut |cell| {
            for region in cell.value.targets().iter().map(|target| target.region).filter(|&it| is_transient(it)) {
                memory.footprint.note_whole(region, false);
                if let Some(storage) = state.get(region).filter(|_| !seen.contains(&region)) {
                    seen.push(region);
                    pending.push(storage.content.clone());
                    memory.log.effect(Effect::Snapshot(region, storage.clone()));
                }
            }
        });
    }
}

/// A store as the pieces that are written at once: a cell that is not aligned is written byte by byte.
fn indivisible_parts(memory: &Memory, region: Region, spread: &Spread, content: &Content) -> Vec<(Spread, Content)> {
    let (word, mut is_aligned) = (memory.program.machine.atomic_size.0 * 8, true);
    let start = spread.first() | spread.grain(0) | (memory.regions.align(region) * 8);
    content.map_placed(0, &mut |offset, cell| {
        let bits = u64::from(cell.width.bits);
        is_aligned &= bits <= 8 || !bits.is_power_of_two() || (start | offset).is_multiple_of(bits.min(word));
        cell.clone()
    });
    match is_aligned || !memory.prepared.roles.is_concurrent() || !content.size().is_multiple_of(8) {
        true => vec![(spread.clone(), content.clone())],
        false => bytes_of(spread, content),
    }
}

/// Lets the others see a scalar store that the compiler makes byte by byte.
pub(crate) fn publish_bytes(memory: &mut Memory, state: &State, region: Region, spread: &Spread, content: &Content) {
    bytes_of(spread, content).iter().for_each(|(spread, byte)| publish(memory, state, region, spread, byte));
}

/// Lets the others see a store of which only `sure` bits are certain, and which may stop after any further `grain`.
pub(crate) fn publish_partial(
    memory: &mut Memory,
    state: &State,
    region: Region,
    spread: &Spread,
    content: &Content,
    sure: u64,
    grain: u64,
) {
    if !memory.sharing.is_on {
        return;
    }
    let rest = content.size() - sure;
    let grain = if rest.is_multiple_of(grain) { grain } else { 8 };
    if sure > 0 {
        publish(memory, state, region, spread, &content.slice(0, sure));
    }
    let any_grain = content.slice_among(&Spread::at(sure).and(grain, rest / grain), grain);
    publish(memory, state, region, &spread.clone().moved(sure).and(grain, rest / grain), &any_grain);
}

/// A bit-field store rewrites its neighbours with the values that they had a moment before.
pub(crate) fn publish_neighbours(memory: &mut Memory, state: &State, region: Region, spread: &Spread, size: u64) {
    let Some(storage) = memory.sharing.view().and_then(|_| memory.storage(state, region)) else { return };
    let word = memory.program.machine.atomic_size.0.max(4) * 8;
    let lead = spread.first() % word;
    let length = (lead + size).next_multiple_of(word).min(storage.content.size() + lead - spread.last());
    let words = spread.clone().moved_back(lead);
    memory.note_read(state, region, words.first(), words.last() + length);
    publish(memory, state, region, &words, &storage.content.slice_among(&words, length));
}

/// Creates a task. It begins at once, unless the options say when all do.
pub fn spawn(memory: &mut Memory, state: &mut State, task: FunctionId, argument: &Value) {
    show_pointees(memory, state, &memory.content_of(Cell::new(argument, memory.address)));
    memory.log.effect(Effect::Spawn(task, argument.clone()));
    if memory.prepared.roles.starts.is_empty() {
        start_threads(memory, state);
    }
}

/// Handlers and tasks may begin from here on.
pub fn start_threads(memory: &mut Memory, state: &mut State) {
    if memory.prepared.roles.is_concurrent() && memory.ghost(state, Ghost::Started).as_constant() != Some(1) {
        memory.set_ghost(state, Ghost::Started, &Value::constant(1));
        memory.log.effect(Effect::Start(state.shared_part()));
    }
}

/// The bytes of a store, each on its own unless they are many.
fn bytes_of(spread: &Spread, content: &Content) -> Vec<(Spread, Content)> {
    match content.size() / 8 {
        count @ ..=64 => (0..count).map(|at| (spread.clone().moved(at * 8), content.slice(at * 8, 8))).collect(),
        count => vec![(spread.clone().and(8, count), content.slice_among(&Spread::at(0).and(8, count), 8))],
    }
}

/// Before a store to one of many elements, gives up telling them apart if that costs too much. It only enlarges the
/// state, so it is no write.
pub(crate) fn fold(memory: &mut Memory, state: &mut State, region: Region, spread: &Spread, size: u64) {
    if spread.as_single().is_none() && memory.is_large {
        let limit = memory.prepared.scaled(64);
        memory.change(state, region, |storage| storage.content.fold(spread, size, limit));
    }
}

/// Stores a part weakly without a check, and drops what the ghosts of its region said.
fn mix_in(memory: &mut Memory, state: &mut State, region: Region, spread: &Spread, part: &Content) {
    fold(memory, state, region, spread, part.size());
    facts::outdate(memory, state, region, spread, part.size(), None);
    memory.note_touch(state, region, spread.first(), spread.last() + part.size(), true);
    facts::tell(memory, state, &Event::Blurred { region, range: (spread.first(), spread.last() + part.size()) });
    memory.change(state, region, |storage| storage.content.store_among(spread, part));
}
