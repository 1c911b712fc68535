//! A progress bar on standard error, shown only to a terminal and only once a run has taken a moment.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const QUIET_START: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// Dropping it clears the bar.
pub struct Progress {
    bar: ProgressBar,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden();
        let painter = std::io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let bar = bar.clone();
            let paint = move || {
                let goes_on = |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
                if goes_on(QUIET_START) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while goes_on(FRAME) {
                        bar.tick();
                    }
                }
            };
            (stop, thread::spawn(paint))
        });
        Self { bar, painter }
    }

    /// A stage whose length is not known.
    pub fn stage(&self, message: String) {
        self.bar.set_style(style("{spinner} {elapsed:>3} {msg}"));
        self.bar.set_message(message);
    }

    pub fn of_analysis(&self) -> Arc<dyn Fn(airtight_engine::Progress) + Send + Sync> {
        let bar = self.bar.clone();
        let counting = style("{spinner} {elapsed:>3} {msg} {bar:30} {pos} of {len} functions");
        Arc::new(move |progress| {
            bar.set_style(counting.clone());
            bar.set_message(format!("analysing, pass {}", progress.pass + 1));
            bar.set_length(progress.functions as u64);
            bar.set_position(progress.reached as u64);
        })
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
        self.bar.finish_and_clear();
    }
}
