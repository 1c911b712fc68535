//! Which runs go on behind a check that may fail.
//!
//! One doubt is one finding, so as a rule only those in which it holds. The failing ones go on too where the user
//! tolerates the check, and where the solver has found that it cuts code off.

use airtight_domains::Int;
use airtight_ir::SiteId;
use airtight_prepare::Kind;
use rustc_hash::FxHashSet;

use crate::context::Memory;
use crate::log::Effect;
use crate::unknowns::Unknown;

/// The operations behind which runs go on although none passes them.
#[derive(Default)]
pub struct Resumed {
    pub sites: FxHashSet<SiteId>,
    pub all: bool,
}

impl Memory<'_> {
    /// Whether the runs that fail a check go on.
    pub fn tolerates(&self, site: SiteId, kind: Kind) -> bool {
        self.prepared.controls.tolerates(site, kind)
    }

    /// The values with which a check holds, if only the runs with those go on.
    pub fn passing(&self, site: Option<SiteId>, kind: Kind, values: Int) -> Option<Int> {
        Some(values).filter(|values| !values.is_empty() && site.is_some_and(|site| !self.tolerates(site, kind)))
    }

    /// Lets runs go on behind a dead end from now on.
    pub fn resume(&mut self, site: SiteId) {
        self.resumed.sites.insert(site);
        self.revisions.change(Unknown::Resumption(site));
    }

    /// No run passes an operation, which fails in these ways. Returns whether they go on all the same.
    pub fn resumes(&mut self, site: SiteId, mut kinds: impl Iterator<Item = Kind>) -> bool {
        if self.resumed.all || self.resumed.sites.contains(&site) {
            return true;
        }
        if let Some(statement) = self.log.statement().filter(|_| !self.quiet && !self.muted) {
            let tolerated = kinds.any(|kind| self.tolerates(site, kind));
            self.log.effect(Effect::DeadEnd { site, statement, tolerated });
        }
        self.rely_on(Unknown::Resumption(site));
        false
    }
}
