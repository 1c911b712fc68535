//! Targets measured from compilers.

use airtight_targets::{Target, TargetError};

use crate::compiler;

fn probe(command: &str) -> Result<Target, TargetError> {
    Target::probe(&command.split_whitespace().map(str::to_owned).collect::<Vec<_>>())
}

#[test]
fn each_targets_compiler_measures_as_that_target() {
    for name in Target::names() {
        let target = Target::named(name).unwrap();
        assert_eq!(probe(target.compiler.as_ref().unwrap()).unwrap().abi.differences(&target.abi), [], "{name}");
    }
}

#[test]
fn flags_are_measured_as_they_are_followed() {
    for flags in [
        "-fpack-struct -fsigned-char",
        "-fpack-struct=2 -fshort-wchar -flto",
        "-funsigned-bitfields -fno-short-enums -O2 -std=c89 -pedantic -Werror",
        "-mstructure-size-boundary=32",
    ] {
        let followed = compiler::with_flags("cortex-m4", &flags.split(' ').collect::<Vec<_>>());
        let measured = probe(&format!("arm-none-eabi-gcc -mcpu=cortex-m4 {flags}")).unwrap();
        // On ARM `va_list` is a struct, which packing reaches too.
        let differences = measured.abi.differences(&followed.abi);
        assert!(differences.iter().all(|difference| difference.key == "va-list"), "{flags}: {differences:?}");
    }
}

#[test]
fn clang_differs_from_gcc_in_its_enums_and_typedefs() {
    let clang = probe("clang --target=thumbv7em-none-eabi").unwrap();
    let differences = clang.abi.differences(&Target::named("cortex-m4").unwrap().abi);
    let enums = differences.iter().find(|difference| difference.key == "short-enums").unwrap();
    assert_eq!((&*enums.this, &*enums.other), ("false", "true"));
    assert!(differences.iter().all(|it| it.key == "short-enums" || it.key.contains("-type")), "{differences:?}");
}

#[test]
fn a_measured_target_can_be_saved_and_loaded() {
    let measured = probe("powerpc-linux-gnu-gcc -mlong-double-64").unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, measured.to_string()).unwrap();
    let loaded = Target::from_file(file.path()).unwrap();
    assert_eq!((&loaded.abi, loaded.predefined_macros()), (&measured.abi, measured.predefined_macros()));
    assert_eq!(loaded.predefined_macros()["__powerpc__"], "1");
}

#[test]
fn what_cannot_be_measured_is_refused() {
    for (command, expected) in [
        ("", "the command is empty"),
        ("no-such-compiler", "cannot be started"),
        ("true", "wrote no output"),
        ("arm-none-eabi-gcc -mcpu=none", "unrecognized"),
        ("clang --target=riscv32", "neither ARM nor PowerPC"),
        ("clang --target=armv7-none-eabi -mms-bitfields", "rules that are not modelled"),
    ] {
        let message = probe(command).unwrap_err().to_string();
        assert!(message.contains(expected), "{command}: {message}");
    }
}
