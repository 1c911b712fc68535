//! Loops: how many turns are followed one by one, and where the search for a stable state starts after them.

use airtight_domains::{Cell, Int, Lattice, Value};
use airtight_ir::{Comparison, ExprKind};

use super::Interpreter;
use super::flow::Flow;
use crate::graph::{Counter, Loop};
use crate::plan::Slot;
use crate::state::{Merge, State, States};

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

impl Interpreter<'_> {
    /// One turn of a loop; returns the states that come back to its head.
    fn turn(&mut self, flow: &mut Flow, cycle: &Loop, states: States) -> States {
        if !states.is_empty() {
            self.run_block(flow, cycle.head, states);
        }
        self.run_order(flow, &cycle.inside);
        std::mem::take(&mut flow.waiting[cycle.head])
    }

    pub(super) fn run_loop(&mut self, flow: &mut Flow, cycle: &Loop) {
        let mut states = std::mem::take(&mut flow.waiting[cycle.head]);
        // A jump into the body runs to the head first.
        if cycle.members.iter().any(|&member| !flow.waiting[member].is_empty()) {
            states.extend(self.turn(flow, cycle, States::new()));
        }
        states = self.thin(states, self.precision.paths);
        states = self.unroll(flow, cycle, states);
        if states.is_empty() {
            return;
        }
        if let Some(known) = flow.invariants.get(&cycle.head).cloned() {
            states =
                smallvec::smallvec![states.iter().fold(known, |all, state| self.merge(&all, state, Merge::Widen(0)))];
        }
        let unrolled = left_so_far(flow, cycle);
        let spanned =
            states.iter_mut().map(|state| self.span_counter(flow, cycle, state)).filter(Option::is_some).count() > 0;
        let mut turn = |this: &mut Self, states| {
            cycle.exits.iter().zip(&unrolled).for_each(|(&exit, &known)| flow.waiting[exit].truncate(known));
            this.turn(flow, cycle, states)
        };
        // With all values of its counter, one turn finds all that a loop stores, unless that builds on itself.
        let stable = if spanned && !self.is_hasty() {
            self.stabilize_after(1, states, &mut turn)
        } else {
            self.stabilize(states, &mut turn)
        };
        if self.is_hasty() {
            flow.invariants.extend(self.join_all(stable).map(|state| (cycle.head, state)));
        }
    }

    fn unrolling(&mut self, flow: &Flow, cycle: &Loop, states: &[State]) -> Unrolling {
        let precision = self.precision;
        let turns = self.turns(flow, cycle, states);
        // Where the counter starts at one of many values, no turn is any more exact than the stable state.
        let exact = |this: &mut Self, counter| {
            states
                .iter()
                .all(|state| this.read_counter(flow, counter, state).is_some_and(|(_, cell, _)| is_single(&cell.value)))
        };
        let short = !precision.relations
            && turns.is_some_and(|turns| turns > precision.counted_turns.into())
            && cycle.counters.iter().any(|counter| exact(self, counter));
        let most = precision.counted_turns.max(if short { SHORT_LOOP_WORK / cycle.weight } else { 0 });
        let tasks = if cycle.dispatches { self.prepared.tabled as i128 } else { 0 };
        let other = precision.other_turns.into();
        match turns {
            // Each turn runs another task, so all turns cost no more than one that may run any of them.
            Some(turns) if turns <= 2 * tasks => {
                Unrolling { turns: turns + 2, work: u64::MAX, counted: true, freely: turns + 2 }
            }
            Some(turns) if turns <= most.into() => {
                let few = turns <= FEW_TURNS && self.work < self.plan.merge_after && !precision.relations;
                let work = precision.unroll_work.max(if few { FEW_TURNS_WORK } else { 0 });
                Unrolling { turns: turns + 2, work, counted: true, freely: turns + 2 }
            }
            None if tasks > other => Unrolling { turns: tasks + 2, work: u64::MAX, counted: false, freely: other },
            _ => Unrolling { turns: other, work: precision.unroll_work, counted: false, freely: other },
        }
    }

    /// Follows the first turns one by one; returns the states that are still in the loop.
    fn unroll(&mut self, flow: &mut Flow, cycle: &Loop, mut states: States) -> States {
        let (before, start) = (left_so_far(flow, cycle), self.work);
        let plan = self.unrolling(flow, cycle, &states);
        for turn in 0..plan.turns {
            let spent = self.work - start > plan.work || self.is_hasty() || self.is_abandoned();
            if states.is_empty() || spent || (turn >= plan.freely && left_so_far(flow, cycle) != before) {
                break;
            }
            let last = if plan.counted { States::new() } else { states.clone() };
            let back = self.turn(flow, cycle, states);
            states = self.thin(back, self.precision.paths);
            for (&exit, &known) in cycle.exits.iter().zip(&before) {
                if flow.waiting[exit].len() - known > self.precision.paths {
                    let left = self.thin(flow.waiting[exit].drain(known..).collect(), self.precision.paths);
                    flow.waiting[exit].extend(left);
                }
            }
            states.retain(|state| !last.iter().take(8).any(|earlier| self.includes(earlier, state)));
        }
        states
    }

    /// The most turns that the counters of a loop allow.
    fn turns(&mut self, flow: &Flow, cycle: &Loop, states: &[State]) -> Option<i128> {
        let mut of_counter = |counter: &Counter| {
            states
                .iter()
                .map(|state| self.turns_left(flow, counter, state))
                .try_fold(0, |most, turns| Some(turns?.max(most)))
        };
        cycle.counters.iter().filter_map(&mut of_counter).min()
    }

    /// The cell of a counter, and what it is compared with.
    fn read_counter(&mut self, flow: &Flow, counter: &Counter, state: &State) -> Option<(Slot, Cell, Value)> {
        let bound = match &flow.graph.body.blocks[counter.test].terminator.expr()?.kind {
            ExprKind::Compare { left, right, .. } => {
                self.peek(state, if counter.on_the_left { right } else { left })?
            }
            _ => Value::constant(0),
        };
        let width = self.width(self.program.scalar(self.program.objects[counter.variable].ty)?);
        let slot = Slot { region: self.region(counter.variable), offset: 0, bits: width.bits };
        self.note_read(state, slot.region, 0, width.bits.into());
        let cell = self.cell(state, slot);
        Some((slot, Cell { value: cell.read_as(width.signed), width, ..cell }, bound))
    }

    fn turns_left(&mut self, flow: &Flow, counter: &Counter, state: &State) -> Option<i128> {
        let (_, Cell { value: now, width, .. }, bound) = self.read_counter(flow, counter, state)?;
        let Some(step) = counter.step else { return Some(width.bits.into()) };
        let distance = match (now.as_int(), bound.as_int()) {
            (Some(now), Some(bound)) => bound.subtract(now),
            _ if self.share_a_region(&now, &bound) => {
                self.position(&bound.into()).int().subtract(self.position(&now.into()).int())
            }
            _ => return None,
        };
        Some((if step > 0 { distance.high() } else { distance.low() } / step).max(0))
    }

    /// Gives the counter of a loop that surely runs to its end all the values that it will take, which widening would
    /// need several turns to find. That only enlarges the state.
    fn span_counter(&mut self, flow: &Flow, cycle: &Loop, state: &mut State) -> Option<()> {
        let [counter] = cycle.counters.as_slice() else { return None };
        let plain = cycle.runs_through && self.prepared.is_register[counter.variable] && !self.precision.relations;
        let step = counter.step.filter(|_| plain)?;
        let ExprKind::Compare { op, .. } = flow.graph.body.blocks[counter.test].terminator.expr()?.kind else {
            return None;
        };
        let (slot, cell, bound) = self.read_counter(flow, counter, state)?;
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
        self.outdate_region(state, slot.region);
        state.set(slot.region, self.content_of(Cell::new(&all.join(now).into(), cell.width)).into());
        Some(())
    }
}

fn is_single(value: &Value) -> bool {
    value.as_constant().is_some() || value.sole_target().is_some_and(|target| target.offset.step() == 0)
}

/// How many states wait at each exit of a loop.
fn left_so_far(flow: &Flow, cycle: &Loop) -> smallvec::SmallVec<[usize; 4]> {
    cycle.exits.iter().map(|&exit| flow.waiting[exit].len()).collect()
}
