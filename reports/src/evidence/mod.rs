//! All that one run found. Its serialised form is `results.json`, and every rendering is a function of it alone.

mod binary;
mod changes;
mod check;
mod code;
mod extent;
mod input;
mod kind;
mod layout;
mod review;
mod traceability;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use binary::{Binary, BothLayouts, Mismatch};
pub(crate) use binary::{CauseGroup, RootGroup, Subject};
pub use changes::{Baseline, Change, Changes, Topic};
pub use check::{Check, Place, Step, Summary, Verdict};
pub use code::{Function, Reach, Unreached};
pub use extent::{BehindErrors, CutShort};
pub use input::{Input, NotAnalysed, Role};
pub use kind::Kind;
pub use layout::{Member, Span, TypeLayout};
pub use review::{Justification, Obsolete, Standing};
use serde::{Deserialize, Serialize};
pub use traceability::{BrokenLink, Requirement, Traceability};
pub(crate) use traceability::{Status, Trace};

/// The version of the JSON and XML formats that this release writes.
pub const FORMAT: u32 = 1;

/// The result of one analysis.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// The version of the format.
    pub format: u32,
    /// What produced it.
    #[serde(default)]
    pub tool: Tool,
    /// The qualification of that binary, if a pack of it was cited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub qualification: Option<crate::qualification::Citation>,
    /// When its pack was made, in UTC. A plain `check` has no date, so that its output repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub created: Option<String>,
    /// What was verified.
    #[serde(default)]
    pub project: Project,
    /// The name of the target.
    pub target: String,
    /// What the target fixes, such as its byte order.
    #[serde(default)]
    pub target_facts: Vec<Setting>,
    /// The options in force, wherever they came from.
    #[serde(default)]
    pub options: Vec<Setting>,
    /// The number of checks of each verdict.
    pub summary: Summary,
    /// How much of the code the analysis reached.
    #[serde(default)]
    pub reach: Reach,
    /// The errors that code lies behind, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub behind_errors: Option<BehindErrors>,
    /// Why refinement ended early, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<CutShort>,
    /// Every check, in the order of the sources.
    pub checks: Vec<Check>,
    /// The kinds that were left out of the verdict.
    #[serde(default)]
    pub skipped: Vec<Skipped>,
    /// The functions that the user's sources define.
    pub functions: Vec<Function>,
    /// The lines of reached functions whose checks are all unreachable.
    #[serde(default)]
    pub unreached: Vec<Unreached>,
    /// What was taken on trust.
    pub assumptions: Vec<Assumption>,
    /// The runs of the analysis, each with where it spent precision.
    #[serde(default)]
    pub plan: Vec<Pass>,
    /// The cross-check, if there was an ELF file.
    pub binary: Option<Binary>,
    /// The justifications that match nothing.
    #[serde(default)]
    pub obsolete_justifications: Vec<Obsolete>,
    /// The requirements, if the project has any.
    #[serde(default)]
    pub traceability: Option<Traceability>,
    /// The changes since the baseline, if there is one.
    #[serde(default)]
    pub changes: Option<Changes>,
    /// Every file that was read.
    #[serde(default)]
    pub inputs: Vec<Input>,
    /// The files of the build that were not analysed.
    #[serde(default)]
    pub not_analysed: Vec<NotAnalysed>,
    /// Remarks on how the inputs were read.
    #[serde(default)]
    pub notes: Vec<String>,
    /// The text of the sources, by path, for quoting. `inputs` pins it by its digest.
    #[serde(skip)]
    pub sources: BTreeMap<String, Arc<str>>,
}

impl Evidence {
    /// Every open check is justified, no code lies behind an error, the binary agrees, and the run was not stopped.
    pub fn passes(&self) -> bool {
        !self.checks.iter().any(Check::needs_review)
            && self.behind_errors.is_none()
            && self.mismatches().is_empty()
            && !self.was_stopped()
    }

    /// What the exit status says: with a baseline, that nothing got worse, and otherwise that it passes.
    pub fn is_acceptable(&self) -> bool {
        self.changes.as_ref().map_or_else(|| self.passes(), |changes| changes.new.is_empty() && !self.was_stopped())
    }

