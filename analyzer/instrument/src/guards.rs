//! Which checks are asked for, and which of them got an assertion.

use std::collections::BTreeSet;

use airtight_engine::{Check, Kind};
use airtight_frontend::Omission;
use airtight_ir::{FileId, Program, SiteId};

use crate::{Options, Treatment};

/// The kinds that are decided by the bounds of a pointer.
const NEED_BOUNDS: [Kind; 7] = [
    Kind::Contract,
    Kind::Bounds,
    Kind::Subobject,
    Kind::Null,
    Kind::Unterminated,
    Kind::Overlap,
    Kind::PointerRelation,
];

/// What a check of kind `contract` is about. One call can have several, which only their sentences tell apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    Precondition,
    Postcondition,
    Frame,
    Store,
}

impl Promise {
    fn of(check: &Check) -> Option<Self> {
        let phrases = [
            ("`assigns` does not list", Self::Store),
            ("`requires", Self::Precondition),
            ("`ensures", Self::Postcondition),
            ("beyond `assigns", Self::Frame),
        ];
        phrases.into_iter().find(|(phrase, _)| check.message.contains(phrase)).map(|(_, promise)| promise)
    }
}

/// The checks that assertions were written for.
#[derive(Clone, Default)]
pub struct Covered {
    pub checks: BTreeSet<(SiteId, Kind)>,
    pub promises: BTreeSet<(SiteId, Promise)>,
}

#[derive(Clone)]
pub struct Guards {
    asked: BTreeSet<(SiteId, Kind)>,
    covered: Covered,
}

impl Guards {
    pub fn new(checks: &[Check], options: &Options) -> Self {
        let is_asked = |it: &&Check| (options.all || it.verdict.is_open()) && !options.skipped.contains(&it.kind);
        Self {
            asked: checks.iter().filter(is_asked).map(|it| (it.site, it.kind)).collect(),
            covered: Covered::default(),
        }
    }

    pub fn asks(&self, site: SiteId, kind: Kind) -> bool {
        self.asked.contains(&(site, kind))
    }

    /// If not, no pointer is tracked, and the program runs at nearly its own speed.
    pub fn need_bounds(&self) -> bool {
        self.asked.iter().any(|(_, kind)| NEED_BOUNDS.contains(kind))
    }

    pub fn cover(&mut self, Covered { checks, promises }: Covered) {
        self.covered.checks.extend(checks);
        self.covered.promises.extend(promises);
    }

    fn covers(&self, check: &Check) -> bool {
        match check.kind {
            Kind::Contract => Promise::of(check).is_some_and(|it| self.covered.promises.contains(&(check.site, it))),
            kind => self.covered.checks.contains(&(check.site, kind)),
        }
    }

    /// A check counts as guarded only because its assertion was written, so none can be dropped in silence.
    pub fn treatment(&self, program: &Program, check: &Check, copied: &[(FileId, Omission)]) -> Treatment {
        let unit = program.sites[check.site].function.map(|function| program.functions[function].unit);
        if !self.asks(check.site, check.kind) {
            Treatment::NotAsked
        } else if self.covers(check) {
            Treatment::Guarded
        } else if let Some((_, Omission { what, file, line })) = copied.iter().find(|it| Some(it.0) == unit) {
            Treatment::Unguarded(format!("its file is copied as it is, because of {what} at {file}:{line}"))
        } else {
            Treatment::Unguarded(reason(check.kind).to_owned())
        }
    }
}

fn reason(kind: Kind) -> &'static str {
    match kind {
        Kind::Dangling | Kind::Free => "the lifetimes of objects are not tracked at run time",
        Kind::Uninitialized => "initialisation is not tracked at run time",
        Kind::ReadOnly => "constants are not told from variables at run time",
        Kind::Call => "types are not known at run time; a call through null does stop the program",
        Kind::Contract => "this clause cannot be tested whole here",
        Kind::Policy => "it is a rule, and no run-time error",
        Kind::Unsupported => "the construct has no model",
        _ => "its condition cannot be tested before this call",
    }
}
