//! Loops: how many turns are followed one by one, and where the search for a stable state starts after them.

use airtight_domains::{Cell, Int, Lattice, Value};
use airtight_ir::{Comparison, ExprKind};
use airtight_memory::door::lifetimes;
use airtight_memory::plan::{Merge, Slot};
use airtight_memory::state::{State, States};
use airtight_memory::term::Term;
use airtight_memory::{Memory, merge};
use airtight_prepare::graph::{Counter, Loop};
use airtight_semantics::driver::Driver;
use airtight_semantics::expressions::{addresses, evaluate};

use crate::flow::blocks::Flow;
use crate::flow::{blocks, fixpoint};

/// A counted loop without calls or inner loops is unrolled if that takes no more statements than this.
const SHORT_LOOP_WORK: u32 = 800;
/// A loop of so few turns costs little more unrolled than widened, so it may take this much work.
const FEW_TURNS: i128 = 8;
const FEW_TURNS_WORK: u64 = 50_000;

/// How far a loop is unrolled.
struct Unrolling {
    turns: i128,
    work: u64,
    /// Whether its counter says that it ends within those turns.
    counted: bool,
    /// After this many turns, it goes on only while no state has left the loop.
    freely: i128,
}

/// One turn of a loop; returns the states that come back to its head.
fn turn(memory: &mut Memory, solver: &mut dyn Driver, flow: &mut Flow, cycle: &Loop, states: States) -> States {
    if !states.is_empty() {
        blocks::run_block(memory, solver, flow, cycle.head, states);
    }
    blocks::run_order(memory, solver, flow, &cycle.inside);
    std::mem::take(&mut flow.waiting[cycle.head])
}

pub(crate) fn run_loop(memory: &mut Memory, solver: &mut dyn Driver, flow: &mut Flow, cycle: &Loop) {
    let mut states = std::mem::take(&mut flow.waiting[cycle.head]);
    solver.check_budget(memory);
    // A jump into the body runs to the head first.
    if cycle.members.iter().any(|&member| !flow.waiting[member].is_empty()) {
        states.extend(self::turn(memory, solver, flow, cycle, States::new()));
    }
    states = merge::thin(memory, states, memory.precision.paths);
    states = unroll(memory, solver, flow, cycle, states);
    if states.is_empty() {
        return;
    }
    if let Some(known) = flow.invariants.get(&cycle.head).cloned() {
        states = smallvec::smallvec![states.iter().fold(known, |all, state| merge::merge(
            memory,
            &all,
            state,
            Merge::Widen(0)
        ))];
    }
    let unrolled = left_so_far(flow, cycle);
    let spanned =
        states.iter_mut().map(|state| span_counter(memory, flow, cycle, state)).filter(Option::is_some).count() > 0;
    let mut turn = |memory: &mut Memory, solver: &mut dyn Driver, states| {
        cycle.exits.iter().zip(&unrolled).for_each(|(&exit, &known)| flow.waiting[exit].truncate(known));
        self::turn(memory, solver, flow, cycle, states)
    };
    // With all values of its counter, one turn finds all that a loop stores, unless that builds on itself.
    let stable = if spanned && !memory.precision.coarse {
        fixpoint::stabilize_after(memory, solver, 1, states, &mut turn)
    } else {
        fixpoint::find_invariant(memory, solver, states, &mut turn)
    };
    if memory.precision.coarse {
        flow.invariants.extend(merge::join_all(memory, stable).map(|state| (cycle.head, state)));
    }
}

fn unrolling(memory: &mut Memory, flow: &Flow, cycle: &Loop, states: &[State]) -> Unrolling {
    let precision = memory.precision;
    let turns = self::turns(memory, flow, cycle, states);
    // Where the counter starts at one of many values, no turn is any more exact than the stable state.
    let exact = |memory: &mut Memory, counter| {
        states
            .iter()
            .all(|state| read_counter(memory, flow, counter, state).is_some_and(|(_, cell, _)| is_single(&cell.value)))
    };
    let short = !precision.relations
        && turns.is_some_and(|turns| turns > precision.counted_turns.into())
        && cycle.counters.iter().any(|counter| exact(memory, counter));
    let most = precision.counted_turns.max(if short { SHORT_LOOP_WORK / cycle.weight } else { 0 });
    let tasks = if cycle.dispatches { memory.prepared.tabled as i128 } else { 0 };
    let other = precision.other_turns.into();
    match turns {
        // Each turn runs another task, so all turns cost no more than one that may run any of them.
        Some(turns) if turns <= 2 * tasks => {
            Unrolling { turns: turns + 2, work: u64::MAX, counted: true, freely: turns + 2 }
        }
        Some(turns) if turns <= most.into() => {
            let few = turns <= FEW_TURNS && !memory.is_large && !precision.relations;
            let work = precision.unroll_work.max(if few { FEW_TURNS_WORK } else { 0 });
            Unrolling { turns: turns + 2, work, counted: true, freely: turns + 2 }
        }
        None if tasks > other => Unrolling { turns: tasks + 2, work: u64::MAX, counted: false, freely: other },
        _ => Unrolling { turns: other, work: precision.unroll_work, counted: false, freely: other },
    }
}

