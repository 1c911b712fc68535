//! `check`: its outputs, its options, and the ids of checks.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::sandbox::{OPEN, SAFE, Sandbox, items, open_checks, texts};

#[test]
fn a_finding_has_its_place_its_call_path_and_its_id() {
    let sandbox = Sandbox::with(&[("src/a.c", OPEN)]);
    let report = sandbox.json(1, "airtight check src/a.c");
    let [check] = open_checks(&report)[..] else { panic!("{report:#}") };
    let found = ["kind", "verdict", "file", "line", "column", "function"].map(|field| &check[field]);
    assert_eq!(json!(found), json!(["bounds", "unproved", "src/a.c", 4, 5, "store"]));
    assert_eq!(texts(items(&check["trace"]), "function"), ["main"]);
    assert_eq!(
        (&report["format"], &report["target"], &report["binary"]),
        (&json!(1), &json!("cortex-m4"), &Value::Null)
    );
    assert!(texts(items(&report["assumptions"]), "subject").contains(&"sensor"));
    let counted: u64 = report["summary"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
    assert_eq!(counted as usize, items(&report["checks"]).len());

    let explain = format!("airtight explain {}", &check["id"].as_str().unwrap()[..8]);
    let output = sandbox.run(1, "airtight check src/a.c");
    let output =
        output.says(&["unproved[bounds]", "--> src/a.c:4:5", "table[index] = 1;", "main > store", &explain, "FAIL"]);
    assert_eq!(output.errors, "");
}

#[test]
fn ids_are_unique_and_survive_edits_elsewhere_and_a_move() {
    let twice = OPEN.replace("table[index] = 1;", "table[index % 4] = 1;\n    table[index % 4] = 1;");
    let edited =
        format!("// A new head.\nstatic int other(int x) {{ return x / 2; }}\n\n{}", twice.replace("    ", "\t"));
    let sandbox = Sandbox::with(&[("old/a.c", &twice), ("moved/deeper/a.c", &edited)]);
    let ids = |folder: &str| {
        let report = sandbox.json(0, &format!("airtight check {folder}/a.c"));
        let ids = texts(items(&report["checks"]).iter().filter(|check| check["function"] != "other"), "id");
        assert!(ids.iter().all(|id| id.len() == 16) && ids.iter().collect::<BTreeSet<_>>().len() == ids.len());
        ids.join(" ")
    };
    assert!(ids("old").len() > 32);
    assert_eq!(ids("old"), ids("moved/deeper"));
}

#[test]
fn a_function_in_a_header_has_its_checks_once_with_the_worst_verdict() {
    let sandbox = Sandbox::with(&[
        ("get.h", "static inline int get(int *p, int i) { return p[i]; }\n"),
        ("a.c", "#include \"get.h\"\nint t[2]; int other(void);\nint main(void) { get(t, 1); return other(); }\n"),
        (
            "b.c",
            "#include \"get.h\"\nextern int t[2]; int any(void);\nint other(void) { return get(t, any() ? 0 : 2); }\n",
        ),
    ]);
    let report = sandbox.json(1, "airtight check a.c b.c");
    let bounds = items(&report["checks"]).iter().filter(|check| check["file"] == "get.h" && check["kind"] == "bounds");
    assert_eq!(texts(bounds, "verdict"), ["unproved"]);
    assert_eq!(texts(items(&report["functions"]), "name"), ["main", "other", "get"]);
}

#[test]
fn a_proof_of_little_looks_like_one() {
    let source = "int t[2], zero;\nvoid after(void) { t[1] = 1; }\nvoid UART0_IRQHandler(void) { t[0] = 1; }\n\
                  int main(void) {\n  t[zero + 2] = 0;\n  t[zero] = 1;\n  after();\n}\n";
    let sandbox = Sandbox::with(&[("a.c", source)]);
    let expected =
        ["2 of 3 functions", "--interrupt UART0_IRQHandler", "Behind error  a.c:6, after()", "Cut by  bounds at a.c:5"];
    sandbox.run(1, "airtight check a.c").says(&expected);
    sandbox.run(1, "airtight check a.c --skip bounds").says(&["counts although the kind is skipped"]);
}

#[test]
fn a_skipped_kind_is_out_of_the_verdict_and_in_the_summary() {
    let sandbox = Sandbox::with(&[("a.c", "int any(void);\nint main(void) { return any() << 4; }\n")]);
    sandbox.run(1, "airtight check a.c");
    sandbox.run(0, "airtight check a.c --skip shift").says(&["Skipped  shift (1 check, 1 open)"]);
    assert!(open_checks(&sandbox.json(0, "airtight check a.c --skip shift")).is_empty());
}

#[test]
fn the_command_line_wins_over_the_project_file() {
    let project = "target = 'mpc5554'\nsources = 'src'\ninclude-dirs = ['inc']\ndefines = ['LAST=3']\n";
    let source = "#include <size.h>\nint table[SIZE];\nint main(void) { return table[LAST]; }\n";
    let sandbox = Sandbox::with(&[
        ("p/airtight.toml", project),
        ("p/src/a.c", source),
        ("p/inc/size.h", "#define SIZE 4\n"),
        ("small/size.h", "#define SIZE 2\n"),
    ]);
    assert_eq!(sandbox.json(0, "airtight check p")["target"], "mpc5554");
    assert_eq!(sandbox.json(0, "cd p && airtight check --target cortex-m0")["target"], "cortex-m0");
    assert_eq!(open_checks(&sandbox.json(1, "airtight check p/airtight.toml -DLAST=4"))[0]["file"], "src/a.c");
    sandbox.run(1, "airtight check p -I small");
}

#[test]
fn project_files_are_read_as_people_save_them() {
    let text = "# Förderband\r\nname = 'Größe'\r\nsources = ['my src\\*.c']";
    let sandbox = Sandbox::with(&[("é [1]/my src/a.c", SAFE)]);
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{text}").into(), utf16, text.chars().map(|c| c as u8).collect()] {
        sandbox.write("é [1]/airtight.toml", bytes);
        assert_eq!(sandbox.json(0, "airtight check 'é [1]'")["project"]["name"], "Größe");
    }
}

