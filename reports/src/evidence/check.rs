//! A check and its verdict.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Justification, Kind, Standing};

/// One condition at one place of the sources.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// 16 hexadecimal digits. They survive edits elsewhere in the file, and a move of the project.
    pub id: String,
    /// What would go wrong.
    pub kind: Kind,
    /// What the analysis found.
    pub verdict: Verdict,
    /// The access or operator.
    #[serde(flatten)]
    pub place: Place,
    /// How many characters from there belong to it.
    #[serde(default)]
    pub length: u32,
    /// The function that holds it.
    pub function: String,
    /// The expression that is checked, in C.
    #[serde(default)]
    pub subject: String,
    /// The finding, in a sentence.
    pub message: String,
    /// The values behind the verdict.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub values: String,
    /// The calls that lead to it, outermost first.
    pub trace: Vec<Step>,
    /// The statements through which the bad value came, nearest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub origin: Vec<Step>,
    /// Where the bad value entered. Checks with one cause are shown together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Step>,
    /// Some code is reached only through it, and no run on the way there passes it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cuts_off: bool,
    /// It is unreachable only because an error comes before it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cut_off: bool,
    /// The pass of the plan that gave the verdict, from 1.
    #[serde(default)]
    pub pass: usize,
    /// The macros through which it was expanded, outermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub macros: Vec<String>,
    /// Why it is acceptable though open, if somebody has said so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub justification: Option<Justification>,
}

impl Check {
    /// It is open, and a justification applies.
    pub fn is_justified(&self) -> bool {
        self.verdict.is_open() && self.justification.as_ref().is_some_and(|it| it.standing == Standing::Valid)
    }

    /// It is open, and no justification applies.
    pub fn needs_review(&self) -> bool {
        self.verdict.is_open() && !self.is_justified()
    }

    /// Enough of the id to name the check in a command.
    pub fn short_id(&self) -> &str {
        self.id.get(..8).unwrap_or(&self.id)
    }

    /// The statements through which the bad value came, ending with its cause.
    pub fn origin_and_cause(&self) -> impl Iterator<Item = &Step> {
        self.origin.iter().chain(self.cause.iter().filter(|cause| !self.origin.contains(cause)))
    }

    /// The cause under which it is grouped. An error is a fault of its own, whatever values reach it.
    pub(crate) fn shared_cause(&self) -> Option<&Step> {
        self.cause.as_ref().or(self.origin.last()).filter(|_| self.verdict == Verdict::Unproved)
    }

    /// It stands where `other` does, and is reached and fed in the same way, so the two are shown as one finding.
    pub(crate) fn accompanies(&self, other: &Self) -> bool {
        (&self.place, self.verdict, &self.trace, &self.origin)
            == (&other.place, other.verdict, &other.trace, &other.origin)
            && self.justification.is_none()
            && other.justification.is_none()
            && !self.cuts_off
    }

    /// The functions from an entry to this check.
    pub fn call_path(&self) -> Vec<&str> {
        self.trace.iter().map(|step| step.function.as_str()).chain([self.function.as_str()]).collect()
    }
}

/// A position in the user's own text.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    /// Relative to the project where possible.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

impl Place {
    /// `FILE:LINE`.
    pub fn file_and_line(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Something that happens on the way to a check.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Step {
    /// Where.
    #[serde(flatten)]
    pub place: Place,
    /// In which function.
    pub function: String,
    /// What.
    pub message: String,
}

/// What the analysis found of a check, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It holds in every run.
    Proved,
    /// No run gets there.
    Unreachable,
    /// It may fail.
    Unproved,
    /// It fails whenever it is reached in the context shown.
    Error,
}

impl Verdict {
    pub(crate) const ALL: [Self; 4] = [Self::Proved, Self::Unreachable, Self::Unproved, Self::Error];

    /// Whether somebody has to look at it.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Unproved | Self::Error)
    }

    /// As in every output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Unreachable => "unreachable",
            Self::Unproved => "unproved",
            Self::Error => "error",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Proved => "The check holds in every run.",
            Self::Unreachable => "No run gets to the check.",
            Self::Unproved => {
                "The analysis could not rule out a failure. It is a fault or a false alarm, and needs review."
            }
            Self::Error => "The check fails whenever it is reached in the context shown.",
        }
    }
}

/// Counts by verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the fields are the verdicts")]
pub struct Summary {
    pub proved: usize,
    pub unreachable: usize,
    pub unproved: usize,
    pub error: usize,
}

impl Summary {
    /// Counts `checks`.
    pub fn of<'a>(checks: impl IntoIterator<Item = &'a Check>) -> Self {
        let mut counts = [0; 4];
        checks.into_iter().for_each(|check| counts[check.verdict as usize] += 1);
        let [proved, unreachable, unproved, error] = counts;
        Self { proved, unreachable, unproved, error }
    }

    /// The number of checks with this verdict.
    pub fn count(self, verdict: Verdict) -> usize {
        [self.proved, self.unreachable, self.unproved, self.error][verdict as usize]
    }

    /// The number of open checks.
    pub fn open(self) -> usize {
        self.unproved + self.error
    }

    /// The number of checks.
    pub fn total(self) -> usize {
        self.proved + self.unreachable + self.open()
    }
}
