//! Slices: the variables and functions that feed some checks.

use std::collections::VecDeque;

use airtight_ir::{FunctionId, ObjectId, Storage};
use airtight_prepare::graph::{Code, Statement};
use rustc_hash::FxHashSet;

use super::strategies::Scope;
use crate::explanations::{Dependencies, Part, Reached};

#[derive(Default, PartialEq)]
pub(super) struct Slice {
    pub functions: FxHashSet<FunctionId>,
    pub objects: FxHashSet<ObjectId>,
    /// The objects again, the nearest first.
    pub by_distance: Vec<ObjectId>,
}

impl Slice {
    pub fn and(mut self, other: Self) -> Self {
        self.functions.extend(other.functions);
        self.by_distance.extend(other.by_distance.into_iter().filter(|&object| self.objects.insert(object)));
        self
    }
}

impl<'a> Dependencies<'a> {
    /// Follows values and branches backwards from these statements, the nearest first, as far as the scope says.
    pub(super) fn slice(&self, from: &[Statement], scope: Scope) -> Slice {
        let (Scope::Local(limit) | Scope::Near(limit) | Scope::Wide(limit)) = scope;
        let callers = matches!(scope, Scope::Wide(_));
        let mut slice = Slice::default();
        let (mut pending, mut seen) = (VecDeque::new(), Vec::<Part>::new());
        let mut entered = VecDeque::new();
        for statement in from {
            let (function, code) = self.statements[statement.index()];
            pending.extend(self.used_by(code));
            entered.extend(slice.functions.insert(function).then_some(function));
        }
        // Temporaries only pass values on, so they do not count.
        let mut variables = 0;
        while variables < limit && seen.len() < 8 * limit && !(pending.is_empty() && entered.is_empty()) {
            if let Some(part) = pending.pop_front().filter(|part| !seen.contains(part)) {
                seen.push(part);
                if let Reached::Object(object) = part.whole
                    && slice.objects.insert(object)
                {
                    slice.by_distance.push(object);
                    variables += usize::from(!self.prepared.program.objects[object].name.is_empty());
                }
                let is_static = matches!(part.whole, Reached::Object(object)
                    if matches!(self.prepared.program.objects[object].storage, Storage::Static(_)));
                for definition in self.definitions_of(part) {
                    if is_static && matches!(scope, Scope::Local(_)) && !slice.functions.contains(&definition.function)
                    {
                        continue;
                    }
                    pending.extend(&definition.sources);
                    entered.extend(slice.functions.insert(definition.function).then_some(definition.function));
                }
            }
            if let Some(function) = entered.pop_front() {
                pending.extend(self.tested_in(function));
                let above = self.callers.get(&function).into_iter().flatten().filter(|_| callers);
                entered.extend(above.filter(|&&caller| slice.functions.insert(caller)));
            }
        }
        slice
    }

    fn tested_in(&self, function: FunctionId) -> Vec<Part<'a>> {
        let codes = self.prepared.graphs[function].iter().flat_map(|graph| graph.statements()).map(|entry| entry.2);
        codes.filter(|code| matches!(code, Code::Terminator(_))).flat_map(|code| self.used_by(code)).collect()
    }
}
