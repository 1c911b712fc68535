//! Which code the analysis reached. A proof of nothing must look like one.

use serde::{Deserialize, Serialize};

/// A function that the user's sources define.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Function {
    /// Its name in C. Static functions of different files may share one.
    pub name: String,
    /// Whether some run may call it.
    pub reached: bool,
    /// The file of its definition.
    pub file: String,
    /// The line of its name.
    pub line: u32,
    /// How many of its lines hold executable code.
    pub lines: usize,
    /// How many of those were reached.
    pub lines_reached: usize,
    /// The ids of the open checks that end every path to it, if that is why it was not reached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cut_off_by: Vec<String>,
    /// Why it looks like a handler or a task, and the option that says so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
}

/// Consecutive lines of a reached function that no run executes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unreached {
    /// The function.
    pub function: String,
    /// Its file.
    pub file: String,
    /// The first line.
    pub first_line: u32,
    /// The last line.
    pub last_line: u32,
    /// The ids of the open checks that end every path to it. With none, the code is dead in this configuration.
    pub cut_off_by: Vec<String>,
}

impl Unreached {
    pub(crate) fn span(&self) -> String {
        if self.first_line == self.last_line {
            format!("{}:{}", self.file, self.first_line)
        } else {
            format!("{}:{}-{}", self.file, self.first_line, self.last_line)
        }
    }
}

/// Totals over all functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reach {
    /// How many are defined.
    pub functions: usize,
    /// How many were reached.
    pub functions_reached: usize,
    /// Their lines of executable code.
    pub lines: usize,
    /// How many of those were reached.
    pub lines_reached: usize,
    /// How many were not reached only because an error comes before them.
    pub lines_cut_off: usize,
}
