//! Ctrl-C and SIGTERM. They are caught only while a run can say something of use, and end the process otherwise.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

/// `timeout` signals its command and then its whole group. Signals this close together count as one.
const ECHO: Duration = Duration::from_millis(100);

/// A request to stop.
#[derive(Clone, Copy)]
pub struct Signal(i32);

impl Signal {
    pub fn name(self) -> &'static str {
        if self.0 == SIGINT { "Ctrl-C" } else { "SIGTERM" }
    }

    /// Ends the process by this signal, so that a shell reports 128 plus its number, and stops its own script too.
    pub fn exit(self) -> ! {
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        std::process::exit(128 + self.0)
    }
}

struct Flags {
    /// The number of the signal that has come, or 0.
    caught: Arc<AtomicUsize>,
    ends_at_once: Arc<AtomicBool>,
}

impl Flags {
    fn register() -> std::io::Result<Self> {
        let flags = Self { caught: Arc::default(), ends_at_once: Arc::new(AtomicBool::new(true)) };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, flags.ends_at_once.clone())?;
            flag::register_usize(signal, flags.caught.clone(), signal as usize)?;
        }
        Ok(flags)
    }
}

/// Catches the first signal.
pub struct Signals(&'static Flags);

impl Signals {
    pub fn catch() -> Result<Self, Failure> {
        // A handler cannot be taken away again, so the jobs of a campaign share one.
        static FLAGS: OnceLock<std::io::Result<Flags>> = OnceLock::new();
        let flags = FLAGS.get_or_init(Flags::register).as_ref();
        let flags = flags.map_err(|error| Failure::new(format!("cannot catch signals: {error}")))?;
        flags.ends_at_once.store(false, SeqCst);
        Ok(Self(flags))
    }

    pub fn has_caught(&self) -> bool {
        self.0.caught.load(SeqCst) != 0
    }

    /// Lets any further signal end the process at once, and gives the one that has come.
    pub fn release(self) -> Option<Signal> {
        if self.has_caught() {
            std::thread::sleep(ECHO);
        }
        self.0.ends_at_once.store(true, SeqCst);
        self.has_caught().then(|| Signal(self.0.caught.load(SeqCst) as i32))
    }
}
