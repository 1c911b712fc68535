//! Contracts, in the subset of ACSL that docs/contracts.md defines.
//!
//! The contracts of a unit are built as the IR has them, but with the ids of the tree.

mod files;
mod grammar;
mod operators;
mod places;

use std::collections::VecDeque;

use airtight_ir::contract::{Clause, Contract};
use airtight_ir::{self as ir, SiteId};

pub(crate) use self::files::{Attempt, settle};
use self::grammar::Reader;
use super::Parser;
use super::declarator::Declared;
use super::names::Ordinary;
use crate::diagnostic::{Error, Result};
use crate::preprocess::Annotation;
use crate::text::{Extent, Punct, Span, Symbol, Token, TokenKind};
use crate::tree::{FunctionId, VariableId};

/// The clauses that say nothing on which the others could rely.
const INDEPENDENT: [&str; 7] = ["terminates", "decreases", "allocates", "frees", "exits", "complete", "disjoint"];
/// Each of these has a `;` of its own.
const BINDERS: [&str; 4] = ["\\forall", "\\exists", "\\let", "\\lambda"];
/// No more tokens make a clause, which bounds the depth of its terms.
const MOST_TOKENS: usize = 1_000;

/// The annotations that have not been read yet.
#[derive(Default)]
pub(super) struct Annotations {
    pub waiting: VecDeque<Annotation>,
    /// Those before the declaration at hand.
    pub current: Vec<Annotation>,
    /// The files, by index, in which whatever cannot be used is an error.
    pub strict_files: Vec<usize>,
}

/// Why a clause cannot be used.
enum Flaw {
    /// It is not ACSL.
    Malformed(Error),
    /// It is ACSL beyond the subset, or names what this unit lacks.
    Beyond(Error),
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self::Beyond(error)
    }
}

type Read<T> = std::result::Result<T, Flaw>;

