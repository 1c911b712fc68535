//! Builds a program with a real cross-compiler, and runs it under QEMU.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use super::cache::Cache;
use super::observations::Observations;
use super::{Family, OracleError, arithmetic};

const RUNTIME: [(&str, &str); 7] = [
    ("checked.h", include_str!("runtime/checked.h")),
    ("contracts.c", include_str!("runtime/contracts.c")),
    ("csmith.h", CSMITH_HEADER),
    ("driver.c", include_str!("runtime/driver.c")),
    ("memory.c", include_str!("runtime/memory.c")),
    ("strings.c", include_str!("runtime/strings.c")),
    ("threads.c", include_str!("runtime/threads.c")),
];
pub(super) const CSMITH_HEADER: &str = include_str!("runtime/csmith.h");
pub(super) const CSMITH_INCLUDE: &str = "/usr/include/csmith";

/// A program of our own needs nothing from these, and reading the real ones would slow every build.
const EMPTY_HEADERS: [&str; 4] = ["assert.h", "stdio.h", "stdlib.h", "string.h"];

const PROGRAM_FLAGS: &str = "-O0 -fno-builtin -ffp-contract=off -ftrack-macro-expansion=0 -fomit-frame-pointer \
    -fno-asynchronous-unwind-tables -fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,float-cast-overflow \
    -Werror=return-type -Werror=implicit-function-declaration -Dmain=program_main -include checked.h";
/// The C library is linked into the run-time support once, which leaves little to link and to load for each program.
const RUNTIME_LIBRARIES: &str =
    "-static -Wl,-u,__libc_start_main,-u,fabs,-u,fabsf,-u,fma,-u,fmaf,--start-group -lm -lc -Wl,--end-group";
const LINK_FLAGS: &str = "-static -s -fno-use-linker-plugin -nodefaultlibs -Wl,--build-id=none -lgcc -lgcc_eh";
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
    cache: Option<Cache>,
}

impl Bench {
    /// With a `cache`, a program whose runs are in that folder is not run again.
    pub fn prepare(machine: Machine, scratch: &Path, cache: Option<&Path>) -> Result<Self, OracleError> {
        let mut bench = Self { machine, folder: scratch.join(machine.triple), cache: None };
        std::fs::create_dir_all(bench.folder.join("empty"))?;
        for name in EMPTY_HEADERS {
            std::fs::write(bench.folder.join("empty").join(name), "")?;
        }
        for (name, text) in RUNTIME {
            std::fs::write(bench.folder.join(name), text)?;
        }
        let sources = RUNTIME.iter().map(|(name, _)| name).filter(|name| name.ends_with(".c"));
        let mut build = bench.compiler();
        build.args(["-O2", "-fno-builtin", "-Wall", "-Wextra", "-r", "-o", "runtime.o"]).args(sources);
        succeed(build.args(RUNTIME_LIBRARIES.split_whitespace()).current_dir(&bench.folder))?;
        bench.cache = cache.map(|folder| bench.open_cache(folder)).transpose()?;
        Ok(bench)
    }

    fn open_cache(&self, folder: &Path) -> Result<Cache, OracleError> {
        let compiler = succeed(self.compiler().arg("--version"))?;
        let emulator = succeed(Command::new(self.machine.emulator).arg("--version"))?;
        let runtime = std::fs::read(self.folder.join("runtime.o"))?;
        let texts = format!("{compiler}{emulator}{RUNTIME:?}{PROGRAM_FLAGS}{LINK_FLAGS} {RUNS} {CSMITH_RUNS}");
        Ok(Cache::open(folder, &[texts.as_bytes(), &runtime])?)
    }

    fn compiler(&self) -> Command {
        let mut command = Command::new(format!("{}-gcc", self.machine.triple));
        command.args(["-std=gnu11", "-fno-pie", "-no-pie", "-pipe"]);
        command
    }

    /// What the runs of `program` show. It is built in `folder`.
    pub fn observe(&self, program: &str, family: Family, folder: &Path) -> Result<Observations, OracleError> {
        let (text, runs) = match family {
            Family::Faulty | Family::Keeping => (arithmetic::separate(program), RUNS),
            Family::Csmith => (program.to_owned(), CSMITH_RUNS),
        };
        let read = |output: &str| {
            let mut observations = Observations::default();
            observations.read(output).map_err(|line| format!("unexpected output: {line}"))?;
            if observations.runs == u64::from(runs) { Ok(observations) } else { Err("runs are missing".to_owned()) }
        };
        if let Some(Ok(observations)) = self.cache.as_ref().and_then(|cache| cache.get(&text)).map(|it| read(&it)) {
            return Ok(observations);
        }
        self.build(&text, family, folder)?;
        let output = self.run(runs, if family == Family::Csmith { 1 } else { runs }, folder)?;
        let observations =
            read(&output).map_err(|output| OracleError::Tool { command: self.machine.emulator.to_owned(), output })?;
        if let Some(cache) = &self.cache {
            cache.put(&text, &output)?;
        }
        Ok(observations)
    }

