//! Which members of static libraries are taken. The linker is the oracle.

use serde_json::json;

use super::{CC, DEFAULT_SLOT, MAIN, MAKE, SLOT, analysed, build, check, configure, linked};
use crate::sandbox::{SAFE, Sandbox};

/// Compares the files of the target `app` with those of its binary, and with `expected`, before and after the build.
#[track_caller]
fn assert_files(sandbox: &Sandbox, rules: &str, options: &str, expected: &[&str]) {
    configure(sandbox, MAKE, rules);
    let before = check(sandbox, 0, &format!("app {options}"));
    build(sandbox);
    assert_eq!(linked(sandbox, "build/app"), expected, "the linker");
    assert_eq!(analysed(&before), expected, "from the sources");
    assert_eq!(analysed(&check(sandbox, 0, &format!("app {options}"))), expected, "from the objects");
}

/// `first` holds a `slot` that is needed only by `second`, which has another.
fn need_behind_its_library() -> (Sandbox, &'static str) {
    let sandbox = Sandbox::with(&[
        ("main.c", "int run(void);\nint main(void) { return run(); }\n"),
        ("run.c", "int slot(void);\nint run(void) { return slot(); }\n"),
        ("early.c", SLOT),
        ("late.c", SLOT),
    ]);
    let rules = "add_library(first STATIC early.c)\nadd_library(second STATIC run.c)\n\
                 add_library(third STATIC late.c)\nadd_executable(app main.c)\n";
    (sandbox, rules)
}

#[test]
fn a_library_that_was_passed_is_not_searched_again() {
    let (sandbox, rules) = need_behind_its_library();
    let rules = format!("{rules}target_link_libraries(app first second third)");
    assert_files(&sandbox, &rules, "", &["late.c", "main.c", "run.c"]);
}

#[test]
fn a_group_is_searched_until_it_gives_nothing() {
    let (sandbox, rules) = need_behind_its_library();
    let rules = format!("{rules}target_link_libraries(app -Wl,--start-group first second -Wl,--end-group third)");
    assert_files(&sandbox, &rules, "", &["early.c", "main.c", "run.c"]);
}

#[test]
fn lld_searches_the_libraries_that_it_has_passed() {
    let (sandbox, rules) = need_behind_its_library();
    sandbox.run(0, "mkdir tools && ln -s \"$(command -v ld.lld)\" tools/ld.lld");
    let rules = format!("{rules}target_link_libraries(app -B../tools -fuse-ld=lld first second third)");
    assert_files(&sandbox, &rules, "", &["early.c", "main.c", "run.c"]);
}

#[test]
fn weak_names_pull_nothing_in() {
    let main = "__attribute__((weak)) int slot(void) { return 0; }\n__attribute__((weak)) void hook(void);\n\
                int table[4];\nint main(void) { if (hook) hook(); return table[slot()]; }\n";
    let sandbox = Sandbox::with(&[("main.c", main), ("slot.c", DEFAULT_SLOT), ("hook.c", "void hook(void) {}\n")]);
    let rules = "add_library(board STATIC slot.c hook.c)\nadd_executable(app main.c)\ntarget_link_libraries(app board)";
    assert_files(&sandbox, rules, "", &["main.c"]);
}

#[test]
fn a_common_symbol_gives_way_to_a_member_that_initialises_it() {
    let main = "int divisor;\nint main(void) { return 8 / divisor; }\n";
    let sandbox = Sandbox::with(&[("main.c", main), ("value.c", "int divisor = 2;\n")]);
    let rules = "add_compile_options(-fcommon)\nadd_library(values STATIC value.c)\nadd_executable(app main.c)\n\
                 target_link_libraries(app values)";
    assert_files(&sandbox, rules, "", &["main.c", "value.c"]);
}

