//! Text as people save and mistype it. This crate knows no format and no language.

mod encoding;
mod spelling;

pub use encoding::{Wide, decode, line_in_another_code_page, widen};
pub use spelling::nearest;
