//! The kit's traces, and the labels of its cases. The `airtight` crate's tests run the cases themselves.

use std::fs;
use std::process::Command;

use airtight_qualification::kit::{FILES, Kit};

/// The gaps of the kit, once `old` has been replaced in one of its files.
fn gaps_with(file: &str, old: &str, new: &str) -> Vec<String> {
    let edit = |&(name, bytes): &(&'static str, &'static [u8])| {
        if name != file {
            return (name, bytes);
        }
        let text = std::str::from_utf8(bytes).unwrap();
        assert!(text.contains(old), "{file} lacks {old}");
        (name, text.replace(old, new).leak().as_bytes())
    };
    Kit::read(FILES.iter().map(edit).collect::<Vec<_>>().leak()).unwrap().gaps()
}

#[test]
fn requirements_and_cases_trace_both_ways() {
    assert_eq!(Kit::read(FILES).unwrap().gaps(), [""; 0]);
}

#[test]
fn a_gap_in_either_direction_is_found() {
    let gaps = gaps_with("cases/checks/memory.c", "null: TOR-103", "null: TOR-999");
    assert!(gaps.contains(&"the requirement TOR-103 has no faulty case".to_owned()), "{gaps:?}");
    assert!(gaps.contains(&"the case `checks/memory.c: null` traces to TOR-999, which does not exist".to_owned()));
    let gaps = gaps_with("cases/checks/memory.c", "null: TOR-103", "null:");
    assert!(gaps.contains(&"the case `checks/memory.c: null` traces to no requirement".to_owned()), "{gaps:?}");
}

#[test]
fn a_kind_or_a_model_without_a_requirement_or_a_case_is_found() {
    let gaps = gaps_with("requirements/checks.toml", "kinds = \"shift\"", "");
    assert_eq!(gaps, ["the check kind `shift` has no requirement"]);
    let gaps = gaps_with("requirements/library.toml", "memset bzero ", "memset ");
    assert_eq!(gaps, ["the library model `bzero` has no requirement"]);
    let gaps = gaps_with("cases/library/memory.c", "explicit_bzero", "bzero");
    assert_eq!(gaps, ["no case of TOR-302 uses the library model `explicit_bzero`"]);
}

/// What the probes claim is compared with GCC's code on QEMU, and so owes nothing to the analysis.
#[test]
fn the_values_of_the_probes_really_occur() {
    let folder = tempfile::tempdir().unwrap();
    let header = FILES.iter().find(|file| file.0 == "cases/case.h").unwrap().1;
    for (name, bytes) in
        [("case.h", header), ("executed.h", include_bytes!("executed.h")), ("executed.c", include_bytes!("executed.c"))]
    {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let (mut confirmed, mut wrong) = (0, Vec::new());
    for (name, bytes) in FILES.iter().filter(|file| file.1.starts_with(b"// executed")) {
        fs::write(folder.path().join("case.c"), bytes).unwrap();
        let compiler = "arm-linux-gnueabihf-gcc -w -static -ffp-contract=off";
        let line = format!(
            "{compiler} -DEXECUTED -Dmain=case_main -c case.c && {compiler} case.o executed.c -lm && qemu-arm a.out"
        );
        let output = Command::new("sh").args(["-c", &line]).current_dir(&folder).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        match text.trim().parse::<usize>() {
            Ok(count @ 1..) if output.status.success() => confirmed += count,
            _ => wrong.push(format!("{name}: {text}")),
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.concat());
    println!("{confirmed} values confirmed");
    assert!(confirmed > 500);
}
