//! Several declarations of one variable or function in a unit (C17 6.2.2 and 6.9.2).

use super::Parser;
use super::declarator::Declared;
use super::keyword::StorageClass;
use super::names::Ordinary;
use super::specifier::Specifiers;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Extent, Symbol};
use crate::tree::{Attributes, Definition, Function, FunctionId, Linkage, Referent, Storage, Variable, VariableId};
use crate::types::{Length, Type};
use crate::unit::Edition;

impl Parser<'_> {
    pub(super) fn conflict(&self, declared: &Declared, earlier: Type, at: Option<Extent>) -> Error {
        let (name, now, earlier) = (self.text(declared.name), self.tree.spell(declared.ty), self.tree.spell(earlier));
        let error = Error::new(declared.at, format!("`{name}` is declared as `{now}` here, and as `{earlier}` before"));
        let Some(at) = at else { return error };
        let (file, offset) = self.tree.map.locate(self.tree.tokens[at.first as usize].span.start);
        error.help(format!("the earlier declaration is at {}:{}", file.name, file.line(offset)))
    }

    /// Our headers may declare a name that the program's real ones leave free, such as `uint` or `getline`. Where the
    /// program has its own meaning for it, that one counts. Says whether this declaration is to be dropped.
    pub(super) fn gives_way(&mut self, specifiers: &Specifiers, declared: &Declared) -> bool {
        let (name, offset) = (declared.name, self.tree.tokens[declared.at.first as usize].span.start);
        let is_ours = self.tree.map.locate(offset).0.location.is_none();
        if !is_ours && !self.provisional.remove(&name) {
            return false;
        }
        let is_typedef = specifiers.storage == Some(StorageClass::Typedef);
        let at_file_scope = self.names.at_file_scope();
        let earlier = match self.names.ordinary(name) {
            None => {
                self.provisional.insert(name);
                return false;
            }
            Some(Ordinary::Typedef { ty, .. }) => is_typedef.then_some(ty),
            Some(Ordinary::Variable(id)) => (!is_typedef).then_some(self.tree[id].ty),
            Some(Ordinary::Function(id)) => (!is_typedef).then_some(self.tree[id].ty),
            Some(Ordinary::Constant(..)) => None,
        };
        let agrees = earlier.is_some_and(|earlier| self.tree.types.composite(earlier, declared.ty).is_some());
        let has_linkage =
            specifiers.storage == Some(StorageClass::Extern) || self.tree.types.as_function(declared.ty).is_some();
        if !is_ours && !agrees && (at_file_scope || has_linkage) {
            self.linked.remove(&name);
        }
        if !is_ours && !at_file_scope {
            self.provisional.insert(name);
        } else if !is_ours && !agrees {
            self.names.forget(name);
        }
        is_ours && !agrees
    }

    /// The entity that this declaration declares again, and the type that both make together.
    fn earlier(&mut self, declared: &Declared) -> Result<Option<(Referent, Type)>> {
        match self.names.ordinary_here(declared.name) {
            None | Some(Ordinary::Function(_)) => {}
            Some(Ordinary::Variable(id)) if self.tree[id].linkage != Linkage::None => {}
            Some(_) => fail!(declared.at, "`{}` is already declared in this scope", self.text(declared.name)),
        }
        let Some(&referent) = self.linked.get(&declared.name) else { return Ok(None) };
        let (ty, at) = match referent {
            Referent::Function(id)
                if self.tree[id].is_implicit && self.tree.types.as_function(declared.ty).is_some() =>
            {
                return Ok(Some((referent, declared.ty)));
            }
            Referent::Function(id) => (self.tree[id].ty, self.tree[id].span),
            Referent::Variable(id) => (self.tree[id].ty, self.tree[id].span),
        };
        match self.tree.types.composite(ty, declared.ty) {
            Some(both) => Ok(Some((referent, both))),
            None => Err(self.conflict(declared, ty, Some(at))),
        }
    }

    pub(super) fn declare_linked_variable(
        &mut self,
        specifiers: &Specifiers,
        declared: &Declared,
        has_initialiser: bool,
    ) -> Result<VariableId> {
        let id = match self.earlier(declared)? {
            Some((Referent::Variable(id), ty)) => {
                self.tree[id].ty = ty;
                id
            }
            _ => {
                let variable = Variable::new(declared.name, declared.ty, Storage::Static, declared.at);
                self.tree.add_variable(Variable {
                    linkage: Linkage::External,
                    definition: Definition::Declared,
                    ..variable
                })
            }
        };
        let definition = match specifiers.storage {
            _ if has_initialiser => Definition::Defined,
            Some(StorageClass::Extern | StorageClass::Register) => Definition::Declared,
            _ => Definition::Tentative,
        };
        if has_initialiser && self.tree[id].definition == Definition::Defined {
            fail!(declared.at, "`{}` is defined twice", self.text(declared.name));
        }
        let variable = &mut self.tree[id];
        if definition > variable.definition {
            (variable.definition, variable.span) = (definition, declared.at);
        }
        if specifiers.storage == Some(StorageClass::Static) || specifiers.is_constexpr {
            variable.linkage = Linkage::Internal;
        }
        variable.attributes.add(declared.annotations.entity);
        self.linked.insert(declared.name, Referent::Variable(id));
        self.names.bind(declared.name, Ordinary::Variable(id));
        Ok(id)
    }

    /// A function with external linkage that nothing is known of yet.
    pub(super) fn new_function(&mut self, name: Symbol, ty: Type, span: Extent) -> FunctionId {
        self.tree.add_function(Function {
            name,
            ty,
            span,
            linkage: Linkage::External,
            body: None,
            is_inline: false,
            is_inline_only: true,
            is_implicit: false,
            attributes: Attributes::default(),
        })
    }

    pub(super) fn declare_function(&mut self, specifiers: &Specifiers, declared: &Declared) -> Result<FunctionId> {
        let (id, ty) = match self.earlier(declared)? {
            Some((Referent::Function(id), ty)) => (id, ty),
            _ => (self.new_function(declared.name, declared.ty, declared.at), declared.ty),
        };
        let (is_inline, is_extern) = (declared.annotations.inline, specifiers.storage == Some(StorageClass::Extern));
        let has_old_rules = self.unit.flags.gnu89_inline || self.unit.standard.edition < Edition::C99;
        let is_definition = self.sees_function_body(declared);
        let function = &mut self.tree[id];
        (function.ty, function.is_implicit) = (ty, false);
        function.attributes.add(declared.annotations.entity);
        function.is_inline |= is_inline;
        if specifiers.storage == Some(StorageClass::Static) {
            function.linkage = Linkage::Internal;
        }
        // GNU C89 and C99 give `extern inline` opposite meanings. In the former, a real definition may follow it.
        if has_old_rules || function.attributes.gnu_inline {
            if is_definition {
                function.body.take_if(|_| function.is_inline_only);
                function.is_inline_only = is_inline && is_extern;
            }
        } else if self.names.at_file_scope() {
            function.is_inline_only &= is_inline && !is_extern;
        }
        self.linked.insert(declared.name, Referent::Function(id));
        self.names.bind(declared.name, Ordinary::Function(id));
        self.contract_of(id, declared).map(|()| id)
    }

    /// `int table[];` has one element unless the unit says more.
    pub(super) fn complete_tentative_definitions(&mut self) -> Result<()> {
        for id in (0..self.tree.variables.len() as u32).map(VariableId) {
            let Variable { ty, definition: Definition::Tentative, name, span, .. } = self.tree[id] else { continue };
            let types = &mut self.tree.types;
            self.tree[id].ty = match types.as_array(ty) {
                Some((element, Length::Unknown)) => types.array_of(element, Length::Fixed(1)).unwrap_or(ty),
                _ if types.is_complete(ty) => ty,
                _ => fail!(span, "`{}` has the incomplete type `{}`", self.text(name), self.tree.spell(ty)),
            };
        }
        Ok(())
    }
}