impl Parser<'_> {
    /// Moves on to the annotations that stand before this token. Those that were passed are not used.
    pub(super) fn reach_annotations(&mut self) -> Result<()> {
        let passed = self.annotations.waiting.iter().take_while(|it| it.before <= self.at).count();
        let mut all = std::mem::take(&mut self.annotations.current);
        all.extend(self.annotations.waiting.drain(..passed));
        for annotation in all {
            let (first, at) = (annotation.tokens[0], annotation.before);
            let is_near = at + 1 == self.at && self.tree.tokens[at].spelling(&self.tree.symbols) == b"__extension__";
            if annotation.is_contract && (at == self.at || is_near) && !self.peek().is_end() {
                self.annotations.current.push(annotation);
                continue;
            }
            let word = first.describe(&self.tree.symbols);
            let why = match annotation.is_contract {
                true => format!("{word} does not stand before the declaration of a function"),
                false => format!("{word} is no clause of a function's contract"),
            };
            self.leave_unused(Error::new(first.span, why), "this annotation")?;
        }
        Ok(())
    }

    fn leave_unused(&mut self, mut error: Error, what: &str) -> Result<()> {
        let file = self.tree.map.file_index(error.0.place.offset(&self.tree.tokens));
        if self.annotations.strict_files.contains(&file) {
            return Err(error);
        }
        error.0.message = format!("{what} is not used: {}", error.0.message);
        self.notes.push(error);
        Ok(())
    }

    /// Reads the contract that stands before a function's declaration, if one does.
    pub(super) fn contract_of(&mut self, id: FunctionId, declared: &Declared) -> Result<()> {
        if self.annotations.current.is_empty() || !self.names.at_file_scope() {
            return Ok(());
        }
        let parameters = declared.parameters.as_ref().map_or(Vec::new(), |it| it.variables.clone());
        self.contract(id, &parameters)
    }

    fn contract(&mut self, id: FunctionId, parameters: &[VariableId]) -> Result<()> {
        let whole = format!("the contract of `{}`", self.text(self.tree[id].name));
        let (resume, start) = (self.at, self.tree.tokens.len());
        for annotation in std::mem::take(&mut self.annotations.current) {
            if let Some(flaw) = annotation.flaw {
                return self.leave_unused(flaw, &whole);
            }
            self.tree.tokens.extend(annotation.tokens);
        }
        let span = self.tree.tokens.last().map_or(Span::START, |last| last.span);
        self.tree.tokens.push(Token::new(TokenKind::End, Symbol::EMPTY, span));
        self.names.enter();
        parameters.iter().for_each(|&id| self.names.bind(self.tree[id].name, Ordinary::Variable(id)));
        self.at = start;
        let read = self.clauses(id, parameters, &whole);
        self.names.leave();
        self.at = resume;
        self.tree.contracts.list.extend(read?.filter(|contract| contract.sites().next().is_some()));
        Ok(())
    }

    /// `None` if a precondition is lost, without which no other clause may be trusted.
    fn clauses(&mut self, id: FunctionId, parameters: &[VariableId], whole: &str) -> Result<Option<Contract>> {
        let described = |&id: &VariableId| {
            let (name, ty) = (self.text(self.tree[id].name).into(), self.tree[id].ty);
            (name, self.tree.contracts.type_id(ty))
        };
        let (requires, assigns, ensures, starts) = Default::default();
        let named = parameters.iter().map(described).collect();
        let function = ir::FunctionId(id.0);
        let mut contract = Contract { function, parameters: named, requires, assigns, ensures, starts };
        let (mut in_behavior, mut assigns_is_lost) = (false, false);
        while !self.peek().is_end() {
            let (extent, word) = (self.clause_extent(), self.word().into_owned());
            let is_known = matches!(&*word, "requires" | "assigns" | "ensures" | "starts");
            let beyond = || Error::new(extent, format!("`{word}` is beyond the subset of ACSL that is read"));
            let flaw = match (in_behavior, is_known) {
                (true, _) if word != "requires" && !self.has_word(extent, "requires") => None,
                (false, true) => match self.clause(id, parameters, extent, &mut contract) {
                    Ok(()) => None,
                    Err(Flaw::Malformed(error)) => return Err(error),
                    Err(Flaw::Beyond(error)) => Some(error),
                },
                (true, _) | (false, false) => Some(beyond()),
            };
            if let Some(error) = flaw {
                let is_harmless = matches!(&*word, "assigns" | "ensures" | "behavior") || INDEPENDENT.contains(&&*word);
                if !is_harmless || self.has_word(extent, "requires") {
                    return self.leave_unused(error, whole).map(|()| None);
                }
                self.leave_unused(error, if word == "behavior" { "each behavior" } else { "this clause" })?;
                assigns_is_lost |= word == "assigns";
                in_behavior |= word == "behavior";
            }
            self.at = extent.last as usize + 1;
        }
        // Several `assigns` clauses add up, so the others alone would promise too much.
        contract.assigns.retain(|_| !assigns_is_lost);
        Ok(Some(contract))
    }

    fn word(&self) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(self.peek().spelling(&self.tree.symbols))
    }

    fn has_word(&self, extent: Extent, word: &str) -> bool {
        let tokens = &self.tree.tokens[extent.first as usize..=extent.last as usize];
        tokens.iter().any(|token| token.spelling(&self.tree.symbols) == word.as_bytes())
    }

    /// The clause that begins here, up to its `;` or the end of the contract.
    fn clause_extent(&self) -> Extent {
        let (mut last, mut binders) = (self.at, 0usize);
        loop {
            let token = self.tree.tokens[last];
            binders += usize::from(BINDERS.iter().any(|it| it.as_bytes() == token.spelling(&self.tree.symbols)));
            if token.is(Punct::Semicolon) && binders == 0 || self.tree.tokens[last + 1].is_end() {
                return Extent { first: self.at as u32, last: last as u32 };
            }
            binders -= usize::from(token.is(Punct::Semicolon));
            last += 1;
        }
    }

    fn clause(&mut self, id: FunctionId, parameters: &[VariableId], extent: Extent, out: &mut Contract) -> Read<()> {
        if (extent.last - extent.first) as usize > MOST_TOKENS {
            return Err(Error::new(extent, format!("a clause has at most {MOST_TOKENS} tokens")).into());
        }
        let word = self.word().into_owned();
        self.advance();
        while self.peek().identifier().is_some() && self.peek_at(1).is(Punct::Colon) {
            self.at += 2;
        }
        let site = SiteId(self.tree.contracts.places.len() as u32);
        let has_end = self.tree.tokens[extent.last as usize].is(Punct::Semicolon);
        self.tree.contracts.places.push(Extent { last: extent.last - u32::from(has_end), ..extent });
        let mut reader = Reader { c: self, function: id, parameters, is_after: word == "ensures", in_old: false };
        reader.reject_foreign_words(extent)?;
        match &*word {
            "requires" => out.requires.push(Clause { site, content: reader.whole(Reader::predicate)? }),
            "ensures" => out.ensures.push(Clause { site, content: reader.whole(Reader::predicate)? }),
            "starts" => out.starts.push(Clause { site, content: reader.whole(Reader::task)? }),
            _ => {
                let content = reader.locations()?;
                if self.word() == "\\from" {
                    let error = Error::new(self.here(), "`\\from` is beyond the subset of ACSL that is read");
                    self.leave_unused(error, "this list of dependencies").map_err(Flaw::Malformed)?;
                } else {
                    self.expect(Punct::Semicolon).map_err(Flaw::Malformed)?;
                }
                out.assigns.push(Clause { site, content });
            }
        }
        Ok(())
    }
}
