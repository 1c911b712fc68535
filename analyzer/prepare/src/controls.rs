//! What steers an analysis beyond its options.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use airtight_ir::{FunctionId, SiteId};

use crate::kinds::Kind;

/// What the caller of an analysis knows and wants, beyond [`Options`](Options).
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Controls {
    /// The kinds that are not reported. Runs that fail such a check go on.
    pub skipped: Vec<Kind>,
    /// The checks that may fail with the user's consent. Runs that fail one go on.
    pub deliberate: BTreeSet<(SiteId, Kind)>,
    /// Shows another thread where the analysis is, and lets it end refinement.
    pub monitor: Arc<Monitor>,
}

/// A window on an analysis that is under way.
#[derive(Debug, Default)]
pub struct Monitor {
    pass: AtomicUsize,
    /// Each is the number of a function plus 1, or 0 for none.
    thread: AtomicU32,
    function: AtomicU32,
    is_stopped: AtomicBool,
    has_cut_short: AtomicBool,
}

/// Where an analysis is. Contracts add functions, whose numbers lie beyond those of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// 0 for the first pass, then each refinement.
    pub pass: usize,
    /// The entry, task or handler.
    pub thread: Option<FunctionId>,
    /// The function whose statements are being run.
    pub function: Option<FunctionId>,
}

impl Monitor {
    /// Where the analysis is now.
    pub fn place(&self) -> Place {
        let [thread, function] =
            [&self.thread, &self.function].map(|it| it.load(Relaxed).checked_sub(1).map(FunctionId));
        Place { pass: self.pass.load(Relaxed), thread, function }
    }

    /// Ends refinement: the analysis gives the result of its last finished pass. A first pass still runs to its end.
    pub fn stop_refining(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// Whether that has dropped a pass or kept one from running.
    pub fn has_cut_short(&self) -> bool {
        self.has_cut_short.load(Relaxed)
    }

    /// Asked by a refinement, which is given up if the answer is yes.
    #[doc(hidden)]
    pub fn cuts_short(&self) -> bool {
        self.is_stopped.load(Relaxed) && {
            self.has_cut_short.store(true, Relaxed);
            true
        }
    }

    #[doc(hidden)]
    pub fn show(&self, pass: usize, thread: Option<FunctionId>, function: Option<FunctionId>) {
        self.pass.store(pass, Relaxed);
        self.thread.store(thread.map_or(0, |thread| thread.0 + 1), Relaxed);
        self.function.store(function.map_or(0, |function| function.0 + 1), Relaxed);
    }
}

impl Controls {
    #[doc(hidden)]
    pub fn tolerates_any(&self) -> bool {
        !self.skipped.is_empty() || !self.deliberate.is_empty()
    }

    #[doc(hidden)]
    pub fn tolerates(&self, site: SiteId, kind: Kind) -> bool {
        self.skipped.contains(&kind) || self.deliberate.contains(&(site, kind))
    }
}
