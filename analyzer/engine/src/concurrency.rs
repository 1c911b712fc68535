//! Interrupts and tasks, by interference analysis.
//!
//! Each thread is analysed on its own against the values that the others may store, until those sets are stable. Before
//! each read, the others' values are mixed into the thread's own view. A critical section shields its reads, and shows
//! only the values that its stores leave when it ends. A handler runs to its end before the code that it interrupted
//! goes on, so to all but other handlers it is one such section.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use airtight_domains::{Cell, Content, Int, Lattice, Region, Spread, Value};
use airtight_ir::FunctionId;

use crate::interpreter::{Effect, Interpreter, Invocation};
use crate::state::{Ghost, Identity, State, States, is_transient};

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
    /// The places that it stores to while others cannot see.
    hidden: BTreeSet<(Region, Spread, u64)>,
    /// The locals whose lives it ends.
    ended: BTreeSet<Region>,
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
                    hidden: BTreeSet::new(),
                    ended: BTreeSet::new(),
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
                    start = self.start_state(&call, &all[0].thread);
                }
                calls.push(call);
            }
            if (!grew && escaped == self.escapes.count()) || self.is_abandoned() {
                return calls;
            }
        }
        Vec::new()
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
        let known = own.hidden.len();
        self.thread = Some(Thread {
            role,
            interference: Rc::new(during),
            torn: between.keys().copied().collect(),
            hidden: std::mem::take(&mut own.hidden),
            ended: std::mem::take(&mut own.ended),
        });
        self.cache.clear();
        let mark = self.log.mark();
        self.set_ghost(&mut state, Ghost::Sections, &Value::constant(0));
        match role {
            Role::Entry => self.run_entry(state),
            Role::Task => _ = self.run_root(state, function),
            Role::Handler => self.run_handler(state, function, &between),
        }
        if let Some(thread) = self.thread.take() {
            *grew |= thread.hidden.len() > known;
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
                this.set_ghost(state, Ghost::Sections, &Value::constant(0));
                this.reveal(state, true);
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
        let mut holders = Vec::new();
        start.memory.for_each_marked(u64::MAX >> 1, |key, _| holders.push(key));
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
        Some(start)
    }

    /// Adds the stores of a thread's run to what is known of it; returns whether that grew.
    fn collect_stores(&mut self, call: &Invocation, findings: &mut Findings, round: u32) -> bool {
        let mut found: [Stores; 2] = Default::default();
        call.walk(&mut |call, _| {
            for effect in &call.effects {
                if let Effect::Store { region, spread, content, lasting } = effect {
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
        content.map_cells(Some(u64::MAX >> 1), &mut |cell| {
            let fleeting = |region: Region| {
                is_transient(region)
                    && (thread.ended.contains(&region)
                        || (late && !matches!(self.regions.identity(region), Identity::Object(..))))
            };
            self.escapes.add(&cell.value);
            if !cell.value.targets().iter().any(|target| fleeting(target.region)) {
                return cell.clone();
            }
            Cell { uninitialized: cell.uninitialized, ..Cell::any(cell.width.bits) }
        })
    }

    fn interfere(&mut self, state: &mut State, region: Region, stores: &BTreeMap<(Spread, u64), Content>) {
        self.work += stores.len() as u64;
        stores.iter().for_each(|((spread, _), content)| self.mix_in(state, region, spread, content));
    }

    /// Whether others may run now, and whether they see this thread's stores now.
    fn exposure(&mut self, state: &State) -> (bool, bool) {
        let started = self.ghost(state, Ghost::Started).as_constant() != Some(0);
        (started, started && self.ghost(state, Ghost::Sections).as_int().is_none_or(|depth| depth.contains(0)))
    }

    /// Whether another thread may store to a region.
    pub(crate) fn is_shared(&self, region: Region) -> bool {
        self.thread.as_ref().is_some_and(|thread| thread.interference.contains_key(&region))
    }

    /// Mixes in what others may have stored to a region by now; returns whether they may store again at any time.
    pub(crate) fn observe(&mut self, state: &mut State, region: Region) -> bool {
        let Some(interference) =
            self.thread.as_ref().filter(|_| self.is_shared(region)).map(|thread| thread.interference.clone())
        else {
            return false;
        };
        let (_, exposed) = self.exposure(state);
        if let Some(stores) = interference.get(&region).filter(|_| exposed) {
            self.interfere(state, region, stores);
        }
        exposed
    }

    /// A cell that may be read or written half by half while another thread runs.
    pub(crate) fn torn(&self, cell: Cell, region: Region) -> Cell {
        let (word, bits) = (self.program.machine.atomic_size.0 as u8 * 8, cell.width.bits);
        if bits <= word
            || !self
                .thread
                .as_ref()
                .is_some_and(|thread| thread.interference.contains_key(&region) || thread.torn.contains(&region))
        {
            return cell;
        }
        let words = (0..bits).step_by(word.into()).map(|from| cell.slice(from, word.min(bits - from), self.order));
        words.reduce(|whole, next| whole.followed_by(&next, self.order)).unwrap_or(cell)
    }

    /// Lets the others see a store, now or when the critical section ends.
    pub(crate) fn publish(&mut self, state: &State, region: Region, spread: &Spread, content: &Content) {
        let Some(role) = self.thread.as_ref().map(|thread| thread.role) else { return };
        // Another thread can hold the address of a local or a block only if that is stored somewhere or has escaped.
        if is_transient(region) && !self.escapes.contains(region) {
            return;
        }
        let (started, exposed) = self.exposure(state);
        if exposed || (started && is_transient(region)) {
            let lasting = role != Role::Handler || is_transient(region);
            self.log.effect(Effect::Store { region, spread: spread.clone(), content: content.clone(), lasting });
        }
        if let Some(thread) =
            self.thread.as_mut().filter(|_| started && (!exposed || role == Role::Handler) && !is_transient(region))
        {
            thread.hidden.insert((region, spread.clone(), content.size()));
        }
    }

    /// A bit-field store rewrites its neighbours with the values that they had a moment before.
    pub(crate) fn publish_neighbours(&mut self, state: &State, region: Region, spread: &Spread, size: u64) {
        let Some(storage) = self.thread.as_ref().and_then(|_| self.storage(state, region)) else { return };
        let word = self.program.machine.atomic_size.0.max(4) * 8;
        let lead = spread.first() % word;
        let length = (lead + size).next_multiple_of(word).min(storage.content.size() + lead - spread.last());
        let words = spread.clone().moved_back(lead);
        self.note_read(state, region, words.first(), words.last() + length);
        self.publish(state, region, &words, &storage.content.slice_among(&words, length));
    }

    /// Shows the values that the hidden stores have left.
    fn reveal(&mut self, state: &State, lasting: bool) {
        for (region, spread, size) in self.thread.as_ref().map(|thread| thread.hidden.clone()).unwrap_or_default() {
            let Some(storage) = self.storage(state, region) else { continue };
            self.note_read(state, region, spread.first(), spread.last() + size);
            self.log.effect(Effect::Store {
                region,
                content: storage.content.slice_among(&spread, size),
                spread,
                lasting,
            });
        }
    }

    pub(crate) fn note_end(&mut self, region: Region) {
        if let Some(thread) = &mut self.thread {
            thread.ended.insert(region);
        }
    }

    /// Handlers and tasks may begin from here on.
    pub(crate) fn start_threads(&mut self, state: &mut State) {
        if self.thread.is_some() && self.ghost(state, Ghost::Started).as_constant() != Some(1) {
            self.uncacheable += 1;
            self.set_ghost(state, Ghost::Started, &Value::constant(1));
            self.log.effect(Effect::Start(State { memory: state.memory.clone(), ..State::default() }));
        }
    }

    /// Starts the others, or ends a critical section, as the call of a function may.
    pub(crate) fn before_call(&mut self, state: &mut State, function: FunctionId) {
        let Some(role) = self.thread.as_ref().map(|thread| thread.role) else { return };
        if self.prepared.roles.starts.contains(&function) {
            self.start_threads(state);
        }
        if self.prepared.roles.unlocks.contains(&function) {
            let depth =
                self.ghost(state, Ghost::Sections).map_numbers(|depth| depth.plus(-1).maximum(&Int::constant(0)));
            self.set_ghost(state, Ghost::Sections, &depth);
            if self.exposure(state).1 {
                self.reveal(state, role != Role::Handler);
            }
        }
    }

    /// Begins a critical section, as the return from a function may.
    pub(crate) fn after_call(&mut self, state: &mut State, function: FunctionId) {
        let Some(thread) = self.thread.as_ref().filter(|_| self.prepared.roles.locks.contains(&function)) else {
            return;
        };
        for region in thread.interference.keys().copied().collect::<Vec<_>>() {
            self.observe(state, region);
        }
        let depth =
            self.ghost(state, Ghost::Sections).map_numbers(|depth| depth.plus(1).minimum(&Int::constant(1 << 20)));
        self.set_ghost(state, Ghost::Sections, &depth);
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