/// Follows the first turns one by one; returns the states that are still in the loop.
fn unroll(memory: &mut Memory, solver: &mut dyn Driver, flow: &mut Flow, cycle: &Loop, mut states: States) -> States {
    let (before, start) = (left_so_far(flow, cycle), memory.work);
    let plan = unrolling(memory, flow, cycle, &states);
    for turn in 0..plan.turns {
        solver.check_budget(memory);
        let spent = memory.work - start > plan.work || memory.precision.coarse || memory.is_abandoned();
        if states.is_empty() || spent || (turn >= plan.freely && left_so_far(flow, cycle) != before) {
            break;
        }
        let last = if plan.counted { States::new() } else { states.clone() };
        let back = self::turn(memory, solver, flow, cycle, states);
        states = merge::thin(memory, back, memory.precision.paths);
        for (&exit, &known) in cycle.exits.iter().zip(&before) {
            if flow.waiting[exit].len() - known > memory.precision.paths {
                let left = merge::thin(memory, flow.waiting[exit].drain(known..).collect(), memory.precision.paths);
                flow.waiting[exit].extend(left);
            }
        }
        states.retain(|state| !last.iter().take(8).any(|earlier| merge::includes(memory, earlier, state)));
    }
    states
}

/// The most turns that the counters of a loop allow.
fn turns(memory: &mut Memory, flow: &Flow, cycle: &Loop, states: &[State]) -> Option<i128> {
    let mut of_counter = |counter: &Counter| {
        states
            .iter()
            .map(|state| turns_left(memory, flow, counter, state))
            .try_fold(0, |most, turns| Some(turns?.max(most)))
    };
    cycle.counters.iter().filter_map(&mut of_counter).min()
}

/// The cell of a counter, and what it is compared with.
fn read_counter(memory: &mut Memory, flow: &Flow, counter: &Counter, state: &State) -> Option<(Slot, Cell, Value)> {
    let bound = match &flow.graph.body.blocks[counter.test].terminator.expr()?.kind {
        ExprKind::Compare { left, right, .. } => {
            evaluate::peek(memory, state, if counter.on_the_left { right } else { left })?
        }
        _ => Value::constant(0),
    };
    let width = memory.width(memory.program.scalar(memory.program.objects[counter.variable].ty)?);
    let slot = Slot { region: memory.regions.of_object(counter.variable), offset: 0, bits: width.bits };
    let cell = memory.look_in(state, slot);
    Some((slot, Cell { value: cell.read_as(width.signed), width, ..cell }, bound))
}

fn turns_left(memory: &mut Memory, flow: &Flow, counter: &Counter, state: &State) -> Option<i128> {
    let (_, Cell { value: now, width, .. }, bound) = read_counter(memory, flow, counter, state)?;
    let Some(step) = counter.step else { return Some(width.bits.into()) };
    let distance = match (now.as_int(), bound.as_int()) {
        (Some(now), Some(bound)) => bound.subtract(now),
        _ if addresses::share_a_region(memory, &now, &bound) => {
            Term::from(bound).position().int().subtract(Term::from(now).position().int())
        }
        _ => return None,
    };
    Some((if step > 0 { distance.high() } else { distance.low() } / step).max(0))
}

/// Gives the counter of a loop that surely runs to its end all the values that it will take, which widening would
/// need several turns to find. That only enlarges the state.
fn span_counter(memory: &mut Memory, flow: &Flow, cycle: &Loop, state: &mut State) -> Option<()> {
    let [counter] = cycle.counters.as_slice() else { return None };
    let plain = cycle.runs_through && memory.prepared.is_register[counter.variable] && !memory.precision.relations;
    let step = counter.step.filter(|_| plain)?;
    let ExprKind::Compare { op, .. } = flow.graph.body.blocks[counter.test].terminator.expr()?.kind else {
        return None;
    };
    let (slot, cell, bound) = read_counter(memory, flow, counter, state)?;
    let (now, bound) = (cell.value.as_int().filter(|_| !cell.uninitialized)?, bound.as_constant()?);
    let first = if step > 0 { now.low() } else { now.high() };
    let (below, inclusive) = match op {
        Comparison::Less => (true, false),
        Comparison::LessOrEqual => (true, true),
        Comparison::Greater => (false, false),
        Comparison::GreaterOrEqual => (false, true),
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    let distance = (bound - first) * step.signum() + i128::from(inclusive);
    let last = first + (distance + step.abs() - 1) / step.abs() * step;
    let all = Int::congruent(first.min(last), first.max(last), u64::try_from(step.abs()).ok()?, first);
    ((below == counter.on_the_left) == (step > 0) && distance > 0 && all.fits(cell.width)).then_some(())?;
    lifetimes::define(
        memory,
        state,
        slot.region,
        memory.content_of(Cell::new(&all.join(now).into(), cell.width)).into(),
    );
    Some(())
}

fn is_single(value: &Value) -> bool {
    value.as_constant().is_some() || value.sole_target().is_some_and(|target| target.offset.step() == 0)
}

/// How many states wait at each exit of a loop.
fn left_so_far(flow: &Flow, cycle: &Loop) -> smallvec::SmallVec<[usize; 4]> {
    cycle.exits.iter().map(|&exit| flow.waiting[exit].len()).collect()
}
