//! Going on behind an operation that no run passes, so that one fault does not hide the rest of the program.
//!
//! Most dead ends are one path among several, and going on behind them would report one doubt many times. So the solver
//! first finds what is reached without, and then resumes those that cut code off.

use std::collections::BTreeSet;

use airtight_ir::SiteId;
use airtight_memory::Memory;
use airtight_memory::log::Effect;
use airtight_prepare::graph::{Counter, Element, Graph, Statement};

use crate::call_graph::CallGraph;

/// After this many faults behind each other, every dead end is resumed at once.
const MAX_STAGES: u32 = 6;

#[derive(Default)]
pub struct Resumption {
    stages: u32,
    pub before_errors: Option<Vec<bool>>,
    pub cutting: BTreeSet<SiteId>,
}

/// Whether runs that end at a statement keep other code of its function from being reached.
fn cuts_off(graph: &Graph, statement: Statement, reached: &[bool]) -> bool {
    let (block, mut order) = (graph.block_of(statement), &graph.order);
    let is_reached = |block: &_| reached[graph.first[*block].index()];
    let mut cuts = graph.hides(statement, reached);
    // A counted loop is meant to end.
    while let Some(cycle) = order.iter().find_map(|element| match element {
        Element::Loop(cycle) if cycle.head == block || cycle.members.binary_search(&block).is_ok() => Some(cycle),
        Element::Loop(_) | Element::Block(_) => None,
    }) {
        let ends = |counter: &Counter| graph.body.blocks[counter.test].terminator.successors().iter().all(is_reached);
        cuts |= !cycle.counters.is_empty() && !cycle.counters.iter().any(ends);
        order = &cycle.inside;
    }
    cuts
}

/// Lets runs go on behind further dead ends, and says whether there were any.
pub(crate) fn resume_dead_ends(memory: &mut Memory, calls: &CallGraph, resumption: &mut Resumption) -> bool {
    let mut ends = Vec::new();
    for (at, node) in calls.nodes.iter().enumerate() {
        for effect in &node.call.effects {
            if let &Effect::DeadEnd { site, statement, tolerated } = effect {
                ends.push((at, statement, site, tolerated));
            }
        }
    }
    if ends.is_empty() {
        return false;
    }
    let mut reached = vec![false; memory.prepared.statements];
    calls.nodes.iter().flat_map(|node| &node.call.statements).for_each(|it| reached[it.index()] = true);
    // The calls whose not returning cuts code off, found from the outside in.
    let cuts = |node: usize, statement: Statement| {
        let graph = calls.nodes[node].call.function.and_then(|function| memory.prepared.graphs[function].as_ref());
        graph.is_some_and(|graph| cuts_off(graph, statement, &reached))
    };
    let (mut is_missed, mut pending) = (vec![false; calls.nodes.len()], Vec::from_iter(0..calls.nodes.len()));
    while let Some(caller) = pending.pop() {
        for (call, callee) in calls.nodes[caller].callees().filter(|edge| !calls.nodes[edge.1].call.returns) {
            if !is_missed[callee] && (is_missed[caller] || call.statement.is_some_and(|it| cuts(caller, it))) {
                is_missed[callee] = true;
                pending.push(callee);
            }
        }
    }
    let cutting: BTreeSet<SiteId> =
        ends.iter().filter(|end| is_missed[end.0] || cuts(end.0, end.1)).map(|end| end.2).collect();
    let mut resumed: BTreeSet<SiteId> =
        ends.iter().filter(|end| end.3 && !cutting.contains(&end.2)).map(|end| end.2).collect();
    resumption.stages += 1;
    if (resumed.is_empty() || resumption.stages >= MAX_STAGES) && !cutting.is_empty() {
        resumption.before_errors.get_or_insert(reached);
        resumption.cutting.extend(&cutting);
        resumed.extend(cutting);
    }
    if !resumed.is_empty() && resumption.stages >= MAX_STAGES {
        memory.resumed.all = true;
        resumed.extend(ends.iter().map(|end| end.2));
    }
    resumed.iter().for_each(|&site| memory.resume(site));
    !resumed.is_empty()
}
