//! Justifications, baselines and `diff`.

use serde_json::Value;

use crate::certify::make_keys;
use crate::sandbox::{OPEN, SAFE, Sandbox, items, open_checks, texts};

fn open_ids(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    texts(open_checks(&sandbox.json(1, &format!("airtight check {arguments}"))), "id")
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_week_of_a_team() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example("flap-actuator");
    make_keys(&sandbox, &["nightly", "reviewer", "quality"]);
    sandbox
        .run(0, "mv flap-actuator p && sed -i /^elf/d p/airtight.toml && echo \"entry = 'boot'\" >> p/airtight.toml");
    // The team starts with its boot code, which keeps the eight analyses of this week short.
    let boot = "int trims[4];\nvolatile unsigned strap;\n\nvoid boot(void)\n{\n    trims[strap % 4] = 1;\n}\n";
    sandbox.write("p/src/boot.c", boot);
    let night = |status, day: &str, before: &str| {
        sandbox.run(status, &format!("airtight certify p --key nightly --out {day} --baseline {before}"))
    };
    sandbox.run(0, "airtight certify p --key nightly --out monday");

    sandbox.edit("p/src/boot.c", "int trims", "/* Start-up. */\n\nint trims");
    night(0, "tuesday", "monday").says(&["0 new, 0 repaired"]);
    let hash = sandbox.run(0, "sha256sum < monday/SHA256SUMS").out;
    sandbox.run(0, "airtight verify tuesday --signers signers").says(&[&hash[..64]]);

    sandbox.edit("p/src/boot.c", "% 4", "% 5");
    let fault = night(1, "wednesday", "tuesday").says(&["1 regression", "trims[strap % 5]"]).out;
    let id = fault.split("airtight explain ").nth(1).unwrap().lines().next().unwrap();
    sandbox.run(0, &format!("airtight justify {id} p --reason 'Only two strap pins are wired.'"));
    sandbox.edit("p/src/boot.c", "void boot(void)\n{", "\n\nvoid boot(void) { // Runs first.");
    night(0, "thursday", "tuesday").says(&["1 unproved", "1 check is open and justified"]);
    sandbox.run(0, "pdftotext thursday/report.pdf -").says(&["Only two strap pins", "tester"]);

    sandbox.edit("p/src/boot.c", "trims[4]", "trims[3]");
    night(1, "friday", "thursday").says(&["is stale", "facts have changed"]);
    sandbox.edit("p/src/boot.c", "trims[3]", "trims[5]");
    night(0, "saturday", "friday").says(&["1 repaired", "its check is now proved"]);
    sandbox.run(
        0,
        "airtight sign saturday --key reviewer --role reviewer && airtight sign saturday --key quality --role QA",
    );
    sandbox.run(0, "airtight verify saturday --signers signers --require 3 --require-role qa --sources p");
    sandbox.run(0, "cd friday && xmllint --noout --schema results.xsd results.xml");
}

#[test]
fn a_justification_ends_when_its_function_changes() {
    let sandbox = Sandbox::with(&[("a.c", OPEN)]);
    sandbox.run(0, &format!("airtight justify {} a.c --reason 'Never 4.' --author QA", open_ids(&sandbox, "a.c")[0]));
    let report = sandbox.json(0, "airtight check a.c");
    assert_eq!(
        (&report["summary"]["unproved"], &open_checks(&report)[0]["justification"]["author"]),
        (&1.into(), &"QA".into())
    );
    let sarif: Value = serde_json::from_str(&sandbox.run(0, "airtight check a.c --format sarif").out).unwrap();
    assert_eq!(sarif["runs"][0]["results"][0]["suppressions"][0]["status"], "accepted");
    sandbox.run(0, "airtight check a.c --target mpc5554");
    sandbox.edit("a.c", "= 1;", "= 2;");
    sandbox.run(1, "airtight check a.c").says(&["its function has changed"]);
}

