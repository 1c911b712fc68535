//! The threads of a program: the entry, the tasks and the interrupt handlers.
//!
//! Each is analysed on its own against the values that the others may store (Miné's interference analysis). A handler
//! runs to its end before the code that it interrupted goes on.

use std::rc::Rc;

use airtight_domains::{Lattice, Value};
use airtight_ir::FunctionId;
use airtight_memory::door::boundary;
use airtight_memory::interference::effects;
use airtight_memory::log::Invocation;
use airtight_memory::plan::Precision;
use airtight_memory::state::{State, States};
use airtight_memory::threads::{sections, visibility};
use airtight_memory::unknowns::{Unknown, ViewId};
use airtight_memory::views::Role;
use airtight_memory::{Memory, merge};
use airtight_semantics::driver::Driver;
use airtight_semantics::library::termination;
use airtight_semantics::roots;

use crate::scheduling::{Solver, budgets};

const TASKS: ViewId = ViewId(1);
/// Handlers have views of their own until the code that they call adds up to this many programs, and statements more.
const PROGRAMS_FOR_HANDLERS: usize = 2;
const STATEMENTS_FOR_HANDLERS: usize = 20_000;

pub struct Thread {
    function: FunctionId,
    view: ViewId,
    /// What it is created with; `None` for anything.
    argument: Option<Value>,
    run: Option<Rc<Invocation>>,
    /// Whether its argument or its first state has grown since that run.
    has_grown: bool,
}

#[derive(Default)]
pub struct Threads {
    all: Vec<Thread>,
}

impl Threads {
    /// The last run of each thread, or of those of one view.
    pub(crate) fn runs(&self, view: Option<ViewId>) -> impl Iterator<Item = &Rc<Invocation>> {
        self.all.iter().filter(move |it| view.is_none_or(|view| view == it.view)).filter_map(|it| it.run.as_ref())
    }

    pub(crate) fn first_of(&self, view: ViewId) -> Option<FunctionId> {
        self.all.iter().find(|thread| thread.view == view).map(|thread| thread.function)
    }

    fn add(&mut self, function: FunctionId, view: ViewId, argument: Option<Value>) {
        self.all.push(Thread { function, view, argument, run: None, has_grown: true });
    }

    /// Adds a task, or a value to the argument of one.
    pub(crate) fn spawn(&mut self, function: FunctionId, argument: Value) -> bool {
        let Some(task) = self.all.iter_mut().find(|it| (it.function, it.view) == (function, TASKS)) else {
            self.add(function, TASKS, Some(argument));
            return true;
        };
        let Some(known) = task.argument.as_mut().filter(|known| !known.includes(&argument)) else { return false };
        (*known, task.has_grown) = (known.join(&argument), true);
        true
    }

    /// The state in which handlers and tasks begin has grown.
    pub(crate) fn restart(&mut self) {
        self.all.iter_mut().skip(1).for_each(|thread| thread.has_grown = true);
    }
}

impl Solver {
    /// Creates the threads that the options name, unless an earlier pass has.
    pub(crate) fn create_threads(&mut self, memory: &mut Memory) {
        let (roles, threads) = (&memory.prepared.roles, &mut self.threads);
        if !threads.all.is_empty() {
            return;
        }
        threads.add(roles.entry, memory.add_view(Role::Entry, false), None);
        let mut view = memory.add_view(Role::Task, true);
        roles.tasks.iter().for_each(|&task| threads.add(task, TASKS, None));
        let mut room =
            Some(memory.prepared.scaled(PROGRAMS_FOR_HANDLERS * memory.prepared.statements + STATEMENTS_FOR_HANDLERS));
        for &handler in &roles.interrupts {
            if let Some(left) = room {
                room = left.checked_sub(memory.prepared.size_below(handler));
                view = memory.add_view(Role::Handler, room.is_none());
            }
            threads.add(handler, view, None);
        }
    }

    /// Runs the threads of a view whose last runs no longer hold, and says whether there were any.
    pub(crate) fn update_threads(&mut self, memory: &mut Memory, view: ViewId) -> bool {
        let (Some(start), mut analysed) = (effects::first_state(memory), false) else { return false };
        for at in 0..self.threads.all.len() {
            let thread = &self.threads.all[at];
            if thread.view != view
                || (!thread.has_grown && thread.run.as_ref().is_some_and(|run| memory.is_current(run)))
            {
                continue;
            }
            let (function, argument, mut state) = (thread.function, thread.argument.clone(), start.clone());
            self.thread = Some(function);
            let recording = memory.begin_recording();
            sections::leave_sections(memory, &mut state);
            match memory.role() {
                Role::Entry => run_entry(memory, self, state),
                Role::Task => _ = roots::run_root(memory, self, state, function, argument),
                Role::Handler => run_handler(memory, self, state, function),
            }
            let (run, _, start) = boundary::end_recording(memory, recording, None, true);
            start.into_iter().for_each(|start| effects::add_start(memory, start));
            let thread = &mut self.threads.all[at];
            (thread.run, thread.has_grown, analysed) = (Some(run), false, true);
        }
        analysed
    }
}

/// Runs the constructors and the entry.
fn run_entry(memory: &mut Memory, solver: &mut dyn Driver, mut state: State) {
    let roles = &memory.prepared.roles;
    termination::register_destructors(memory, &mut state);
    if roles.starts.is_empty() && !(roles.tasks.is_empty() && roles.interrupts.is_empty()) {
        visibility::start_threads(memory, &mut state);
    }
    let constructors = memory.program.functions.iter().filter(|(_, function)| function.constructor).map(|(id, _)| id);
    let mut state = Some(state);
    for function in constructors.chain([roles.entry]) {
        let states = state.map(|state| roots::run_root(memory, solver, state, function, None)).unwrap_or_default();
        state = merge::join_all(memory, states);
    }
    state.into_iter().for_each(|state| termination::run_exit_handlers(memory, solver, state));
}

/// A handler runs any number of times, and between its runs the others store what they may.
fn run_handler(memory: &mut Memory, solver: &mut dyn Driver, state: State, function: FunctionId) {
    memory.precision = budgets::precision_of(memory, function);
    memory.rely_on(Unknown::Precision(function));
    solver.stabilize(memory, smallvec::smallvec![state], &mut |memory, solver, states| {
        let mut back = States::new();
        for state in &states {
            back.extend(roots::run_root(memory, solver, state.clone(), function, None));
        }
        for state in &mut back {
            sections::leave_sections(memory, state);
            sections::reveal_all(memory, state);
        }
        back.extend(states);
        back.iter_mut().for_each(|state| visibility::observe_between_runs(memory, state));
        back
    });
    memory.precision = Precision::BASIC;
}
