//! GCC's built-in functions. Most become ordinary expressions; those of the C library become calls of it.

mod atomic;
mod floats;
mod integers;
mod library;

use super::Parser;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Extent, Punct, Symbol};
use crate::tree::{BinaryOp, Constant, Expr, ExprKind, Referent};
use crate::types::{Opaque, Type, TypeKind};
use crate::typing::Leniency;

const GENERAL: &str = "offsetof va_arg va_start va_end va_copy types_compatible_p choose_expr constant_p expect \
    expect_with_probability assume_aligned prefetch unreachable trap object_size dynamic_object_size LINE FUNCTION";

/// What `__has_builtin` says.
pub fn has_builtin(name: &str) -> bool {
    let plain = name.strip_prefix("__builtin_").unwrap_or(name);
    let listed = [GENERAL, floats::NAMES, integers::NAMES].iter().any(|names| names.split(' ').any(|it| it == plain));
    listed && plain != name || library::signature(name).or(library::signature(plain)).is_some() || atomic::knows(name)
}

/// A call of a built-in function, with its arguments as values.
struct Use {
    arguments: std::vec::IntoIter<Expr>,
    span: Extent,
}

impl Use {
    fn next(&mut self) -> Result<Expr> {
        self.arguments.next().ok_or_else(|| Error::new(self.span, "this built-in function needs more arguments"))
    }

    /// The result, after the effects of the arguments that it does not depend on.
    fn finish(self, result: Expr) -> Expr {
        Expr { span: self.span, ..self.arguments.rfold(result, |result, unused| unused.then(result)) }
    }
}

