//! What the threads may do to each other: the values that they store, the tasks that they create, and the state in
//! which they begin.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use airtight_domains::{Cell, Content, Lattice, Region, Spread, Value};
use airtight_ir::FunctionId;

use crate::context::Memory;
use crate::door::havoc;
use crate::interference::aliases;
use crate::log::{Effect, Invocation};
use crate::merge;
use crate::plan::Merge;
use crate::state::State;
use crate::unknowns::{ENTRY, ViewId};
use crate::views::published::{Accumulated, Source};

/// With more places than this in a region, or after so many rounds, a new place is extended over its whole array.
const MAX_PLACES: usize = 64;
const MAX_EXACT_ROUNDS: u32 = 8;

/// What the solver must know of a view's effects.
#[derive(Default)]
pub struct News {
    /// The tasks that it creates, each with its argument.
    pub tasks: Vec<(FunctionId, Value)>,
    /// Whether the state in which handlers and tasks begin has grown.
    pub has_start_grown: bool,
}

/// The state in which the threads of the current view begin, once it is known that they do.
pub fn first_state(memory: &Memory) -> Option<State> {
    if memory.sharing.current == ENTRY { Some(memory.initial.clone()) } else { memory.published.start.clone() }
}

pub fn add_start(memory: &mut Memory, state: State) {
    let published = &mut memory.published;
    let (known, mut ages) = (published.started.take(), std::mem::take(&mut published.ages));
    let all = match known {
        Some(known) if merge::includes(memory, &known, &state) => known,
        Some(known) => merge::widen_by_age(memory, &known, &state, 0, &mut ages),
        None => state,
    };
    let published = &mut memory.published;
    (published.started, published.ages) = (Some(all), ages);
}

/// Lets the other threads see what these calls of the current view have done.
pub fn share(memory: &mut Memory, calls: &[Rc<Invocation>], round: u32) -> News {
    let (view, mut news) = (memory.sharing.current, News::default());
    if !memory.sharing.is_on {
        return news;
    }
    news.has_start_grown = view == ENTRY && share_start(memory);
    let grown = collect(memory, view, calls, round > MAX_EXACT_ROUNDS);
    // A region may have ended since its address was last shown.
    let stores = memory.published.stores.range((view, false, Region(0))..=(view, true, Region(u32::MAX)));
    let mut shown = Vec::new();
    for (&origin, stored) in stores {
        let is_due = |place: &(Spread, u64), content: &Content| {
            content.marks() & aliases::doubtful_marks(memory) != 0 || grown.contains(&(origin, place.clone()))
        };
        shown.extend(
            stored.iter().filter(|it| is_due(it.0, &it.1.0)).map(|(place, it)| (origin, place.clone(), it.0.clone())),
        );
    }
    for ((_, lasting, region), (spread, _), content) in shown {
        let content = aliases::shareable(memory, &content, view);
        memory.charge_runs();
        aliases::show(memory, view, lasting, region, &spread, &content);
    }
    for ((_, task), (argument, _)) in memory.published.arguments.clone().into_iter().filter(|it| it.0.0 == view) {
        let argument = aliases::shareable(memory, &memory.content_of(argument), view).cell(0, memory.address.bits);
        news.tasks.push((task, argument.read_as(false)));
    }
    aliases::share_aliases(memory);
    news
}

/// Shows all the stores to a region, which more threads now see.
pub(crate) fn show_again(memory: &mut Memory, region: Region) {
    for (view, spread, content) in aliases::stores_to(memory, region) {
        let content = aliases::shareable(memory, &content, view);
        aliases::show_to(memory, None, true, region, &spread, &content);
    }
}

