//! Interrupts and tasks, by interference analysis.
//!
//! Each thread is analysed on its own against the values that the others may store, until those sets are stable. Before
//! each read, the others' values are mixed into the thread's own view. A critical section shields its reads, and shows
//! only the values that its stores leave when it ends. A handler runs to its end before the code that it interrupted
//! goes on, so to all but other handlers it is one such section.

mod sections;
mod visibility;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use airtight_domains::{Cell, Content, Lattice, Region, Spread};
use airtight_ir::FunctionId;

use crate::interpreter::{Effect, Interpreter, Invocation};
use crate::state::{State, States, is_transient};

/// The values that may be stored, by region, place and size.
type Stores = BTreeMap<Region, BTreeMap<(Spread, u64), Content>>;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Entry,
    Task,
    Handler,
}

/// One thread, and what the others may do to it.
pub(crate) struct Thread {
    role: Role,
    /// What may be stored between any two of its steps.
    interference: Rc<Stores>,
    /// The regions in which it may find another's store half done.
    torn: BTreeSet<Region>,
    /// What it touches while others cannot see.
    hidden: sections::Hidden,
    /// The locals whose lives it ends.
    ended: BTreeSet<Region>,
    /// The memory in which a handler or task begins.
    inherited: airtight_domains::Map<crate::state::Storage>,
}

/// What the analysis of one thread has found so far.
struct Findings {
    function: FunctionId,
    thread: Thread,
    /// Its stores that any thread may see, and those that only a handler which interrupts it may.
    stores: [Stores; 2],
}

