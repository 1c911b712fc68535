//! What the calls of one pass add up to, and what several passes do.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use airtight_ir::{FunctionId, SiteId};
use rustc_hash::FxHashSet;

use crate::graph::{Prepared, Statement};
use crate::interpreter::{Action, Effect, Invocation};
use crate::{Kind, Probe};

/// A check that may fail.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub action: Action,
    /// It fails whenever it is reached along `path`.
    pub definite: bool,
    pub values: String,
    pub statement: Statement,
    pub path: Vec<SiteId>,
    /// The pass that found it so.
    pub pass: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub open: BTreeMap<(SiteId, Kind), Finding>,
    /// The checks that the first pass left open, each with the pass that closed it.
    pub closed: BTreeMap<(SiteId, Kind), usize>,
    pub reached: Vec<bool>,
    /// The functions without a body that are called.
    pub outside: BTreeSet<FunctionId>,
    pub probes: BTreeMap<(SiteId, usize), Probe>,
}

impl Findings {
    pub fn new(prepared: &Prepared, calls: &[Invocation]) -> Self {
        let (open, closed, outside, probes) = Default::default();
        let mut findings = Self { open, closed, reached: vec![false; prepared.statements], outside, probes };
        let mut values: BTreeMap<(SiteId, usize), airtight_domains::Int> = BTreeMap::new();
        for root in calls {
            root.walk(&mut |call, path| {
                call.statements.iter().for_each(|statement| findings.reached[statement.index()] = true);
                call.failures.iter().for_each(|failure| findings.add(failure, path, false));
                for effect in &call.effects {
                    match effect {
                        Effect::Outside(function) => _ = findings.outside.insert(*function),
                        Effect::Probe(site, at, seen) => {
                            let known = values.entry((*site, *at)).or_insert_with(|| seen.clone());
                            *known = airtight_domains::Lattice::join(known, seen);
                        }
                        Effect::Store { .. } | Effect::Start(_) => {}
                    }
                }
            });
            findings.find_definite(&[root], &mut Vec::new(), &mut FxHashSet::default());
        }
        let probe = |((site, argument), int): (_, airtight_domains::Int)| {
            ((site, argument), Probe { site, argument, ranges: int.intervals().collect(), step: int.step() })
        };
        findings.probes = values.into_iter().map(probe).collect();
        findings
    }

    fn add(&mut self, failure: &crate::interpreter::Failure, path: &[SiteId], definite: bool) {
        let key = (failure.site, failure.kind);
        if self.open.get(&key).is_none_or(|known| definite && !known.definite) {
            let (action, values, statement) = (failure.action, failure.values.clone(), failure.statement);
            self.open.insert(key, Finding { action, definite, values, statement, path: path.to_vec(), pass: 0 });
        }
    }

    /// Looks at all the calls that one path of sites leads to, for checks that fail in each that runs them.
    fn find_definite(
        &mut self,
        calls: &[&Invocation],
        path: &mut Vec<SiteId>,
        seen: &mut FxHashSet<Vec<*const Invocation>>,
    ) {
        if !calls.iter().any(|call| call.has_definite)
            || seen.len() > 10_000
            || !seen.insert(calls.iter().map(|&call| std::ptr::from_ref(call)).collect())
        {
            return;
        }
        let mut candidates: Vec<_> =
            calls.iter().flat_map(|call| &call.failures).filter(|failure| failure.definite).collect();
        candidates.sort_by_key(|failure| (failure.site, failure.kind));
        candidates.dedup_by_key(|failure| (failure.site, failure.kind));
        for failure in candidates {
            let fails = |call: &&Invocation| {
                call.failures.iter().any(|own| own.definite && (own.site, own.kind) == (failure.site, failure.kind))
            };
            if calls.iter().all(|call| fails(call) || call.statements.binary_search(&failure.statement).is_err()) {
                self.add(failure, path, true);
            }
        }
        let mut below: Vec<&(Option<SiteId>, Rc<Invocation>)> = calls.iter().flat_map(|call| &call.calls).collect();
        let mut known = FxHashSet::default();
        below.retain(|call| known.insert((call.0, Rc::as_ptr(&call.1))));
        below.sort_by_key(|call| call.0);
        for group in below.chunk_by(|a, b| a.0 == b.0) {
            let depth = path.len();
            path.extend(group[0].0);
            self.find_definite(&group.iter().map(|call| &*call.1).collect::<Vec<_>>(), path, seen);
            path.truncate(depth);
        }
    }

    /// Adds what another sound pass has found: a check is proved, and code unreachable, if any pass says so.
    pub fn refine(&mut self, mut later: Self, pass: usize) {
        self.reached.iter_mut().zip(&later.reached).for_each(|(known, now)| *known &= now);
        self.open.retain(|key, known| match later.open.remove(key) {
            Some(finding) => {
                if finding.definite && !known.definite {
                    *known = Finding { pass, ..finding };
                } else if !known.definite && super::conditions::says_more(&finding.values, &known.values) {
                    *known = Finding { pass: known.pass, ..finding };
                }
                true
            }
            None => self.closed.insert(*key, pass).is_some(),
        });
        self.outside.retain(|function| later.outside.contains(function));
        let size = |probe: &Probe| {
            probe.ranges.iter().map(|range| (range.1 - range.0) / i128::from(probe.step.max(1)) + 1).sum::<i128>()
        };
        self.probes.retain(|key, known| {
            later.probes.remove(key).map(|probe| *known = std::cmp::min_by_key(known.clone(), probe, size)).is_some()
        });
    }
}
