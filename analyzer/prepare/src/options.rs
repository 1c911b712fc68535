//! What the user asks of an analysis, and why a request can be refused.

use std::ops::Range;
use std::sync::Arc;

/// The options of an analysis.
#[derive(Clone)]
pub struct Options {
    /// The function that the program starts in.
    pub entry: String,
    /// Handlers, which can interrupt the entry, the tasks and each other.
    pub interrupts: Vec<String>,
    /// Functions that run concurrently with the entry, each in any number of instances.
    pub tasks: Vec<String>,
    /// Handlers and tasks begin at the first call of this function; without one, from the beginning.
    pub start: Option<String>,
    /// Pairs of functions that open and close a critical section.
    pub critical: Vec<(String, String)>,
    /// A `volatile` object that the program defines holds only what the program stores.
    pub trust_volatile: bool,
    /// The absolute addresses that may be accessed.
    pub regions: Vec<Range<u64>>,
    /// Allocation is no `policy` finding.
    pub allow_heap: bool,
    /// Recursion is no `policy` finding.
    pub allow_recursion: bool,
    /// The budget for refinement, from 0 to 3.
    pub effort: u8,
    /// Every budget runs out almost at once, so that a test meets on a small program what is meant for large ones.
    pub starved: bool,
    /// Each function is proved alone, from its contract, and no entry is needed.
    pub modular: bool,
    /// What is known of the values that come from outside.
    pub environment: Vec<Bound>,
    /// A function without a body whose integer arguments are reported in [`Analysis::probes`](Analysis).
    pub probes: Option<String>,
    /// Told now and then how far the analysis has come.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// The range of a value that comes from outside the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// A function without a body, a `volatile` variable with any members behind dots, or a register as `0x...`.
    pub subject: String,
    /// The least value.
    pub low: i128,
    /// The greatest value.
    pub high: i128,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            entry: "main".to_owned(),
            interrupts: Vec::new(),
            tasks: Vec::new(),
            start: None,
            critical: Vec::new(),
            trust_volatile: false,
            regions: Vec::new(),
            allow_heap: false,
            allow_recursion: false,
            effort: 1,
            starved: false,
            modular: false,
            environment: Vec::new(),
            probes: None,
            progress: None,
        }
    }
}

/// How far an analysis has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// 0 for the first pass, then each refinement.
    pub pass: usize,
    /// The functions that this pass has entered.
    pub reached: usize,
    /// The functions with a body.
    pub functions: usize,
}

/// Why an analysis could not start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An option names a function that the program lacks.
    #[error("the {role} `{name}` is not {} in the sources", if *.needs_body { "defined" } else { "called" })]
    UnknownFunction {
        /// What the option is for, such as "entry".
        role: &'static str,
        /// The name given.
        name: String,
        /// Whether the role needs a definition.
        needs_body: bool,
    },
    /// An option names static functions of several files.
    #[error("the {role} `{name}` is defined in several files")]
    AmbiguousFunction {
        /// What the option is for.
        role: &'static str,
        /// The name given.
        name: String,
    },
    /// The system refused a thread for the analysis.
    #[error("cannot start the analysis: {0}")]
    NoThread(String),
    /// A bound of the environment does not suit the program.
    #[error("cannot bound `{subject}`: {why}")]
    UnusableBound {
        /// What it is about.
        subject: String,
        /// The cause.
        why: String,
    },
    /// Functions are to be proved alone, and handlers or tasks are named too.
    #[error("--modular proves each function with nothing running beside it, so it cannot take interrupts or tasks")]
    ModularConcurrency,
    /// Functions are to be proved alone, and there is none.
    #[error("the sources define no function")]
    NoFunction,
}
