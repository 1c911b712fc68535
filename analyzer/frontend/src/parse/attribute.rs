//! GNU attributes, those of C23, and the vendors' keywords that mean the same.

use airtight_targets::{Bytes, Shape};

use super::Parser;
use super::keyword::{Keyword, Vendor};
use super::names::Ordinary;
use crate::diagnostic::{Result, fail};
use crate::text::{Extent, Punct, Symbol, TokenKind};
use crate::tree::{Attributes, FunctionId};
use crate::types::{FloatType, Opaque, Type, TypeKind};

/// GCC's bound for ELF.
const LARGEST_ALIGNMENT: i128 = 1 << 28;

/// Attributes as they are written, before it is known what they belong to.
#[derive(Clone, Copy, Default)]
pub struct Annotations {
    pub entity: Attributes,
    pub packed: bool,
    /// Arm's `__packed`, which unlike the attribute also qualifies a type.
    pub unaligned: bool,
    pub transparent_union: bool,
    pub inline: bool,
    pub cleanup: Option<FunctionId>,
    pub mode: Option<Symbol>,
    pub vector_size: Option<Bytes>,
}

/// What `__has_attribute` says: whether GCC knows it.
pub fn has_attribute(name: &str) -> bool {
    const KNOWN: &str = "access alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup \
        cold common const constructor copy deprecated designated_init destructor error externally_visible fallthrough \
        flatten format format_arg gnu_inline hot interrupt leaf long_call malloc may_alias maybe_unused mode naked \
        no_instrument_function no_sanitize no_stack_protector noclone nocommon nodiscard noinit noinline noipa nonnull \
        nonstring noreturn nothrow optimize packed persistent pure retain returns_nonnull returns_twice section \
        sentinel target transparent_union unavailable unused used vector_size visibility warn_unused_result warning \
        weak weakref";
    KNOWN.split(' ').any(|known| known == bare(name))
}

fn bare(name: &str) -> &str {
    name.strip_prefix("__").and_then(|name| name.strip_suffix("__")).unwrap_or(name)
}

