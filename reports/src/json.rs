//! `results.json`.

use crate::{Check, Evidence, FORMAT};

/// Why a text is not a result that this release can read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It is not JSON, or not of this shape.
    #[error("not a JSON result of Airtight: {0}")]
    Malformed(#[from] serde_json::Error),
    /// A later release wrote it.
    #[error("the results have format {0}, and this release reads up to {FORMAT}; use a later release")]
    Format(u64),
}

/// Indented, with a final newline.
pub fn render(evidence: &Evidence) -> String {
    serde_json::to_string_pretty(evidence).expect("the model has string keys and no fallible field") + "\n"
}

/// Writes what [`render`] returns.
///
/// # Errors
///
/// Those of the writer.
pub fn write(evidence: &Evidence, out: &mut impl std::io::Write) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, evidence)?;
    out.write_all(b"\n")
}

/// Some checks alone, in the same form.
pub fn render_checks(evidence: &Evidence, checks: &[&Check]) -> String {
    let mut document = serde_json::json!({ "format": evidence.format, "target": evidence.target, "checks": checks });
    if let Some(mut behind) = evidence.behind_errors.clone() {
        behind.checks.retain(|id| checks.iter().any(|check| check.id == *id));
        document["behind_errors"] = serde_json::json!(behind);
    }
    if let Some(cause) = evidence.cut_short {
        document["cut_short"] = serde_json::json!(cause);
    }
    format!("{document:#}\n")
}

/// Reads what [`render`] of this or an earlier release wrote.
pub fn parse(text: &str) -> Result<Evidence, Error> {
    #[derive(serde::Deserialize)]
    struct Version {
        format: u64,
    }
    match serde_json::from_str::<Version>(text)?.format {
        format if format > FORMAT.into() => Err(Error::Format(format)),
        _ => Ok(serde_json::from_str(text)?),
    }
}
