//! Reads a compiler's preprocessed output, and gives its tokens the positions of ours wherever the two agree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Preprocessor;
use crate::diagnostic::{Error, Result, fail};
use crate::text::{Lexer, Punct, SourceFile, Span, Token, TokenKind};
use crate::unit::Edition;
use crate::{limits, literal};

/// The line of the user's text that a line marker says the output is at.
#[derive(Default)]
struct Marker {
    /// The file and its offset in the map, if it can be read: `#line` may name any.
    file: Option<(Arc<SourceFile>, u32)>,
    /// What to add to a line of the output.
    shift: i64,
}

/// Our own tokens, and how far they have been matched.
struct Guide {
    tokens: Vec<Token>,
    next: Option<usize>,
    /// The first token of each line, by the offset of that line's code. Only built once the two differ.
    lines: Option<FxHashMap<u32, usize>>,
}

impl Preprocessor<'_> {
    /// Replaces the tokens and pragmas read so far. Says whether the output told where they come from.
    pub(super) fn adopt_output(&mut self, text: &[u8]) -> Result<bool> {
        let output = Arc::new(SourceFile::built_in("", text));
        let mut lexer = Lexer::new(output.clone(), 0, self.standard.edition >= Edition::C23);
        let mut guide = Guide { tokens: std::mem::take(&mut self.out.tokens), next: Some(0), lines: None };
        let (mut marker, mut line, mut is_marked) = (Marker::default(), Span::START, false);
        self.out.pragmas.clear();
        loop {
            let unreadable = |error: Error| Error::new(line, error.0.message);
            let mut token = lexer.next(&mut self.out.symbols).map_err(unreadable)?;
            let is_directive = token.starts_line && token.is(Punct::Hash);
            let directive =
                is_directive.then(|| lexer.rest_of_line(&mut self.out.symbols)).transpose().map_err(unreadable)?;
            let output_line = if token.starts_line { output.line(token.span.start) } else { 0 };
            if token.starts_line {
                line = marker.line(output_line).unwrap_or(line);
            }
            if let Some(words) = directive {
                is_marked |= self.output_directive(words, output_line, line, &mut marker)?;
                continue;
            }
            if self.out.tokens.len() >= limits::TOKENS {
                fail!(line, "the file grows beyond the limit of {} tokens", limits::TOKENS);
            }
            token.span = self.position_in(&mut guide, token, line).unwrap_or(line);
            self.out.tokens.push(token);
            if token.is_end() {
                return Ok(is_marked);
            }
        }
    }

    /// Obeys a pragma or a line marker, and says whether it was the latter.
    fn output_directive(
        &mut self,
        mut words: Vec<Token>,
        output_line: u32,
        line: Span,
        marker: &mut Marker,
    ) -> Result<bool> {
        words.iter_mut().for_each(|word| word.span = line);
        let spelling = |index: usize| words.get(index).map_or(&[][..], |word| word.spelling(&self.out.symbols));
        let start = match spelling(0) {
            b"pragma" => return self.pragma(&words[1..]).map(|()| false),
            b"line" => 1,
            _ => 0,
        };
        let Ok(number) = String::from_utf8_lossy(spelling(start)).parse::<u32>() else { return Ok(false) };
        marker.shift = i64::from(number) - i64::from(output_line) - 1;
        let mut name = Vec::new();
        if literal::code_units(literal::split(spelling(start + 1)).1, 1, &mut name).is_ok() && !name.is_empty() {
            let name: Vec<u8> = name.into_iter().map(|unit| unit as u8).collect();
            let path = self.search.directory.join(&*String::from_utf8_lossy(&name));
            let file = self.store.open(&path, self.standard.has_trigraphs()).ok().flatten();
            let (known, enters_system_header) =
                (self.out.map.files().count(), spelling(2) == b"1" && spelling(3) == b"3");
            marker.file = file.map(|file| (file.clone(), self.out.map.add(&file)));
            if let Some((_, base)) =
                marker.file.as_ref().filter(|_| enters_system_header && self.out.map.files().count() > known)
            {
                self.out.map.mark_as_system(*base);
            }
        }
        Ok(true)
    }

    fn position_in(&self, guide: &mut Guide, token: Token, line: Span) -> Option<Span> {
        // `__FILE__` and `__DATE__` may be spelled differently.
        let is_same =
            |ours: &Token| ours.kind == token.kind && (ours.symbol == token.symbol || ours.kind == TokenKind::String);
        let mut found = guide.next.filter(|&next| guide.tokens.get(next).is_some_and(is_same));
        if found.is_none() && token.starts_line {
            let lines = guide.lines.get_or_insert_with(|| self.first_tokens(&guide.tokens));
            found = lines.get(&line.start).copied().filter(|&first| is_same(&guide.tokens[first]));
        }
        guide.next = found.map(|index| index + 1);
        found.map(|index| guide.tokens[index].span)
    }

    fn first_tokens(&self, tokens: &[Token]) -> FxHashMap<u32, usize> {
        let mut lines = FxHashMap::default();
        let mut seen = 0..0;
        for (index, token) in tokens.iter().enumerate() {
            let (file, within) = self.out.map.locate(token.span.start);
            if !seen.contains(&token.span.start)
                && let Some(line) = code_of_line(file, token.span.start - within, file.line(within))
            {
                lines.entry(line.start).or_insert(index);
                seen = line.start..line.end;
            }
        }
        lines
    }
}

impl Marker {
    fn line(&self, output_line: u32) -> Option<Span> {
        let (file, base) = self.file.as_ref()?;
        code_of_line(file, *base, u32::try_from(i64::from(output_line) + self.shift).ok()?)
    }
}

/// A line without its indentation.
fn code_of_line(file: &SourceFile, base: u32, line: u32) -> Option<Span> {
    let extent = file.extent_of_line(line)?;
    let code = file.code[extent.start as usize..extent.end as usize].trim_ascii_start();
    Some(Span { start: base + extent.end - code.len() as u32, end: base + extent.end, ..Span::START })
}
