//! `airtight instrument`: its folder, its listing, and the examples on QEMU.

use crate::sandbox::{Sandbox, items, texts};

const SOURCE: &str = "\
int input(void);
int table[4];
int main(void) {
    int unset;
    if (input()) return unset;
    return table[input() + 0u];
}
";

#[test]
fn a_failure_names_the_users_file_and_line() {
    let sandbox =
        Sandbox::with(&[("src/a.c", SOURCE), ("input.c", "int input(void) { static int n = -4; return n += 4; }")]);
    sandbox.run(0, "airtight instrument src/a.c --out out --target cortex-a9-linux").says(&[
        "a.c:5: unguarded[uninitialized]: `unset`",
        "Guarded  1 open check",
        "Unguarded  1 open check",
    ]);
    let checks = sandbox.json(1, "airtight check src/a.c --target cortex-a9-linux");
    let listing = sandbox.json(0, "airtight instrument src/a.c --out out --target cortex-a9-linux");
    assert!(texts(items(&checks["checks"]), "id").contains(&listing["guarded"][0]["id"].as_str().unwrap()));
    sandbox.run(0, "arm-linux-gnueabihf-gcc -static out/*.c input.c -o a");
    sandbox.run(134, "ulimit -c 0; qemu-arm a; exit $?").complains(&["a.c:6: failed[bounds]: table[input() + 0u]"]);
}

#[test]
fn only_its_own_files_are_replaced() {
    let earlier = include_str!("../formats/instrumented-1.json");
    let files = [("a.c", SOURCE), ("out/instrumented.json", earlier), ("out/old.c", ""), ("out/handler.c", "mine")];
    let sandbox = Sandbox::with(&files);
    sandbox.run(0, "airtight instrument a.c --out out && airtight instrument a.c --out out --all");
    assert!(!sandbox.path("out/old.c").exists());
    sandbox.write("out/a.c", "edited");
    sandbox.run(2, "airtight instrument a.c --out out").complains(&["a.c: this file exists", "--force"]);
    assert_eq!(sandbox.read("out/a.c"), "edited");
    sandbox.run(0, "airtight instrument a.c --out out --force");
    sandbox.run(2, "airtight instrument a.c --out . --force").complains(&["is never replaced"]);
    assert_eq!([sandbox.read("a.c"), sandbox.read("out/handler.c")], [SOURCE, "mine"]);
}

fn behaves_as_the_original(example: &str, compiler: &str, emulator: &str) {
    let sandbox = Sandbox::with(&[("rig.c", include_str!("rig.c"))]);
    [example, "runtime"].iter().for_each(|name| sandbox.copy_example(name));
    let run = |sources: &str| {
        let flags = "-w -static -finstrument-functions -finstrument-functions-exclude-file-list=airtight,rig.c";
        sandbox.run(0, &format!("{compiler} {flags} {sources} rig.c -o program && timeout 60 {emulator} program")).out
    };
    let expected = run(&format!("{example}/src/*.c"));
    assert_eq!(expected.len(), "12345678\n".len());
    for options in ["", "--all"] {
        sandbox.run(0, &format!("airtight instrument {example} --out out {options}"));
        assert_eq!(run("out/*.c"), expected);
    }
    // With its own start-up code and linker script, and no C library.
    let sources = "../runtime/$(START).s ../runtime/string.c ../out/*.c";
    sandbox.run(0, &format!("make -C {example} ELF=guarded.elf 'SOURCES=$(wildcard {sources})'"));
}

#[test]
fn the_telemetry_link_behaves_as_the_original() {
    behaves_as_the_original("telemetry-link", "arm-linux-gnueabihf-gcc -fshort-enums", "qemu-arm");
}

#[test]
fn the_flap_actuator_behaves_as_the_original() {
    behaves_as_the_original("flap-actuator", "powerpc-linux-gnu-gcc", "qemu-ppc");
}
