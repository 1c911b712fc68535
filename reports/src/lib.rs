//! The evidence of a run: one model, its renderings, and the signed pack that holds them.
//!
//! This crate knows neither C nor the analysis. Each rendering is a pure function of [`Evidence`].

pub mod campaign;
mod comparison;
pub mod digest;
mod drawing;
pub mod encoding;
mod evidence;
mod explanation;
pub mod html;
pub mod json;
pub mod junit;
pub mod layout;
mod markup;
pub mod matrix;
mod objectives;
pub mod pack;
pub mod pdf;
pub mod qualification;
pub mod sarif;
mod statements;
mod terminal;
pub mod wording;
pub mod xml;

pub use evidence::{
    Assumption, Baseline, BehindErrors, Binary, BothLayouts, BrokenLink, Change, Changes, Check, CutShort, Evidence,
    FORMAT, Function, Input, Justification, Kind, Member, Mismatch, NotAnalysed, Obsolete, Pass, Place, Project, Reach,
    Requirement, Role, Setting, Skipped, Span, Standing, Step, Summary, Tool, Topic, Traceability, TypeLayout,
    Unreached, Verdict,
};
pub use terminal::Terminal;