impl Interpreter<'_> {
    /// Runs the entry, and all that runs beside it, until their interference is stable. Returns one call for each.
    pub(crate) fn run_threads(&mut self, initial: &State) -> Vec<Invocation> {
        let roles = &self.prepared.roles;
        let threads =
            [(roles.entry, Role::Entry)].into_iter().chain(roles.tasks.iter().map(|&task| (task, Role::Task)));
        let mut all: Vec<Findings> = threads
            .chain(roles.interrupts.iter().map(|&handler| (handler, Role::Handler)))
            .map(|(function, role)| {
                let thread = Thread {
                    role,
                    interference: Rc::default(),
                    torn: BTreeSet::new(),
                    hidden: Default::default(),
                    ended: BTreeSet::new(),
                    inherited: Default::default(),
                };
                Findings { function, thread, stores: Default::default() }
            })
            .collect();
        for round in 0.. {
            let (mut calls, mut grew, mut start, escaped) = (Vec::new(), false, None, self.escapes.count());
            for at in 0..all.len() {
                let from = if at == 0 { Some(initial.clone()) } else { start.clone() };
                let Some(from) = from else { break };
                let call = self.run_thread(&mut all, at, from, &mut grew);
                grew |= self.collect_stores(&call, &mut all[at], round);
                if at == 0 {
                    start = self.start_state(&call, &all[0].thread).map(|start| self.with_fresh_copies(start, initial));
                }
                calls.push(call);
            }
            if (!grew && escaped == self.escapes.count()) || self.is_abandoned() {
                return calls;
            }
        }
        Vec::new()
    }

    /// A thread-local variable is followed like a shared one, which a thread may also find as it was at first.
    fn with_fresh_copies(&self, mut start: State, initial: &State) -> State {
        for (id, _) in self.program.objects.iter().filter(|(_, object)| object.thread_local) {
            let region = self.regions.of_object(id);
            if let (Some(now), Some(first)) = (start.get(region), initial.get(region)) {
                start.set(region, self.merge_storage(region, now, first, crate::state::Merge::Join));
            }
        }
        start
    }

    fn run_thread(&mut self, all: &mut [Findings], at: usize, mut state: State, grew: &mut bool) -> Invocation {
        let (function, role) = (all[at].function, all[at].thread.role);
        let others = || {
            all.iter().enumerate().filter(|(other, _)| *other != at || role == Role::Task).map(|(_, findings)| findings)
        };
        let between = merged(others().map(|other| &other.stores[0]));
        let during = match role {
            Role::Handler => {
                merged(others().filter(|other| other.thread.role == Role::Handler).flat_map(|other| &other.stores))
            }
            Role::Entry | Role::Task => between.clone(),
        };
        let own = &mut all[at].thread;
        let known = own.hidden.count;
        self.thread = Some(Thread {
            role,
            interference: Rc::new(during),
            torn: between.keys().copied().collect(),
            hidden: std::mem::take(&mut own.hidden),
            ended: std::mem::take(&mut own.ended),
            inherited: state.memory.clone(),
        });
        self.cache.clear();
        let mark = self.log.mark();
        self.leave_sections(&mut state);
        self.run_epochs(&mut |this| match role {
            Role::Entry => this.run_entry(state.clone()),
            Role::Task => _ = this.run_root(state.clone(), function),
            Role::Handler => this.run_handler(state.clone(), function, &between),
        });
        if let Some(thread) = self.thread.take() {
            *grew |= thread.hidden.count > known;
            all[at].thread = thread;
        }
        self.log.invocation(mark)
    }

    /// A handler runs any number of times, and between its runs the others store what they may.
    fn run_handler(&mut self, state: State, function: FunctionId, between: &Stores) {
        self.precision = self.precision_of(function);
        self.stabilize(smallvec::smallvec![state], &mut |this, states| {
            let mut back = States::new();
            for mut state in states {
                between.iter().for_each(|(&region, stores)| this.interfere(&mut state, region, stores));
                back.extend(this.run_root(state, function));
            }
            for state in &mut back {
                this.leave_sections(state);
                this.reveal_all(state);
            }
            back
        });
        self.precision = crate::plan::Precision::BASIC;
    }

    /// The join of the states in which the entry starts the others.
    fn start_state(&mut self, entry: &Invocation, thread: &Thread) -> Option<State> {
        let mut states = Vec::new();
        entry.walk(&mut |call, _| {
            states.extend(
                call.effects
                    .iter()
                    .filter_map(|effect| if let Effect::Start(state) = effect { Some(state.clone()) } else { None }),
            )
        });
        let mut start = self.join_all(states)?;
        if self.prepared.roles.takes_addresses {
            start.memory.for_each_marked(u64::MAX, |_, storage| self.escapes.add_all(&storage.content));
        }
        let mut holders = Vec::new();
        start.memory.for_each_marked(u64::MAX, |key, _| holders.push(key));
        for key in holders.into_iter().filter(|&key| !is_transient(Region(key as u32))) {
            start.memory.update(key, |storage| storage.content = self.shareable(&storage.content, thread, false));
        }
        // The entry's frames stay only where others may point into them.
        let (shared, mut private) = (self.escaped(&start), Vec::new());
        start.memory.all(Region::FIRST_TRANSIENT.into(), u64::MAX, |key, _| {
            private.extend((!shared.contains(&Region(key as u32))).then_some(key));
            true
        });
        private.into_iter().for_each(|key| _ = start.memory.remove(key));
        for region in shared.into_iter().filter(|&region| is_transient(region)) {
            start.memory.update(region.0.into(), |storage| {
                storage.drop_facts();
                storage.content = self.shareable(&storage.content, thread, false);
            });
        }
        Some(start)
    }

    /// Adds the stores of a thread's run to what is known of it; returns whether that grew.
    fn collect_stores(&mut self, call: &Invocation, findings: &mut Findings, round: u32) -> bool {
        let mut found: [Stores; 2] = Default::default();
        call.walk(&mut |call, _| {
            for effect in &call.effects {
                if let Effect::Store { region, spread, content, lasting } = effect {
                    if self.prepared.roles.takes_addresses || self.escapes.contains(*region) {
                        self.escapes.add_all(content);
                    }
                    add(
                        &mut found[usize::from(!lasting)],
                        *region,
                        spread,
                        &self.shareable(content, &findings.thread, true),
                    );
                }
            }
        });
        let mut grew = false;
        for (known, found) in findings.stores.iter_mut().zip(found) {
            for (region, (place, content)) in
                found.into_iter().flat_map(|(region, stores)| stores.into_iter().map(move |store| (region, store)))
            {
                let stores = known.entry(region).or_default();
                let (place, content) = if stores.len() > 64 || round > 8 {
                    self.coarsened(region, stores, place, content)
                } else {
                    (place, content)
                };
                let merged = match stores.get(&place) {
                    Some(old) if old.includes(&content) => continue,
                    Some(old) if round > 0 => old.combine(&content, &mut |offset, a, b| {
                        self.widen_cell(region, place.0.first() + offset, a, b, round / 2)
                    }),
                    Some(old) => old.join(&content),
                    None => content,
                };
                stores.insert(place, merged);
                grew = true;
            }
        }
        grew
    }

    /// A place that is new after many rounds is extended over its whole array, so that places do not keep coming.
    fn coarsened(
        &self,
        region: Region,
        stores: &BTreeMap<(Spread, u64), Content>,
        place: (Spread, u64),
        content: Content,
    ) -> ((Spread, u64), Content) {
        let (spread, size) = &place;
        if stores.contains_key(&place) || spread.as_single().is_some() {
            return (place, content);
        }
        let (stride, capacity) = (spread.grain(0), self.regions.capacity(region) * 8);
        let first = spread.first() % stride;
        ((Spread::at(first).and(stride, (capacity - size - first) / stride + 1), *size), content)
    }

    /// A stored value as another thread must see it: a block or a local of this one may be gone by then, and a block
    /// that is made `late`, after the start, is not in the other's state at all.
    fn shareable(&mut self, content: &Content, thread: &Thread, late: bool) -> Content {
        let marks = if self.prepared.roles.has_thread_locals { u64::MAX } else { u64::MAX >> 1 };
        content.map_cells(Some(marks), &mut |cell| {
            // Each instance of a task has its own locals, under the same names here.
            let fleeting = |region: Region| match self.regions.object(region) {
                Some(object) if !is_transient(region) => object.thread_local,
                object => {
                    is_transient(region)
                        && (thread.ended.contains(&region) || (late && (object.is_none() || thread.role == Role::Task)))
                }
            };
            let targets = || cell.value.targets().iter().map(|target| target.region);
            let lost = targets().any(fleeting);
            if lost || targets().any(is_transient) {
                self.escapes.add(&cell.value);
            }
            if lost { Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) } } else { cell.clone() }
        })
    }
}

fn add(stores: &mut Stores, region: Region, spread: &Spread, content: &Content) {
    let known = stores.entry(region).or_default().entry((spread.clone(), content.size()));
    known.and_modify(|known| *known = known.join(content)).or_insert_with(|| content.clone());
}

fn merged<'s>(all: impl Iterator<Item = &'s Stores>) -> Stores {
    let mut result = Stores::new();
    for (&region, stores) in all.flatten() {
        stores.iter().for_each(|((spread, _), content)| add(&mut result, region, spread, content));
    }
    result
}