impl Parser<'_> {
    /// Parses the call of a name that is not declared, if it is built in.
    pub(super) fn builtin(&mut self, name: Symbol, at: Extent) -> Result<Option<Expr>> {
        let full = self.text(name).into_owned();
        let Some(plain) = full.strip_prefix("__builtin_").or(atomic::knows(&full).then_some(&full)) else {
            return Ok(None);
        };
        let special: Option<fn(&mut Self) -> Result<Expr>> = match plain {
            "offsetof" => Some(Self::offset_of),
            "types_compatible_p" => Some(Self::types_compatible),
            "choose_expr" => Some(Self::choose),
            "va_arg" => Some(Self::next_argument),
            _ => None,
        };
        if let Some(parse) = special {
            return self.parenthesised(parse).map(|expr| Some(Expr { span: self.since(at), ..expr }));
        }
        let arguments = self.arguments()?;
        let span = self.since(at);
        if let Some(result) = self.variable_arguments(plain, &arguments, span)? {
            return Ok(Some(result));
        }
        let arguments = arguments.into_iter().map(|argument| self.tree.value(argument)).collect::<Result<Vec<_>>>()?;
        let mut call = Use { arguments: arguments.into_iter(), span };
        for family in [Self::hint, Self::float_builtin, Self::integer_builtin, Self::atomic_builtin] {
            if let Some(result) = family(self, plain, &mut call)? {
                return Ok(Some(call.finish(result)));
            }
        }
        self.library_call(name, call.arguments.collect(), at, span).map(Some)
    }

    fn library_call(&mut self, name: Symbol, arguments: Vec<Expr>, at: Extent, span: Extent) -> Result<Expr> {
        let full = self.text(name).into_owned();
        let known = match self.linked.get(&name) {
            Some(&Referent::Function(id)) => Some(id),
            _ => {
                self.library_function(&full, at).or_else(|| self.library_function(full.strip_prefix("__builtin_")?, at))
            }
        };
        let Some(id) = known else {
            let what = ExprKind::Unsupported("a built-in function that is not known", arguments);
            return Ok(Expr::new(what, self.tree.types.int(), span));
        };
        // It links under its own name, so that a program may define `fabsf` by calling `__builtin_fabsf`.
        self.tree[id].attributes.symbol = Some(name);
        self.linked.insert(name, Referent::Function(id));
        self.tree.call(self.function_designator(id, at), arguments, span)
    }

    fn nothing(&mut self, span: Extent) -> Expr {
        let zero = self.tree.int(0, span);
        self.tree.discard(zero)
    }

    /// Those that only talk to the optimiser.
    fn hint(&mut self, name: &str, call: &mut Use) -> Result<Option<Expr>> {
        let span = call.span;
        Ok(Some(match name {
            "expect" | "expect_with_probability" => {
                let long = self.tree.types.standard(airtight_targets::Integer::Long.signed());
                self.tree.convert_as_assigned(call.next()?, long)?
            }
            "assume_aligned" => {
                let pointer = self.tree.types.pointer_to(Type::VOID);
                self.tree.convert_as_assigned(call.next()?, pointer)?
            }
            "prefetch" => self.nothing(span),
            "unreachable" => Expr::new(ExprKind::Unreachable, Type::VOID, span),
            "trap" => Expr::new(ExprKind::Trap, Type::VOID, span),
            "constant_p" => {
                let value = self.tree.evaluate(&call.next()?, Leniency::Wrapping);
                let is_constant = matches!(value, Some(Constant::Int(_) | Constant::Float(_)));
                Expr::new(
                    if is_constant { ExprKind::Int(1) } else { ExprKind::MayBeConstant },
                    self.tree.types.int(),
                    span,
                )
            }
            // What the compiler knows of an object's size depends on how it optimises.
            "object_size" | "dynamic_object_size" => Expr::new(ExprKind::Unknown, self.tree.types.size_t(), span),
            "LINE" => {
                let (file, offset) = self.tree.map.locate(self.tree.tokens[span.first as usize].span.start);
                self.tree.int(file.line(offset).into(), span)
            }
            "FUNCTION" => self.function_name(span).and_then(|name| self.tree.value(name))?,
            _ => return Ok(None),
        }))
    }

    fn offset_of(&mut self) -> Result<Expr> {
        let (span, mut ty) = (self.here(), self.type_name()?);
        self.expect(Punct::Comma)?;
        let (mut offset, size_t) = (self.tree.size_constant(0, span), self.tree.types.size_t());
        let mut is_member = true;
        loop {
            let step = if is_member {
                let ((name, at), mut bytes) = (self.name()?, 0);
                for index in self.tree.path_to_member(ty, name, at)? {
                    let field = self.tree.types.fields(ty)[index];
                    (ty, bytes) = (field.ty, bytes + field.offset.floor_bytes().0);
                }
                self.tree.size_constant(bytes, at)
            } else {
                let (index, at) = (self.expression()?, self.expect(Punct::RBracket)?);
                let Some((element, _)) = self.tree.types.as_array(ty) else { fail!(at, "this member is no array") };
                ty = element;
                let (index, size) = (self.tree.cast(index, size_t, at)?, self.tree.size_of(element, at)?);
                self.tree.arithmetic(BinaryOp::Multiply, index, size, at)?
            };
            offset = self.tree.arithmetic(BinaryOp::Add, offset, step, span)?;
            is_member = self.sees(Punct::Dot);
            if !is_member && !self.sees(Punct::LBracket) {
                return Ok(offset);
            }
            self.operator()?;
        }
    }

    fn types_compatible(&mut self) -> Result<Expr> {
        let (first, at, second) = (self.type_name()?, self.expect(Punct::Comma)?, self.type_name()?);
        let types = &mut self.tree.types;
        let (first, second) = (types.unqualified(first), types.unqualified(second));
        let are_compatible = types.composite(first, second).is_some();
        Ok(self.tree.int(are_compatible.into(), at))
    }

    fn choose(&mut self) -> Result<Expr> {
        let (test, _, yes) = (self.constant()?, self.expect(Punct::Comma)?, self.assignment()?);
        let (_, no) = (self.expect(Punct::Comma)?, self.assignment()?);
        Ok(if test != 0 { yes } else { no })
    }

    /// The object that holds the state of a `va_list`, which on some targets is an array and may have decayed.
    fn argument_list(&mut self, list: Expr) -> Result<Box<Expr>> {
        let span = list.span;
        let place = if self.tree.types.abi.va_list_is_array { self.tree.dereference(list, span)? } else { list };
        if !place.is_lvalue() || !matches!(self.tree.types.kind(place.ty), TypeKind::Opaque(Opaque::VaList, _)) {
            fail!(span, "expected a `va_list`");
        }
        Ok(place.into())
    }

    fn next_argument(&mut self) -> Result<Expr> {
        let (list, at, ty) = (self.assignment()?, self.expect(Punct::Comma)?, self.type_name()?);
        if self.tree.types.size(ty).is_none() || self.tree.types.as_array(ty).is_some() {
            fail!(at, "an argument cannot have type `{}`", self.tree.spell(ty));
        }
        Ok(Expr::new(ExprKind::VaArg(self.argument_list(list)?), ty.plain(), at))
    }

    fn variable_arguments(&mut self, name: &str, arguments: &[Expr], span: Extent) -> Result<Option<Expr>> {
        let kind = match (name, arguments) {
            ("va_start" | "c23_va_start", [list, ..]) => ExprKind::VaStart(self.argument_list(list.clone())?),
            ("va_copy", [to, from]) => {
                ExprKind::VaCopy(self.argument_list(to.clone())?, self.argument_list(from.clone())?)
            }
            ("va_end", [list]) => ExprKind::VaEnd(self.argument_list(list.clone())?),
            _ => return Ok(None),
        };
        Ok(Some(Expr::new(kind, Type::VOID, span)))
    }
}
