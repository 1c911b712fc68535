//! Places in the user's own text.

use std::path::PathBuf;
use std::sync::Arc;

use crate::{FileId, FunctionId};

/// A file that was read.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// Relative to the project where the file lies inside it. A built-in header is named like `<string.h>`.
    pub path: PathBuf,
    /// The bytes as they were read, which the evidence hashes.
    pub bytes: Arc<[u8]>,
    /// The decoded text, with `\n` for every line ending. Positions refer to it.
    pub text: Arc<str>,
    /// One of Airtight's own headers.
    pub built_in: bool,
    /// A built-in header, or a system header of the user's compiler. Its functions are not the user's.
    pub system: bool,
    /// A translation unit starts here.
    pub unit: bool,
}

/// A place in a file. For a token from a macro's body it is where the outermost macro is used; a token from a macro's
/// argument keeps its own place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The file.
    pub file: FileId,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
}

/// One step in a chain of macro expansions.
#[derive(Clone, Debug, PartialEq)]
pub struct MacroUse {
    /// The macro.
    pub name: Arc<str>,
    /// Its definition, if that lies in a file.
    pub defined: Option<Position>,
}

/// An operation that can fail: an access, an operator, a conversion or a call.
///
/// A site belongs to one function and normally to one operation. The read and the write of `x += 1` or `x++` share one.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// The start of the access or call, or the operator.
    pub position: Position,
    /// How many characters to underline from there.
    pub length: u32,
    /// The function that holds the operation; `None` in a static initialiser, where nothing is checked.
    pub function: Option<FunctionId>,
    /// The operation as C, such as `queue[count]` or `total / parts`, cut to about 80 characters. It does not depend on
    /// white space or on where the operation stands. An access to a temporary has the text of what it holds.
    pub text: Box<str>,
    /// The macros that produced the operation, outermost first.
    pub macros: Box<[MacroUse]>,
}
