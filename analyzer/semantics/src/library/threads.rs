//! The creation of threads.

use airtight_domains::{Int, Value};
use airtight_memory::alarms::Detail;
use airtight_memory::merge;
use airtight_memory::regions::Identity;
use airtight_memory::term::offsets;
use airtight_memory::threads::visibility;
use airtight_prepare::Kind;

use super::{Model, Use};
use crate::outside;
use crate::outside::{Leads, Reach};

pub(crate) const MODELS: &[Model] = &[Model { names: &["pthread_create"], arity: 4, kinds: &[], run: pthread_create }];

/// Creates a task for each function that a pointer may aim at; returns whether it surely aims at one.
pub(crate) fn create(call: &mut Use, entry: &Value, argument: &Value) -> bool {
    let (mut tasks, mut is_known) = (Vec::new(), offsets(entry).is_some());
    for target in entry.targets() {
        match call.memory.regions.identity(target.region) {
            Identity::Function(task) => tasks.push(task),
            _ => is_known = false,
        }
    }
    if call.memory.is_wild(&entry.to_pointer().absolute) {
        let escaped = call.memory.escaped_functions();
        let program = call.memory.program;
        tasks.extend(
            escaped.into_iter().filter(|&task| program.functions[task].body.iter().any(|it| it.parameters.len() <= 1)),
        );
    }
    tasks.into_iter().for_each(|task| visibility::spawn(call.memory, &mut call.state, task, argument));
    is_known
}

/// The new thread may run before the call has stored its identifier. POSIX leaves that undefined after a failure.
fn pthread_create(call: &mut Use) -> Option<()> {
    let (entry, argument) = (call.argument(2).value, call.argument(3).value);
    let mut handed = vec![(call.argument(0).value, Reach::All, Leads::ToNumbers)];
    if call.memory.prepared.options.modular {
        handed.extend([(entry, Reach::Function, Leads::Anywhere), (argument, Reach::All, Leads::Anywhere)]);
    } else if !create(call, &entry, &argument) {
        call.fail(Kind::Call, false, |memory| Detail::ThreadFunction(memory.aim(&entry)));
    }
    let states = outside::hand_over(call.memory, call.solver, call.state.clone(), &handed, call.site);
    call.state = merge::join_all(call.memory, states)?;
    call.give(Int::range(0, super::operands::INT.greatest()))
}
