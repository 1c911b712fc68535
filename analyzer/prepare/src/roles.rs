//! The functions that the options name.

use airtight_ir::{FunctionId, Linkage, Program};

use crate::options::{Error, Options};

/// What the options say that functions are for.
pub struct Roles {
    pub entry: FunctionId,
    pub interrupts: Vec<FunctionId>,
    pub tasks: Vec<FunctionId>,
    /// A static inline function is one function in each file, so these may list a name several times.
    pub starts: Vec<FunctionId>,
    pub locks: Vec<FunctionId>,
    pub unlocks: Vec<FunctionId>,
    pub probes: Vec<FunctionId>,
    /// Whether a task or a handler has a parameter. A kernel may then pass it any address that it has stored.
    pub takes_addresses: bool,
    pub has_thread_locals: bool,
    /// Whether the program can create tasks itself.
    creates_tasks: bool,
}

impl Roles {
    pub fn find(program: &Program, options: &Options) -> Result<Self, Error> {
        let named = |name: &str| -> Vec<FunctionId> {
            program.functions.iter().filter(|(_, function)| *function.name == *name).map(|(id, _)| id).collect()
        };
        let unknown = |role, name: &str, needs_body| Error::UnknownFunction { role, name: name.to_owned(), needs_body };
        let defined = |role, name: &String| {
            let mut found = named(name);
            found.retain(|&id| program.functions[id].body.is_some());
            let external = found.iter().find(|&&id| program.functions[id].linkage == Linkage::External);
            match (external, found.as_slice()) {
                (Some(&id), _) | (None, &[id]) => Ok(id),
                (None, []) => Err(unknown(role, name, true)),
                (None, _) => Err(Error::AmbiguousFunction { role, name: name.clone() }),
            }
        };
        let called = |role, names: &mut dyn Iterator<Item = &String>| {
            let each = names.map(|name| {
                Some(named(name)).filter(|found| !found.is_empty()).ok_or_else(|| unknown(role, name, false))
            });
            each.collect::<Result<Vec<_>, _>>().map(|found| found.concat())
        };
        let mut roles = Self {
            takes_addresses: false,
            creates_tasks: !options.modular
                && ["pthread_create", "<start>"]
                    .iter()
                    .flat_map(|name| named(name))
                    .any(|id| program.functions[id].body.is_none()),
            has_thread_locals: program.objects.values().iter().any(|object| object.thread_local),
            entry: defined("entry", &options.entry)?,
            interrupts: options
                .interrupts
                .iter()
                .map(|name| defined("interrupt handler", name))
                .collect::<Result<_, _>>()?,
            tasks: options.tasks.iter().map(|name| defined("task", name)).collect::<Result<_, _>>()?,
            starts: called("start function", &mut options.start.iter())?,
            // A pair that is never called is no error: it protects nothing, and the checks then say so.
            locks: options.critical.iter().flat_map(|pair| named(&pair.0)).collect(),
            unlocks: options.critical.iter().flat_map(|pair| named(&pair.1)).collect(),
            probes: options.probes.iter().flat_map(|name| named(name)).collect(),
        };
        let has_parameter =
            |&root: &FunctionId| program.functions[root].body.iter().any(|body| !body.parameters.is_empty());
        roles.takes_addresses = roles.tasks.iter().chain(&roles.interrupts).any(has_parameter);
        Ok(roles)
    }

    /// Whether anything runs beside the entry.
    pub fn is_concurrent(&self) -> bool {
        !self.interrupts.is_empty() || !self.tasks.is_empty() || self.creates_tasks
    }
}
