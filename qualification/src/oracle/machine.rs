//! Builds a program with a real cross-compiler, and runs it under QEMU.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use super::observations::Observations;
use super::{Family, OracleError, arithmetic};

const RUNTIME: [(&str, &str); 6] = [
    ("checked.h", include_str!("runtime/checked.h")),
    ("contracts.c", include_str!("runtime/contracts.c")),
    ("csmith.h", CSMITH_HEADER),
    ("driver.c", include_str!("runtime/driver.c")),
    ("memory.c", include_str!("runtime/memory.c")),
    ("strings.c", include_str!("runtime/strings.c")),
];
pub(super) const CSMITH_HEADER: &str = include_str!("runtime/csmith.h");
pub(super) const CSMITH_INCLUDE: &str = "/usr/include/csmith";

const SANITIZERS: &str = "-fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,float-cast-overflow";
const RUNS: u32 = 120;
/// Csmith's variables cannot be reset, so each of its runs takes a process.
const CSMITH_RUNS: u32 = 3;
const RUN_SECONDS: u32 = 20;

/// A target whose programs can be run here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Machine {
    pub target: &'static str,
    triple: &'static str,
    emulator: &'static str,
}

pub(super) const MACHINES: [Machine; 2] = [
    Machine { target: "cortex-a9-linux", triple: "arm-linux-gnueabihf", emulator: "qemu-arm" },
    Machine { target: "mpc5554", triple: "powerpc-linux-gnu", emulator: "qemu-ppc" },
];

/// A machine with the run-time support built for it.
pub(super) struct Bench {
    pub machine: Machine,
    folder: PathBuf,
}

impl Bench {
    pub fn prepare(machine: Machine, scratch: &Path) -> Result<Self, OracleError> {
        let bench = Self { machine, folder: scratch.join(machine.triple) };
        std::fs::create_dir(&bench.folder)?;
        for (name, text) in RUNTIME {
            std::fs::write(bench.folder.join(name), text)?;
        }
        let sources = RUNTIME.iter().map(|(name, _)| name).filter(|name| name.ends_with(".c"));
        let flags = ["-O2", "-fno-builtin", "-Wall", "-Wextra", "-r", "-o", "runtime.o"];
        succeed(bench.compiler().args(flags).args(sources).current_dir(&bench.folder))?;
        Ok(bench)
    }

    fn compiler(&self) -> Command {
        let mut command = Command::new(format!("{}-gcc", self.machine.triple));
        command.args(["-std=gnu11", "-fno-pie", "-no-pie", "-pipe"]);
        command
    }

    /// Builds and runs `program` in `folder`.
    pub fn observe(&self, program: &str, family: Family, folder: &Path) -> Result<Observations, OracleError> {
        let text = if family == Family::Csmith { program.to_owned() } else { arithmetic::separate(program) };
        std::fs::write(folder.join("checked.c"), text)?;
        let mut compile = self.compiler();
        compile.args(["-O0", SANITIZERS, "-fno-builtin", "-ffp-contract=off", "-ftrack-macro-expansion=0"]);
        compile.args(["-Werror=return-type", "-Werror=implicit-function-declaration", "-Dmain=program_main"]);
        compile.args(["-include", "checked.h", "-iquote"]).arg(&self.folder).args(["-isystem", CSMITH_INCLUDE]);
        compile.args((family == Family::Csmith).then_some("-fsanitize-coverage=trace-pc"));
        succeed(compile.args(["-c", "checked.c"]).current_dir(folder))?;
        let mut link = self.compiler();
        succeed(
            link.arg("checked.o").arg(self.folder.join("runtime.o")).args(["-lm", "-o", "checked"]).current_dir(folder),
        )?;

        let mut observations = Observations::default();
        let (runs, batch) = if family == Family::Csmith { (CSMITH_RUNS, 1) } else { (RUNS, RUNS) };
        for first in (0..runs).step_by(batch as usize) {
            let mut run = limited(Path::new(self.machine.emulator), RUN_SECONDS, None);
            run.args(["-L", &format!("/usr/{}", self.machine.triple), "checked"]).current_dir(folder);
            let output = succeed(run.args([first.to_string(), (first + batch).to_string()]))?;
            observations.read(&output).map_err(|line| OracleError::Tool {
                command: self.machine.emulator.to_owned(),
                output: format!("unexpected output: {line}"),
            })?;
        }
        Ok(observations)
    }
}

/// A command that is killed at a limit on processor time, which unlike a timeout does not depend on the machine's load.
pub(super) fn limited(program: &Path, seconds: u32, gigabytes: Option<u32>) -> Command {
    let memory = gigabytes.map(|size| format!("ulimit -d {};", size << 20)).unwrap_or_default();
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("ulimit -c 0; ulimit -t {seconds}; {memory} exec \"$0\" \"$@\"")).arg(program);
    command
}

/// The standard output of a command that must not fail.
pub(super) fn succeed(command: &mut Command) -> Result<String, OracleError> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let spelled = words.map(|word| word.to_string_lossy().into_owned()).collect::<Vec<_>>().join(" ");
    let output = match command.output() {
        Ok(Output { status, stdout, .. }) if status.success() => {
            return Ok(String::from_utf8_lossy(&stdout).into_owned());
        }
        Ok(Output { status, stderr, .. }) => {
            let stderr = String::from_utf8_lossy(&stderr);
            let errors =
                stderr.lines().filter(|line| ["error", "undefined", "not found"].iter().any(|it| line.contains(it)));
            format!("{status}\n{}", errors.take(5).collect::<Vec<_>>().join("\n"))
        }
        Err(error) => format!("{error}; the packages needed are listed in qualification/test-packages.txt"),
    };
    Err(OracleError::Tool { command: spelled, output })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The failures that the runs of `program` show on each machine, as lines and kinds.
    fn failures(program: &str) -> [Vec<(u32, String)>; 2] {
        let scratch = tempfile::tempdir().unwrap();
        MACHINES.map(|machine| {
            let bench = Bench::prepare(machine, scratch.path()).unwrap();
            bench.observe(program, Family::Faulty, scratch.path()).unwrap().failures.into_keys().collect()
        })
    }

    #[test]
    fn no_overflow_is_folded_away() {
        let attempts = [
            "probe(most + 1 < 5, 0, 0)",
            "probe(most + 5 - 7, 0, 0)",
            "probe((short)(most * most), 0, 0)",
            "probe((most + 1) & 0, 0, 0)",
            "probe(2147483647 + 1, 0, 0)",
            "probe(least - most == 0, 0, 0)",
            "probe(!(-least), 0, 0)",
            "UPDATE(V(byte), -=, least)",
        ];
        let head = "int main(void) { int most = 2147483647, least = ~most; LOCAL(unsigned char, byte, , 5);\n";
        let program = head.to_owned() + &attempts.map(|it| format!("TRY({it});\n")).concat() + "return 0; }\n";
        let expected: Vec<_> = (2..).take(attempts.len()).map(|line| (line, "overflow".to_owned())).collect();
        assert_eq!(failures(&program), [expected.clone(), expected]);
    }
}
