//! Runs the binary as a user does: by its command line, in a folder of its own.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::Files;

/// The folder of the files that cases use, and that are no cases.
pub const INPUTS: &str = "cases/inputs/";
/// A run that takes this long has hung. No expected result depends on time.
const PATIENCE: Duration = Duration::from_secs(600);
/// So that results repeat.
const EPOCH: &str = "1700000000";

/// What the cases are run on.
pub struct Bench {
    /// The `airtight` to run, as an absolute path.
    pub binary: PathBuf,
    /// Without one, the cases that need it are not run.
    pub compiler: Option<Compiler>,
}

/// The user's compiler, and the target that it should have the layout of.
pub struct Compiler {
    /// Its program, as a name or an absolute path, and then its flags.
    pub command: Vec<String>,
    /// A name, or an absolute path.
    pub target: String,
}

/// What a command did.
pub struct Output {
    /// `None` if it was killed or hung.
    pub status: Option<i32>,
    pub out: String,
    pub errors: String,
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> io::Result<Self> {
        let folder = Self(tempfile::Builder::new().prefix("airtight-").tempdir()?);
        fs::create_dir(folder.path("")).map(|()| folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap_or(&path)).and_then(|()| fs::write(&path, bytes))
    }

    /// Copies a file of the kit, without its folders.
    pub fn provide(&self, files: Files, name: &str) -> io::Result<()> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, format!("the kit has no file {name}"));
        let (_, bytes) = files.iter().find(|file| file.0 == name).ok_or_else(missing)?;
        self.write(name.rsplit('/').next().unwrap_or(name), bytes)
    }

    /// `user` has a name and a signing key of their own, apart from those of whoever runs the kit.
    pub fn run(&self, program: &Path, arguments: &[String], user: &str) -> io::Result<Output> {
        let [out, errors] = ["out", "errors"].map(|name| self.0.path().join(name));
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path("")).stdin(Stdio::null());
        command.stdout(File::create(&out)?).stderr(File::create(&errors)?);
        command.env("XDG_CONFIG_HOME", self.0.path().join(user)).env("USER", user).env("NO_COLOR", "1");
        let mut child = command.env("SOURCE_DATE_EPOCH", EPOCH).env_remove("SSH_AUTH_SOCK").spawn()?;
        let start = Instant::now();
        let status = loop {
            match child.try_wait()? {
                Some(status) => break status.code(),
                None if start.elapsed() > PATIENCE => child.kill()?,
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        };
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Output { status, out: read(out)?, errors: read(errors)? })
    }
}

impl Output {
    /// The exit status, with the cause if the job was not done.
    pub fn ending(&self) -> String {
        let cause: String =
            self.errors.lines().find(|line| !line.is_empty()).unwrap_or_default().chars().take(200).collect();
        match self.status {
            Some(status @ (0 | 1)) => format!("exit status {status}"),
            Some(status) => format!("exit status {status} ({cause})"),
            None => format!("no exit status ({cause})"),
        }
    }
}