    fn build(&self, text: &str, family: Family, folder: &Path) -> Result<(), OracleError> {
        std::fs::write(folder.join("checked.c"), text)?;
        let mut compile = self.compiler();
        compile.args(PROGRAM_FLAGS.split_whitespace()).arg("-iquote").arg(&self.folder);
        match family {
            Family::Faulty | Family::Keeping => compile.arg("-I").arg(self.folder.join("empty")),
            Family::Csmith => compile.args(["-isystem", CSMITH_INCLUDE, "-fsanitize-coverage=trace-pc"]),
        };
        succeed(compile.args(["-c", "checked.c"]).current_dir(folder))?;
        let mut link = self.compiler();
        link.args(["-o", "checked", "checked.o"]).arg(self.folder.join("runtime.o"));
        succeed(link.args(LINK_FLAGS.split_whitespace()).current_dir(folder)).map(drop)
    }

    /// The output of all runs, with a process for each `batch` of them.
    fn run(&self, runs: u32, batch: u32, folder: &Path) -> Result<String, OracleError> {
        let one = |first: u32| {
            let mut run = limited(Path::new(self.machine.emulator), RUN_SECONDS, None);
            succeed(run.args(["checked", &first.to_string(), &(first + batch).to_string()]).current_dir(folder))
        };
        (0..runs).step_by(batch as usize).map(one).collect()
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
            let bench = Bench::prepare(machine, scratch.path(), None).unwrap();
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

    /// Programs, each with all the values that its runs must give to the first argument of `probe`.
    const BEHAVIOURS: [(&str, &[i64]); 6] = [
        // Two instances of a task are in one function together.
        (
            "GLOBAL(int, inside, , 0);
             void task(void) { STEP(V(inside), ++); probe(GET(V(inside)), 0, 0); STEP(V(inside), --); }
             int main(void) { while (more()) {} return 0; }",
            &[1, 2],
        ),
        // A critical section keeps them apart.
        (
            "GLOBAL(int, inside, , 0);
             void task(void) { mask(); STEP(V(inside), ++); probe(GET(V(inside)), 0, 0); STEP(V(inside), --); unmask(); }
             int main(void) { while (more()) {} return 0; }",
            &[1],
        ),
        // No thread runs before the start.
        (
            "LATE_START(); GLOBAL(int, x, , 0);
             void handler(void) { probe(GET(V(x)), 0, 0); }
             void task(void) { probe(GET(V(x)), 0, 0); }
             int main(void) { while (more()) {} SET(V(x), 1); start_threads(); while (more()) {} return 0; }",
            &[1],
        ),
        // An unaligned store is torn.
        (
            "struct __attribute__((packed)) odd { char kind; short half; }; GLOBAL(struct odd, x, , {0});
             void handler(void) { probe(GET_IN_PARTS(V(x).half), 0, 0); }
             int main(void) { SET_IN_PARTS(V(x).half, 0x101); while (more()) {} return 0; }",
            &[0, 1, 0x100, 0x101],
        ),
        // An aligned one is not.
        (
            "GLOBAL(short, x, , 0);
             void handler(void) { probe(GET_IN_PARTS(V(x)), 0, 0); }
             int main(void) { SET_IN_PARTS(V(x), 0x101); while (more()) {} return 0; }",
            &[0, 0x101],
        ),
        // A third times three minus one is zero, unless it is fused.
        ("int main(void) { probe(FUSED(0x1.555556p-2f, 3.0f, -1.0f) * 0x1p25f, 0, 0); return 0; }", &[0, 1]),
    ];

    #[test]
    fn the_runs_show_all_that_threads_and_compilers_may_do_and_no_more() {
        let scratch = tempfile::tempdir().unwrap();
        for machine in MACHINES {
            let bench = Bench::prepare(machine, scratch.path(), None).unwrap();
            for (body, expected) in BEHAVIOURS {
                let program = format!("int more(void); void mask(void), unmask(void);\n{body}");
                let values = bench.observe(&program, Family::Faulty, scratch.path()).unwrap().values;
                let first = values.into_iter().filter(|((_, argument), _)| *argument == 0);
                let seen = std::collections::BTreeSet::from_iter(first.flat_map(|(_, seen)| seen.into_keys()));
                assert_eq!(Vec::from_iter(seen), expected, "{}: {body}", machine.target);
            }
        }
    }

    #[test]
    fn a_later_campaign_builds_nothing_that_is_in_the_cache() {
        let [first, second, cache] = [(); 3].map(|()| tempfile::tempdir().unwrap());
        let bench = |scratch: &Path| Bench::prepare(MACHINES[0], scratch, Some(cache.path())).unwrap();
        let program = "int input(void); int main(void) { probe(input(), 0, 0); return 0; }";
        let real = bench(first.path()).observe(program, Family::Faulty, first.path()).unwrap();
        let (later, nowhere) = (bench(second.path()), second.path().join("missing"));
        assert_eq!(later.observe(program, Family::Faulty, &nowhere).unwrap().values, real.values);
        assert!(later.observe(&program.replace("0, 0", "0, 1"), Family::Faulty, &nowhere).is_err());
    }
}
