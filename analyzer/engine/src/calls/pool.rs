//! The last resort for deep call graphs in which most functions touch most of the program's data.
//!
//! Comparing and copying such footprints would cost the square of the program's size. So a very large footprint
//! becomes "every static object", and functions that have one, layer upon layer, share one memory of static objects:
//! the pool. It takes in every state in which one of them is called or returns, and each of them starts and ends in
//! it. Their results are trusted only once a whole run of the program, an epoch, has left the pool as it was.

use airtight_domains::{Cell, Lattice, Map, Region};
use airtight_ir::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Outcomes, Visit};
use crate::interpreter::Interpreter;
use crate::memory::Touch;
use crate::state::{Ages, State, Storage, is_transient};

/// A footprint with more touches becomes "every static object"; the second limit holds in a swamped pass.
const WIDE: [usize; 2] = [1536, 96];
/// A pass is swamped once it has handled so many touches in large footprints, and more for each statement.
const LARGE: usize = 192;
const SWAMPED: usize = 2_000_000;
const SWAMPED_PER_STATEMENT: usize = 10;
/// An executive has a few layers of wide functions, and calls each of them a few times for each of its own turns.
const MIN_HEIGHT: u32 = 4;
const MIN_ANALYSES: u64 = 24;
const MAX_ANALYSES: u64 = 400;
/// The height of a function that is pooled or calls one that is.
const POOLED: u32 = 1 << 20;
/// After this many epochs, the numbers in the pool are given up.
const MAX_EPOCHS: u32 = 24;

#[derive(Default)]
pub(crate) struct Pool {
    /// The static objects, once a function is pooled.
    memory: Option<Map<Storage>>,
    ages: Ages,
    epoch: u32,
    grew: bool,
    /// The touches of all large footprints that this pass has made or applied.
    pub handled: usize,
    /// A pooled function may be recursive. Its frames could then be confused, so nothing is pooled.
    refused: bool,
    functions: FxHashSet<FunctionId>,
    /// Every call that was analysed in any pass, as caller and callee.
    pub(super) edges: FxHashSet<(FunctionId, FunctionId)>,
    /// The greatest height among the calls that the current call has made.
    pub(super) height: u32,
}

impl Pool {
    /// Whether a pooled function is left when those that no cycle of calls passes through are peeled off.
    fn may_recurse(&self) -> bool {
        let mut edges: Vec<(FunctionId, FunctionId)> = self.edges.iter().copied().collect();
        for _ in ["from the roots", "from the leaves"] {
            edges.sort_unstable();
            let mut ways_in: FxHashMap<FunctionId, usize> = FxHashMap::default();
            edges.iter().for_each(|edge| *ways_in.entry(edge.1).or_default() += 1);
            let mut roots: Vec<FunctionId> =
                edges.iter().map(|edge| edge.0).filter(|it| !ways_in.contains_key(it)).collect();
            roots.dedup();
            while let Some(root) = roots.pop() {
                for edge in
                    edges[edges.partition_point(|edge| edge.0 < root)..].iter().take_while(|edge| edge.0 == root)
                {
                    let ways = ways_in.entry(edge.1).or_default();
                    *ways -= 1;
                    roots.extend((*ways == 0).then_some(edge.1));
                }
            }
            edges.retain(|edge| ways_in.get(&edge.0).is_some_and(|&ways| ways > 0));
            edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        }
        edges.iter().any(|edge| self.functions.contains(&edge.0))
    }
}

const STATIC: u64 = Region::FIRST_TRANSIENT as u64;

