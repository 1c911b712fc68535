//! What people added to a result: the reasons why an open check or an assumption is acceptable.

use serde::{Deserialize, Serialize};

/// A reviewed reason. It never changes a verdict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Justification {
    /// Why the check cannot fail or does no harm, or why the assumption holds.
    pub reason: String,
    /// Who says so.
    pub author: String,
    /// When, as YYYY-MM-DD.
    pub date: String,
    /// Whether it still applies.
    pub standing: Standing,
    /// Why it does not, if it does not.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub remark: String,
}

/// Whether a justification applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// It takes its check out of the exit status.
    Valid,
    /// The function, or the facts behind the check, have changed since.
    Stale,
    /// Its check cuts off code, which no reason can stand in for.
    Insufficient,
    /// Nothing that is open has its id any more.
    Obsolete,
}

impl Standing {
    /// As in every output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Stale => "stale",
            Self::Insufficient => "insufficient",
            Self::Obsolete => "obsolete",
        }
    }
}

impl Justification {
    /// Who wrote what, and why it does not apply if so.
    pub(crate) fn statement(&self) -> String {
        let Self { reason, author, date, standing, remark } = self;
        let reason = reason.split_whitespace().collect::<Vec<_>>().join(" ");
        match standing {
            Standing::Valid => format!("justified by {author} on {date}: {reason}"),
            _ => format!(
                "the justification by {author} of {date} is {}, as {remark}. It read: {reason}",
                standing.name()
            ),
        }
    }
}

/// A justification that matches nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obsolete {
    /// The id that it names.
    pub id: String,
    /// Its file.
    pub file: String,
    /// What it says.
    pub justification: Justification,
}
