//! Declaration specifiers and type names (C17 6.7.1 to 6.7.7).

use airtight_targets::{Bytes, Integer, RecordKind};

use super::Parser;
use super::attribute::Annotations;
use super::declarator::Naming;
use super::keyword::{Basic, Keyword, StorageClass};
use super::names::Ordinary;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Extent, Punct, TokenKind};
use crate::types::{FloatType, Qualifiers, Rank, Type};
use crate::unit::Edition;

#[derive(Clone, Copy)]
pub struct Specifiers {
    pub ty: Type,
    pub storage: Option<StorageClass>,
    pub annotations: Annotations,
    pub says_signed: bool,
    pub is_constexpr: bool,
    /// `__auto_type`: the type is that of the initialiser, with the qualifiers of `ty`.
    pub is_inferred: bool,
    /// `asm` marks a function whose body is assembly, for Arm's and Diab's compilers.
    pub is_assembly: bool,
    /// The type is written as `struct {...}` or `union {...}` without a tag.
    pub is_anonymous_record: bool,
}

/// The words that make up the type.
#[derive(Default)]
struct Words {
    basic: Vec<Basic>,
    named: Option<Type>,
    qualifiers: Qualifiers,
}

impl Parser<'_> {
    pub(super) fn declare_built_in_types(&mut self) {
        let types = &mut self.tree.types;
        let [float, double, wide] =
            [FloatType::Float, FloatType::Double, FloatType::LongDouble].map(|f| types.float(f));
        let built_in = [
            ("__builtin_va_list", Some(types.va_list())),
            ("__int128_t", types.int128(true)),
            ("__uint128_t", types.int128(false)),
            ("_Float32", Some(float)),
            ("_Float32x", Some(double)),
            ("_Float64", Some(double)),
            ("_Float64x", Some(wide)),
            ("_Float128", Some(wide)),
            ("__float128", Some(wide)),
        ];
        for (name, ty) in built_in {
            if let (Some(name), Some(ty)) = (self.tree.symbols.find(name), ty) {
                self.names.bind(name, Ordinary::Typedef { ty, says_signed: false });
            }
        }
    }

    fn typedef_at(&self, ahead: usize) -> Option<(Type, bool)> {
        match self.names.ordinary(self.name_at(ahead)?)? {
            Ordinary::Typedef { ty, says_signed } => Some((ty, says_signed)),
            _ => None,
        }
    }

    /// Whether the token that lies this far ahead begins specifiers.
    pub(super) fn specifiers_at(&self, ahead: usize) -> bool {
        use Keyword::*;
        match self.keyword_at(ahead) {
            Some(Storage(_) | Qualifier(_) | Basic(_) | Vendor(_) | ThreadLocal | Constexpr | Inline | Noreturn) => {
                true
            }
            Some(Alignas | Attribute | Struct | Union | Enum | Typeof | TypeofUnqual | AutoType) => true,
            Some(_) => false,
            None => self.typedef_at(ahead).is_some(),
        }
    }

    pub(super) fn specifiers(&mut self) -> Result<Specifiers> {
        let start = self.here();
        let mut words = Words::default();
        let mut specifiers = Specifiers {
            ty: Type::VOID,
            storage: None,
            annotations: Annotations::default(),
            says_signed: false,
            is_constexpr: false,
            is_inferred: false,
            is_assembly: false,
            is_anonymous_record: false,
        };
        while self.specifier(&mut specifiers, &mut words)? {}
        if words.basic.is_empty() && words.named.is_none() && !specifiers.is_inferred {
            self.reject_unknown_type(true)?;
            specifiers.is_inferred = self.unit.standard.edition >= Edition::C23
                && (specifiers.storage == Some(StorageClass::Auto) || specifiers.is_constexpr);
        }
        let Some(mut ty) = self.type_of_words(&words) else {
            fail!(start, "these words do not make a type that the target has")
        };
        if specifiers.annotations.unaligned {
            ty = ty.aligned(Bytes(1));
        }
        specifiers.ty = self.tree.types.qualified(ty, words.qualifiers);
        Ok(specifiers)
    }

    /// Two names in a row are a declaration whose type is not known, and no implicit `int`.
    pub(super) fn reject_unknown_type(&self, expects_declaration: bool) -> Result<()> {
        let next = self.peek_at(1);
        let follows_type =
            self.name_at(1).is_some() || self.specifiers_at(1) && self.keyword_at(1) != Some(Keyword::Attribute);
        match self.name_at(0) {
            Some(name) if follows_type || expects_declaration && next.is(Punct::Star) => {
                let error = Error::new(self.here(), format!("`{}` is not a type", self.text(name)));
                Err(error.help(format!("if it is a keyword of your compiler, define it: -D{}=", self.text(name))))
            }
            _ => Ok(()),
        }
    }

    /// Takes one specifier, if there is one.
    fn specifier(&mut self, specifiers: &mut Specifiers, words: &mut Words) -> Result<bool> {
        if self.sees_attribute() {
            return self.attributes(&mut specifiers.annotations).map(|()| true);
        }
        let at = self.here();
        if let Some(ty) = self.named_type(specifiers, words)? {
            if words.named.replace(ty).is_some() {
                return Err(Error::new(at, "this declaration already has a type").help("is a `;` missing before it?"));
            }
            return Ok(true);
        }
        match self.keyword() {
            Some(Keyword::Storage(class)) if specifiers.storage.is_none() => specifiers.storage = Some(class),
            Some(Keyword::Storage(_)) => fail!(at, "this declaration already has a storage class"),
            Some(Keyword::Qualifier(qualifier)) => words.qualifiers = words.qualifiers.with(qualifier),
            Some(Keyword::Basic(basic)) => {
                specifiers.says_signed |= basic == Basic::Signed;
                words.basic.push(basic);
            }
            Some(Keyword::Constexpr) => {
                (specifiers.is_constexpr, words.qualifiers) = (true, words.qualifiers.with(Qualifiers::CONST));
            }
            Some(Keyword::Inline) => specifiers.annotations.inline = true,
            Some(Keyword::Noreturn) => specifiers.annotations.entity.no_return = true,
            Some(Keyword::AutoType) => specifiers.is_inferred = true,
            Some(Keyword::Asm) if !self.peek_at(1).is(Punct::LParen) => specifiers.is_assembly = true,
            Some(Keyword::ThreadLocal) => specifiers.annotations.entity.thread_local = true,
            Some(Keyword::Extension) => {}
            Some(Keyword::Alignas) => return self.alignas(&mut specifiers.annotations).map(|()| true),
            _ => return Ok(false),
        }
        self.advance();
        Ok(true)
    }

    fn alignas(&mut self, annotations: &mut Annotations) -> Result<()> {
        self.advance();
        let align = self.parenthesised(|parser| match parser.specifiers_at(0) {
            true => parser.type_name().map(|ty| Some(parser.tree.types.align(ty))),
            false => parser.alignment(),
        })?;
        annotations.entity.aligned = annotations.entity.aligned.max(align);
        Ok(())
    }

    /// A specifier that is a whole type.
    fn named_type(&mut self, specifiers: &mut Specifiers, words: &Words) -> Result<Option<Type>> {
        let ty = match self.keyword() {
            Some(keyword @ (Keyword::Struct | Keyword::Union)) => {
                let kind = if keyword == Keyword::Union { RecordKind::Union } else { RecordKind::Struct };
                let ty = self.nested(|parser| parser.record(kind, specifiers.annotations.unaligned))?;
                specifiers.is_anonymous_record =
                    self.tree.types.as_record(ty).is_some_and(|record| record.tag.is_none());
                ty
            }
            Some(Keyword::Enum) => self.nested(Self::enumeration)?,
            Some(keyword @ (Keyword::Typeof | Keyword::TypeofUnqual)) => {
                self.advance();
                let ty = self.parenthesised(|parser| match parser.specifiers_at(0) {
                    true => parser.type_name(),
                    false => parser.expression().map(|expr| parser.type_of(expr)),
                })?;
                if keyword == Keyword::Typeof { ty } else { self.tree.types.unqualified(ty) }
            }
            Some(Keyword::Qualifier(Qualifiers::ATOMIC)) if self.peek_at(1).is(Punct::LParen) => {
                self.advance();
                let ty = self.parenthesised(Self::type_name)?;
                self.tree.types.qualified(ty, Qualifiers::ATOMIC)
            }
            _ => {
                // After a type, the name of a typedef is what is being declared.
                let is_open = words.named.is_none() && words.basic.iter().all(|&word| word == Basic::Complex);
                let Some((ty, says_signed)) = self.typedef_at(0).filter(|_| is_open) else { return Ok(None) };
                specifiers.says_signed = says_signed;
                self.advance();
                ty
            }
        };
        Ok(Some(ty))
    }

    /// The operand of `typeof` is evaluated only if its type has a variable length.
    fn type_of(&mut self, expr: crate::tree::Expr) -> Type {
        let ty = expr.ty;
        if self.tree.types.is_variable_length(self.tree.types.pointee(ty).unwrap_or(ty)) {
            self.prelude.extend(self.tree.value(expr));
        }
        ty
    }

    fn type_of_words(&mut self, words: &Words) -> Option<Type> {
        let count = |word: Basic| words.basic.iter().filter(|&&other| other == word).count();
        let (signed, unsigned, longs) = (count(Basic::Signed), count(Basic::Unsigned), count(Basic::Long));
        let is_modifier = |word: &Basic| matches!(word, Basic::Signed | Basic::Unsigned | Basic::Long | Basic::Complex);
        let cores: Vec<Basic> = words.basic.iter().copied().filter(|word| !is_modifier(word)).collect();
        let types = &mut self.tree.types;
        let mut integer = |rank| types.integer(Rank::Standard(rank), unsigned == 0);
        let ty = match (words.named, &cores[..], longs, signed + unsigned) {
            (Some(named), [], 0, 0) => named,
            (Some(_), ..) | (.., 2..) => return None,
            (_, [Basic::Char], 0, 1) => integer(Integer::Char),
            (_, [Basic::Short] | [Basic::Short, Basic::Int] | [Basic::Int, Basic::Short], 0, _) => {
                integer(Integer::Short)
            }
            (_, [], 0, 0) if count(Basic::Complex) > 0 => types.float(FloatType::Double),
            (_, [] | [Basic::Int], 0..=2, _) => integer([Integer::Int, Integer::Long, Integer::LongLong][longs]),
            (_, [Basic::Int64], 0, _) => integer(Integer::LongLong),
            (_, [Basic::Int128], 0, _) => types.int128(unsigned == 0)?,
            (_, [Basic::Void], 0, 0) => Type::VOID,
            (_, [Basic::Bool], 0, 0) => types.bool(),
            (_, [Basic::Char], 0, 0) => types.char(),
            (_, [Basic::Float(float)], 0, 0) => types.float(*float),
            (_, [Basic::Float(FloatType::Double)], 1, 0) => types.float(FloatType::LongDouble),
            _ => return None,
        };
        match count(Basic::Complex) {
            0 => Some(ty),
            _ => self.tree.types.is_arithmetic(ty).then(|| self.tree.types.complex(ty)),
        }
    }

    pub(super) fn type_name(&mut self) -> Result<Type> {
        if !self.specifiers_at(0) {
            return Err(self.expected("a type"));
        }
        let specifiers = self.specifiers()?;
        let declared = self.declarator(&specifiers, Naming::Abstract)?;
        Ok(declared.annotations.entity.aligned.map_or(declared.ty, |align| declared.ty.aligned(align)))
    }

    /// Adjacent string literals.
    pub(super) fn strings(&mut self) -> Result<Extent> {
        let start = self.here();
        if self.peek().kind != TokenKind::String {
            return Err(self.expected("a string literal"));
        }
        while self.peek().kind == TokenKind::String {
            self.advance();
        }
        Ok(self.since(start))
    }

    pub(super) fn string_as_text(&mut self) -> Result<String> {
        let span = self.strings()?;
        let bytes: Vec<u8> = self.tree.string_content(span)?.1.into_iter().map(|unit| unit as u8).collect();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
