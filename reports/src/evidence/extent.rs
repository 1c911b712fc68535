//! What keeps a result from being a whole one: code behind an error, and refinement that was cut short.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Check, Evidence, Function};

/// Errors that code lies behind. A result that has them does not pass.
///
/// The code that they keep from being reached is marked `cut_off`. This lists the rest, which the analysis reached only
/// by going on behind them, so that its verdicts hold for no real run until they are repaired.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct BehindErrors {
    /// The ids of the checks that cut code off, in the order of the sources.
    pub causes: Vec<String>,
    /// The ids of the checks that were reached only behind them.
    pub checks: BTreeSet<String>,
    /// The names of the functions that were reached only behind them.
    pub functions: BTreeSet<String>,
}

/// Why refinement ended before its budget did. The verdicts are those of the last finished pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CutShort {
    /// `--time-limit` ran out.
    TimeLimit,
    /// The run was told to stop. Such a result does not pass, and is in no pack.
    Signal,
}

impl CutShort {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TimeLimit => "time-limit",
            Self::Signal => "signal",
        }
    }
}

impl Evidence {
    pub(crate) fn was_stopped(&self) -> bool {
        self.cut_short == Some(CutShort::Signal)
    }

    pub(crate) fn is_reached_behind_error(&self, check: &Check) -> bool {
        self.behind_errors.as_ref().is_some_and(|behind| behind.checks.contains(&check.id))
    }

    pub(crate) fn is_called_behind_error(&self, function: &Function) -> bool {
        self.behind_errors.as_ref().is_some_and(|behind| behind.functions.contains(&function.name))
    }

    /// Whether a function, or one of its `checks`, was reached only behind an error.
    pub(crate) fn has_code_behind_error(&self, function: &Function, checks: &[&Check]) -> bool {
        self.is_called_behind_error(function) || checks.iter().any(|check| self.is_reached_behind_error(check))
    }

    /// The lines, and then the whole functions, that were reached only behind an error.
    pub(crate) fn code_behind_errors(&self) -> Vec<String> {
        let Some(behind) = &self.behind_errors else { return Vec::new() };
        let checks = self.checks.iter().filter(|check| behind.checks.contains(&check.id));
        let checks = checks.filter(|check| !behind.functions.contains(&check.function));
        let spans =
            super::grouped(checks, |check| (&check.place.file, &check.function)).into_iter().map(|checks| {
                match (&checks[0].place, checks[checks.len() - 1].place.line) {
                    (first, last) if first.line == last => first.file_and_line(),
                    (first, last) => format!("{}-{last}", first.file_and_line()),
                }
            });
        spans.chain(behind.functions.iter().map(|name| format!("{name}()"))).collect()
    }
}
