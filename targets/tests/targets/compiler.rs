//! Runs the compiler that a target names.

use std::process::Command;

use airtight_targets::Target;

/// What the target's compiler prints for `source`, given further flags.
pub fn run(target: &Target, flags: &[&str], source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("probe.c");
    std::fs::write(&file, source).unwrap();
    let mut words = target.compiler.as_deref().expect("built-in targets name a compiler").split(' ');
    let program = words.next().unwrap();
    let output = Command::new(program)
        .args(words)
        .args(["-w", "-nostdinc", "-fno-pie", "-o", "-"])
        .args(flags)
        .arg(&file)
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}; install the packages of test-packages.txt"));
    let stderr = String::from_utf8_lossy(&output.stderr);
    let complaints: Vec<_> = stderr.lines().filter(|line| line.contains("error")).take(5).collect();
    assert!(output.status.success(), "{} with {flags:?}:\n{}", target.name, complaints.join("\n"));
    String::from_utf8(output.stdout).unwrap()
}

pub fn with_flags(name: &str, flags: &[&str]) -> Target {
    let mut target = Target::named(name).unwrap();
    target.apply_flags(flags.iter().copied()).unwrap();
    target
}
