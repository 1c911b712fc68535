//! The renderings and the pack, judged by tools that are not ours.

mod formats;
mod html;
mod pack;
mod pdf;
mod sample;
mod sarif;
mod terminal;

use std::path::Path;
use std::process::Command;

/// Runs a shell command in `folder`, requires success, and returns what it printed.
fn shell(folder: &Path, command: &str) -> String {
    let output =
        Command::new("sh").args(["-c", command]).current_dir(folder).env_remove("SSH_AUTH_SOCK").output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "`{command}` failed:\n{out}{errors}");
    out
}
