//! Types as C spells them, for messages.

use airtight_targets::{Integer, RecordKind};

use super::{FloatType, IntType, Length, Opaque, Qualifiers, Rank, Signature, Type, TypeKind, Types};
use crate::text::{Symbol, Symbols};

/// Parameter lists that are nested deeper than this are shortened.
const DEEPEST_PARAMETERS: usize = 2;

impl Types {
    pub fn spell(&self, ty: Type, symbols: &Symbols) -> String {
        self.spell_around(ty, String::new(), symbols, 0)
    }

    fn spell_around(&self, ty: Type, declarator: String, symbols: &Symbols, depth: usize) -> String {
        let grouped = || if declarator.starts_with('*') { format!("({declarator})") } else { declarator.clone() };
        let named = |keyword: &str, tag: Option<Symbol>, alias: Option<Symbol>| match (tag, alias) {
            (Some(tag), _) => format!("{keyword} {}", symbols.text(tag)),
            (None, Some(alias)) => symbols.text(alias).into_owned(),
            (None, None) => format!("{keyword} {{...}}"),
        };
        let base = match self.kind(ty) {
            TypeKind::Pointer(pointee) => {
                let pointer = format!("*{}{declarator}", qualifiers(ty)).trim_end().to_owned();
                return self.spell_around(*pointee, pointer, symbols, depth);
            }
            TypeKind::Array(element, length) => {
                let length = match length {
                    Length::Unknown => String::new(),
                    Length::Fixed(length) => length.to_string(),
                    Length::Variable(_) => "*".to_owned(),
                };
                return self.spell_around(*element, format!("{}[{length}]", grouped()), symbols, depth);
            }
            TypeKind::Function(signature) => {
                let parameters = self.spell_parameters(signature, symbols, depth);
                return self.spell_around(signature.result, format!("{}({parameters})", grouped()), symbols, depth);
            }
            TypeKind::Void => "void".to_owned(),
            TypeKind::Int(int) => int.name().to_owned(),
            TypeKind::Float(float) => float.name().to_owned(),
            TypeKind::Enum(id) => named("enum", self.enumeration(*id).tag, self.enumeration(*id).alias),
            TypeKind::Record(id) => {
                let record = self.record(*id);
                named(if record.kind == RecordKind::Union { "union" } else { "struct" }, record.tag, record.alias)
            }
            TypeKind::Opaque(Opaque::Complex(part), _) => format!("_Complex {}", self.spell(*part, symbols)),
            TypeKind::Opaque(Opaque::Vector(lane), _) => format!("vector of {}", self.spell(*lane, symbols)),
            TypeKind::Opaque(Opaque::Int128 { signed: true }, _) => "__int128".to_owned(),
            TypeKind::Opaque(Opaque::Int128 { signed: false }, _) => "unsigned __int128".to_owned(),
            TypeKind::Opaque(Opaque::VaList, _) => "va_list".to_owned(),
        };
        let gap = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{}{base}{gap}{declarator}", qualifiers(ty))
    }

    fn spell_parameters(&self, signature: &Signature, symbols: &Symbols, depth: usize) -> String {
        match &signature.parameters {
            None => String::new(),
            Some(_) if depth >= DEEPEST_PARAMETERS => "...".to_owned(),
            Some(none) if none.is_empty() && !signature.is_variadic => "void".to_owned(),
            Some(parameters) => {
                let each = parameters.iter().map(|&ty| self.spell_around(ty, String::new(), symbols, depth + 1));
                each.chain(signature.is_variadic.then(|| "...".to_owned())).collect::<Vec<_>>().join(", ")
            }
        }
    }
}

fn qualifiers(ty: Type) -> String {
    let words = [(Qualifiers::CONST, "const "), (Qualifiers::VOLATILE, "volatile "), (Qualifiers::ATOMIC, "_Atomic ")];
    words.into_iter().filter(|(qualifier, _)| ty.qualifiers.has(*qualifier)).map(|(_, word)| word).collect()
}

impl IntType {
    pub fn name(self) -> &'static str {
        let (signed, unsigned) = match self.rank {
            Rank::Bool => ("_Bool", "_Bool"),
            Rank::PlainChar => ("char", "char"),
            Rank::Standard(Integer::Char) => ("signed char", "unsigned char"),
            Rank::Standard(Integer::Short) => ("short", "unsigned short"),
            Rank::Standard(Integer::Int) => ("int", "unsigned int"),
            Rank::Standard(Integer::Long) => ("long", "unsigned long"),
            Rank::Standard(Integer::LongLong) => ("long long", "unsigned long long"),
        };
        if self.signed { signed } else { unsigned }
    }
}

impl FloatType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Half => "__fp16",
            Self::Float => "float",
            Self::Double => "double",
            Self::LongDouble => "long double",
        }
    }
}
