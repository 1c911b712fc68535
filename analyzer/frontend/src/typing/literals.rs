//! The types of constants and string literals (C17 6.4.4 and 6.4.5).

use airtight_targets::{Bits, Integer};

use crate::diagnostic::{Error, Result, fail};
use crate::limits;
use crate::literal::{self, Prefix};
use crate::text::{Extent, Symbol};
use crate::tree::{Entry, EntryValue, Expr, ExprKind, Initialiser, Storage, Tree, Variable};
use crate::types::{FloatType, Length, Type};

impl Tree {
    pub fn integer_constant(&mut self, spelling: Symbol, is_c89: bool, span: Extent) -> Result<Expr> {
        let integer = literal::integer(self.symbols.bytes(spelling)).map_err(|why| Error::new(span, why))?;
        let value = integer.value as i128;
        for rank in [Integer::Int, Integer::Long, Integer::LongLong].into_iter().skip(integer.longs) {
            let may_be_unsigned = integer.is_unsigned || !integer.is_decimal || is_c89 && rank >= Integer::Long;
            let candidates = [(!integer.is_unsigned, rank.signed()), (may_be_unsigned, rank.unsigned())];
            for (_, candidate) in candidates.into_iter().filter(|(is_allowed, _)| *is_allowed) {
                let ty = self.types.standard(candidate);
                if self.types.as_int(ty).is_some_and(|int| int.holds(value)) {
                    return Ok(Expr::new(ExprKind::Int(value), ty, span));
                }
            }
        }
        // A decimal constant beyond `long long` wraps in GCC, unless the target has `__int128`.
        let signed = self.types.abi.int128().is_none();
        let ty = self.types.standard(if signed { Integer::LongLong.signed() } else { Integer::LongLong.unsigned() });
        Ok(Expr::new(ExprKind::Int(if signed { (value as i64).into() } else { value }), ty, span))
    }

    pub fn floating_constant(&mut self, spelling: Symbol, plain: FloatType, span: Extent) -> Result<Expr> {
        const SUFFIXES: [(&str, FloatType); 8] = [
            ("f16", FloatType::Half),
            ("f32", FloatType::Float),
            ("f32x", FloatType::Double),
            ("f64", FloatType::Double),
            ("f128", FloatType::LongDouble),
            ("f", FloatType::Float),
            ("d", FloatType::Double),
            ("l", FloatType::LongDouble),
        ];
        let text = self.symbols.text(spelling).to_lowercase().replace('\'', "");
        let real = text.replace(['i', 'j'], "");
        let suffixed = SUFFIXES.iter().find_map(|(suffix, float)| Some((real.strip_suffix(suffix)?, *float)));
        let (digits, float) = suffixed.unwrap_or((&real, plain));
        let ty = self.types.float(float);
        let Some(value) = self.read_floating(digits, ty) else {
            fail!(span, "{} is not a valid number", self.tokens[span.first as usize].describe(&self.symbols))
        };
        let constant = Expr::new(ExprKind::Float(value), ty, span);
        if real.len() == text.len() {
            return Ok(constant);
        }
        let complex = self.types.complex(ty);
        Ok(self.unmodelled(vec![constant], complex))
    }

    fn character_type(&mut self, prefix: Prefix) -> Type {
        let abi = &self.types.abi;
        let integer = match prefix {
            Prefix::None | Prefix::Utf8 => return self.types.char(),
            Prefix::Utf16 => abi.exact_types[1].rank.unsigned(),
            Prefix::Utf32 => abi.exact_types[2].rank.unsigned(),
            Prefix::Wide => abi.wchar_type,
        };
        self.types.standard(integer)
    }

    fn code_units(&self, span: Extent, character: Type) -> Result<Vec<u32>> {
        let (width, mut units) = (self.types.size(character).map_or(1, |size| size.0), Vec::new());
        for token in &self.tokens[span.first as usize..=span.last as usize] {
            let body = literal::split(self.symbols.bytes(token.symbol)).1;
            literal::code_units(body, width, &mut units).map_err(|why| Error::new(token.span, why))?;
            if units.len() > limits::STRING_LENGTH {
                fail!(span, "this literal is longer than the limit of {} characters", limits::STRING_LENGTH);
            }
        }
        Ok(units)
    }

    pub fn character_constant(&mut self, spelling: Symbol, span: Extent) -> Result<Expr> {
        let prefix = literal::split(self.symbols.bytes(spelling)).0;
        let ty = self.character_type(prefix);
        let units = self.code_units(span, ty)?;
        let Some(&last) = units.last() else { fail!(span, "this character constant is empty") };
        let ty = match prefix {
            Prefix::None => return Ok(self.int(literal::plain_character(&units, self.types.abi.signed_char), span)),
            Prefix::Utf8 => self.types.standard(Integer::Char.unsigned()),
            _ => ty,
        };
        let value = self.types.as_int(ty).map_or(0, |int| int.convert(last.into()));
        Ok(Expr::new(ExprKind::Int(value), ty, span))
    }

    /// The type of the characters of adjacent string literals, and their values without a terminator.
    pub fn string_content(&mut self, span: Extent) -> Result<(Type, Vec<u32>)> {
        let tokens = &self.tokens[span.first as usize..=span.last as usize];
        let mut prefixes = tokens.iter().map(|token| literal::split(self.symbols.bytes(token.symbol)).0);
        let prefix = prefixes.find(|&prefix| prefix != Prefix::None).unwrap_or(Prefix::None);
        let character = self.character_type(prefix);
        Ok((character, self.code_units(span, character)?))
    }

    /// A new array that holds these characters and a terminator.
    pub fn string(&mut self, character: Type, mut units: Vec<u32>, span: Extent) -> Result<Expr> {
        units.push(0);
        let Some(ty) = self.types.array_of(character, Length::Fixed(units.len() as u64)) else {
            fail!(span, "this literal is larger than the largest object of the target")
        };
        let size = self.types.size(ty).unwrap_or_default().bits();
        let entry = Entry { offset: Bits(0), size, is_bit_field: false, value: EntryValue::Text(character, units) };
        let mut variable = Variable::new(Symbol::EMPTY, ty, Storage::StringLiteral, span);
        variable.initialiser = Some(Initialiser { entries: vec![entry], ..Initialiser::default() });
        Ok(Expr::new(ExprKind::Variable(self.add_variable(variable)), ty, span))
    }

    /// The characters of a string literal, with the terminator.
    pub fn as_string(&self, expr: &Expr) -> Option<(Type, &[u32])> {
        match expr.kind {
            ExprKind::Variable(id) if self[id].storage == Storage::StringLiteral => {
                match &self[id].initialiser.as_ref()?.entries.first()?.value {
                    EntryValue::Text(character, units) => Some((*character, units)),
                    EntryValue::Expr(_) => None,
                }
            }
            ExprKind::Decay(ref inner) | ExprKind::Convert(ref inner) => self.as_string(inner),
            _ => None,
        }
    }
}
