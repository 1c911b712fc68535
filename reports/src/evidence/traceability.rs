//! Requirements, and the functions that implement them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Check, Evidence, Function, Place, Summary};

/// The requirements of a project. The links to them are in [`Function::requirements`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Traceability {
    /// In the order of their files.
    pub requirements: Vec<Requirement>,
    /// The tags and mappings that link nothing.
    pub broken_links: Vec<BrokenLink>,
}

/// One requirement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Requirement {
    /// As its owner writes it.
    pub id: String,
    /// What it asks.
    pub text: String,
}

/// A tag or mapping that names no requirement, or no function.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct BrokenLink {
    /// Where it stands.
    #[serde(flatten)]
    pub place: Place,
    /// The id that it gives.
    pub requirement: String,
    /// What it lacks.
    pub cause: String,
}

/// A requirement, followed through its functions to their checks.
pub(crate) struct Trace<'a> {
    pub evidence: &'a Evidence,
    pub requirement: &'a Requirement,
    pub functions: Vec<(&'a Function, Vec<&'a Check>)>,
}

impl Trace<'_> {
    pub fn status(&self) -> Status {
        self.functions
            .iter()
            .map(|(function, checks)| Status::of(self.evidence, function, checks))
            .max()
            .unwrap_or(Status::NoCode)
    }

    pub fn summary(&self) -> Summary {
        Summary::of(self.functions.iter().flat_map(|(_, checks)| checks).copied())
    }
}

/// What the checks say of some code, from the best to the worst. None says that a requirement is met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Proved,
    Justified,
    NotReached,
    Open,
    NoCode,
}

impl Status {
    pub fn of(evidence: &Evidence, function: &Function, checks: &[&Check]) -> Self {
        if checks.iter().any(|check| check.needs_review()) {
            Self::Open
        } else if !function.reached
            || checks.iter().any(|check| check.cut_off)
            || evidence.has_code_behind_error(function, checks)
        {
            Self::NotReached
        } else if checks.iter().any(|check| check.verdict.is_open()) {
            Self::Justified
        } else {
            Self::Proved
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Justified => "justified",
            Self::NotReached => "not reached",
            Self::Open => "open",
            Self::NoCode => "no code",
        }
    }
}

impl Evidence {
    /// One for each requirement.
    pub(crate) fn traces(&self) -> Vec<Trace<'_>> {
        let checks = self.checks_by_function();
        let mut linked: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for (function, checks) in self.functions.iter().zip(checks) {
            for id in &function.requirements {
                linked.entry(id).or_default().push((function, checks.clone()));
            }
        }
        let requirements = self.traceability.iter().flat_map(|traceability| &traceability.requirements);
        requirements
            .map(|it| Trace {
                evidence: self,
                requirement: it,
                functions: linked.remove(it.id.as_str()).unwrap_or_default(),
            })
            .collect()
    }
}
