//! From requirements to checks, and back.

use crate::sandbox::{OPEN, Sandbox};

fn project() -> Sandbox {
    let source = OPEN.replace("void store", "/* @req R-1, R-9 [[R-3]] */\nvoid store") + "void spare(void) {}\n";
    let requirements = "Gauge requirements\r\n\r\nID;Text\r\nR-1;Store 5 °C\r\nR-2;=SUM(A1)\r\nR-3;Idle\r\n";
    let sandbox = Sandbox::with(&[("a.c", &source), ("map.csv", "Requirement,Function\nR-2,main\nR-2,absent\n")]);
    sandbox.write("requirements.csv", requirements.chars().map(|c| c as u8).collect::<Vec<_>>());
    sandbox
}

#[test]
fn links_and_gaps_are_in_the_xml_the_pdf_and_the_matrix() {
    let sandbox = project();
    let summary = "2 of 3 requirements linked to code; 1 function without a requirement; 2 tags linking nothing";
    sandbox
        .run(1, "airtight certify a.c --requirements requirements.csv --requirement-map map.csv --out pack")
        .says(&[summary]);
    sandbox.run(0, "cd pack && xmllint --noout --schema results.xsd results.xml");
    for (path, expected) in [
        ("//requirement[implemented-by/has-check/@verdict='unproved']/@id", "R-1"),
        ("//functions/function[@name='main']/requirement", "R-2"),
        ("//requirement[@status='no code']/@id", "R-3"),
        ("//without-requirement/@name", "spare"),
        ("//broken-link[@file='a.c']/@requirement", "R-9"),
    ] {
        assert_eq!(
            sandbox.run(0, &format!("xmllint --xpath \"string({path})\" pack/results.xml")).out.trim(),
            expected
        );
    }
    sandbox.run(0, "pdftotext pack/report.pdf -").says(&["Store 5 °C", "R-9", "no function absent"]);
    sandbox.run(0, "cat pack/traceability.csv").says(&[
        "R-1,Store 5 °C,store,a.c,4,open",
        "R-2,'=SUM(A1),main",
        "R-3,Idle,,,,no code",
        ",,spare",
    ]);
}

#[test]
fn the_pattern_of_tags_is_the_users() {
    let report =
        project().json(1, r"airtight check a.c --requirements requirements.csv --requirement-tag '\[\[(.*?)\]\]'");
    assert_eq!(report["functions"][0]["requirements"], serde_json::json!(["R-3"]));
}

#[test]
fn an_id_that_is_used_twice_is_refused() {
    let sandbox = project();
    sandbox.write("more.csv", "id,text\nR-2,Again\n");
    let expected = ["more.csv:2", "requirements.csv:5"];
    sandbox.run(2, "airtight check a.c --requirements requirements.csv --requirements more.csv").complains(&expected);
}

#[test]
fn a_text_that_is_lost_or_garbled_gets_a_warning() {
    let sandbox = project();
    let check = "airtight check a.c --requirements requirements.csv";
    assert_eq!(sandbox.run(1, check).errors, "");
    sandbox.write("requirements.csv", b"ID;Text\nR-1;\xd2\xee\xef\xeb\xe8\xe2\xee\n");
    sandbox.run(1, check).complains(&["requirements.csv:2", "save the file as UTF-8"]);
    sandbox.write("requirements.csv", "ID;Beschreibung\nR-1;Tank\n");
    sandbox.run(1, check).complains(&["no requirement has a text"]);
}
