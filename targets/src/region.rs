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
