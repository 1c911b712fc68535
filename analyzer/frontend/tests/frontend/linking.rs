//! Several units become one program.

use airtight_ir::{Bytes, Storage};

use crate::machine;
use crate::project::{Project, function, notes, object};

fn two(first: &str, second: &str) -> Project {
    Project::new(&[("a.c", first), ("b.c", second)])
}

#[test]
fn names_resolve_as_the_linker_resolves_them() {
    let shared = "int printf(const char *, ...); int common; inline int inlined(void) { return 7; }
                  static inline int counted(void) { static int calls; return ++calls; }";
    let first = "#include \"shared.h\"
        static int private = 1; extern int table[]; int peek(void), fallback(void);
        __attribute__((weak)) int handler(void) { return 2; } int original(void) __attribute__((alias(\"handler\")));
        __attribute__((weak)) int setting = 3; static int optional(void) __attribute__((weakref(\"peek\")));
        int main(void) { common = 4; counted(); printf(\"%d %d %d %d %d %d %d %d %d\", private, table[1], peek(), handler(),
                         original(), setting, fallback(), inlined(), optional() > 0); return 0; }";
    let second = "#include \"shared.h\"
        static int private = 10; int table[] = {5, 6}, setting = 30; extern int inlined(void);
        int handler(void) { return 20; } int peek(void) { return private + common + counted() * 0; }
        static int idle(void) { return counted() > 0; } int fallback(void) __attribute__((weak, alias(\"idle\")));";
    let project = Project::new(&[("a.c", first), ("b.c", second), ("shared.h", shared)]).for_target("cortex-a9-linux");
    project.run("arm-linux-gnueabihf-gcc -w -static -fcommon SOURCES -o main");
    assert_eq!(machine::run(&project.program()), project.run("qemu-arm main"));
}

#[test]
fn what_is_overridden_or_unused_leaves_no_checks() {
    let header = "static inline int unused(int x) { return 1 / x; } extern int unreferenced;";
    let first = "#include \"h.h\"\n__attribute__((weak)) int f(int x) { static int lost; return 2 / x; }";
    let second = "static int never(int x) { static int kept; return 3 / x; } int f(int x) { return 0; }";
    let program = Project::new(&[("a.c", first), ("b.c", second), ("h.h", header)]).program();
    let divisions = program.sites.values().iter().map(|site| &*site.text).filter(|text| text.contains('/'));
    assert_eq!(divisions.collect::<Vec<_>>(), ["3 / x"]);
    let statics = program
        .objects
        .values()
        .iter()
        .filter(|object| matches!(object.storage, Storage::Static(_) | Storage::External { .. }));
    assert_eq!(statics.map(|object| &*object.name).collect::<Vec<_>>(), ["kept"]);
}

#[test]
fn an_undefined_name_takes_what_its_declarations_say() {
    let first = "extern char end[]; __attribute__((weak)) void hook(void), must(void); char *f(void) { hook(); must(); return end; }";
    let program = two(first, "extern char end[8]; void must(void); char *g(void) { must(); return end; }").program();
    let end = object(&program, "end");
    assert!(end.size == Some(Bytes(8)) && matches!(end.storage, Storage::External { defined: false }));
    assert!(function(&program, "hook").weak && !function(&program, "must").weak);
}

#[test]
fn a_builtin_is_not_the_programs_function_of_that_name() {
    let program = Project::of("float fabsf(float x) { return __builtin_fabsf(x); }").program();
    assert_eq!(
        program.functions.values().iter().map(|it| (&*it.name, it.body.is_some())).collect::<Vec<_>>(),
        [("fabsf", true), ("fabsf", false)]
    );
}

#[test]
fn two_definitions_are_an_error() {
    assert_eq!(
        two("int main(void) {}", "\nint main(void) {}").error(),
        "b.c:2:5: `main` is defined twice: here and at a.c:1"
    );
    let project = Project::new(&[("a.c", "#include \"h.h\""), ("b.c", "#include \"h.h\""), ("h.h", "int x = 1;")]);
    assert_eq!(project.error(), "h.h:1:5: `x` is defined twice: by a.c and by b.c");
}

#[test]
fn conflicting_declarations_are_reported() {
    let conflict = |definition: &str, declaration: &str| two(definition, &format!("{declaration} void *use = &x;"));
    let error = conflict("char x[4];", "extern char *x;").error();
    assert_eq!(
        error,
        "b.c:1:14: conflicting declarations: `x` is declared as `char *` here, and as `char[4]` at a.c:1"
    );
    assert!(conflict("int x[4];", "extern int x[5];").error().contains("`int[5]` here"));
    assert!(conflict("int x;", "int x(void);").error().contains("`int (void)` here"));
    assert!(
        conflict("struct s { int a; } x;", "extern struct s { int a, b; } x;")
            .error()
            .contains("has 8 bytes here, and 4 at")
    );
    assert_eq!(notes(&conflict("int x;", "extern unsigned x;").program()).len(), 1);
    assert_eq!(notes(&conflict("int x(int a) { return a; }", "double x(void);").program()).len(), 1);
    assert!(
        notes(&conflict("struct s { struct s *next; } x[2];", "extern struct s { struct s *next; } x[];").program())
            .is_empty()
    );
}

#[test]
fn the_result_depends_on_neither_threads_nor_folder() {
    let source = |n: usize| {
        format!("#include <string.h>\nstatic char s[] = __FILE__; int f{n}(void) {{ return strlen(s) + {n}; }}")
    };
    let names: Vec<String> = (0..12).map(|n| format!("src/{n}.c")).collect();
    let files: Vec<_> = names.iter().enumerate().map(|(n, name)| (name.as_str(), source(n))).collect();
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| format!("{:?}", Project::new(&files).program()))
    };
    assert!(with(1) == with(5));
}
