//! The call cache: which calls are kept, and when a function has had its share of contexts.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use airtight_domains::{Region, Value};
use airtight_ir::{FunctionId, Program, Table};
use rustc_hash::{FxHashMap, FxHasher};

use super::contexts::General;
use super::entry::{Entry, Fit};
use super::{Outcomes, Passed, Visit};
use crate::interpreter::Interpreter;
use crate::state::{State, is_transient};

/// The exact contexts that are kept for one function with the same arguments.
const MAX_EXACT: usize = 24;
/// The different arguments that are kept for one function, times the length of its footprint.
const MAX_ARGUMENTS: usize = 1 << 13;
/// A call that costs less is not worth keeping.
const MIN_WORK: u64 = 12;
/// Each call of a function gets at least this many exact contexts: enough for the turns of a main loop.
const MIN_CONTEXTS: u32 = 24;
/// A function's contexts stay exact until their analyses have cost this much.
const MERGE_WORK: u64 = 10_000;
/// Calls that cost less on average are always analysed exactly.
const CHEAP: u64 = 60;
/// A function with no more levels of calls below it, and of no more work on average, is a small helper.
const HELPER_DEPTH: u32 = 2;
const HELPER_WORK: u64 = 4_000;
/// So many levels of calls below a function, and so many merged functions, mark a call graph with too many paths.
const DEEP: u32 = 6;
/// Calls that cost more on average are not worth making once for each path.
const DEAR: u64 = 300;

/// What is known of the calls of one function.
#[derive(Default)]
pub(super) struct Contexts {
    /// By a digest of the arguments, the most recently used first.
    exact: FxHashMap<u64, Vec<Rc<Entry>>>,
    pub general: Vec<General>,
    pub analyses: u64,
    work: u64,
    /// The average work of a call in earlier passes.
    cost: u64,
    /// Its last call could not be cached, so merging its contexts would gain nothing.
    uncacheable: bool,
    /// The greatest [`Analysed::height`](super::frames::Analysed) of its calls.
    pub height: u32,
    /// The most levels of calls below it.
    depth: u32,
    /// The length of its last footprint.
    pub touches: usize,
}

pub(crate) struct Cache {
    pub(super) functions: Table<FunctionId, Contexts>,
    /// The analyses of dear functions, by a hash of the site and of the static objects that were passed.
    counts: FxHashMap<u64, u32>,
    /// The functions whose contexts were merged.
    pub merged: BTreeSet<FunctionId>,
}

impl Cache {
    pub fn new(program: &Program) -> Self {
        let functions = program.functions.iter().map(|_| Contexts::default()).collect();
        Self { functions, counts: FxHashMap::default(), merged: BTreeSet::new() }
    }

    pub fn clear(&mut self) {
        self.functions.values_mut().fill_with(Contexts::default);
        self.counts.clear();
    }

    /// Whether the calls of a function were dear in earlier passes.
    pub fn is_dear(&self, function: FunctionId) -> bool {
        self.functions[function].cost > DEAR
    }

    /// The size of the footprint of a function's last call.
    pub fn touches(&self, function: FunctionId) -> usize {
        self.functions[function].touches
    }

    /// Keeps for the next pass the exact calls that ran none of these functions.
    pub fn keep_unless(&mut self, runs: impl Fn(Region) -> bool) {
        self.merged.clear();
        self.counts.clear();
        for known in self.functions.values_mut() {
            for entries in known.exact.values_mut() {
                entries.retain(|entry| !entry.footprint.iter().any(|touch| touch.is_call() && runs(touch.region)));
            }
            let cost = known.cost.max(known.work / known.analyses.max(1));
            *known = Contexts {
                exact: std::mem::take(&mut known.exact),
                cost,
                touches: known.touches,
                ..Contexts::default()
            };
        }
    }
}

/// A number that equal arguments share.
fn digest(arguments: &[Passed]) -> u64 {
    let mut hasher = FxHasher::default();
    for value in arguments.iter().filter_map(Passed::value) {
        if let Value::Int(int) = value {
            (int.low(), int.high()).hash(&mut hasher);
        }
        value.targets().iter().for_each(|target| (target.region, target.offset.low()).hash(&mut hasher));
    }
    hasher.finish()
}

