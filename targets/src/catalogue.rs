//! The descriptions that are built in.

use crate::TargetError;

macro_rules! folder {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../data/", $folder, "/", $name, ".toml")))),*]
    };
}

type Folder = &'static [(&'static str, &'static str)];

/// ABIs and families of cores, which only serve to be extended.
const BASES: Folder = folder!("abis":
    "gcc", "ilp32", "lp64", "arm", "aapcs", "apcs", "aapcs64", "armv7", "cortex-m", "powerpc-eabi", "powerpc64-elf",
);
const CORES: Folder = folder!("cores":
    "arm7tdmi-apcs", "cortex-m0", "cortex-m3", "cortex-m4", "cortex-m4f", "cortex-m7", "cortex-r4", "cortex-r5",
    "cortex-a9", "cortex-a9-linux", "cortex-a53", "powerpc-750", "e200", "e500", "e6500",
);
const BOARDS: Folder = folder!("boards": "stm32f4", "tms570", "zynq-7000", "mpc5554", "mpc5777", "p2020");

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    CORES.iter().chain(BOARDS).map(|(name, _)| *name)
}

/// The text of a description that another may extend.
pub(crate) fn base(name: &str) -> Result<&'static str, TargetError> {
    let found = BASES.iter().chain(CORES).chain(BOARDS).find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| unknown(name))
}

pub(crate) fn unknown(name: &str) -> TargetError {
    let nearest = airtight_text::nearest(name, names());
    TargetError::Unknown { name: name.to_owned(), nearest, known: names().collect() }
}
