//! Justifications: matching what reviewers recorded with what is open today.

mod facts;
mod record;

use std::collections::BTreeMap;

use airtight_reports::digest::fingerprint;
use airtight_reports::{Assumption, Check, Evidence, Obsolete, Standing};
pub use record::{FOLDER, FORMAT, Record, Stored, read_all};

use crate::comments::{pieces, tokens};

/// What a reviewer saw. A justification applies for as long as this stays the same, or its values narrow.
#[derive(Debug, PartialEq)]
pub struct Basis {
    /// The verdict and its values, in words.
    pub facts: String,
    /// A fingerprint of the function, without its comments and layout.
    pub code: String,
}

impl Basis {
    pub fn of_check(evidence: &Evidence, check: &Check) -> Self {
        let facts = [check.verdict.name(), &check.message, &check.values].into_iter().filter(|part| !part.is_empty());
        let (file, first, last) = match evidence.function_of(check) {
            Some(function) => (&function.file, function.line, function.last_line),
            None => (&check.place.file, check.place.line, check.place.line),
        };
        let pieces = pieces(evidence.sources.get(file).map_or("", |text| text));
        // The operations are those after macro expansion, so a changed macro counts as a changed function.
        let own =
            evidence.checks.iter().filter(|it| it.function == check.function && it.place.file == check.place.file);
        let mut operations: Vec<&str> = own.map(|it| it.subject.as_str()).collect();
        operations.sort_unstable();
        operations.dedup();
        let code = fingerprint(tokens(&pieces, first, last).into_iter().chain(operations));
        Self { facts: facts.collect::<Vec<_>>().join("; "), code }
    }

    pub fn of_assumption(assumption: &Assumption) -> Self {
        Self { facts: assumption.text.clone(), code: String::new() }
    }

    /// Why `record` no longer applies, if it does not.
    fn staleness(&self, record: &Record) -> Option<String> {
        if !facts::lie_within(&self.facts, &record.facts) {
            Some(format!("the facts have changed from \"{}\"", record.facts))
        } else {
            (record.code != self.code).then(|| "its function has changed".to_owned())
        }
    }
}

/// A record that was made for another target counts here if its basis is the same, and is otherwise passed over.
pub fn apply(evidence: &mut Evidence, stored: &[Stored]) {
    let mut by_id: BTreeMap<&str, Vec<&Stored>> = BTreeMap::new();
    stored.iter().for_each(|it| by_id.entry(&it.record.id).or_default().push(it));
    let target = evidence.target.clone();
    let judge = |candidates: Vec<&Stored>, basis: Basis| {
        let records = || candidates.iter().map(|it| &it.record);
        let valid =
            records().find(|it| basis.staleness(it).is_none()).map(|it| it.with(Standing::Valid, String::new()));
        valid.or_else(|| {
            records().find(|it| it.target == target).and_then(|it| Some(it.with(Standing::Stale, basis.staleness(it)?)))
        })
    };
    for index in 0..evidence.checks.len() {
        let check = &evidence.checks[index];
        let Some(candidates) = check.verdict.is_open().then(|| by_id.remove(check.id.as_str())).flatten() else {
            continue;
        };
        let mut justification = judge(candidates, Basis::of_check(evidence, check));
        if let Some(valid) = justification.as_mut().filter(|it| it.standing == Standing::Valid && check.cuts_off) {
            (valid.standing, valid.remark) = (Standing::Insufficient, "code lies behind the error".into());
        }
        evidence.checks[index].justification = justification;
    }
    for assumption in &mut evidence.assumptions {
        let candidates = by_id.remove(assumption.id.as_str());
        assumption.justification =
            candidates.and_then(|candidates| judge(candidates, Basis::of_assumption(assumption)));
    }
    for Stored { input, record } in by_id.into_values().flatten().filter(|it| it.record.target == target) {
        let remark = match evidence.check(&record.id) {
            Some(check) => format!("its check is now {}", check.verdict.name()),
            None => "no check or assumption has its id any more".to_owned(),
        };
        let justification = record.with(Standing::Obsolete, remark);
        evidence.obsolete_justifications.push(Obsolete {
            id: record.id.clone(),
            file: input.path.clone(),
            justification,
        });
    }
}
