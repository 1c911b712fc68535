//! The formats of `printf` and `scanf` (C17 7.21.6.1 and 7.21.6.2), taken apart.

use airtight_memory::alarms::Detail;
use airtight_prepare::Kind;

use super::Use;
use super::variadic::Supply;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Output,
    Input,
}

/// A field width or a precision.
#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    Absent,
    Given(i32),
    /// `*`
    Argument,
}

/// A length modifier.
#[derive(Clone, Copy, PartialEq)]
pub enum Modifier {
    None,
    Char,
    Short,
    Long,
    LongLong,
    /// `z` and `t`.
    Size,
    LongDouble,
}

/// What a conversion converts.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Integer {
        signed: bool,
        base: u32,
    },
    /// With its letter in lower case.
    Float(u8),
    Character,
    /// `%s`, and `%[` in input.
    String,
    Pointer,
    /// `%n`
    Count,
}

pub struct Conversion {
    pub spelling: String,
    /// In input, `*` is a flag.
    pub flags: Vec<u8>,
    pub width: Amount,
    pub precision: Amount,
    pub modifier: Modifier,
    pub class: Class,
}

pub enum Directive {
    Literal(u8),
    Conversion(Conversion),
}

const MODIFIERS: [(&[u8], Modifier); 9] = [
    (b"hh", Modifier::Char),
    (b"h", Modifier::Short),
    (b"ll", Modifier::LongLong),
    (b"l", Modifier::Long),
    (b"j", Modifier::LongLong),
    (b"q", Modifier::LongLong),
    (b"z", Modifier::Size),
    (b"t", Modifier::Size),
    (b"L", Modifier::LongDouble),
];

struct Reader<'t> {
    rest: &'t [u8],
    direction: Direction,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).inspect(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'t [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.iter().take_while(|byte| test(byte)).count());
        taken
    }

    fn amount(&mut self) -> Option<Amount> {
        if self.direction == Direction::Output && self.eat(b"*") {
            return Some(Amount::Argument);
        }
        match self.take_while(u8::is_ascii_digit) {
            [] => Some(Amount::Absent),
            digits => str::from_utf8(digits).ok()?.parse().ok().map(Amount::Given),
        }
    }

    /// Reads what follows a `%`; `None` if it is no conversion that has a model.
    fn conversion(&mut self) -> Option<Conversion> {
        let (start, output) = (self.rest, self.direction == Direction::Output);
        let flags = self.take_while(|byte| if output { b"-+ #0'".contains(byte) } else { *byte == b'*' }).to_vec();
        let width = self.amount().filter(|&width| width != Amount::Given(0))?;
        let precision = match output && self.eat(b".") {
            true => Some(self.amount()?).filter(|&amount| amount != Amount::Absent).unwrap_or(Amount::Given(0)),
            false => Amount::Absent,
        };
        let modifier = MODIFIERS.into_iter().find(|entry| self.eat(entry.0)).map_or(Modifier::None, |entry| entry.1);
        let class = match *self.rest.split_off_first()? {
            // `%i` reads a number in any of three bases.
            b'i' if !output => Class::Integer { signed: true, base: 16 },
            b'd' | b'i' => Class::Integer { signed: true, base: 10 },
            b'u' => Class::Integer { signed: false, base: 10 },
            b'o' => Class::Integer { signed: false, base: 8 },
            b'x' | b'X' => Class::Integer { signed: false, base: 16 },
            letter if b"aefgAEFG".contains(&letter) => Class::Float(letter.to_ascii_lowercase()),
            b'c' => Class::Character,
            b's' => Class::String,
            b'[' if !output => self.skip_set().then_some(Class::String)?,
            b'p' => Class::Pointer,
            b'n' => Class::Count,
            _ => return None,
        };
        let suits = match class {
            Class::Integer { .. } | Class::Count => modifier != Modifier::LongDouble,
            Class::Float(_) => matches!(modifier, Modifier::None | Modifier::Long | Modifier::LongDouble),
            Class::Character | Class::String | Class::Pointer => modifier == Modifier::None,
        };
        let spelling = format!("%{}", start[..start.len() - self.rest.len()].escape_ascii());
        suits.then_some(Conversion { spelling, flags, width, precision, modifier, class })
    }

    /// A `]` that comes first in a set is a member.
    fn skip_set(&mut self) -> bool {
        self.eat(b"^");
        self.eat(b"]");
        self.take_while(|&byte| byte != b']');
        self.eat(b"]")
    }
}

/// The directives of a format, or else the start of the first that has no model.
fn parse(format: &[u8], direction: Direction) -> Result<Vec<Directive>, String> {
    let (mut reader, mut directives) = (Reader { rest: format, direction }, Vec::new());
    while let Some(&byte) = reader.rest.split_off_first() {
        let start = reader.rest;
        directives.push(if byte != b'%' || reader.eat(b"%") {
            Directive::Literal(byte)
        } else {
            let spelling = |rest: &[u8]| format!("%{}", start[..start.len() - rest.len()].escape_ascii());
            Directive::Conversion(reader.conversion().ok_or_else(|| spelling(reader.rest))?)
        });
    }
    Ok(directives)
}

/// One format that a call may have, with the arguments behind it.
pub struct Format {
    pub directives: Vec<Directive>,
    pub supply: Supply,
    /// The call has no other.
    pub sole: bool,
}

/// Runs a model once for each format that the argument at a place may be. It gets `None` for a format that is not
/// known, which is an open check and may have written through any argument.
pub(crate) fn for_each_format(
    call: &mut Use,
    at: usize,
    direction: Direction,
    run: impl Fn(&mut Use, Option<Format>) -> Option<()>,
) -> Option<()> {
    let pointer = call.argument(at);
    call.length(&pointer)?;
    let supply = Supply::at(call, at + 1)?;
    let formats = call.constant_texts(&pointer).ok_or_else(|| "the format is not a known string".to_owned());
    let parsed = |text: &Vec<u8>| parse(text, direction).map_err(|bad| format!("there is no model of `{bad}`"));
    match formats.and_then(|texts| texts.iter().map(parsed).collect::<Result<Vec<_>, _>>()) {
        Ok(formats) => {
            let sole = formats.len() == 1;
            for directives in formats {
                call.case(|call| run(call, Some(Format { directives, supply: supply.clone(), sole })));
            }
            Some(())
        }
        Err(cause) => {
            call.fail(Kind::Unsupported, false, |_| Detail::UnreadableFormat(cause));
            supply.expose(call)?;
            run(call, None)
        }
    }
}
