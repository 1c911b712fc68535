//! Memory regions from the `MEMORY` command of a GNU linker script.

use std::collections::HashMap;
use std::path::Path;

use crate::description::read_text;
use crate::{Region, TargetError};

const DEEPEST_EXPRESSION: usize = 100;

/// From the weakest binding to the strongest, as in C.
const OPERATORS: [&[&str]; 5] = [&["|"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

/// A cause, and the line of the token at which it was noticed.
type Failure = (Option<usize>, String);

pub(crate) fn read(path: &Path) -> Result<Vec<Region>, TargetError> {
    let text = read_text(path)?;
    let parser = Parser { tokens: tokens(&text), next: 0, depth: 0, symbols: HashMap::new(), regions: Vec::new() };
    parser.script().map_err(|(line, cause)| TargetError::Invalid { file: path.display().to_string(), line, cause })
}

/// Each token with its line.
fn tokens(text: &str) -> Vec<(&str, usize)> {
    let is_word = |letter: char| letter.is_alphanumeric() || "_.$".contains(letter);
    let (mut tokens, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let until = |end: &str, from: usize| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
        let (length, counts) = match first {
            '/' if rest.starts_with("/*") => (until("*/", 2), false),
            '"' => (until("\"", 1), true),
            '<' | '>' if rest[1..].starts_with(first) => (2, true),
            _ if is_word(first) => (rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(counts.then_some((&rest[..length], line)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    tokens
}

struct Parser<'a> {
    tokens: Vec<(&'a str, usize)>,
    next: usize,
    depth: usize,
    symbols: HashMap<&'a str, u64>,
    regions: Vec<Region>,
}

impl<'a> Parser<'a> {
    fn script(mut self) -> Result<Vec<Region>, Failure> {
        let mut braces = 0;
        while self.next < self.tokens.len() {
            match self.take() {
                "MEMORY" if braces == 0 && self.accept("{") => {
                    while !self.accept("}") {
                        self.region()?;
                    }
                }
                "{" => braces += 1,
                "}" => braces -= 1,
                name if braces == 0 => self.assignment(name),
                _ => {}
            }
        }
        self.regions.retain(|region| region.start < region.end);
        if self.regions.is_empty() {
            return Err((None, "it has no MEMORY block with a region; if it includes one, name that file".into()));
        }
        Ok(self.regions)
    }

    /// Most assignments depend on where sections end up. They are forgotten, and only a use of one is an error.
    fn assignment(&mut self, name: &'a str) {
        let start = self.next;
        let updated =
            OPERATORS.concat().contains(&self.peek()) && self.tokens.get(start + 1).is_some_and(|it| it.0 == "=");
        if self.accept("=") || updated {
            self.depth = 0;
            match self.expression(0) {
                Ok(value) if !updated && self.accept(";") => self.symbols.insert(name, value),
                _ => self.symbols.remove(name),
            };
        }
        self.next = start;
    }

    fn region(&mut self) -> Result<(), Failure> {
        let mut name = self.take().trim_matches('"').to_owned();
        while self.accept("-") {
            name = format!("{name}-{}", self.take());
        }
        if name == "INCLUDE" {
            return Err(self.fail("INCLUDE is not followed; write the regions here or in the description"));
        }
        if self.accept("(") {
            while !matches!(self.take(), ")" | "") {}
        }
        self.expect(&[":"])?;
        let start = self.property(&["ORIGIN", "org", "o"])?;
        let length = self.property(&["LENGTH", "len", "l"])?;
        let end = start.checked_add(length).ok_or_else(|| self.fail("the region runs past the last address"))?;
        self.regions.push(Region { name, start, end });
        Ok(())
    }

    fn property(&mut self, spellings: &[&str]) -> Result<u64, Failure> {
        self.expect(spellings)?;
        self.expect(&["="])?;
        self.depth = 0;
        let value = self.expression(0)?;
        self.accept(",");
        Ok(value)
    }

    fn expression(&mut self, level: usize) -> Result<u64, Failure> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.expression(level + 1)?;
        while operators.contains(&self.peek()) {
            let (operator, right) = (self.take(), self.expression(level + 1)?);
            let count = u32::try_from(right).unwrap_or(u32::MAX);
            let result = match operator {
                "|" => Some(left | right),
                "&" => Some(left & right),
                "<<" => left.checked_shl(count),
                ">>" => left.checked_shr(count),
                "+" => Some(left.wrapping_add(right)),
                "-" => Some(left.wrapping_sub(right)),
                "*" => Some(left.wrapping_mul(right)),
                "/" => left.checked_div(right),
                _ => left.checked_rem(right),
            };
            left = result.ok_or_else(|| self.fail(&format!("`{left} {operator} {right}` has no value")))?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<u64, Failure> {
        self.depth += 1;
        if self.depth > DEEPEST_EXPRESSION {
            return Err(self.fail(&format!("the expression nests more than {DEEPEST_EXPRESSION} deep")));
        }
        let value = match self.take() {
            "(" => self.expression(0).and_then(|value| self.expect(&[")"]).map(|()| value))?,
            "-" => self.operand()?.wrapping_neg(),
            "~" => !self.operand()?,
            function @ ("ORIGIN" | "LENGTH") => {
                self.expect(&["("])?;
                let name = self.take();
                let region = self.regions.iter().find(|region| region.name == name).map(|it| (it.start, it.end));
                let (start, end) = region.ok_or_else(|| self.fail(&format!("no region `{name}` comes before this")))?;
                self.expect(&[")"])?;
                if function == "ORIGIN" { start } else { end - start }
            }
            word => number(word).or_else(|| self.symbols.get(word).copied()).ok_or_else(|| {
                self.fail(&format!("`{word}` is neither a number nor a symbol with a constant value above this line"))
            })?,
        };
        self.depth -= 1;
        Ok(value)
    }

    fn peek(&self) -> &'a str {
        self.tokens.get(self.next).map_or("", |token| token.0)
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn accept(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, spellings: &[&str]) -> Result<(), Failure> {
        match self.take() {
            found if spellings.contains(&found) => Ok(()),
            "" => Err(self.fail(&format!("expected `{}`, found the end of the file", spellings[0]))),
            found => Err(self.fail(&format!("expected `{}`, found `{found}`", spellings[0]))),
        }
    }

    fn fail(&self, cause: &str) -> Failure {
        (self.tokens[..self.next.min(self.tokens.len())].last().map(|token| token.1), cause.to_owned())
    }
}

fn number(word: &str) -> Option<u64> {
    let word = word.to_ascii_lowercase();
    let (digits, scale) = match (word.strip_suffix('k'), word.strip_suffix('m')) {
        (Some(digits), _) => (digits, 1 << 10),
        (_, Some(digits)) => (digits, 1 << 20),
        _ => (word.as_str(), 1),
    };
    let value = match digits.strip_prefix("0x").or(digits.strip_prefix('$')) {
        Some(hexadecimal) => u64::from_str_radix(hexadecimal, 16),
        None => u64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    value.ok()?.checked_mul(scale)
}
