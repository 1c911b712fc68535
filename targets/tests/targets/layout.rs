//! Record layout against the compilers. `AIRTIGHT_RANDOM_TYPES` sets how many types each configuration gets.

use std::collections::HashMap;

use airtight_targets::{ByteOrder, Bytes, Member, Record, Shape, Target};

use crate::compiler;
use crate::random_types::Sample;

const BATCH: usize = 250;

fn check(name: &str, flags: &[&str]) {
    let target = compiler::with_flags(name, flags);
    let count = std::env::var("AIRTIGHT_RANDOM_TYPES").map_or(2 * BATCH, |count| count.parse().unwrap());
    for seed in 0..count.div_ceil(BATCH) {
        let sample = Sample::new(&target.abi, seed as u64, BATCH);
        let assembly = compiler::run(&target, &[flags, &["-S"]].concat(), &sample.source);
        let objects = set_bits(&assembly, &target);
        for image in &sample.images {
            let expected: Vec<_> = image.bits.clone().collect();
            assert_eq!(objects[&*image.object], expected, "{name} {flags:?} {}: {}", image.object, image.definition);
        }
    }
}

/// The positions of the one-bits in each object of an assembly listing.
fn set_bits<'a>(assembly: &'a str, target: &Target) -> HashMap<&'a str, Vec<u64>> {
    let mut objects: HashMap<&str, Vec<u64>> = HashMap::new();
    let (mut current, mut position) = ("", 0);
    for line in assembly.lines() {
        if let Some(label) = line.strip_suffix(':') {
            (current, position) = (label, 0);
            continue;
        }
        let Some((directive, operand)) = line.trim().split_once(char::is_whitespace) else { continue };
        let width = match directive {
            ".byte" => 8,
            ".short" | ".hword" | ".2byte" => 16,
            ".word" | ".long" | ".4byte" => 32,
            ".xword" | ".quad" | ".8byte" => 64,
            ".zero" | ".space" => {
                position += 8 * operand.trim().parse::<u64>().unwrap();
                continue;
            }
            _ => continue,
        };
        let operand = operand.trim();
        let value = operand.strip_prefix("0x").map_or_else(|| operand.parse(), |hex| i128::from_str_radix(hex, 16));
        let value = value.unwrap_or_else(|_| panic!("unexpected operand in `{line}`"));
        let shift = |bit| if target.abi.byte_order == ByteOrder::Big { width - 1 - bit } else { bit };
        let ones = (0..width).filter(|&bit| value >> shift(bit) & 1 == 1);
        objects.entry(current).or_default().extend(ones.map(|bit| position + bit));
        position += width;
    }
    objects
}

macro_rules! agrees {
    ($($test:ident: $name:literal $($flag:literal)*;)*) => {
        $(#[test] fn $test() { check($name, &[$($flag),*]); })*
    };
}

agrees! {
    cortex_m0: "cortex-m0";
    cortex_m4: "cortex-m4";
    tms570: "tms570";
    arm7tdmi_apcs: "arm7tdmi-apcs";
    cortex_a9_linux: "cortex-a9-linux";
    cortex_a53: "cortex-a53";
    mpc5554: "mpc5554";
    e6500: "e6500";
    arm_all_packed: "cortex-m4" "-fpack-struct" "-fno-short-enums";
    arm_packed_to_two: "cortex-m4" "-fpack-struct=2";
    arm_word_records: "cortex-m4" "-mstructure-size-boundary=32";
    apcs_all_packed: "arm7tdmi-apcs" "-fpack-struct";
    apcs_packed_to_two: "arm7tdmi-apcs" "-fpack-struct=2";
    powerpc_all_packed: "mpc5554" "-fpack-struct" "-fshort-enums";
    powerpc_packed_to_four: "mpc5554" "-fpack-struct=4" "-mlong-double-64";
}

#[test]
fn a_record_beyond_the_address_space_is_refused() {
    for name in ["cortex-m4", "e6500"] {
        let abi = Target::named(name).unwrap().abi;
        let member = |size| Member::plain(Shape { size, align: Bytes(1) });
        let largest = member(abi.largest_object());
        assert!(abi.lay_out(Record::default(), &[largest]).is_ok());
        assert!(abi.lay_out(Record::default(), &[largest, member(Bytes(1))]).is_err());
        assert!(abi.lay_out(Record::default(), &[member(Bytes(u64::MAX))]).is_err());
    }
}
