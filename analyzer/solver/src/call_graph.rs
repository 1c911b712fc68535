//! The analysed calls that the threads of a program lead to, each once.

use std::rc::Rc;

use airtight_ir::SiteId;
use airtight_memory::log::{Callee, Invocation, Link};
use airtight_memory::unknowns::ContextId;
use rustc_hash::FxHashMap;

pub struct Node {
    pub call: Rc<Invocation>,
    /// The node and the site that first led here.
    parent: Option<(usize, Option<SiteId>)>,
    /// The nodes that it calls, each with the index of the call in its invocation.
    edges: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct CallGraph {
    /// In the order in which a depth-first search finds them.
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
    /// The shared contexts, each after those that it calls.
    pub contexts: Vec<ContextId>,
}

impl Node {
    pub fn callees(&self) -> impl Iterator<Item = (&Callee, usize)> {
        self.edges.iter().map(|&(at, node)| (&self.call.calls[at], node))
    }
}

impl CallGraph {
    /// With `proofs`, it also has the calls that only show a loop's invariant to hold.
    pub fn new<'r>(roots: impl IntoIterator<Item = &'r Rc<Invocation>>, proofs: bool) -> Self {
        let (mut graph, mut numbers) = (Self::default(), FxHashMap::default());
        for root in roots {
            graph.roots.push(graph.nodes.len());
            // Each entry: a node, its next call, and its context.
            let mut path = vec![(graph.nodes.len(), 0, None)];
            graph.nodes.push(Node { call: root.clone(), parent: None, edges: Vec::new() });
            while let Some((node, at, context)) = path.pop() {
                let caller = graph.nodes[node].call.clone();
                let Some(callee) = caller.calls.get(at) else {
                    graph.contexts.extend(context);
                    continue;
                };
                path.push((node, at + 1, context));
                let (call, context) = match &callee.link {
                    Link::Exact(call) => (Some(call.clone()), None),
                    Link::Shared(shared) => (shared.invocation.borrow().clone(), Some(shared.context)),
                };
                let Some(call) = call.filter(|_| proofs || callee.runs) else { continue };
                let number = *numbers.entry(Rc::as_ptr(&call)).or_insert(graph.nodes.len());
                graph.nodes[node].edges.push((at, number));
                if number == graph.nodes.len() {
                    graph.nodes.push(Node { call, parent: Some((node, callee.site)), edges: Vec::new() });
                    path.push((number, 0, context));
                }
            }
        }
        graph
    }

    /// The sites that first led to a node, outermost first.
    pub fn path(&self, node: usize) -> Vec<SiteId> {
        let parents = std::iter::successors(self.nodes[node].parent, |parent| self.nodes[parent.0].parent);
        let mut path: Vec<SiteId> = parents.filter_map(|parent| parent.1).collect();
        path.reverse();
        path
    }

    /// For each node, those that call it, each with the call.
    pub fn callers(&self) -> Vec<Vec<(usize, &Callee)>> {
        let mut callers = vec![Vec::new(); self.nodes.len()];
        for (caller, node) in self.nodes.iter().enumerate() {
            node.callees().for_each(|(call, callee)| callers[callee].push((caller, call)));
        }
        callers
    }
}
