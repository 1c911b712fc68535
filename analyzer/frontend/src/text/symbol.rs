//! Spellings, numbered densely so that macros and scopes are plain vectors.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A spelling in one unit. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub const EMPTY: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Spellings are bytes, since a literal need not be UTF-8.
pub struct Symbols {
    numbers: FxHashMap<Arc<[u8]>, Symbol>,
    spellings: Vec<Arc<[u8]>>,
}

impl Default for Symbols {
    fn default() -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(4096, rustc_hash::FxBuildHasher);
        let mut symbols = Self { numbers, spellings: Vec::new() };
        symbols.intern(b"");
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, spelling: &[u8]) -> Symbol {
        if let Some(&symbol) = self.numbers.get(spelling) {
            return symbol;
        }
        let symbol = Symbol(self.spellings.len() as u32);
        let spelling: Arc<[u8]> = spelling.into();
        self.spellings.push(spelling.clone());
        self.numbers.insert(spelling, symbol);
        symbol
    }

    pub fn find(&self, spelling: &str) -> Option<Symbol> {
        self.numbers.get(spelling.as_bytes()).copied()
    }

    pub fn bytes(&self, symbol: Symbol) -> &[u8] {
        &self.spellings[symbol.index()]
    }

    pub fn text(&self, symbol: Symbol) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(symbol))
    }

    pub fn count(&self) -> usize {
        self.spellings.len()
    }
}
