//! Bad input gets its place and its cause.

use crate::project::Project;

const CASES: &[(&str, &str)] = &[
    ("int x\nint y;", "1:5: expected `;` before `int`"),
    ("int f(void) {\n  return 1 +;\n}", "2:13: expected an expression before `;`"),
    ("int f(void) { return 1;", "1:23: expected `}` before the end of the input"),
    ("uint8_t x;", "1:1: `uint8_t` is not a type"),
    ("void f(size_t n);", "1:8: `size_t` is not a type"),
    ("void f(void) { word w; }", "1:16: `word` is not a type"),
    ("struct s { int a; } struct t { int b; };", "1:21: this declaration already has a type"),
    ("int f(void) { return y; }", "1:22: `y` is not declared"),
    ("struct s { int a; } s; int f(void) { return s.b; }", "1:47: `struct s` has no member `b`"),
    ("int x; long x;", "1:13: `x` is declared as `long` here, and as `int` before"),
    ("int f(int); int g(void) { return f(1, 2); }", "1:34: this function takes 1 argument, and is given 2"),
    ("const int x; void f(void) { x = 1; }", "1:29: this is `const`, and cannot be assigned to"),
    ("int x; int y = x;", "1:16: a static initialiser needs a constant here"),
    ("int a[-1];", "1:7: the length of this array is -1"),
    ("int a[2] = {[2] = 1};", "1:13: this designator lies outside `int[2]`"),
    ("char a[0x80000000];", "1:6: this array is larger than the limit of 2147483647 bytes"),
    ("void f(int x) { switch (x) { case 1 ... 3: case 2:; } }", "1:44: this `switch` has two cases for 2"),
    ("void f(void) { goto away; }", "1:21: this function has no label `away`"),
    ("_Static_assert(sizeof(long) == 8, \"wide\");", "1:1: this static assertion fails: wide"),
    (
        "struct __attribute__((scalar_storage_order(\"big-endian\"))) s;",
        "1:23: the attribute `scalar_storage_order` is not supported",
    ),
    ("int x = 09;", "1:9: `09` is not a valid number"),
    ("char *s = \"open;\n", "1:11: this quote is not closed on its line"),
    ("int\u{a0}x;", "1:4: stray byte 0xc2 in the program"),
    ("int x; /* open", "1:8: this comment is never closed"),
    ("\n#include <absent.h>", "2:10: cannot find the header `absent.h`"),
    ("#if 1\nint x;", "1:2: this `#if` has no `#endif`"),
    ("#if 1 / 0\n#endif", "1:7: division by zero in this condition"),
    ("#error no  board", "1:2: #error no board"),
    ("#inclde <stdio.h>", "1:2: `inclde` is not a preprocessing directive"),
    ("#define F(a, b) a\nint x = F(1);", "2:9: the macro `F` takes 2 arguments, and is given 1"),
    ("#define F(a) a ## +\nint x = F(1);", "2:9: pasting `1` and `+` does not give one token"),
    ("#define BAD missing\nint f(void) { return BAD; }", "2:22: `missing` is not declared"),
];

#[test]
fn each_error_has_its_place_and_cause() {
    let wrong: Vec<_> = CASES
        .iter()
        .map(|(source, expected)| (Project::of(source).error(), format!("main.c:{expected}")))
        .filter(|(a, b)| a != b)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn each_unit_reports_its_first_error_and_a_shared_one_is_said_once() {
    let project = Project::new(&[
        ("a.c", "#include \"bad.h\""),
        ("b.c", "#include \"bad.h\""),
        ("c.c", "int;;)"),
        ("bad.h", "int 1;"),
    ]);
    let errors = project.compile().unwrap_err();
    assert_eq!(errors.iter().map(|error| &error.file).collect::<Vec<_>>(), ["bad.h", "c.c"]);
    assert_eq!(errors[0].source_line.as_deref(), Some("int 1;"));
}

#[test]
fn a_source_that_is_not_there_is_named() {
    let project = Project::of("");
    std::fs::remove_file(project.root().join("main.c")).unwrap();
    assert_eq!(project.error(), "main.c: cannot read this file: it does not exist");
}
