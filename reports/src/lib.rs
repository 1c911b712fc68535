//! The evidence of a run: one model, its renderings, and the signed pack that holds them.
//!
//! This crate knows neither C nor the analysis. Each rendering is a pure function of [`Evidence`].

pub mod digest;
pub mod encoding;
mod evidence;
mod explanation;
pub mod json;
mod markup;
mod objectives;
pub mod pack;
pub mod pdf;
mod statements;
mod terminal;
pub mod wording;
pub mod xml;

pub use evidence::{
    Assumption, Binary, Check, Evidence, FORMAT, Function, Input, Kind, Mismatch, NotAnalysed, Pass, Place, Project,
    Reach, Role, Setting, Skipped, Step, Summary, Tool, Unreached, Verdict,
};
pub use terminal::Terminal;
