//! `--program`, against what real compilers and linkers build.

mod cmake;
mod elf;
mod linking;
mod overrides;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::sandbox::{Sandbox, items, texts};

const CC: &str = "arm-linux-gnueabihf-gcc";
const MAKE: &str = "Unix Makefiles";

/// The default of `slot` is out of bounds, and `SLOT` is not.
const MAIN: &str = "int slot(void);\nint table[4];\nint main(void) { return table[slot()]; }\n";
const SLOT: &str = "int slot(void) { return 3; }\n";
const DEFAULT_SLOT: &str = "int slot(void) { return 4; }\n";

/// Writes the `rules` for CMake, and configures them in `build/`.
fn configure(sandbox: &Sandbox, generator: &str, rules: &str) {
    sandbox.write("CMakeLists.txt", format!("cmake_minimum_required(VERSION 3.16)\nproject(p C ASM)\n{rules}\n"));
    let cross = format!("-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER={CC} -DCMAKE_C_COMPILER_WORKS=ON");
    let options = "-DCMAKE_BUILD_TYPE=Debug -DCMAKE_EXPORT_COMPILE_COMMANDS=ON";
    sandbox.run(0, &format!("cmake -S . -B build -G '{generator}' {cross} {options}"));
}

fn build(sandbox: &Sandbox) {
    sandbox.run(0, "cmake --build build");
}

#[track_caller]
fn check(sandbox: &Sandbox, status: i32, program: &str) -> Value {
    sandbox.json(status, &format!("airtight check build --program {program}"))
}

/// The C files that were read, sorted.
fn analysed(report: &Value) -> Vec<&str> {
    let paths: BTreeSet<_> = texts(items(&report["inputs"]), "path").into_iter().collect();
    paths.into_iter().filter(|path| path.ends_with(".c")).collect()
}

/// The project's C files that the symbol tables of `binaries` name, sorted. They must lie in the top folder.
fn linked(sandbox: &Sandbox, binaries: &str) -> Vec<String> {
    let table = sandbox.run(0, &format!("arm-linux-gnueabihf-readelf -sW {binaries}")).out;
    let files = table.lines().filter(|line| line.contains(" FILE ")).filter_map(|line| line.split(' ').next_back());
    let own: BTreeSet<_> = files.filter(|name| name.ends_with(".c") && sandbox.path(name).is_file()).collect();
    own.into_iter().map(str::to_owned).collect()
}

#[track_caller]
fn assert_note(report: &Value, part: &str) {
    assert!(report["notes"].to_string().contains(part), "`{part}` is not in {:#}", report["notes"]);
}