#[test]
fn a_project_file_of_format_1_is_read() {
    let sandbox = Sandbox::with(&[("airtight.toml", include_str!("../formats/project-1.toml")), ("src/a.c", SAFE)]);
    let report = sandbox.json(0, "airtight check");
    assert_eq!((&report["project"]["part_number"], &report["target"]), (&json!("FG-100"), &json!("cortex-m0")));
}

#[test]
fn a_printed_target_can_be_used() {
    let sandbox =
        Sandbox::with(&[("a.c", "_Static_assert((char)-1 > 0 && __BYTE_ORDER__ == 4321, \"\");\nint main(void) {}\n")]);
    sandbox.run(0, "airtight targets").says(&["cortex-m4 ", "(the default)", "mpc5554"]);
    sandbox.run(0, "airtight targets show mpc5554 > board.toml && airtight check a.c --target board.toml");
}

#[test]
fn a_compiler_can_be_measured_and_compared() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    let probe = "airtight targets probe --cc 'arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb'";
    let report = sandbox.json(0, &format!("{probe} > measured.toml && airtight check a.c --target measured.toml"));
    assert!(texts(items(&report["inputs"]), "path").contains(&"measured.toml"));
    sandbox.run(0, &format!("{probe} --target cortex-m4"));
    sandbox.run(1, &format!("{probe} --target tms570")).says(&["byte-order"]);
}

#[test]
fn sarif_and_junit_carry_the_finding() {
    let sandbox = Sandbox::with(&[("a b.c", OPEN)]);
    let report = sandbox.json(1, "airtight check 'a b.c'");
    let sarif: Value = serde_json::from_str(&sandbox.run(1, "airtight check 'a b.c' --format sarif").out).unwrap();
    let [result] = items(&sarif["runs"][0]["results"]) else { panic!("{sarif:#}") };
    assert_eq!(result["partialFingerprints"]["airtightId/v1"], open_checks(&report)[0]["id"]);
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "a%20b.c");
    assert_eq!(items(&result["codeFlows"][0]["threadFlows"][0]["locations"]).len(), 2);
    let failing = "xmllint --xpath 'string(//testcase[failure]/@name)' -";
    assert_eq!(sandbox.run(0, &format!("airtight check 'a b.c' --format junit | {failing}")).out.trim(), "store");
}
