//! A program must print the same when its IR is run as when GCC compiles it and QEMU runs it.

use crate::machine;
use crate::project::Project;

/// A target, and the compiler and the emulator that stand for it.
const MACHINES: [(&str, &str, &str); 2] =
    [("cortex-a9-linux", "arm-linux-gnueabihf-gcc", "qemu-arm"), ("mpc5554", "powerpc-linux-gnu-gcc", "qemu-ppc")];

#[track_caller]
fn assert_same(ours: &str, theirs: &str, context: &str) {
    let differing: Vec<_> = ours.lines().zip(theirs.lines()).filter(|(ours, theirs)| ours != theirs).collect();
    assert!(ours == theirs, "{context}: ours, then GCC's: {differing:#?}");
}

fn compare(source: &str, flags: &[&str]) {
    for (target, compiler, emulator) in MACHINES {
        let project = Project::new(&[("main.c", source), ("show.h", include_str!("programs/show.h"))]);
        let project = flags.iter().fold(project.for_target(target), |project, flag| project.with_flag(flag));
        project.run(&format!("{compiler} -w -static -ffp-contract=off {} SOURCES -o main", flags.join(" ")));
        let expected = project.run(&format!("{emulator} main"));
        assert!(!expected.is_empty());
        assert_same(&machine::run(&project.program()), &expected, target);
        let with_compiler = project.with(|unit| unit.cc = Some(vec![compiler.to_owned()]));
        assert_same(&machine::run(&with_compiler.program()), &expected, compiler);
    }
}

macro_rules! programs {
    ($($test:ident: $file:literal $($flag:literal)*;)*) => {$(
        #[test]
        fn $test() {
            compare(include_str!(concat!("programs/", $file)), &[$($flag),*]);
        }
    )*};
}

programs! {
    conversions: "conversions.c";
    conversions_with_other_flags: "conversions.c" "-fsigned-char" "-fshort-enums" "-fsingle-precision-constant" "-fshort-wchar";
    side_effects: "side_effects.c";
    bit_fields: "bit_fields.c";
    unsigned_bit_fields: "bit_fields.c" "-funsigned-bitfields";
    initialisers: "initialisers.c";
    layout: "layout.c";
    layout_packed: "layout.c" "-fpack-struct";
    layout_limited: "layout.c" "-fpack-struct=2";
    control_flow: "control_flow.c";
    declarations: "declarations.c";
    gnu_extensions: "gnu_extensions.c";
    built_in_functions: "built_in_functions.c";
    variable_lengths: "variable_lengths.c";
    preprocessing: "preprocessing.c";
    old_style: "old_style.c" "-std=c89";
    old_style_with_gnu: "old_style.c" "-std=gnu89" "-fwrapv";
    c23: "c23.c" "-std=gnu2x";
}

/// `AIRTIGHT_CSMITH_SEEDS=1..500` runs more.
#[test]
fn random_programs() {
    let seeds = std::env::var("AIRTIGHT_CSMITH_SEEDS").unwrap_or("1..5".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let mut compared = 0;
    for seed in first.parse::<usize>().unwrap()..end.parse().unwrap() {
        let (target, compiler, emulator) = MACHINES[seed % 2];
        let source = Project::of("").run(&format!("csmith --seed {seed} --no-argc --max-funcs 4"));
        let project =
            Project::of(source).for_target(target).with(|unit| unit.include_dirs.push("/usr/include/csmith".into()));
        // Some of these programs never end.
        let Some(ours) = machine::run_within(&project.program(), 500_000) else { continue };
        project.run(&format!("{compiler} -w -static -I/usr/include/csmith SOURCES -o main"));
        assert_same(&ours, &project.run(&format!("{emulator} main")), &format!("seed {seed}"));
        compared += 1;
    }
    println!("{compared} programs compared");
    assert!(compared > 0);
}
