//! Contracts get the ids of the fragment in place of those of the tree.

use airtight_ir::contract::Renumber;
use airtight_ir::{self as ir};

use super::Lowering;
use crate::text::{Extent, Punct};
use crate::tree::{FunctionId, Linkage, VariableId};

impl Lowering<'_> {
    /// Lowers the contracts of the functions that this unit uses, and of those that another may.
    pub(super) fn contracts(&mut self) {
        for contract in &self.tree.contracts.list {
            let id = FunctionId(contract.function.0);
            let is_elsewhere = self.tree[id].linkage == Linkage::External && self.tree[id].body.is_none();
            if self.functions[id.0 as usize].is_some() || is_elsewhere {
                let mut contract = ir::contract::Contract { function: self.function(id), ..contract.clone() };
                contract.renumber(self);
                self.out.contracts.push(contract);
            }
        }
    }

    /// A clause as it is written, on one line.
    fn clause_text(&self, extent: Extent) -> String {
        let tokens = &self.tree.tokens[extent.first as usize..=extent.last as usize];
        let (mut text, mut shown) = (String::new(), 0..0);
        for token in tokens {
            let (file, start) = self.tree.map.locate(token.span.start);
            // All that a macro yields lies where the macro is used.
            if shown.contains(&token.span.start) {
                continue;
            }
            text.extend((token.span.start != shown.end && !text.is_empty()).then_some(' '));
            shown = token.span.start..token.span.end;
            match file.code.get(start as usize..start as usize + shown.len()) {
                Some(written) if !token.is(Punct::Ellipsis) => text += &String::from_utf8_lossy(written),
                _ => text += "..",
            }
        }
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Renumber for Lowering<'_> {
    fn ty(&mut self, id: &mut ir::TypeId) {
        *id = Lowering::ty(self, self.tree.contracts.types[id.0 as usize]);
    }

    fn object(&mut self, id: &mut ir::ObjectId) {
        *id = Lowering::object(self, VariableId(id.0));
    }

    fn site(&mut self, id: &mut ir::SiteId) {
        let extent = self.tree.contracts.places[id.0 as usize];
        *id = Lowering::site(self, extent);
        self.out.sites[*id].text = self.clause_text(extent).into();
    }
}
