//! Finding a target in a CMake build tree.

use super::{DEFAULT_SLOT, MAIN, MAKE, SLOT, analysed, assert_note, build, check, configure, linked};
use crate::sandbox::{SAFE, Sandbox, items, texts};

const TWO_PROGRAMS: &str = "\
add_library(board STATIC default.c)
add_executable(flight main.c slot.c)
add_executable(bench main.c)
target_compile_definitions(bench PRIVATE BENCH)
target_link_libraries(flight board)
target_link_libraries(bench board)";

fn two_programs(generator: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("slot.c", SLOT), ("default.c", DEFAULT_SLOT)]);
    configure(&sandbox, generator, TWO_PROGRAMS);
    sandbox
}

#[test]
fn a_default_in_a_library_gives_way_with_each_generator_built_or_not() {
    for (generator, rules) in [(MAKE, "build/CMakeFiles/flight.dir/link.txt"), ("Ninja", "build/build.ninja")] {
        let sandbox = two_programs(generator);
        let before = [check(&sandbox, 0, "flight"), check(&sandbox, 1, "bench")];
        build(&sandbox);
        for [flight, bench] in [before, [check(&sandbox, 0, "flight"), check(&sandbox, 1, "bench")]] {
            assert_eq!(analysed(&flight), linked(&sandbox, "build/flight"));
            assert_eq!(analysed(&flight), ["main.c", "slot.c"]);
            assert_eq!(analysed(&bench), linked(&sandbox, "build/bench"));
            assert_note(&flight, "leaves out 1 file of static libraries: default.c");
            assert!(texts(items(&flight["inputs"]), "path").contains(&rules));
        }
    }
}

#[test]
fn a_program_is_named_by_its_target_its_path_or_its_file() {
    let sandbox = Sandbox::with(&[
        ("my app/main.c", SAFE),
        (
            "my app/CMakeLists.txt",
            "add_executable(app main.c)\nset_target_properties(app PROPERTIES OUTPUT_NAME fw.elf)",
        ),
        ("boot.c", SAFE),
    ]);
    configure(&sandbox, "Ninja", "add_subdirectory(\"my app\")\nadd_executable(boot boot.c)");
    for name in ["app", "fw.elf", "'build/my app/fw.elf'"] {
        assert_eq!(analysed(&check(&sandbox, 0, name)), ["my app/main.c"], "{name}");
    }
    sandbox.write("airtight.toml", "format = 1\ndatabase = \"build/compile_commands.json\"\nprogram = \"app\"\n");
    assert_eq!(analysed(&sandbox.json(0, "airtight check")), ["my app/main.c"]);
    assert_eq!(analysed(&sandbox.json(0, "airtight check --program boot")), ["boot.c"]);
}

#[test]
fn a_library_is_taken_whole() {
    let sandbox = Sandbox::with(&[("a.c", SLOT), ("b.c", "int b;\n"), ("c.c", "int c;\n"), ("main.c", SAFE)]);
    let rules = "add_library(part OBJECT a.c)\nadd_library(archive STATIC b.c $<TARGET_OBJECTS:part>)\n\
                 add_library(module MODULE c.c $<TARGET_OBJECTS:part>)\nadd_executable(app main.c)";
    configure(&sandbox, MAKE, rules);
    for (name, files) in [("part", &["a.c"][..]), ("archive", &["a.c", "b.c"]), ("module", &["a.c", "c.c"])] {
        assert_eq!(analysed(&check(&sandbox, 0, &format!("{name} --entry slot"))), files);
    }
}

#[test]
fn a_name_that_fits_nothing_lists_the_programs() {
    let sandbox = two_programs(MAKE);
    sandbox.run(2, "airtight check build").complains(&["--program"]);
    sandbox.run(2, "airtight check build --program flihgt").complains(&[
        "`flihgt` is no CMake target",
        "`flight`",
        "linked: bench, flight",
        "libraries: board",
    ]);
    sandbox.run(2, "airtight check main.c --program flight").complains(&["compilation database"]);
    sandbox.write("build/CMakeFiles/flight.dir/link.txt", "cc \"main.o");
    sandbox.run(2, "airtight check build --program flight").complains(&["flight.dir/link.txt", "never closed"]);
}

#[test]
fn init_writes_the_program() {
    let sandbox = two_programs(MAKE);
    sandbox.run(0, "cmake --build build --target flight && airtight init");
    let file: toml::Table = sandbox.read("airtight.toml").parse().unwrap();
    assert_eq!(["program", "elf"].map(|key| file[key].as_str().unwrap()), ["flight", "build/flight"]);
    assert_eq!(analysed(&sandbox.json(0, "airtight check")), ["main.c", "slot.c"]);
}
