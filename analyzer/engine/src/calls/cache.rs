//! The call cache.
//!
//! A call's result depends on its arguments and its footprint alone. Where both are as in an earlier call, that call's
//! writes and verdicts are taken over.

use std::rc::Rc;

use airtight_domains::{Lattice, Map, Spread, Value};
use airtight_ir::{FunctionId, SiteId};
use rustc_hash::FxHashMap;

use super::{Outcome, Outcomes, Passed};
use crate::graph::Graph;
use crate::interpreter::{Interpreter, Invocation};
use crate::memory::{Selection, Touch};
use crate::state::{Identity, State, Storage};

/// The exact contexts that are kept for one function.
const MAX_EXACT: usize = 32;
/// A call that costs less is not worth keeping.
const MIN_WORK: u64 = 12;
/// A function gets at least this many exact contexts.
const MIN_CONTEXTS: u64 = 16;
/// A function's contexts stay exact until their analyses have cost this much.
const MERGE_WORK: u64 = 10_000;
/// Calls that cost less on average are always analysed exactly.
const CHEAP: u64 = 60;
/// Calls that cost more on average are not worth making once for each path.
const DEAR: u64 = 300;

pub(super) struct Entry {
    pub arguments: Vec<Passed>,
    pub input: Map<Storage>,
    pub selections: Vec<Selection>,
    pub footprint: Vec<Touch>,
    pub outcomes: Outcomes,
    pub invocation: Rc<Invocation>,
    /// For a general context, how often it has grown.
    pub round: u32,
}

#[derive(Default)]
pub(super) struct Contexts {
    /// The most recently used first.
    exact: Vec<Rc<Entry>>,
    pub general: Vec<Rc<Entry>>,
    analyses: u64,
    work: u64,
    /// The average work of a call in earlier passes.
    cost: u64,
    /// Its last call could not be cached, so merging its contexts would gain nothing.
    uncacheable: bool,
}

#[derive(Default)]
pub(crate) struct Cache {
    pub(super) functions: FxHashMap<FunctionId, Contexts>,
    /// The functions whose contexts were merged.
    pub merged: std::collections::BTreeSet<FunctionId>,
}

impl Cache {
    pub fn clear(&mut self) {
        self.functions.clear();
    }

    /// Whether the calls of a function were dear in earlier passes.
    pub fn is_dear(&self, function: FunctionId) -> bool {
        self.functions.get(&function).is_some_and(|known| known.cost > DEAR)
    }

    /// Keeps for the next pass the exact calls that ran none of these functions.
    pub fn keep_unless(&mut self, runs: impl Fn(airtight_domains::Region) -> bool) {
        self.merged.clear();
        for known in self.functions.values_mut() {
            known.exact.retain(|entry| !entry.footprint.iter().any(|touch| touch.is_call() && runs(touch.region)));
            let cost = known.cost.max(known.work / known.analyses.max(1));
            *known = Contexts { exact: std::mem::take(&mut known.exact), cost, ..Contexts::default() };
        }
    }
}

pub(super) fn same_arguments(
    known: &[Passed],
    arguments: &[Passed],
    scalars: impl Fn(&Value, &Value) -> bool,
    bytes: impl Fn(&Storage, &Storage) -> bool,
) -> bool {
    known.len() == arguments.len()
        && known.iter().zip(arguments).all(|pair| match pair {
            (Passed::Scalar(a, mine), Passed::Scalar(b, theirs)) => mine == theirs && scalars(&a.value, &b.value),
            (Passed::Bytes(a), Passed::Bytes(b)) => a.content.size() == b.content.size() && bytes(a, b),
            (Passed::Scalar(..) | Passed::Bytes(_), _) => false,
        })
}

impl<'a> Interpreter<'a> {
    pub(super) fn invoke_cached(
        &mut self,
        state: State,
        function: FunctionId,
        graph: &'a Graph<'a>,
        arguments: &[Passed],
        site: Option<SiteId>,
    ) -> Outcomes {
        let contexts = self.cache.functions.get(&function);
        let exact = contexts
            .and_then(|known| known.exact.iter().position(|entry| self.matches(entry, &state, arguments, true)));
        if let Some((known, at)) = self.cache.functions.get_mut(&function).zip(exact) {
            known.exact[..=at].rotate_right(1);
            let entry = known.exact[0].clone();
            return self.replay(&entry, state, site, true);
        }
        let spent = |known: &Contexts| {
            let dear = known.work > MERGE_WORK && known.work / known.analyses > CHEAP;
            dear && (self.is_hasty()
                || (self.work > self.plan.merge_after && known.analyses > MIN_CONTEXTS && !known.uncacheable))
        };
        if self.cache.functions.get(&function).is_some_and(spent)
            && !self.precision_of(function).relations
            && self.active[function] == 0
        {
            return self.invoke_general(state, function, graph, arguments, site);
        }
        let (input, selections, start) = (state.memory.clone(), state.selections.clone(), self.work);
        let analysed = self.analyse_body(state, function, graph, arguments, site);
        self.footprint.extend(&analysed.footprint);
        self.log.called(site, analysed.invocation.clone());
        let known = self.cache.functions.entry(function).or_default();
        (known.analyses, known.work) = (known.analyses + 1, known.work + self.work - start);
        known.uncacheable = !analysed.cacheable;
        if analysed.cacheable && self.work - start >= MIN_WORK {
            let (footprint, outcomes, invocation) =
                (analysed.footprint, analysed.outcomes.clone(), analysed.invocation);
            known.exact.truncate(MAX_EXACT - 1);
            known.exact.insert(
                0,
                Rc::new(Entry {
                    arguments: arguments.to_vec(),
                    input,
                    selections,
                    footprint,
                    outcomes,
                    invocation,
                    round: 0,
                }),
            );
        }
        analysed.outcomes
    }

