//! Users' own descriptions, good and bad.

use std::path::Path;

use airtight_targets::{ByteOrder, Bytes, Packing, Target, TargetError};

const SAMPLE: &str = include_str!("samples/format-1.toml");

fn load(bytes: impl AsRef<[u8]>) -> Result<Target, TargetError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("board.toml"), bytes).unwrap();
    Target::load("board.toml", folder.path())
}

fn without_files(target: Result<Target, TargetError>) -> Target {
    let mut target = target.unwrap();
    target.files.clear();
    target
}

#[test]
fn a_description_overrides_what_it_extends() {
    let target = load(SAMPLE).unwrap();
    assert_eq!(target.name, "board");
    assert_eq!((target.abi.byte_order, target.abi.packing), (ByteOrder::Big, Packing::AtMost(Bytes(4))));
    let regions: Vec<_> = target.registers.iter().map(|region| &*region.name).collect();
    assert_eq!(regions, ["FPGA", "peripheral bridge A", "peripheral bridge B"]);
    let macros = target.predefined_macros();
    assert_eq!((&*macros["BOARD_REVISION"], &*macros["__WCHAR_MAX__"]), ("3", "0xffff"));
    assert!(!macros.contains_key("PPC") && !macros.contains_key("__CHAR_UNSIGNED__"));
}

#[test]
fn a_printed_target_loads_as_itself() {
    for target in Target::names().map(Target::named).chain([load(SAMPLE)]) {
        let target = target.unwrap();
        assert_eq!(without_files(load(target.to_string())), without_files(Ok(target)));
    }
}

#[test]
fn files_are_read_as_editors_save_them() {
    let utf16: Vec<u8> = format!("\u{feff}{SAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = format!("\u{feff}{}\x1a", SAMPLE.replace('\n', "\r\n")).into_bytes();
    let latin1 = [b"# r\xe9vision\n", SAMPLE.as_bytes()].concat();
    for bytes in [utf16, windows, latin1] {
        assert_eq!(without_files(load(bytes)), without_files(load(SAMPLE)));
    }
}

#[test]
fn a_bad_description_is_refused_with_its_place_and_cause() {
    let extended = |rest: &str| format!("extends = 'cortex-m4'\n{rest}");
    for (text, expected) in [
        ("extends = 'cortex-m44'".into(), "board.toml:1: unknown target `cortex-m44` (did you mean `cortex-m4`?)"),
        ("\nextends = 'board.toml'".into(), "board.toml:2: the descriptions extend each other"),
        ("format = 2\nnew = 1".into(), "board.toml:1: this is format 2"),
        (String::new(), "`abi.machine` is missing"),
        (extended("[abi]\nshort-enum = true"), "board.toml:3: unknown field `short-enum`"),
        (extended("[abi]\nwchar-type = 'char'"), "board.toml:3: `char` is not an integer type"),
        (extended("[abi]\nint = { size = 4, align = 3 }"), "`int` has 3 where a power of two up to 4"),
        (extended("[abi]\npointer = { size = 8, align = 8 }"), "`size-type` is `unsigned int`, and must be"),
        (extended("registers = [{ name = 'a', start = 8, end = 8 }]"), "the region `a` is empty"),
        (extended("memory = [{ name = 'a', start = 8, end = 0x100000001 }]"), "beyond the 32-bit address space"),
        (extended("[macros]\nA = \"1\\n#include <x>\""), "the macro `A` must fit on one line"),
    ] {
        let message = load(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text:?} gives {message:?}");
    }
}

#[test]
fn an_unknown_name_or_file_is_an_error() {
    let message = |name| Target::load(name, Path::new("nowhere")).unwrap_err().to_string();
    assert!(message("MPC5554").contains("did you mean `mpc5554`?"));
    assert!(message("aapcs").contains("unknown target"));
    assert!(message("board.toml").contains("board.toml: cannot be read"));
}

#[test]
fn a_flag_that_cannot_be_followed_changes_nothing() {
    let original = Target::named("cortex-a53").unwrap();
    let mut target = original.clone();
    for flag in ["-mabi=ilp32", "-fpack-struct=3", "-fpack-struct=x", "-m32", "-mms-bitfields"] {
        assert!(target.apply_flag(flag).is_err(), "{flag}");
    }
    assert!(!target.apply_flag("-O2").unwrap());
    assert_eq!(target, original);
}