    /// The checks that are `error` or `unproved`.
    pub fn open_checks(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| check.verdict.is_open())
    }

    /// The open checks, those of one cause together, in the order of the first of each group.
    pub fn open_groups(&self) -> Vec<Vec<&Check>> {
        grouped(self.open_checks(), |check| check.shared_cause().ok_or(&check.id))
    }

    /// Empty without an ELF file.
    pub fn mismatches(&self) -> &[Mismatch] {
        self.binary.as_ref().map_or(&[], |binary| &binary.mismatches)
    }

    /// The mismatches, those of one cause together.
    pub fn mismatch_groups(&self) -> Vec<Vec<&Mismatch>> {
        grouped(self.mismatches(), |mismatch| &mismatch.cause)
    }

    /// The check with exactly this id.
    pub fn check(&self, id: &str) -> Option<&Check> {
        self.checks.iter().find(|check| check.id == id)
    }

    /// The function that holds a check, unless that is in a system header.
    pub fn function_of(&self, check: &Check) -> Option<&Function> {
        self.functions.iter().filter(|it| it.name == check.function).max_by_key(|function| function.nearness(check))
    }

    /// The checks of each function, by its index. A static function's name may recur, so its place decides.
    pub(crate) fn checks_by_function(&self) -> Vec<Vec<&Check>> {
        let mut by_name: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, function) in self.functions.iter().enumerate() {
            by_name.entry(&function.name).or_default().push(index);
        }
        let mut checks = vec![Vec::new(); self.functions.len()];
        for check in &self.checks {
            let nearness = |&&index: &&usize| self.functions[index].nearness(check);
            if let Some(&index) = by_name.get(check.function.as_str()).and_then(|it| it.iter().max_by_key(nearness)) {
                checks[index].push(check);
            }
        }
        checks
    }

    /// The lines of a source, for quoting many of them.
    pub(crate) fn lines_of(&self, file: &str) -> Vec<&str> {
        self.sources.get(file).map_or_else(Vec::new, |text| text.lines().collect())
    }

    pub(crate) fn line_at(&self, place: &Place) -> Option<&str> {
        self.sources.get(&place.file)?.lines().nth((place.line as usize).checked_sub(1)?)
    }
}

/// Groups by `key`, and keeps the order in which the keys first appear.
pub(crate) fn grouped<'a, T, K: Ord>(
    items: impl IntoIterator<Item = &'a T>,
    key: impl Fn(&'a T) -> K,
) -> Vec<Vec<&'a T>> {
    let mut indices = BTreeMap::new();
    let mut groups: Vec<Vec<&T>> = Vec::new();
    for item in items {
        let index = *indices.entry(key(item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(item);
    }
    groups
}

/// The program that produced the evidence.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tool {
    /// Its name.
    pub name: String,
    /// Its release.
    pub version: String,
}

/// The identity of the software under verification, as its owner gives it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Project {
    /// Its name.
    pub name: String,
    /// Its part number.
    pub part_number: Option<String>,
    /// Its version.
    pub version: Option<String>,
    /// Its DO-178C software level, A to E.
    pub level: Option<String>,
    /// The git commit of its sources.
    pub commit: Option<String>,
}

/// An option, or a fact of the target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// Its name.
    pub name: String,
    /// Its values, in order.
    pub values: Vec<String>,
}

/// A kind that `--skip` left out. Its checks are counted here, and nowhere else.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    /// The kind.
    pub kind: Kind,
    /// What the verdicts would have been.
    pub summary: Summary,
}

/// Something that the proofs rest on, and that the analysis did not show.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Assumption {
    /// 16 hexadecimal digits, by which it can be justified.
    #[serde(default)]
    pub id: String,
    /// Such as `external` or `assembly`.
    pub kind: String,
    /// What it is about, such as a function's name.
    pub subject: String,
    /// What is assumed.
    pub text: String,
    /// Where the subject stands, if it has one place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// Why it holds, if somebody has said so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub justification: Option<Justification>,
}

/// One run of the analysis over the whole program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pass {
    /// Where it spent precision.
    pub plan: String,
    /// Its steps of work, which are the same on every machine.
    pub work: u64,
    /// How many checks were open after it.
    pub open: usize,
    /// Where a budget ran out, and precision was given up.
    pub limits: Vec<String>,
}
