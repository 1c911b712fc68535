//! Declarators (C17 6.7.6).

use airtight_targets::{Bytes, Integer};

use super::Parser;
use super::attribute::Annotations;
use super::keyword::{Keyword, StorageClass};
use super::names::Ordinary;
use super::specifier::Specifiers;
use crate::diagnostic::{Result, fail};
use crate::limits;
use crate::text::{Extent, Punct, Symbol};
use crate::tree::{Constant, Expr, ExprKind, Storage, Variable, VariableId};
use crate::types::{Length, Qualifiers, Type, TypeKind};
use crate::typing::Leniency;
use crate::unit::Edition;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Named,
    Abstract,
    Optional,
}

/// What a declarator declares.
pub struct Declared {
    /// Empty in an abstract declarator.
    pub name: Symbol,
    pub at: Extent,
    pub ty: Type,
    /// Those of the specifiers too.
    pub annotations: Annotations,
    /// If it is a function.
    pub parameters: Option<Parameters>,
    /// If it is an array, the qualifiers between its brackets.
    bracketed: Qualifiers,
}

#[derive(Default)]
pub struct Parameters {
    pub variables: Vec<VariableId>,
    /// The list of an old-style definition.
    pub names: Vec<(Symbol, Extent)>,
    /// What a definition evaluates on entry.
    pub prelude: Vec<Expr>,
    /// `None` without a prototype.
    types: Option<Vec<Type>>,
    is_variadic: bool,
}

enum Derivation {
    Pointer(Qualifiers, Option<Bytes>),
    Array(Length, Qualifiers),
    Function(Parameters),
}

