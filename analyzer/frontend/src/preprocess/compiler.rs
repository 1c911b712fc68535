//! Preprocessing by the user's compiler.

use std::sync::Arc;

use super::{Preprocessed, Workspace};
use crate::text::SourceFile;
use crate::{Diagnostic, Unit};

pub fn preprocess(
    _: &[String],
    unit: &Unit,
    main: &Arc<SourceFile>,
    _: &Workspace,
) -> Result<Preprocessed, Diagnostic> {
    let _ = (unit.standard.flag(), unit.flags.for_preprocessor());
    Err(Diagnostic::about_file(&main.name, "--cc is not supported yet"))
}
