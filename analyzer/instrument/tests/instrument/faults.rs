//! In each program, `PICK(n, safe, faulty)` is faulty in run `n` alone, which must stop on the line marked
//! `// stops n: kind`. Run 0 takes every safe value, most of them at the very boundary, and must not stop.

use airtight_engine::Kind;
use airtight_instrument::{Options, Treatment};

use crate::board::{ARM, BARE, Board, Build, POWERPC};

fn stops_where_marked(board: Board, source: &str, all: bool, optimise: &str) {
    let files = [
        ("case.c", source),
        ("pick.h", include_str!("programs/pick.h")),
        ("outside.c", include_str!("programs/outside.c")),
    ];
    let build = Build::new(board, &files, &Options { all, ..Options::default() });
    assert_eq!(build.instrumented.copied, []);
    let checks = build.analysis.checks.iter().zip(&build.instrumented.treatments);
    for (check, treatment) in checks.filter(|(check, _)| check.kind == Kind::Contract && check.verdict.is_open()) {
        assert_eq!(*treatment, Treatment::Guarded, "{}", check.message);
    }
    build.compile("case.o", &format!("{optimise} -Wall -Wextra -Werror -Dmain=case_main -c out/case.c"));
    build.compile("case", &format!("{optimise} -Wall -Wextra -Werror case.o out/airtight*.c outside.c"));
    let safe = build.run("case 0");
    assert!(safe.succeeded, "{}", safe.errors);
    assert_eq!(safe.out.lines().last(), Some("0 untracked"));
    let marks: Vec<_> =
        (1..).zip(source.lines()).filter_map(|(line, text)| Some((line, text.split_once("// stops ")?.1))).collect();
    assert!(!marks.is_empty());
    let mut wrong = Vec::new();
    for (line, mark) in marks {
        let (number, kind) = mark.split_once(": ").unwrap();
        let run = build.run(&format!("case {number}"));
        if run.succeeded || !run.errors.starts_with(&format!("case.c:{line}: failed[{kind}]: ")) {
            wrong.push(format!("run {number} should stop for {kind} on line {line}, and says: {}", run.errors));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

macro_rules! programs {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let source = include_str!(concat!("programs/", stringify!($name), ".c"));
            stops_where_marked(ARM, source, false, "-O2");
            stops_where_marked(POWERPC, source, true, "-O0");
        }
    )*};
}

programs!(paper pointers arithmetic library contracts);

#[test]
fn with_newlib() {
    stops_where_marked(BARE, include_str!("programs/paper.c"), false, "-Os");
}

const DIVIDES: &str = "int printf(const char *, ...);
volatile int parts, big = 2147483647;
int main(void) { printf(\"%d\\n\", big + 1); return 6 / parts; }";

#[test]
fn the_handler_can_be_replaced_and_may_return() {
    let handler = "#include <stdio.h>\n#include <stdlib.h>\n#include \"out/airtight.h\"
void airtight_failed(const char *file, unsigned line, const char *kind, const char *operation) {
    printf(\"%s %u %s %s\\n\", file, line, kind, operation);
    if (kind[0] == 'd') exit(0);
}";
    let build = Build::new(ARM, &[("a.c", DIVIDES), ("outside.c", handler)], &Options::default());
    build.compile("a", "out/*.c outside.c");
    assert_eq!(build.run("a").out, "a.c 3 overflow big + 1\n-2147483648\na.c 3 division 6 / parts\n");
}

#[test]
fn a_skipped_kind_never_stops() {
    let options = Options { skipped: vec![Kind::Overflow], ..Options::default() };
    let build = Build::new(POWERPC, &[("a.c", DIVIDES)], &options);
    build.compile("a", "out/*.c");
    assert!(build.run("a").errors.starts_with("a.c:3: failed[division]: 6 / parts\n"));
}

#[test]
fn an_address_must_lie_in_a_register_region() {
    let source = "void *mmap(void *, unsigned, int, int, int, long);\nint atoi(const char *);
int main(int count, char **words) {
    mmap((void *)0x50000000, 8192, 3, 0x32, -1, 0);
    ((volatile unsigned *)0x50000000)[atoi(words[count - 1])] = 1;
}";
    let regions = vec![0x5000_0000..0x5000_0008, 0x5000_0008..0x5000_0010];
    let build = Build::new(ARM, &[("a.c", source)], &Options { regions, ..Options::default() });
    build.compile("a", "out/*.c");
    assert!(build.run("a 3").succeeded);
    assert!(build.run("a 4").errors.starts_with("a.c:5: failed[bounds]"));
}
