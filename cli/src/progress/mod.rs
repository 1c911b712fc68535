//! Watching a long job: its progress on standard error, its time limit, and the signals that stop it.
//!
//! A terminal gets a bar once the job has taken a moment, and a log gets a plain line now and then.

mod samples;
mod signals;
mod watcher;

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use airtight_engine::Monitor;
use airtight_ir::Program;
use indicatif::{ProgressBar, ProgressStyle};
use samples::Names;
use signals::{Signal, Signals};
use watcher::Watcher;

use crate::failure::Failure;
use crate::project::Settings;

/// Dropping it clears the bar, and ends the process if a signal has come.
pub struct Progress {
    job: Arc<Job>,
    time_limit: Option<Duration>,
    watcher: Option<(Sender<()>, JoinHandle<Option<Signal>>)>,
}

/// What the job and its watcher share.
struct Job {
    bar: ProgressBar,
    monitor: Arc<Monitor>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    stage: String,
    /// Those of the program, during its analysis.
    names: Option<Names>,
    /// The job will print its last finished pass after a signal.
    keeps_the_last_pass: bool,
    /// Each function has passes of its own, so there is no whole result before the end.
    is_modular: bool,
    /// The analysis has returned.
    has_result: bool,
}

impl Job {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress {
    /// For a job that has no time limit, and that a signal simply ends.
    pub fn new(quiet: bool) -> Self {
        Self::start(quiet, None, None)
    }

    /// For a job that analyses. Its time limit counts from now.
    pub fn of_run(settings: &Settings) -> Result<Self, Failure> {
        let time_limit = settings.time_limit.map(|seconds| Duration::from_secs(seconds.into()));
        let progress = Self::start(settings.quiet, time_limit, Some(Signals::catch()?));
        progress.job.state().is_modular = settings.modular;
        Ok(progress)
    }

    fn start(quiet: bool, time_limit: Option<Duration>, signals: Option<Signals>) -> Self {
        let job = Arc::new(Job { bar: ProgressBar::hidden(), monitor: Arc::default(), state: Mutex::default() });
        let (stop, stopped) = mpsc::channel();
        let watcher = Watcher::new(job.clone(), quiet, time_limit, signals);
        Self { job, time_limit, watcher: Some((stop, thread::spawn(move || watcher.run(&stopped)))) }
    }

    /// A stage whose length is not known.
    pub fn stage(&self, message: String) {
        self.job.bar.set_style(style("{spinner} {elapsed:>3} {wide_msg}"));
        let mut state = self.job.state();
        state.has_result |= state.names.take().is_some();
        state.stage = message;
    }

    /// Counts the functions that an analysis has reached.
    pub fn of_analysis(&self) -> Arc<dyn Fn(airtight_engine::Progress) + Send + Sync> {
        self.stage("analysing".into());
        let bar = self.job.bar.clone();
        let counting = style("{spinner} {elapsed:>3} {bar:8} {pos}/{len} {msg}");
        Arc::new(move |progress| {
            bar.set_style(counting.clone());
            bar.set_length(progress.functions as u64);
            bar.set_position(progress.reached as u64);
        })
    }

    /// Follows the analysis that is given this monitor, until the next stage.
    pub fn watch(&self, program: &Program) -> Arc<Monitor> {
        self.job.state().names = Some(Names::of(program));
        // A limit of nothing must not depend on when the watcher wakes.
        if self.time_limit == Some(Duration::ZERO) {
            self.job.monitor.stop_refining();
        }
        self.job.monitor.clone()
    }

    /// Whether refinement was stopped before it had done all that it would.
    pub fn has_cut_short(&self) -> bool {
        self.job.monitor.has_cut_short()
    }

    /// Once a pass has finished, a signal only ends refinement, and [`Self::finish`] tells of it.
    pub fn keep_the_last_pass(&self) {
        self.job.state().keeps_the_last_pass = true;
    }

    /// Clears the bar, and gives the signal that has come, if one has.
    pub fn finish(mut self) -> Option<Signal> {
        self.stop_watching()
    }

    fn stop_watching(&mut self) -> Option<Signal> {
        let (stop, watcher) = self.watcher.take()?;
        drop(stop);
        let signal = watcher.join().ok().flatten();
        self.job.bar.finish_and_clear();
        signal
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(signal) = self.stop_watching() {
            signal.exit();
        }
    }
}
