//! The pairs under `tests/cases`, which are model-written and model-labelled. Each file is a safe program that must be
//! proved whole, and with `FAULTY` its twin, which must have an open check on the line marked `// fails`.

use std::path::Path;

use airtight_frontend::Unit;

use crate::snippet::Run;

/// With `provable` false, the safe programs are known false alarms, and belong in another group once they are proved.
fn score(group: &str, provable: bool) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut paths: Vec<_> = std::fs::read_dir(root.join(group)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    let mut wrong = Vec::new();
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let options = text.lines().filter_map(|line| line.strip_prefix("// options: ")).collect::<Vec<_>>().join(" ");
        let unit = Unit { path: path.clone(), include_dirs: vec![root.clone()], ..Unit::default() };
        let alarms = Run::of_file(&root, unit.clone(), &options).open_lines();
        wrong.extend(
            (alarms.is_empty() != provable)
                .then(|| format!("{}: the safe program has open lines {alarms:?}", path.display())),
        );
        let open = Run::of_file(&root, unit, &format!("{options} -DFAULTY")).open_lines();
        let failing: Vec<usize> =
            (1..).zip(text.lines()).filter(|line| line.1.contains("// fails")).map(|line| line.0).collect();
        assert!(!failing.is_empty());
        wrong.extend(
            failing
                .iter()
                .filter(|line| !open.contains(line))
                .map(|line| format!("{}: MISSED line {line}", path.display())),
        );
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

macro_rules! groups {
    ($($group:ident)*) => {$(
        #[test]
        fn $group() {
            score(stringify!($group), true);
        }
    )*};
}

#[test]
fn faults_are_caught_also_where_the_safe_twin_is_beyond_proof() {
    score("beyond", false);
}

groups!(engine contracts modular core firmware heap idioms interrupts relational strings targets traps);
