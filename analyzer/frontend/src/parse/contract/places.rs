//! Lvalues in clauses, their addresses, and ranges of them.

use airtight_ir::contract::{Lvalue, LvalueKind, Range, Sort, Term, TermKind};
use airtight_ir::{BitField, Bytes, TypeId};

use super::Read;
use super::grammar::{Reader, Value};
use crate::text::{Extent, Punct, Symbol};
use crate::types::{Qualifiers, Type};

impl Reader<'_, '_> {
    fn c_type(&self, id: TypeId) -> Type {
        self.c.tree.contracts.types[id.0 as usize]
    }

    pub fn pointer_to(&mut self, ty: Type) -> Sort {
        Sort::Pointer(self.c.tree.contracts.type_id(ty))
    }

    pub fn lvalue(&mut self, kind: LvalueKind, ty: Type) -> Lvalue {
        Lvalue { kind, ty: self.c.tree.contracts.type_id(ty), volatile: ty.qualifiers.has(Qualifiers::VOLATILE) }
    }

    pub fn stride(&self, element: TypeId) -> Read<Bytes> {
        let ty = self.c_type(element);
        match self.c.tree.types.size(ty) {
            _ if ty.is_void() => Ok(Bytes(1)),
            Some(size) if size.0 > 0 => Ok(size),
            _ => self.beyond(format!("`{}` has no known size here", self.c.tree.spell(ty))),
        }
    }

    pub fn as_term(&mut self, value: Value) -> Read<Term> {
        let lvalue = match value {
            Value::Term(term) => return Ok(term),
            Value::Lvalue(lvalue) => lvalue,
            Value::Predicate(_) => return self.beyond("a predicate is no term"),
            Value::Interval(..) | Value::Pointers(_) | Value::Elements(_) => return self.beyond("a range is no term"),
        };
        let (ty, types) = (self.c_type(lvalue.ty), &self.c.tree.types);
        let sort = match (types.as_array(ty), types.pointee(ty)) {
            (Some((element, _)), _) => {
                let first = self.lvalue(LvalueKind::Element(lvalue.into(), Term::int(0)), element);
                return self.address_of(first);
            }
            (_, Some(to)) => self.pointer_to(to),
            _ if types.is_integer(ty) => Sort::Integer,
            _ if types.is_arithmetic(ty) && types.size(ty) <= Some(Bytes(8)) => Sort::Real,
            _ => return self.beyond(format!("a value of type `{}` is no term", self.c.tree.spell(ty))),
        };
        Ok(Term { kind: TermKind::Read(lvalue.into()), sort })
    }

    pub fn range(&mut self, pointer: Term, first: Term, last: Term) -> Read<Range> {
        let Sort::Pointer(to) = pointer.sort else { return self.beyond("a pointer is needed here") };
        Ok(Range { stride: self.stride(to)?, pointer, first, last })
    }

    pub fn as_pointers(&mut self, value: Value) -> Read<Range> {
        match value {
            Value::Pointers(range) => Ok(range),
            other => self.as_term(other).and_then(|pointer| self.range(pointer, Term::int(0), Term::int(0))),
        }
    }

    pub fn as_elements(&mut self, value: Value) -> Read<Range> {
        match value {
            Value::Elements(range) => Ok(range),
            // A store to a bit-field rewrites the bytes that hold it.
            Value::Lvalue(Lvalue { kind: LvalueKind::Bits(record, _, field), .. }) => {
                let character = self.c.tree.types.char();
                let bytes = self.address_of(*record).and_then(|record| self.cast_to_pointer(record, character))?;
                let [first, last] = [field.offset.0, field.offset.0 + field.width.0 - 1].map(|bit| i128::from(bit / 8));
                self.range(bytes, Term::int(first), Term::int(last))
            }
            Value::Lvalue(lvalue) => self.address_of(lvalue).and_then(|it| self.as_pointers(Value::Term(it))),
            _ => self.beyond("`assigns` lists lvalues, such as `*p` or `p[0 .. n - 1]`"),
        }
    }

    fn cast_to_pointer(&mut self, pointer: Term, to: Type) -> Read<Term> {
        let ty = self.c.tree.types.pointer_to(to);
        self.cast(pointer, ty)
    }

    pub fn address(&mut self, value: Value) -> Read<Value> {
        match value {
            Value::Elements(range) => Ok(Value::Pointers(range)),
            Value::Lvalue(lvalue) => self.address_of(lvalue).map(Value::Term),
            _ => self.beyond("only an lvalue has an address"),
        }
    }

    fn address_of(&mut self, lvalue: Lvalue) -> Read<Term> {
        if matches!(lvalue.root().kind, LvalueKind::Parameter(_) | LvalueKind::Result) {
            return self.beyond("a parameter or a result has no address that the caller knows");
        }
        match lvalue.kind {
            LvalueKind::Pointee(pointer, _) => Ok(pointer),
            LvalueKind::Bits(..) => self.beyond("a bit-field has no address"),
            _ => Ok(Term { sort: Sort::Pointer(lvalue.ty), kind: TermKind::Address(lvalue.into()) }),
        }
    }

    pub fn dereference(&mut self, value: Value) -> Read<Value> {
        if let Value::Pointers(range) = value {
            return Ok(Value::Elements(range));
        }
        let pointer = self.as_term(value)?;
        let Sort::Pointer(to) = pointer.sort else { return self.beyond("a pointer is needed here") };
        let ty = self.c_type(to);
        Ok(Value::Lvalue(match pointer.kind {
            TermKind::Address(lvalue) => *lvalue,
            _ => self.lvalue(LvalueKind::Pointee(pointer, self.c.tree.types.align(ty)), ty),
        }))
    }

    pub fn subscript(&mut self, outer: Value, index: Value) -> Read<Value> {
        match (outer, index) {
            (Value::Lvalue(array), index @ (Value::Term(_) | Value::Lvalue(_)))
                if let Some((element, _)) = self.c.tree.types.as_array(self.c_type(array.ty)) =>
            {
                let index = self.as_integer(index)?;
                Ok(Value::Lvalue(self.lvalue(LvalueKind::Element(array.into(), index), element)))
            }
            (outer, index) => self.arithmetic(Punct::Plus, outer, index).and_then(|it| self.dereference(it)),
        }
    }

    pub fn member(&mut self, record: Value, name: Symbol, at: Extent) -> Read<Value> {
        let Value::Lvalue(mut lvalue) = record else { return self.beyond("only a single lvalue has members") };
        for index in self.c.tree.path_to_member(self.c_type(lvalue.ty), name, at)? {
            let outer = self.c_type(lvalue.ty);
            let field = self.c.tree.types.fields(outer)[index];
            let (record, name) = (lvalue.into(), self.c.text(field.name.unwrap_or_default()).into());
            let kind = match field.width {
                Some(width) => LvalueKind::Bits(record, name, BitField { offset: field.offset, width }),
                None => {
                    let size = self.c.tree.types.member_window(outer, index);
                    LvalueKind::Member { record, name, offset: field.offset.floor_bytes(), size }
                }
            };
            let ty = self.c.tree.types.qualified(field.ty, outer.qualifiers);
            lvalue = self.lvalue(kind, ty);
        }
        Ok(Value::Lvalue(lvalue))
    }
}
