//! Files of contracts. Each is read behind every unit, and a declaration counts in the units that know its function.

use std::collections::BTreeMap;

use super::super::Parser;
use crate::diagnostic::{Diagnostic, Error, Result, fail};
use crate::text::{Punct, Symbol, TokenKind};
use crate::tree::{FunctionId, Referent, Storage, Variable};

/// What became of one declaration of such a file in one unit.
pub(crate) struct Attempt {
    /// Its first token, with the note that is due if no unit knows the function.
    place: Diagnostic,
    /// Its contract is for a function that the unit has.
    applies: bool,
    /// It has a contract of the user's, so they should hear if nothing uses that.
    is_wanted: bool,
    failure: Option<Diagnostic>,
}

/// The errors of the files of contracts. Also the notes on the contracts that no unit can use.
pub(crate) fn settle(units: &[&[Attempt]]) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    let mut by_place: BTreeMap<&Diagnostic, Vec<&Attempt>> = BTreeMap::new();
    units.iter().copied().flatten().for_each(|attempt| by_place.entry(&attempt.place).or_default().push(attempt));
    let mut errors = Vec::new();
    for attempts in by_place.values_mut() {
        if attempts.iter().any(|attempt| attempt.applies) {
            attempts.retain(|attempt| attempt.applies);
        }
        if attempts.iter().all(|attempt| attempt.failure.is_some()) {
            errors.extend(attempts[0].failure.clone());
        }
    }
    let unused = units.first().copied().unwrap_or_default().iter();
    let unused = unused.filter(|attempt| attempt.is_wanted && !by_place[&attempt.place][0].applies);
    (errors, unused.map(|attempt| attempt.place.clone()).collect())
}

impl Parser<'_> {
    /// Reads the declarations that follow the unit's own.
    pub(in crate::parse) fn contract_files(&mut self) -> Result<()> {
        let known = self.tree.functions.len();
        loop {
            self.reach_annotations()?;
            if self.peek().is_end() {
                return Ok(());
            }
            let (start, contracts, notes) = (self.at, self.tree.contracts.list.len(), self.notes.len());
            let is_annotated = !self.annotations.current.is_empty();
            let (end, subject) = self.survey_declaration(known)?;
            let failure = self.foreign_declaration(subject).err();
            while !self.names.at_file_scope() {
                self.names.leave();
            }
            (self.at, self.function) = (end, None);
            if subject.is_none() || failure.is_some() {
                self.tree.contracts.list.truncate(contracts);
                self.notes.truncate(notes);
            }
            if failure.is_some() {
                self.annotations.current.clear();
            }
            // A type that the unit has too is declared again in vain, which is no fault of the file.
            let is_garbled = |error: &Error| ["expected", "stray"].iter().any(|it| error.0.message.starts_with(it));
            let (map, tokens) = (&self.tree.map, &self.tree.tokens);
            let is_the_users = map.locate(tokens[start].span.start).0.location.is_some();
            let failure = failure.filter(|error| {
                subject.is_some() && is_annotated || is_the_users && (is_annotated || is_garbled(error))
            });
            let unused = Error::new(tokens[start].span, "this contract is not used: the sources have no such function");
            self.tree.contracts.attempts.push(Attempt {
                place: map.diagnostic(unused, tokens),
                applies: is_annotated && subject.is_some(),
                is_wanted: is_annotated && is_the_users,
                failure: failure.map(|error| map.diagnostic(error, tokens)),
            });
        }
    }

    /// Where the declaration at hand ends, and the function among the first `known` that it names.
    fn survey_declaration(&mut self, known: usize) -> Result<(usize, Option<FunctionId>)> {
        let (start, mut subject) = (self.at, None);
        while !self.peek().is_end() && !self.eat(Punct::Semicolon) {
            let linked = self.peek().identifier().and_then(|name| self.linked.get(&name));
            if let Some(&Referent::Function(id)) = linked.filter(|_| self.peek_at(1).is(Punct::LParen)) {
                subject = subject.or(((id.0 as usize) < known).then_some(id));
            }
            let is_body =
                self.sees(Punct::LBrace) && self.at > start && self.tree.tokens[self.at - 1].is(Punct::RParen);
            match self.peek().kind {
                TokenKind::Punct(Punct::LBrace | Punct::LBracket) => self.skip_brackets()?,
                _ => _ = self.advance(),
            }
            if is_body
                && self.tree.tokens[start..self.at].iter().all(|it| it.spelling(&self.tree.symbols) != b"typedef")
                && !self.sees(Punct::Semicolon)
            {
                break;
            }
        }
        Ok((std::mem::replace(&mut self.at, start), subject))
    }

    fn foreign_declaration(&mut self, subject: Option<FunctionId>) -> Result<()> {
        if self.eat(Punct::Semicolon) {
            return Ok(());
        }
        if self.specifiers_at(0) || self.name_at(0).is_none() || !self.peek_at(1).is(Punct::LParen) {
            return self.declaration(&mut Vec::new());
        }
        // `name(first, second);` only names the parameters of the unit's own prototype.
        let Some(id) = subject else {
            self.annotations.current.clear();
            return Ok(());
        };
        let (at, mut names) = (self.advance(), Vec::<Symbol>::new());
        self.expect(Punct::LParen)?;
        while if names.is_empty() { !self.sees(Punct::RParen) } else { self.eat(Punct::Comma) } {
            names.push(self.name()?.0);
        }
        self.expect(Punct::RParen)?;
        let types =
            self.tree.types.as_function(self.tree[id].ty).and_then(|it| it.parameters.clone()).unwrap_or_default();
        if types.len() != names.len() {
            let name = self.text(self.tree[id].name);
            fail!(at, "the sources declare `{name}` with {} parameters, and this has {}", types.len(), names.len());
        }
        let variable = |(name, ty)| self.tree.add_variable(Variable::new(name, ty, Storage::Automatic, at));
        let parameters: Vec<_> = names.into_iter().zip(types).map(variable).collect();
        if self.annotations.current.is_empty() { Ok(()) } else { self.contract(id, &parameters) }
    }
}