impl<'a> Interpreter<'a> {
    /// Runs a thread of the program until the pool is stable. The log keeps the last run alone.
    pub(crate) fn run_epochs(&mut self, run: &mut dyn FnMut(&mut Self)) {
        let mark = self.log.mark();
        (self.pool.memory, self.pool.ages, self.pool.functions) = Default::default();
        for epoch in 0.. {
            (self.pool.epoch, self.pool.grew) = (self.pool.epoch + 1, false);
            self.log.cut(mark);
            run(self);
            if self.pool.memory.is_none() || self.is_abandoned() {
                return;
            }
            if self.pool.may_recurse() {
                (self.pool.memory, self.pool.refused) = (None, true);
                self.cache.clear();
            } else if !self.pool.grew {
                return;
            } else if epoch == MAX_EPOCHS {
                self.give_up_numbers();
            }
        }
    }

    /// A value that moves by one object in each epoch would otherwise take as many epochs as there are objects.
    fn give_up_numbers(&mut self) {
        let Some(pool) = &mut self.pool.memory else { return };
        pool.clone().for_each(|key, storage| {
            let mut any = |cell: &Cell| match cell.value.targets() {
                [] => cell.join(&Cell::any(cell.width.bits)),
                _ => cell.clone(),
            };
            let mut storage = Storage { content: storage.content.map_cells(None, &mut any), ..storage.clone() };
            storage.drop_facts();
            pool.insert(key, storage);
        });
    }

    /// Counts the cost of a footprint.
    pub(super) fn handle(&mut self, footprint: &[Touch]) {
        self.work += footprint.len() as u64 / 16;
        self.pool.handled += if footprint.len() > self.prepared.scaled(LARGE) { footprint.len() } else { 0 };
    }

    fn is_swamped(&self) -> bool {
        self.pool.handled > self.prepared.scaled(SWAMPED + SWAMPED_PER_STATEMENT * self.prepared.statements)
    }

    /// Makes a very large footprint "every static object". Returns the height of the call, given that of its callees.
    pub(super) fn shorten(&mut self, footprint: &mut Vec<Touch>, below: u32) -> u32 {
        let limit = self.prepared.scaled(WIDE[usize::from(self.is_swamped())]);
        self.handle(footprint);
        if self.pool.refused || (footprint.len() <= limit && footprint.last() != Some(&Touch::ALL_STATIC)) {
            return 0;
        }
        footprint.retain(|touch| is_transient(touch.region) && *touch != Touch::ALL_STATIC);
        footprint.push(Touch::ALL_STATIC);
        below + 1
    }

    pub(super) fn is_pooled(&self, function: FunctionId) -> bool {
        let known = &self.cache.functions[function];
        let enough = match known.height {
            0 => return false,
            POOLED.. => 0,
            MIN_HEIGHT.. => MIN_ANALYSES,
            _ => MAX_ANALYSES,
        };
        known.analyses > self.prepared.scaled(enough) && (self.is_swamped() || self.work > self.plan.haste_after)
    }

    pub(super) fn invoke_pooled(&mut self, state: State, visit: Visit<'a, '_>) -> Outcomes {
        self.pool.functions.insert(visit.function);
        let mut state = State { memory: state.memory, ..State::default() };
        self.mix_into_pool(&mut state);
        let mut outcomes = self.invoke_general(state, visit, Some(self.pool.epoch));
        outcomes.iter_mut().for_each(|outcome| self.mix_into_pool(&mut outcome.state));
        self.footprint.extend(&[Touch::ALL_STATIC]);
        self.pool.height = self.pool.height.max(POOLED);
        outcomes
    }

    /// Makes the pool cover the static objects of a state, and then gives the state those of the pool.
    pub(super) fn mix_into_pool(&mut self, state: &mut State) {
        let (own, transient) = state.memory.split(STATIC);
        let [own, old] =
            [own.clone(), self.pool.memory.take().unwrap_or(own)].map(|memory| State { memory, ..State::default() });
        let mut memory = old.memory.clone();
        if !self.includes(&old, &own) {
            let mut ages = std::mem::take(&mut self.pool.ages);
            memory = self.widen_by_age(&old, &own, 0, &mut ages).memory;
            (self.pool.ages, self.pool.grew) = (ages, true);
        }
        *state = State { memory: memory.followed_by(&transient), ..State::default() };
        self.pool.memory = Some(memory);
    }
}
