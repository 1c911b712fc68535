//! The ELF header.

use airtight_targets::{Bits, ByteOrder, Machine};
use goblin::container::{Container, Ctx, Endian};
use goblin::elf::header::{self, ET_CORE, ET_REL};

use super::{Defect, slice};

const EF_ARM_EABIMASK: u32 = 0xff00_0000;

pub(crate) struct Header {
    pub byte_order: ByteOrder,
    pub word: Bits,
    pub(super) raw: header::Header,
}

impl Header {
    pub(super) fn read(bytes: &[u8]) -> Result<Self, Defect> {
        if !bytes.starts_with(header::ELFMAG) {
            return Err(Defect::OtherFormat(match bytes {
                [] => "it is empty",
                [b'!', b'<', b'a', b'r', b'c', b'h', ..] => "it is a library; give the linked executable",
                [b':', ..] | [b'S', b'0'..=b'3', ..] => "it is a HEX or S-record image; give the ELF it was made from",
                [b'B', b'C', 0xc0, 0xde, ..] => "it is LLVM bitcode; give the linked executable",
                _ => "it does not start with the ELF signature",
            }));
        }
        let wide = bytes.get(header::EI_CLASS) == Some(&header::ELFCLASS64);
        slice(bytes, 0, if wide { 64 } else { 52 }, "its header")?;
        let raw = goblin::elf::Elf::parse_header(bytes)?;
        if raw.e_type == ET_CORE {
            return Err(Defect::Damaged("its header calls it a core dump".into()));
        }
        let byte_order = if raw.endianness()?.is_little() { ByteOrder::Little } else { ByteOrder::Big };
        Ok(Self { byte_order, word: Bits(if wide { 64 } else { 32 }), raw })
    }

    pub fn machine(&self) -> Option<Machine> {
        Machine::from_elf(self.raw.e_machine)
    }

    pub fn machine_name(&self) -> String {
        match (self.machine(), header::machine_to_str(self.raw.e_machine)) {
            (Some(machine), _) => machine.to_string(),
            (None, name) if name.contains("UNKNOWN") => format!("machine {}", self.raw.e_machine),
            (None, name) => name.to_owned(),
        }
    }

    pub fn is_object_file(&self) -> bool {
        self.raw.e_type == ET_REL
    }

    /// Whether this is ARM code from before the EABI, which has version 0 in the flags.
    pub fn has_old_arm_abi(&self) -> bool {
        self.machine() == Some(Machine::Arm) && self.raw.e_flags & EF_ARM_EABIMASK == 0
    }

    /// Up to eight bytes as a number in the file's order.
    pub(super) fn number(&self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        match self.byte_order {
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        }
    }

    pub(super) fn context(&self) -> Ctx {
        let container = if self.word == Bits(64) { Container::Big } else { Container::Little };
        Ctx::new(container, if self.byte_order == ByteOrder::Little { Endian::Little } else { Endian::Big })
    }
}
