//! From C text to Airtight's intermediate representation.
//!
//! Each unit is decoded (`text`), preprocessed (`preprocess`), parsed and typed in one pass (`parse`, with the rules
//! in `typing` and `types`) into a `tree`, and lowered (`lower`), all in parallel. Then `link` joins them.
//! docs/c-language.md says what is accepted and what it is taken to mean.

mod diagnostic;
mod headers;
mod limits;
mod link;
mod literal;
mod lower;
mod outline;
mod parse;
mod preprocess;
mod text;
mod transcript;
mod tree;
mod types;
mod typing;
mod unit;

use std::path::Path;

use airtight_ir::{FileId, Machine, Note, Position, Program, Symbols};
use airtight_targets::{Abi, Target};
use rayon::prelude::*;

pub use crate::diagnostic::Diagnostic;
use crate::link::Fragment;
pub use crate::link::LinkFacts;
pub use crate::outline::{Outline, Outlines, Part, outline};
use crate::preprocess::Workspace;
pub use crate::transcript::{AssemblyForm, Constraint, FunctionForm, Omission, Transcript, transcribe};
pub use crate::unit::{CodeFlags, ContractFile, MacroOption, Standard, Unit};

/// Reads and links a program. Relative paths are against `root`, and so are those in the result.
///
/// It uses as many threads as the current rayon pool has; the result does not depend on their number.
///
/// # Errors
///
/// The first error of each unit that has one, or else every error of linking.
pub fn compile(units: &[Unit], target: &Target, root: &Path) -> Result<Program, Vec<Diagnostic>> {
    compile_as_linked(units, &LinkFacts::default(), target, root)
}

/// Like [`compile`], for a program of whose real link more is known.
///
/// # Errors
///
/// Those of [`compile`].
pub fn compile_as_linked(
    units: &[Unit],
    facts: &LinkFacts,
    target: &Target,
    root: &Path,
) -> Result<Program, Vec<Diagnostic>> {
    let join = |mut fragments: Vec<Fragment>| {
        let errors = settle_contracts(&mut fragments);
        if errors.is_empty() { link::link(fragments, facts, machine(&target.abi)) } else { Err(errors) }
    };
    each_unit(units, root, |unit, workspace| translate(unit, target, workspace), join)
}

/// The external names that each unit defines and needs, as its object file would list them. Nothing is linked.
/// A tentative definition is common, as under `-fcommon`.
///
/// # Errors
///
/// The first error of each unit that has one.
pub fn symbols(units: &[Unit], target: &Target, root: &Path) -> Result<Vec<Symbols>, Vec<Diagnostic>> {
    each_unit(units, root, |unit, workspace| Ok(translate(unit, target, workspace)?.symbol_table()), Ok)
}

/// Reads the units in parallel and joins the results, on stacks that are deep enough for the limits of nesting.
fn each_unit<T: Send, Whole: Send>(
    units: &[Unit],
    root: &Path,
    read: impl Fn(&Unit, &Workspace) -> Result<T, Diagnostic> + Sync,
    join: impl FnOnce(Vec<T>) -> Result<Whole, Vec<Diagnostic>> + Send,
) -> Result<Whole, Vec<Diagnostic>> {
    let threads = rayon::current_num_threads().clamp(1, units.len().max(1));
    let start = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(limits::STACK_BYTES).build();
    // A limit on address space may leave no room for many such stacks.
    let pool = start(threads).or_else(|_| start(1));
    let no_threads =
        |cause| vec![Diagnostic::about_file(root.to_string_lossy(), format!("cannot start a thread: {cause}"))];
    pool.map_err(no_threads)?.install(|| {
        let workspace = Workspace::new(root);
        let results: Vec<_> = units.par_iter().with_max_len(1).map(|unit| read(unit, &workspace)).collect();
        let (mut parts, mut errors) = (Vec::new(), Vec::new());
        for result in results {
            match result {
                Ok(part) => parts.push(part),
                Err(error) if errors.contains(&error) => {}
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() { join(parts) } else { Err(errors) }
    })
}

fn translate(unit: &Unit, target: &Target, workspace: &Workspace) -> Result<Fragment, Diagnostic> {
    let mut target = target.clone();
    unit.flags.apply_to(&mut target.abi);
    let text = preprocess::preprocess(unit, &target, workspace)?;
    let (mut tree, notes) = parse::parse(text, unit, target.abi)?;
    let attempts = std::mem::take(&mut tree.contracts.attempts);
    Ok(Fragment { attempts, ..lower::lower(&tree, notes, unit) })
}

/// The errors in the files of contracts. A contract that no unit can use becomes a note.
fn settle_contracts(fragments: &mut [Fragment]) -> Vec<Diagnostic> {
    let attempts: Vec<_> = fragments.iter().map(|fragment| &fragment.attempts[..]).collect();
    let (errors, unused) = parse::settle(&attempts);
    if let Some(first) = fragments.first_mut() {
        for place in unused {
            let file = first.files.iter().position(|file| file.name == place.file).unwrap_or(0);
            let position = Position { file: FileId(file as u32), line: place.line, column: place.column };
            first.notes.push(Note { position, text: place.message });
        }
    }
    errors
}

fn machine(abi: &Abi) -> Machine {
    Machine {
        byte_order: abi.byte_order,
        pointer_size: abi.pointer.size,
        atomic_size: abi.atomic_width,
        max_align: abi.long_long.align.max(abi.double.align).max(abi.long_double.align),
    }
}
