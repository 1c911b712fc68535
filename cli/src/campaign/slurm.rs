//! Runs the shards of a campaign as a Slurm job array. Slurm does all the scheduling.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::arguments;
use crate::console;
use crate::failure::Failure;

/// Returns when every shard has ended, well or not. The nodes must share this one's file system.
pub fn submit_and_wait(arguments: &arguments::Campaign, shards: usize) -> Result<(), Failure> {
    let failed = |error: std::io::Error| Failure::new(format!("cannot run sbatch: {error}"));
    let logs = std::path::absolute(arguments.out.join("logs")).map_err(failed)?;
    std::fs::create_dir_all(&logs).map_err(|error| Failure::in_file(&logs, format!("cannot be made: {error}")))?;
    let script = script(arguments, &std::env::current_exe().map_err(failed)?, shards);
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--wait", "--parsable", "--job-name=airtight", &format!("--array=1-{shards}")]);
    sbatch.arg(format!("--output={}/shard-%a.log", logs.to_string_lossy().replace('%', "%%")));
    let mut child =
        sbatch.args(&arguments.sbatch).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(failed)?;
    console::note(&format!("Waiting for {shards} shards on Slurm; their logs go to {}", logs.display()));
    // An sbatch that refuses its options stops reading; its own message is the one that helps.
    let _ = child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    // Its status is that of the worst shard, which the merge reports better. A job's id shows that it was submitted.
    match child.wait_with_output().map_err(failed)?.stdout.first() {
        Some(digit) if digit.is_ascii_digit() => Ok(()),
        _ => Err(Failure::new("sbatch did not accept the job array")),
    }
}

fn script(arguments: &arguments::Campaign, executable: &Path, shards: usize) -> String {
    let mut words = vec![executable.as_os_str(), "campaign".as_ref(), "--out".as_ref(), arguments.out.as_ref()];
    words.extend(arguments.key.iter().flat_map(|key| ["--key".as_ref(), key.as_os_str()]));
    let words: Vec<_> = words.into_iter().map(quoted).collect();
    format!(
        "#!/bin/sh\nexec {} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" -- {}\n",
        words.join(" "),
        quoted(arguments.file.as_ref())
    )
}

fn quoted(word: &OsStr) -> String {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''"))
}
