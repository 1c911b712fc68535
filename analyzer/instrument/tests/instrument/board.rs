//! Instruments sources in a folder of their own, builds them and runs them.

use std::fs;
use std::process::Command;

use airtight_engine::Analysis;
use airtight_frontend::Unit;
use airtight_instrument::{Instrumented, Options};
use airtight_ir::Program;
use airtight_targets::Target;
use tempfile::TempDir;

#[derive(Clone, Copy)]
pub struct Board {
    pub target: &'static str,
    pub compiler: &'static str,
    emulator: &'static str,
}

pub const ARM: Board =
    Board { target: "cortex-a9-linux", compiler: "arm-linux-gnueabihf-gcc -static", emulator: "qemu-arm" };
pub const POWERPC: Board = Board { target: "mpc5554", compiler: "powerpc-linux-gnu-gcc -static", emulator: "qemu-ppc" };
/// With newlib, which reaches the emulator by semihosting.
pub const BARE: Board = Board {
    target: "cortex-a9",
    compiler: "arm-none-eabi-gcc -mcpu=cortex-a9 --specs=rdimon.specs",
    emulator: "qemu-arm",
};

pub struct Build {
    pub board: Board,
    folder: TempDir,
    pub program: Program,
    pub analysis: Analysis,
    pub instrumented: Instrumented,
}

pub struct Run {
    pub succeeded: bool,
    pub out: String,
    pub errors: String,
}

impl Build {
    /// The files that are named `outside*.c` are neither analysed nor instrumented.
    pub fn new(board: Board, files: &[(&str, &str)], options: &Options) -> Self {
        let (folder, target) = (TempDir::new().unwrap(), Target::named(board.target).unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let sources = files.iter().filter(|(name, _)| name.ends_with(".c") && !name.starts_with("outside"));
        let include_dirs = vec!["/usr/include/csmith".into()];
        let unit = |(name, _): &(&str, &str)| Unit {
            path: name.into(),
            include_dirs: include_dirs.clone(),
            ..Unit::default()
        };
        let units: Vec<Unit> = sources.map(unit).collect();
        let program = airtight_frontend::compile(&units, &target, folder.path()).unwrap();
        let transcripts = airtight_frontend::transcribe(&units, &target, folder.path()).unwrap();
        let regions = options.regions.clone();
        let asked = airtight_engine::Options {
            allow_heap: true,
            allow_recursion: true,
            effort: 0,
            regions,
            ..Default::default()
        };
        let analysis = airtight_engine::analyse(&program, &asked).unwrap();
        let instrumented = airtight_instrument::instrument(&program, &transcripts, &analysis.checks, options);
        fs::create_dir(folder.path().join("out")).unwrap();
        for file in &instrumented.files {
            fs::write(folder.path().join("out").join(&file.name), &file.text).unwrap();
        }
        Self { board, folder, program, analysis, instrumented }
    }

    pub fn shell(&self, line: &str) -> Run {
        let output = Command::new("sh")
            .args(["-c", &format!("ulimit -c 0; {line}")])
            .current_dir(&self.folder)
            .output()
            .unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { succeeded: output.status.success(), out: text(&output.stdout), errors: text(&output.stderr) }
    }

    #[track_caller]
    pub fn compile(&self, name: &str, arguments: &str) {
        let run = self.shell(&format!("{} {arguments} -lm -o {name}", self.board.compiler));
        assert!(run.succeeded, "{}", run.errors);
    }

    pub fn run(&self, command: &str) -> Run {
        self.shell(&format!("{} {command}", self.board.emulator))
    }
}
