//! Contracts as a user meets them. The pairs under the engine's `tests/cases` hold what they prove and catch.

use serde_json::Value;

use crate::sandbox::{Sandbox, items, open_checks, texts};

const CALLER: &str = "int sample(int channel);\nint table[4];\nint main(void) { return table[sample(9)]; }\n";
const LABEL: &str = "#include <string.h>
void label(char *out, const char *name) {
    strcpy(out, \"[\");
    strcat(out, name);
    strcat(out, \"]\");
}
";

fn assumptions<'r>(report: &'r Value, kind: &str) -> Vec<&'r str> {
    texts(items(&report["assumptions"]).iter().filter(|it| it["kind"] == kind), "subject")
}

fn annotated(annotation: &str) -> Sandbox {
    Sandbox::with(&[("a.c", &format!("{annotation}\n{CALLER}"))])
}

#[test]
fn a_file_of_contracts_sees_the_unit_and_is_listed() {
    let source = format!("#define SLOTS 4\ntypedef struct {{ int a; }} unit_t;\n{CALLER}");
    let contracts = "typedef struct { int a; } unit_t;\n//@ ensures 0 <= \\result < SLOTS;\nint sample(int);\n\
                     //@ requires 1;\nvoid absent(void);\n";
    let sandbox = Sandbox::with(&[("a.c", &source), ("b.c", "int other;"), ("c.h", contracts)]);
    sandbox.run(1, "airtight check a.c b.c");
    sandbox.run(0, "airtight check a.c b.c --contracts c.h").says(&["c.h:5", "no such function"]);
    sandbox.write("airtight.toml", "sources = '*.c'\ncontracts = 'c.h'");
    assert_eq!(assumptions(&sandbox.json(0, "airtight check"), "contract"), ["sample"]);
    sandbox.run(2, "airtight check --contracts none.h").complains(&["none.h", "freertos"]);
}

#[test]
fn a_compiler_that_preprocesses_loses_no_contract() {
    let sandbox = annotated("#define LAST 8\n//@ requires channel <= LAST;");
    let report = sandbox.json(1, "airtight check a.c --cc arm-none-eabi-gcc");
    assert_eq!(texts(open_checks(&report), "kind"), ["contract"]);
}

#[test]
fn a_syntax_error_has_its_place() {
    for (clause, place) in [
        ("/*@ requires channel > ; */", "a.c:1:24"),
        ("/*@ requires channel > 0\n    ensures \\result == 0; */", "a.c:2:5"),
        ("//@ requires (channel > 0;", "a.c:1:26"),
        ("//@ requires 0 < channel > 1;", "a.c:1:26"),
    ] {
        annotated(clause).run(2, "airtight check a.c").complains(&[place]);
    }
}

#[test]
fn other_acsl_is_never_trusted_and_is_an_error_in_a_file_of_contracts() {
    for contract in [
        "/*@ requires \\forall int i; i > channel; ensures \\result == 0; */",
        "/*@ requires is_ready(channel); ensures \\result == 0; */",
        "/*@ requires chanel < 4; ensures \\result == 0; */",
        "/*@ ensures \\result == 0 <==> \\true; */",
        "/*@ ensures \\valid(table) ==> \\result == 0; */",
        "/*@ behavior low: assumes channel < 4; ensures \\result == 0; */",
        "//@ behavior low:\n//@ assumes channel < 4;\n//@ ensures \\result == 0;",
        "/*@ ensures \\result == 0; behavior any: requires channel < 4; */",
        "/*@ admit ensures \\result == 0; */",
    ] {
        let sandbox =
            Sandbox::with(&[("a.c", &format!("extern int table[4];\n{contract}\n{CALLER}")), ("b.c", CALLER)]);
        sandbox.run(1, "airtight check a.c").says(&["is not used", "unproved[bounds]"]);
        sandbox.write("c.h", format!("{contract}\nint sample(int channel);\n"));
        sandbox.run(2, "airtight check b.c --contracts c.h").complains(&["c.h:1:"]);
    }
    let sandbox = Sandbox::with(&[(
        "a.c",
        "/*@{*/\nint f(void);\nint main(void) {\n//@ assert \\false;\nreturn 1 / f(); }\n//@}\n",
    )]);
    let output = sandbox.run(1, "airtight check a.c").says(&["a.c:4:5", "is not used", "division"]);
    assert_eq!(output.out.matches("is not used").count(), 1);
}

