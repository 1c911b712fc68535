//! `airtight qualify`, from a copy of the binary alone, and the citing of its pack.

use serde_json::Value;

use crate::certify::make_keys;
use crate::sandbox::{SAFE, Sandbox, items};

#[test]
fn a_copy_of_the_binary_passes_its_cases_and_only_it_can_cite_them() {
    let sandbox = Sandbox::with(&[("a.c", SAFE)]);
    make_keys(&sandbox, &["qa"]);
    sandbox.run(0, "cp $(command -v airtight) copy");
    // Under another compiler than the target's, the cases on layout fail, and they alone.
    let failed = sandbox
        .run(1, "./copy qualify --out failed --key qa --target cortex-m4 --cc 'arm-none-eabi-gcc -fno-short-enums'");
    assert_eq!(failed.says(&["failed[TOR-409]", "2 failed"]).out.matches("failed[").count(), 2);
    sandbox
        .run(2, "./copy certify a.c --out pack --key qa --qualification failed")
        .complains(&["qualification failed"]);

    sandbox.run(0, "./copy qualify --out kit --key qa --target mpc5554 --cc powerpc-linux-gnu-gcc").says(&["PASS"]);
    let results: Value = serde_json::from_str(&sandbox.read("kit/qualification.json")).unwrap();
    assert_eq!(results["binary"], sandbox.run(0, "sha256sum copy").out[..64]);
    assert!(items(&results["requirements"]).iter().all(|requirement| requirement["state"] == "pass"));
    sandbox.run(0, "airtight verify kit --signers signers").says(&["tool qualification", "VERIFIED"]);
    for check in [
        "sha256sum --strict -c SHA256SUMS",
        "ssh-keygen -Y verify -f ../signers -I qa -n airtight-evidence -s signatures/*.sig < SHA256SUMS",
        "xmllint --noout junit.xml",
        "qpdf --check report.pdf",
        "pdftotext report.pdf - | grep -q TOR-822",
        "grep -q 'TOR-101.*safe and faulty,PASS' traceability.csv",
    ] {
        sandbox.run(0, &format!("cd kit && {check}"));
    }

    let cited = sandbox.json(0, "./copy certify a.c --out pack --key qa --qualification kit");
    assert_eq!(cited["qualification"]["pack"], sandbox.run(0, "sha256sum kit/SHA256SUMS").out[..64]);
    sandbox.run(
        0,
        "xmllint --noout --schema pack/results.xsd pack/results.xml && grep -q qualification= pack/results.xml",
    );
    sandbox.run(0, "cp copy other && echo >> other");
    sandbox.run(2, "./other certify a.c --out new --key qa --qualification kit").complains(&["another binary"]);
    sandbox.run(2, "./copy certify a.c --out new --key qa --qualification pack").complains(&["no qualification pack"]);
    sandbox.edit("kit/cases/case.h", "assert(condition)", "(void)0");
    sandbox.run(2, "./copy certify a.c --out new --key qa --qualification kit").complains(&["case.h was changed"]);
    assert!(!sandbox.path("new").exists());
}

#[test]
fn a_compiler_or_a_target_that_does_not_exist_is_refused() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(2, "airtight qualify --out kit --cc no-such-gcc").complains(&["no-such-gcc"]);
    sandbox.run(2, "airtight qualify --out kit --target e201").complains(&["e201"]);
    assert!(!sandbox.path("kit").exists());
}

#[test]
fn results_in_format_1_are_read() {
    let sandbox = Sandbox::with(&[("kit/qualification.json", include_str!("../formats/qualification-1.json"))]);
    make_keys(&sandbox, &["qa"]);
    sandbox.run(0, "cd kit && sha256sum qualification.json > SHA256SUMS && airtight sign . --key ../qa");
    sandbox.run(0, "airtight verify kit --signers signers").says(&["FAIL, 0 of 1 requirement passed, 1 failed"]);
}
