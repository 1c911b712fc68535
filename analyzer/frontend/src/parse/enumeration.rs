//! Enumeration specifiers (C17 6.7.2.2), with GCC's wide enumerators and the fixed types of C23.

use airtight_targets::Integer;

use super::Parser;
use super::attribute::Annotations;
use super::names::Ordinary;
use crate::diagnostic::{Result, fail};
use crate::text::{Extent, Punct, Symbol};
use crate::types::{IntType, Rank, Type};

impl Parser<'_> {
    pub(super) fn sees_fixed_type(&self) -> bool {
        self.sees(Punct::Colon) && self.specifiers_at(1)
    }

    pub(super) fn enumeration(&mut self) -> Result<Type> {
        let start = self.advance();
        let mut annotations = Annotations::default();
        self.attributes(&mut annotations)?;
        let tag = self.eat_name();
        let ty = self.tagged(tag, None)?;
        let fixed = if self.sees_fixed_type() { Some(self.fixed_type(ty)?) } else { None };
        if !self.eat(Punct::LBrace) {
            return Ok(ty);
        }
        if self.tree.types.as_enum_mut(ty).is_some_and(|enumeration| !enumeration.enumerators.is_empty()) {
            fail!(start, "`{}` is defined twice", self.tree.spell(ty));
        }
        let enumerators = self.enumerators(fixed.map(|_| ty))?;
        self.attributes(&mut annotations)?;
        let underlying = fixed.map_or_else(|| self.underlying_type(&enumerators, &annotations, start), Ok)?;
        let int = self.tree.types.int_type(Rank::INT, true);
        for &(name, value) in enumerators.iter().filter(|(_, value)| !int.holds(*value)) {
            self.names.bind(name, Ordinary::Constant(value, ty));
        }
        if let Some(enumeration) = self.tree.types.as_enum_mut(ty) {
            (enumeration.underlying, enumeration.enumerators) = (Some(underlying), enumerators);
        }
        Ok(ty)
    }

    fn fixed_type(&mut self, ty: Type) -> Result<IntType> {
        let (at, named) = (self.advance(), self.specifiers()?.ty);
        let Some(int) = self.tree.types.as_int(named) else { fail!(at, "expected an integer type") };
        if self.tree.types.as_int(ty).is_some_and(|earlier| earlier != int) {
            fail!(at, "`{}` was declared with another type", self.tree.spell(ty));
        }
        self.tree.types.as_enum_mut(ty).into_iter().for_each(|enumeration| enumeration.underlying = Some(int));
        Ok(int)
    }

    fn enumerators(&mut self, fixed: Option<Type>) -> Result<Vec<(Symbol, i128)>> {
        let mut enumerators = Vec::new();
        let int = self.tree.types.int();
        let (mut value, mut ty) = (0, int);
        loop {
            let (name, at) = self.name()?;
            self.skip_attributes()?;
            if self.eat(Punct::Eq) {
                let expr = self.conditional()?;
                (value, ty) = self.tree.integer_constant_expression(expr)?;
            }
            let wide =
                [Integer::LongLong.signed(), Integer::LongLong.unsigned()].map(|it| self.tree.types.standard(it));
            let candidates = fixed.map_or(vec![int, ty, wide[0], wide[1]], |fixed| vec![fixed]);
            let holds = |ty: &Type| self.tree.types.as_int(*ty).is_some_and(|int| int.holds(value));
            let Some(fitting) = candidates.into_iter().find(holds) else {
                fail!(at, "{value} does not fit the enumeration")
            };
            self.bind_new(name, at, Ordinary::Constant(value, fitting))?;
            enumerators.push((name, value));
            (value, ty) = (value + 1, fitting);
            if !self.eat(Punct::Comma) || self.sees(Punct::RBrace) {
                return self.expect(Punct::RBrace).map(|_| enumerators);
            }
        }
    }

    fn underlying_type(&mut self, all: &[(Symbol, i128)], annotations: &Annotations, at: Extent) -> Result<IntType> {
        let values = all.iter().map(|&(_, value)| value);
        let (least, greatest) = (values.clone().min().unwrap_or(0), values.max().unwrap_or(0));
        let size = annotations.mode.and_then(|mode| self.size_of_mode(mode));
        let types = &mut self.tree.types;
        let ty = match size {
            Some(size) => types.of_size(size, least < 0),
            None => types.abi.enumeration(least, greatest, annotations.packed).map(|integer| types.standard(integer)),
        };
        match ty.and_then(|ty| types.as_int(ty)) {
            Some(int) if int.holds(least) && int.holds(greatest) => Ok(int),
            _ => fail!(at, "no integer type holds all the values of this enumeration"),
        }
    }
}