impl<'a> Interpreter<'a> {
    pub(super) fn invoke_cached(&mut self, state: State, visit: Visit<'a, '_>) -> Outcomes {
        let (function, key) = (visit.function, digest(visit.arguments));
        let entries = self.cache.functions[function].exact.get(&key).filter(|_| !self.looks_into(function));
        let found = entries.and_then(|entries| self.find_entry(entries, &state, visit.arguments, Fit::Equal));
        if let Some((entries, at)) = self.cache.functions[function].exact.get_mut(&key).zip(found) {
            entries[..=at].rotate_right(1);
            let entry = entries[0].clone();
            self.ledger.reused(function);
            return self.replay(&entry, state, visit.site, Fit::Equal);
        }
        if self.active[function] == 0 {
            if self.is_pooled(function) {
                return self.invoke_pooled(state, visit);
            }
            if self.has_had_its_share(visit) && !self.precision_of(function).relations {
                return self.invoke_general(state, visit, None);
            }
        }
        let (input, selections, start) = (state.memory.clone(), state.selections.clone(), self.work);
        let analysed = self.analyse_body(state, visit);
        self.footprint.extend(&analysed.footprint);
        self.log.called(visit.site, analysed.invocation.clone());
        let cacheable = analysed.cacheable && analysed.height == 0;
        let entry = (cacheable && self.work - start >= MIN_WORK)
            .then(|| Rc::new(self.entry(&analysed, visit.arguments.to_vec(), &input, selections)));
        let known = &mut self.cache.functions[function];
        (known.analyses, known.work) = (known.analyses + 1, known.work + self.work - start);
        (known.uncacheable, known.depth) = (!cacheable, known.depth.max(analysed.invocation.depth));
        if let Some(entry) = entry {
            if known.exact.len() >= MAX_ARGUMENTS / entry.footprint.len().max(1) {
                known.exact.clear();
            }
            let entries = known.exact.entry(key).or_default();
            entries.truncate(MAX_EXACT - 1);
            entries.insert(0, entry);
        }
        analysed.outcomes
    }

    /// Whether a function stands high in a call graph whose paths are too many. It then gets a single general context.
    pub(super) fn is_exploding(&self, function: FunctionId) -> bool {
        let known = &self.cache.functions[function];
        known.depth >= DEEP && known.analyses > 2 && self.cache.merged.len() >= DEEP as usize
    }

    /// Counts a further context of a call, and says whether that is one too many.
    ///
    /// A helper that each of a thousand modules calls on its own data has many contexts for a good reason. So a small
    /// one is never merged, and the contexts of others are counted for each site and each static object that is passed.
    fn has_had_its_share(&mut self, visit: Visit) -> bool {
        let known = &self.cache.functions[visit.function];
        let dear =
            known.work > self.prepared.scaled(MERGE_WORK) && known.work / known.analyses > self.prepared.scaled(CHEAP);
        if !dear || known.height > 0 || self.work <= self.plan.merge_after {
            return false;
        }
        if self.work > self.plan.haste_after || self.is_exploding(visit.function) {
            return true;
        }
        if known.depth <= HELPER_DEPTH && known.work / known.analyses <= self.prepared.scaled(HELPER_WORK) {
            return false;
        }
        let mut hasher = FxHasher::default();
        (visit.function, visit.site).hash(&mut hasher);
        let site = hasher.finish();
        let targets = visit.arguments.iter().filter_map(Passed::value).flat_map(Value::targets);
        targets.filter(|target| !is_transient(target.region)).for_each(|target| target.region.hash(&mut hasher));
        let (objects, counts) = (hasher.finish(), &mut self.cache.counts);
        let room = counts.len() < self.prepared.statements || counts.contains_key(&objects);
        let count = counts.entry(if room { objects } else { site }).or_default();
        *count += 1;
        *count > self.prepared.scaled(MIN_CONTEXTS) && (!known.uncacheable || self.plan.is_strained_after(self.work))
    }
}
