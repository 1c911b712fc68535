//! What can fail has a site, at the right place and with the user's words. Running a correct program cannot show that.

use airtight_ir::{Access, Base, Bytes, Expr, ExprKind, Instruction, Program, Step, Storage};

use crate::project::{Project, instructions};

fn body(code: &str) -> Project {
    Project::of(format!(
        "int i, j, a[4], *p, *q; unsigned u; double d; char c; volatile int v;\nvoid f(void) {{ {code} }}"
    ))
}

fn expressions(program: &Program) -> Vec<&Expr> {
    let mut all = Vec::new();
    for block in
        program.functions.values().iter().flat_map(|function| &function.body).flat_map(|body| body.blocks.values())
    {
        block.instructions.iter().for_each(|it| it.for_each_expr(&mut |expr| expr.walk(&mut |part| all.push(part))));
        block.terminator.expr().inspect(|expr| expr.walk(&mut |part| all.push(part)));
    }
    all
}

/// The operators and conversions that are checked.
fn checked(project: Project) -> Vec<String> {
    let program = project.program();
    let site = |expr: &Expr| match expr.kind {
        ExprKind::Unary { site, .. } | ExprKind::Binary { site, .. } => site,
        ExprKind::Compare { site, .. } | ExprKind::Convert { site, .. } => site,
        ExprKind::Distance { site, .. } => Some(site),
        _ => None,
    };
    expressions(&program).into_iter().filter_map(site).map(|site| program.sites[site].text.to_string()).collect()
}

fn reads(program: &Program) -> Vec<&Access> {
    expressions(program)
        .into_iter()
        .filter_map(|it| if let ExprKind::Read(access) = &it.kind { Some(&**access) } else { None })
        .collect()
}

fn read<'a>(program: &'a Program, text: &str) -> &'a Access {
    reads(program).into_iter().find(|access| &*program.sites[access.site].text == text).expect(text)
}

#[test]
fn operators_that_can_fail_are_checked() {
    for code in [
        "i + j",
        "-i",
        "c * c",
        "u / u",
        "u % 2",
        "u >> i",
        "i++",
        "c -= i",
        "p < q",
        "p - q",
        "(int)d",
        "(_Bool)i << 31",
    ] {
        assert_eq!(checked(body(&format!("{code};"))), [code]);
    }
    assert_eq!(checked(body("i = d; u += 0.5;")), ["d", "u += 0.5"]);
    assert!(checked(body("u + u; -u; ~i; i & j; d / d; p == q; (_Bool)d; (char)i; p + i;")).is_empty());
}

#[test]
fn constants_that_fail_are_not_folded() {
    for code in
        ["1 / 0", "1 % 0", "1 << 31", "1 << 40", "1u << -1", "-1 << 1", "2147483647 + 1", "(int)1e10", "(unsigned)-1.0"]
    {
        assert_eq!(checked(body(&format!("i = {code};"))), [code]);
    }
    assert_eq!(checked(body("i = (-2147483647 - 1) % -1;")).len(), 1);
    assert!(checked(body("i = (1 << 30) / 2 - (int)2.5 + (int)&((struct { int x, y; } *)0)->y;")).is_empty());
}

#[test]
fn wrapping_leaves_division_and_shifts_checked() {
    assert_eq!(checked(body("i = -i * j + 1; i / j; i << j;").with_flag("-fwrapv")), ["i / j", "i << j"]);
}

#[test]
fn unused_values_and_dead_code_keep_their_checks() {
    let code = "(void)(i / 1); i / 2, 0; 0 && i / 3; if (0) i / 4; ({ i / 5; }); sizeof(i / 6); return; i / 7;";
    let mut found = checked(body(code));
    found.sort();
    assert_eq!(found, ["i / 1", "i / 2", "i / 3", "i / 4", "i / 5", "i / 7"]);
    assert_eq!(reads(&body("int unset; (void)unset; (void)*p;").program()).len(), 2);
}

#[test]
fn a_volatile_object_is_read_as_often_as_the_source_says() {
    for code in [
        "v;",
        "a[v] += 1;",
        "i = a[v]++;",
        "i = v++;",
        "i = ++v;",
        "i = v ?: 1;",
        "i = v = 1; v;",
        "i = __builtin_bswap32(v);",
    ] {
        assert_eq!(reads(&body(code).program()).iter().filter(|access| access.volatile).count(), 1, "{code}");
    }
}

#[test]
fn a_path_bounds_each_member_and_dimension() {
    let source =
        "struct __attribute__((packed)) s { char tag; union { short rows[2][3]; char bytes[16]; }; int tail[]; } *p;
                  int f(int i) { return p->rows[i][1] ^ p->tail[i]; }";
    let program = Project::of(source).program();
    let bounds = |text| -> Vec<_> {
        let bound = |step: &Step| match step {
            Step::Member { size, .. } => size.map(|size| size.0),
            Step::Index { count, .. } => *count,
        };
        read(&program, text).place.steps.iter().map(bound).collect()
    };
    assert_eq!(bounds("p->rows[i][1]"), [Some(16), Some(16), Some(2), Some(3)]);
    assert_eq!(bounds("p->tail[i]"), [None, None]);
    assert!(matches!(read(&program, "p->tail[i]").place.base, Base::Pointer { align: Bytes(1), .. }));
}

