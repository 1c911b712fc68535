//! However the same sources are built, there is no mismatch.

use std::path::Path;

use airtight_crosscheck::{Comparison, Elf, SymbolKind, Unmatched, cross_check};
use airtight_targets::Target;

use crate::build::{self, LINK, Project, SAMPLE, listed};

const SYMBOLS: usize = 15;
const MEMBERS: usize = 24;
const CLANG: &str = "clang --target=arm-linux-gnueabi -mcpu=cortex-m4 -fshort-enums -fuse-ld=lld";

#[track_caller]
fn assert_agrees(comparison: &Comparison, symbols: usize, members: usize, build: &str) {
    assert_eq!(listed(comparison), [""; 0], "{build}");
    assert_eq!((comparison.symbols, comparison.members), (symbols, members), "{build}: {comparison:#?}");
}

fn names(all: &[Unmatched], kind: SymbolKind) -> Vec<&str> {
    all.iter().filter(|it| it.kind == kind).map(|it| &*it.name).collect()
}

#[test]
fn every_target_as_an_executable_and_as_an_object_file() {
    for target in
        ["cortex-m0", "cortex-m4", "tms570", "arm7tdmi-apcs", "cortex-a9-linux", "cortex-a53", "mpc5554", "e6500"]
    {
        let project = Project::new(target, &SAMPLE);
        for flags in [format!("-gdwarf-2 {LINK}"), "-g -r -nostdlib -fno-pie -fdata-sections".into()] {
            let comparison = project.build(&flags).compare();
            assert_agrees(&comparison, SYMBOLS, MEMBERS, &format!("{target} {flags}"));
            // The linker's own script knows no board.
            let limits: Vec<_> = comparison.limits.into_iter().filter(|it| !it.contains("usual memory")).collect();
            assert_eq!((comparison.initial_values, limits), (SYMBOLS - 2, vec![]), "{target} {flags}");
        }
        assert_eq!(Elf::open(&project.path("out.elf")).unwrap().likely_target(), Some(target));
    }
}

#[test]
fn every_form_of_dwarf() {
    for target in ["cortex-m4", "e6500"] {
        let project = Project::new(target, &SAMPLE);
        for debug in [
            "-gdwarf-3",
            "-gdwarf-4",
            "-gdwarf-5 -gdwarf64",
            "-gdwarf-4 -fdebug-types-section",
            "-gdwarf-5 -fdebug-types-section",
            "-g -fcommon -Wl,--compress-debug-sections=zlib",
            "-g -Wl,--compress-debug-sections=zlib-gnu",
        ] {
            if target == "e6500" || !debug.contains("64") {
                assert_agrees(&project.build(&format!("{debug} {LINK}")).compare(), SYMBOLS, MEMBERS, debug);
            }
        }
    }
    let project = Project::new("cortex-a9-linux", &SAMPLE);
    project.build(&format!("-g {LINK}")).run("arm-linux-gnueabihf-objcopy --compress-debug-sections=zstd out.elf");
    assert_agrees(&project.compare(), SYMBOLS, MEMBERS, "zstd");
}

#[test]
fn what_the_optimiser_or_the_linker_removes_is_listed() {
    let project = Project::new("cortex-m4", &SAMPLE);
    for compiler in [project.target.compiler.as_ref().unwrap(), CLANG] {
        for flags in ["-O0 -fdata-sections -ffunction-sections", "-Os -fdata-sections -ffunction-sections", "-O2 -flto"]
        {
            for (debug, members) in [("-g", MEMBERS), ("", 0)] {
                let build = format!("{flags} {debug} -Wl,--gc-sections {LINK}");
                let comparison = project.build_with(compiler, &build).compare();
                assert_eq!((listed(&comparison), comparison.members), (vec![], members), "{compiler} {build}");
                assert!(comparison.symbols >= SYMBOLS - 3, "{compiler} {build}: {comparison:#?}");
                assert!(names(&comparison.only_in_source, SymbolKind::Data).contains(&"never_used"));
            }
        }
    }
}

#[test]
fn without_dwarf_the_symbol_table_serves() {
    let comparison = Project::new("mpc5554", &SAMPLE).build(LINK).compare();
    assert_agrees(&comparison, SYMBOLS, 0, "no DWARF");
    assert!(comparison.limits[0].contains("no DWARF"));
}

#[test]
fn a_separate_debug_file_is_used_only_if_it_belongs() {
    let project = Project::new("cortex-m4", &SAMPLE);
    project.build(&format!("-g {LINK}")).run("arm-none-eabi-objcopy --only-keep-debug out.elf out.debug");
    project.run("arm-none-eabi-objcopy --strip-all --add-gnu-debuglink=out.debug out.elf");
    assert_agrees(&project.compare(), SYMBOLS, MEMBERS, "debug file");
    let alone = cross_check(&project.program(), &project.target, &Elf::open(&project.path("out.debug")).unwrap());
    assert_agrees(&alone, SYMBOLS, MEMBERS, "the debug file alone");

    project.run("arm-none-eabi-objcopy --remove-section=.comment out.debug");
    let comparison = project.compare();
    assert!(comparison.limits[0].contains("belongs to another build"));
    assert_eq!(listed(&comparison), ["nothing-compared variables and members: at least one, none"]);
}

