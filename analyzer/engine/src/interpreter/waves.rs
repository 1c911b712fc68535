//! Getting the main loop of a large executive stable in a few turns.
//!
//! Where each module feeds the next after a delay, a new value moves one module further in each turn, so the turns are
//! as many as the modules. An eager turn instead calls each module until its own state is stable. Sweeps over those
//! calls then carry values to the modules that ran before their source. All this only guesses at a larger head: the
//! ordinary turns that follow check it, and nothing of the guess is logged or cached.

use airtight_domains::Map;
use airtight_ir::{FunctionId, SiteId};

use super::Interpreter;
use super::fixpoint::Turn;
use crate::calls::{Outcomes, Passed, Visit};
use crate::graph::Graph;
use crate::memory::Touch;
use crate::state::{Merge, State, States, Storage};

/// A function with a larger footprint is no module, but calls them.
const MAX_TOUCHES: usize = 160;
/// With fewer modules, ordinary turns are cheap enough.
const MIN_MODULES: usize = 16;
/// The calls of one module in a row.
const MAX_REPEATS: u32 = 16;
const MAX_SWEEPS: usize = 6;

/// The call of a module in an eager turn.
struct Module<'a> {
    function: FunctionId,
    graph: &'a Graph<'a>,
    arguments: Vec<Passed>,
    site: Option<SiteId>,
    input: State,
    output: Map<Storage>,
    footprint: Vec<Touch>,
    /// The head, as far as the input has taken it in.
    seen: Map<Storage>,
}

/// An eager turn that is under way.
pub(crate) struct Wave<'a> {
    head: Map<Storage>,
    modules: Vec<Module<'a>>,
}

/// Whether two memories agree in the bits of a touch.
fn agree(a: &Map<Storage>, b: &Map<Storage>, touch: &Touch) -> bool {
    let [a, b] = [a, b].map(|memory| memory.get(touch.region.0.into()));
    a.zip(b).is_none_or(
        |(a, b)| if touch.is_whole() { a == b } else { a.content.equals_in(&b.content, touch.from, touch.to) },
    )
}

impl<'a> Interpreter<'a> {
    /// A guess at what many turns make of a head; `None` if the loop has too few modules for that.
    pub(super) fn run_ahead(&mut self, head: &State, turn: &mut Turn<'_, 'a>) -> Option<State> {
        let uncacheable = self.uncacheable;
        (self.wave, self.guessing) = (Some(Wave { head: head.memory.clone(), modules: Vec::new() }), true);
        let back = turn(self, smallvec::smallvec![head.clone()]);
        let mut modules = self.wave.take().map(|wave| wave.modules).unwrap_or_default();
        let mut guess = self
            .join_all([head.clone()].into_iter().chain(back))
            .filter(|_| modules.len() >= self.prepared.scaled(MIN_MODULES));
        for _ in 0..MAX_SWEEPS {
            modules.reverse();
            let Some(guess) = &mut guess else { break };
            if modules.iter_mut().map(|module| self.catch_up(module, guess)).filter(|&ran| ran).count() == 0 {
                break;
            }
        }
        (self.uncacheable, self.guessing) = (uncacheable, false);
        guess
    }

    /// Whether a call must be analysed although it is cached, so that an eager turn meets the modules inside it.
    pub(crate) fn looks_into(&self, function: FunctionId) -> bool {
        self.wave.is_some() && self.cache.touches(function) > MAX_TOUCHES
    }

    /// Makes a call in an eager turn; `None` if it is not that of a module.
    pub(crate) fn call_eagerly(&mut self, state: &State, visit: Visit<'a, '_>) -> Option<Outcomes> {
        let is_module = (1..=MAX_TOUCHES).contains(&self.cache.touches(visit.function)) && !self.precision.relations;
        let mut wave = self.wave.take_if(|_| is_module)?;
        let Visit { function, graph, site, .. } = visit;
        let mut module = Module {
            function,
            graph,
            arguments: visit.arguments.to_vec(),
            site,
            input: state.clone(),
            output: state.memory.clone(),
            footprint: Vec::new(),
            seen: wave.head.clone(),
        };
        // What an earlier part of the turn has set is no state of the module's own.
        let outcomes = self.repeat(&mut module, &|touch| agree(&state.memory, &wave.head, touch));
        if module.footprint.iter().any(|touch| touch.written) {
            wave.modules.push(module);
        }
        self.wave = Some(wave);
        self.uncacheable += 1;
        Some(outcomes)
    }

    /// Calls a module, and again with what it wrote to its own state, until that is stable.
    fn repeat(&mut self, module: &mut Module<'a>, is_own: &dyn Fn(&Touch) -> bool) -> Outcomes {
        let mut outcomes = Outcomes::new();
        for round in 0..MAX_REPEATS {
            let Module { function, graph, site, .. } = *module;
            let caller = self.footprint.begin_call();
            outcomes =
                self.invoke(module.input.clone(), Visit { function, graph, arguments: &module.arguments, site }, true);
            module.footprint = self.footprint.end_call(caller);
            self.footprint.extend(&module.footprint);
            module.footprint.retain(|touch| !touch.is_call());
            let states: States = outcomes.iter().map(|outcome| outcome.state.clone()).collect();
            let Some(output) = self.join_all(states) else { break };
            module.output = output.memory;
            let own = module.footprint.iter().filter(|touch| touch.written && is_own(touch));
            let how = round.checked_sub(1).map_or(Merge::Join, Merge::Widen);
            if !self.take_in(&mut module.input, &module.output, own, how) {
                break;
            }
        }
        outcomes
    }

    /// Calls a module again if the guess has grown where it reads; returns whether it did.
    fn catch_up(&mut self, module: &mut Module<'a>, guess: &mut State) -> bool {
        let news = module.footprint.iter().filter(|touch| !agree(&module.seen, &guess.memory, touch));
        let grew = self.take_in(&mut module.input, &guess.memory, news, Merge::Join);
        if grew && !self.is_abandoned() {
            let before = module.output.clone();
            self.repeat(module, &|_| true);
            let news = module.footprint.iter().filter(|touch| touch.written && !agree(&before, &module.output, touch));
            self.take_in(guess, &module.output, news, Merge::Join);
        }
        module.seen = guess.memory.clone();
        grew
    }

    /// Merges the touched bits of another memory into a state; returns whether that grew.
    fn take_in<'t>(
        &mut self,
        state: &mut State,
        other: &Map<Storage>,
        touches: impl Iterator<Item = &'t Touch>,
        how: Merge,
    ) -> bool {
        let mut grew = false;
        for touch in touches {
            let (Some(own), Some(theirs)) = (state.get(touch.region), other.get(touch.region.0.into())) else {
                continue;
            };
            let mut next = if touch.is_whole() { theirs.clone() } else { own.content.clone().into() };
            if !touch.is_whole() {
                next.content.copy_range(&theirs.content, touch.from, touch.to);
            }
            if !own.includes(&next) {
                let merged = self.merge_storage(touch.region, own, &next, how);
                self.outdate_region(state, touch.region);
                state.set(touch.region, merged);
                (self.work, grew) = (self.work + 1, true);
            }
        }
        grew
    }
}
