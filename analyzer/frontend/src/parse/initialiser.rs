//! Initialisers (C17 6.7.9), with GNU C's ranges and old designators.

use airtight_targets::{Bits, RecordKind};

use super::Parser;
use crate::diagnostic::{Result, fail};
use crate::limits;
use crate::text::{Extent, Punct, TokenKind};
use crate::tree::{Entry, EntryValue, Expr, ExprKind, Initialiser};
use crate::types::{Length, Opaque, Type, TypeKind};
use crate::typing::{Parts, Subobject};

/// How many characters of a string take the memory of one element, and so count as one.
const CHARACTERS_PER_ELEMENT: usize = 16;

/// An aggregate that is being filled, and its next element or member.
#[derive(Clone, Copy)]
struct Level {
    object: Subobject,
    index: u64,
}

/// `[first ... last]`: the value is read for the last element, and copied to those before it.
struct Range {
    stride: Bits,
    count: u64,
}

impl Parser<'_> {
    /// Also returns the type, which the initialiser may complete. `first` is its expression, if that was already read.
    pub(super) fn initialiser(
        &mut self,
        ty: Type,
        first: Option<Expr>,
        is_static: bool,
    ) -> Result<(Initialiser, Type)> {
        let (start, object, mut parts) = (self.here(), Subobject::whole(ty), Parts::default());
        let open = self.tree.types.as_array(ty).filter(|(_, length)| *length == Length::Unknown);
        if self.tree.types.size(open.map_or(ty, |(element, _)| element)).is_none() {
            fail!(start, "an object of type `{}` cannot have an initialiser", self.tree.spell(ty));
        }
        if first.is_none() && self.sees(Punct::LBrace) {
            self.braced(object, &mut parts)?;
        } else {
            let value = first.map_or_else(|| self.assignment(), Ok)?;
            self.set(object, value, &mut parts)?;
        }
        let mut initialiser = parts.finish();
        if is_static {
            let written = std::mem::take(&mut initialiser.entries);
            written.into_iter().try_for_each(|entry| self.make_static(entry, &mut initialiser))?;
        } else if open.is_none() && initialiser.open_end > object.size(&self.tree.types) {
            fail!(start, "only a static object can have its flexible array initialised");
        }
        let Some((element, _)) = open else { return Ok((initialiser, ty)) };
        let stride = self.tree.types.size(element).unwrap_or_default().bits();
        let length = Length::Fixed(initialiser.open_end.0.checked_div(stride.0).unwrap_or(0));
        Ok((initialiser, self.tree.types.array_of(element, length).unwrap_or(ty)))
    }

    fn count_elements(&mut self, count: u64) -> Result<()> {
        self.spent.elements = self.spent.elements.saturating_add(count as usize);
        if self.spent.elements > limits::INITIALISER_ELEMENTS {
            fail!(self.here(), "initialisers name more than the limit of {} elements", limits::INITIALISER_ELEMENTS);
        }
        Ok(())
    }

    /// Reduces an entry to constants. A whole structure may come from a compound literal or a `const` object.
    fn make_static(&mut self, entry: Entry, out: &mut Initialiser) -> Result<()> {
        let EntryValue::Expr(value) = &entry.value else {
            out.entries.push(entry);
            return Ok(());
        };
        let is_scalar = self.tree.types.is_scalar(value.ty);
        if let Some(constant) = is_scalar.then(|| self.tree.static_value(value)).flatten() {
            out.entries.push(Entry { value: EntryValue::Expr(constant), ..entry });
            return Ok(());
        }
        let source = match &value.kind {
            ExprKind::Load(place) if !is_scalar => match &place.kind {
                ExprKind::Literal(_, initialiser) => Some((&initialiser.entries[..], Bits(0))),
                _ => self.tree.constant_object(place),
            },
            ExprKind::Unsupported(..) => {
                out.is_unknown = true;
                return Ok(());
            }
            _ => None,
        };
        let Some((entries, start)) = source else { fail!(value.span, "a static initialiser needs a constant here") };
        let inside =
            entries.iter().filter(|part| part.offset >= start && part.offset + part.size <= start + entry.size);
        let moved: Vec<Entry> =
            inside.map(|part| Entry { offset: part.offset - start + entry.offset, ..part.clone() }).collect();
        self.count_elements(weight(&moved))?;
        moved.into_iter().try_for_each(|part| self.make_static(part, out))
    }

    /// The element type and the length of an array, a vector or a complex number.
    fn elements_of(&self, ty: Type) -> Option<(Type, Option<u64>)> {
        let types = &self.tree.types;
        match *types.kind(ty) {
            TypeKind::Array(element, Length::Fixed(length)) => Some((element, Some(length))),
            TypeKind::Array(element, _) => Some((element, None)),
            TypeKind::Opaque(Opaque::Vector(lane), shape) => Some((lane, Some(shape.size.0 / types.size(lane)?.0))),
            _ => None,
        }
    }

    fn is_aggregate(&self, ty: Type) -> bool {
        self.elements_of(ty).is_some() || self.tree.types.as_record(ty).is_some()
    }

    /// The characters, if the value is a string literal that can initialise this array.
    fn text_for(&self, ty: Type, value: &Expr) -> Option<(Type, &[u32])> {
        let types = &self.tree.types;
        let element = types.as_array(ty).map(|(element, _)| element).filter(|&element| types.is_integer(element))?;
        let (character, units) = self.tree.as_string(value).filter(|_| value.is_designator())?;
        (types.size(element) == types.size(character)).then_some((element.plain(), units))
    }

    fn set(&mut self, object: Subobject, value: Expr, parts: &mut Parts) -> Result<()> {
        self.count_elements(1)?;
        let types = &self.tree.types;
        let size = object.size(types);
        if let Some((character, units)) = self.text_for(object.ty, &value) {
            let length = self.elements_of(object.ty).and_then(|(_, length)| length);
            let units = &units[..length.map_or(units.len(), |length| units.len().min(length as usize))];
            let used = types.size(character).unwrap_or_default().bits() * units.len() as u64;
            if length.is_none() {
                parts.open_end = parts.open_end.max(object.offset + used);
            }
            parts.clear(object.offset, size, types);
            parts.set(object, used, EntryValue::Text(character, units.to_vec()), types);
        } else if types.as_array(object.ty).is_some() {
            fail!(value.span, "an array is initialised by a list in braces or by a string literal");
        } else {
            let value = self.tree.convert_as_assigned(value, object.ty)?;
            parts.set(object, size, EntryValue::Expr(value), &self.tree.types);
        }
        Ok(())
    }

    fn braced(&mut self, object: Subobject, parts: &mut Parts) -> Result<()> {
        self.expect(Punct::LBrace)?;
        parts.clear(object.offset, object.size(&self.tree.types), &self.tree.types);
        let mut levels = vec![Level { object, index: 0 }];
        while !self.sees(Punct::RBrace) {
            self.nested(|parser| parser.item(&mut levels, parts))?;
            if !self.eat(Punct::Comma) {
                break;
            }
        }
        self.expect(Punct::RBrace).map(drop)
    }

    fn has_room(&self, Level { object, index }: Level) -> bool {
        match (self.elements_of(object.ty), self.tree.types.as_record(object.ty)) {
            (Some((_, length)), _) => length.is_none_or(|length| index < length),
            (_, Some(record)) => index < record.fields.len() as u64,
            _ => index == 0,
        }
    }

    /// Goes to the part that a level is at. A scalar in braces is its own only part.
    fn enter(&mut self, Level { object, index }: Level, parts: &mut Parts) -> Result<Subobject> {
        let types = &self.tree.types;
        if let Some((ty, length)) = self.elements_of(object.ty) {
            let stride = types.size(ty).unwrap_or_default();
            let end = (u128::from(index) + 1) * u128::from(stride.0.max(1)) + u128::from(object.offset.floor_bytes().0);
            if end > types.abi.largest_object().0.into() {
                fail!(self.here(), "this array is larger than the limit of {} bytes", types.abi.largest_object());
            }
            let offset = object.offset + stride.bits() * index;
            if length.is_none() {
                parts.open_end = parts.open_end.max(offset + stride.bits());
            }
            return Ok(Subobject { ty, offset, width: None });
        }
        let Some(record) = types.as_record(object.ty) else { return Ok(object) };
        let field = record.fields[index as usize];
        if record.kind == RecordKind::Union {
            parts.choose_member(object, index as usize, types);
        }
        Ok(Subobject {
            ty: self.tree.types.field_type(field),
            offset: object.offset + field.offset,
            width: field.width,
        })
    }

    fn move_on(&self, levels: &mut [Level]) {
        if let Some(level) = levels.last_mut() {
            let is_union = self.tree.types.as_record(level.object.ty).is_some_and(|it| it.kind == RecordKind::Union);
            level.index = if is_union { u64::MAX } else { level.index + 1 };
        }
    }

    /// The part that comes next, after leaving the aggregates that are full.
    fn next_part(&mut self, levels: &mut Vec<Level>, parts: &mut Parts) -> Result<Option<Subobject>> {
        while let Some(&level) = levels.last() {
            if self.has_room(level) {
                return self.enter(level, parts).map(Some);
            }
            if levels.len() == 1 {
                break;
            }
            levels.pop();
            self.move_on(levels);
        }
        Ok(None)
    }

    fn item(&mut self, levels: &mut Vec<Level>, parts: &mut Parts) -> Result<()> {
        let start = self.at;
        let ranges = self.designation(levels, parts)?;
        let whole = Some(levels[0].object).filter(|_| self.at == start && levels.len() == 1 && levels[0].index == 0);
        let mut value = if self.sees(Punct::LBrace) { None } else { Some(self.assignment()?) };
        if let Some(whole) = whole
            && let Some(text) = value.take_if(|value| self.text_for(whole.ty, value).is_some())
        {
            levels[0] = Level { object: Subobject::whole(Type::VOID), index: 1 };
            return self.set(whole, text, parts);
        }
        // GCC warns of a value for which there is no room, and drops it.
        let Some(mut part) = self.next_part(levels, parts)? else {
            return if value.is_none() { self.skip_brackets() } else { Ok(()) };
        };
        match value {
            None => self.braced(part, parts)?,
            Some(value) => {
                while self.is_aggregate(part.ty) && !self.fills(part.ty, &value) {
                    let inner = Level { object: part, index: 0 };
                    if !self.has_room(inner) {
                        self.move_on(levels);
                        return Ok(());
                    }
                    levels.push(inner);
                    part = self.enter(inner, parts)?;
                }
                self.set(part, value, parts)?;
            }
        }
        self.move_on(levels);
        self.repeat(part, &ranges, parts)
    }

    /// Whether a value initialises a whole aggregate, and not its first member with the braces left out.
    fn fills(&self, ty: Type, value: &Expr) -> bool {
        self.text_for(ty, value).is_some() || value.ty.plain() == ty.plain() && self.tree.types.as_array(ty).is_none()
    }

    fn designation(&mut self, levels: &mut Vec<Level>, parts: &mut Parts) -> Result<Vec<Range>> {
        let is_old_style = self.peek().kind == TokenKind::Identifier && self.peek_at(1).is(Punct::Colon);
        let (mut ranges, mut path) = (Vec::new(), Vec::<Level>::new());
        while is_old_style && path.is_empty() || !is_old_style && (self.sees(Punct::Dot) || self.sees(Punct::LBracket))
        {
            let mut object = path.last().map_or(Ok(levels[0].object), |&outer| self.enter(outer, parts))?;
            if self.sees(Punct::LBracket) {
                path.push(self.element_designator(object, &mut ranges)?);
                continue;
            }
            self.eat(Punct::Dot);
            let (name, at) = self.name()?;
            for index in self.tree.path_to_member(object.ty, name, at)? {
                let level = Level { object, index: index as u64 };
                path.push(level);
                object = self.enter(level, parts)?;
            }
        }
        if !path.is_empty() {
            self.eat(if is_old_style { Punct::Colon } else { Punct::Eq });
            *levels = path;
        }
        Ok(ranges)
    }

    fn element_designator(&mut self, object: Subobject, ranges: &mut Vec<Range>) -> Result<Level> {
        let at: Extent = self.advance();
        let Some((element, length)) = self.elements_of(object.ty) else {
            fail!(at, "`{}` is no array, so it has no elements", self.tree.spell(object.ty))
        };
        let first = self.constant()?;
        let last = if self.eat(Punct::Ellipsis) { self.constant()? } else { first };
        self.expect(Punct::RBracket)?;
        if first < 0 || last < first || last >= length.unwrap_or(u64::MAX).into() {
            fail!(at, "this designator lies outside `{}`", self.tree.spell(object.ty));
        }
        if last > first {
            let stride = self.tree.types.size(element).unwrap_or_default().bits();
            ranges.push(Range { stride, count: (last - first + 1) as u64 });
        }
        Ok(Level { object, index: last as u64 })
    }

    /// A long range of one small integer, such as an erased flash page, is kept like a string and not as elements.
    fn fill(&mut self, last: Subobject, ranges: &[Range], parts: &mut Parts) -> bool {
        let (types, size) = (&self.tree.types, last.size(&self.tree.types));
        let &[Range { stride, count: count @ 1024.. }] = ranges else { return false };
        let value = parts.within(last.offset, size).next().and_then(|entry| match &entry.value {
            EntryValue::Expr(value) if types.is_integer(last.ty) && size <= Bits(32) && stride == size => {
                value.as_int()
            }
            _ => None,
        });
        let all = Subobject { offset: last.offset - stride * (count - 1), width: None, ..last };
        match value {
            Some(0) => parts.clear(all.offset, stride * count, types),
            Some(value) if count <= limits::STRING_LENGTH as u64 => {
                self.spent.elements += count as usize / CHARACTERS_PER_ELEMENT;
                parts.set(
                    all,
                    stride * count,
                    EntryValue::Text(last.ty.plain(), vec![value as u32; count as usize]),
                    types,
                );
            }
            _ => return false,
        }
        true
    }

    fn repeat(&mut self, part: Subobject, ranges: &[Range], parts: &mut Parts) -> Result<()> {
        if ranges.is_empty() || self.fill(part, ranges, parts) {
            return Ok(());
        }
        let size = part.size(&self.tree.types);
        let mut entries = Vec::new();
        for entry in parts.within(part.offset, size) {
            // A value with side effects is evaluated once for the whole range.
            if let EntryValue::Expr(value) = &mut entry.value
                && self.function.is_some()
                && self.tree.static_value(value).is_none()
                && !matches!(&value.kind, ExprKind::Load(place) if self.tree.constant_object(place).is_some())
            {
                let effect;
                (effect, *value) = self.tree.keep(value.clone());
                self.prelude.push(effect);
            }
            entries.push(entry.clone());
        }
        let copies = ranges.iter().fold(1, |copies: u64, range| copies.saturating_mul(range.count));
        self.count_elements(copies.saturating_mul(weight(&entries).max(1)))?;
        for copy in 1..copies {
            let digit = |(back, rest): (Bits, u64), range: &Range| {
                (back + range.stride * (rest % range.count), rest / range.count)
            };
            let back = ranges.iter().fold((Bits(0), copy), digit).0;
            parts.clear(part.offset - back, size, &self.tree.types);
            entries.iter().for_each(|entry| parts.insert(Entry { offset: entry.offset - back, ..entry.clone() }));
        }
        Ok(())
    }
}

fn weight(entries: &[Entry]) -> u64 {
    let characters = |entry: &Entry| if let EntryValue::Text(_, units) = &entry.value { units.len() } else { 0 };
    entries.iter().map(|entry| 1 + (characters(entry) / CHARACTERS_PER_ELEMENT) as u64).sum()
}
