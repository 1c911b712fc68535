//! Progress, the time limit and signals.

use std::io::{BufRead, BufReader, Lines};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Stdio};

use crate::sandbox::{OPEN, SAFE, Sandbox};

const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

/// Its first pass takes a moment, and refining it at `--effort 3` takes minutes. No test waits for that.
fn long_program() -> String {
    let body = "for (int i = 0; i < 40; i++) for (int j = 0; j < 40; j++) { if (sensor()) k = i + j; table[k] = j; }";
    let filters: String = (0..600).map(|number| format!("void filter{number}(int k) {{ {body} }}\n")).collect();
    let calls: String = (0..600).map(|number| format!("filter{number}(sensor());\n")).collect();
    format!("int sensor(void), table[64];\n{filters}int main(void) {{\n{calls}}}\n")
}

/// A command that logs every sample, and whose results nobody reads unless it redirects them.
struct Run<'a> {
    sandbox: &'a Sandbox,
    child: Child,
    log: Lines<BufReader<ChildStderr>>,
}

impl<'a> Run<'a> {
    fn start(sandbox: &'a Sandbox, line: &str) -> Self {
        let mut command = sandbox.command(&format!("exec {line}"));
        command.env("AIRTIGHT_PROGRESS_SECONDS", "0").stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let log = BufReader::new(child.stderr.take().unwrap()).lines();
        Self { sandbox, child, log }
    }

    fn refining(sandbox: &'a Sandbox, line: &str) -> Self {
        let mut run = Self::start(sandbox, line);
        run.wait_for(|line| {
            line.contains(", in filter") && line.ends_with(", thread main") && !line.contains("pass 1,")
        });
        run
    }

    #[track_caller]
    fn wait_for(&mut self, is_wanted: impl Fn(&str) -> bool) {
        assert!(self.log.any(|line| is_wanted(&line.unwrap())), "the run ended without the line");
    }

    fn send(&self, signal: i32) {
        self.sandbox.run(0, &format!("kill -{signal} {}", self.child.id()));
    }

    /// Gives the rest of the log.
    #[track_caller]
    fn ends_by(&mut self, signal: i32) -> String {
        let log: String = self.log.by_ref().map(|line| line.unwrap() + "\n").collect();
        assert_eq!(self.child.wait().unwrap().signal(), Some(signal), "{log}");
        log
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_time_limit_ends_refinement_and_every_form_of_the_result_says_so() {
    let sandbox = Sandbox::with(&[("a.c", OPEN), ("airtight.toml", "sources = ['a.c']\ntime-limit = 0\n")]);
    let said = ["Cut short  the time limit ended refinement", "the time limit cut refinement short"];
    sandbox.run(1, "airtight certify --out pack").says(&said);
    sandbox.run(0, "cat pack/results.json").says(&["\"cut_short\": \"time-limit\""]);
    sandbox.run(0, "cd pack && xmllint --schema results.xsd results.xml").says(&["cut-short=\"time-limit\""]);
    sandbox.run(0, "pdftotext -l 1 pack/report.pdf -").says(&["the time limit ended refinement"]);
    sandbox.run(0, "airtight verify pack").says(&said[1..]);
    assert_eq!(sandbox.json(1, "airtight check")["checks"], sandbox.json(1, "airtight check --effort 0")["checks"]);
    assert_eq!(sandbox.json(1, "airtight check --time-limit 100000").get("cut_short"), None);
    sandbox.run(2, "airtight check --time-limit soon").complains(&["a whole number of seconds"]);
}

#[test]
fn a_time_limit_ends_a_pass_that_is_under_way() {
    let sandbox = Sandbox::with(&[("a.c", &long_program())]);
    assert_eq!(sandbox.json(1, "airtight check a.c --effort 3 --time-limit 1")["cut_short"], "time-limit");
}

#[test]
fn a_time_limit_that_takes_nothing_away_is_not_reported() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    assert_eq!(sandbox.json(0, "airtight check a.c --time-limit 0").get("cut_short"), None);
}

#[test]
fn a_log_has_lines_of_progress_unless_the_run_is_quiet_or_short() {
    let sandbox = Sandbox::with(&[("a.c", &long_program())]);
    let log = |seconds: u32, options: &str| {
        sandbox.run(1, &format!("AIRTIGHT_PROGRESS_SECONDS={seconds} airtight check a.c --effort 0 {options}")).errors
    };
    let lines = log(0, "");
    assert!(lines.contains(" s] ") && !lines.contains(['\r', '\u{1b}']), "{lines}");
    assert_eq!([log(0, "--quiet"), log(100_000, "")], ["", ""]);
}

#[test]
fn a_signal_gives_the_last_finished_pass_and_no_pack() {
    let sandbox = Sandbox::with(&[("a.c", &long_program())]);
    let mut run = Run::refining(&sandbox, "airtight certify a.c --effort 3 --out pack > printed");
    run.send(SIGINT);
    let log = run.ends_by(SIGINT);
    for part in ["Stopped by Ctrl-C", "share  function\n", "%  filter", "share  thread\n", "%  main\n"] {
        assert!(log.contains(part), "`{part}` is not in\n{log}");
    }
    sandbox.run(0, "tail printed").says(&["601 of 601 functions", "STOPPED  600 checks", "the last finished pass"]);
    assert!(!sandbox.path("pack").exists());
}

#[test]
fn json_says_that_a_signal_stopped_the_run() {
    let sandbox = Sandbox::with(&[("a.c", &long_program())]);
    let mut run = Run::refining(&sandbox, "airtight check a.c --effort 3 --format json > printed");
    run.send(SIGTERM);
    run.ends_by(SIGTERM);
    let report: serde_json::Value = serde_json::from_str(&sandbox.read("printed")).unwrap();
    assert_eq!(report["cut_short"], "signal");
}

#[test]
fn a_second_signal_ends_the_run_at_once() {
    let sandbox = Sandbox::with(&[("a.c", &long_program())]);
    // The result is larger than its pipe, so the first signal alone never ends the run.
    let mut run = Run::refining(&sandbox, "airtight check a.c --effort 3 --format json");
    run.send(SIGINT);
    run.wait_for(|line| line.contains("A second signal"));
    run.send(SIGTERM);
    run.ends_by(SIGTERM);
}

#[test]
fn a_signal_before_any_pass_has_finished_gives_no_result() {
    let hangs =
        "case \"$*\" in *a.c*) while kill -0 $PPID; do sleep 0.1; done; exit 1;; esac\nexec arm-none-eabi-gcc \"$@\"\n";
    let sandbox = Sandbox::with(&[("a.c", SAFE), ("cc.sh", hangs)]);
    let mut run = Run::start(&sandbox, "airtight check a.c --cc 'sh cc.sh' > printed");
    run.wait_for(|line| line.ends_with("reading 1 C file"));
    run.send(SIGTERM);
    let log = run.ends_by(SIGTERM);
    assert!(log.contains("while reading 1 C file") && log.contains("No pass has finished"), "{log}");
    assert_eq!(sandbox.read("printed"), "");
}
