//! Oracles that test Airtight itself.

#[cfg(unix)]
pub mod oracle;
