//! Errors and notes, first by their offset in a unit and then in the user's terms.

use std::fmt;

use crate::text::{Extent, Span, Token};

/// Why the sources cannot be read, or a remark on how they were read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Diagnostic {
    /// The file, spelled as in positions.
    pub file: String,
    /// Counted from 1; 0 stands for the whole file.
    pub line: u32,
    /// Counted in characters from 1.
    pub column: u32,
    /// The cause.
    pub message: String,
    /// The text of that line.
    pub source_line: Option<String>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn about_file(file: impl Into<String>, message: impl Into<String>) -> Self {
        Self { file: file.into(), line: 0, column: 0, message: message.into(), source_line: None, help: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(out, "{}: {}", self.file, self.message),
            line => write!(out, "{}:{line}:{}: {}", self.file, self.column, self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// A diagnostic whose place is still an offset. It is boxed so that results stay small on the parser's stack.
#[derive(Debug)]
pub(crate) struct Error(pub Box<Cause>);

#[derive(Debug)]
pub(crate) struct Cause {
    pub place: Place,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Text(Span),
    Tokens(Extent),
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Self::Text(span)
    }
}

impl From<Extent> for Place {
    fn from(extent: Extent) -> Self {
        Self::Tokens(extent)
    }
}

impl Place {
    pub fn offset(self, tokens: &[Token]) -> u32 {
        match self {
            Self::Text(span) => span.start,
            Self::Tokens(extent) => tokens[extent.first as usize].span.start,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self(Box::new(Cause { place: place.into(), message: message.into(), help: None }))
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }
}

/// Returns an error at a span, with a formatted message.
macro_rules! fail {
    ($span:expr, $($message:tt)*) => {
        return Err($crate::diagnostic::Error::new($span, format!($($message)*)))
    };
}
pub(crate) use fail;
