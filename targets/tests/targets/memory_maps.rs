//! Regions from SVD files and linker scripts.

use std::process::Command;

use airtight_targets::{Region, Target, TargetError};

const SCRIPT: &str = r#"/* MEMORY { COMMENTED : ORIGIN = 0, LENGTH = 1 } */
OUTPUT_FORMAT("elf32-littlearm")
boot_size = 32K;
page = 1 << 12;
MEMORY
{
    BOOT (rx)   : ORIGIN = 0x08000000, LENGTH = boot_size
    FLASH (rx)  : ORIGIN = ORIGIN(BOOT) + LENGTH(BOOT), LENGTH = 1M - boot_size - 2 * page
    ram-a (!rx) : org = 0x20000000, len = (112k + 0100) & ~4095
    BACKUP      : o = 0x40024000, l = 4096
}
stack_top = ORIGIN(BACKUP) + LENGTH(BACKUP);
SECTIONS { .text : { *(.text*) end = .; } > FLASH /DISCARD/ : { *(*) } }
"#;

const DEVICE: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<device schemaVersion="1.3">
  <name>SAMPLE</name>
  <peripherals>
    <peripheral>
      <name>UART0</name><baseAddress>0x40001000</baseAddress>
      <addressBlock><offset>0</offset><size>0x20</size><usage>registers</usage></addressBlock>
      <addressBlock><offset>0x20</offset><size>0x10</size><usage>buffer</usage></addressBlock>
      <addressBlock><offset>0x30</offset><size>0xD0</size><usage>reserved</usage></addressBlock>
    </peripheral>
    <peripheral derivedFrom="UART0"><name>UART1</name><baseAddress>0x40002000</baseAddress></peripheral>
    <peripheral>
      <dim>2</dim><dimIncrement>0x400</dimIncrement><dimIndex>A,B</dimIndex>
      <name>PORT%s</name><baseAddress>0x40010000</baseAddress>
      <addressBlock><offset>8</offset><size>8</size><usage>registers</usage></addressBlock>
    </peripheral>
  </peripherals>
</device>
"#;

fn load(key: &str, contents: impl AsRef<[u8]>) -> Result<Target, TargetError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("maps")).unwrap();
    std::fs::write(folder.path().join("maps/map"), contents).unwrap();
    std::fs::write(folder.path().join("board.toml"), format!("extends = 'cortex-r5'\n{key} = 'maps/map'")).unwrap();
    Target::load("board.toml", folder.path())
}

fn region(name: &str, start: u64, length: u64) -> Region {
    Region { name: name.into(), start, end: start + length }
}

#[test]
fn a_linker_script_is_read_as_the_linker_reads_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script.ld"), SCRIPT).unwrap();
    let mut link = Command::new("arm-none-eabi-gcc");
    let link =
        link.args(["-nostdlib", "-Tscript.ld", "-Wl,-M", "-xc", "/dev/null"]).current_dir(&folder).output().unwrap();
    let map = String::from_utf8(link.stdout).unwrap();
    let rows =
        map.lines().skip_while(|line| !line.starts_with("Name ")).skip(1).take_while(|line| !line.starts_with('*'));
    let hex = |word: &str| u64::from_str_radix(&word[2..], 16).unwrap();
    let linkers: Vec<_> = rows
        .map(|row| row.split_whitespace().collect::<Vec<_>>())
        .map(|row| region(row[0], hex(row[1]), hex(row[2])))
        .collect();
    assert_eq!(linkers.len(), 4, "{}", String::from_utf8_lossy(&link.stderr));
    let target = load("linker-script", SCRIPT).unwrap();
    assert_eq!(target.memory, linkers);
    assert_eq!(target.files.len(), 2);
}

#[test]
fn peripherals_become_register_regions() {
    let expected = [
        region("UART0", 0x4000_1000, 0x30),
        region("UART1", 0x4000_2000, 0x30),
        region("PORTA", 0x4001_0008, 8),
        region("PORTB", 0x4001_0408, 8),
    ];
    assert_eq!(load("svd", DEVICE).unwrap().registers, expected);
}

#[test]
fn a_bad_map_is_refused_with_its_place_and_cause() {
    let script = |from, to| ("linker-script", SCRIPT.replace(from, to));
    let device = |from, to| ("svd", DEVICE.replace(from, to));
    for ((key, text), expected) in [
        (script("boot_size = 32K", "boot_size = DEFINED(big) ? 64K : 32K"), "map:7: `boot_size` is neither a number"),
        (script("page = 1 << 12;", "page = 1; page += 1;"), "map:8: `page` is neither a number"),
        (script("len =", "size ="), "map:9: expected `LENGTH`, found `size`"),
        (script("4096", "1 / 0"), "map:10: `1 / 0` has no value"),
        (script("4096", &"(".repeat(100_000)), "nests more than 100 deep"),
        (script("MEMORY\n", "REMEMBER\n"), "has no MEMORY block"),
        (device("\"UART0\"", "\"UART9\""), "`UART1` is derived from `UART9`, which does not exist"),
        (device("\"UART0\"", "\"UART1\""), "`UART1` is derived from itself"),
        (device("0x40002000", "here"), "at 11:"),
    ] {
        let message = load(key, text).unwrap_err().to_string();
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

#[test]
fn damaged_maps_never_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    for (key, text) in [("linker-script", SCRIPT), ("svd", DEVICE)] {
        let refused = (0..300).filter(|_| {
            let mut bytes = text.as_bytes().to_vec();
            let at = random.usize(..bytes.len());
            match random.u8(..3) {
                0 => bytes.truncate(at),
                1 => bytes[at] = random.u8(..),
                _ => drop(bytes.drain(at..(at + random.usize(..20)).min(bytes.len()))),
            }
            load(key, bytes).is_err()
        });
        assert!((50..300).contains(&refused.count()));
    }
}
