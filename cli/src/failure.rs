//! Why a job could not be done. Every failure ends in exit status 2.

use std::fmt::Display;
use std::path::Path;

use airtight_frontend::Diagnostic;
use airtight_reports::wording::counted;
use airtight_reports::{Place, Terminal};
use airtight_text::nearest;

/// One broken header can fail every file of a project.
const SHOWN: usize = 10;

/// One or more causes, each with its place.
#[derive(Debug)]
pub struct Failure(Vec<Cause>);

#[derive(Debug, Default)]
struct Cause {
    /// Line 0 stands for the whole file.
    place: Option<Place>,
    message: String,
    source_line: Option<String>,
    help: Vec<String>,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self(vec![Cause { message: message.to_string(), ..Cause::default() }])
    }

    pub fn in_file(file: &Path, message: impl Display) -> Self {
        Self::new(format!("{}: {message}", file.display()))
    }

    /// At a byte `offset` of the `text` of `file`.
    pub fn in_text(file: &Path, text: &str, offset: usize, message: impl Display) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[start..].chars().count() + 1);
        let place = Place { file: file.display().to_string(), line: line as u32, column: column as u32 };
        let source_line = text[start..].lines().next().map(str::to_owned);
        Self(vec![Cause { place: Some(place), message: message.to_string(), source_line, help: Vec::new() }])
    }

    /// Adds what to do about it.
    pub fn help(mut self, help: impl Display) -> Self {
        let shown = self.0.len().min(SHOWN);
        if let Some(cause) = self.0[..shown].last_mut() {
            cause.help.push(help.to_string());
        }
        self
    }

    /// Suggests the one of `known` that `word` most likely stands for, if there is one.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, known) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn render(&self, terminal: Terminal) -> String {
        let mut causes: Vec<String> = self.0.iter().take(SHOWN).map(|cause| cause.render(terminal)).collect();
        if self.0.len() > SHOWN {
            causes.push(format!("and {}\n", counted(self.0.len() - SHOWN, "more error")));
        }
        causes.join("\n")
    }
}

impl Cause {
    fn render(&self, terminal: Terminal) -> String {
        let message = match &self.place {
            None => self.message.clone(),
            Some(place) if place.line == 0 => format!("{}: {}", place.file, self.message),
            Some(place) => format!("{place}: {}", self.message),
        };
        terminal.error(&message, self.place.as_ref().map(|place| (place, self.source_line.as_deref())), &self.help)
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        let cause = |Diagnostic { file, line, column, message, source_line, help }| Cause {
            place: Some(Place { file, line, column }),
            message,
            source_line,
            help: Vec::from_iter(help),
        };
        Self(diagnostics.into_iter().map(cause).collect())
    }
}

impl From<airtight_reports::pack::Error> for Failure {
    fn from(error: airtight_reports::pack::Error) -> Self {
        Self::new(error)
    }
}

impl From<airtight_targets::TargetError> for Failure {
    fn from(error: airtight_targets::TargetError) -> Self {
        Self::new(error)
    }
}
