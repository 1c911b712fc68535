//! The functions that do not return, and the handlers that run when the program ends.

use airtight_domains::{Lattice, Pointer, Target, Value};

use super::sorting::callbacks;
use super::{Model, Use};
use crate::Kind;
use crate::interpreter::Interpreter;
use crate::state::{Ghost, Identity, State, States};

pub(super) const MODELS: &[Model] = &[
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
    call.fail(Kind::Unsupported, false, |_| "there is no model of `longjmp`".to_owned());
    None
}

fn failed_assertion(call: &mut Use) -> Option<()> {
    call.fail(Kind::Assertion, false, |_| "this call reports a failed assertion".to_owned());
    None
}

fn exit(call: &mut Use) -> Option<()> {
    call.this.run_exit_handlers(call.state.clone());
    None
}

fn atexit(call: &mut Use) -> Option<()> {
    let functions = callbacks(call, 0, 0);
    if call.this.prepared.roles.is_concurrent() {
        call.fail(Kind::Unsupported, false, |_| "there is no model of exit handlers beside tasks".to_owned());
    }
    let added = functions.into_iter().map(|function| Target::start_of(call.this.regions.of_function(function)));
    let added = Value::from(Pointer::to(added));
    let handlers = call.this.ghost(&call.state, Ghost::ExitHandlers).join(&added);
    call.this.set_ghost(&mut call.state, Ghost::ExitHandlers, &handlers);
    call.give_any()
}

impl Interpreter<'_> {
    /// Destructors run when the program ends, like the functions that are handed to `atexit`.
    pub(crate) fn register_destructors(&mut self, state: &mut State) {
        let destructors = self.program.functions.iter().filter(|(_, function)| function.destructor);
        let handlers = Pointer::to(destructors.map(|(id, _)| Target::start_of(self.regions.of_function(id))));
        self.set_ghost(state, Ghost::ExitHandlers, &Value::from(handlers).join(&Value::constant(0)));
    }

    /// Runs the functions that were handed to `atexit`, in any order and any number of times.
    pub(crate) fn run_exit_handlers(&mut self, state: State) {
        if self.ghost(&state, Ghost::ExitHandlers).targets().is_empty() {
            return;
        }
        self.stabilize(smallvec::smallvec![state], &mut |this, states| {
            let mut back = States::new();
            for mut state in states {
                let handlers = this.ghost(&state, Ghost::ExitHandlers);
                // A handler must not call `exit`; if it does, that call finds no handler to run.
                this.set_ghost(&mut state, Ghost::ExitHandlers, &Value::constant(0));
                for target in handlers.targets() {
                    let Identity::Function(handler) = this.regions.identity(target.region) else { continue };
                    for mut after in this.run_root(state.clone(), handler) {
                        let all = this.ghost(&after, Ghost::ExitHandlers).join(&handlers);
                        this.set_ghost(&mut after, Ghost::ExitHandlers, &all);
                        back.push(after);
                    }
                }
            }
            back
        });
    }
}
