//! Which runs go on behind an open check, and what is said of the code behind an error.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, items, open_checks, texts};

/// The remainder on line 5 can fail only in a run that has failed the division on line 4.
const TWICE: &str = "\
int sensor(void);
int main(void) {
    int parts = sensor() & 7;
    int share = 100 / parts;
    return share ^ 200 % parts;
}
";

/// The last turn writes through a null pointer on line 4, and all that follows lies behind that.
const LAST_TURN: &str = "\
int sensor(void);
int a, b, table[4], *const lamps[3] = {&a, &b, 0};
void switch_off(int *lamp) {
    *lamp = 0;
}
void application(void) {
    table[sensor() & 7] = 1;
}
int main(void) {
    for (int i = 0; i < 3; i++)
        switch_off(lamps[i]);
    application();
    table[0] = 2;
}
";

fn open_lines(report: &Value) -> Vec<u64> {
    open_checks(report).iter().map(|check| check["line"].as_u64().unwrap()).collect()
}

/// Justifies each check that is open now, by the first `digits` of its id.
fn justify_all(sandbox: &Sandbox, input: &str, digits: usize) {
    for id in texts(open_checks(&sandbox.json(1, &format!("airtight check {input}"))), "id") {
        sandbox.run(0, &format!("airtight justify {} {input} --reason Accepted.", &id[..digits]));
    }
}

#[test]
fn the_runs_that_fail_a_justified_check_go_on_in_every_command() {
    let sandbox = Sandbox::with(&[("a.c", TWICE)]);
    let before = sandbox.json(1, "airtight check a.c");
    assert_eq!(open_lines(&before), [4]);
    justify_all(&sandbox, "a.c", 16);
    let after = sandbox.json(1, "airtight check a.c");
    assert_eq!(open_lines(&after), [4, 5]);
    assert_eq!(texts(items(&before["checks"]), "id"), texts(items(&after["checks"]), "id"));
    assert_eq!(sandbox.json(1, "airtight certify a.c --out pack")["checks"], after["checks"]);
    assert_eq!(open_lines(&sandbox.json(0, "airtight explain a.c:5 a.c")), [5]);
    let guarded = sandbox.json(0, "airtight instrument a.c --out guarded").to_string();
    assert!(texts(open_checks(&after), "id").iter().all(|id| guarded.contains(id)), "{guarded}");
    justify_all(&sandbox, "a.c", 8);
    sandbox.run(0, "airtight check a.c").says(&["2 checks are open and justified"]);
}

#[test]
fn the_runs_that_fail_a_skipped_kind_go_on() {
    let source = TWICE.replace("return share ^ 200 % parts", "int table[7] = {share}; return table[parts - 1]");
    let sandbox = Sandbox::with(&[("a.c", &source)]);
    assert_eq!(open_lines(&sandbox.json(1, "airtight check a.c")), [4]);
    assert_eq!(texts(open_checks(&sandbox.json(1, "airtight check a.c --skip division")), "kind"), ["bounds"]);
}

#[test]
fn a_justification_finds_its_check_among_equal_operations_and_files_of_one_name() {
    let part = |name: &str, mask: u32| {
        let first = "int parts = 1, share = 100 / parts;";
        let second = format!("parts = sensor() & 7 | {mask};\nshare = 100 / parts;\nreturn 200 % parts;");
        format!("int sensor(void);\nstatic int poll(void) {{\n{first}\n{second}\n}}\nvoid {name}(void) {{ poll(); }}\n")
    };
    let main = "void uart(void), spi(void);\nint main(void) { uart(); spi(); }\n";
    let sandbox = Sandbox::with(&[("uart/io.c", &part("uart", 0)), ("spi/io.c", &part("spi", 1)), ("main.c", main)]);
    let input = "main.c uart/io.c spi/io.c";
    assert_eq!(open_lines(&sandbox.json(1, &format!("airtight check {input}"))), [5]);
    justify_all(&sandbox, input, 16);
    assert_eq!(open_lines(&sandbox.json(1, &format!("airtight check {input}"))), [5, 6]);
}

#[test]
fn a_fresh_justification_is_valid_although_it_changes_the_facts() {
    let source = "int sensor(void);\nint main(void) {\n    int level = sensor() & 1;\n    while (sensor())\n        level = level * 1000;\n}\n";
    for digits in [4, 8] {
        let sandbox = Sandbox::with(&[("a.c", source)]);
        let before = sandbox.json(1, "airtight check a.c");
        justify_all(&sandbox, "a.c", digits);
        let after = sandbox.json(0, "airtight check a.c");
        assert_ne!(texts(open_checks(&before), "values"), texts(open_checks(&after), "values"));
    }
}

#[test]
fn code_behind_an_error_is_no_part_of_a_pass_however_it_is_excused() {
    let sandbox = Sandbox::with(&[("a.c", LAST_TURN)]);
    let said = ["Behind error  a.c:13, application()", "Cut by  null at a.c:4", "code lies behind an error at a.c:4"];
    sandbox.run(1, "airtight check a.c --skip null,bounds").says(&said[1..]);
    justify_all(&sandbox, "a.c", 8);
    sandbox.run(1, "airtight check a.c").says(&said).says(&["1 valid, 1 insufficient"]);
    sandbox.run(0, "airtight explain a.c:13 a.c").says(&["only by going on behind an error"]);

    let report = sandbox.json(1, "airtight certify a.c --out pack");
    let (open, behind) = (open_checks(&report), &report["behind_errors"]);
    assert_eq!((&behind["causes"], &behind["functions"]), (&json!([open[0]["id"]]), &json!(["application"])));
    assert!(items(&behind["checks"]).contains(&open[1]["id"]) && open[1].get("cut_off").is_none(), "{report}");
    let cause = format!("<cut-by>{}</cut-by>", open[0]["id"].as_str().unwrap());
    sandbox.run(0, "cd pack && xmllint --schema results.xsd results.xml").says(&["outcome=\"fail\"", &cause]);
    sandbox.run(0, "pdftotext -l 1 pack/report.pdf -").says(&["FAIL", "null at a.c:4", "a.c:13, application()"]);
    sandbox.run(0, "cat pack/junit.xml").says(&["code lies behind an error", "has code behind an error"]);
    sandbox.run(0, "airtight verify pack").says(&["code lies behind an error at a.c:4"]);
}

#[test]
fn a_function_that_falls_behind_an_error_is_a_regression() {
    let sandbox = Sandbox::with(&[("a.c", &LAST_TURN.replace("i < 3", "i < 2"))]);
    sandbox.run(1, "airtight check a.c --format json > old.json");
    sandbox.write("a.c", LAST_TURN);
    sandbox.run(1, "airtight check a.c --format json > new.json");
    let said = ["`application` is now reached only behind an error", "Cut by  null at a.c:4"];
    sandbox.run(1, "airtight diff old.json new.json").says(&said);
}

#[test]
fn code_that_is_dead_behind_a_failed_assertion_does_not_keep_a_run_from_passing() {
    let source = "\
#include <assert.h>
int sensor(void), table[4];
int main(void) {
    if (sensor()) {
        assert(0);
        table[0] = 1;
    }
    assert(sensor() != 2);
    table[1] = 1;
}
";
    let sandbox = Sandbox::with(&[("a.c", source)]);
    justify_all(&sandbox, "a.c", 8);
    sandbox.run(0, "airtight check a.c").says(&["Dead lines  a.c:6", "PASS"]);
    assert_eq!(sandbox.json(0, "airtight check a.c").get("behind_errors"), None);
}
