//! The checks behind which the failing runs go on: those that are skipped, and those that are justified.

use std::collections::BTreeSet;

use airtight_engine::Kind;
use airtight_ir::{Program, SiteId};

use super::ids;

/// The engine's names for the kinds of `--skip`.
pub fn skipped(kinds: &[airtight_reports::Kind]) -> Vec<Kind> {
    Kind::ALL.iter().copied().filter(|kind| kinds.iter().any(|it| it.name() == kind.name())).collect()
}

/// Every check that may get one of these ids, or an id that starts so. To tolerate more than that is sound.
///
/// Format 1 does not say whether a justified check can fail, so each counts, whatever its target and its standing.
pub fn justified(program: &Program, ids: &BTreeSet<&str>) -> BTreeSet<(SiteId, Kind)> {
    if ids.is_empty() {
        return BTreeSet::new();
    }
    let candidates = ids::candidates(program, ids);
    let found: BTreeSet<&str> = candidates.iter().map(|candidate| candidate.id).collect();
    let mut checks: BTreeSet<_> = candidates.iter().map(|candidate| (candidate.site, candidate.kind)).collect();
    // A call has a `contract` check for each clause, so their ordinals may exceed the number of sites.
    if found.len() < ids.len() && !program.contracts.is_empty() {
        checks.extend(program.sites.iter().map(|(site, _)| (site, Kind::Contract)));
    }
    checks
}
