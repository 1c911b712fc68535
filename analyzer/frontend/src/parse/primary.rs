//! Primary and postfix expressions (C17 6.5.1 and 6.5.2).

use super::Parser;
use super::keyword::Keyword;
use super::names::Ordinary;
use crate::diagnostic::{Error, Result, fail};
use crate::literal;
use crate::text::{Extent, Punct, Symbol, TokenKind};
use crate::tree::{BinaryOp, Expr, ExprKind, FunctionId, Referent, Stmt, Storage, Variable, VariableId};
use crate::types::{FloatType, Qualifiers, Type};
use crate::unit::Edition;

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Result<Expr> {
        let (token, at) = (self.peek(), self.here());
        match (token.kind, self.keyword()) {
            (TokenKind::Identifier, None) => self.identifier(),
            (TokenKind::Number, _) => self.number(token.symbol),
            (TokenKind::Character, _) => {
                self.advance();
                self.tree.character_constant(token.symbol, at)
            }
            (TokenKind::String, _) => {
                let span = self.strings()?;
                let (character, units) = self.tree.string_content(span)?;
                self.tree.string(character, units, span)
            }
            (TokenKind::Punct(Punct::LParen), _) => {
                let is_block = self.peek_at(1).is(Punct::LBrace);
                let inner = self.parenthesised(if is_block { Self::statement_expression } else { Self::expression })?;
                Ok(Expr { span: self.since(at), ..inner })
            }
            (_, Some(Keyword::Generic)) => {
                self.advance();
                self.parenthesised(Self::generic_selection)
            }
            (_, Some(Keyword::FunctionName)) => {
                self.advance();
                self.function_name(at)
            }
            (_, Some(keyword @ (Keyword::True | Keyword::False))) => {
                Ok(Expr::new(ExprKind::Int((keyword == Keyword::True).into()), self.tree.types.bool(), self.advance()))
            }
            (_, Some(Keyword::Nullptr)) => {
                Ok(Expr::new(ExprKind::Int(0), self.tree.types.pointer_to(Type::VOID), self.advance()))
            }
            _ => Err(self.expected("an expression")),
        }
    }

    fn number(&mut self, spelling: Symbol) -> Result<Expr> {
        let at = self.advance();
        if !literal::is_floating(self.tree.symbols.bytes(spelling)) {
            return self.tree.integer_constant(spelling, self.unit.standard.edition < Edition::C99, at);
        }
        let plain = if self.unit.flags.single_precision_constant { FloatType::Float } else { FloatType::Double };
        self.tree.floating_constant(spelling, plain, at)
    }

    pub(super) fn function_name(&mut self, at: Extent) -> Result<Expr> {
        let name = self.current_function().map_or(Symbol::EMPTY, |id| self.tree[id].name);
        let units = self.tree.symbols.bytes(name).iter().map(|&byte| byte.into()).collect();
        let character = self.tree.types.char();
        let mut string = self.tree.string(character, units, at)?;
        string.ty = self.tree.types.qualified(string.ty, Qualifiers::CONST);
        Ok(string)
    }

    fn identifier(&mut self) -> Result<Expr> {
        let (name, at) = self.name()?;
        let meaning = self.names.ordinary(name);
        if meaning.is_none() && self.sees(Punct::LParen) {
            if let Some(expansion) = self.builtin(name, at)? {
                return Ok(expansion);
            }
            let id = self.implicit_function(name, at)?;
            return Ok(self.function_designator(id, at));
        }
        match meaning {
            Some(Ordinary::Variable(id)) => self.variable_designator(id, at),
            Some(Ordinary::Function(id)) => Ok(self.function_designator(id, at)),
            Some(Ordinary::Constant(value, ty)) => Ok(Expr::new(ExprKind::Int(value), ty, at)),
            Some(Ordinary::Typedef { .. }) => fail!(at, "expected an expression, and `{}` is a type", self.text(name)),
            None => match self.linked.get(&name) {
                Some(&Referent::Function(id)) => Ok(self.function_designator(id, at)),
                _ => fail!(at, "`{}` is not declared", self.text(name)),
            },
        }
    }

    pub(super) fn function_designator(&self, id: FunctionId, at: Extent) -> Expr {
        Expr::new(ExprKind::Function(id), self.tree[id].ty, at)
    }

    fn variable_designator(&mut self, id: VariableId, at: Extent) -> Result<Expr> {
        let Variable { ty, storage, owner, .. } = self.tree[id];
        if storage == Storage::Automatic && owner.is_some() && owner != self.current_function() {
            let what = ExprKind::Unsupported("a nested function's use of a variable around it", Vec::new());
            let address = Expr::new(what, self.tree.types.pointer_to(ty), at);
            return self.tree.dereference(address, at);
        }
        Ok(Expr::new(ExprKind::Variable(id), ty, at))
    }

    /// A function that is called without a declaration. Like GCC, we know the types of the C library's.
    fn implicit_function(&mut self, name: Symbol, at: Extent) -> Result<FunctionId> {
        match self.linked.get(&name) {
            Some(&Referent::Function(id)) => return Ok(id),
            Some(Referent::Variable(_)) => fail!(at, "`{}` is not declared as a function", self.text(name)),
            None => {}
        }
        let text = self.text(name).into_owned();
        let id = self.library_function(&text, at).unwrap_or_else(|| {
            self.notes
                .push(Error::new(at, format!("`{text}` is called without a declaration, as if it returned `int`")));
            let int = self.tree.types.int();
            let ty = self.tree.types.function(int, None, false);
            self.new_function(name, ty, at)
        });
        self.tree[id].is_implicit = true;
        self.linked.insert(name, Referent::Function(id));
        Ok(id)
    }

    fn statement_expression(&mut self) -> Result<Expr> {
        let start = self.advance();
        let mut ty = Type::VOID;
        let block = self.scoped(|parser, out| {
            parser.block_items(out)?;
            if let Some(Stmt::Expr(last)) = out.pop_if(|last| matches!(last, Stmt::Expr(last) if !last.ty.is_void())) {
                ty = last.ty;
                out.push(Stmt::Yield(last));
            }
            Ok(())
        })?;
        Ok(match block {
            // GCC takes `({ 1; })` for a constant.
            Stmt::Block(_, ref only, _)
                if let [Stmt::Yield(value)] = &only[..]
                    && value.as_int().is_some() =>
            {
                value.clone()
            }
            _ => Expr::new(ExprKind::Block(block.into()), ty, self.since(start)),
        })
    }

    fn generic_selection(&mut self) -> Result<Expr> {
        let control = self.assignment()?;
        let Expr { ty, span, .. } = self.tree.value(control)?;
        let (mut chosen, mut default) = (None, None);
        while self.eat(Punct::Comma) {
            let candidate = if self.eat_keyword(Keyword::Default) { None } else { Some(self.type_name()?) };
            self.expect(Punct::Colon)?;
            let expr = self.assignment()?;
            match candidate {
                None => default = Some(expr),
                Some(candidate) if self.tree.types.composite(candidate, ty).is_some() => chosen = chosen.or(Some(expr)),
                Some(_) => {}
            }
        }
        chosen
            .or(default)
            .ok_or_else(|| Error::new(span, format!("`_Generic` has no choice for `{}`", self.tree.spell(ty))))
    }

    pub(super) fn compound_literal(&mut self, ty: Type, start: Extent) -> Result<Expr> {
        let is_static = self.function.is_none();
        let (initialiser, ty) = self.initialiser(ty, None, is_static)?;
        let span = self.since(start);
        let storage = if is_static { Storage::Static } else { Storage::Automatic };
        let id = self.tree.add_variable(Variable::new(Symbol::EMPTY, ty, storage, span));
        if is_static {
            self.tree[id].initialiser = Some(initialiser);
            return Ok(Expr::new(ExprKind::Variable(id), ty, span));
        }
        self.add_to_scope(id);
        Ok(Expr::new(ExprKind::Literal(id, initialiser.into()), ty, span))
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.parenthesised(|parser| {
            let mut arguments = Vec::new();
            while if arguments.is_empty() { !parser.sees(Punct::RParen) } else { parser.eat(Punct::Comma) } {
                arguments.push(parser.assignment()?);
            }
            Ok(arguments)
        })
    }

    pub(super) fn postfix(&mut self, mut expr: Expr) -> Result<Expr> {
        loop {
            let start = expr.span;
            expr = match self.peek().kind {
                TokenKind::Punct(Punct::LBracket) => {
                    self.operator()?;
                    let index = self.nested(Self::expression)?;
                    self.expect(Punct::RBracket)?;
                    self.tree.subscript(expr, index, self.since(start))?
                }
                TokenKind::Punct(Punct::LParen) => {
                    self.count_operator()?;
                    let arguments = self.arguments()?;
                    self.tree.call(expr, arguments, self.since(start))?
                }
                TokenKind::Punct(punct @ (Punct::Dot | Punct::Arrow)) => {
                    self.operator()?;
                    let (name, at) = self.name()?;
                    let record = if punct == Punct::Arrow { self.tree.dereference(expr, start)? } else { expr };
                    self.tree.member(record, name, at)?
                }
                TokenKind::Punct(punct @ (Punct::PlusPlus | Punct::MinusMinus)) => {
                    let operator = if punct == Punct::PlusPlus { BinaryOp::Add } else { BinaryOp::Subtract };
                    let at = self.operator()?;
                    self.tree.step(operator, expr, true, at)?
                }
                _ => return Ok(expr),
            };
        }
    }
}
