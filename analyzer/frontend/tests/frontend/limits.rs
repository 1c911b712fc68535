//! Large input is ordinary, and absurd input runs into a limit that the message names.

use airtight_ir::{Bytes, Storage};

use crate::machine;
use crate::project::{Project, object};

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn printing(body: &str) -> String {
    let source =
        format!("int printf(const char *, ...); int main(void) {{ int x = 4321, y = 0; {body} printf(\"%d\", y); }}");
    machine::run(&Project::of(source).program())
}

#[test]
fn long_chains_are_ordinary() {
    assert_eq!(printing(&format!("{} y = -1;", each(5_000, |n| format!("if (x == {n}) y = {n}; else ")))), "4321");
    assert_eq!(printing(&format!("switch (x) {{ {} y = 1; }}", each(10_000, |n| format!("case {n}: ")))), "1");
    assert_eq!(printing(&format!("y = {} 0;", each(5_000, |n| format!("x == {n} ? {n} : ")))), "4321");
    assert_eq!(printing(&format!("y = {} 0;", each(5_000, |n| format!("x == {n} || ")))), "1");
    assert_eq!(printing(&format!("y = 0 {};", "+ x".repeat(20_000))), "86420000");
    assert_eq!(printing(&format!("y = {}x{};", "(".repeat(1_500), ")".repeat(1_500))), "4321");
    assert_eq!(printing(&format!("y = {}1{};", "sizeof(char[".repeat(200), "])".repeat(200))), "1");
}

#[test]
fn the_longest_chains_fit_the_stack() {
    for link in ["->next", " ?: p", " ? p : p", ", p"] {
        let source = format!("struct s {{ struct s *next; }} *p; void *f(void) {{ return p{}; }}", link.repeat(49_990));
        assert!(Project::of(source).compile().is_ok());
    }
}

#[test]
fn large_objects_are_ordinary() {
    let source = format!(
        "char huge[1 << 30], erased[] = {{[0 ... 8000000] = 0xff}}; short table[] = {{{}}};",
        "1,".repeat(500_000)
    );
    let program = Project::of(source).program();
    assert_eq!(
        ["huge", "erased"].map(|name| object(&program, name).size),
        [Some(Bytes(1 << 30)), Some(Bytes(8_000_001))]
    );
    assert!(matches!(&object(&program, "table").storage, Storage::Static(parts) if parts.len() == 500_000));
}

#[track_caller]
fn assert_limit(source: String, limit: &str) {
    let error = Project::of(source).error();
    assert!(error.starts_with("main.c:") && error.contains(&format!("limit of {limit}")), "{error}");
}

#[test]
fn nesting_has_a_limit() {
    let nested =
        |before: &str, open: &str, close: &str| format!("{before}{}1{}", open.repeat(20_000), close.repeat(20_000));
    for (before, open, close) in [
        ("int x = ", "(", ")"),
        ("int x = ", "{", "}"),
        ("int x = ", "- ", ""),
        ("int x = ", "(int)", ""),
        ("int x = ", "sizeof ", ""),
        ("int ", "(", ")"),
        ("", "struct {", "}"),
        ("", "typeof(", ")"),
        ("void f(void) ", "{", "}"),
        ("void f(void) {", "({", "})"),
        ("void f(void) {", "if (1)", ""),
        ("void f(int x) {", "x = ", ""),
        ("#if ", "(", ")"),
    ] {
        assert_limit(nested(before, open, close), "2000");
    }
    assert_limit(format!("int {}x;", "*".repeat(20_000)), "2000");
    assert_limit(
        nested("#define F(x) x\n", "F(", ")").replace(&"F(".repeat(18_500), "").replace(&")".repeat(18_500), ""),
        "1000",
    );
    assert_limit(format!("int f(int x) {{ return x{}; }}", "+x".repeat(50_001)), "50000");
}

#[test]
fn preprocessing_has_limits() {
    let doubling =
        |first: &str| format!("#define M0 {first}\n{}M40", each(40, |n| format!("#define M{} M{n} M{n}\n", n + 1)));
    assert_limit("#include __FILE__\n#include __FILE__".to_owned(), "200");
    assert_limit(doubling(&"x ".repeat(1000)), "8000000 tokens");
    assert_limit(format!("#define D(x) x x\n{}1{}", "D(".repeat(40), ")".repeat(40)), "30000000 tokens");
    assert_limit(format!("#define Q(x) #x #x\n#define D(x) Q(x)\n{}1{}", "D(".repeat(40), ")".repeat(40)), "64 MiB");
}

#[test]
fn code_and_initialisers_have_limits() {
    assert_limit(
        format!("#define MANY {}\nvoid f(void) {{ {} }}", ";".repeat(2_000), "MANY ".repeat(1_001)),
        "2000000 tokens",
    );
    assert_limit("long long a[] = {[0 ... 100000000] = 1};".to_owned(), "4000000 elements");
}
