//! Bounds on the input, so that no file can exhaust time, memory or the stack. docs/c-language.md lists them.

/// Bytes in one source file.
pub const FILE_BYTES: u64 = 128 << 20;
/// Files that include one another, as in GCC.
pub const INCLUDE_DEPTH: usize = 200;
/// Bytes read for one unit, counting a header each time that it is entered, and a kilobyte for the visit.
pub const INCLUDED_BYTES: usize = 512 << 20;
/// Macro calls inside one another's arguments.
pub const MACRO_DEPTH: usize = 1_000;
/// Tokens copied while the macros of one unit are expanded.
pub const MACRO_WORK: usize = 30_000_000;
/// Bytes of text made by `#` and `##` in one unit.
pub const MADE_TEXT: usize = 64 << 20;
/// Characters in one string literal.
pub const STRING_LENGTH: usize = 16 << 20;
/// Tokens of one unit after preprocessing.
pub const TOKENS: usize = 8_000_000;
/// Those of them that lie in functions, each of which costs far more memory than one in a table.
pub const CODE_TOKENS: usize = 2_000_000;
/// Parentheses, blocks, declarators and initialisers inside one another.
pub const NESTING: usize = 2_000;
/// Operators in one expression, which bounds the height of its tree.
pub const OPERATORS: usize = 50_000;
/// Elements that the initialisers of one unit name, counting each one in a range `[a ... b]`.
pub const INITIALISER_ELEMENTS: usize = 4_000_000;
/// The stack on which the bounds above are safe, also without optimisation. Only the part in use is resident.
pub const STACK_BYTES: usize = 256 << 20;
