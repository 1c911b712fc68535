//! The types of the functions that GCC knows without a declaration.

use airtight_targets::Integer;

use crate::parse::Parser;
use crate::text::Extent;
use crate::tree::FunctionId;
use crate::types::{FloatType, Qualifiers, Type};

/// A signature is the result and then the parameters, one letter each, as `letter_type` reads them.
/// `.` is an ellipsis, and the result `!` says that the function does not return.
const FUNCTIONS: &[(&str, &str)] = &[
    ("ppPz", "memcpy memmove mempcpy"),
    ("ppiz", "memset"),
    ("iPPz", "memcmp bcmp"),
    ("pPiz", "memchr"),
    ("vpz", "bzero"),
    ("ssS", "strcpy strcat stpcpy"),
    ("ssSz", "strncpy strncat stpncpy"),
    ("iSS", "strcmp strcasecmp"),
    ("iSSz", "strncmp strncasecmp"),
    ("sSi", "strchr strrchr"),
    ("sSS", "strstr strpbrk"),
    ("zSS", "strspn strcspn"),
    ("zS", "strlen"),
    ("zSz", "strnlen"),
    ("sS", "strdup"),
    ("sSz", "strndup"),
    ("iS.", "printf scanf"),
    ("isS.", "sprintf"),
    ("iSS.", "sscanf"),
    ("iszS.", "snprintf"),
    ("ipS.", "fprintf"),
    ("iSa", "vprintf"),
    ("isSa", "vsprintf"),
    ("iszSa", "vsnprintf"),
    ("iS", "puts"),
    ("pz", "malloc alloca"),
    ("pzz", "calloc aligned_alloc"),
    ("ppz", "realloc"),
    ("vp", "free"),
    ("!", "abort"),
    ("!i", "exit _exit _Exit"),
    ("!S", "__airtight_assert_fail"),
    ("!pi", "longjmp"),
    ("ii", "abs putchar tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct"),
    ("ii", "isspace isupper isxdigit __builtin_ffs __builtin_clrsb"),
    ("ll", "labs"),
    ("qq", "llabs"),
    ("iu", "__builtin_clz __builtin_ctz __builtin_popcount __builtin_parity"),
    ("iL", "__builtin_clzl __builtin_ctzl __builtin_popcountl __builtin_parityl"),
    ("iQ", "__builtin_clzll __builtin_ctzll __builtin_popcountll __builtin_parityll"),
    ("il", "__builtin_ffsl __builtin_clrsbl"),
    ("iq", "__builtin_ffsll __builtin_clrsbll"),
    ("id", "__builtin_signbit __builtin_signbitf __builtin_signbitl"),
    ("pu", "__builtin_return_address __builtin_frame_address"),
    ("pp", "__builtin_extract_return_addr"),
    ("vpp", "__builtin___clear_cache"),
    ("u", "__builtin_arm_get_fpscr"),
    ("vu", "__builtin_arm_set_fpscr"),
    ("L", "__builtin_ppc_mftb"),
    ("Q", "__builtin_ppc_get_timebase"),
];

/// Those of math.h, which also exist with the suffixes `f` and `l`.
const MATHEMATICS: &[(&str, &str)] = &[
    ("dd", "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 log log10 log1p log2 cbrt"),
    ("dd", "fabs sqrt ceil floor nearbyint rint round trunc"),
    ("ddd", "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin"),
    ("dddd", "fma"),
    ("ddi", "ldexp scalbn"),
    ("ddp", "frexp modf"),
    ("ld", "lrint lround"),
    ("qd", "llrint llround"),
];

pub fn signature(name: &str) -> Option<String> {
    let find = |table: &[(&'static str, &str)], name: &str| {
        table.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|&(letters, _)| letters)
    };
    let suffixed = |suffix, letter| Some(find(MATHEMATICS, name.strip_suffix(suffix)?)?.replace('d', letter));
    let plain = find(FUNCTIONS, name).or_else(|| find(MATHEMATICS, name));
    plain.map(str::to_owned).or_else(|| suffixed('f', "f")).or_else(|| suffixed('l', "D"))
}

impl Parser<'_> {
    /// Declares a function from the table, without bringing its name into scope.
    pub(in crate::parse) fn library_function(&mut self, name: &str, at: Extent) -> Option<FunctionId> {
        let letters = signature(name)?;
        let mut types = letters.trim_end_matches('.').bytes().map(|letter| self.letter_type(letter));
        let (result, parameters) = (types.next()?, types.collect());
        let ty = self.tree.types.function(result, Some(parameters), letters.ends_with('.'));
        let name = self.tree.symbols.intern(name.as_bytes());
        let id = self.new_function(name, ty, at);
        self.tree[id].attributes.no_return = letters.starts_with('!');
        Some(id)
    }

    fn letter_type(&mut self, letter: u8) -> Type {
        let types = &mut self.tree.types;
        match letter {
            b'i' => types.int(),
            b'u' => types.standard(Integer::Int.unsigned()),
            b'l' => types.standard(Integer::Long.signed()),
            b'L' => types.standard(Integer::Long.unsigned()),
            b'q' => types.standard(Integer::LongLong.signed()),
            b'Q' => types.standard(Integer::LongLong.unsigned()),
            b'z' => types.size_t(),
            b'f' => types.float(FloatType::Float),
            b'd' => types.float(FloatType::Double),
            b'D' => types.float(FloatType::LongDouble),
            b'a' => {
                let list = types.va_list();
                types.as_array(list).map_or(list, |(element, _)| types.pointer_to(element))
            }
            b'p' | b'P' | b's' | b'S' => {
                let pointee = if letter.eq_ignore_ascii_case(&b's') { types.char() } else { Type::VOID };
                let qualifiers = if letter.is_ascii_uppercase() { Qualifiers::CONST } else { Qualifiers::NONE };
                let pointee = types.qualified(pointee, qualifiers);
                types.pointer_to(pointee)
            }
            _ => Type::VOID,
        }
    }
}
