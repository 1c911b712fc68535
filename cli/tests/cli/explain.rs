//! `explain`.

use crate::sandbox::{OPEN, SAFE, Sandbox, open_checks, texts};

#[test]
fn a_check_is_found_by_its_id_or_its_line() {
    let sandbox = Sandbox::with(&[("p/src/a.c", OPEN), ("p/airtight.toml", "sources = 'src'")]);
    let report = sandbox.json(1, "airtight check p");
    let id = texts(open_checks(&report), "id")[0];
    for what in [id, &id[..6].to_uppercase(), "src/a.c:4", "p/src/a.c:4", "a.c:4:5"] {
        let expected = [id, "table[index] = 1;", "main > store", "src/a.c:7", "What to do", "cortex-m4"];
        sandbox.run(0, &format!("airtight explain {what} p")).says(&expected);
    }
    assert_eq!(sandbox.json(0, &format!("airtight explain {id} p"))["checks"][0]["id"], id);
    sandbox.run(2, "airtight explain 0123456789abcdef p").complains(&["no check has"]);
    sandbox.run(2, "airtight explain a.c:1 p").complains(&["no check on this line", "src/a.c:4"]);
    sandbox.run(2, "airtight explain b.c:1 p").complains(&["not among the sources"]);
}

#[test]
fn a_proved_check_is_explained_too() {
    Sandbox::with(&[("a.c", SAFE)])
        .run(0, "airtight explain a.c:4 a.c")
        .says(&["proved[bounds]", "holds in every run"]);
}

#[test]
fn an_ambiguous_prefix_lists_its_checks() {
    let sandbox =
        Sandbox::with(&[("a.c", &format!("int t[2], i;\nint main(void) {{ {} }}\n", "t[i] = 0;".repeat(17)))]);
    let report = sandbox.json(0, "airtight check a.c");
    let ids = texts(crate::sandbox::items(&report["checks"]), "id");
    let shared = ids.iter().find(|id| ids.iter().filter(|other| other[..1] == id[..1]).count() > 1).unwrap();
    sandbox.run(2, &format!("airtight explain {} a.c", &shared[..1])).complains(&["ambiguous", shared]);
}

#[test]
fn a_kind_needs_no_project() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(0, "airtight explain subobject").says(&["leaves its member", "Example"]);
    sandbox.run(2, "airtight explain uninitialised").complains(&["did you mean `uninitialized`?"]);
}
