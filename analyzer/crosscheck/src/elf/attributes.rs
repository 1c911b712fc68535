//! The `.ARM.attributes` section, in which the toolchain records how it built the file.
//!
//! Old toolchains write it wrongly, so it only ever serves as a hint.

use gimli::{EndianSlice, LittleEndian, Reader};

use super::Elf;

pub(super) const CPU_ARCH: u64 = 6;
pub(super) const CPU_PROFILE: u64 = 7;
pub(super) const ENUM_SIZE: u64 = 26;
pub(super) const VFP_ARGUMENTS: u64 = 28;

impl Elf {
    /// The value of a numeric attribute of the whole file.
    pub(super) fn arm_attribute(&self, wanted: u64) -> Option<u64> {
        // A version letter, a length, the vendor, the tag for "whole file" and another length.
        let subsection = self.section(".ARM.attributes").strip_prefix(b"A")?.get(4..)?.strip_prefix(b"aeabi\0\x01")?;
        let length = usize::try_from(self.header.number(subsection.get(..4)?)).ok()?;
        let mut reader = EndianSlice::new(subsection.get(4..length.checked_sub(1)?)?, LittleEndian);
        loop {
            let tag = reader.read_uleb128().ok()?;
            let has_text = matches!(tag, 4 | 5 | 32) || (tag > 32 && tag % 2 == 1);
            if !has_text || tag == 32 {
                let value = reader.read_uleb128().ok()?;
                if tag == wanted {
                    return Some(value);
                }
            }
            if has_text {
                reader.read_null_terminated_slice().ok()?;
            }
        }
    }
}
