//! Structure and union specifiers (C17 6.7.2.1 and 6.7.2.3).

use airtight_targets::{BitField, Bits, Member, RecordKind, Shape};
use rustc_hash::FxHashMap;

use super::Parser;
use super::attribute::Annotations;
use super::declarator::Naming;
use super::keyword::Keyword;
use super::specifier::Specifiers;
use crate::diagnostic::{Error, Result, fail};
use crate::limits;
use crate::text::{Extent, Punct, Symbol};
use crate::types::{Field, Length, Type, TypeKind};

/// A member before layout.
struct Written {
    name: Option<Symbol>,
    at: Extent,
    ty: Type,
    member: Member,
}

impl Parser<'_> {
    /// `is_packed` if Arm's `__packed` precedes the keyword.
    pub(super) fn record(&mut self, kind: RecordKind, is_packed: bool) -> Result<Type> {
        let start = self.advance();
        let mut annotations = Annotations { packed: is_packed, ..Annotations::default() };
        self.attributes(&mut annotations)?;
        let tag = self.eat_name();
        let ty = self.tagged(tag, Some(kind))?;
        if !self.eat(Punct::LBrace) {
            return Ok(ty);
        }
        let mut members = Vec::new();
        while !self.sees(Punct::RBrace) {
            self.member_declaration(&mut members)?;
        }
        let pragma_pack = self.pragmas.pack_at(self.at);
        self.advance();
        self.attributes(&mut annotations)?;
        if self.tree.types.is_complete(ty) {
            fail!(start, "`{}` is defined twice", self.tree.spell(ty));
        }
        let (packed, aligned) = (annotations.packed, annotations.entity.aligned);
        self.lay_out(ty, airtight_targets::Record { kind, packed, aligned, pragma_pack }, &members, start)?;
        if let Some(record) = self.tree.types.as_record_mut(ty) {
            record.is_transparent = annotations.transparent_union;
        }
        Ok(ty)
    }

    /// The record, or without a kind the enumeration, that a tag which was just read names or declares.
    pub(super) fn tagged(&mut self, tag: Option<(Symbol, Extent)>, kind: Option<RecordKind>) -> Result<Type> {
        let declares =
            self.sees(Punct::LBrace) || self.sees(Punct::Semicolon) || kind.is_none() && self.sees_fixed_type();
        let known = match tag {
            Some((name, _)) if declares => self.names.tag_here(name),
            Some((name, _)) => self.names.tag(name),
            None if declares => None,
            None => return Err(self.expected("a tag or `{`")),
        };
        if let (Some(ty), Some((name, at))) = (known, tag) {
            if self.tree.types.as_record(ty).map(|record| record.kind) != kind {
                fail!(at, "`{}` is already the tag of `{}`", self.text(name), self.tree.spell(ty));
            }
            return Ok(ty);
        }
        let (name, types) = (tag.map(|(name, _)| name), &mut self.tree.types);
        let ty = if let Some(kind) = kind { types.new_record(kind, name) } else { types.new_enum(name) };
        name.inspect(|&name| self.names.bind_tag(name, ty));
        let map = &self.tree.map;
        if self.unit.keeps_types && !map.system_files()[map.file_index(self.peek().span.start)] {
            self.tree.types.kept.push(ty);
        }
        Ok(ty)
    }

    fn member_declaration(&mut self, members: &mut Vec<Written>) -> Result<()> {
        if self.eat(Punct::Semicolon) || self.eat_keyword(Keyword::Extension) {
            return Ok(());
        }
        if self.keyword() == Some(Keyword::StaticAssert) {
            return self.static_assertion();
        }
        if !self.specifiers_at(0) && !self.sees_attribute() {
            self.reject_unknown_type(true)?;
            return Err(self.expected("a member or `}`"));
        }
        let (start, specifiers) = (self.here(), self.specifiers()?);
        if !self.sees(Punct::Semicolon) {
            members.push(self.member(&specifiers)?);
            while self.eat(Punct::Comma) {
                members.push(self.member(&specifiers)?);
            }
        } else if specifiers.is_anonymous_record
            || self.unit.flags.ms_extensions && self.tree.types.as_record(specifiers.ty).is_some()
        {
            members.push(self.written(None, start, specifiers.ty, &specifiers.annotations, None)?);
        } else if self.tree.types.as_record(specifiers.ty).is_some() {
            self.notes.push(Error::new(start, "this declares no member, as in GCC without -fms-extensions"));
        }
        if self.sees(Punct::RBrace) { Ok(()) } else { self.expect(Punct::Semicolon).map(drop) }
    }

    fn member(&mut self, specifiers: &Specifiers) -> Result<Written> {
        let naming = if self.sees(Punct::Colon) { Naming::Abstract } else { Naming::Named };
        let mut declared = self.declarator(specifiers, naming)?;
        let (name, at, mut ty) = ((naming == Naming::Named).then_some(declared.name), declared.at, declared.ty);
        // After the declarator, `__packed` is the attribute.
        declared.annotations.unaligned &= specifiers.annotations.unaligned;
        if !self.eat(Punct::Colon) {
            return self.written(name, at, ty, &declared.annotations, None);
        }
        let width = self.constant()?;
        self.attributes(&mut declared.annotations)?;
        let Some(int) = self.tree.types.as_int(ty) else {
            fail!(at, "a bit-field cannot have type `{}`", self.tree.spell(ty))
        };
        if !(i128::from(name.is_some())..=int.bits.into()).contains(&width) {
            fail!(at, "a bit-field of type `{}` cannot have {width} bits", self.tree.spell(ty));
        }
        let types = &mut self.tree.types;
        if !types.abi.signed_bit_fields && !specifiers.says_signed && matches!(types.kind(ty), TypeKind::Int(_)) {
            let unsigned = types.integer(int.rank, false);
            ty = types.qualified(unsigned, ty.qualifiers);
        }
        self.written(name, at, ty, &declared.annotations, Some(Bits(width as u64)))
    }

    fn written(
        &self,
        name: Option<Symbol>,
        at: Extent,
        ty: Type,
        annotations: &Annotations,
        width: Option<Bits>,
    ) -> Result<Written> {
        let types = &self.tree.types;
        let size = match (types.size(ty), types.as_array(ty)) {
            (Some(size), _) => size,
            (None, Some((element, Length::Unknown))) if types.size(element).is_some() => airtight_targets::Bytes(0),
            (None, Some(_)) => fail!(at, "a member of variable length is not supported"),
            (None, None) => fail!(at, "this member has the incomplete type `{}`", self.tree.spell(ty)),
        };
        let bit_field = width.map(|width| BitField { width, named: name.is_some() });
        let (packed, aligned) = (annotations.packed && !annotations.unaligned, annotations.entity.aligned);
        Ok(Written {
            name,
            at,
            ty,
            member: Member { shape: Shape { size, align: types.align(ty) }, bit_field, packed, aligned },
        })
    }

    fn lay_out(&mut self, ty: Type, record: airtight_targets::Record, written: &[Written], at: Extent) -> Result<()> {
        let types = &self.tree.types;
        let is_flexible = |member: &&Written| types.size(member.ty).is_none() && record.kind == RecordKind::Struct;
        if let Some(early) = written.iter().rev().skip(1).find(is_flexible) {
            fail!(early.at, "a flexible array must be the last member");
        }
        let members: Vec<Member> = written.iter().map(|written| written.member).collect();
        let layout = types.abi.lay_out(record, &members).map_err(|cause| Error::new(at, cause.to_string()))?;
        let (mut fields, mut names, mut depth) = (Vec::new(), FxHashMap::default(), 0);
        for (written, place) in written.iter().zip(layout.members) {
            let width = written.member.bit_field.map(|field| field.width);
            if written.name.is_none() && width.is_some() {
                continue;
            }
            let inner = types.as_record(written.ty).filter(|_| written.name.is_none());
            for name in written.name.into_iter().chain(inner.into_iter().flat_map(|inner| inner.names.keys().copied()))
            {
                if names.insert(name, fields.len()).is_some() {
                    fail!(written.at, "there are two members named `{}`", self.text(name));
                }
            }
            fields.push(Field { name: written.name, ty: written.ty, offset: place.offset, width, align: place.align });
            depth = depth.max(types.depth(written.ty) + 1);
        }
        if depth > limits::NESTING {
            fail!(at, "this type is nested deeper than the limit of {} levels", limits::NESTING);
        }
        if let Some(record) = self.tree.types.as_record_mut(ty) {
            (record.shape, record.fields, record.names, record.depth) = (Some(layout.shape), fields, names, depth);
        }
        Ok(())
    }
}