impl Parser<'_> {
    pub(super) fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Result<Declared> {
        let (at, annotations, bracketed) = (self.here(), specifiers.annotations, Qualifiers::NONE);
        let mut declared =
            Declared { name: Symbol::EMPTY, at, ty: specifiers.ty, annotations, parameters: None, bracketed };
        let derivations = self.derivations(naming, &mut declared)?;
        self.declarator_suffixes(&mut declared.annotations)?;
        declared.ty = self.resized(specifiers.ty, &declared.annotations, declared.at)?;
        for derivation in derivations.into_iter().rev() {
            self.derive(&mut declared, derivation)?;
            if self.tree.types.depth(declared.ty) > limits::NESTING {
                fail!(declared.at, "this type is nested deeper than the limit of {} levels", limits::NESTING);
            }
        }
        Ok(declared)
    }

    /// Attributes, the name of the symbol, and IAR's `@ address` or `@ "section"`.
    pub(super) fn declarator_suffixes(&mut self, annotations: &mut Annotations) -> Result<()> {
        loop {
            self.attributes(annotations)?;
            if self.keyword() == Some(Keyword::Asm) && self.peek_at(1).is(Punct::LParen) {
                self.advance();
                annotations.entity.symbol = Some(self.parenthesised(Self::string_as_symbol)?);
            } else if !self.eat(Punct::At) {
                return Ok(());
            } else if self.peek().kind == crate::text::TokenKind::String {
                annotations.entity.section = Some(self.string_as_symbol()?);
            } else {
                self.constant()?;
                annotations.entity.is_hardware = true;
            }
        }
    }

    /// From the name outwards.
    fn derivations(&mut self, naming: Naming, declared: &mut Declared) -> Result<Vec<Derivation>> {
        self.attributes(&mut declared.annotations)?;
        let mut pointers = Vec::new();
        while self.eat(Punct::Star) {
            let aligned = declared.annotations.entity.aligned.take();
            let qualifiers = self.qualifiers(&mut declared.annotations)?;
            let own = std::mem::replace(&mut declared.annotations.entity.aligned, aligned);
            pointers.push(Derivation::Pointer(qualifiers, own));
        }
        let mut derivations = Vec::new();
        if self.sees(Punct::LParen) && (naming == Naming::Named || !self.sees_parameters()?) {
            derivations = self.parenthesised(|parser| parser.derivations(naming, declared))?;
        } else if naming == Naming::Named || naming == Naming::Optional && self.name_at(0).is_some() {
            (declared.name, declared.at) = self.name()?;
        }
        loop {
            if self.sees(Punct::LBracket) && self.sees_attribute() {
                self.attributes(&mut declared.annotations)?;
            } else if self.eat(Punct::LBracket) {
                derivations.push(self.nested(Self::array_suffix)?);
            } else if self.sees(Punct::LParen) {
                derivations.push(Derivation::Function(self.parenthesised(Self::parameters)?));
            } else {
                derivations.extend(pointers.into_iter().rev());
                return Ok(derivations);
            }
        }
    }

    /// Whether this `(` begins parameters, and does not group a declarator.
    fn sees_parameters(&mut self) -> Result<bool> {
        let start = self.at;
        self.advance();
        while let Some(keyword @ (Keyword::Attribute | Keyword::Vendor(_))) = self.keyword() {
            self.advance();
            if keyword == Keyword::Attribute {
                self.skip_brackets()?;
            }
        }
        let found =
            self.sees(Punct::RParen) || self.sees(Punct::Ellipsis) || self.specifiers_at(0) || self.sees_attribute();
        self.at = start;
        Ok(found)
    }

    fn qualifiers(&mut self, annotations: &mut Annotations) -> Result<Qualifiers> {
        let mut qualifiers = Qualifiers::NONE;
        loop {
            self.attributes(annotations)?;
            match self.keyword() {
                Some(Keyword::Qualifier(qualifier)) => qualifiers = qualifiers.with(qualifier),
                Some(Keyword::Storage(StorageClass::Static)) => {}
                _ => return Ok(qualifiers),
            }
            self.advance();
        }
    }

    fn array_suffix(&mut self) -> Result<Derivation> {
        let qualifiers = self.qualifiers(&mut Annotations::default())?;
        let length = if self.sees(Punct::RBracket) {
            Length::Unknown
        } else if self.sees(Punct::Star) && self.peek_at(1).is(Punct::RBracket) {
            let at = self.advance();
            let unspecified = Expr::new(ExprKind::Unknown, self.tree.types.int(), at);
            self.variable_length(unspecified)?
        } else {
            self.array_length()?
        };
        self.expect(Punct::RBracket)?;
        Ok(Derivation::Array(length, qualifiers))
    }

    fn array_length(&mut self) -> Result<Length> {
        let length = self.assignment()?;
        let length = self.tree.integer(length)?;
        let must_be_constant = self.names.at_file_scope();
        match self.tree.evaluate(&length, if must_be_constant { Leniency::Reading } else { Leniency::Wrapping }) {
            Some(Constant::Int(value @ 0..)) => Ok(Length::Fixed(value as u64)),
            Some(Constant::Int(value)) => fail!(length.span, "the length of this array is {value}"),
            _ if must_be_constant => fail!(length.span, "the length of this array is not a constant"),
            _ => self.variable_length(length),
        }
    }

    fn variable_length(&mut self, length: Expr) -> Result<Length> {
        let (ty, span) = (self.tree.types.standard(Integer::LongLong.signed()), length.span);
        let id = self.tree.add_variable(Variable::new(Symbol::EMPTY, ty, Storage::Hidden, span));
        self.prelude.push(self.tree.assign(Expr::new(ExprKind::Variable(id), ty, span), length)?);
        Ok(Length::Variable(id))
    }

    fn derive(&mut self, declared: &mut Declared, derivation: Derivation) -> Result<()> {
        let (inner, at, types) = (declared.ty, declared.at, &mut self.tree.types);
        (declared.parameters, declared.bracketed) = (None, Qualifiers::NONE);
        declared.ty = match derivation {
            Derivation::Pointer(qualifiers, align) => {
                let pointer = types.pointer_to(inner);
                types.qualified(align.map_or(pointer, |align| pointer.aligned(align)), qualifiers)
            }
            Derivation::Array(..) if !types.is_complete(inner) => {
                fail!(at, "the elements of this array have the incomplete type `{}`", self.tree.spell(inner))
            }
            Derivation::Array(length, qualifiers) => {
                declared.bracketed = qualifiers;
                let Some(array) = types.array_of(inner, length) else {
                    fail!(at, "this array is larger than the limit of {} bytes", types.abi.largest_object())
                };
                array
            }
            Derivation::Function(_) if matches!(types.kind(inner), TypeKind::Array(..) | TypeKind::Function(_)) => {
                fail!(at, "a function cannot return `{}`", self.tree.spell(inner))
            }
            Derivation::Function(parameters) => {
                let parameters = declared.parameters.insert(parameters);
                types.function(inner.plain(), parameters.types.take(), parameters.is_variadic)
            }
        };
        Ok(())
    }

    fn parameters(&mut self) -> Result<Parameters> {
        let mut parameters = Parameters::default();
        if self.sees(Punct::RParen) {
            parameters.types = (self.unit.standard.edition >= Edition::C23).then(Vec::new);
        } else if !self.specifiers_at(0) && self.name_at(0).is_some() {
            self.reject_unknown_type(true)?;
            parameters.names.push(self.name()?);
            while self.eat(Punct::Comma) {
                parameters.names.push(self.name()?);
            }
        } else {
            let outer = std::mem::take(&mut self.prelude);
            self.names.enter();
            parameters.types = Some(self.parameter_types(&mut parameters)?);
            self.names.leave();
            parameters.prelude = std::mem::replace(&mut self.prelude, outer);
        }
        Ok(parameters)
    }

    fn parameter_types(&mut self, parameters: &mut Parameters) -> Result<Vec<Type>> {
        let mut types = Vec::new();
        loop {
            if self.eat(Punct::Ellipsis) {
                parameters.is_variadic = true;
                return Ok(types);
            }
            if !self.specifiers_at(0) && !self.sees_attribute() {
                self.reject_unknown_type(true)?;
                return Err(self.expected("the type of a parameter"));
            }
            let specifiers = self.specifiers()?;
            let declared = self.declarator(&specifiers, Naming::Optional)?;
            if declared.ty.is_void() && declared.name == Symbol::EMPTY && types.is_empty() && self.sees(Punct::RParen) {
                return Ok(types);
            }
            let id = self.parameter(&declared)?;
            parameters.variables.push(id);
            // A transparent union is passed as its first member.
            let union = self.tree.types.as_record(declared.ty).filter(|record| record.is_transparent);
            types.push(union.and_then(|union| union.fields.first()).map_or(self.tree[id].ty, |first| first.ty).plain());
            if !self.eat(Punct::Comma) {
                return Ok(types);
            }
        }
    }

    /// Declares a parameter, of which an array or a function becomes a pointer.
    pub(super) fn parameter(&mut self, declared: &Declared) -> Result<VariableId> {
        let types = &mut self.tree.types;
        let ty = match *types.kind(declared.ty) {
            TypeKind::Void => fail!(declared.at, "a parameter cannot have type `void`"),
            TypeKind::Array(element, _) => types.pointer_to(element),
            TypeKind::Function(_) => types.pointer_to(declared.ty),
            _ => declared.ty,
        };
        let ty = types.qualified(ty, declared.bracketed);
        let id = self.tree.add_variable(Variable::new(declared.name, ty, Storage::Automatic, declared.at));
        if declared.name != Symbol::EMPTY {
            self.bind_new(declared.name, declared.at, Ordinary::Variable(id))?;
        }
        Ok(id)
    }
}
