//! The root of a difference, in words. The words name no symbol, so that all that follows from one root is grouped.

use airtight_targets::{Bytes, Machine, Target};

use crate::elf::Elf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    WiderEnums(Bytes),
    ShorterEnums,
    BaseSize {
        name: String,
        source: Bytes,
        binary: Bytes,
    },
    /// The members agree, and the ELF has less padding between them.
    Tighter,
    /// The members agree, and the ELF has more padding between them.
    Looser,
    /// Members, lengths or types differ, which no ABI explains.
    Declarations,
    PlainChar {
        signed_in_binary: bool,
    },
    Signedness,
    Values,
    /// Only sizes are known.
    Unexplained,
}

impl Cause {
    /// Whether it can move members or change a size.
    pub fn moves_bytes(&self) -> bool {
        !matches!(self, Self::PlainChar { .. } | Self::Signedness | Self::Values)
    }
}

/// What is known of how the two sides were built.
pub(crate) struct Builds {
    /// Set if one side has the old ARM ABI and the other the EABI; true if the ELF has the old one.
    old_abi: Option<bool>,
    packs_all: bool,
    enums: Option<Cause>,
    short_enums: bool,
}

const OTHER_SOURCES: &str = "the ELF was built from other sources, or with other macros or include paths";

impl Builds {
    pub fn new(target: &Target, elf: &Elf) -> Self {
        let abi = &target.abi;
        let old_target = abi.machine == Machine::Arm && !target.predefined_macros().contains_key("__ARM_EABI__");
        let enums = match elf.has_short_enums() {
            Some(true) if !abi.short_enums => Some(Cause::ShorterEnums),
            Some(false) if abi.short_enums => Some(Cause::WiderEnums(abi.int.size)),
            _ => None,
        };
        let old_abi = Some(elf.header.has_old_arm_abi()).filter(|&old| old != old_target);
        Self { old_abi, packs_all: elf.tools_mention("-fpack-struct"), enums, short_enums: abi.short_enums }
    }

    pub fn explain(&self, cause: &Cause) -> String {
        let sign = |signed| if signed { "signed" } else { "unsigned" };
        match (cause, self.old_abi) {
            (Cause::Tighter | Cause::Looser | Cause::Unexplained, Some(true)) => {
                "the ELF has the old ARM ABI, which pads every struct to 4 bytes and aligns nothing to 8; this target \
                 has the EABI (`arm7tdmi-apcs` has the old one)"
                    .into()
            }
            (Cause::Tighter | Cause::Looser | Cause::Unexplained, Some(false)) => {
                "the ELF has the ARM EABI; this target has the old ABI, which pads every struct to 4 bytes".into()
            }
            (Cause::WiderEnums(size), _) if self.short_enums => {
                format!("the ELF has {size}-byte enums; this target has short enums")
            }
            (Cause::WiderEnums(size), _) => format!("the ELF has {size}-byte enums; the analysis has short enums"),
            (Cause::ShorterEnums, _) => "the ELF has short enums (-fshort-enums); this target has 4-byte enums".into(),
            (Cause::BaseSize { name, source, binary }, _) => {
                format!("`{name}` has {binary} bytes in the ELF and {source} on this target")
            }
            (Cause::Tighter, _) if self.packs_all => "the ELF was built with -fpack-struct, and the analysis was not told".into(),
            (Cause::Tighter, _) => {
                "the ELF packs structs more tightly: it was built with -fpack-struct, or with a pragma or attribute \
                 that the analysis did not see"
                    .into()
            }
            (Cause::Looser, _) => {
                "the ELF pads structs more: it was built with stricter alignment, or without packing that the analysis saw".into()
            }
            (Cause::PlainChar { signed_in_binary: signed }, _) => {
                format!("plain `char` is {} in the ELF and {} on this target", sign(*signed), sign(!signed))
            }
            (Cause::Declarations | Cause::Signedness | Cause::Values, _) => OTHER_SOURCES.into(),
            (Cause::Unexplained, _) => match &self.enums {
                Some(enums) => self.explain(enums),
                None => format!("{OTHER_SOURCES} or ABI flags; DWARF for this symbol would tell which"),
            },
        }
    }
}
