//! The examples, from their sources and ELF files to packs that other tools accept.

use serde_json::Value;

use crate::certify::make_keys;
use crate::sandbox::{Sandbox, items, open_checks};

fn certified(name: &str, status: i32) -> Value {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example(name);
    make_keys(&sandbox, &["qa"]);
    let report = sandbox.json(status, &format!("timeout 300 airtight certify {name} --out pack --key qa"));
    assert_eq!(report, serde_json::from_str::<Value>(&sandbox.read("pack/results.json")).unwrap());
    sandbox.run(0, &format!("airtight verify pack --signers signers --sources {name}"));
    for check in [
        "sha256sum --strict -c SHA256SUMS",
        "ssh-keygen -Y verify -f ../signers -I qa -n airtight-evidence -s signatures/*.sig < SHA256SUMS",
        "xmllint --noout --schema results.xsd results.xml",
        "xmllint --noout junit.xml",
        "qpdf --check report.pdf",
    ] {
        sandbox.run(0, &format!("cd pack && {check}"));
    }
    assert!(report["binary"]["symbols"].as_u64().unwrap() > 0);
    report
}

fn passes_whole(name: &str) {
    let report = certified(name, 0);
    assert!(report["summary"]["proved"].as_u64().unwrap() > 100);
    assert!(items(&report["functions"]).iter().all(|function| function["reached"] == true));
}

#[test]
fn the_telemetry_link_passes() {
    passes_whole("telemetry-link");
}

#[test]
fn the_flap_actuator_passes() {
    passes_whole("flap-actuator");
}

#[test]
fn the_faulty_recorder_has_an_overrun_and_a_mismatch() {
    let report = certified("faulty-recorder", 1);
    assert!(open_checks(&report).iter().any(|check| check["kind"] == "bounds" || check["kind"] == "subobject"));
    assert!(items(&report["binary"]["mismatches"]).iter().any(|mismatch| mismatch["kind"] == "size"));
}

#[test]
fn a_mismatch_shows_its_root_and_both_layouts() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy_example("faulty-recorder");
    let squeezed = |status, line: &str| {
        let mut output = sandbox.run(status, line);
        output.out = output.out.split_whitespace().collect::<Vec<_>>().join(" ");
        output
    };
    squeezed(1, "airtight certify faulty-recorder --effort 0 --out pack").says(&[
        "the ELF has 4-byte enums; this target has short enums `enum severity` differs, and with it 1 type and 2 variables",
        "time | 0 2 | 0 2 (padding) | | 2 2 ! severity | 2 1 | 4 4 ! source | 3 1 | 8 1 (padding) | | 9 3",
    ]);
    squeezed(0, "pdftotext -layout pack/report.pdf -").says(&["Root: enum severity differs", "severity 2 1 4 4"]);
    let member = "//root[@name='enum severity']/subject[@name='struct event']//binary/member[@name='source']";
    squeezed(0, &format!("xmllint --xpath \"string({member}/@bit-offset)\" pack/results.xml")).says(&["64"]);
}