/// Adds the effects of the calls that are new in a view; returns where its stores have grown.
fn collect(
    memory: &mut Memory,
    view: ViewId,
    calls: &[Rc<Invocation>],
    is_late: bool,
) -> BTreeSet<(Source, (Spread, u64))> {
    let mut found: BTreeMap<Source, BTreeMap<(Spread, u64), Content>> = BTreeMap::new();
    for call in calls.iter().filter(|call| !call.is_published.replace(true)) {
        for effect in &call.effects {
            match effect {
                Effect::Store { region, spread, content, lasting } => {
                    let stored = found.entry((view, *lasting, *region)).or_default();
                    let known = stored.entry((spread.clone(), content.size()));
                    known.and_modify(|known| *known = known.join(content)).or_insert_with(|| content.clone());
                }
                Effect::Snapshot(region, storage) => aliases::add_snapshot(memory, view, *region, storage.clone()),
                Effect::Havoc(havoc) => aliases::show_havoc(memory, view, *havoc),
                Effect::Spawn(task, argument) => {
                    let new = Cell::new(argument, memory.address);
                    // A task that an option names takes any argument, and so this one.
                    if memory.prepared.roles.tasks.contains(task) {
                        memory.escape(argument);
                    }
                    let grown = match memory.published.arguments.get(&(view, *task)) {
                        Some((known, _)) if known.includes(&new) => continue,
                        Some((known, age @ 0..8)) => (known.join(&new), age + 1),
                        Some((known, age)) => (merge::widen_cell(memory, Region(0), 0, known, &new, *age), age + 1),
                        None => (new, 0),
                    };
                    memory.published.arguments.insert((view, *task), grown);
                }
                Effect::Outside(_) | Effect::Probe(..) | Effect::Start(_) | Effect::DeadEnd { .. } => {}
            }
        }
    }
    let mut grown = BTreeSet::new();
    for (origin, found) in found {
        let mut stored = memory.published.stores.remove(&origin).unwrap_or_default();
        for (place, content) in found {
            grown
                .extend(add_store(memory, origin.2, &mut stored, place, content, is_late).map(|place| (origin, place)));
        }
        memory.published.stores.insert(origin, stored);
    }
    grown
}

/// Returns the place of the store if it is news.
fn add_store(
    memory: &mut Memory,
    region: Region,
    stored: &mut Accumulated,
    mut place: (Spread, u64),
    content: Content,
    is_late: bool,
) -> Option<(Spread, u64)> {
    let is_late = is_late || stored.len() > MAX_PLACES;
    if is_late && !stored.contains_key(&place) && place.0.as_single().is_none() {
        let (stride, capacity) = (place.0.grain(0), memory.regions.capacity(region) * 8);
        let first = place.0.first() % stride;
        place.0 = Spread::at(first).and(stride, (capacity - place.1 - first) / stride + 1);
    }
    if memory.prepared.roles.takes_addresses {
        content.for_each_pointer(&mut |cell| memory.escape(&cell.value));
    }
    let merged = match stored.get(&place) {
        Some((old, _)) if old.includes(&content) => return None,
        Some((old, age)) => {
            let round = if memory.is_large { age * 4 } else { age / 2 };
            let mut widen =
                |offset, a: &Cell, b: &Cell| merge::widen_cell(memory, region, place.0.first() + offset, a, b, round);
            (old.combine(&content, &mut widen), age + 1)
        }
        None => (content, 0),
    };
    stored.insert(place.clone(), merged);
    Some(place)
}

/// Makes the state in which the others begin include that in which the entry starts them, and says
/// whether it has grown.
fn share_start(memory: &mut Memory) -> bool {
    let Some(mut start) = memory.published.started.clone() else { return false };
    start.history.havoc.into_iter().for_each(|havoc| havoc::apply_havoc(memory, &mut start, havoc));
    let (statics, transients) = start.memory.split(Region::FIRST_TRANSIENT.into());
    transients.for_each(|key, storage| {
        aliases::inherit(memory, Region(key as u32));
        aliases::add_snapshot(memory, ENTRY, Region(key as u32), storage.clone());
    });
    let mut state = State { memory: statics, ..State::default() };
    if memory.prepared.roles.takes_addresses {
        start
            .memory
            .for_each_marked(u64::MAX, |_, it| it.content.for_each_pointer(&mut |cell| memory.escape(&cell.value)));
    }
    let mut holders = Vec::new();
    state.memory.for_each_marked(aliases::doubtful_marks(memory), |key, _| holders.push(key));
    for key in holders {
        state.memory.update(key, |storage| storage.content = aliases::shareable(memory, &storage.content, ENTRY));
    }
    // The entry's frames and blocks stay only where others may point into them.
    for region in
        memory.sharing.inherited.clone().into_iter().filter(|&it| memory.escapes.contains(it)).collect::<Vec<_>>()
    {
        let Some(mut storage) = memory.storage(&start, region) else { continue };
        storage.drop_facts();
        storage.content = aliases::shareable(memory, &storage.content, ENTRY);
        state.set(region, storage);
    }
    // A thread-local variable is followed like a shared one, which a thread may also find as it was at first.
    for (id, _) in memory.program.objects.iter().filter(|(_, object)| object.thread_local) {
        let region = memory.regions.of_object(id);
        if let (Some(now), Some(first)) = (state.get(region), memory.initial.get(region)) {
            state.set(region, merge::merge_storage(memory, region, now, first, Merge::Join));
        }
    }
    let known = memory.published.start.clone();
    let grows = known.as_ref().is_none_or(|known| !merge::includes(memory, known, &state));
    if grows {
        memory.published.start = merge::join_all(memory, known.into_iter().chain([state]));
    }
    grows
}
