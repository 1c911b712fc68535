//! Results go to standard output, and all else to standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use airtight_reports::Terminal;

use crate::failure::Failure;

pub fn for_results() -> Terminal {
    terminal(io::stdout().is_terminal())
}

pub fn for_errors() -> Terminal {
    terminal(io::stderr().is_terminal())
}

/// Follows no-color.org and `CLICOLOR_FORCE`.
fn terminal(interactive: bool) -> Terminal {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0");
    let dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    Terminal { colour: !set("NO_COLOR") && (set("CLICOLOR_FORCE") || (interactive && !dumb)) }
}

/// A reader that stops early, as `head` does, changes neither the job nor its exit status.
pub fn print(results: &str) -> Result<(), Failure> {
    stream(|out| out.write_all(results.as_bytes()))
}

/// The same for results that are too large to hold twice.
pub fn stream(write: impl FnOnce(&mut io::BufWriter<io::StdoutLock>) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// One line on standard error.
pub fn note(text: &str) {
    tell(&format!("{}\n", airtight_reports::wording::visible(text)));
}
