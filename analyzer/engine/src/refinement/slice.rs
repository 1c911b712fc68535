//! Slices: the variables and functions that feed some checks.

use std::collections::VecDeque;

use airtight_ir::{FunctionId, ObjectId};
use rustc_hash::FxHashSet;

use super::dependencies::{Dependencies, Part};
use crate::graph::{Code, Statement};
use crate::pass::Reached;

#[derive(Default, PartialEq)]
pub(super) struct Slice {
    pub functions: FxHashSet<FunctionId>,
    pub objects: FxHashSet<ObjectId>,
    /// The objects again, the nearest first.
    pub by_distance: Vec<ObjectId>,
}

impl<'a> Dependencies<'a> {
    /// Follows values and branches backwards from these statements, the nearest first, up to `limit` variables.
    /// With `callers`, it also takes in the functions that call those of the slice.
    pub(super) fn slice(&self, from: impl Iterator<Item = Statement>, limit: usize, callers: bool) -> Slice {
        let mut slice = Slice::default();
        let (mut pending, mut seen) = (VecDeque::new(), Vec::<Part>::new());
        let mut entered = VecDeque::new();
        for statement in from {
            let (function, code) = self.statements[statement.index()];
            pending.extend(self.used_by(code));
            entered.extend(slice.functions.insert(function).then_some(function));
        }
        while slice.objects.len() < limit && seen.len() < 8 * limit {
            let Some(part) = pending.pop_front() else {
                let Some(function) = entered.pop_front() else { break };
                pending.extend(self.tested_in(function));
                let above = self.callers.get(&function).into_iter().flatten().filter(|_| callers);
                entered.extend(above.filter(|&&caller| slice.functions.insert(caller)));
                continue;
            };
            if seen.contains(&part) {
                continue;
            }
            seen.push(part);
            if let Reached::Object(object) = part.whole {
                slice.by_distance.extend(slice.objects.insert(object).then_some(object));
            }
            for definition in self.definitions_of(part) {
                pending.extend(&definition.sources);
                entered.extend(slice.functions.insert(definition.function).then_some(definition.function));
            }
            // The branches of a function count as soon as the values that it reads directly.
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
