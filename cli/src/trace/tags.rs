//! Tags in comments, and the function that each speaks of.

use airtight_reports::Function;
use regex::Regex;

use crate::comments::{Class, Piece, pieces};

/// `@req A-1, A-2`, `\satisfies{A-1}`, `Requirement: A-1` and the like. An id has a digit, so that prose is no tag.
pub const DEFAULT_PATTERN: &str = concat!(
    r"(?i)(?:[@\\](?:req|requirements?|implements|satisfies|trace)\b:?|\b(?:req|requirements?|implements|satisfies):)",
    r"[ \t{(\[]*([\w.-]*\d(?:[\w.-]*\w)?(?:(?:[ \t]*[,;][\s*]*|[ \t]+)[A-Z][\w.-]*\d(?:[\w.-]*\w)?|[ \t]*,[ \t]*\d+)*)",
);

#[derive(Debug, PartialEq)]
pub struct Tag {
    pub requirement: String,
    pub line: u32,
    pub subject: Option<Subject>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    /// An index into the functions.
    Definition(usize),
    /// The comment stands before a declaration of this name.
    Prototype(String),
}

/// `defined` holds the functions of this file, with their indices. The first group of `pattern`, or else its whole
/// match, holds one id or several.
pub fn find(text: &str, pattern: &Regex, defined: &[(usize, &Function)]) -> Vec<Tag> {
    let pieces = pieces(text);
    let mut tags = Vec::new();
    for (index, comment) in pieces.iter().enumerate().filter(|(_, piece)| piece.class == Class::Comment) {
        for found in pattern.captures_iter(comment.text).filter_map(|groups| groups.get(1).or(groups.get(0))) {
            let line = comment.line + comment.text[..found.start()].matches('\n').count() as u32;
            let around = defined.iter().find(|(_, function)| (function.line..=function.last_line).contains(&line));
            let subject =
                around.map(|it| Subject::Definition(it.0)).or_else(|| following(&pieces[index + 1..], defined));
            let ids = found
                .as_str()
                .split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '*'))
                .filter(|id| !id.is_empty());
            tags.extend(ids.map(|id| Tag { requirement: id.to_owned(), line, subject: subject.clone() }));
        }
    }
    tags
}

/// The function whose definition or prototype comes next, with nothing but conditionals and pragmas before it.
fn following(pieces: &[Piece], defined: &[(usize, &Function)]) -> Option<Subject> {
    let mut head = String::new();
    for piece in pieces.iter().filter(|piece| piece.class == Class::Code) {
        for (line, code) in (piece.line..).zip(piece.text.split('\n')) {
            match code.trim_start().strip_prefix('#').map(str::trim_start) {
                Some(directive) if directive.starts_with("if") || directive.starts_with("pragma") => continue,
                Some(_) => return None,
                None => head.extend([" ", code.split([';', '{']).next().unwrap_or(code)]),
            }
            if let Some((index, _)) =
                defined.iter().find(|(_, function)| function.line == line && !head.trim().is_empty())
            {
                return Some(Subject::Definition(*index));
            }
            if code.contains([';', '{']) {
                return declared_name(&head).map(Subject::Prototype);
            }
        }
    }
    None
}

fn declared_name(head: &str) -> Option<String> {
    let before_parentheses = head.match_indices('(').map(|(at, _)| head[..at].trim_end());
    let mut names =
        before_parentheses.filter_map(|text| text.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
    names.find(|name| !name.is_empty() && !name.starts_with("__")).filter(|_| !head.contains('=')).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_belongs_to_the_function_around_it_or_after_it() {
        let text = "/* @req A-0 */\n#include <x.h>\n\
                    /** Sends. @req A-1, A-2.1 and more.\n Requirement: see above */\nstatic int\nsend(void) {\n\
                    puts(\"@req A-9\"); // \\satisfies{A-3}\n}\n\
                    // Implements: A-4\nint stop(int);\n/* @req A-5 */\nint x = f(1);";
        let send = Function { line: 6, last_line: 8, ..Function::default() };
        let found = find(text, &Regex::new(DEFAULT_PATTERN).unwrap(), &[(7, &send)]);
        let found: Vec<_> = found.iter().map(|tag| (tag.requirement.as_str(), tag.line, tag.subject.clone())).collect();
        let (send, stop) = (Some(Subject::Definition(7)), Some(Subject::Prototype("stop".into())));
        let expected = [
            ("A-0", 1, None),
            ("A-1", 3, send.clone()),
            ("A-2.1", 3, send.clone()),
            ("A-3", 7, send),
            ("A-4", 9, stop),
            ("A-5", 11, None),
        ];
        assert_eq!(found, expected);
    }
}