#[test]
fn a_store_into_a_literal_goes_through_a_pointer() {
    for code in [r#""text"[1] = 0;"#, r#"*"text" = 0;"#, r#"(*&"text")[i]++;"#] {
        let program = body(code).program();
        let Some(Instruction::Assign { target, .. }) = instructions(&program).next() else { panic!("{code}") };
        assert!(matches!(target.place.base, Base::Pointer { .. }), "{code}");
    }
}

#[test]
fn a_finding_in_a_macro_lies_where_the_macro_is_used() {
    let source = "#define LAST 3\n#define AT(array, index) array[index]\n#define NEXT(array, index) AT(array, index + 1)\n\
                  int a[4], i, *p;\nint f(void) {\n  return /* é */ NEXT(a,\n    *p) ^ a[ LAST\\\n-i ] ^ a[AT(a,0)];\n}";
    let program = Project::of(source).program();
    let facts = |text| {
        let site = &program.sites[read(&program, text).site];
        (site.position.line, site.position.column, site.macros.iter().map(|step| &*step.name).collect::<Vec<_>>())
    };
    assert_eq!(facts("*p"), (7, 5, vec![]));
    assert_eq!(facts("a[LAST - i]"), (7, 11, vec![]));
    assert_eq!(facts("i"), (8, 2, vec![]));
    assert_eq!(facts("a[*p + 1]"), (6, 18, vec!["NEXT", "AT"]));
}

#[test]
fn every_way_out_of_a_block_ends_its_variables() {
    let program = body(
        "for (;;) { int x; { int y; if (i) break; if (j) continue; if (u) goto out; } } out: if (c) p = &(int){1};",
    )
    .program();
    let left =
        instructions(&program).filter_map(|it| if let Instruction::Leave(objects) = it { Some(objects) } else { None });
    let mut names: Vec<&str> = left.flatten().map(|&id| &*program.objects[id].name).collect();
    names.sort_unstable();
    assert_eq!(names, ["(int){1}", "x", "x", "x", "x", "y", "y", "y", "y"]);
}

#[test]
fn an_array_in_a_result_ends_with_its_statement() {
    let program = body("struct s { int a[2]; } make(void); i = make().a[0]; p = make().a; i = *p;").program();
    let kinds: Vec<bool> = instructions(&program).map(|it| matches!(it, Instruction::Leave(_))).collect();
    assert_eq!(kinds, [false, false, false, false, true, false]);
}

#[test]
fn a_destructor_is_kept_and_marked() {
    let files = [
        ("main.c", "#include \"last.h\""),
        ("last.h", "__attribute__((destructor(200))) static inline void last(void) {}"),
    ];
    assert!(Project::new(&files).program().functions.values()[0].destructor);
}

#[test]
fn what_has_no_model_is_an_open_check() {
    for (code, cause) in [
        ("void longjmp(void *, int); longjmp(p, 1);", "`longjmp`"),
        ("_Complex double z = 0; d = z * z;", "arithmetic on complex numbers"),
        ("__int128 wide; wide++; if (wide) i = wide >> 3;", "arithmetic on `__int128`"),
        ("int __attribute__((vector_size(16))) x, y; x += y;", "arithmetic on vectors"),
        ("i = __builtin_never_heard_of(1);", "a built-in function that is not known"),
        ("int outer; int inner(void) { return outer; } inner();", "a nested function's use of a variable around it"),
        ("int rows[i][j]; rows[0][u] = 1;", "an index outside a row of a variable-length array"),
        ("i = sizeof({ inside: i; }); goto inside;", "a jump into an expression"),
        (
            "char row[i]; int inner(void) { return sizeof(typeof(row)); } inner();",
            "the length of another function's array",
        ),
        ("__asm { mov i, 0 }", "an `__asm` block without operands"),
    ] {
        let program = body(code).for_target("cortex-a53").program();
        assert!(
            instructions(&program).any(|it| matches!(it, Instruction::Unsupported { what, .. } if &**what == cause)),
            "{code}"
        );
    }
}

#[test]
fn a_static_value_without_a_model_is_any_value() {
    let program = Project::of("const __int128 wide = (__int128)1 << 100;").for_target("e6500").program();
    assert!(matches!(program.objects.values()[0].storage, Storage::External { defined: true }));
}

#[test]
fn assembly_names_what_it_reads_and_writes() {
    let program = body(
        r#"__asm volatile ("ldrex %0, %2" : "=r" (i), "+r" (p), "=m" (*(char (*)[])q) : "Q" (*q), "r" ((const int *)a), "r" (a) : "cc");"#,
    )
    .program();
    let Some(Instruction::Assembly(assembly)) = instructions(&program).next() else { panic!() };
    assert_eq!((&*assembly.text, assembly.outputs.len()), ("ldrex %0, %2", 2));
    assert_eq!(
        assembly.inputs.iter().map(|(_, is_const)| *is_const).collect::<Vec<_>>(),
        [false, false, true, true, false]
    );
}
