//! Writes a program as C again, with a run-time assertion for each check that the analysis left open.
//!
//! The C is generated from the IR, so a guard tests exactly the operation that was analysed. Pointers keep their
//! machine form; their bounds travel beside them (`bounds`, and `runtime/airtight_pointers.c`). A unit that holds
//! something which the IR only approximates is written as its preprocessed text, without guards.
//! docs/instrument.md is the manual.

mod arithmetic;
mod assembly;
mod bit_fields;
mod bounds;
mod calls;
mod contracts;
mod data;
mod expressions;
mod functions;
mod guards;
mod library;
mod places;
mod runtime;
mod statements;
mod syntax;
mod types;
mod units;
mod variables;

use std::ops::Range;

use airtight_engine::{Check, Kind};
use airtight_frontend::{Omission, Transcript};
use airtight_ir::Program;

use crate::guards::Guards;
use crate::units::Whole;

/// What to guard.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Every check, and not only the open ones.
    pub all: bool,
    /// Kinds that never stop the program.
    pub skipped: Vec<Kind>,
    /// The program has interrupt handlers or tasks.
    pub concurrent: bool,
    /// The absolute addresses that may be accessed.
    pub regions: Vec<Range<u64>>,
}

/// An instrumented program.
#[derive(Clone, Debug)]
pub struct Instrumented {
    /// Its sources and the run-time support, which all belong in one folder.
    pub files: Vec<File>,
    /// What became of each check, in the order in which they were given.
    pub treatments: Vec<Treatment>,
    /// The units that were written without guards, each with the reason.
    pub copied: Vec<(String, Omission)>,
}

/// A file to write.
#[derive(Clone, Debug)]
pub struct File {
    /// Without a folder.
    pub name: String,
    /// Its content.
    pub text: Vec<u8>,
}

/// What became of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Treatment {
    /// It is not open, or its kind is skipped.
    NotAsked,
    /// The program stops if it fails.
    Guarded,
    /// It was asked for, and has no assertion for this reason.
    Unguarded(String),
}

/// Instruments a program. `transcripts` are those of the units that it was compiled from.
pub fn instrument(program: &Program, transcripts: &[Transcript], checks: &[Check], options: &Options) -> Instrumented {
    let mut guards = Guards::new(checks, options);
    let whole = Whole::new(program, transcripts, &guards, options);
    let mut names = runtime::FileNames::new();
    let (mut files, mut copied, mut needs) = (Vec::new(), Vec::new(), runtime::Needs::default());
    for (number, (&unit, transcript)) in whole.transcripts.iter().enumerate() {
        let text = match units::write(&whole, unit, number) {
            Ok(written) => {
                needs.add(written.needs);
                guards.cover(written.covered);
                written.text.into_bytes()
            }
            Err(omission) => {
                copied.push((unit, omission));
                runtime::copy_of(transcript)
            }
        };
        files.push(File { name: names.for_unit(&transcript.file), text });
    }
    files.extend(runtime::files(&whole, &needs));
    let treatments = checks.iter().map(|check| guards.treatment(program, check, &copied)).collect();
    let copied = copied.into_iter().map(|(unit, why)| (program.files[unit].path.display().to_string(), why)).collect();
    Instrumented { files, treatments, copied }
}
