//! Text files as editors and shells save them.

pub use airtight_text::decode;
