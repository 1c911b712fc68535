//! Moving states through the blocks and loops of one function.

use airtight_domains::{Int, Relation, Value};
use airtight_ir::{BlockId, Call, Callee, Case, Expr, FunctionId, Instruction, Table, Terminator};

use rustc_hash::FxHashMap;

use super::Interpreter;
use super::guard::Test;
use crate::graph::{Code, Element, Graph, Statement, entry_block};
use crate::state::{State, States};

/// The states that differ in a flag or a result, and are kept apart even in the first pass.
const FLAG_CASES: usize = 4;

/// The states that wait in one call of a function.
pub(super) struct Flow<'g> {
    pub graph: &'g Graph<'g>,
    pub waiting: Table<BlockId, States>,
    returned: States,
    /// In a hasty pass, the last stable state of each loop. Starting from it keeps nested loops from multiplying.
    pub invariants: FxHashMap<BlockId, State>,
}

impl<'a> Interpreter<'a> {
    /// Runs a function's body; returns the states at its returns.
    pub(crate) fn run_body(&mut self, graph: &'a Graph<'a>, state: State) -> States {
        let mut flow = Flow {
            graph,
            waiting: graph.body.blocks.iter().map(|_| States::new()).collect(),
            returned: States::new(),
            invariants: FxHashMap::default(),
        };
        flow.waiting[entry_block()].push(state);
        self.run_order(&mut flow, &graph.order);
        flow.returned
    }

    pub(super) fn run_order(&mut self, flow: &mut Flow, order: &[Element]) {
        for element in order {
            match element {
                Element::Block(block) if flow.waiting[*block].is_empty() => {}
                Element::Block(block) => {
                    let limit = self.precision.paths.max(if flow.graph.keeps_apart[*block] { FLAG_CASES } else { 1 });
                    let states = self.thin(std::mem::take(&mut flow.waiting[*block]), limit);
                    self.run_block(flow, *block, states);
                }
                Element::Loop(cycle) => self.run_loop(flow, cycle),
            }
        }
    }

    /// Runs one statement on each state, or on each of its cases.
    fn step(
        &mut self,
        states: States,
        statement: Statement,
        code: Code,
        mut run: impl FnMut(&mut Self, State, &mut States),
    ) -> States {
        let (mut out, mut waiting) = (States::new(), states.len());
        for state in states {
            waiting -= 1;
            let (mark, known) = (self.scratch_mark(), out.len());
            for case in self.split(state, code, waiting + known) {
                self.work += 1;
                if !self.is_abandoned() {
                    self.log.run(statement);
                    run(self, case, &mut out);
                }
            }
            self.drop_scratch(&mut out[known..], mark);
        }
        self.work += airtight_domains::Polyhedron::take_work() / 4;
        out
    }

    /// Whether keeping paths apart through a function would cost much and tell little.
    fn is_wasted_on(&self, callee: FunctionId) -> bool {
        self.plan.confined && !self.plan.focus.contains(&callee) && self.cache.is_dear(callee)
    }

    pub(super) fn run_block(&mut self, flow: &mut Flow, id: BlockId, mut states: States) {
        let (graph, block) = (flow.graph, &flow.graph.body.blocks[id]);
        let mut dying = graph.lifetimes.dying[id].iter().peekable();
        if self.work > self.plan.budget {
            self.precision = crate::plan::Precision::BASIC;
            states.iter_mut().for_each(|state| state.relations = Default::default());
        }
        for (index, instruction) in block.instructions.iter().enumerate() {
            let limit = match instruction {
                Instruction::Call(Call { callee: Callee::Direct(callee), .. }) if self.is_wasted_on(*callee) => 1,
                Instruction::Call(_) => self.precision.paths,
                _ => 2 * self.precision.paths.max(FLAG_CASES),
            };
            states = self.thin(states, limit);
            let statement = Statement(graph.first[id].0 + index as u32);
            states = self.step(states, statement, Code::Instruction(instruction), |this, state, out| {
                this.execute(state, instruction, out)
            });
            while let Some(&(_, object)) = dying.next_if(|death| death.0 == index) {
                states.iter_mut().for_each(|state| self.leave(state, object));
            }
            if states.is_empty() {
                return;
            }
        }
        let mut targets: smallvec::SmallVec<[Option<BlockId>; 4]> = smallvec::SmallVec::new();
        let states = self.step(states, graph.last(id), Code::Terminator(&block.terminator), |this, state, out| {
            this.branch(state, &block.terminator, &mut |target, state| {
                targets.push(target);
                out.push(state);
            });
        });
        for (target, mut state) in targets.into_iter().zip(states) {
            let Some(target) = target else {
                flow.returned.push(state);
                continue;
            };
            graph.lifetimes.dying_between(id, target).for_each(|object| self.leave(&mut state, object));
            flow.waiting[target].push(state);
        }
    }

    /// Sends a state on to each block that may come next, or with `None` back to the caller.
    fn branch(&mut self, mut state: State, terminator: &Terminator, send: &mut dyn FnMut(Option<BlockId>, State)) {
        match terminator {
            Terminator::Jump(target) => send(Some(*target), state),
            Terminator::Branch { condition, then, otherwise } => {
                let Some(test) = self.test(&mut state, condition) else { return };
                for (case, target) in self.fork(state, &test).into_iter().zip([then, otherwise]) {
                    case.into_iter().for_each(|state| send(Some(*target), state));
                }
            }
            Terminator::Switch { value, cases, default } => _ = self.switch(state, value, cases, *default, send),
            Terminator::Choice(targets) => targets.iter().for_each(|&target| send(Some(target), state.clone())),
            Terminator::Return => send(None, state),
            Terminator::Stop => {}
        }
    }

    fn switch(
        &mut self,
        mut state: State,
        value: &Expr,
        cases: &[Case],
        default: BlockId,
        send: &mut dyn FnMut(Option<BlockId>, State),
    ) -> Option<()> {
        let term = self.integer(&mut state, value)?;
        let values = term.int();
        for case in cases.first().into_iter().chain(cases.last()) {
            self.notice(&mut state, value, &term.value, &Value::constant(case.high), true, true);
        }
        let mut gaps = Vec::new();
        let mut next = values.low();
        let mut choices: Vec<(BlockId, Int)> = Vec::new();
        for case in cases.iter().filter(|case| values.low() <= case.high && case.low <= values.high()) {
            gaps.push(values.clamp(next, case.low - 1));
            next = case.high + 1;
            choices.push((case.target, values.clamp(case.low, case.high)));
        }
        choices.push((default, Int::union(gaps.into_iter().chain([values.at_least(next)]))));
        for (target, chosen) in choices.into_iter().filter(|choice| !choice.1.is_empty()) {
            self.work += 1;
            let mut case = state.clone();
            let ends = [(Relation::GreaterOrEqual, chosen.low()), (Relation::LessOrEqual, chosen.high())];
            let related = term.form.is_none()
                || ends.into_iter().all(|(relation, end)| {
                    self.assume(&mut case, &Test::against(value, term.clone(), relation, end), true).is_some()
                });
            let chosen = chosen.into();
            if related
                && self
                    .narrow(&mut case, value, &term.value, &chosen)
                    .and_then(|()| self.narrow_string(&mut case, value, &chosen))
                    .is_some()
            {
                send(Some(target), case);
            }
        }
        Some(())
    }
}