impl Parser<'_> {
    pub(super) fn sees_attribute(&self) -> bool {
        matches!(self.keyword(), Some(Keyword::Attribute | Keyword::Vendor(_)))
            || self.sees(Punct::LBracket) && self.peek_at(1).is(Punct::LBracket)
    }

    pub(super) fn attributes(&mut self, found: &mut Annotations) -> Result<()> {
        while self.sees_attribute() {
            let keyword = self.keyword();
            self.advance();
            match keyword {
                Some(Keyword::Vendor(vendor)) => self.vendor_keyword(vendor, found)?,
                Some(_) => {
                    self.parenthesised(|parser| parser.parenthesised(|parser| parser.attribute_list(true, found)))?
                }
                None => {
                    self.advance();
                    self.nested(|parser| parser.attribute_list(false, found))?;
                    self.expect(Punct::RBracket)?;
                    self.expect(Punct::RBracket)?;
                }
            }
        }
        Ok(())
    }

    /// Passes over attributes that change nothing where they stand, such as those of a label.
    pub(super) fn skip_attributes(&mut self) -> Result<()> {
        self.attributes(&mut Annotations::default())
    }

    fn attribute_list(&mut self, is_gnu_syntax: bool, found: &mut Annotations) -> Result<()> {
        loop {
            if let Some(mut name) = self.peek().identifier() {
                let mut at = self.advance();
                let mut is_gnu = is_gnu_syntax || matches!(bare(&self.text(name)), "noreturn" | "_Noreturn");
                if self.eat(Punct::Colon) {
                    self.expect(Punct::Colon)?;
                    is_gnu = bare(&self.text(name)) == "gnu";
                    (name, at) = (self.peek().symbol, self.advance());
                }
                if is_gnu {
                    let name = self.text(name).into_owned();
                    self.attribute(bare(&name), at, found)?;
                }
                if self.sees(Punct::LParen) {
                    self.skip_brackets()?;
                }
                let written = self.since(at);
                crate::transcript::keep_attribute(&mut self.tree, written, &mut found.entity);
            }
            if !self.eat(Punct::Comma) {
                return Ok(());
            }
        }
    }

    /// Reads the arguments of an attribute that matters. The others only make promises, on which we do not rely.
    fn attribute(&mut self, name: &str, at: Extent, found: &mut Annotations) -> Result<()> {
        let has_arguments = self.sees(Punct::LParen) && !self.peek_at(1).is(Punct::RParen);
        let entity = &mut found.entity;
        match name {
            "packed" => found.packed = true,
            "aligned" if has_arguments => entity.aligned = entity.aligned.max(self.parenthesised(Self::alignment)?),
            "aligned" => entity.aligned = entity.aligned.max(Some(self.tree.types.abi.biggest_align)),
            "transparent_union" => found.transparent_union = true,
            "mode" => found.mode = Some(self.parenthesised(Self::name)?.0),
            "vector_size" => found.vector_size = self.parenthesised(Self::alignment)?,
            "cleanup" => found.cleanup = Some(self.parenthesised(Self::cleanup_function)?),
            "weak" => entity.weak = true,
            "weakref" if !has_arguments => (entity.weak, entity.weakref) = (true, true),
            "alias" | "weakref" => {
                entity.alias = Some(self.parenthesised(Self::string_as_symbol)?);
                entity.weakref |= name == "weakref";
                entity.weak |= entity.weakref;
            }
            "section" => entity.section = Some(self.parenthesised(Self::string_as_symbol)?),
            "constructor" if has_arguments => entity.constructor = Some(self.parenthesised(Self::constant)? as u16),
            "constructor" => entity.constructor = Some(u16::MAX),
            "destructor" => entity.destructor = true,
            "noreturn" | "_Noreturn" => entity.no_return = true,
            "interrupt" | "interrupt_handler" | "isr" | "signal" => entity.interrupt = true,
            "naked" => entity.naked = true,
            "gnu_inline" => entity.gnu_inline = true,
            "noinit" | "persistent" => entity.no_init = true,
            "at" | "airtight_volatile" => entity.is_hardware = true,
            "scalar_storage_order" | "ms_struct" | "ifunc" => fail!(at, "the attribute `{name}` is not supported"),
            _ => {}
        }
        Ok(())
    }

    fn vendor_keyword(&mut self, vendor: Vendor, found: &mut Annotations) -> Result<()> {
        match vendor {
            Vendor::Packed if self.sees(Punct::LParen) && self.peek_at(1).kind == TokenKind::Number => {
                fail!(self.here(), "`__packed__` with arguments is not supported; `#pragma pack` is")
            }
            Vendor::Packed => (found.packed, found.unaligned) = (true, true),
            Vendor::Interrupt => found.entity.interrupt = true,
            Vendor::Weak => found.entity.weak = true,
            Vendor::NoInit => found.entity.no_init = true,
            Vendor::NoReturn => found.entity.no_return = true,
            Vendor::Inline => found.inline = true,
            Vendor::Align => self.attribute("aligned", self.here(), found)?,
            Vendor::Declspec => self.parenthesised(|parser| parser.attribute_list(true, found))?,
            Vendor::Trap if self.sees(Punct::LParen) => self.skip_brackets()?,
            Vendor::Trap | Vendor::Placement => {}
        }
        Ok(())
    }

    /// Zero asks for none.
    pub(super) fn alignment(&mut self) -> Result<Option<Bytes>> {
        let (at, bytes) = (self.here(), self.constant()?);
        if !(0..=LARGEST_ALIGNMENT).contains(&bytes) || bytes.count_ones() > 1 {
            fail!(at, "expected a power of two up to {LARGEST_ALIGNMENT}, and this is {bytes}");
        }
        Ok((bytes > 0).then_some(Bytes(bytes as u64)))
    }

    fn cleanup_function(&mut self) -> Result<FunctionId> {
        let (name, at) = self.name()?;
        let Some(Ordinary::Function(id)) = self.names.ordinary(name) else { fail!(at, "expected a function") };
        Ok(id)
    }

    pub(super) fn string_as_symbol(&mut self) -> Result<Symbol> {
        let text = self.string_as_text()?;
        Ok(self.tree.symbols.intern(text.as_bytes()))
    }

    /// Applies `mode` and `vector_size`, which replace the type that the specifiers name.
    pub(super) fn resized(&mut self, mut ty: Type, annotations: &Annotations, at: Extent) -> Result<Type> {
        let qualifiers = ty.qualifiers;
        if let Some(mode) = annotations.mode {
            let Some(resized) = self.in_mode(ty, mode) else {
                fail!(at, "the mode `{}` is not supported for `{}`", self.text(mode), self.tree.spell(ty))
            };
            ty = resized;
        }
        if let Some(size) = annotations.vector_size {
            if !self.tree.types.is_arithmetic(ty) || self.tree.types.size(ty) > Some(size) {
                fail!(at, "there is no vector of {size} bytes of `{}`", self.tree.spell(ty));
            }
            let abi = &self.tree.types.abi;
            let is_arm = matches!(abi.machine, airtight_targets::Machine::Arm | airtight_targets::Machine::Aarch64);
            let align = if is_arm { size.min(abi.biggest_align) } else { size };
            ty = self.tree.types.intern(TypeKind::Opaque(Opaque::Vector(ty.plain()), Shape { size, align }));
        }
        Ok(self.tree.types.qualified(ty, qualifiers))
    }

    pub(super) fn size_of_mode(&self, mode: Symbol) -> Option<Bytes> {
        Some(match bare(&self.text(mode)) {
            "QI" | "byte" => Bytes(1),
            "HI" => Bytes(2),
            "SI" => Bytes(4),
            "DI" => Bytes(8),
            "TI" => Bytes(16),
            "word" | "pointer" | "unwind_word" => self.tree.types.abi.pointer.size,
            _ => return None,
        })
    }

    fn in_mode(&mut self, ty: Type, mode: Symbol) -> Option<Type> {
        let (size, name) = (self.size_of_mode(mode), self.text(mode).into_owned());
        let types = &mut self.tree.types;
        match (bare(&name), size, types.as_int(ty)) {
            (_, Some(Bytes(16)), Some(int)) => types.int128(int.signed),
            (_, Some(size), Some(int)) => types.of_size(size, int.signed),
            ("SF", ..) => Some(types.float(FloatType::Float)),
            ("DF", ..) => Some(types.float(FloatType::Double)),
            ("TC" | "KC", ..) => Some(types.float(FloatType::LongDouble)).map(|part| types.complex(part)),
            _ => None,
        }
    }
}
