//! Each way in which a build can differ from the analysis is found, with its cause.

use airtight_targets::{Region, Target};

use crate::build::{LINK, Project, SAMPLE, listed};

/// Builds `source` with `flags`, which the analysis does not see. All mismatches must have the one cause.
#[track_caller]
fn check(target: &str, flags: &str, source: &str, cause: &str, expected: &[&str]) {
    let source = format!(
        "#ifdef OTHER\n#define PICK(a, b) b\n#else\n#define PICK(a, b) a\n#endif\n{source}\nint main(void) {{ return 0; }}"
    );
    let comparison = Project::new(target, &[("app.c", &source)]).build(&format!("-g -DOTHER {LINK} {flags}")).compare();
    assert_eq!(listed(&comparison), expected);
    assert!(comparison.mismatches.iter().all(|it| it.cause.contains(cause)), "{:#?}", comparison.mismatches);
}

#[test]
fn an_enum_of_another_size_explains_all_that_hold_it() {
    let source = "enum mode { OFF, ON }; struct state { enum mode mode; char c; }; struct state states[3];";
    let expected = [
        "size states: 6, 24",
        "type-size struct state: 2, 8",
        "member-size struct state.mode: 1, 4",
        "type-size enum mode: 1, 4",
        "offset struct state.c: 1, 4",
    ];
    check("cortex-m4", "-fno-short-enums", source, "the ELF has 4-byte enums; this target has short enums", &expected);
    check("cortex-m4", "-fno-short-enums -g0", source, "the ELF has 4-byte enums", &["size states: 6, 24"]);
    let expected = ["size mode: 4, 1", "type-size enum mode: 4, 1"];
    check("mpc5554", "-fshort-enums", "enum mode { OFF } mode;", "the ELF has short enums", &expected);
}

#[test]
fn packing() {
    let source = "typedef struct { char c; unsigned a : 30, b : 4; } word; word w;";
    let expected =
        ["size w: 12, 6", "type-size word: 12, 6", "offset word.a: bit 32, bit 8", "offset word.b: bit 64, bit 38"];
    for (target, flags) in
        [("cortex-m4", "-fpack-struct -gdwarf-2"), ("mpc5554", "-fpack-struct -gdwarf-2"), ("e6500", "-fpack-struct")]
    {
        check(target, flags, source, "built with -fpack-struct, and the analysis was not told", &expected);
    }
}

#[test]
fn the_old_arm_abi() {
    let (source, expected) = ("struct pair { char a, b; } pair;", ["size pair: 2, 4", "type-size struct pair: 2, 4"]);
    check("cortex-r4", "-mabi=apcs-gnu", source, "the ELF has the old ARM ABI", &expected);
}

#[test]
fn base_types() {
    let expected = ["signedness c: unsigned, signed", "signedness char: unsigned, signed"];
    check("cortex-m4", "-fsigned-char", "char c;", "plain `char` is signed in the ELF", &expected);
    let expected = ["size x: 16, 8", "type-size long double: 16, 8"];
    check("mpc5554", "-mlong-double-64", "long double x;", "`long double` has 8 bytes in the ELF", &expected);
}

