//! A recursive-descent parser that resolves names and types as it goes, since C cannot be parsed without them.

mod assembly;
mod attribute;
mod builtin;
mod contract;
mod declaration;
mod declarator;
mod enumeration;
mod expression;
mod function;
mod initialiser;
mod keyword;
mod linkage;
mod lookup;
mod names;
mod pragma;
mod primary;
mod record;
mod specifier;
mod statement;

use airtight_targets::Abi;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::contract::{Attempt, settle};
pub(crate) use self::lookup::look_up;
pub(crate) use self::{attribute::has_attribute, builtin::has_builtin};
use self::{function::FunctionState, keyword::Keyword, names::Names, pragma::Pragmas};
use crate::diagnostic::{Diagnostic, Error, Result, fail};
use crate::preprocess::Preprocessed;
use crate::text::{Extent, Punct, Symbol, Token, TokenKind};
use crate::tree::{Expr, Referent, Tree};
use crate::types::Types;
use crate::{Unit, limits};

/// Parses and types a unit. Also returns the notes on it.
pub(crate) fn parse(text: Preprocessed, unit: &Unit, abi: Abi) -> std::result::Result<(Tree, Vec<Error>), Diagnostic> {
    run(text, unit, abi).map(|parser| (parser.tree, parser.notes))
}

/// The parser as it stands at the end of the unit.
fn run(text: Preprocessed, unit: &Unit, abi: Abi) -> std::result::Result<Parser<'_>, Diagnostic> {
    let Preprocessed { mut tokens, pragmas, symbols, map, notes, mut annotations, .. } = text;
    // The files of contracts follow an end of their own.
    let mut later = annotations.split_off(text.own_annotations);
    later.iter_mut().for_each(|annotation| annotation.before += 1);
    let span = tokens[text.own_tokens.saturating_sub(1)].span;
    tokens.insert(text.own_tokens, Token::new(TokenKind::End, Symbol::EMPTY, span));
    let annotations = contract::Annotations { waiting: annotations.into(), ..Default::default() };
    let (variables, functions, scopes, labels) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut parser = Parser {
        unit,
        keywords: keyword::table(&symbols, unit.standard),
        tree: Tree {
            tokens,
            symbols,
            map,
            types: Types::new(abi),
            variables,
            functions,
            scopes,
            labels,
            contracts: Default::default(),
        },
        at: 0,
        names: Names::default(),
        linked: FxHashMap::default(),
        provisional: FxHashSet::default(),
        pragmas: Pragmas::new(pragmas),
        function: None,
        prelude: Vec::new(),
        notes,
        annotations,
        spent: Spent::default(),
    };
    let read = parser.translation_unit().and_then(|()| {
        parser.at += 1;
        parser.annotations =
            contract::Annotations { waiting: later.into(), current: Vec::new(), strict_files: text.contract_files };
        parser.contract_files()
    });
    match read {
        Ok(()) => Ok(parser),
        Err(error) => Err(parser.tree.map.diagnostic(error, &parser.tree.tokens)),
    }
}

struct Parser<'a> {
    unit: &'a Unit,
    tree: Tree,
    /// The index of the next token.
    at: usize,
    /// By symbol.
    keywords: Vec<Option<Keyword>>,
    names: Names,
    /// What has linkage, whether or not a declaration of it is in scope.
    linked: FxHashMap<Symbol, Referent>,
    /// The names that only our own headers have declared.
    provisional: FxHashSet<Symbol>,
    pragmas: Pragmas,
    function: Option<FunctionState>,
    /// What must be evaluated before the declaration or type name at hand, such as the lengths of its arrays.
    prelude: Vec<Expr>,
    notes: Vec<Error>,
    annotations: contract::Annotations,
    spent: Spent,
}

/// What counts against the limits.
#[derive(Default)]
struct Spent {
    nesting: usize,
    /// Expressions that are being parsed, and the operators in the outermost one.
    open_expressions: usize,
    operators: usize,
    elements: usize,
    /// The tokens so far that are no code: those of declarations at file scope, and of static initialisers.
    other_tokens: usize,
}

