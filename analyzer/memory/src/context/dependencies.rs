//! Whether an analysed call still holds: it does as long as nothing that it relied on has grown.

use crate::context::Memory;
use crate::log::{Invocation, Link};
use crate::unknowns::Unknown;

impl Memory<'_> {
    /// The shared contexts below the call may be out of date themselves. The rounds see to those.
    pub fn is_current(&self, call: &Invocation) -> bool {
        let Some(since) = call.checked.get() else { return false };
        if since == self.revisions.now() {
            return true;
        }
        let has_changed = |unknown| self.revisions.has_changed(unknown, since);
        let view = self.sharing.current;
        let holds = !call.reliances.iter().any(|&(unknown, read)| self.revisions.has_changed(unknown, read))
            && !call.function.is_some_and(|function| has_changed(Unknown::Precision(function)))
            && !call
                .regions
                .iter()
                .any(|&it| has_changed(Unknown::Interference(view, it)) || has_changed(Unknown::Sharing(it)))
            && !call
                .exposed
                .as_ref()
                .is_some_and(|touched| self.escapes.since(since).any(|it| touched.get(it).is_some()))
            && call.calls.iter().all(|callee| match &callee.link {
                Link::Exact(callee) => self.is_current(callee),
                Link::Shared(_) => true,
            });
        call.checked.set(holds.then(|| self.revisions.now()));
        holds
    }
}
