//! The benchmark's command, on the peer that every machine has.

use std::process::Command;

const BENCHMARK: &str = env!("CARGO_BIN_EXE_airtight-benchmark");

#[test]
fn it_measures_each_example_and_draws_generated_programs() {
    let scratch = tempfile::tempdir().unwrap();
    let (table, plot) = (scratch.path().join("table.md"), scratch.path().join("plot.svg"));
    let mut run = Command::new(BENCHMARK);
    run.args(["run", "--tools", "gcc", "--shapes", "tables,arrays", "--sizes", "2000,4000", "--airtight", BENCHMARK]);
    let output = run.arg("--plot").arg(&plot).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    for name in ["text-library", "telemetry-link", "tables", "arrays of 4000"] {
        let is_measured = |row: &str| row.starts_with(&format!("| {name} |")) && row.contains(" MB |");
        assert!(printed.lines().any(is_measured), "{name}: {printed}");
    }

    let drawn = std::fs::read_to_string(&plot).unwrap();
    assert_eq!(drawn.matches("<circle").count(), 2);
    std::fs::write(&table, printed).unwrap();
    assert_eq!(Command::new(BENCHMARK).arg("plot").arg(&table).output().unwrap().stdout, drawn.as_bytes());
}
