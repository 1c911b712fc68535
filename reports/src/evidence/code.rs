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
    /// The line of its closing brace.
    pub last_line: u32,
    /// Its assignments, calls and branches. One statement of C may be several.
    pub statements: usize,
    /// How many of those were reached.
    pub statements_reached: usize,
    /// It is not reached only because an error comes before its calls.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut_off: bool,
    /// Why it looks like a handler or a task, and the option that says so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The ids of the requirements that it implements.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<String>,
}

impl Function {
    /// Of the functions that have the name of a check's function, the nearest holds it.
    pub(super) fn nearness(&self, check: &super::Check) -> impl Ord + use<> {
        (self.file == check.place.file, self.line <= check.place.line, self.line)
    }
}

/// Consecutive lines of a reached function whose checks are all unreachable.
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
    /// Only an error before them keeps them from running. Otherwise they are dead in this configuration.
    pub cut_off: bool,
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
    /// Their assignments, calls and branches.
    pub statements: usize,
    /// How many of those were reached.
    pub statements_reached: usize,
}
