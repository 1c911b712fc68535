//! The keywords of C, of GCC, and of the compilers by IAR, Arm and Wind River (Diab).

use crate::Standard;
use crate::text::{Punct, Symbols, Token, TokenKind};
use crate::types::{FloatType, Qualifiers};
use crate::unit::Edition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Storage(StorageClass),
    Qualifier(Qualifiers),
    Basic(Basic),
    Vendor(Vendor),
    ThreadLocal,
    Constexpr,
    Inline,
    Noreturn,
    Alignas,
    Attribute,
    Struct,
    Union,
    Enum,
    Typeof,
    TypeofUnqual,
    AutoType,
    StaticAssert,
    Extension,
    Asm,
    LocalLabel,
    Break,
    Case,
    Continue,
    Default,
    Do,
    Else,
    For,
    Goto,
    If,
    Return,
    Switch,
    While,
    Sizeof,
    Alignof,
    Generic,
    Real,
    Imag,
    FunctionName,
    True,
    False,
    Nullptr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageClass {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basic {
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Int64,
    Int128,
    Float(FloatType),
    Signed,
    Unsigned,
    Complex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vendor {
    /// `__packed`; Diab's `__packed__` may have arguments.
    Packed,
    Interrupt,
    Weak,
    NoInit,
    NoReturn,
    Inline,
    /// `__align(n)`.
    Align,
    /// `__declspec(...)`.
    Declspec,
    /// `__svc(n)` and the like, on a declaration without a body.
    Trap,
    /// It only chooses a memory or a calling convention.
    Placement,
}

impl Vendor {
    /// Whether it is a keyword in front of this token.
    pub fn may_precede(self, next: Token) -> bool {
        let takes_arguments = matches!(self, Self::Align | Self::Declspec | Self::Trap);
        let continues_type = next.kind == TokenKind::Identifier || next.is(Punct::Star);
        self == Self::Packed || if next.is(Punct::LParen) { takes_arguments } else { continues_type }
    }
}

/// When a word is reserved.
#[derive(Clone, Copy)]
enum Since {
    Always,
    Standard(Edition),
    GnuOr(Edition),
    Gnu,
}

const ALWAYS: &[(&str, Keyword)] = &[
    ("typedef", Keyword::Storage(StorageClass::Typedef)),
    ("extern", Keyword::Storage(StorageClass::Extern)),
    ("static", Keyword::Storage(StorageClass::Static)),
    ("auto", Keyword::Storage(StorageClass::Auto)),
    ("register", Keyword::Storage(StorageClass::Register)),
    ("const __const __const__", Keyword::Qualifier(Qualifiers::CONST)),
    ("volatile __volatile __volatile__", Keyword::Qualifier(Qualifiers::VOLATILE)),
    ("_Atomic", Keyword::Qualifier(Qualifiers::ATOMIC)),
    ("__restrict __restrict__", Keyword::Qualifier(Qualifiers::NONE)),
    ("void", Keyword::Basic(Basic::Void)),
    ("_Bool", Keyword::Basic(Basic::Bool)),
    ("char", Keyword::Basic(Basic::Char)),
    ("short", Keyword::Basic(Basic::Short)),
    ("int", Keyword::Basic(Basic::Int)),
    ("long", Keyword::Basic(Basic::Long)),
    ("__int64", Keyword::Basic(Basic::Int64)),
    ("__int128", Keyword::Basic(Basic::Int128)),
    ("__fp16 _Float16", Keyword::Basic(Basic::Float(FloatType::Half))),
    ("float", Keyword::Basic(Basic::Float(FloatType::Float))),
    ("double", Keyword::Basic(Basic::Float(FloatType::Double))),
    ("signed __signed __signed__", Keyword::Basic(Basic::Signed)),
    ("unsigned", Keyword::Basic(Basic::Unsigned)),
    ("_Complex __complex __complex__", Keyword::Basic(Basic::Complex)),
    ("_Thread_local __thread", Keyword::ThreadLocal),
    ("__inline __inline__", Keyword::Inline),
    ("_Noreturn", Keyword::Noreturn),
    ("_Alignas", Keyword::Alignas),
    ("__attribute __attribute__", Keyword::Attribute),
    ("struct", Keyword::Struct),
    ("union", Keyword::Union),
    ("enum", Keyword::Enum),
    ("__typeof __typeof__", Keyword::Typeof),
    ("__typeof_unqual __typeof_unqual__", Keyword::TypeofUnqual),
    ("__auto_type", Keyword::AutoType),
    ("_Static_assert", Keyword::StaticAssert),
    ("__extension__", Keyword::Extension),
    ("__asm __asm__", Keyword::Asm),
    ("__label__", Keyword::LocalLabel),
    ("break", Keyword::Break),
    ("case", Keyword::Case),
    ("continue", Keyword::Continue),
    ("default", Keyword::Default),
    ("do", Keyword::Do),
    ("else", Keyword::Else),
    ("for", Keyword::For),
    ("goto", Keyword::Goto),
    ("if", Keyword::If),
    ("return", Keyword::Return),
    ("switch", Keyword::Switch),
    ("while", Keyword::While),
    ("sizeof", Keyword::Sizeof),
    ("_Alignof __alignof __alignof__ __ALIGNOF__", Keyword::Alignof),
    ("_Generic", Keyword::Generic),
    ("__real __real__", Keyword::Real),
    ("__imag __imag__", Keyword::Imag),
    ("__func__ __FUNCTION__ __PRETTY_FUNCTION__", Keyword::FunctionName),
    ("__packed __packed__ __unaligned", Keyword::Vendor(Vendor::Packed)),
    ("__interrupt __interrupt__ __irq __fiq", Keyword::Vendor(Vendor::Interrupt)),
    ("__weak", Keyword::Vendor(Vendor::Weak)),
    ("__no_init __noinit __persistent", Keyword::Vendor(Vendor::NoInit)),
    ("__noreturn", Keyword::Vendor(Vendor::NoReturn)),
    ("__forceinline", Keyword::Vendor(Vendor::Inline)),
    ("__align", Keyword::Vendor(Vendor::Align)),
    ("__declspec", Keyword::Vendor(Vendor::Declspec)),
    ("__svc __swi __smc __svc_indirect __swi_indirect", Keyword::Vendor(Vendor::Trap)),
    (
        "__root __ramfunc __task __nested __monitor __stackless __intrinsic __absolute",
        Keyword::Vendor(Vendor::Placement),
    ),
    ("__arm __thumb __interwork __nounwind __near __far __huge __ro_placement", Keyword::Vendor(Vendor::Placement)),
    ("__pure __softfp __value_in_regs __writeonly __cmse_nonsecure_entry", Keyword::Vendor(Vendor::Placement)),
];

const SOMETIMES: &[(&str, Keyword, Since)] = &[
    ("asm", Keyword::Asm, Since::Gnu),
    ("inline", Keyword::Inline, Since::GnuOr(Edition::C99)),
    ("restrict", Keyword::Qualifier(Qualifiers::NONE), Since::Standard(Edition::C99)),
    ("typeof", Keyword::Typeof, Since::GnuOr(Edition::C23)),
    ("typeof_unqual", Keyword::TypeofUnqual, Since::Standard(Edition::C23)),
    ("bool", Keyword::Basic(Basic::Bool), Since::Standard(Edition::C23)),
    ("true", Keyword::True, Since::Standard(Edition::C23)),
    ("false", Keyword::False, Since::Standard(Edition::C23)),
    ("nullptr", Keyword::Nullptr, Since::Standard(Edition::C23)),
    ("alignas", Keyword::Alignas, Since::Standard(Edition::C23)),
    ("alignof", Keyword::Alignof, Since::Standard(Edition::C23)),
    ("constexpr", Keyword::Constexpr, Since::Standard(Edition::C23)),
    ("static_assert", Keyword::StaticAssert, Since::Standard(Edition::C23)),
    ("thread_local", Keyword::ThreadLocal, Since::Standard(Edition::C23)),
];

/// The keyword that each symbol is, if any.
pub fn table(symbols: &Symbols, standard: Standard) -> Vec<Option<Keyword>> {
    let mut table = vec![None; symbols.count()];
    let always = ALWAYS.iter().map(|&(words, keyword)| (words, keyword, Since::Always));
    for (words, keyword, since) in always.chain(SOMETIMES.iter().copied()) {
        let is_reserved = match since {
            Since::Always => true,
            Since::Standard(edition) => standard.edition >= edition,
            Since::GnuOr(edition) => standard.gnu || standard.edition >= edition,
            Since::Gnu => standard.gnu,
        };
        for symbol in words.split(' ').filter(|_| is_reserved).filter_map(|word| symbols.find(word)) {
            table[symbol.index()] = Some(keyword);
        }
    }
    table
}