    /// Whether an entry was made for just this context or, unless `exactly`, for one that includes it.
    pub(super) fn matches(&self, entry: &Entry, state: &State, arguments: &[Passed], exactly: bool) -> bool {
        let fits = if exactly {
            entry.selections == state.selections && same_arguments(&entry.arguments, arguments, Value::eq, Storage::eq)
        } else {
            same_arguments(&entry.arguments, arguments, Value::includes, Storage::includes)
        };
        fits && entry.footprint.chunk_by(|a, b| a.region == b.region).all(|touches| {
            let region = touches[0].region;
            if touches[0].is_call() {
                // A function that was called, and must not be running now.
                return !matches!(self.regions.identity(region), Identity::Function(function) if self.active[function] > 0);
            }
            let (known, now) = (entry.input.get(region.0.into()), state.get(region));
            let missing = if known.is_some() != now.is_some() { self.missing(region) } else { None };
            let (Some(known), Some(now)) = (known.or(missing.as_ref()), now.or(missing.as_ref())) else { return known.is_none() && now.is_none() };
            match exactly {
                _ if std::ptr::eq(known, now) => true,
                true if touches.iter().any(Touch::is_whole) => known == now,
                false if touches.iter().any(Touch::is_whole) => known.includes(now),
                true => now.ghosts.is_none() && touches.iter().all(|touch| known.content.equals_in(&now.content, touch.from, touch.to)),
                false => touches.iter().all(|touch| known.content.includes_in(&now.content, touch.from, touch.to)),
            }
        })
    }

    /// Applies a cached call to a state. In its own context, what it learned of the cells that it read holds too.
    pub(super) fn replay(&mut self, entry: &Entry, state: State, site: Option<SiteId>, exactly: bool) -> Outcomes {
        self.work += 1 + entry.footprint.len() as u64 / 16;
        self.footprint.extend(&entry.footprint);
        self.log.called(site, entry.invocation.clone());
        let apply = |outcome: &Outcome| {
            let mut state = state.clone();
            for touches in entry.footprint.chunk_by(|a, b| a.region == b.region).filter(|touches| !touches[0].is_call())
            {
                if touches.iter().any(|touch| touch.written)
                    || (exactly && entry.input.get(touches[0].region.0.into()) != outcome.state.get(touches[0].region))
                {
                    self.take_over(&mut state, &outcome.state, touches, exactly);
                }
            }
            Outcome { state, result: outcome.result.clone(), arguments: outcome.arguments.clone() }
        };
        entry.outcomes.iter().map(apply).collect()
    }

    /// Copies the touched parts of one region from the state in which a cached call returned.
    fn take_over(&self, state: &mut State, after: &State, touches: &[Touch], exactly: bool) {
        let region = touches[0].region;
        let Some(source) = self.storage(after, region) else { return };
        let writes = touches.iter().any(|touch| touch.written);
        if touches.iter().any(Touch::is_whole) {
            if writes {
                self.outdate_region(state, region);
            }
            return state.set(region, source);
        }
        for touch in touches.iter().filter(|touch| touch.written) {
            self.outdate(state, region, &Spread::at(touch.from), touch.to - touch.from, None);
        }
        if writes {
            self.drop_facts(state, region);
        }
        let differs = |touch: &&Touch| {
            (touch.written || exactly)
                && state.get(region).is_none_or(|now| !source.content.equals_in(&now.content, touch.from, touch.to))
        };
        let changed: smallvec::SmallVec<[&Touch; 8]> = touches.iter().filter(differs).collect();
        if !changed.is_empty() {
            self.change(state, region, |storage| {
                changed.iter().for_each(|touch| storage.content.copy_range(&source.content, touch.from, touch.to))
            });
        }
    }
}
