//! With every check guarded, a program prints what the original prints.

use airtight_instrument::Options;

use crate::board::{ARM, Board, Build, POWERPC};

/// Some of the programs overflow on purpose, so their failures are let pass.
const LENIENT: &str = "void airtight_failed(const char *f, unsigned l, const char *k, const char *o) {}";

fn behaves_alike(board: Board, files: &[(&str, &str)], flags: &str) -> Build {
    let build = Build::new(board, files, &Options { all: true, ..Options::default() });
    let outside = if files.iter().any(|file| file.0 == "outside.c") { "outside.c" } else { "" };
    build.compile("original", &format!("-w -ffp-contract=off {flags} *.c"));
    build.compile("guarded", &format!("-w -ffp-contract=off {flags} out/*.c {outside}"));
    let (expected, actual) = (build.run("original"), build.run("guarded"));
    let differing: Vec<_> =
        actual.out.lines().zip(expected.out.lines()).filter(|(ours, theirs)| ours != theirs).collect();
    assert!(!expected.out.is_empty());
    assert!(
        actual.out == expected.out,
        "{}: ours, then the original's: {differing:#?} {}",
        board.target,
        actual.errors
    );
    build
}

/// The programs by which the front end is compared with GCC, each with whether it can be written from the IR.
macro_rules! programs {
    ($($name:ident $board:ident $regenerated:literal,)*) => {$(
        #[test]
        fn $name() {
            let source = include_str!(concat!("../../../frontend/tests/frontend/programs/", stringify!($name), ".c"));
            let show = include_str!("../../../frontend/tests/frontend/programs/show.h");
            let build = behaves_alike($board, &[("main.c", source), ("show.h", show), ("outside.c", LENIENT)], "-O1");
            assert_eq!(build.instrumented.copied.is_empty(), $regenerated, "{:?}", build.instrumented.copied);
        }
    )*};
}

programs! {
    conversions POWERPC true,
    side_effects ARM true,
    bit_fields POWERPC true,
    initialisers ARM true,
    layout POWERPC true,
    control_flow ARM true,
    declarations POWERPC true,
    gnu_extensions ARM false,
    built_in_functions ARM false,
    variable_lengths POWERPC true,
}

#[test]
fn instrumented_and_plain_code_call_each_other() {
    let files = [
        ("main.c", include_str!("programs/linkage.c")),
        ("copied.c", include_str!("programs/linkage_copied.c")),
        ("outside.c", include_str!("programs/linkage_outside.c")),
        ("linkage.h", include_str!("programs/linkage.h")),
    ];
    for board in [ARM, POWERPC] {
        let build = behaves_alike(board, &files, "-O2");
        let copied: Vec<_> = build.instrumented.copied.iter().map(|(file, why)| (&**file, &*why.what)).collect();
        assert_eq!(copied, [("copied.c", "an access to an atomic object")]);
        let symbols = build.shell("readelf -SW guarded").out;
        assert!(symbols.contains("calibration") && symbols.contains("fast_code"), "{symbols}");
    }
}

/// Csmith's programs have no run-time error, so none may stop. `AIRTIGHT_CSMITH_SEEDS=1..200` runs more.
#[test]
fn random_programs() {
    let seeds = std::env::var("AIRTIGHT_CSMITH_SEEDS").unwrap_or("1..3".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let (mut compared, scratch) = (0, tempfile::tempdir().unwrap());
    for seed in first.parse::<usize>().unwrap()..end.parse().unwrap() {
        let arguments = ["--seed", &seed.to_string(), "--no-argc", "--max-funcs", "3", "--no-packed-struct"];
        let source =
            std::process::Command::new("csmith").args(arguments).current_dir(&scratch).output().unwrap().stdout;
        let (source, board) = (String::from_utf8(source).unwrap(), [ARM, POWERPC][seed % 2]);
        let build = Build::new(board, &[("main.c", &source)], &Options { all: true, ..Options::default() });
        build.compile("original", "-w -I/usr/include/csmith main.c");
        // Some of these programs never end.
        let expected = build.shell(&format!("ulimit -t 2; qemu-{} original", ["arm", "ppc"][seed % 2]));
        if expected.succeeded {
            build.compile("guarded", "-w out/*.c");
            let actual = build.run("guarded");
            assert_eq!((actual.out, actual.errors), (expected.out, String::new()), "seed {seed}");
            compared += 1;
        }
    }
    println!("{compared} programs compared");
    assert!(compared > 0);
}