#[test]
fn other_sources_even_where_sizes_agree() {
    let cases: [(&str, &[&str]); 10] = [
        ("static char a[PICK(8, 9)];", &["size a: 8, 9"]),
        ("void f(void) { static int a[PICK(1, 2)]; }", &["size a: 4, 8"]),
        ("short grid[PICK(2, 3)][PICK(3, 2)];", &["length grid: 2, 3", "length grid[]: 3, 2"]),
        ("struct s { int PICK(a, b); int PICK(b, a); } v;", &["offset struct s.a: 0, 4", "offset struct s.b: 4, 0"]),
        (
            "struct s { int a; PICK(, char b;) char c; } v;",
            &["offset struct s.c: 4, 5", "member struct s.b: absent, present"],
        ),
        ("struct s { int a : PICK(3, 4); } v;", &["member-size struct s.a: 3 bits, 4 bits"]),
        (
            "struct { PICK(int, unsigned) a; PICK(int, float) b; } v;",
            &["signedness v.a: signed, unsigned", "type v.b: integer, floating"],
        ),
        ("enum { A = PICK(-1, 1), B = -5 } v;", &["enumerator A: -1, 1"]),
        ("const short t[] = { 1, PICK(2, 0x302) };", &["initial-value t: 0x00 at byte 2, 0x03 at byte 2"]),
        ("int z = PICK(5, 0);", &["initial-value z: 0x05 at byte 3, 0x00 at byte 3"]),
    ];
    for (source, expected) in cases {
        check("mpc5554", "", source, "other sources", expected);
    }
}

#[test]
fn the_sign_of_a_lone_variable_is_told_but_is_no_mismatch() {
    let project = Project::new("cortex-m4", &[("app.c", "int count; int main(void) { return 0; }")]);
    project.build(&format!("-g {LINK}")).write("app.c", "unsigned count; int main(void) { return 0; }");
    let comparison = project.compare();
    assert_eq!(listed(&comparison), [""; 0]);
    assert!(comparison.limits[0].contains("the other sign for: `count`"));
}

#[test]
fn dwarf_stands_in_for_the_symbol_table() {
    let project = Project::new("cortex-m4", &[("app.c", "static char a[9]; int main(void) { return 0; }")]);
    project.build(&format!("-g {LINK}")).write("app.c", "static char a[8]; int main(void) { return 0; }");
    project.run("arm-none-eabi-objcopy --strip-symbol=a out.elf");
    assert_eq!(listed(&project.compare()), ["size a: 8, 9"]);

    // Old assemblers leave local symbols without a size.
    project.write("old.c", "static char a[9]; int main(void) { return 0; }");
    project
        .run("arm-none-eabi-gcc -g -S old.c")
        .run("sed -i /\\.size/d old.s")
        .run("arm-none-eabi-gcc -c old.s -o out.elf");
    assert_eq!(listed(&project.compare()), ["type-size a: 8, 9"]);
}

#[test]
fn a_type_that_no_variable_has() {
    let source = "struct port { PICK(short, int) data; }; int read(void) { return ((struct port *)0x100)->data; }";
    check(
        "cortex-m4",
        "",
        source,
        "other sources",
        &["type-size struct port: 2, 4", "member-size struct port.data: 2, 4"],
    );
}

#[test]
fn a_type_that_only_gives_constants() {
    let source = "enum tagged { A = PICK(1, 2) }; enum { B, C = PICK(3, 4) }; typedef struct { PICK(signed char, int) m; } sized; \
                  int sum(void) { return A + C + sizeof(sized); } int some;";
    let expected = ["enumerator A: 1, 2", "enumerator C: 3, 4", "type-size sized: 1, 4", "member-size sized.m: 1, 4"];
    check("mpc5554", "-fno-eliminate-unused-debug-types", source, "other sources", &expected);
}

#[test]
fn of_a_librarys_private_type_only_the_size_counts() {
    check("mpc5554", "", "typedef struct { int PICK(__ours, __theirs); } set; set s;", "", &[]);
    let source = "typedef struct { int PICK(__ours[1], __theirs[2]); } set; set s;";
    check("mpc5554", "", source, "other sources", &["size s: 4, 8", "type-size set: 4, 8"]);
}

#[test]
fn a_declaration_against_the_real_symbol() {
    let project = Project::new(
        "cortex-m4",
        &[("app.c", "extern int table[8], open[]; int main(void) { return table[7] + open[0]; }")],
    );
    project.write("table.c", "int table[4], open[2];");
    assert_eq!(listed(&project.build(&format!("{LINK} table.c")).compare()), ["size table: 32, 16"]);
}

