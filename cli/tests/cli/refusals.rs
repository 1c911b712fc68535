//! What cannot be done ends with status 2, its place and its cause, and leaves nothing behind.

use crate::sandbox::{SAFE, Sandbox};

#[test]
fn each_refusal_names_place_and_cause() {
    let sandbox = Sandbox::with(&[
        ("a.c", SAFE),
        ("syntax.c", "int main(void) {\n  return 1 +;\n}\n"),
        ("header.c", "\n#include \"absent.h\"\n"),
        ("short.elf", "\u{7f}ELF\u{1}\u{1}\u{1}"),
        ("typo.toml", "sources = ['a.c']\nentri = 'main'\n"),
        ("none.toml", "\nsources = ['*.cc']\n"),
        ("start.S", ""),
    ]);
    for (arguments, expected) in [
        ("syntax.c", &["syntax.c:2:", "return 1 +;"][..]),
        ("header.c", &["header.c:2:", "absent.h"]),
        ("absent.c", &["absent.c", "no such file"]),
        ("start.S", &["no C file", "start.S: assembly"]),
        ("", &["neither airtight.toml", "airtight init"]),
        ("a.c typo.toml", &["only INPUT"]),
        ("typo.toml", &["typo.toml:2:1", "`entry`"]),
        ("none.toml", &["none.toml:2:", "matches no file"]),
        ("a.c --target cortex-m44", &["cortex-m44", "`cortex-m4`"]),
        ("a.c --entry mian", &["`mian`", "`main`"]),
        ("a.c --elf short.elf", &["short.elf", "truncated"]),
        ("a.c --key absent", &["absent", "cannot read the key"]),
        ("a.c --key a.c", &["a.c", "not an OpenSSH private key"]),
        ("a.c --mmio 8..4", &["--mmio", "empty"]),
        ("a.c --skip shifts", &["`shift`"]),
        ("a.c --exclude tests", &["`tests` excludes nothing"]),
        ("a.c --baseline a.c", &["a.c", "not a JSON result"]),
        ("a.c --cc no-such-compiler", &["no-such-compiler"]),
    ] {
        let output = sandbox.run(2, &format!("airtight certify --out packs/new {arguments}")).complains(expected);
        assert_eq!(output.out, "", "{arguments}");
        assert!(!sandbox.path("packs").exists(), "{arguments}");
    }
    sandbox.run(2, "SOURCE_DATE_EPOCH=noon airtight certify a.c").complains(&["SOURCE_DATE_EPOCH"]);
    sandbox.run(2, "airtight verify .").complains(&["not an evidence pack"]);
}

#[test]
fn the_key_and_the_destination_are_tried_before_the_sources() {
    let sandbox = Sandbox::with(&[("broken.c", "?"), ("mine/notes.txt", "keep")]);
    sandbox.run(2, "airtight certify broken.c --key absent").complains(&["cannot read the key"]);
    sandbox.run(2, "airtight certify broken.c --out mine --force").complains(&["never replaced"]);
    assert_eq!(sandbox.read("mine/notes.txt"), "keep");
}
