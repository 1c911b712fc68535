//! The machines that firmware runs on: their ABIs, memory maps and predefined macros, and the layout of types on them.
//!
//! Every fact comes from a TOML description, ours or the user's, and none from the host. This crate knows no C syntax:
//! a record is a list of [`Member`]s.
//!
//! ```
//! use airtight_targets::{Bytes, Integer, Member, Record, Target};
//!
//! let abi = Target::named("cortex-m4")?.abi;
//! let members = [Member::plain(abi.integer(Integer::Char)), Member::plain(abi.double)];
//! assert_eq!(abi.lay_out(Record::default(), &members)?.shape.size, Bytes(16));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abi;
mod catalogue;
mod description;
mod error;
mod flags;
mod floats;
mod linker_script;
mod macros;
mod probe;
mod records;
mod region;
mod scalars;
mod svd;
mod target;
mod units;

pub use abi::{Abi, AbiDifference, BitFieldRule, Machine, Packing};
pub use error::TargetError;
pub use floats::FloatFormat;
pub use records::{BitField, Member, Placement, Record, RecordKind, RecordLayout, TooLarge};
pub use region::{BoardMemory, Region};
pub use scalars::{Integer, IntegerType, Shape};
pub use target::Target;
pub use units::{Bits, ByteOrder, Bytes};