#[test]
fn a_lost_assigns_takes_the_others_with_it() {
    let source = "int a[2];\n/*@ assigns \\nothing; assigns p[..]; */ void f(int *p);\nint main(void) { f(a); return 1 / (a[1] + 1); }";
    Sandbox::with(&[("a.c", source)]).run(1, "airtight check a.c").says(&["division"]);
}

#[test]
fn a_derived_contract_asks_for_exactly_the_room_that_is_needed() {
    let caller =
        "void label(char *, const char *);\nint main(void) { char out[ROOM]; label(out, \"pitch\"); return 0; }";
    let sandbox = Sandbox::with(&[("label.c", LABEL), ("main.c", caller)]);
    sandbox.run(0, "airtight contracts label.c > label.h");
    assert!(sandbox.read("label.h").contains("\\valid(out + (0 .. strlen(name) + 2))"));
    sandbox.run(0, "gcc -fsyntax-only -Wall -Werror -include label.h label.c");
    sandbox.run(0, "airtight check label.c --modular --contracts label.h");
    sandbox.run(0, "airtight check main.c -DROOM=8 --contracts label.h");
    sandbox.run(1, "airtight check main.c -DROOM=7 --contracts label.h").says(&["error[contract]"]);
}

#[test]
fn a_function_without_a_derived_contract_is_named() {
    let source = "static const int gains[8];\nint gain(int at) { return gains[at]; }\nint broken(void) { return gains[gains[0] - 1]; }";
    let output = Sandbox::with(&[("a.c", source)]).run(1, "airtight contracts a.c");
    output.says(&["requires 0 <= at <= 7;", "no contract was found for `broken`"]).complains(&["`broken`", "a.c:3"]);
}

#[test]
fn an_open_check_says_when_it_fails() {
    let source = "#include <string.h>\nchar line[1024];\n//@ requires offset < 1024;\n\
                  void mark(unsigned offset) { strcpy(line + offset, \"(long)\"); }";
    Sandbox::with(&[("a.c", source)]).run(1, "airtight check a.c --modular").says(&["fails when `offset >= 1018`"]);
}

#[test]
fn bounds_of_the_environment_are_listed_or_refused() {
    let sandbox =
        Sandbox::with(&[("a.c", CALLER), ("airtight.toml", "sources = 'a.c'\nenvironment = 'sample = 0..=3'")]);
    assert_eq!(assumptions(&sandbox.json(0, "airtight check"), "environment"), ["sample"]);
    sandbox.run(1, "airtight check --environment sample=0..=4");
    for (bound, cause) in [
        ("sample=0..4", "both ends are included"),
        ("sample=3..=0", "empty"),
        ("sample=0..=0x100000000", "holds only"),
        ("table=0..=1", "volatile"),
        ("main=0..=1", "is analysed"),
        ("smaple=0..=1", "no function or variable"),
        ("0x1000=0..=1", "register region"),
    ] {
        sandbox.run(2, &format!("airtight check --environment {bound}")).complains(&[cause]);
    }
}

#[test]
fn the_text_library_is_proved_alike_by_any_number_of_threads() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example("text-library");
    let report = sandbox.json(0, "airtight check text-library --jobs 1");
    assert_eq!(items(&report["functions"]).iter().filter(|function| function["reached"] == true).count(), 20);
    assert_eq!(report, sandbox.json(0, "airtight check text-library --jobs 3"));
    assert!(assumptions(&report, "modular").contains(&"overlap of arguments"));
    sandbox.run(2, "airtight check text-library --task text_length").complains(&["--modular"]);
}

#[test]
fn the_processes_of_a_partition_are_found_and_the_faults_of_its_readme_too() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example("cabin-pressure");
    let report = sandbox.json(0, "airtight check cabin-pressure");
    assert!(items(&report["functions"]).iter().all(|function| function["reached"] == true));
    for (file, old, new) in [
        ("src/commands.c", "[LONGEST_COMMAND + 1]", "[LONGEST_COMMAND]"),
        ("src/control.c", "FULLY_OPEN 1000", "FULLY_OPEN 1001"),
        ("airtight.toml", "environment", "# environment"),
        ("src/main.c", "sizeof(struct air_data)", "sizeof(struct air_data) + 1"),
    ] {
        let file = format!("cabin-pressure/{file}");
        sandbox.edit(&file, old, new);
        sandbox.run(1, "airtight check cabin-pressure");
        sandbox.edit(&file, new, old);
    }
}
