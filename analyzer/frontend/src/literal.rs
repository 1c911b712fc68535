//! The values of constants and string literals as they are spelled (C17 6.4.4 and 6.4.5), before they have a type.

/// An integer constant.
pub struct Integer {
    pub value: u128,
    pub is_decimal: bool,
    pub is_unsigned: bool,
    /// How many times the suffix says `l`.
    pub longs: usize,
}

pub fn is_floating(spelling: &[u8]) -> bool {
    let marks: &[u8] = if matches!(spelling, [b'0', b'x' | b'X', ..]) { b".pP" } else { b".eE" };
    spelling.iter().any(|byte| marks.contains(byte))
}

pub fn integer(spelling: &[u8]) -> Result<Integer, String> {
    let (radix, digits) = match spelling {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        [b'0', ..] => (8, spelling),
        _ => (10, spelling),
    };
    let complaint = |what: &str| format!("`{}` {what}", String::from_utf8_lossy(&spelling[..spelling.len().min(60)]));
    let length = digits.iter().take_while(|&&byte| byte == b'\'' || char::from(byte).is_digit(radix)).count();
    let (is_unsigned, longs) = match &digits[length..] {
        [b'u' | b'U', longs @ ..] | [longs @ .., b'u' | b'U'] => (true, longs),
        longs => (false, longs),
    };
    if length == 0 || !matches!(longs, b"" | b"l" | b"L" | b"ll" | b"LL") {
        return Err(complaint("is not a valid number"));
    }
    let mut value: u64 = 0;
    for digit in digits[..length].iter().filter_map(|&byte| char::from(byte).to_digit(radix)) {
        let next = value.checked_mul(radix.into()).and_then(|value| value.checked_add(digit.into()));
        value = next.ok_or_else(|| complaint("is too large for any integer type"))?;
    }
    Ok(Integer { value: value.into(), is_decimal: radix == 10, is_unsigned, longs: longs.len() })
}

/// The encoding prefix of a character constant or a string literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    None,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

/// The prefix of a literal, and the text between its quotes.
pub fn split(spelling: &[u8]) -> (Prefix, &[u8]) {
    match spelling {
        [b'u', b'8', _, body @ .., _] => (Prefix::Utf8, body),
        [b'u', _, body @ .., _] => (Prefix::Utf16, body),
        [b'U', _, body @ .., _] => (Prefix::Utf32, body),
        [b'L', _, body @ .., _] => (Prefix::Wide, body),
        [_, body @ .., _] => (Prefix::None, body),
        _ => (Prefix::None, &[]),
    }
}

/// Appends the code units, of `width` bytes each, that the text between the quotes stands for.
pub fn code_units(mut body: &[u8], width: u64, units: &mut Vec<u32>) -> Result<(), String> {
    let mask = u32::MAX >> (32 - 8 * width);
    while let [first, rest @ ..] = body {
        body = match (first, rest) {
            (b'\\', [b'x', digits @ ..]) => {
                let (value, length) = number(digits, 16, usize::MAX).ok_or("`\\x` is followed by no digit")?;
                units.push(value & mask);
                &digits[length..]
            }
            (b'\\', [mark @ (b'u' | b'U'), digits @ ..]) => {
                let wanted = if *mark == b'u' { 4 } else { 8 };
                let value = number(digits, 16, wanted).filter(|&(_, length)| length == wanted);
                let character = value.and_then(|(value, _)| char::from_u32(value));
                encode(character.ok_or("this universal character name is not valid")?, width, units);
                &digits[wanted..]
            }
            (b'\\', [escaped, after @ ..]) => {
                let (value, length) = number(rest, 8, 3).unwrap_or((simple_escape(*escaped).into(), 1));
                units.push(value & mask);
                &after[length - 1..]
            }
            (0x80.., _) if width > 1 => {
                let chunk = body[..body.len().min(4)].utf8_chunks().next();
                let character = chunk.and_then(|chunk| chunk.valid().chars().next());
                encode(character.unwrap_or(char::from(*first)), width, units);
                &body[character.map_or(1, char::len_utf8)..]
            }
            _ => {
                units.push((*first).into());
                rest
            }
        };
    }
    Ok(())
}

/// The value of a character constant without a prefix. Several characters fill an `int` from the right, as in GCC.
pub fn plain_character(units: &[u32], char_is_signed: bool) -> i128 {
    match units {
        [only] if char_is_signed => (*only as i8).into(),
        _ => (units.iter().fold(0, |value: u32, unit| value << 8 | unit) as i32).into(),
    }
}

fn number(text: &[u8], radix: u32, most: usize) -> Option<(u32, usize)> {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, length) =
        digits.fold((0u32, 0), |(value, length), digit| (value.wrapping_mul(radix) | digit, length + 1));
    (length > 0).then_some((value, length))
}

fn simple_escape(letter: u8) -> u8 {
    match letter {
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'e' | b'E' => 27,
        other => other,
    }
}

fn encode(character: char, width: u64, units: &mut Vec<u32>) {
    match width {
        1 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        2 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
        _ => units.push(character.into()),
    }
}
