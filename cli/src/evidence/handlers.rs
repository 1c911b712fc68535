//! Functions that look like interrupt handlers or tasks. This only ever yields a hint, never a verdict.

use std::collections::{BTreeMap, BTreeSet};

use airtight_ir::{Callee, ExprKind, FunctionId, Initial, Instruction, Object, Program, Storage, TypeKind};

const HANDLER_WORDS: &[&str] = &["isr", "irq", "fiq", "nmi", "irqhandler", "interrupt", "intr", "vect", "handler"];
const TASK_WORDS: &[&str] = &["task", "thread"];
/// A function with one of these in its name sets interrupts or tasks up, and is none itself.
const MANAGING_WORDS: &[&str] = &[
    "init", "enable", "disable", "enabled", "disabled", "mask", "unmask", "install", "register", "attach", "set",
    "get", "clear", "lock", "unlock", "save", "restore", "create", "delete", "suspend", "resume", "reset", "from",
    "yield",
];
const VECTOR_WORDS: &[&str] = &["vector", "vect", "ivt", "isr", "irq", "intvec", "intc", "exception"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    Handler(&'static str),
    Task(&'static str),
    /// Its address is stored or passed on, and nothing says for what.
    Callback,
}

impl Likeness {
    pub fn hint(self, name: &str) -> String {
        match self {
            Self::Handler(why) => {
                format!("`{name}` looks like an interrupt handler ({why}); if so, add --interrupt {name}")
            }
            Self::Task(why) => format!("`{name}` looks like a task ({why}); if so, add --task {name}"),
            Self::Callback => {
                format!("`{name}` has its address taken; if it runs, add --interrupt {name} or --task {name}")
            }
        }
    }
}

pub struct Handlers<'a> {
    program: &'a Program,
    /// The functions that some function calls by name, the entry, and the start-up code that calls the entry.
    ordinary: BTreeSet<FunctionId>,
    /// For each function in a static initialiser, whether that is of a vector table.
    in_table: BTreeMap<FunctionId, bool>,
}

impl<'a> Handlers<'a> {
    pub fn new(program: &'a Program, entry: &str) -> Self {
        let mut ordinary = BTreeSet::new();
        for (caller, function) in program.functions.iter() {
            let blocks = function.body.iter().flat_map(|body| body.blocks.values());
            for instruction in blocks.flat_map(|block| &block.instructions) {
                if let Instruction::Call(call) = instruction
                    && let Callee::Direct(callee) = call.callee
                {
                    ordinary.insert(callee);
                    ordinary.extend((*program.functions[callee].name == *entry).then_some(caller));
                }
            }
            ordinary.extend((*function.name == *entry).then_some(caller));
        }
        let mut in_table = BTreeMap::new();
        for object in program.objects.values() {
            for function in functions_in(object) {
                *in_table.entry(function).or_default() |= is_vector_table(object);
            }
        }
        Self { program, ordinary, in_table }
    }

    pub fn likeness(&self, id: FunctionId, address_taken: bool) -> Option<Likeness> {
        let function = &self.program.functions[id];
        let words = words(&function.name);
        let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
        let TypeKind::Function(signature) = &self.program.types[function.ty].kind else { return None };
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let is_pointer = |&ty| matches!(self.program.types[ty].kind, TypeKind::Pointer { .. });
        let returns_nothing = self.program.types[signature.result].kind == TypeKind::Void;
        let named_so = |known| has(known) && !has(MANAGING_WORDS) && !self.ordinary.contains(&id);
        if function.interrupt {
            Some(Likeness::Handler("by its attribute"))
        } else if self.in_table.get(&id) == Some(&true) && !self.ordinary.contains(&id) && !has(&["reset"]) {
            Some(Likeness::Handler("it is in a vector table"))
        } else if named_so(HANDLER_WORDS) && returns_nothing && parameters.is_empty() {
            Some(Likeness::Handler("by its name"))
        } else if named_so(TASK_WORDS)
            && parameters.len() <= 1
            && parameters.iter().all(is_pointer)
            && ends_in(&words, TASK_WORDS)
        {
            Some(Likeness::Task("by its name"))
        } else {
            // Kernels hand a task one argument, or a few pointers. Anything else is an ordinary callback.
            let could_be_started = parameters.len() <= 1 || returns_nothing && parameters.iter().all(is_pointer);
            (address_taken && could_be_started && !self.ordinary.contains(&id)).then_some(Likeness::Callback)
        }
    }
}

/// `sensor_task` and `task_sensor` are tasks, and `vTaskDelay` is not.
fn ends_in(words: &[String], known: &[&str]) -> bool {
    [words.first(), words.last()].into_iter().flatten().any(|word| known.contains(&word.as_str()))
}

fn functions_in(object: &Object) -> Vec<FunctionId> {
    let Storage::Static(parts) = &object.storage else { return Vec::new() };
    let mut functions = Vec::new();
    for part in parts {
        if let Initial::Scalar { value, .. } = part {
            value.walk(&mut |expr| {
                if let ExprKind::Function(function) = expr.kind {
                    functions.push(function);
                }
            });
        }
    }
    functions
}

fn is_vector_table(object: &Object) -> bool {
    let names = [Some(&object.name), object.section.as_ref()].into_iter().flatten();
    names.flat_map(|name| words(name)).any(|word| VECTOR_WORDS.iter().any(|known| word.starts_with(known)))
}

/// The words of an identifier in lower case, split at `_`, at digits and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        spaced.extend((previous.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.push(if c.is_alphabetic() { c.to_ascii_lowercase() } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_split_into_words() {
        assert_eq!(super::words("USART1_IRQHandler"), ["usart", "irqhandler"]);
        assert_eq!(super::words("prvSensorTask"), ["prv", "sensor", "task"]);
    }
}
