//! Files as people save them, and how includes are found.

use airtight_frontend::MacroOption::{Define, Undefine};
use airtight_ir::{Bytes, Program};

use crate::project::{Project, notes, object};

const SOURCE: &str = "// COMMENT\n#define SIZE \\\n  3\nchar text[] = \"ab\";\n/* COMMENT */ char table[SIZE];\n";

fn commented(comment: &[u8]) -> Vec<u8> {
    SOURCE.split("COMMENT").map(str::as_bytes).collect::<Vec<_>>().join(comment)
}

fn paths(program: &Program) -> Vec<String> {
    program.files.values().iter().map(|file| file.path.display().to_string()).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    let text = SOURCE.replace("COMMENT", "éß");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("\\\n", "\\ \t\r\n").into_bytes(),
        format!("\u{feff}{text}").into_bytes(),
        text.trim_end().into(),
        format!("{text}\x1a\x1a\0").into_bytes(),
        format!("{}\x1a", text.trim_end()).into_bytes(),
        utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        commented(b"\xe9\xdf"),
        commented(b"\x82\xa0\x95\x5c"),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        let program = Project::of(bytes).program();
        let table = object(&program, "table");
        assert_eq!((table.size, table.position.line, table.position.column), (Some(Bytes(3)), 5, 15), "{index}");
        let file = &program.files[table.position.file];
        assert_eq!(&*file.bytes, bytes);
        assert!(file.text.starts_with("// éß\n#define") || file.text.starts_with("// あ表\n#define"), "{index}");
    }
}

#[test]
fn a_shift_jis_character_that_compilers_may_take_for_a_backslash_gets_a_note() {
    let remarks = notes(&Project::of(commented(b"\x95\x5c")).program());
    assert!(remarks.len() == 1 && remarks[0].starts_with("main.c:1: this Shift-JIS character"), "{remarks:?}");
    // Here the backslash is real, and the next line belongs to the comment.
    assert!(Project::of(b"// caf\xe9\\\nnot C\n").compile().is_ok());
}

#[test]
fn a_literal_keeps_its_bytes() {
    assert_eq!(object(&Project::of(b"char s[] = \"\xe9\";").program(), "s").size, Some(Bytes(2)));
    assert_eq!(object(&Project::of("char s[] = \"é\";").program(), "s").size, Some(Bytes(3)));
}

#[test]
fn broken_utf16_is_refused() {
    assert_eq!(
        Project::of(b"\xff\xfei\0\0\xd8").error(),
        "main.c: cannot read this file: it begins as UTF-16 but is not valid UTF-16"
    );
}

#[test]
fn includes_are_found_as_on_windows_with_a_note() {
    let main = "#include \"..\\My Inc\\Types.H\"\n#include <String.h>\n#include \"régl.h\"\nword x;";
    let program =
        Project::new(&[("src/main.c", main), ("my inc/types.h", "typedef int word;"), ("src/régl.h", "")]).program();
    assert_eq!(
        notes(&program)[0],
        "src/main.c:1: `..\\My Inc\\Types.H` is read as `my inc/types.h`, as it would be on Windows"
    );
    assert_eq!(notes(&program).len(), 2);
    assert!(
        Project::new(&[("main.c", "#include \"AB.h\""), ("ab.h", ""), ("Ab.h", "")]).error().contains("cannot find")
    );
}

#[test]
fn folders_are_searched_in_gccs_order() {
    let files = [
        (
            "src/main.c",
            "#include \"a.h\"\n#include <a.h>\n#include \"b.h\"\n#include <limits.h>\nchar x[CHAR_BIT + FORCED];",
        ),
        ("src/a.h", ""),
        ("quoted/a.h", "#error"),
        ("quoted/b.h", ""),
        ("first/a.h", "#include_next <a.h>"),
        ("system/a.h", ""),
        ("system/b.h", "#error"),
        ("system/limits.h", "#include_next <limits.h>"),
        ("forced.h", "#define FORCED 1"),
    ];
    let project = Project::new(&files).with(|unit| {
        (unit.quote_dirs, unit.system_dirs) = (vec!["quoted".into()], vec!["system".into()]);
        (unit.include_dirs, unit.forced_includes) = (vec!["system".into(), "./first".into()], vec!["forced.h".into()]);
    });
    let expected =
        ["src/main.c", "forced.h", "src/a.h", "first/a.h", "system/a.h", "quoted/b.h", "system/limits.h", "<limits.h>"];
    assert_eq!(paths(&project.program()), expected);
}

#[test]
fn guards_and_once_skip_only_what_they_cover() {
    let main = "char x[0\n#include \"once.h\"\n#include \"./once.h\"\n#include \"else.h\"\n#include \"else.h\"\n\
                #include \"tail.h\"\n#include \"tail.h\"\n#include \"guard.h\"\n#include \"guard.h\"\n#undef G\n#include \"guard.h\"\n];";
    let files = [
        ("main.c", main),
        ("once.h", "#pragma once\n+ 1"),
        ("else.h", "#ifndef E\n#define E\n#else\n+ 10\n#endif"),
        ("tail.h", "#ifndef T\n#define T\n#endif\n+ 100"),
        ("guard.h", "/* comment */\n#ifndef G\n#define G\n+ 1000\n#endif // G\n"),
    ];
    assert_eq!(object(&Project::new(&files).program(), "x").size, Some(Bytes(2211)));
}

#[test]
fn later_macro_options_win() {
    let options = [
        Define("A=1".into()),
        Define("A=20".into()),
        Define("B".into()),
        Define("F(x)=x*100".into()),
        Undefine("__arm__".into()),
    ];
    let project =
        Project::of("#ifndef __arm__\nchar x[A + B + F(3)];\n#endif").with(|unit| unit.macros = options.into());
    assert_eq!(object(&project.program(), "x").size, Some(Bytes(321)));
}
