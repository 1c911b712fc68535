//! Objects and functions, their static initialisers, and what the linker must know of them.

use std::sync::Arc;

use airtight_ir::{self as ir, Bits, ByteOrder, FileId};

use super::Lowering;
use super::site::shortened;
use crate::link::{Entity, Export, Strength};
use crate::text::{Extent, Symbol};
use crate::tree::{
    Attributes, Definition, Entry, EntryValue, Function, FunctionId, Linkage, Referent, Storage, Variable, VariableId,
};
use crate::types::{Qualifiers, Type};

/// The unit's main file comes first among its files.
pub const MAIN_FILE: FileId = FileId(0);

fn linkage(linkage: Linkage) -> ir::Linkage {
    match linkage {
        Linkage::None => ir::Linkage::None,
        Linkage::Internal => ir::Linkage::Internal,
        Linkage::External => ir::Linkage::External,
    }
}

impl Lowering<'_> {
    /// Lowers what the unit defines, and all that it refers to.
    pub(super) fn definitions(&mut self) {
        let tree = self.tree;
        let mut local_statics = Vec::new();
        for id in
            self.variable_ids().filter(|&id| tree[id].storage == Storage::Static && tree[id].name != Symbol::EMPTY)
        {
            match (tree[id].owner, tree[id].definition, tree[id].attributes.alias) {
                (Some(owner), ..) => local_statics.push((owner, id)),
                (_, Definition::Declared, None) => {}
                _ => self.define(Referent::Variable(id)),
            }
        }
        let is_defined = |&id: &FunctionId| self.has_body(id) || tree[id].attributes.alias.is_some();
        for id in self.function_ids().filter(is_defined).collect::<Vec<_>>() {
            let function = &tree[id];
            let is_in_header = self.position(function.span).file != MAIN_FILE;
            let is_exported = function.linkage == Linkage::External && !function.is_inline_only;
            let is_optional = is_in_header && (function.is_inline || self.is_in_system_header(function.span));
            let runs_unasked = function.attributes.constructor.is_some() || function.attributes.destructor;
            if is_exported || !is_optional || runs_unasked {
                self.define(Referent::Function(id));
            }
            if let Some(priority) = function.attributes.constructor {
                let constructor = self.function(id);
                self.out.constructors.push((priority, constructor));
            }
        }
        self.out.constructors.sort_by_key(|&(_, id)| self.out.functions[id].position);
        while !self.pending.is_empty() {
            for referent in std::mem::take(&mut self.pending) {
                match referent {
                    Referent::Variable(id) => self.static_initialiser(id),
                    Referent::Function(id) => self.function_body(id),
                }
            }
            for (_, id) in local_statics
                .extract_if(.., |(owner, _)| self.functions[owner.0 as usize].is_some())
                .collect::<Vec<_>>()
            {
                self.object(id);
            }
        }
    }

    fn is_in_system_header(&self, at: Extent) -> bool {
        let index = self.tree.map.file_index(self.tree.tokens[at.first as usize].span.start);
        self.tree.map.system_files()[index]
    }

    /// A C library's inline version of one of its functions is ignored, so that the model of that function applies.
    fn has_body(&self, id: FunctionId) -> bool {
        let Function { body, linkage, is_inline_only, span, .. } = &self.tree[id];
        body.is_some() && !(*linkage == Linkage::External && *is_inline_only && self.is_in_system_header(*span))
    }

    fn facts(&self, referent: Referent) -> (Symbol, Linkage, Attributes, Extent) {
        match referent {
            Referent::Variable(id) => {
                (self.tree[id].name, self.tree[id].linkage, self.tree[id].attributes, self.tree[id].span)
            }
            Referent::Function(id) => {
                (self.tree[id].name, self.tree[id].linkage, self.tree[id].attributes, self.tree[id].span)
            }
        }
    }

    fn entity(&mut self, referent: Referent) -> Entity {
        match referent {
            Referent::Variable(id) => Entity::Object(self.object(id)),
            Referent::Function(id) => Entity::Function(self.function(id)),
        }
    }

    fn define(&mut self, referent: Referent) {
        let (name, linkage, attributes, span) = self.facts(referent);
        match self.aliased(referent).filter(|_| linkage == Linkage::External && !attributes.weakref) {
            Some(target) => {
                let (symbol, entity) = (self.name(attributes.symbol.unwrap_or(name)), self.entity(target));
                let strength = if attributes.weak { Strength::Weak } else { Strength::Strong };
                self.out.exports.push(Export { symbol, entity, strength, position: self.position(span) });
            }
            None if attributes.weakref => {}
            None => drop(self.entity(referent)),
        }
    }

    /// The definition in this unit that an alias stands for.
    fn aliased(&self, alias: Referent) -> Option<Referent> {
        let mut current = alias;
        for _ in 0..16 {
            let Some(target) = self.facts(current).2.alias else { return (current != alias).then_some(current) };
            let is_target = |referent: &Referent| {
                let (name, linkage, attributes, _) = self.facts(*referent);
                linkage != Linkage::None && attributes.symbol.unwrap_or(name) == target
            };
            current = match alias {
                Referent::Variable(_) => self.variable_ids().map(Referent::Variable).find(is_target)?,
                Referent::Function(_) => self.function_ids().map(Referent::Function).find(is_target)?,
            };
        }
        None
    }

    /// What a local alias stands for. An external one is resolved by the linker, since it may be overridden.
    fn local_alias(&self, referent: Referent) -> Option<Referent> {
        let (_, linkage, attributes, _) = self.facts(referent);
        let target = self.aliased(referent).filter(|_| linkage != Linkage::External || attributes.weakref)?;
        (!attributes.weakref || self.facts(target).1 != Linkage::External).then_some(target)
    }

    /// Tells the linker the name under which an entity is found, and whether this unit defines it.
    fn publish(&mut self, referent: Referent, entity: Entity, strength: Option<Strength>) {
        let (name, linkage, attributes, span) = self.facts(referent);
        let referred = attributes.alias.filter(|_| attributes.weakref);
        if linkage != Linkage::External && referred.is_none() {
            return;
        }
        let symbol = self.name(referred.or(attributes.symbol).unwrap_or(name));
        self.out.symbols.insert(entity, symbol.clone());
        if let Some(strength) = strength.filter(|_| attributes.alias.is_none()) {
            let strength = if attributes.weak { strength.min(Strength::Weak) } else { strength };
            self.out.exports.push(Export { symbol, entity, strength, position: self.position(span) });
        }
    }

    pub(super) fn function(&mut self, id: FunctionId) -> ir::FunctionId {
        if let Some(known) = self.functions[id.0 as usize] {
            return known;
        }
        if let Some(Referent::Function(target)) = self.local_alias(Referent::Function(id)) {
            return self.function(target);
        }
        let function = &self.tree[id];
        let lowered = ir::Function {
            name: self.name(function.attributes.alias.filter(|_| function.attributes.weakref).unwrap_or(function.name)),
            ty: self.ty(function.ty),
            linkage: linkage(function.linkage),
            unit: MAIN_FILE,
            position: self.position(function.span),
            no_return: function.attributes.no_return,
            weak: function.attributes.weak,
            interrupt: function.attributes.interrupt,
            constructor: function.attributes.constructor.is_some(),
            destructor: function.attributes.destructor,
            body: None,
        };
        let lowered = self.out.functions.push(lowered);
        self.functions[id.0 as usize] = Some(lowered);
        let strength = if function.is_inline_only { Strength::Inline } else { Strength::Strong };
        self.publish(Referent::Function(id), Entity::Function(lowered), self.has_body(id).then_some(strength));
        if self.has_body(id) {
            self.pending.push(Referent::Function(id));
        }
        lowered
    }

    pub(super) fn object(&mut self, id: VariableId) -> ir::ObjectId {
        if let Some(known) = self.objects[id.0 as usize] {
            return known;
        }
        if let Some(Referent::Variable(target)) = self.local_alias(Referent::Variable(id)) {
            return self.object(target);
        }
        let (variable, object) = (&self.tree[id], self.new_object(id));
        let is_static = matches!(object.storage, ir::Storage::Static(_));
        let lowered = self.out.objects.push(object);
        self.objects[id.0 as usize] = Some(lowered);
        let strength = match variable.definition {
            Definition::Declared => None,
            Definition::Tentative => Some(Strength::Tentative),
            Definition::Defined => Some(Strength::Strong),
        };
        self.publish(Referent::Variable(id), Entity::Object(lowered), strength);
        if let Storage::Automatic | Storage::Hidden = variable.storage {
            self.graph.locals.push(lowered);
        } else if is_static && variable.initialiser.is_some() {
            self.pending.push(Referent::Variable(id));
        }
        lowered
    }

    fn new_object(&mut self, id: VariableId) -> ir::Object {
        let (types, variable) = (&self.tree.types, &self.tree[id]);
        let Variable { ty, attributes, storage, .. } = *variable;
        let open_end = variable.initialiser.as_ref().map_or(Bits(0), |initialiser| initialiser.open_end);
        let is_literal = variable.name == Symbol::EMPTY && storage != Storage::Hidden;
        ir::Object {
            name: if is_literal { shortened(&self.text(variable.span), 40).into() } else { self.name(variable.name) },
            symbol: attributes.symbol.map(|symbol| self.name(symbol)),
            ty: self.ty(ty),
            size: types.size(ty).map(|size| size.max(open_end.ceil_bytes())),
            align: attributes.aligned.unwrap_or_else(|| types.align(ty)),
            storage: self.storage(variable),
            linkage: linkage(variable.linkage),
            function: match storage {
                Storage::Static => variable.owner.map(|owner| self.function(owner)),
                Storage::Automatic | Storage::Hidden => self.graph.function,
                Storage::StringLiteral => None,
            },
            unit: MAIN_FILE,
            position: self.position(variable.span),
            read_only: storage == Storage::StringLiteral || ty.qualifiers.has(Qualifiers::CONST),
            volatile: self.has_volatile(ty) || attributes.is_hardware && storage == Storage::Static,
            weak: attributes.weak,
            wholly_volatile: self.is_volatile(ty) || attributes.is_hardware && storage == Storage::Static,
            thread_local: attributes.thread_local,
            section: attributes.section.map(|section| self.name(section)),
        }
    }

    fn storage(&self, variable: &Variable) -> ir::Storage {
        let attributes = variable.attributes;
        let section = attributes.section.map(|section| self.tree.symbols.text(section).to_lowercase().replace('_', ""));
        let is_kept =
            attributes.no_init || section.is_some_and(|name| name.contains("noinit") || name.contains("uninit"));
        let is_unknown = variable.initialiser.as_ref().is_some_and(|initialiser| initialiser.is_unknown);
        match (variable.storage, variable.initialiser.iter().flat_map(|it| &it.entries).next()) {
            (Storage::Automatic, _) => ir::Storage::Automatic,
            (Storage::Hidden, _) => ir::Storage::Temporary,
            (Storage::StringLiteral, Some(Entry { value: EntryValue::Text(character, units), .. })) => {
                ir::Storage::Literal(self.bytes(*character, units))
            }
            _ if variable.definition == Definition::Declared => ir::Storage::External { defined: false },
            (_, first) if is_kept || is_unknown || attributes.is_hardware && first.is_none() => {
                ir::Storage::External { defined: true }
            }
            _ => ir::Storage::Static(Vec::new()),
        }
    }

    pub(super) fn bytes(&self, character: Type, units: &[u32]) -> Arc<[u8]> {
        let width = self.size(character).0 as usize;
        let byte_at = |index: usize| match self.tree.types.abi.byte_order {
            ByteOrder::Little => index,
            ByteOrder::Big => width - 1 - index,
        };
        units.iter().flat_map(|unit| (0..width).map(move |index| (unit >> (8 * byte_at(index))) as u8)).collect()
    }

    fn static_initialiser(&mut self, id: VariableId) {
        let entries = self.tree[id].initialiser.iter().flat_map(|initialiser| &initialiser.entries);
        let parts = entries.filter_map(|entry| match &entry.value {
            EntryValue::Expr(value) if value.as_int() == Some(0) => None,
            EntryValue::Expr(value) => {
                Some(ir::Initial::Scalar { offset: entry.offset, width: entry.size, value: self.scalar(value) })
            }
            EntryValue::Text(character, units) => {
                Some(ir::Initial::Bytes { offset: entry.offset.floor_bytes(), bytes: self.bytes(*character, units) })
            }
        });
        let (parts, object) = (parts.collect(), self.object(id));
        self.out.objects[object].storage = ir::Storage::Static(parts);
    }
}
