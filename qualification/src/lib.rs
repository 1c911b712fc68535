//! What tests Airtight itself: the qualification kit, and the oracles.

pub mod kit;
#[cfg(unix)]
pub mod oracle;
