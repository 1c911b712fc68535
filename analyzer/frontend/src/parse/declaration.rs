//! Declarations (C17 6.7), and the variables that have no linkage.

use super::Parser;
use super::declarator::{Declared, Naming};
use super::keyword::{Keyword, StorageClass};
use super::names::Ordinary;
use super::specifier::Specifiers;
use crate::diagnostic::{Result, fail};
use crate::text::{Extent, Punct, Symbol};
use crate::tree::{Constant, Definition, Expr, ExprKind, FunctionId, Initialiser, Stmt, Storage, Variable, VariableId};
use crate::types::Type;
use crate::typing::Leniency;

impl Parser<'_> {
    /// A declaration or a function definition. What it does at run time is appended to `out`.
    pub(super) fn declaration(&mut self, out: &mut Vec<Stmt>) -> Result<()> {
        if self.keyword() == Some(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        let outer = std::mem::take(&mut self.prelude);
        let start = self.at;
        let specifiers = self.specifiers()?;
        if self.at == start && self.name_at(0).is_none() && !self.sees(Punct::Star) && !self.sees(Punct::LParen) {
            return Err(self.expected("a declaration"));
        }
        if !self.eat(Punct::Semicolon) {
            self.init_declarators(&specifiers, out)?;
        }
        out.extend(std::mem::replace(&mut self.prelude, outer).into_iter().map(Stmt::Expr));
        Ok(())
    }

    fn init_declarators(&mut self, specifiers: &Specifiers, out: &mut Vec<Stmt>) -> Result<()> {
        loop {
            let declared = self.declarator(specifiers, Naming::Named)?;
            if self.gives_way(specifiers, &declared) {
            } else if specifiers.storage == Some(StorageClass::Typedef) {
                self.declare_typedef(specifiers, &declared)?;
            } else if self.tree.types.as_function(declared.ty).is_none() {
                self.variable(specifiers, declared, out)?;
            } else if self.sees_function_body(&declared) {
                return self.function_definition(specifiers, declared);
            } else {
                self.declare_function(specifiers, &declared)?;
            }
            out.extend(self.prelude.drain(..).map(Stmt::Expr));
            if !self.eat(Punct::Comma) {
                return self.expect(Punct::Semicolon).map(drop);
            }
        }
    }

    pub(super) fn static_assertion(&mut self) -> Result<()> {
        let at = self.advance();
        let (holds, message) = self.parenthesised(|parser| {
            let holds = parser.constant()? != 0;
            Ok((
                holds,
                if parser.eat(Punct::Comma) { format!(": {}", parser.string_as_text()?) } else { String::new() },
            ))
        })?;
        if !holds {
            fail!(at, "this static assertion fails{message}");
        }
        self.expect(Punct::Semicolon).map(drop)
    }

    pub(super) fn bind_new(&mut self, name: Symbol, at: Extent, meaning: Ordinary) -> Result<()> {
        if self.names.ordinary_here(name).is_some() && !(self.names.at_file_scope() && self.provisional.remove(&name)) {
            fail!(at, "`{}` is already declared in this scope", self.text(name));
        }
        self.names.bind(name, meaning);
        Ok(())
    }

    fn declare_typedef(&mut self, specifiers: &Specifiers, declared: &Declared) -> Result<()> {
        let ty = declared.annotations.entity.aligned.map_or(declared.ty, |align| declared.ty.aligned(align));
        let types = &mut self.tree.types;
        types.name_after_typedef(ty, declared.name);
        if let Some(record) = types.as_record_mut(ty) {
            record.is_transparent |= declared.annotations.transparent_union;
        }
        let meaning = Ordinary::Typedef { ty, says_signed: specifiers.says_signed };
        match self.names.ordinary_here(declared.name) {
            Some(Ordinary::Typedef { ty: earlier, .. }) if types.composite(earlier, ty).is_none() => {
                Err(self.conflict(declared, earlier, None))
            }
            Some(Ordinary::Typedef { .. }) => {
                self.names.bind(declared.name, meaning);
                Ok(())
            }
            _ => self.bind_new(declared.name, declared.at, meaning),
        }
    }

    fn variable(&mut self, specifiers: &Specifiers, mut declared: Declared, out: &mut Vec<Stmt>) -> Result<()> {
        let has_initialiser = self.eat(Punct::Eq);
        let inferred = if specifiers.is_inferred { Some(self.inferred(&mut declared, has_initialiser)?) } else { None };
        if specifiers.storage == Some(StorageClass::Register) && declared.annotations.entity.symbol.take().is_some() {
            declared.annotations.entity.is_hardware = true;
        }
        let id = if self.names.at_file_scope() || specifiers.storage == Some(StorageClass::Extern) {
            self.declare_linked_variable(specifiers, &declared, has_initialiser)?
        } else {
            self.declare_local(specifiers, &declared)?
        };
        let mut initialiser = None;
        if has_initialiser {
            let (start, earlier, is_static) =
                (self.at, self.spent.other_tokens, self.tree[id].storage == Storage::Static);
            let (parts, ty) = self.initialiser(self.tree[id].ty, inferred, is_static)?;
            if is_static {
                self.spent.other_tokens = earlier + (self.at - start);
            }
            (initialiser, self.tree[id].ty) = (Some(parts), ty);
        }
        let ty = self.tree[id].ty;
        if self.tree[id].definition == Definition::Defined && !self.tree.types.is_complete(ty) {
            fail!(declared.at, "`{}` has the incomplete type `{}`", self.text(declared.name), self.tree.spell(ty));
        }
        if specifiers.is_constexpr {
            self.bind_constant(declared.name, ty, initialiser.as_ref());
        }
        if self.tree[id].storage == Storage::Automatic {
            return self.begin_automatic(id, initialiser, declared.annotations.cleanup, out);
        }
        if self.tree.types.is_variable_length(ty) {
            fail!(declared.at, "the length of this static array is not a constant");
        }
        if has_initialiser {
            self.tree[id].initialiser = initialiser;
        }
        Ok(())
    }

    fn inferred(&mut self, declared: &mut Declared, has_initialiser: bool) -> Result<Expr> {
        if !has_initialiser {
            fail!(declared.at, "a variable whose type is inferred needs an initialiser");
        }
        let value = self.assignment()?;
        let value = self.tree.value(value)?;
        declared.ty = self.tree.types.qualified(value.ty, declared.ty.qualifiers);
        Ok(value)
    }

    /// An integer `constexpr` may stand wherever an enumerator may.
    fn bind_constant(&mut self, name: Symbol, ty: Type, initialiser: Option<&Initialiser>) {
        if let Some([entry]) = initialiser.map(|initialiser| &initialiser.entries[..])
            && let crate::tree::EntryValue::Expr(value) = &entry.value
            && let Some(Constant::Int(value)) = self.tree.evaluate(value, Leniency::Reading)
            && self.tree.types.is_integer(ty)
        {
            self.names.bind(name, Ordinary::Constant(value, ty.plain()));
        }
    }

    fn declare_local(&mut self, specifiers: &Specifiers, declared: &Declared) -> Result<VariableId> {
        let storage =
            if specifiers.storage == Some(StorageClass::Static) { Storage::Static } else { Storage::Automatic };
        let mut variable = Variable::new(declared.name, declared.ty, storage, declared.at);
        (variable.owner, variable.attributes) = (self.current_function(), declared.annotations.entity);
        let id = self.tree.add_variable(variable);
        self.bind_new(declared.name, declared.at, Ordinary::Variable(id))?;
        Ok(id)
    }

    fn begin_automatic(
        &mut self,
        id: VariableId,
        initialiser: Option<Initialiser>,
        cleanup: Option<FunctionId>,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let (ty, at) = (self.tree[id].ty, self.tree[id].span);
        out.extend(self.prelude.drain(..).map(Stmt::Expr));
        if let Some(function) = cleanup {
            let address = self.tree.address_of(Expr::new(ExprKind::Variable(id), ty, at), at)?;
            let callee = Expr::new(ExprKind::Function(function), self.tree[function].ty, at);
            self.tree[id].cleanup = Some(self.tree.call(callee, vec![address], at)?.into());
        }
        out.push(Stmt::Declare(id, initialiser));
        if cleanup.is_some() || self.tree.types.is_variable_length(ty) {
            out.extend(self.open_scope().map(Stmt::Open));
        }
        self.add_to_scope(id);
        Ok(())
    }
}
