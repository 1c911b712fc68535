//! How much code was reached, and which of the rest is out of reach only because an error comes before it.

use airtight_ir::{Call, Callee, ExprKind, FunctionId, Initial, Instruction, Storage, Table};

use super::Findings;
use crate::graph::{Code, Graph, Prepared, Statement, entry_block};
use crate::{Kind, Reach};

/// The statements that an error keeps from being reached, and those whose errors do so.
pub(super) struct Cuts {
    pub behind_error: Vec<bool>,
    pub cutting: Vec<Statement>,
}

impl Kind {
    /// Whether a run stops where a check of this kind fails.
    pub(super) fn ends_the_run(self) -> bool {
        matches!(
            self,
            Self::Bounds
                | Self::Null
                | Self::Dangling
                | Self::ReadOnly
                | Self::Unterminated
                | Self::Call
                | Self::Free
                | Self::Assertion
                | Self::Contract
                | Self::Unsupported
        )
    }
}

fn callee_of(code: Code) -> Option<FunctionId> {
    if let Code::Instruction(Instruction::Call(Call { callee: Callee::Direct(callee), .. })) = code {
        Some(*callee)
    } else {
        None
    }
}

impl Cuts {
    pub fn find(prepared: &Prepared, findings: &Findings) -> Self {
        let mut cuts = Self { behind_error: vec![false; prepared.statements], cutting: Vec::new() };
        let fatal: std::collections::BTreeSet<Statement> = findings
            .open
            .iter()
            .filter(|(key, _)| key.1.ends_the_run())
            .map(|(_, finding)| finding.statement)
            .collect();
        // The functions that an error keeps from returning, and those that it keeps from being called.
        let (mut stuck, mut lost): (Vec<FunctionId>, Vec<FunctionId>) = Default::default();
        while !fatal.is_empty() {
            let known = (stuck.len(), lost.len());
            for (function, graph) in prepared.defined() {
                let first = graph.first[entry_block()];
                if lost.contains(&function) && !findings.reached[first.index()] {
                    cuts.spread(graph, findings, first, &mut lost);
                }
                for (statement, block, code) in graph.statements().filter(|entry| findings.reached[entry.0.index()]) {
                    if !fatal.contains(&statement) && !callee_of(code).is_some_and(|callee| stuck.contains(&callee)) {
                        continue;
                    }
                    let next = if statement == graph.last(block) {
                        graph.body.blocks[block].terminator.successors().iter().map(|&next| graph.first[next]).collect()
                    } else {
                        vec![Statement(statement.0 + 1)]
                    };
                    if next.iter().all(|next| !findings.reached[next.index()]) {
                        cuts.cutting.extend(
                            (fatal.contains(&statement) && !cuts.cutting.contains(&statement)).then_some(statement),
                        );
                        next.into_iter().for_each(|next| cuts.spread(graph, findings, next, &mut lost));
                    }
                }
                let returns = graph
                    .statements()
                    .filter(|entry| matches!(entry.2, Code::Terminator(airtight_ir::Terminator::Return)))
                    .map(|entry| entry.0.index());
                let returns: Vec<usize> = returns.collect();
                if returns.iter().all(|&at| !findings.reached[at])
                    && returns.iter().any(|&at| cuts.behind_error[at])
                    && !stuck.contains(&function)
                {
                    stuck.push(function);
                }
            }
            if known == (stuck.len(), lost.len()) {
                break;
            }
        }
        cuts
    }

    /// Marks the unreached code from a statement on, and lists the functions that it calls.
    fn spread(&mut self, graph: &Graph, findings: &Findings, from: Statement, lost: &mut Vec<FunctionId>) {
        let block_of = |statement: Statement| {
            airtight_ir::BlockId(graph.first.values().partition_point(|&first| first <= statement) as u32 - 1)
        };
        let mut pending = vec![from];
        while let Some(statement) = pending.pop() {
            if findings.reached[statement.index()] || std::mem::replace(&mut self.behind_error[statement.index()], true)
            {
                continue;
            }
            let id = block_of(statement);
            let block = &graph.body.blocks[id];
            match block.instructions.get((statement.0 - graph.first[id].0) as usize) {
                Some(instruction) => {
                    lost.extend(callee_of(Code::Instruction(instruction)).filter(|callee| !lost.contains(callee)));
                    pending.push(Statement(statement.0 + 1));
                }
                None => pending.extend(block.terminator.successors().into_iter().map(|next| graph.first[next])),
            }
        }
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
        for (statement, _, code) in graph.statements().filter(|it| !prepared.watch.added_blocks.contains(&(id, it.1))) {
            code.walk(&mut note);
            // Jumps and the ends of scopes are nothing that the user wrote.
            if !matches!(
                code,
                Code::Terminator(
                    airtight_ir::Terminator::Jump(_) | airtight_ir::Terminator::Return | airtight_ir::Terminator::Stop
                ) | Code::Instruction(Instruction::Leave(_) | Instruction::Enter(_) | Instruction::AssertionFailed(_))
            ) {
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
