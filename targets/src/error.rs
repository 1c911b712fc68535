//! Why a target could not be had.

use std::path::PathBuf;

use thiserror::Error;

/// Why a target could not be had.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum TargetError {
    /// No built-in target has this name.
    #[error("unknown target `{name}`{}; the targets are {}", suggestion(.nearest), .known.join(", "))]
    Unknown {
        /// What was asked for.
        name: String,
        /// A name that differs by little.
        nearest: Option<&'static str>,
        /// The names that exist.
        known: Vec<&'static str>,
    },
    /// A file could not be read.
    #[error("{}: cannot be read: {cause}", .path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A description is malformed or contradicts itself.
    #[error("{file}{}: {cause}", .line.map(|line| format!(":{line}")).unwrap_or_default())]
    Invalid {
        /// The description.
        file: String,
        /// The line, where one line is to blame.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// A compiler could not be measured.
    #[error("cannot measure the target of `{command}`: {cause}")]
    Probe {
        /// The compiler with its flags.
        command: String,
        /// Why not.
        cause: String,
    },
    /// A compiler flag changes the ABI in a way that cannot be followed.
    #[error("the flag `{flag}` cannot be applied to the target `{target}`: {cause}")]
    Flag {
        /// The flag as given.
        flag: String,
        /// The name of the target.
        target: String,
        /// Why not.
        cause: String,
    },
}

fn suggestion(nearest: &Option<&str>) -> String {
    nearest.map(|name| format!(" (did you mean `{name}`?)")).unwrap_or_default()
}
