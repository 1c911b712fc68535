//! The calls of functions that are already running.

use std::collections::BTreeSet;

use airtight_ir::{FunctionId, Table};
use airtight_memory::alarms::{Action, Alarm, Detail};
use airtight_prepare::Prepared;
use airtight_solver::CallGraph;
use rustc_hash::FxHashSet;

use crate::Kind;

/// Each such call, with the node that makes it.
pub(super) fn find(prepared: &Prepared, graph: &CallGraph) -> Vec<(usize, Alarm)> {
    let function = |node: usize| graph.nodes[node].call.function;
    let mut nodes_of: Table<FunctionId, Vec<usize>> = prepared.graphs.iter().map(|_| Vec::new()).collect();
    let mut edges = BTreeSet::new();
    for (caller, node) in (0..graph.nodes.len()).filter_map(|node| Some((function(node)?, node))) {
        nodes_of[caller].push(node);
        edges.extend(graph.nodes[node].callees().filter_map(|edge| Some((caller, function(edge.1)?))));
    }
    let cycles = super::sites::cycles(prepared, edges.iter().copied());
    let on_cycles: BTreeSet<FunctionId> =
        edges.iter().filter(|it| cycles[it.0] == cycles[it.1]).map(|it| it.1).collect();
    let mut found = Vec::new();
    for running in on_cycles {
        let (mut pending, mut seen) = (nodes_of[running].clone(), FxHashSet::default());
        while let Some(node) = pending.pop() {
            for (call, callee) in graph.nodes[node].callees() {
                if function(callee) != Some(running) {
                    let is_on_cycle = function(callee).is_some_and(|it| cycles[it] == cycles[running]);
                    pending.extend((is_on_cycle && seen.insert(callee)).then_some(callee));
                } else if let Some((site, statement)) = call.site.zip(call.statement) {
                    let detail = Detail::Recursion(running).into();
                    found.push((
                        node,
                        Alarm { site, kind: Kind::Policy, action: Action::Other, definite: true, detail, statement },
                    ));
                }
            }
        }
    }
    found.sort_by_key(|it| it.0);
    found
}
