//! Programs under `faults/` that fail in a way that is easy to miss. Each line with `// open: KIND` must have that check
//! open, with the usual budgets and with starved ones.

use std::path::Path;

use crate::snippet::Run;

#[test]
fn each_fault_is_open() {
    let mut missed = Vec::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults")).unwrap() {
        let path = entry.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        let options = source.lines().find_map(|line| line.strip_prefix("// options: ")).unwrap_or_default();
        let marked: Vec<_> =
            source.lines().zip(1..).filter_map(|(line, at)| Some((at, line.split_once("// open: ")?.1))).collect();
        assert!(!marked.is_empty(), "{} marks no line", path.display());
        for options in [options.to_owned(), format!("{options} --starved --effort 0")] {
            let run = Run::of(&options, &source);
            for &(line, kind) in &marked {
                if !run.on_line(line).iter().any(|check| check.kind.name() == kind && check.verdict.is_open()) {
                    missed.push(format!("{}:{line}: {kind} ({options})", path.display()));
                }
            }
        }
    }
    assert_eq!(missed, [""; 0]);
}
