//! What differs between two results.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Check, Evidence, Function, Mismatch, Place, Verdict};

/// The changes from an earlier result.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Changes {
    /// The earlier result.
    pub baseline: Baseline,
    /// The regressions.
    pub new: Vec<Change>,
    /// What was a finding, and is none any more.
    pub repaired: Vec<Change>,
    /// How many of the repaired checks are only justified, skipped or no longer reached.
    #[serde(default)]
    pub set_aside: usize,
    /// The open checks and mismatches that both results have.
    pub unchanged: Vec<Change>,
}

/// Identifies an earlier result, so that packs form a chain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    /// Of a pack's `SHA256SUMS`, or of a JSON result.
    pub sha256: String,
    /// When it was made, if it is a pack.
    pub created: Option<String>,
    /// Its target.
    pub target: String,
}

/// One finding that came, went or stayed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// What it is about.
    pub topic: Topic,
    /// The id of a check, or the name of a function, of an assumption's subject or of a symbol.
    pub id: String,
    /// Where, if it has a place.
    pub place: Option<Place>,
    /// In a sentence.
    pub text: String,
}

/// What a change is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    /// An open check.
    Check,
    /// A function that is not reached.
    Function,
    /// An assumption.
    Assumption,
    /// The cross-check.
    Mismatch,
}

impl Topic {
    /// As in every output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Function => "function",
            Self::Assumption => "assumption",
            Self::Mismatch => "mismatch",
        }
    }
}

impl Changes {
    /// `sha256` identifies `old`.
    pub fn between(old: &Evidence, sha256: String, new: &Evidence) -> Self {
        let baseline = Baseline { sha256, created: old.created.clone(), target: old.target.clone() };
        let mut changes = Self { baseline, ..Self::default() };
        changes.compare_checks(old, new);
        changes.compare_functions(old, new);
        changes.compare_assumptions(old, new);
        changes.compare_binaries(old, new);
        changes
    }

    pub(crate) fn groups(&self) -> [(&'static str, &[Change]); 3] {
        [("new", &self.new), ("repaired", &self.repaired), ("unchanged", &self.unchanged)]
    }

    fn compare_checks(&mut self, old: &Evidence, new: &Evidence) {
        let [before, after] =
            [old, new].map(|it| it.checks.iter().map(|check| (&check.id, check)).collect::<BTreeMap<_, _>>());
        for check in new.checks.iter().filter(|check| check.needs_review()) {
            match before.get(&check.id) {
                Some(was) if was.needs_review() && was.verdict >= check.verdict && was.cuts_off >= check.cuts_off => {
                    self.unchanged.push(of_check(check, ""));
                }
                Some(was) => self.new.push(of_check(check, &format!(" (was {})", state(was)))),
                None => self.new.push(of_check(check, "")),
            }
        }
        for was in old.checks.iter().filter(|check| check.needs_review()) {
            match after.get(&was.id) {
                Some(check) if check.needs_review() => {}
                Some(check) => {
                    self.set_aside += usize::from(check.verdict != Verdict::Proved);
                    let change = of_check(was, &format!(" (now {})", state(check)));
                    self.repaired.push(Change { place: Some(check.place.clone()), ..change });
                }
                None if new.skipped.iter().any(|it| it.kind == was.kind) => {
                    self.set_aside += 1;
                    self.repaired.push(of_check(was, " (now skipped)"));
                }
                None => self.repaired.push(of_check(was, " (now gone)")),
            }
        }
    }

    /// A function keeps its identity when it moves to another file, unless its name recurs.
    fn compare_functions(&mut self, old: &Evidence, new: &Evidence) {
        let mut before: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        old.functions.iter().for_each(|function| before.entry(&function.name).or_default().push(function));
        for function in &new.functions {
            let was = match before.get(function.name.as_str()).map_or(&[][..], Vec::as_slice) {
                [only] if new.functions.iter().filter(|it| it.name == function.name).count() == 1 => Some(only),
                several => several.iter().find(|it| it.file == function.file),
            };
            let is_reached = |all: &Evidence, it: &Function| it.reached && !all.is_called_behind_error(it);
            let (list, text) = match (was.map(|was| is_reached(old, was)), is_reached(new, function)) {
                (Some(true), false) if function.reached => (&mut self.new, "is now reached only behind an error"),
                (Some(true), false) => (&mut self.new, "is no longer reached"),
                (Some(false), true) => (&mut self.repaired, "is now reached"),
                _ => continue,
            };
            let place = Some(Place { file: function.file.clone(), line: function.line, column: 1 });
            let (id, text) = (function.name.clone(), format!("`{}` {text}", function.name));
            list.push(Change { topic: Topic::Function, id, place, text });
        }
    }

    fn compare_assumptions(&mut self, old: &Evidence, new: &Evidence) {
        for (list, from, other, prefix) in
            [(&mut self.new, new, old, "now"), (&mut self.repaired, old, new, "no longer")]
        {
            let known: BTreeSet<_> = other.assumptions.iter().map(|it| (&it.kind, &it.subject, &it.id)).collect();
            list.extend(from.assumptions.iter().filter(|it| !known.contains(&(&it.kind, &it.subject, &it.id))).map(
                |it| Change {
                    topic: Topic::Assumption,
                    id: it.subject.clone(),
                    place: it.place.clone(),
                    text: format!("{prefix} assumed, on `{}`: {}", it.subject, it.text),
                },
            ));
        }
    }

    fn compare_binaries(&mut self, old: &Evidence, new: &Evidence) {
        let change = |id: &str, text: String| Change { topic: Topic::Mismatch, id: id.to_owned(), place: None, text };
        if let (Some(binary), None) = (&old.binary, &new.binary) {
            return self.new.push(change(&binary.file, "the binary is no longer checked".into()));
        }
        let key = |it: &Mismatch| (it.kind.clone(), it.subject.clone());
        let [before, after] = [old, new].map(|it| it.mismatches().iter().map(key).collect::<BTreeSet<_>>());
        for mismatch in new.mismatches() {
            let list = if before.contains(&key(mismatch)) { &mut self.unchanged } else { &mut self.new };
            list.push(change(&mismatch.subject, mismatch.statement()));
        }
        let gone = old.mismatches().iter().filter(|mismatch| !after.contains(&key(mismatch)));
        self.repaired.extend(gone.map(|mismatch| change(&mismatch.subject, mismatch.statement())));
    }
}

fn state(check: &Check) -> &'static str {
    match check.verdict {
        Verdict::Unproved | Verdict::Error if !check.needs_review() => "justified",
        Verdict::Unreachable if check.cut_off => "cut off by an error",
        verdict => verdict.name(),
    }
}

fn of_check(check: &Check, remark: &str) -> Change {
    let text = format!("{}[{}]: {}{remark}", check.verdict.name(), check.kind.name(), check.message);
    Change { topic: Topic::Check, id: check.id.clone(), place: Some(check.place.clone()), text }
}
