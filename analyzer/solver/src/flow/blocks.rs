//! Moving states through the blocks and loops of one function.

use airtight_domains::{Int, Relation, Value};
use airtight_ir::{BlockId, Case, Expr, Instruction, Table, Terminator};
use airtight_memory::door::lifetimes;
use airtight_memory::facts::relations;
use airtight_memory::plan::Precision;
use airtight_memory::state::{State, States};
use airtight_memory::{Memory, merge};
use airtight_prepare::graph::{Code, Element, Graph, Statement, entry_block};
use airtight_semantics::driver::Driver;
use airtight_semantics::expressions::guard::Test;
use airtight_semantics::expressions::{evaluate, guard, narrowing, thresholds};
use airtight_semantics::statements;
use rustc_hash::FxHashMap;

use crate::flow::{splitting, unrolling};

/// The states that differ in a flag or a result, and are kept apart even in the first pass.
const FLAG_CASES: usize = 4;

/// The states that wait in one call of a function.
pub struct Flow<'g> {
    pub graph: &'g Graph<'g>,
    pub waiting: Table<BlockId, States>,
    returned: States,
    /// Once loops are followed coarsely, the last stable state of each loop. Starting from it keeps nested loops from multiplying.
    pub invariants: FxHashMap<BlockId, State>,
}

/// Runs a function's body; returns the states at its returns.
pub(crate) fn run_body(memory: &mut Memory, solver: &mut dyn Driver, graph: &Graph, state: State) -> States {
    let mut flow = Flow {
        graph,
        waiting: graph.body.blocks.iter().map(|_| States::new()).collect(),
        returned: States::new(),
        invariants: FxHashMap::default(),
    };
    flow.waiting[entry_block()].push(state);
    run_order(memory, solver, &mut flow, &graph.order);
    flow.returned
}

pub(crate) fn run_order(memory: &mut Memory, solver: &mut dyn Driver, flow: &mut Flow, order: &[Element]) {
    for element in order {
        match element {
            Element::Block(block) if flow.waiting[*block].is_empty() => {}
            Element::Block(block) => {
                let limit = memory.precision.paths.max(if flow.graph.keeps_apart[*block] { FLAG_CASES } else { 1 });
                let states = merge::thin(memory, std::mem::take(&mut flow.waiting[*block]), limit);
                run_block(memory, solver, flow, *block, states);
            }
            Element::Loop(cycle) => unrolling::run_loop(memory, solver, flow, cycle),
        }
    }
}

/// Runs one statement on each state, or on each of its cases.
fn step(
    memory: &mut Memory,
    states: States,
    statement: Statement,
    code: Code,
    mut run: impl FnMut(&mut Memory, State, &mut States),
) -> States {
    let (mut out, mut waiting) = (States::new(), states.len());
    for state in states {
        waiting -= 1;
        let (mark, known) = (relations::scratch_mark(memory), out.len());
        for case in splitting::split(memory, state, code, waiting + known) {
            memory.work += 1;
            if !memory.is_abandoned() {
                memory.log.run(statement);
                run(memory, case, &mut out);
            }
        }
        relations::drop_scratch(memory, &mut out[known..], mark);
    }
    memory.work += airtight_domains::Polyhedron::take_work() / 4;
    memory.charge_runs();
    out
}

pub(crate) fn run_block(
    memory: &mut Memory,
    solver: &mut dyn Driver,
    flow: &mut Flow,
    id: BlockId,
    mut states: States,
) {
    let (graph, block) = (flow.graph, &flow.graph.body.blocks[id]);
    let mut dying = graph.lifetimes.dying[id].iter().peekable();
    if memory.work > memory.plan.budget {
        memory.precision = Precision { coarse: memory.precision.coarse, ..Precision::BASIC };
        states.iter_mut().for_each(|state| state.drop_relations());
    }
    for (index, instruction) in block.instructions.iter().enumerate() {
        let limit = match instruction {
            Instruction::Call(_) => memory.precision.paths,
            _ => 2 * memory.precision.paths.max(FLAG_CASES),
        };
        states = merge::thin(memory, states, limit);
        let statement = Statement(graph.first[id].0 + index as u32);
        states = step(memory, states, statement, Code::Instruction(instruction), |memory, state, out| {
            statements::execute(memory, solver, state, instruction, out)
        });
        while let Some(&(_, object)) = dying.next_if(|death| death.0 == index) {
            states.iter_mut().for_each(|state| lifetimes::leave(memory, state, object));
        }
        if states.is_empty() {
            return;
        }
    }
    let mut targets: smallvec::SmallVec<[Option<BlockId>; 4]> = smallvec::SmallVec::new();
    let states = step(memory, states, graph.last(id), Code::Terminator(&block.terminator), |memory, state, out| {
        branch(memory, state, &block.terminator, &mut |target, state| {
            targets.push(target);
            out.push(state);
        });
    });
    for (target, mut state) in targets.into_iter().zip(states) {
        let Some(target) = target else {
            flow.returned.push(state);
            continue;
        };
        graph.lifetimes.dying_between(id, target).for_each(|object| lifetimes::leave(memory, &mut state, object));
        flow.waiting[target].push(state);
    }
}

/// Sends a state on to each block that may come next, or with `None` back to the caller.
fn branch(
    memory: &mut Memory,
    mut state: State,
    terminator: &Terminator,
    send: &mut dyn FnMut(Option<BlockId>, State),
) {
    match terminator {
        Terminator::Jump(target) => send(Some(*target), state),
        Terminator::Branch { condition, then, otherwise } => {
            let Some(test) = guard::test(memory, &mut state, condition) else { return };
            for (case, target) in guard::fork(memory, state, &test).into_iter().zip([then, otherwise]) {
                case.into_iter().for_each(|state| send(Some(*target), state));
            }
        }
        Terminator::Switch { value, cases, default } => _ = switch(memory, state, value, cases, *default, send),
        Terminator::Choice(targets) => targets.iter().for_each(|&target| send(Some(target), state.clone())),
        Terminator::Return => send(None, state),
        Terminator::Stop => {}
    }
}

fn switch(
    memory: &mut Memory,
    mut state: State,
    value: &Expr,
    cases: &[Case],
    default: BlockId,
    send: &mut dyn FnMut(Option<BlockId>, State),
) -> Option<()> {
    let term = evaluate::integer(memory, &mut state, value)?;
    let values = term.int();
    for case in cases.first().into_iter().chain(cases.last()) {
        thresholds::notice(memory, &mut state, value, &term.value, &Value::constant(case.high), true, true);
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
        memory.work += 1;
        let mut case = state.clone();
        let ends = [(Relation::GreaterOrEqual, chosen.low()), (Relation::LessOrEqual, chosen.high())];
        let related = term.form.is_none()
            || ends.into_iter().all(|(relation, end)| {
                guard::assume(memory, &mut case, &Test::against(value, term.clone(), relation, end), true).is_some()
            });
        let chosen = chosen.into();
        if related
            && narrowing::narrow(memory, &mut case, value, &term.value, &chosen)
                .and_then(|()| narrowing::narrow_string(memory, &mut case, value, &chosen))
                .is_some()
        {
            send(Some(target), case);
        }
    }
    Some(())
}