#[test]
fn options_and_scripts_pull_members_in() {
    let sandbox = Sandbox::with(&[
        ("main.c", SAFE),
        ("reset.c", "void reset(void) {}\n"),
        ("vectors.c", "int vectors = 1;\n"),
        ("asked.c", "int asked = 1;\n"),
        ("spare.c", "int spare = 1;\n"),
        ("whole.c", "int whole = 1;\n"),
        ("board.ld", "ENTRY(reset)\nINCLUDE more.ld\nSECTIONS { .text : { *(.text*) } }\n"),
        ("more.ld", "EXTERN(vectors) /* EXTERN(spare) */\n"),
    ]);
    let rules = "add_library(board STATIC reset.c vectors.c asked.c spare.c)\nadd_library(entire STATIC whole.c)\n\
                 add_executable(app main.c)\nadd_dependencies(app board)\n\
                 target_link_options(app PRIVATE -nostdlib -static -L.. -Tboard.ld -uasked -Wl,--build-id=none)\n\
                 target_link_libraries(app -L. -lboard -Wl,--whole-archive entire -Wl,--no-whole-archive)";
    assert_files(&sandbox, rules, "", &["asked.c", "main.c", "reset.c", "vectors.c", "whole.c"]);
}

#[test]
fn the_default_entry_is_pulled_in() {
    let sandbox = Sandbox::with(&[("main.c", SAFE), ("start.c", "int main(void);\nvoid _start(void) { main(); }\n")]);
    let rules = "add_library(board STATIC start.c)\nadd_executable(app main.c)\n\
                 target_link_libraries(app -nostdlib -static board)";
    assert_files(&sandbox, rules, "--entry _start", &["main.c", "start.c"]);
}

#[test]
fn a_wrapper_is_pulled_in_and_called() {
    let wrapper = "int __real_slot(void);\nint __wrap_slot(void) { return __real_slot() - 1; }\n";
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("slot.c", DEFAULT_SLOT), ("wrapper.c", wrapper)]);
    let rules = "add_library(board STATIC slot.c wrapper.c)\nadd_executable(app main.c)\n\
                 target_link_libraries(app -Wl,--wrap=slot board)";
    assert_files(&sandbox, rules, "", &["main.c", "slot.c", "wrapper.c"]);
}

#[test]
fn a_library_without_sources_pulls_members_in_and_is_listed() {
    let sandbox = Sandbox::with(&[
        ("main.c", "int run(void);\nint main(void) { return run(); }\n"),
        ("vendor/driver.c", "int slot(void);\nint run(void) { return slot(); }\n"),
        ("slot.c", SLOT),
    ]);
    sandbox.run(0, &format!("cd vendor && {CC} -c driver.c && arm-linux-gnueabihf-ar rcs libvendor.a driver.o"));
    let rules = "add_library(board STATIC slot.c)\nadd_executable(app main.c)\n\
                 target_link_libraries(app ${CMAKE_SOURCE_DIR}/vendor/libvendor.a board)";
    assert_files(&sandbox, rules, "", &["main.c", "slot.c"]);
    let listed = json!([{"path": "vendor/libvendor.a(driver.o)", "reason": "linked without a source"}]);
    assert_eq!(check(&sandbox, 0, "app")["not_analysed"], listed);
    sandbox.write("vendor/libvendor.a", "!<arch>\ndriver.o/");
    sandbox.run(2, "airtight check build --program app").complains(&["libvendor.a", "damaged at byte 8"]);
}

#[test]
fn assembly_must_be_built_before_it_can_decide() {
    let table = ".data\n.word slot\n";
    let sandbox = Sandbox::with(&[("main.c", SAFE), ("table.s", table), ("slot.c", SLOT)]);
    let rules =
        "add_library(board STATIC slot.c)\nadd_executable(app main.c table.s)\ntarget_link_libraries(app board)";
    configure(&sandbox, MAKE, rules);
    sandbox.run(2, "airtight check build --program app").complains(&["symbols of table.s", "build the target first"]);
    build(&sandbox);
    assert_eq!(analysed(&check(&sandbox, 0, "app")), linked(&sandbox, "build/app"));
}

#[test]
fn a_shared_library_is_included_unless_the_program_redefines_its_names() {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("slot.c", SLOT), ("spare.c", "int spare = 1;\n")]);
    let rules =
        "add_library(board SHARED slot.c spare.c)\nadd_executable(app main.c)\ntarget_link_libraries(app board)";
    configure(&sandbox, "Ninja", rules);
    build(&sandbox);
    assert_eq!(analysed(&check(&sandbox, 0, "app")), linked(&sandbox, "build/app build/libboard.so"));
    sandbox.write("main.c", format!("{MAIN}__attribute__((weak)) {DEFAULT_SLOT}"));
    build(&sandbox);
    sandbox.run(2, "airtight check build --program app").complains(&["`slot`", "main.c", "slot.c in a shared library"]);
}
