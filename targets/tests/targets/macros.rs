//! Predefined macros and scalar types against the compilers.

use std::collections::BTreeMap;
use std::fmt::Write;

use airtight_targets::{Bytes, Shape, Target};

use crate::compiler;

fn check_macros(name: &str, flags: &[&str]) {
    let target = compiler::with_flags(name, flags);
    let listing = compiler::run(&target, &[flags, &["-dM", "-E"]].concat(), "");
    let theirs: BTreeMap<_, _> =
        listing.lines().map(|line| line.trim_start_matches("#define ").split_once(' ').unwrap()).collect();
    let ours = target.predefined_macros();
    let mut assertions = String::new();
    for (macro_name, body) in &ours {
        let their_body = *theirs.get(&**macro_name).unwrap_or_else(|| panic!("{name}: GCC lacks {macro_name}"));
        if body.contains("e+") || body.contains("e-") {
            // GCC prints as many digits as its widest format needs, so compare the values.
            writeln!(assertions, "_Static_assert({macro_name} == {body}, \"{macro_name}\");").unwrap();
        } else if !matches!(&**macro_name, "__VERSION__" | "__GNUC_PATCHLEVEL__" | "__GNUC_MINOR__" | "__GNUC__") {
            assert_eq!(body, their_body, "{macro_name} on {name} with {flags:?}");
        }
    }
    compiler::run(&target, &[flags, &["-S"]].concat(), &assertions);
    let decides_portable_code = |name: &str| {
        ["__INT", "__UINT", "__SIZEOF_", "__ARM_ARCH", "__ARM_PCS", "__ARME", "__thumb", "__CHAR", "_ARCH_", "__PPC"]
            .iter()
            .any(|prefix| name.starts_with(prefix) && !name.contains("128"))
    };
    let missing: Vec<_> = theirs.keys().filter(|it| decides_portable_code(it) && !ours.contains_key(**it)).collect();
    assert!(missing.is_empty(), "{name} with {flags:?} lacks {missing:?}");
}

#[test]
fn every_target_predefines_what_its_compiler_does() {
    for name in Target::names() {
        check_macros(name, &[]);
    }
}

#[test]
fn macros_follow_flags() {
    check_macros("cortex-m4", &["-fno-short-enums", "-fsigned-char", "-fshort-wchar", "-mfloat-abi=hard"]);
    check_macros("cortex-m4", &["-mabi=aapcs-linux"]);
    check_macros("cortex-r4", &["-mbig-endian", "-mabi=apcs-gnu"]);
    check_macros("arm7tdmi-apcs", &["-mabi=aapcs"]);
    check_macros("mpc5554", &["-mlong-double-64", "-fshort-enums"]);
}

#[test]
fn scalars_have_the_compilers_shapes() {
    for name in Target::names() {
        let target = Target::named(name).unwrap();
        let abi = &target.abi;
        let bytes = |size| Shape { size: Bytes(size), align: Bytes(1) };
        let mut shapes = vec![
            ("_Bool", Shape::BYTE),
            ("short", abi.short),
            ("int", abi.int),
            ("long", abi.long),
            ("long long", abi.long_long),
            ("void *", abi.pointer),
            ("float", abi.float),
            ("double", abi.double),
            ("long double", abi.long_double),
            ("__builtin_va_list", abi.va_list),
            ("_Atomic long long", abi.atomic(abi.long_long)),
            ("_Atomic struct __attribute__((packed)) { char c[3]; }", abi.atomic(bytes(3))),
            ("_Atomic struct __attribute__((packed)) { char c[8]; }", abi.atomic(bytes(8))),
            ("_Atomic struct __attribute__((packed)) { char c[16]; }", abi.atomic(bytes(16))),
        ];
        shapes.extend(abi.int128().map(|shape| ("__int128", shape)));
        let mut source = String::from("__builtin_va_list list;\n");
        for (c, Shape { size, align }) in shapes {
            writeln!(source, "_Static_assert(sizeof({c}) == {size} && _Alignof({c}) == {align}, \"{c}\");").unwrap();
        }
        let decays = "!__builtin_types_compatible_p(__typeof__(list), __typeof__((0, list)))";
        writeln!(source, "_Static_assert({decays} == {}, \"array\");", u8::from(abi.va_list_is_array)).unwrap();
        compiler::run(&target, &["-S"], &source);
    }
}
