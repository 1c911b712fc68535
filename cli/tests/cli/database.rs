//! `compile_commands.json`.

use serde_json::{Value, json};

use crate::sandbox::{SAFE, Sandbox, items, texts};

/// Each entry as its file and its command, built in `build/`.
fn describe(sandbox: &Sandbox, entries: &[(&str, &str)]) {
    let entry =
        |(file, command): &(&str, &str)| json!({"directory": sandbox.path("build"), "file": file, "command": command});
    sandbox.write("build/compile_commands.json", format!("{:#}", entries.iter().map(entry).collect::<Value>()));
}

#[test]
fn each_file_gets_its_own_flags() {
    let sandbox = Sandbox::with(&[
        (
            "src/a.c",
            "#include <b.h>\n_Static_assert(sizeof NAME == 4 && (char)-1 < 0 && DEEP, \"\");\nint main(void) { return b(); }\n",
        ),
        (
            "src/b.c",
            "enum e { A };\n_Static_assert(sizeof(enum e) == 1 && (char)-1 > 0, \"\");\nint any(void);\nint b(void) { return any() + 1; }\n",
        ),
        ("my inc/b.h", "int b(void);\n"),
        ("build/outer.rsp", "\"-I../my inc\"\r\n@inner.rsp"),
        ("build/inner.rsp", "-DDEEP"),
    ]);
    let database = json!([
        {"directory": sandbox.path("build"), "file": "../src/a.c",
         "command": "ccache powerpc-eabi-gcc @outer.rsp \"-DNAME=\\\"a b\\\"\" -fsigned-char -c ../src/a.c"},
        {"directory": "..", "file": "src\\b.c", "arguments": ["powerpc-eabi-gcc", "-fshort-enums", "-fwrapv", "-c", "src/b.c"]},
        {"directory": "..", "file": "src/start.S", "arguments": ["powerpc-eabi-gcc", "-c", "src/start.S"]},
        {"directory": "..", "file": "src/ui.cpp", "arguments": ["powerpc-eabi-g++", "-std=c++17", "-c", "src/ui.cpp"]},
    ]);
    sandbox.write("build/compile_commands.json", format!("\u{feff}{database:#}").replace('\n', "\r\n"));
    let report = sandbox.json(0, "airtight check build");
    assert_eq!(report["target"], "e200");
    assert_eq!(
        report["not_analysed"],
        json!([{"path": "src/start.S", "reason": "assembly"}, {"path": "src/ui.cpp", "reason": "C++"}])
    );
    let inputs = texts(items(&report["inputs"]), "path");
    assert!(
        ["build/compile_commands.json", "build/inner.rsp", "src/a.c", "my inc/b.h"]
            .iter()
            .all(|it| inputs.contains(it)),
        "{inputs:?}"
    );
}

#[test]
fn two_programs_get_a_message_that_says_how_to_choose() {
    let sandbox = Sandbox::with(&[("app/main.c", SAFE), ("boot/main.c", "int main(void) { return 0; }\n")]);
    describe(&sandbox, &[("../app/main.c", "cc"), ("../boot/main.c", "cc")]);
    sandbox.run(2, "airtight check build").complains(&[
        "`main` is defined twice",
        "app/main.c",
        "boot/main.c",
        "--exclude",
    ]);
    sandbox.run(0, "airtight check build --exclude boot").says(&["boot/main.c (excluded by boot)"]);

    describe(
        &sandbox,
        &[("../app/main.c", "cc -o flight.dir/main.o"), ("../app/main.c", "cc -DSIM -o sim.dir/main.o")],
    );
    sandbox.run(2, "airtight check build").complains(&["twice", "--exclude sim.dir or --exclude flight.dir"]);
    assert_eq!(sandbox.json(0, "airtight check build --exclude sim.dir")["not_analysed"], json!([]));

    describe(&sandbox, &[("../app/main.c", "cc -o one.o"), ("../app/main.c", "cc -Wall -o two.o")]);
    sandbox.run(0, "airtight check build").says(&["listed twice with the same flags"]);
}

#[test]
fn the_abi_follows_the_build_and_is_one_for_all_files() {
    let old_abi = "struct s { char c; };\n_Static_assert(sizeof(struct s) == 4, \"\");\nint main(void) {}\n";
    let sandbox = Sandbox::with(&[("a.c", old_abi), ("b.c", "int b;\n")]);
    describe(&sandbox, &[("../a.c", "cc -mabi=apcs-gnu")]);
    sandbox.run(0, "airtight check build --target cortex-m4");
    describe(&sandbox, &[("../a.c", "cc -mabi=apcs-gnu"), ("../b.c", "cc")]);
    sandbox.run(2, "airtight check build").complains(&["two ABIs", "a.c", "b.c"]);
}

#[test]
fn the_builds_own_headers_need_cc() {
    let sandbox = Sandbox::with(&[(
        "a.c",
        "#include <sys/reent.h>\n_Static_assert(__ARM_ARCH == 6, \"\");\nint main(void) {}\n",
    )]);
    describe(&sandbox, &[("../a.c", "arm-none-eabi-gcc -mcpu=cortex-m0 -mthumb -c ../a.c")]);
    sandbox.run(2, "airtight check build").complains(&["sys/reent.h", "--cc arm-none-eabi-gcc"]);
    assert_eq!(sandbox.json(0, "airtight check build --cc arm-none-eabi-gcc")["target"], "cortex-m0");
}

#[test]
fn a_bad_entry_is_named_with_its_line() {
    let sandbox = Sandbox::with(&[("a.c", SAFE), ("loop", "@loop")]);
    for (entry, expected) in [
        (r#"{"file": "a.c"}"#, "neither `arguments` nor `command`"),
        (r#"{"command": "cc"}"#, "missing field `file`"),
        (r#"{"file": "a.c", "command": "cc 'a"}"#, "never closed"),
        (r#"{"file": "a.c", "command": "cc @loop"}"#, "name itself"),
        (r#"{"file": "a.c", "command": "cc -I"}"#, "`-I` needs a value"),
        (r#"{"file": "a.c", "command": "cc", "directory": "/moved/away"}"#, "write the database again"),
        (r#"{"file": "a.c" "command": "cc"}"#, "not a compilation database"),
    ] {
        sandbox.write("compile_commands.json", format!("[\n\n{entry}\n]"));
        sandbox.run(2, "airtight check").complains(&["compile_commands.json:3:", expected]);
    }
}
