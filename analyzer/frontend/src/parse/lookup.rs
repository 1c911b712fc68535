//! What a name means at the end of a unit.

use airtight_targets::Abi;

use super::Parser;
use super::names::Ordinary;
use crate::Unit;
use crate::diagnostic::Diagnostic;
use crate::preprocess::Preprocessed;
use crate::text::{Symbol, Token, TokenKind};
use crate::tree::Tree;
use crate::types::Type;

/// The complete type that `name` stands for, or else the names that do stand for one.
pub(crate) type Meaning = Result<Type, Vec<String>>;

/// Parses a unit, and then `name` as if it stood after it.
pub(crate) fn look_up(
    name: &str,
    mut text: Preprocessed,
    unit: &Unit,
    abi: Abi,
) -> Result<(Tree, Meaning), Diagnostic> {
    let words: Vec<_> = name.split_whitespace().map(|word| text.symbols.intern(word.as_bytes())).collect();
    let mut parser = super::run(text, unit, abi)?;
    let complete = parser.meaning(&words).filter(|&ty| parser.tree.types.size(ty).is_some());
    let meaning = complete.ok_or_else(|| parser.names_of_types());
    Ok((parser.tree, meaning))
}

impl Parser<'_> {
    fn meaning(&mut self, words: &[Symbol]) -> Option<Type> {
        if let [word] = *words
            && let Some(ty) = self.type_of_name(word).or(self.names.tag(word))
        {
            return Some(ty);
        }
        let end = self.peek();
        self.tree.tokens.truncate(self.at);
        self.tree
            .tokens
            .extend(words.iter().map(|&word| Token::new(TokenKind::Identifier, word, end.span)).chain([end]));
        self.type_name().ok().filter(|_| self.peek().is_end())
    }

    fn type_of_name(&self, name: Symbol) -> Option<Type> {
        match self.names.ordinary(name)? {
            Ordinary::Variable(id) => Some(self.tree[id].ty),
            Ordinary::Typedef { ty, .. } => Some(ty),
            Ordinary::Function(_) | Ordinary::Constant(..) => None,
        }
    }

    fn names_of_types(&self) -> Vec<String> {
        let mut symbols: Vec<_> = self.tree.tokens.iter().filter_map(Token::identifier).collect();
        symbols.sort_by_key(|symbol| symbol.index());
        symbols.dedup();
        let complete = |ty: &Type| self.tree.types.size(*ty).is_some();
        let names = |symbol: Symbol| {
            let ordinary = self.type_of_name(symbol).filter(complete).map(|_| self.text(symbol).into_owned());
            let tag = self.names.tag(symbol).filter(complete);
            ordinary
                .into_iter()
                .chain(tag.into_iter().flat_map(move |ty| [self.tree.spell(ty), self.text(symbol).into()]))
        };
        symbols.into_iter().flat_map(names).collect()
    }
}
