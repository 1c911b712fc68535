//! The effect of pragmas on layout and linkage.

use airtight_targets::Bytes;

use super::Parser;
use crate::preprocess::Pragma;
use crate::text::Symbol;
use crate::tree::{Attributes, Referent};

pub struct Pragmas {
    all: Vec<(usize, Pragma)>,
    /// How many of them have had their effect on packing.
    obeyed: usize,
    pack: Option<u64>,
    saved: Vec<(Option<Symbol>, Option<u64>)>,
}

impl Pragmas {
    pub fn new(all: Vec<(usize, Pragma)>) -> Self {
        Self { all, obeyed: 0, pack: None, saved: Vec::new() }
    }

    /// The limit on alignment at a token, which lies no earlier than the one last asked about.
    pub fn pack_at(&mut self, token: usize) -> Option<Bytes> {
        while let Some(&(_, pragma)) = self.all.get(self.obeyed).filter(|(before, _)| *before <= token) {
            self.obeyed += 1;
            match pragma {
                Pragma::Pack(bytes) => self.pack = bytes,
                Pragma::PackPush { label, bytes } => {
                    self.saved.push((label, self.pack));
                    self.pack = bytes.or(self.pack);
                }
                Pragma::PackPop { label } => {
                    if let Some(index) = self.saved.iter().rposition(|saved| label.is_some() && saved.0 == label) {
                        self.saved.truncate(index + 1);
                    }
                    self.pack = self.saved.pop().map_or(self.pack, |(_, pack)| pack);
                }
                Pragma::Weak { .. } | Pragma::Interrupt { .. } | Pragma::Rename { .. } => {}
            }
        }
        self.pack.filter(|&bytes| bytes > 0).map(Bytes)
    }
}

impl Parser<'_> {
    /// These hold for the whole unit, wherever they stand.
    pub(super) fn apply_linkage_pragmas(&mut self) {
        for (_, pragma) in std::mem::take(&mut self.pragmas.all) {
            let (name, attributes) = match pragma {
                Pragma::Weak { name, target } => {
                    (name, Attributes { weak: true, alias: target, ..Attributes::default() })
                }
                Pragma::Interrupt { name } => (name, Attributes { interrupt: true, ..Attributes::default() }),
                Pragma::Rename { name, symbol } => (name, Attributes { symbol: Some(symbol), ..Attributes::default() }),
                Pragma::Pack(_) | Pragma::PackPush { .. } | Pragma::PackPop { .. } => continue,
            };
            let target = attributes.alias.and_then(|target| self.linked.get(&target).copied());
            match (self.linked.get(&name).copied(), target) {
                (Some(Referent::Variable(id)), _) => self.tree[id].attributes.add(attributes),
                (Some(Referent::Function(id)), _) => self.tree[id].attributes.add(attributes),
                // `#pragma weak name = target` needs no declaration of the name.
                (None, Some(Referent::Function(target))) => {
                    let id = self.new_function(name, self.tree[target].ty, self.tree[target].span);
                    self.tree[id].attributes = attributes;
                }
                (None, _) => {}
            }
        }
    }
}
