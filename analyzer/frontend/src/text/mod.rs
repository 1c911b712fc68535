//! From the bytes of a file to preprocessing tokens (translation phases 1 to 3).

mod encoding;
mod file;
mod lexer;
mod source_map;
mod store;
mod symbol;
mod token;

pub(crate) use file::SourceFile;
pub(crate) use lexer::Lexer;
pub(crate) use source_map::{Expansion, Extent, SourceMap, Span};
pub(crate) use store::FileStore;
pub(crate) use symbol::{Symbol, Symbols};
pub(crate) use token::{Punct, Token, TokenKind};
