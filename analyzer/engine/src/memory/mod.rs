//! Reading and writing memory: finding the place, checking the access, and keeping the ghosts true.

mod escapes;
mod fills;
mod footprint;
mod lengths;
mod location;
mod moves;
mod overlap;
mod promises;
mod ranges;
mod scalars;
mod selections;
mod strings;
mod tails;
mod validity;
mod volatility;

pub(crate) use escapes::Escapes;
pub(crate) use footprint::{Footprint, Touch};
pub(crate) use location::{Location, Mode, Spot, spreads};
pub(crate) use overlap::may_share_bytes;
pub(crate) use promises::offsets_in_one;
pub(crate) use ranges::Payload;
pub(crate) use scalars::TableReads;
pub(crate) use selections::Selection;