#[test]
fn no_reason_stands_in_for_code_that_was_never_analysed() {
    let sandbox = Sandbox::with(&[("a.c", "int t[2], i = 2;\nint main(void) {\n  t[i] = 0;\n  return t[i - 1];\n}\n")]);
    sandbox
        .run(0, &format!("airtight justify {} a.c --reason Fine.", open_ids(&sandbox, "a.c")[0]))
        .says(&["still counts"]);
    sandbox.run(1, "airtight check a.c").says(&["insufficient"]);
}

#[test]
fn assumptions_can_be_justified_and_proved_checks_cannot() {
    let sandbox = Sandbox::with(&[("a.c", &OPEN.replace("% 5", "% 4"))]);
    let report = sandbox.json(0, "airtight check a.c");
    let justify = |item: &Value| format!("airtight justify {} a.c --reason 'See the data sheet.'", item["id"]);
    sandbox.run(2, &justify(&report["checks"][0])).complains(&["needs no justification"]);
    sandbox.run(0, &justify(&report["assumptions"][0]));
    assert_eq!(sandbox.json(0, "airtight check a.c")["assumptions"][0]["justification"]["standing"], "valid");
}

#[test]
fn two_reviewers_work_merges_and_the_cover_names_the_commit() {
    let sandbox = Sandbox::with(&[("a.c", &OPEN.replace("return 0;", "return 1 / sensor();"))]);
    let ids = open_ids(&sandbox, "a.c");
    sandbox.run(0, "git init -q -b trunk && git config user.name 'Git User' && git config user.email a@example.com");
    sandbox.run(0, "git add . && git commit -qm Start");
    for (branch, id) in ["one", "two"].iter().zip(&ids) {
        sandbox
            .run(0, &format!("git checkout -qb {branch} trunk && airtight justify {id} a.c --reason Fine."))
            .says(&["Git User"]);
        sandbox.run(0, "git add . && git commit -qm Justify");
    }
    let commit = sandbox.run(0, "git merge -q --no-edit one && git rev-parse HEAD").out;
    assert_eq!(sandbox.json(0, "airtight certify a.c --out pack")["project"]["commit"], commit.trim());
    let later = sandbox.json(0, "echo >> a.c && airtight certify a.c --out later");
    assert!(later["project"]["commit"].as_str().unwrap().ends_with("with uncommitted changes"));
}

#[test]
fn a_justification_of_format_1_is_read() {
    let record = include_str!("../formats/justification-1.toml");
    let sandbox = Sandbox::with(&[("a.c", SAFE), ("airtight-justifications/old.toml", record)]);
    sandbox.run(0, "airtight check a.c").says(&["Obsolete  airtight-justifications/old.toml"]);
    sandbox.edit("airtight-justifications/old.toml", "reason", "<<<<<<< reason");
    sandbox.run(2, "airtight check a.c").complains(&["old.toml:7:"]);
}

#[test]
fn diff_tells_regressions_from_repairs() {
    let sandbox = Sandbox::with(&[("a.c", OPEN)]);
    sandbox.run(1, "airtight check a.c --format json > old.json");
    sandbox.run(0, "airtight check a.c --baseline old.json").says(&["1 unchanged", "no regression"]);
    sandbox.edit("a.c", "store(sensor() % 5);", "int other(void);\n    table[0] = other() | 1 / other();");
    sandbox.run(1, "airtight check a.c --format json > new.json");
    let changes = sandbox.json(1, "airtight diff old.json new.json");
    assert_eq!(texts(items(&changes["new"]), "topic"), ["check", "function", "assumption"]);
    assert_eq!(texts(items(&changes["repaired"]), "topic"), ["check", "assumption"]);
    sandbox.run(1, "airtight diff old.json new.json").says(&[
        "`store` is no longer reached",
        "(now unreachable)",
        "of the repaired, 1 only justified, skipped or not reached",
        "3 regressions",
    ]);
    sandbox
        .run(1, "airtight diff old.json new.json --format markdown")
        .says(&["### New", "| function | store | a.c:3 |"]);
    sandbox.run(0, "airtight diff new.json new.json");
}
