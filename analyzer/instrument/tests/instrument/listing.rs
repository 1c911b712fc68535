//! What is guarded, what is not, and what is written for it.

use airtight_instrument::{Options, Treatment};

use crate::board::{ARM, Build};

/// The open checks, each as its line, its kind, and "guarded" or the reason why it is not.
fn open_checks(source: &str) -> Vec<(u32, &'static str, String)> {
    let build = Build::new(ARM, &[("a.c", source)], &Options::default());
    let checks = build.analysis.checks.iter().zip(&build.instrumented.treatments);
    let described = checks.filter_map(|(check, treatment)| {
        assert_eq!(check.verdict.is_open(), *treatment != Treatment::NotAsked);
        let outcome = match treatment {
            Treatment::NotAsked => return None,
            Treatment::Guarded => "guarded".to_owned(),
            Treatment::Unguarded(reason) => reason.clone(),
        };
        Some((build.program.sites[check.site].position.line, check.kind.name(), outcome))
    });
    described.collect()
}

#[test]
fn a_check_that_cannot_be_guarded_is_listed() {
    let found = open_checks(
        "int input(void);\nint main(void) {\nint a[2], x;\nif (input()) x = 0;\nreturn a[input()] =\nx;\n}",
    );
    assert!(found.contains(&(5, "bounds", "guarded".into())), "{found:?}");
    assert!(found.contains(&(6, "uninitialized", "initialisation is not tracked at run time".into())), "{found:?}");
}

#[test]
fn the_checks_of_a_copied_file_are_listed() {
    let found = open_checks("_Atomic int n;\nint input(void);\nint main(void) {\nn = 1;\nreturn 1 / input();\n}");
    let reason = "its file is copied as it is, because of an access to an atomic object at a.c:4";
    assert_eq!(found, [(5, "division", reason.to_owned())]);
}

#[test]
fn a_proved_program_gets_no_assertion_and_tracks_nothing() {
    let source = "int a[4], *p = a;\nint main(void) { for (int i = 0; i < 4; i++) p[i] = i; return 0; }";
    let text_of = |all| {
        let files = Build::new(ARM, &[("a.c", source)], &Options { all, ..Options::default() }).instrumented.files;
        (String::from_utf8(files[0].text.clone()).unwrap(), files.iter().any(|file| file.name == "airtight_pointers.c"))
    };
    let ((plain, tracks), (guarded, tracks_with_all)) = (text_of(false), text_of(true));
    assert!(!tracks && !plain.contains("airtight_access") && !plain.contains("AIRTIGHT_ASSERT"), "{plain}");
    assert!(tracks_with_all && guarded.contains("airtight_access") && guarded.contains("AIRTIGHT_ASSERT"), "{guarded}");
}
