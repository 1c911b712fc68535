//! Weak defaults whose replacements are linked and not analysed.

use super::{MAIN, MAKE, SLOT, assert_note, build, check, configure};
use crate::sandbox::{Sandbox, items, open_checks, texts};

const SLOT_IN_ASSEMBLY: &str = ".global slot\n.type slot, %function\nslot: mov r0, #4\nbx lr\n";

#[test]
fn a_weak_function_gives_way_to_assembly() {
    let alias = "int zero(void) { return 0; }\nint slot(void) __attribute__((weak, alias(\"zero\")));\n";
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("default.c", alias), ("slot.s", SLOT_IN_ASSEMBLY)]);
    configure(&sandbox, MAKE, "add_executable(app main.c default.c slot.s)");
    assert_note(&check(&sandbox, 0, "app"), "even if slot.s overrides it");
    for default in [alias.to_owned(), format!("__attribute__((weak)) {SLOT}")] {
        sandbox.write("default.c", default);
        sandbox.run(0, "cmake --build build && cp build/app shipped.elf");
        sandbox.run(0, "airtight check build");
        for program in ["app", "shipped.elf"] {
            let report = check(&sandbox, 1, program);
            assert_eq!(texts(open_checks(&report), "kind"), ["bounds"]);
            assert!(texts(items(&report["assumptions"]), "subject").contains(&"slot"));
            assert_note(&report, "weak definition of `slot` gives way");
        }
    }
}

#[test]
fn a_weak_object_gives_way_to_an_excluded_file() {
    let main = "__attribute__((weak)) int divisor = 2;\nint main(void) { return 8 / divisor; }\n";
    let sandbox = Sandbox::with(&[("main.c", main), ("board.c", "int divisor = 4;\n")]);
    configure(&sandbox, MAKE, "add_executable(app main.c board.c)");
    build(&sandbox);
    check(&sandbox, 0, "app");
    assert_note(&check(&sandbox, 1, "app --exclude board.c"), "weak definition of `divisor` gives way");
}

#[test]
fn of_two_weak_definitions_the_first_in_the_link_ships() {
    let weak = format!("__attribute__((weak)) {SLOT}");
    let assembly = SLOT_IN_ASSEMBLY.replace(".global", ".weak");
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("three.c", &weak), ("four.s", &assembly)]);
    configure(
        &sandbox,
        MAKE,
        "add_executable(three main.c three.c four.s)\nadd_executable(four main.c four.s three.c)",
    );
    build(&sandbox);
    for (program, result, status) in [("three", 3, 0), ("four", 4, 1)] {
        let code = sandbox.run(0, &format!("arm-linux-gnueabihf-objdump --disassemble=slot build/{program}"));
        code.says(&[&format!(", #{result}")]);
        check(&sandbox, status, program);
    }
}
