//! Ranges of absolute addresses.

use serde::{Deserialize, Serialize};

/// A named range of addresses.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// What the data sheet calls it.
    pub name: String,
    /// Its first address.
    pub start: u64,
    /// The first address after it.
    pub end: u64,
}

/// The flash and RAM that a board has, whatever a linker script makes of them.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoardMemory {
    /// Whether there can be no other memory. An MMU, an external bus or a larger part of the family may add some.
    #[serde(default)]
    pub complete: bool,
    /// Where it lies.
    pub regions: Vec<Region>,
}

impl Region {
    pub(crate) fn validate(&self, address_bits: crate::Bits) -> Result<(), String> {
        let Self { name, start, end } = self;
        if start >= end {
            Err(format!("the region `{name}` is empty: it starts at {start:#x} and ends before {end:#x}"))
        } else if u128::from(*end) > 1 << address_bits.0 {
            Err(format!("the region `{name}` ends at {end:#x}, beyond the {address_bits}-bit address space"))
        } else {
            Ok(())
        }
    }
}
