//! The result of the cross-check.

use serde::{Deserialize, Serialize};

/// The comparison of the sources with an ELF file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Binary {
    /// Its path.
    pub file: String,
    /// Its machine, kind and debug information.
    pub description: String,
    /// How many data symbols were compared.
    pub symbols: usize,
    /// How many members of structs and unions were compared.
    pub members: usize,
    /// Of how many variables the initial bytes were compared.
    pub initial_values: usize,
    /// Every difference.
    pub mismatches: Vec<Mismatch>,
    /// What only the ELF file has, such as start-up code. It is no mismatch, and it was not analysed.
    pub only_in_binary: Vec<String>,
    /// What only the sources have, and so could not be compared.
    pub only_in_source: Vec<String>,
    /// What limited the comparison, such as missing debug information.
    pub notes: Vec<String>,
}

/// A difference between the sources and the ELF file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mismatch {
    /// What differs, such as `size`.
    pub kind: String,
    /// The symbol or member.
    pub subject: String,
    /// What the sources give on the target.
    pub source: String,
    /// What the ELF file has.
    pub binary: String,
    /// The likely reason.
    #[serde(default)]
    pub cause: String,
}
