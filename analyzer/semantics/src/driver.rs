//! What passes between a caller and its callee, and what statements need of the solver.

use airtight_domains::Value;
use airtight_ir::{FunctionId, Scalar, SiteId};
use airtight_memory::Memory;
use airtight_memory::door::lifetimes::after_fate;
use airtight_memory::state::{Fate, Selection, State, States, Storage};
use airtight_memory::term::Term;
use airtight_prepare::graph::Graph;
use smallvec::SmallVec;

/// A value that is passed or returned.
#[derive(Clone, Debug)]
pub enum Passed {
    Scalar(Term, Scalar),
    /// Bytes: a struct, or a result that may never have been set.
    Bytes(Storage),
}

/// A call of a function that has a body.
#[derive(Clone, Copy)]
pub struct Visit<'p> {
    pub function: FunctionId,
    pub graph: &'p Graph<'p>,
    pub arguments: &'p [Passed],
    /// The cells that its parameters select.
    pub selections: &'p [Selection],
    /// `None` for a call from outside the program.
    pub site: Option<SiteId>,
}

/// One way in which a call returns.
#[derive(Clone)]
pub struct Outcome {
    pub state: State,
    /// `None` stands for any value.
    pub result: Option<Passed>,
    /// What the arguments at these positions must have been.
    pub arguments: SmallVec<[(usize, Value); 1]>,
}

pub type Outcomes = SmallVec<[Outcome; 1]>;

/// One turn of a loop: from the states at its head to those that come back.
pub type Turn<'t> = dyn FnMut(&mut Memory, &mut dyn Driver, States) -> States + 't;

/// What statements need of the solver, which decides what is analysed when.
pub trait Driver {
    /// Calls a function that has a body. `used` says whether the caller looks at the result.
    fn invoke(&mut self, memory: &mut Memory, state: State, visit: Visit, used: bool) -> Outcomes;

    /// Calls any function on behalf of the library or of outside code.
    fn call_back(
        &mut self,
        memory: &mut Memory,
        state: State,
        function: FunctionId,
        arguments: &[Passed],
        site: SiteId,
    ) -> Outcomes;

    /// Returns states that cover `entry` and all that any number of turns makes of it.
    fn stabilize(&mut self, memory: &mut Memory, entry: States, turn: &mut Turn) -> States;

    /// A guess at the stable state of a loop, from its entry and its head after turns that have taken `spent` steps.
    fn guess(&mut self, memory: &mut Memory, entry_head: [&State; 2], spent: u64, turn: &mut Turn) -> Option<State>;

    /// Makes the loops of the current function coarse once it has taken its share of work.
    fn check_budget(&mut self, memory: &mut Memory);
}

impl Passed {
    pub fn without_form(&self) -> Self {
        match self {
            Self::Scalar(term, ty) => Self::Scalar(term.value.clone().into(), *ty),
            Self::Bytes(_) => self.clone(),
        }
    }

    pub fn meet_fate(&mut self, region: airtight_domains::Region, fate: Fate) {
        match self {
            Self::Scalar(term, _) => term.value = after_fate(&term.value, region, fate),
            Self::Bytes(storage) => storage.meet_fate(region, fate),
        }
    }

    pub fn value(&self) -> Option<&Value> {
        if let Self::Scalar(term, _) = self { Some(&term.value) } else { None }
    }
}

impl From<State> for Outcome {
    fn from(state: State) -> Self {
        Self { state, result: None, arguments: SmallVec::new() }
    }
}
