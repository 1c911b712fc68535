//! A source file with its lines spliced, and the way back from an offset to a line and a column.

use std::path::PathBuf;

use super::encoding::{self, Encoding};
use crate::Diagnostic;

#[derive(Debug)]
pub struct SourceFile {
    /// As positions spell it.
    pub name: String,
    /// Where it was found; `None` for text of our own.
    pub location: Option<PathBuf>,
    /// The location without links, which is what `#pragma once` compares.
    pub identity: Option<PathBuf>,
    pub raw: Vec<u8>,
    /// What the lexer reads. It ends with a line feed.
    pub code: Vec<u8>,
    /// Offsets in `code` of Shift-JIS characters that end a line and that other tools take for a backslash.
    pub false_splices: Vec<u32>,
    encoding: Encoding,
    is_ascii: bool,
    /// The offset in `code` at which each line of the file begins.
    lines: Vec<u32>,
}

impl SourceFile {
    /// The name of the text that defines the target's macros and those of `-D`.
    pub const COMMAND_LINE: &str = "<command line>";

    pub fn new(name: String, raw: Vec<u8>, trigraphs: bool) -> Result<Self, String> {
        let (text, encoding) = encoding::decode(&raw)?;
        let mut file = Self::empty(name, raw, encoding);
        file.splice(&if trigraphs { without_trigraphs(&text) } else { text });
        Ok(file)
    }

    /// Text that the front end made or ships.
    pub fn built_in(name: &str, text: &[u8]) -> Self {
        let mut file = Self::empty(name.to_owned(), text.to_vec(), Encoding::Utf8);
        file.splice(text);
        file
    }

    fn empty(name: String, raw: Vec<u8>, encoding: Encoding) -> Self {
        let (code, false_splices, lines) = (Vec::with_capacity(raw.len() + 2), Vec::new(), Vec::new());
        Self { name, location: None, identity: None, raw, code, false_splices, encoding, is_ascii: true, lines }
    }

    fn splice(&mut self, text: &[u8]) {
        self.is_ascii = text.is_ascii();
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text).chain([text.len()]) {
            let line = &text[start..end];
            start = end + 1;
            self.lines.push(self.code.len() as u32);
            // GCC lets white space stand between a backslash and the line's end.
            let trimmed = line.trim_ascii_end();
            if let Some(continued) = trimmed.strip_suffix(b"\\") {
                if !self.encoding.ends_in_trail_byte(trimmed) {
                    self.code.extend_from_slice(continued);
                    continue;
                }
                self.false_splices.push((self.code.len() + trimmed.len() - 2) as u32);
            }
            self.code.extend_from_slice(line);
            self.code.push(b'\n');
        }
        if self.code.last() != Some(&b'\n') {
            self.code.push(b'\n');
        }
    }

    /// Whether it is among the files of the program.
    pub fn is_input(&self) -> bool {
        self.name != Self::COMMAND_LINE
    }

    pub fn to_ir(&self, is_system: bool) -> airtight_ir::SourceFile {
        let (bytes, text, built_in) = (self.raw.as_slice().into(), self.text().into(), self.location.is_none());
        airtight_ir::SourceFile { path: (&self.name).into(), bytes, text, built_in, system: is_system, unit: false }
    }

    pub fn diagnostic(&self, line: u32, column: u32, message: String) -> Diagnostic {
        let source_line = self.text().lines().nth(line as usize - 1).filter(|text| text.len() <= 1000).map(Into::into);
        Diagnostic { file: self.name.clone(), line, column, message, source_line, help: None }
    }

    /// The whole file for a reader.
    fn text(&self) -> String {
        encoding::decode(&self.raw).map_or_else(|_| String::new(), |(text, encoding)| encoding.show(&text))
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.lines.partition_point(|&start| start <= offset) as u32
    }

    /// Both are counted from 1, the column in characters.
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let before = &self.code[self.lines[line as usize - 1] as usize..(offset as usize).min(self.code.len())];
        // Counting characters in a generated line of megabytes, once for each of its tokens, would never end.
        let plain = self.is_ascii || before.len() > 4096 || before.is_ascii();
        let column = if plain { before.len() } else { self.encoding.show(before).chars().count() };
        (line, column as u32 + 1)
    }

    /// The offsets of a line, without its end.
    pub fn extent_of_line(&self, line: u32) -> Option<std::ops::Range<u32>> {
        let start = *self.lines.get((line as usize).checked_sub(1)?)?;
        let end = self.lines.get(line as usize).map_or(self.code.len() as u32, |&next| next);
        Some(start..end.saturating_sub(1).max(start))
    }
}

fn without_trigraphs(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = memchr::memmem::find(rest, b"??") {
        result.extend_from_slice(&rest[..at]);
        let meant = rest.get(at + 2).and_then(|last| b"=/'()!<>-".iter().position(|byte| byte == last));
        result.push(meant.map_or(b'?', |index| b"#\\^[]|{}~"[index]));
        rest = &rest[at + if meant.is_some() { 3 } else { 1 }..];
    }
    result.extend_from_slice(rest);
    result
}