impl Parser<'_> {
    fn translation_unit(&mut self) -> Result<()> {
        self.declare_built_in_types();
        while !self.peek().is_end() {
            self.reach_annotations()?;
            if self.keyword() == Some(Keyword::Asm) && self.peek_at(1).is(Punct::LParen) {
                self.file_scope_assembly()?;
            } else if !self.eat(Punct::Semicolon) && !self.eat_keyword(Keyword::Extension) {
                let (start, earlier) = (self.at, self.spent.other_tokens);
                self.declaration(&mut Vec::new())?;
                if self.tree.tokens[self.at - 1].is(Punct::Semicolon) {
                    self.spent.other_tokens = earlier + (self.at - start);
                }
            }
        }
        self.reach_annotations()?;
        self.apply_linkage_pragmas();
        self.complete_tentative_definitions()
    }

    fn peek(&self) -> Token {
        self.tree.tokens[self.at]
    }

    fn peek_at(&self, ahead: usize) -> Token {
        self.tree.tokens[(self.at + ahead).min(self.tree.tokens.len() - 1)]
    }

    fn here(&self) -> Extent {
        Extent { first: self.at as u32, last: self.at as u32 }
    }

    /// From an earlier token to the last one that was taken.
    fn since(&self, start: Extent) -> Extent {
        Extent { first: start.first, last: (self.at.saturating_sub(1) as u32).max(start.first) }
    }

    fn advance(&mut self) -> Extent {
        let here = self.here();
        self.at += usize::from(!self.peek().is_end());
        here
    }

    fn sees(&self, punct: Punct) -> bool {
        self.peek().is(punct)
    }

    fn eat(&mut self, punct: Punct) -> bool {
        let found = self.sees(punct);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, punct: Punct) -> Result<Extent> {
        if self.sees(punct) {
            return Ok(self.advance());
        }
        let mut error = self.expected(&format!("`{}`", punct.spelling()));
        // A semicolon is missed at the end of its line, and not at the start of the next.
        if punct == Punct::Semicolon && self.peek().starts_line && self.peek().kind != TokenKind::Stray && self.at > 0 {
            error.0.place = Extent { first: self.at as u32 - 1, last: self.at as u32 - 1 }.into();
        }
        Err(error)
    }

    fn expected(&self, what: &str) -> Error {
        let token = self.peek();
        let found = token.describe(&self.tree.symbols);
        let message = match (token.kind, token.spelling(&self.tree.symbols)) {
            (TokenKind::Stray, [_, _, ..] | b"\"" | b"'") => "this quote is not closed on its line".to_owned(),
            (TokenKind::Stray, [byte @ (0..=31 | 127..)]) => format!("stray byte {byte:#04x} in the program"),
            (TokenKind::Stray, _) => format!("stray {found} in the program"),
            _ => format!("expected {what} before {found}"),
        };
        Error::new(self.here(), message)
    }

    fn keyword(&self) -> Option<Keyword> {
        self.keyword_at(0)
    }

    fn keyword_at(&self, ahead: usize) -> Option<Keyword> {
        let keyword = (*self.keywords.get(self.peek_at(ahead).identifier()?.index())?)?;
        // A vendor's keyword is an ordinary name to GCC, and C libraries use some for parameters.
        let fits = match keyword {
            Keyword::Vendor(vendor) => {
                let follows_parameters =
                    self.tree.tokens[..self.at + ahead].last().is_some_and(|it| it.is(Punct::RParen));
                follows_parameters || vendor.may_precede(self.peek_at(ahead + 1))
            }
            Keyword::Basic(keyword::Basic::Int64) => !self.peek_at(ahead + 1).is(Punct::Semicolon),
            _ => return Some(keyword),
        };
        (fits && self.names.ordinary(self.peek_at(ahead).symbol).is_none()).then_some(keyword)
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        let found = self.keyword() == Some(keyword);
        self.at += usize::from(found);
        found
    }

    /// The identifier that lies this far ahead, unless it is a keyword.
    fn name_at(&self, ahead: usize) -> Option<Symbol> {
        self.peek_at(ahead).identifier().filter(|_| self.keyword_at(ahead).is_none())
    }

    fn eat_name(&mut self) -> Option<(Symbol, Extent)> {
        Some((self.name_at(0)?, self.advance()))
    }

    fn name(&mut self) -> Result<(Symbol, Extent)> {
        self.eat_name().ok_or_else(|| self.expected("a name"))
    }

    fn text(&self, name: Symbol) -> std::borrow::Cow<'_, str> {
        self.tree.symbols.text(name)
    }

    /// Every cycle of recursion in the parser passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.spent.nesting >= limits::NESTING {
            fail!(self.here(), "the code is nested deeper than the limit of {} levels", limits::NESTING);
        }
        self.spent.nesting += 1;
        let result = parse(self);
        self.spent.nesting -= 1;
        result
    }

    fn parenthesised<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect(Punct::LParen)?;
        let result = self.nested(parse)?;
        self.expect(Punct::RParen)?;
        Ok(result)
    }

    /// Passes over a bracket with all that it encloses.
    fn skip_brackets(&mut self) -> Result<()> {
        let (start, mut depth) = (self.here(), 0usize);
        loop {
            match self.peek().kind {
                TokenKind::End => fail!(start, "this bracket is never closed"),
                TokenKind::Punct(Punct::LParen | Punct::LBracket | Punct::LBrace) => depth += 1,
                TokenKind::Punct(Punct::RParen | Punct::RBracket | Punct::RBrace) => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
            if depth == 0 {
                return Ok(());
            }
        }
    }
}
