//! What a build says about one C file.

use std::path::PathBuf;

use airtight_targets::{Abi, Bytes, Integer, Packing};

/// One C file with the options that it is compiled with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    /// The C file.
    pub path: PathBuf,
    /// The folder that the other paths are relative to; itself relative to the project's root.
    pub directory: PathBuf,
    /// Searched for `#include "..."` only (`-iquote`).
    pub quote_dirs: Vec<PathBuf>,
    /// Searched for every include (`-I`).
    pub include_dirs: Vec<PathBuf>,
    /// Searched after `include_dirs` (`-isystem`, `-idirafter`).
    pub system_dirs: Vec<PathBuf>,
    /// `-D` and `-U`, in their order.
    pub macros: Vec<MacroOption>,
    /// Read before the file (`-include`).
    pub forced_includes: Vec<PathBuf>,
    /// The dialect (`-std`).
    pub standard: Standard,
    /// Flags that change layout or meaning.
    pub flags: CodeFlags,
    /// A compiler that preprocesses the file: its program, then its own arguments.
    pub cc: Option<Vec<String>>,
    /// Whether the program also gets the records and enums that no object has, to be compared with a binary.
    pub keeps_types: bool,
    /// Read behind the file.
    pub contracts: Vec<ContractFile>,
}

/// Contracts that are kept outside the sources.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ContractFile {
    /// A header of the user's, relative to the project's root.
    Path(PathBuf),
    /// One of [`ContractFile::SHIPPED`].
    Shipped(String),
}

impl ContractFile {
    /// The kernels whose contracts are built in.
    pub const SHIPPED: &[&str] = &["arinc653", "freertos"];
}

/// A macro given on the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MacroOption {
    /// `NAME`, `NAME=VALUE` or `NAME(x)=VALUE`.
    Define(String),
    /// `NAME`.
    Undefine(String),
}

/// An edition of C, with or without the GNU extensions that would change the meaning of a standard program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standard {
    pub(crate) edition: Edition,
    pub(crate) gnu: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Edition {
    C89,
    C94,
    C99,
    C11,
    C17,
    C23,
}

impl Default for Standard {
    fn default() -> Self {
        Self { edition: Edition::C17, gnu: true }
    }
}

impl Standard {
    /// The standard that GCC selects with `-std=NAME`.
    pub fn from_name(name: &str) -> Option<Self> {
        let year = ["gnu", "iso9899:", "c"].iter().find_map(|prefix| name.strip_prefix(prefix))?;
        let edition = match year {
            "89" | "90" | "1990" => Edition::C89,
            "199409" => Edition::C94,
            "99" | "9x" | "1999" | "199x" => Edition::C99,
            "11" | "1x" | "2011" => Edition::C11,
            "17" | "18" | "2017" | "2018" => Edition::C17,
            "23" | "2x" | "2y" | "2024" => Edition::C23,
            _ => return None,
        };
        Some(Self { edition, gnu: name.starts_with("gnu") })
    }

    /// The flag that selects this standard in every GCC that has it.
    pub(crate) fn flag(self) -> String {
        let year = match self.edition {
            Edition::C89 => "89",
            Edition::C94 => return "-std=iso9899:199409".to_owned(),
            Edition::C99 => "99",
            Edition::C11 => "11",
            Edition::C17 => "17",
            Edition::C23 => "2x",
        };
        format!("-std={}{year}", if self.gnu { "gnu" } else { "c" })
    }

    /// The value of `__STDC_VERSION__`.
    pub(crate) fn version(self) -> Option<&'static str> {
        match self.edition {
            Edition::C89 => None,
            Edition::C94 => Some("199409L"),
            Edition::C99 => Some("199901L"),
            Edition::C11 => Some("201112L"),
            Edition::C17 => Some("201710L"),
            Edition::C23 => Some("202311L"),
        }
    }

    pub(crate) fn has_trigraphs(self) -> bool {
        !self.gnu && self.edition < Edition::C23
    }
}

/// Compiler flags that change the layout of types or the meaning of code. `None` leaves the choice to the target.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodeFlags {
    /// `-fshort-enums`.
    pub short_enums: Option<bool>,
    /// `-fsigned-char`.
    pub signed_char: Option<bool>,
    /// `-fpack-struct=N`; the plain flag, which packs every record, is 0.
    pub pack_struct: Option<u64>,
    /// `-fwrapv`: signed addition, subtraction and multiplication wrap.
    pub wrapv: bool,
    /// `-fshort-wchar`.
    pub short_wchar: bool,
    /// `-funsigned-bitfields`.
    pub unsigned_bitfields: bool,
    /// `-fsingle-precision-constant`.
    pub single_precision_constant: bool,
    /// `-fgnu89-inline`.
    pub gnu89_inline: bool,
    /// `-fms-extensions`: a member may be a structure or union with a tag or a typedef's name, and no name of its own.
    pub ms_extensions: bool,
    /// `-ffreestanding`.
    pub freestanding: bool,
}

impl CodeFlags {
    /// Takes a GCC flag into account, and says whether it is one of these.
    pub fn accept(&mut self, flag: &str) -> bool {
        let Some(name) = flag.strip_prefix("-f") else { return false };
        let (on, name) = name.strip_prefix("no-").map_or((true, name), |name| (false, name));
        match name {
            "short-enums" => self.short_enums = Some(on),
            "signed-char" => self.signed_char = Some(on),
            "unsigned-char" => self.signed_char = Some(!on),
            "pack-struct" => self.pack_struct = on.then_some(0),
            "wrapv" => self.wrapv = on,
            "strict-overflow" => self.wrapv = !on,
            "short-wchar" => self.short_wchar = on,
            "unsigned-bitfields" => self.unsigned_bitfields = on,
            "signed-bitfields" => self.unsigned_bitfields = !on,
            "single-precision-constant" => self.single_precision_constant = on,
            "gnu89-inline" => self.gnu89_inline = on,
            "ms-extensions" | "plan9-extensions" => self.ms_extensions = on,
            "freestanding" => self.freestanding = on,
            _ => match name.strip_prefix("pack-struct=").and_then(|bytes| bytes.parse().ok()) {
                Some(bytes @ (1 | 2 | 4 | 8 | 16)) => self.pack_struct = Some(bytes),
                _ => return false,
            },
        }
        true
    }

    pub(crate) fn apply_to(&self, abi: &mut Abi) {
        abi.short_enums = self.short_enums.unwrap_or(abi.short_enums);
        abi.signed_char = self.signed_char.unwrap_or(abi.signed_char);
        abi.signed_bit_fields &= !self.unsigned_bitfields;
        abi.packing = match self.pack_struct {
            None => abi.packing,
            Some(bytes @ (1 | 2 | 4 | 8 | 16)) => Packing::AtMost(Bytes(bytes)),
            Some(_) => Packing::All,
        };
        if self.short_wchar {
            abi.wchar_type = Integer::Short.unsigned();
        }
    }

    /// Those of the flags that change a compiler's predefined macros.
    pub(crate) fn for_preprocessor(&self) -> Vec<&'static str> {
        let choose = |flag: Option<bool>, yes, no| flag.map(|on| if on { yes } else { no });
        let flags = [
            choose(self.short_enums, "-fshort-enums", "-fno-short-enums"),
            choose(self.signed_char, "-fsigned-char", "-funsigned-char"),
            self.short_wchar.then_some("-fshort-wchar"),
            self.gnu89_inline.then_some("-fgnu89-inline"),
            self.freestanding.then_some("-ffreestanding"),
        ];
        flags.into_iter().flatten().collect()
    }
}
