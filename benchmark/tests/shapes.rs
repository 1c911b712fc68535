//! Generated programs are proved whole, in work that follows their size, and a fault planted in them is found.

use airtight_benchmark::Shape;
use airtight_engine::{Analysis, Options, analyse};
use airtight_frontend::{Unit, compile};
use airtight_targets::Target;

/// Analyses a generated program, after replacing the last occurrence of some text in the file that has it last.
fn run(shape: Shape, size: usize, options: &Options, edit: Option<(&str, &str)>) -> Analysis {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("program");
    let files = shape.generate(size).write_to(&folder).unwrap();
    if let Some((old, new)) = edit {
        let texts = files.iter().map(|name| (name, std::fs::read_to_string(folder.join(name)).unwrap()));
        let (name, text) = texts.rev().find(|file| file.1.contains(old)).unwrap();
        let (before, after) = text.rsplit_once(old).unwrap();
        std::fs::write(folder.join(name), [before, new, after].concat()).unwrap();
    }
    let units: Vec<Unit> = files.iter().map(|name| Unit { path: name.into(), ..Unit::default() }).collect();
    let program = compile(&units, &Target::named("cortex-m4").unwrap(), &folder).unwrap();
    analyse(&program, options).unwrap()
}

fn open(analysis: &Analysis) -> Vec<&str> {
    analysis.checks.iter().filter(|check| check.verdict.is_open()).map(|check| &*check.message).collect()
}

/// The work of a program that is proved whole, with every function reached but for those of headers.
fn work(shape: Shape, size: usize) -> u64 {
    let analysis = run(shape, size, &Options::default(), None);
    assert_eq!(open(&analysis), [""; 0], "{shape:?}");
    let reached = analysis.functions.values().iter().filter(|reach| reach.reached).count();
    assert!(reached > 2, "{shape:?}");
    analysis.passes.iter().map(|pass| pass.work).sum()
}

#[test]
fn five_times_the_code_takes_less_than_seven_times_the_work() {
    for shape in [Shape::Executive, Shape::Pipeline, Shape::Scheduler, Shape::Tables, Shape::Headers] {
        let size = if shape == Shape::Tables { 2000 } else { 1000 };
        let (small, large) = (work(shape, size), work(shape, 5 * size));
        assert!(large < 7 * small, "{shape:?}: {small} and {large}");
    }
    assert!(work(Shape::Loops, 630) < 7 * work(Shape::Loops, 126));
}

#[test]
fn longer_arrays_take_no_more_work() {
    assert!(work(Shape::Arrays, 10_000_000) <= work(Shape::Arrays, 1000) * 11 / 10);
}

#[test]
fn a_fault_that_a_value_meets_only_after_passing_every_module_is_found() {
    for shape in [Shape::Executive, Shape::Pipeline, Shape::Scheduler] {
        let analysis = run(shape, 2000, &Options::default(), Some(("[3] = {0, 1, 3}", "[2] = {0, 1}")));
        assert_eq!(open(&analysis), ["`gain_62[mode_62]` may be read out of bounds"], "{shape:?}");
    }
}

#[test]
fn faults_in_deep_calls_are_found_when_contexts_are_merged() {
    let starved = Options { starved: true, effort: 0, ..Options::default() };
    for (shape, old, new, fault) in [
        (Shape::Calls, "history[64]", "history[63]", "`history[written++ % 64u]` may be written out of bounds"),
        (Shape::Calls, "record(first);", "record(9 / (calls_64 - 150));", "`9 / (calls_64 - 150)` may divide by zero"),
        (Shape::Chain, "limit(result + 1,", "limit(9 / (last_111 - 9),", "`9 / (last_111 - 9)` may divide by zero"),
    ] {
        let analysis = run(shape, 1000, &starved, Some((old, new)));
        assert!(open(&analysis).contains(&fault), "{shape:?}: {:?}", open(&analysis));
    }
}
