//! What an analysis finds.

use airtight_ir::{FunctionId, Position, SiteId, Table};
use airtight_prepare::Kind;
use airtight_solver::Cost;

/// The result of [`analyse`](crate::analyse).
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// Every check, ordered by site and kind. A call has one of kind `contract` for each clause of a precondition.
    pub checks: Vec<Check>,
    /// How far each function was reached.
    pub functions: Table<FunctionId, Reach>,
    /// All that was taken on trust.
    pub assumptions: Vec<Assumption>,
    /// The work that all passes together spent in each function.
    pub costs: Table<FunctionId, Cost>,
    /// The plan of each pass, in order.
    pub passes: Vec<Pass>,
    /// The arguments of the calls that [`Options::probes`](crate::Options) names. A call that is missing is unreachable.
    /// Where functions are proved alone, an argument has an entry for each proof that reaches it.
    pub probes: Vec<Probe>,
}

/// One way in which one operation can fail.
#[derive(Clone, Debug)]
pub struct Check {
    /// The operation.
    pub site: SiteId,
    /// The way.
    pub kind: Kind,
    /// Whether it does.
    pub verdict: Verdict,
    /// One sentence in the user's C: what may go wrong, or what holds.
    pub message: String,
    /// The values behind the verdict, such as "the index is 0..=10, and `queue` has 10 elements". May be empty.
    pub values: String,
    /// For an open check, the calls that lead to it, outermost first.
    pub path: Vec<SiteId>,
    /// For an open check, the statements through which the value came, nearest first.
    pub origins: Vec<Origin>,
    /// For an open check, the origin that let the value in. Checks with equal causes belong together.
    pub cause: Option<Origin>,
    /// The check always fails, and code after it is reached in no other way.
    pub cuts_off: bool,
    /// For an unreachable check: it is so only because an error comes before it.
    pub behind_error: bool,
    /// The index in [`Analysis::passes`] of the pass that gave the verdict.
    pub pass: usize,
}

/// A statement that a value came through.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    /// Where.
    pub position: Position,
    /// What happens there, such as "`count` is raised in a loop".
    pub text: String,
}

/// The answer to a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// No run reaches it.
    Unreachable,
    /// No run fails it.
    Proved,
    /// Some run may fail it.
    Unproved,
    /// It fails whenever it is reached along [`Check::path`].
    Error,
}

impl Verdict {
    /// Whether the check may fail.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Unproved | Self::Error)
    }
}

/// How far the analysis came into a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    /// Whether it may be called.
    pub reached: bool,
    /// Its instructions and branches.
    pub statements: u32,
    /// Those that may run.
    pub statements_reached: u32,
    /// It is not reached, but would be if the errors before its calls were repaired.
    pub behind_error: bool,
    /// Its address stands in a static initialiser or is passed to a function, as that of a handler or task would be.
    pub address_taken: bool,
}

/// Something that the verdicts rely on and that was not proved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assumption {
    /// One of `external`, `extern-object`, `library`, `assembly`, `volatile`, `registers`, `concurrency`, `semantics`,
    /// `contract`, `modular`, `environment`.
    pub kind: &'static str,
    /// The function, object or topic.
    pub subject: String,
    /// What is assumed.
    pub text: String,
    /// Where the subject is declared or stands.
    pub position: Option<Position>,
}

/// One run of the engine over the whole program.
#[derive(Clone, Debug)]
pub struct Pass {
    /// Where the plan spent precision, in words.
    pub plan: String,
    /// Steps of work done; the same on every machine.
    pub work: u64,
    /// The checks still open after it.
    pub open: usize,
    /// Where a budget ran out and precision was given up.
    pub limits: Vec<String>,
}

/// The values of one argument at one call.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The call.
    pub site: SiteId,
    /// From 0.
    pub argument: usize,
    /// Ranges with both ends included, in the argument's own type.
    pub ranges: Vec<(i128, i128)>,
    /// Any two values differ by a multiple of this; 0 for a single value.
    pub step: u64,
}

impl Probe {
    /// Whether the argument may have this value.
    pub fn contains(&self, value: i128) -> bool {
        self.ranges
            .iter()
            .any(|&(low, high)| (low..=high).contains(&value) && (value - low) % i128::from(self.step.max(1)) == 0)
    }
}
