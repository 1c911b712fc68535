//! A cache for reads of one of many elements.

use airtight_domains::{Cell, Content, Spread};
use rustc_hash::FxHashMap;

/// The joins of many elements that were last read, by the version of the content. Each holds that version alive.
#[derive(Default)]
pub struct TableReads(FxHashMap<(usize, Spread, u8), (Content, Cell)>);

impl TableReads {
    pub(crate) fn cell(&mut self, content: &Content, spread: &Spread, bits: u8) -> Cell {
        if spread.last() - spread.first() < 16 * u64::from(bits) {
            return content.cell_among(spread, bits);
        }
        if self.0.len() > 4096 {
            self.0.clear();
        }
        let read = || (content.clone(), content.cell_among(spread, bits));
        self.0.entry((content.identity(), spread.clone(), bits)).or_insert_with(read).1.clone()
    }
}