#[test]
fn split_dwarf_is_used_only_if_it_belongs() {
    let project = Project::new("cortex-a9-linux", &[SAMPLE[0], SAMPLE[1], ("lib/library.c", SAMPLE[2].1)]);
    for (compiler, version) in
        [("arm-linux-gnueabihf-gcc", 4), ("clang --target=arm-linux-gnueabihf", 5), ("arm-linux-gnueabihf-gcc", 5)]
    {
        project
            .run(&format!("{compiler} -w -ffreestanding -c -gdwarf-{version} -gsplit-dwarf src/main.c lib/library.c"));
        project.run(&format!("arm-linux-gnueabihf-gcc {LINK} main.o library.o -o out.elf"));
        assert_agrees(&project.compare(), SYMBOLS, MEMBERS, &format!("{compiler} {version}"));
        assert_eq!(Elf::open(&project.path("out.elf")).unwrap().split_files().count(), 2);
    }
    let limits = project.run("cp main.dwo library.dwo").compare().limits;
    assert!(limits[0].contains("1 of the units are in .dwo files that were not found"), "{limits:?}");
}

#[test]
fn code_that_only_the_elf_has_is_listed() {
    let project = Project::new("cortex-m4", &[("app.c", "static int pool[2]; int main(void) { return pool[0]; }")]);
    project.write(
        "heap.c",
        "static char pool[64]; struct block { int size; } last; void *malloc(unsigned n) { return pool; }",
    );
    for debug in ["-g", ""] {
        let comparison = project.build(&format!("{debug} {LINK} heap.c")).compare();
        assert_agrees(&comparison, 1, 0, debug);
        assert_eq!(names(&comparison.only_in_binary, SymbolKind::Function), ["malloc"]);
        assert_eq!(names(&comparison.only_in_binary, SymbolKind::Data), ["last", "pool"]);
        assert_eq!(names(&comparison.only_in_binary, SymbolKind::Unit).contains(&"heap.c"), debug == "-g");
        assert_eq!(comparison.allocators, ["malloc"]);
    }
}

#[test]
fn the_time_of_the_build_may_differ() {
    let source = "#define STAMP \\\n  __TIME__\n#define BUILT STAMP\nconst char built[] =\n  BUILT;\nint main(void) { return 0; }";
    let comparison =
        Project::new("cortex-m4", &[("app.c", source)]).build(&format!("-g -D__TIME__=\"99:99:99\" {LINK}")).compare();
    assert_agrees(&comparison, 1, 0, "stamp");
    assert!(comparison.limits[0].contains("`built`"));
}

#[test]
fn the_examples_by_gcc_and_by_clang_at_every_level() {
    let scratch = tempfile::tempdir().unwrap();
    let elf = scratch.path().join("out.elf");
    let powerpc = "clang --target=powerpc-linux-gnu -fuse-ld=lld";
    for (example, target, clang) in [("telemetry-link", "cortex-m4", CLANG), ("flap-actuator", "mpc5554", powerpc)] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(example).canonicalize().unwrap();
        let files = std::fs::read_dir(folder.join("src")).unwrap().map(|entry| entry.unwrap().path());
        let target = Target::named(target).unwrap();
        let program = build::program(&folder, files.filter(|path| path.extension().unwrap() == "c"), &target);
        let check = |elf: &Path, build: &str| {
            let comparison = cross_check(&program, &target, &Elf::open(elf).unwrap());
            assert_eq!(listed(&comparison), [""; 0], "{example} {build}");
            assert!(comparison.symbols >= 4 && comparison.members >= 25, "{example} {build}: {comparison:#?}");
        };
        check(&folder.join(format!("{example}.elf")), "prebuilt");
        for compiler in [target.compiler.as_ref().unwrap(), clang] {
            for level in ["-O0", "-O2", "-Os -ffunction-sections -fdata-sections -Wl,--gc-sections", "-O2 -flto"] {
                // The run-time support that some levels need is not there, and does not matter here.
                let optimise = format!("OPTIMISE={level} -fno-pie -Wl,--unresolved-symbols=ignore-all");
                let settings =
                    [format!("CC={compiler}"), "MACHINE=".into(), optimise, format!("ELF={}", elf.display())];
                build::run(&folder, ["make", "-B"].into_iter().chain(settings.iter().map(String::as_str)));
                check(&elf, &format!("{compiler} {level}"));
            }
        }
    }
}
