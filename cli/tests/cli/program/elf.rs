//! The files of an ELF that CMake does not make.

use serde_json::{Value, json};

use super::{CC, DEFAULT_SLOT, MAIN, SLOT, analysed, assert_note, check};
use crate::sandbox::{SAFE, Sandbox};

/// Compiles `SOURCE.c` to `SOURCE.o` for each of `sources`, and records that in `build/` as Bear would.
fn compile(sandbox: &Sandbox, flags: &str, sources: &[&str]) {
    let entry = |source: &&str| {
        let command = format!("{CC} {flags} -c {source}.c -o {source}.o");
        sandbox.run(0, &command);
        json!({"directory": "..", "file": format!("{source}.c"), "command": command})
    };
    sandbox.write("build/compile_commands.json", sources.iter().map(entry).collect::<Value>().to_string());
}

/// `flight.elf` has its own `slot`, and `bench.elf` takes the library's.
fn two_programs(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("flight/main.c", MAIN),
        ("flight/slot.c", SLOT),
        ("bench/main.c", MAIN),
        ("board/slot.c", DEFAULT_SLOT),
    ]);
    compile(&sandbox, flags, &["flight/main", "flight/slot", "bench/main", "board/slot"]);
    sandbox.run(0, "arm-linux-gnueabihf-gcc-ar rcs libboard.a board/slot.o");
    sandbox.run(0, &format!("{CC} {flags} flight/*.o libboard.a -o build/flight.elf"));
    sandbox.run(0, &format!("{CC} {flags} bench/*.o libboard.a -o build/bench.elf"));
    sandbox
}

#[test]
fn the_units_of_the_dwarf_are_the_program() {
    for flags in ["-g", "-gdwarf-2", "-g -O2 -flto", "-g -fdebug-prefix-map=$PWD=/elsewhere"] {
        let sandbox = two_programs(flags);
        assert_eq!(analysed(&check(&sandbox, 0, "build/flight.elf")), ["flight/main.c", "flight/slot.c"], "{flags}");
        assert_eq!(analysed(&check(&sandbox, 1, "bench.elf")), ["bench/main.c", "board/slot.c"], "{flags}");
    }
}

#[test]
fn the_project_may_have_been_copied_since_the_build() {
    let sandbox = two_programs("-g");
    let report = sandbox.json(0, "cp -r . ../copy && cd ../copy && airtight check build --program flight.elf");
    assert_eq!(analysed(&report), ["flight/main.c", "flight/slot.c"]);
}

#[test]
fn a_file_of_the_same_name_is_no_substitute() {
    let sandbox = Sandbox::with(&[("app/main.c", SAFE), ("boot/main.c", MAIN), ("boot/slot.c", DEFAULT_SLOT)]);
    sandbox.run(0, &format!("{CC} -g boot/*.c -o boot.elf"));
    compile(&sandbox, "-g", &["app/main"]);
    sandbox.run(2, "airtight check build --program boot.elf").complains(&["boot.elf", "any file of the database"]);
    compile(&sandbox, "-g", &["app/main", "boot/main"]);
    let report = check(&sandbox, 1, "boot.elf");
    assert_eq!(analysed(&report), ["boot/main.c"]);
    assert_note(&report, "the database lacks 1 file of boot.elf: boot/slot.c");
}

#[test]
fn assembly_without_dwarf_is_listed() {
    let sandbox = Sandbox::with(&[("main.c", SAFE), ("start.s", "start: bx lr\n"), ("other.s", "other: bx lr\n")]);
    let entry = |(file, flags): (&str, &str)| {
        let command = format!("{CC} {flags} -c {file} -o {file}.o");
        sandbox.run(0, &command);
        json!({"directory": "..", "file": file, "command": command})
    };
    let entries = [("main.c", "-g"), ("start.s", ""), ("other.s", "")].map(entry);
    sandbox.write("build/compile_commands.json", json!(entries).to_string());
    sandbox.run(0, &format!("{CC} main.c.o start.s.o -o app.elf"));
    assert_eq!(check(&sandbox, 0, "app.elf")["not_analysed"], json!([{"path": "start.s", "reason": "assembly"}]));
}

#[test]
fn a_wrapper_in_the_symbol_table_is_called() {
    let wrapper = "int __real_slot(void);\nint __wrap_slot(void) { return __real_slot() + 1; }\n";
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("slot.c", SLOT), ("wrapper.c", wrapper)]);
    compile(&sandbox, "-g", &["main", "slot", "wrapper"]);
    sandbox.run(0, &format!("{CC} *.o -Wl,--wrap=slot -o app.elf"));
    let report = check(&sandbox, 1, "app.elf");
    assert_eq!(report["summary"]["error"], 1);
    assert_note(&report, "--wrap=slot");
}

#[test]
fn an_elf_that_cannot_tell_is_refused() {
    let sandbox = two_programs("");
    let refused = |name: &str| sandbox.run(2, &format!("airtight check build --program {name}"));
    refused("flight.elf").complains(&["flight.elf", "with -g"]);
    refused("nothing.elf").complains(&["the ELF files: build/bench.elf, build/flight.elf"]);
    refused("flight/main.c").complains(&["flight/main.c", "ELF"]);
    sandbox.run(0, "cp build/flight.elf bench/");
    refused("flight.elf").complains(&["fits several", "bench/flight.elf, build/flight.elf"]);
}
