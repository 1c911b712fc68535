//! How much code was reached, and which of the rest is out of reach only because an error comes before it.

use std::collections::BTreeSet;

use airtight_ir::{ExprKind, FunctionId, Initial, Instruction, Storage, Table};
use airtight_prepare::Prepared;
use airtight_prepare::graph::{Code, Graph, Statement, callee_of, entry_block};

use super::Findings;
use crate::Reach;

/// The statements that an error keeps from being reached, and those whose errors do so.
pub(super) struct Cuts {
    pub behind_error: Vec<bool>,
    pub cutting: BTreeSet<Statement>,
}

impl Cuts {
    pub fn find(prepared: &Prepared, findings: &Findings) -> Self {
        let mut cuts = Self { behind_error: vec![false; prepared.statements], cutting: BTreeSet::new() };
        let fatal = findings.open.iter().filter(|(key, _)| key.1.ends_the_run());
        let fatal: BTreeSet<Statement> = fatal.map(|(_, finding)| finding.statement).collect();
        // The reached calls of each function, and the statements at which an error ends all runs.
        let mut calls: Table<FunctionId, Vec<_>> = prepared.graphs.iter().map(|_| Vec::new()).collect();
        let mut stops = Vec::new();
        for (function, graph) in prepared.defined().filter(|_| !fatal.is_empty()) {
            for (statement, _, code) in graph.statements().filter(|entry| findings.reached[entry.0.index()]) {
                stops.extend(fatal.contains(&statement).then_some((function, graph, statement, statement)));
                // An assertion is a branch to its failure.
                if let Code::Terminator(airtight_ir::Terminator::Branch { .. }) = code {
                    let fails = |it: &Statement| {
                        fatal.contains(it)
                            && matches!(graph.code(*it), Code::Instruction(Instruction::AssertionFailed(_)))
                    };
                    stops.extend(
                        graph
                            .after(statement)
                            .into_iter()
                            .find(fails)
                            .map(|failure| (function, graph, statement, failure)),
                    );
                }
                if let Code::Instruction(instruction) = code {
                    callee_of(instruction)
                        .into_iter()
                        .for_each(|callee| calls[callee].push((function, graph, statement)));
                }
            }
        }
        let mut lost = Vec::new();
        while let Some((function, graph, statement, cause)) = stops.pop() {
            let mut next = graph.after(statement);
            next.retain(|&next| next != cause);
            if next.iter().any(|next| findings.reached[next.index()]) {
                continue;
            }
            cuts.cutting.extend(graph.hides(statement, &findings.reached).then_some(cause));
            let returns = next.into_iter().filter(|&next| cuts.spread(graph, findings, next, &mut lost)).count() > 0;
            let is_return =
                |it: &(Statement, _, Code)| matches!(it.2, Code::Terminator(airtight_ir::Terminator::Return));
            if returns && graph.statements().filter(is_return).all(|it| !findings.reached[it.0.index()]) {
                stops.extend(calls[function].drain(..).map(|(caller, graph, call)| (caller, graph, call, cause)));
            }
        }
        while let Some(function) = lost.pop() {
            if let Some(graph) = &prepared.graphs[function] {
                cuts.spread(graph, findings, graph.first[entry_block()], &mut lost);
            }
        }
        cuts.behind_error.iter_mut().zip(&findings.resumed).for_each(|(behind, resumed)| *behind |= resumed);
        cuts
    }

    /// Marks the unreached code from a statement on, and lists the functions that it calls. Says whether it returns.
    fn spread(&mut self, graph: &Graph, findings: &Findings, from: Statement, lost: &mut Vec<FunctionId>) -> bool {
        let (mut pending, mut returns) = (vec![from], false);
        while let Some(statement) = pending.pop() {
            if findings.reached[statement.index()] || std::mem::replace(&mut self.behind_error[statement.index()], true)
            {
                continue;
            }
            match graph.code(statement) {
                Code::Instruction(instruction) => lost.extend(callee_of(instruction)),
                Code::Terminator(terminator) => returns |= matches!(terminator, airtight_ir::Terminator::Return),
            }
            pending.extend(graph.after(statement));
        }
        returns
    }
}

pub(super) fn functions(prepared: &Prepared, findings: &Findings, cuts: &Cuts) -> Table<FunctionId, Reach> {
    let mut functions: Table<FunctionId, Reach> = prepared
        .graphs
        .iter()
        .map(|(id, _)| Reach { reached: findings.outside.contains(&id), ..Reach::default() })
        .collect();
    let mut taken = Vec::new();
    let mut note = |expr: &airtight_ir::Expr| {
        taken.extend(if let ExprKind::Function(function) = expr.kind { Some(function) } else { None })
    };
    for (id, graph) in prepared.defined() {
        let (reach, first) = (&mut functions[id], graph.first[entry_block()].index());
        (reach.reached, reach.behind_error) = (findings.reached[first], cuts.behind_error[first]);
        for (statement, _, code) in graph.statements().filter(|it| !prepared.additions.blocks.contains(&(id, it.1))) {
            code.walk(&mut note);
            if code.is_written() {
                reach.statements += 1;
                reach.statements_reached += u32::from(findings.reached[statement.index()]);
            }
        }
    }
    for object in prepared.program.objects.values() {
        let Storage::Static(parts) = &object.storage else { continue };
        parts.iter().for_each(|part| {
            if let Initial::Scalar { value, .. } = part {
                value.walk(&mut note)
            }
        });
    }
    taken.into_iter().for_each(|function| functions[function].address_taken = true);
    functions
}
