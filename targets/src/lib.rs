//! Descriptions of the machines that firmware runs on.

mod units;

pub use units::{Bits, ByteOrder, Bytes};
