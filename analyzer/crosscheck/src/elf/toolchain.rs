//! What a file tells of the tools that built it, and of the core that it is for.

use std::collections::BTreeSet;

use airtight_targets::{ByteOrder, Machine};

use super::Elf;
use super::attributes::{CPU_ARCH, CPU_PROFILE, ENUM_SIZE, VFP_ARGUMENTS};

impl Elf {
    /// The built-in target that suits this file best, as a starting point for a project.
    pub fn likely_target(&self) -> Option<&'static str> {
        match (self.header.machine()?, self.header.byte_order) {
            (Machine::Arm, ByteOrder::Little) => Some(self.likely_arm_core()),
            (Machine::Arm, ByteOrder::Big) => Some("tms570"),
            (Machine::Aarch64, ByteOrder::Little) => Some("cortex-a53"),
            (Machine::PowerPc, ByteOrder::Big) => Some("mpc5554"),
            (Machine::PowerPc64, ByteOrder::Big) => Some("e6500"),
            _ => None,
        }
    }

    fn likely_arm_core(&self) -> &'static str {
        const V7: u64 = 10;
        const V6_M: u64 = 11;
        const V6S_M: u64 = 12;
        let profile = self.arm_attribute(CPU_PROFILE).and_then(|letter| u8::try_from(letter).ok());
        match (profile, self.arm_attribute(CPU_ARCH)) {
            _ if self.header.has_old_arm_abi() => "arm7tdmi-apcs",
            (_, Some(V6_M | V6S_M)) => "cortex-m0",
            (Some(b'M'), Some(V7)) => "cortex-m3",
            (Some(b'M'), _) if self.arm_attribute(VFP_ARGUMENTS) == Some(1) => "cortex-m4f",
            (Some(b'M'), _) => "cortex-m4",
            (Some(b'R'), _) => "cortex-r5",
            _ if self.has_short_enums() == Some(false) => "cortex-a9-linux",
            _ => "cortex-a9",
        }
    }

    /// Only ARM files record this.
    pub(crate) fn has_short_enums(&self) -> Option<bool> {
        self.arm_attribute(ENUM_SIZE).filter(|&size| size != 0).map(|size| size == 1)
    }

    /// Whether a compiler or linker left this word in its signature or its recorded flags.
    pub(crate) fn tools_mention(&self, word: &str) -> bool {
        String::from_utf8_lossy(self.section(".comment")).contains(word)
            || self.debug.units.iter().any(|unit| unit.producer.contains(word))
    }

    /// Whether sections hold initial values as they are. Some linkers compress them or move them to tables, and a
    /// debug file keeps its sections without their contents.
    pub(crate) fn stores_initial_values(&self) -> bool {
        let hollow =
            self.sections.iter().any(|section| section.is_code() && section.name == ".text" && !section.has_contents());
        let known = ["GCC", "GNU", "clang"].iter().any(|tool| self.tools_mention(tool));
        !hollow && known && !["armlink", "IAR", "TI "].iter().any(|tool| self.tools_mention(tool))
    }

    /// Such as "32-bit big-endian PowerPC executable, DWARF 2".
    pub(crate) fn description(&self) -> String {
        let header = &self.header;
        let kind = if header.is_object_file() { "object file" } else { "executable" };
        let versions: BTreeSet<_> = self.debug.units.iter().map(|unit| unit.version.to_string()).collect();
        let debug = if versions.is_empty() {
            "no DWARF".to_owned()
        } else {
            format!("DWARF {}", Vec::from_iter(versions).join(" and "))
        };
        format!("{}-bit {} {} {kind}, {debug}", header.word, header.byte_order, header.machine_name())
    }
}
