//! A folder with a home of its own, in which commands run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use serde_json::Value;
use tempfile::TempDir;

pub const SAFE: &str =
    "int table[4];\nint main(void) {\n    for (int i = 0; i < 4; i++)\n        table[i] = i;\n    return 0;\n}\n";

/// `table[index]` on line 4 is unproved.
pub const OPEN: &str = "\
unsigned sensor(void);
int table[4];
void store(unsigned index) {
    table[index] = 1;
}
int main(void) {
    store(sensor() % 5);
    return 0;
}
";

pub struct Sandbox(TempDir);

pub struct Output {
    pub out: String,
    pub errors: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("")).unwrap();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "{name} lacks {old}");
        self.write(name, self.read(name).replacen(old, new, 1));
    }

    pub fn copy_example(&self, name: &str) {
        let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
        self.run(0, &format!("cp -r '{}' .", examples.join(name).display()));
    }

    /// A shell command, with `airtight` on the path and nothing else of the user's environment.
    pub fn command(&self, line: &str) -> Command {
        let binary = Path::new(env!("CARGO_BIN_EXE_airtight")).parent().unwrap();
        let path = format!("{}:{}:/usr/sbin", binary.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.path("")).env_clear();
        command
            .env("PATH", path)
            .env("HOME", self.0.path())
            .env("USER", "tester")
            .env("SLURM_CONF", self.path("slurm.conf"));
        command
    }

    #[track_caller]
    pub fn run(&self, status: i32, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "`{line}` printed\n{out}{errors}");
        Output { out, errors }
    }

    #[track_caller]
    pub fn json(&self, status: i32, line: &str) -> Value {
        serde_json::from_str(&self.run(status, &format!("{line} --format json")).out).unwrap()
    }

    /// Starts a server, which ends when the result is dropped.
    pub fn start(&self, line: &str) -> Server {
        Server(self.command(&format!("exec {line} >>servers.log 2>&1")).spawn().unwrap())
    }

    /// Repeats `line` until it succeeds, for up to a minute.
    #[track_caller]
    pub fn wait_until(&self, line: &str) {
        let in_time = "[ $(date +%s) -lt $end ]";
        let attempts = format!("while {in_time}; do {line} && exit; sleep 0.1; done");
        self.run(0, &format!("end=$(($(date +%s) + 60)); {attempts}; cat servers.log; exit 1"));
    }
}

pub struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        let _ = self.0.wait();
    }
}

impl Output {
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        parts.iter().for_each(|part| assert!(self.out.contains(part), "`{part}` is not in\n{}", self.out));
        self
    }

    #[track_caller]
    pub fn complains(self, parts: &[&str]) -> Self {
        parts.iter().for_each(|part| assert!(self.errors.contains(part), "`{part}` is not in\n{}", self.errors));
        self
    }
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

pub fn open_checks(report: &Value) -> Vec<&Value> {
    items(&report["checks"])
        .iter()
        .filter(|check| check["verdict"] == "unproved" || check["verdict"] == "error")
        .collect()
}

pub fn texts<'a>(items: impl IntoIterator<Item = &'a Value>, field: &str) -> Vec<&'a str> {
    items.into_iter().map(|item| item[field].as_str().unwrap()).collect()
}
