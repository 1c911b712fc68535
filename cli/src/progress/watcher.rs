//! The thread that samples a job, shows its progress, and stops it on a signal or at its time limit.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::ProgressDrawTarget;

use super::Job;
use super::samples::{Sample, Samples};
use super::signals::{Signal, Signals};
use crate::console;

const SAMPLING: Duration = Duration::from_millis(20);
/// A job that ends sooner shows no bar.
const QUIET_START: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);
/// Between two lines of a log, unless `AIRTIGHT_PROGRESS_SECONDS` says otherwise.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
enum Display {
    Nothing,
    Bar,
    Lines(Duration),
}

pub struct Watcher {
    job: Arc<Job>,
    start: Instant,
    time_limit: Option<Duration>,
    signals: Option<Signals>,
    display: Display,
    /// From the start.
    next_display: Duration,
    samples: Samples,
    has_refined: bool,
}

impl Watcher {
    pub fn new(job: Arc<Job>, quiet: bool, time_limit: Option<Duration>, signals: Option<Signals>) -> Self {
        let (display, next_display) = match log_interval() {
            _ if quiet => (Display::Nothing, Duration::MAX),
            _ if std::io::stderr().is_terminal() => (Display::Bar, QUIET_START),
            interval => (Display::Lines(interval), interval),
        };
        let (start, samples) = (Instant::now(), Samples::default());
        Self { job, start, time_limit, signals, display, next_display, samples, has_refined: false }
    }

    /// Returns when the sender is dropped, or with a signal after which the job is to print its last finished pass.
    pub fn run(mut self, stopped: &Receiver<()>) -> Option<Signal> {
        let mut last = Duration::ZERO;
        loop {
            let goes_on = stopped.recv_timeout(SAMPLING) == Err(RecvTimeoutError::Timeout);
            let (now, sample) = (self.start.elapsed(), self.sample());
            self.samples.add(&sample, now - std::mem::replace(&mut last, now));
            if !goes_on || self.signals.as_ref().is_some_and(Signals::has_caught) {
                let signal = self.signals.take()?.release()?;
                return Some(self.stop(signal, &sample));
            }
            if self.time_limit.is_some_and(|limit| now >= limit) {
                self.job.monitor.stop_refining();
            }
            if now >= self.next_display {
                self.show(now, &sample);
            }
        }
    }

    fn sample(&mut self) -> Sample {
        let (state, place) = (self.job.state(), self.job.monitor.place());
        self.has_refined |= place.pass > 0;
        state.names.as_ref().map_or_else(|| Sample::of_stage(&state.stage), |names| Sample::of_analysis(place, names))
    }

    fn show(&mut self, now: Duration, sample: &Sample) {
        match self.display {
            Display::Nothing => {}
            Display::Bar => {
                if self.job.bar.is_hidden() {
                    self.job.bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                self.job.bar.set_message(sample.line());
                self.job.bar.tick();
                self.next_display = now + FRAME;
            }
            Display::Lines(interval) => {
                console::note(&format!("[{:>4} s] {}", now.as_secs(), sample.line()));
                self.next_display = now.saturating_add(interval);
            }
        }
    }

    /// Says where the time went, and ends the process unless there is a pass to print.
    fn stop(&self, signal: Signal, sample: &Sample) -> Signal {
        self.job.monitor.stop_refining();
        self.job.bar.finish_and_clear();
        self.job.bar.set_draw_target(ProgressDrawTarget::hidden());
        let state = self.job.state();
        let has_pass = state.has_result || (self.has_refined && !state.is_modular);
        let (name, seconds) = (signal.name(), self.start.elapsed().as_secs_f64());
        console::note(&format!("Stopped by {name} after {seconds:.1} s, while {}.", sample.line()));
        console::tell(&format!("{}\n", self.samples.render()));
        if has_pass && state.keeps_the_last_pass {
            console::note("The last finished pass follows, and no file is written. A second signal ends at once.");
            return signal;
        }
        console::note(if has_pass { "No file is written." } else { "No pass has finished, so there is no result." });
        signal.exit()
    }
}

fn log_interval() -> Duration {
    let seconds = std::env::var("AIRTIGHT_PROGRESS_SECONDS").ok().and_then(|text| text.parse().ok());
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).unwrap_or(LOG_INTERVAL)
}
