//! The functions that do not return, and the handlers that run when the program ends.

use airtight_domains::{Lattice, Pointer, Target, Value};
use airtight_memory::Memory;
use airtight_memory::alarms::Detail;
use airtight_memory::regions::{Ghost, Identity};
use airtight_memory::state::{State, States};
use airtight_prepare::Kind;

use super::sorting::callbacks;
use super::{Model, Use};
use crate::driver::Driver;
use crate::roots;

pub(crate) const MODELS: &[Model] = &[
    Model {
        names: &["abort", "_Exit", "_exit", "__stack_chk_fail", "__chk_fail"],
        arity: 0,
        kinds: &[],
        run: |_| None,
    },
    // The front end knows these by name, and leaves to the engine the calls that it cannot see through.
    Model {
        names: &["longjmp", "_longjmp", "siglongjmp", "__longjmp_chk"],
        arity: 0,
        kinds: &[Kind::Unsupported],
        run: long_jump,
    },
    Model {
        names: &["__assert_fail", "__assert_func", "__assert", "__aeabi_assert", "__iar_ReportAssert"],
        arity: 0,
        kinds: &[Kind::Assertion],
        run: failed_assertion,
    },
    Model { names: &["exit", "quick_exit"], arity: 0, kinds: &[], run: exit },
    Model { names: &["atexit", "at_quick_exit"], arity: 1, kinds: &[Kind::Call], run: atexit },
];

fn long_jump(call: &mut Use) -> Option<()> {
    call.fail(Kind::Unsupported, false, |_| Detail::Unmodelled("`longjmp`".into()));
    None
}

fn failed_assertion(call: &mut Use) -> Option<()> {
    call.fail(Kind::Assertion, false, |_| Detail::FailedAssertion);
    None
}

fn exit(call: &mut Use) -> Option<()> {
    run_exit_handlers(call.memory, call.solver, call.state.clone());
    None
}

fn atexit(call: &mut Use) -> Option<()> {
    let functions = callbacks(call, 0, 0);
    if call.memory.prepared.roles.is_concurrent() {
        call.fail(Kind::Unsupported, false, |_| Detail::Unmodelled("exit handlers beside tasks".into()));
    }
    let added = functions.into_iter().map(|function| Target::start_of(call.memory.regions.of_function(function)));
    let added = Value::from(Pointer::to(added));
    let handlers = call.memory.ghost(&call.state, Ghost::ExitHandlers).join(&added);
    call.memory.set_ghost(&mut call.state, Ghost::ExitHandlers, &handlers);
    call.give_any()
}

/// Destructors run when the program ends, like the functions that are handed to `atexit`.
pub fn register_destructors(memory: &mut Memory, state: &mut State) {
    let destructors = memory.program.functions.iter().filter(|(_, function)| function.destructor);
    let handlers = Pointer::to(destructors.map(|(id, _)| Target::start_of(memory.regions.of_function(id))));
    memory.set_ghost(state, Ghost::ExitHandlers, &Value::from(handlers).join(&Value::constant(0)));
}

/// Runs the functions that were handed to `atexit`, in any order and any number of times.
pub fn run_exit_handlers(memory: &mut Memory, solver: &mut dyn Driver, state: State) {
    if memory.ghost(&state, Ghost::ExitHandlers).targets().is_empty() {
        return;
    }
    solver.stabilize(memory, smallvec::smallvec![state], &mut |memory, solver, states| {
        let mut back = States::new();
        for mut state in states {
            let handlers = memory.ghost(&state, Ghost::ExitHandlers);
            // A handler must not call `exit`; if it does, that call finds no handler to run.
            memory.set_ghost(&mut state, Ghost::ExitHandlers, &Value::constant(0));
            for target in handlers.targets() {
                let Identity::Function(handler) = memory.regions.identity(target.region) else { continue };
                for mut after in roots::run_root(memory, solver, state.clone(), handler, None) {
                    let all = memory.ghost(&after, Ghost::ExitHandlers).join(&handlers);
                    memory.set_ghost(&mut after, Ghost::ExitHandlers, &all);
                    back.push(after);
                }
            }
        }
        back
    });
}
