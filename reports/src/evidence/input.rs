//! The files that a run read, and those of the build that it did not.

use serde::{Deserialize, Serialize};

/// A file that the result depends on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Input {
    /// What it was read as.
    pub role: Role,
    /// Relative to the project where possible.
    pub path: String,
    /// Its length.
    pub bytes: u64,
    /// Of its bytes as they are on disk.
    pub sha256: String,
}

impl Input {
    /// Measures and hashes `content`.
    pub fn new(role: Role, path: impl Into<String>, content: &[u8]) -> Self {
        Self { role, path: path.into(), bytes: content.len() as u64, sha256: crate::digest::sha256(content) }
    }
}

/// What an input was read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// A project file, a compilation database, a target file and the like.
    Configuration,
    /// A translation unit.
    Source,
    /// A file that one includes.
    Header,
    /// The ELF file.
    Binary,
    /// Requirements, or their links to functions.
    Requirements,
    /// A reviewed reason.
    Justification,
    /// A header that is part of the tool.
    BuiltIn,
}

impl Role {
    /// As in the JSON and XML.
    pub fn name(self) -> &'static str {
        match self {
            Self::Configuration => "configuration",
            Self::Source => "source",
            Self::Header => "header",
            Self::Binary => "binary",
            Self::Requirements => "requirements",
            Self::Justification => "justification",
            Self::BuiltIn => "built-in",
        }
    }
}

/// A file of the build that the analysis did not read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct NotAnalysed {
    /// Relative to the project where possible.
    pub path: String,
    /// Such as "assembly".
    pub reason: String,
}
