//! Structures, unions and enumerations.

use airtight_targets::{Bits, Bytes, RecordKind, Shape};
use rustc_hash::FxHashMap;

use super::{IntType, Type, TypeKind, Types};
use crate::text::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecordId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnumId(u32);

#[derive(Default)]
pub struct Record {
    pub kind: RecordKind,
    pub tag: Option<Symbol>,
    /// The first typedef of it.
    pub alias: Option<Symbol>,
    /// `None` while it is incomplete.
    pub shape: Option<Shape>,
    /// Without the unnamed bit-fields.
    pub fields: Vec<Field>,
    /// For each name, also those inside anonymous members, the field that is or holds it.
    pub names: FxHashMap<Symbol, usize>,
    pub is_transparent: bool,
    pub depth: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// An anonymous structure or union has none.
    pub name: Option<Symbol>,
    /// As declared, also for a bit-field.
    pub ty: Type,
    pub offset: Bits,
    pub width: Option<Bits>,
    pub align: Bytes,
}

#[derive(Default)]
pub struct Enum {
    pub tag: Option<Symbol>,
    pub alias: Option<Symbol>,
    /// `None` while it is incomplete.
    pub underlying: Option<IntType>,
    pub enumerators: Vec<(Symbol, i128)>,
}

impl Types {
    pub fn new_record(&mut self, kind: RecordKind, tag: Option<Symbol>) -> Type {
        self.records.push(Record { kind, tag, ..Record::default() });
        self.intern(TypeKind::Record(RecordId(self.records.len() as u32 - 1)))
    }

    pub fn new_enum(&mut self, tag: Option<Symbol>) -> Type {
        self.enums.push(Enum { tag, ..Enum::default() });
        self.intern(TypeKind::Enum(EnumId(self.enums.len() as u32 - 1)))
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.0 as usize]
    }

    pub fn enumeration(&self, id: EnumId) -> &Enum {
        &self.enums[id.0 as usize]
    }

    pub fn as_record(&self, ty: Type) -> Option<&Record> {
        if let TypeKind::Record(id) = self.kind(ty) { Some(self.record(*id)) } else { None }
    }

    pub fn as_record_mut(&mut self, ty: Type) -> Option<&mut Record> {
        if let TypeKind::Record(id) = *self.kind(ty) { Some(&mut self.records[id.0 as usize]) } else { None }
    }

    pub fn as_enum_mut(&mut self, ty: Type) -> Option<&mut Enum> {
        if let TypeKind::Enum(id) = *self.kind(ty) { Some(&mut self.enums[id.0 as usize]) } else { None }
    }

    /// The fields of a record, and none of another type.
    pub fn fields(&self, ty: Type) -> &[Field] {
        self.as_record(ty).map_or(&[], |record| &record.fields)
    }

    /// The indices of the fields that lead to a member, through anonymous ones.
    pub fn member_path(&self, mut ty: Type, name: Symbol) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        loop {
            let record = self.as_record(ty)?;
            let index = *record.names.get(&name)?;
            path.push(index);
            if record.fields[index].name.is_some() {
                return Some(path);
            }
            ty = record.fields[index].ty;
        }
    }

    /// The type of a field's value, which for a bit-field is narrower than the declared one.
    pub fn field_type(&mut self, field: Field) -> Type {
        field.width.map_or(field.ty, |width| self.narrowed(field.ty, width.0 as u32))
    }

    /// Records a typedef's name on the structure or enumeration that it stands for.
    pub fn name_after_typedef(&mut self, ty: Type, name: Symbol) {
        if let Some(record) = self.as_record_mut(ty) {
            record.alias.get_or_insert(name);
        } else if let Some(enumeration) = self.as_enum_mut(ty) {
            enumeration.alias.get_or_insert(name);
        }
    }

    /// The bytes that a pointer to a member may reach: the whole of a union, and no limit for a flexible array.
    pub fn member_window(&self, record: Type, index: usize) -> Option<Bytes> {
        let field = self.fields(record)[index];
        let is_union = self.as_record(record).is_some_and(|record| record.kind == RecordKind::Union);
        (!self.ends_open(field.ty)).then(|| self.size(if is_union { record } else { field.ty }).unwrap_or_default())
    }

    /// Whether it is or ends in a flexible array, which then runs past the member that holds it.
    fn ends_open(&self, ty: Type) -> bool {
        match self.as_array(ty) {
            Some((_, length)) => matches!(length, super::Length::Unknown | super::Length::Fixed(0)),
            None => self.fields(ty).last().is_some_and(|last| self.ends_open(last.ty)),
        }
    }
}
