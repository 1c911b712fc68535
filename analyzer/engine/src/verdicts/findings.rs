//! What the calls of one pass add up to, and what several passes do.

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::{FunctionId, SiteId};
use airtight_memory::alarms::{Action, Alarm, Detail};
use airtight_memory::log::Effect;
use airtight_prepare::Prepared;
use airtight_prepare::graph::Statement;
use airtight_solver::{CallGraph, Solution};
use rustc_hash::FxHashSet;

use crate::{Kind, Probe};

/// A check that may fail.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub action: Action,
    /// It fails whenever it is reached along `path`.
    pub definite: bool,
    pub detail: Box<Detail>,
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
    /// The statements that are reached only behind an error that cuts them off.
    pub resumed: Vec<bool>,
    /// The operations with such errors.
    pub cutting: BTreeSet<SiteId>,
    /// The functions without a body that are called.
    pub outside: BTreeSet<FunctionId>,
    pub probes: BTreeMap<(SiteId, usize), Probe>,
}

impl Findings {
    pub fn new(prepared: &Prepared, solution: &Solution) -> Self {
        let ((open, closed, outside, probes), graph) = (Default::default(), &solution.calls);
        let (reached, cutting) = (vec![false; prepared.statements], solution.cutting.clone());
        let mut findings = Self { open, closed, resumed: reached.clone(), reached, cutting, outside, probes };
        let mut values: BTreeMap<(SiteId, usize), airtight_domains::Int> = BTreeMap::new();
        for (at, call) in graph.nodes.iter().map(|node| &node.call).enumerate() {
            call.statements.iter().for_each(|statement| findings.reached[statement.index()] = true);
            call.failures.iter().for_each(|failure| findings.add(failure, || graph.path(at), false));
            for effect in &call.effects {
                match effect {
                    Effect::Outside(function) => _ = findings.outside.insert(*function),
                    Effect::Probe(site, at, seen) => {
                        let known = values.entry((*site, *at)).or_insert_with(|| seen.clone());
                        *known = airtight_domains::Lattice::join(known, seen);
                    }
                    Effect::Store { .. }
                    | Effect::Start(_)
                    | Effect::Havoc(_)
                    | Effect::Snapshot(..)
                    | Effect::Spawn(..)
                    | Effect::DeadEnd { .. } => {}
                }
            }
        }
        if let Some(before) = &solution.before_errors {
            findings.resumed = findings.reached.iter().zip(before).map(|(now, before)| now & !before).collect();
        }
        let (leads_to_definite, mut seen) = (leading_to_definite(graph), FxHashSet::default());
        for &root in &graph.roots {
            findings.find_definite((graph, &leads_to_definite), &[root], &mut Vec::new(), &mut seen);
        }
        if !prepared.options.allow_recursion {
            super::recursion::find(prepared, graph)
                .iter()
                .for_each(|(node, it)| findings.add(it, || graph.path(*node), true));
        }
        let probe = |((site, argument), int): (_, airtight_domains::Int)| {
            ((site, argument), Probe { site, argument, ranges: int.intervals().collect(), step: int.step() })
        };
        findings.probes = values.into_iter().map(probe).collect();
        findings
    }

    fn add(&mut self, failure: &Alarm, path: impl FnOnce() -> Vec<SiteId>, definite: bool) {
        let key = (failure.site, failure.kind);
        if self.open.get(&key).is_none_or(|known| definite && !known.definite) {
            let (action, detail, statement) = (failure.action, failure.detail.clone(), failure.statement);
            self.open.insert(key, Finding { action, definite, detail, statement, path: path(), pass: 0 });
        }
    }

    /// Looks at all the calls that one path of sites leads to, for checks that fail in each that runs them.
    fn find_definite(
        &mut self,
        (graph, leads_to_definite): (&CallGraph, &[bool]),
        nodes: &[usize],
        path: &mut Vec<SiteId>,
        seen: &mut FxHashSet<Vec<usize>>,
    ) {
        if !nodes.iter().any(|&node| leads_to_definite[node])
            || seen.len() > 10_000 + graph.nodes.len()
            || !seen.insert(nodes.to_vec())
        {
            return;
        }
        let calls: Vec<&airtight_memory::log::Invocation> =
            nodes.iter().map(|&node| &*graph.nodes[node].call).collect();
        let mut candidates: Vec<_> =
            calls.iter().flat_map(|call| &call.failures).filter(|failure| failure.definite).collect();
        candidates.sort_by_key(|failure| (failure.site, failure.kind));
        candidates.dedup_by_key(|failure| (failure.site, failure.kind));
        for failure in candidates {
            let fails = |call: &&airtight_memory::log::Invocation| {
                call.failures.iter().any(|own| own.definite && (own.site, own.kind) == (failure.site, failure.kind))
            };
            if calls.iter().all(|call| fails(call) || call.statements.binary_search(&failure.statement).is_err()) {
                self.add(failure, || path.clone(), true);
            }
        }
        let edges = nodes.iter().flat_map(|&node| graph.nodes[node].callees());
        let mut below: Vec<(Option<SiteId>, usize)> = edges.map(|(call, callee)| (call.site, callee)).collect();
        below.sort_unstable();
        below.dedup();
        for group in below.chunk_by(|a, b| a.0 == b.0) {
            let depth = path.len();
            path.extend(group[0].0);
            self.find_definite(
                (graph, leads_to_definite),
                &Vec::from_iter(group.iter().map(|call| call.1)),
                path,
                seen,
            );
            path.truncate(depth);
        }
    }

    /// Adds what another sound pass has found: a check is proved, and code unreachable, if any pass says so.
    pub fn refine(&mut self, mut later: Self, pass: usize) {
        self.reached.iter_mut().zip(&later.reached).for_each(|(known, now)| *known &= now);
        self.resumed.iter_mut().zip(&later.resumed).for_each(|(known, now)| *known |= now);
        self.cutting.append(&mut later.cutting);
        self.open.retain(|key, known| match later.open.remove(key) {
            Some(finding) => {
                if finding.definite && !known.definite {
                    *known = Finding { pass, ..finding };
                } else if !known.definite && finding.detail.says_more(&known.detail) {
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

/// For each call, whether it or one below it has a definite failure.
fn leading_to_definite(graph: &CallGraph) -> Vec<bool> {
    let mut leads: Vec<bool> = graph.nodes.iter().map(|node| node.call.failures.iter().any(|it| it.definite)).collect();
    let (callers, mut pending) = (graph.callers(), Vec::from_iter((0..leads.len()).filter(|&node| leads[node])));
    while let Some(node) = pending.pop() {
        pending
            .extend(callers[node].iter().map(|it| it.0).filter(|&caller| !std::mem::replace(&mut leads[caller], true)));
    }
    leads
}