#[test]
fn namesakes_are_told_apart() {
    let project = Project::new("cortex-m4", &SAMPLE);
    for debug in ["-g", ""] {
        project.write(
            "lib/main.c",
            SAMPLE[2].1.replace("shared[4]", "shared[5]").replace("unsigned state", "unsigned short state"),
        );
        project.build(&format!("{debug} {LINK}")).write("lib/main.c", SAMPLE[2].1);
        assert_eq!(listed(&project.compare()), ["size shared: 52, 65", "size state: 4, 2"]);
    }
}

#[test]
fn another_machine() {
    let mut project = Project::new("e6500", &SAMPLE);
    project.build(LINK);
    project.target = Target::named("cortex-m4").unwrap();
    let comparison = project.compare();
    let expected = [
        "machine machine: ARM, PowerPC64",
        "byte-order byte order: little-endian, big-endian",
        "word-size word size: 32 bits, 64 bits",
    ];
    assert_eq!(listed(&comparison), expected);
    assert!(comparison.mismatches[0].cause.contains("`e6500`"));
}

#[test]
fn a_section_outside_the_memory_map() {
    let mut project = Project::new("e200", &[("app.c", "char buffer[0x200]; int main(void) { return 0; }")]);
    project.build(&format!("{LINK} -Wl,-Ttext=0x1000,-Tbss=0x2000,--build-id=none"));
    let region = |name: &str, start, end| Region { name: name.into(), start, end };
    project.target.memory = vec![region("flash", 0x1000, 0x2000), region("ram", 0x2000, 0x2100)];
    assert_eq!(listed(&project.compare()), ["placement .bss: within flash, ram, 0x2000..0x2200"]);
    project.target.memory.push(region("more", 0x2100, 0x2200));
    assert_eq!(listed(&project.compare()), [""; 0]);
}

#[test]
fn a_boards_memory_binds_only_if_nothing_can_add_to_it() {
    let source = [("app.c", "char buffer[0x20001]; int main(void) { return 0; }")];
    let link = |text, bss| format!("{LINK} -g -Wl,-Ttext={text},-Tbss={bss},--build-id=none");
    let comparison = Project::new("stm32f4", &source).build(&link("0x08000000", "0x20000000")).compare();
    assert!(matches!(&listed(&comparison)[..], [only] if only.starts_with("placement .bss")), "{comparison:?}");
    let comparison = Project::new("mpc5554", &source).build(&link("0x1000", "0x40000000")).compare();
    assert_eq!(listed(&comparison), [""; 0]);
    assert!(comparison.limits[0].contains("`.bss` at 0x40000000..0x4002"), "{:?}", comparison.limits);
}

#[test]
fn each_mismatch_names_the_innermost_type_that_differs() {
    let source = "enum a { A }; enum b { B }; struct in { char c; enum a a[2]; }; struct out { struct in in; } out; \
                  struct other { enum b b; } other; int main(void) { return 0; }";
    let comparison =
        Project::new("cortex-m4", &[("app.c", source)]).build(&format!("-g -fno-short-enums {LINK}")).compare();
    for it in &comparison.mismatches {
        let of_other = it.subject.contains("other") || it.subject == "enum b";
        assert_eq!(it.root, if of_other { "enum b" } else { "enum a" }, "{it:?}");
    }
    let sizes: Vec<_> = comparison.records.iter().map(|it| (&*it.name, it.source.size.0, it.binary.size.0)).collect();
    assert_eq!(sizes, [("struct in", 3, 12), ("struct out", 3, 12), ("struct other", 1, 4)]);
}

#[test]
fn comparing_nothing_is_no_pass() {
    let nothing = ["nothing-compared variables and members: at least one, none"];
    check("cortex-m4", "-s", "int counter;", "the ELF is stripped", &nothing);
    check("cortex-m4", "", "int PICK(ours, theirs);", "none of the variables", &nothing);
}
