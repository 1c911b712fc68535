//! Files as people save them: byte-order marks, UTF-16 and UTF-32, legacy code pages, any line ends.

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

/// How the bytes above 127 are shown. Literals keep their bytes in every encoding, as they do in GCC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    ShiftJis,
    Latin1,
}

impl Encoding {
    pub fn show(self, bytes: &[u8]) -> String {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Self::ShiftJis => SHIFT_JIS.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Latin1 => WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }

    /// Whether the last byte of a line only looks like a backslash, being the second half of a character.
    pub fn ends_in_trail_byte(self, line: &[u8]) -> bool {
        let mut at = 0;
        while self == Self::ShiftJis && at < line.len() {
            let is_lead = matches!(line[at], 0x81..=0x9f | 0xe0..=0xfc);
            if is_lead && at + 2 == line.len() {
                return true;
            }
            at += 1 + usize::from(is_lead);
        }
        false
    }
}

/// The text in an encoding that extends ASCII, with line feeds alone as line ends.
pub fn decode(raw: &[u8]) -> Result<(Vec<u8>, Encoding), String> {
    let wide = airtight_text::widen(raw);
    if let Some(wide) = wide.as_ref().filter(|wide| !wide.is_valid) {
        return Err(format!("it begins as UTF-{0} but is not valid UTF-{0}", wide.bits));
    }
    let mut bytes = wide.as_ref().map_or(raw, |wide| wide.text.as_bytes());
    while let Some(rest) = bytes.strip_prefix(b"\xef\xbb\xbf") {
        bytes = rest;
    }
    // DOS editors end a file with Ctrl-Z, and some pad it to a whole block.
    let padding = bytes.iter().rev().take_while(|byte| matches!(byte, 0x1a | 0 | b'\r' | b'\n')).count();
    let tail = bytes.len() - padding;
    let end = bytes[tail..].iter().position(|byte| matches!(byte, 0x1a | 0)).map_or(bytes.len(), |at| tail + at);
    let text = with_line_feeds(&bytes[..end]);
    let encoding = guess(&text);
    Ok((text, encoding))
}

fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len());
    let mut rest = bytes;
    while let Some(at) = memchr::memchr(b'\r', rest) {
        text.extend_from_slice(&rest[..at]);
        text.push(b'\n');
        rest = &rest[at + 1..];
        rest = rest.strip_prefix(b"\n").unwrap_or(rest);
    }
    text.extend_from_slice(rest);
    text
}

fn guess(bytes: &[u8]) -> Encoding {
    if std::str::from_utf8(bytes).is_ok() {
        return Encoding::Utf8;
    }
    // Accented Latin letters lie above 0xbf, whereas kana and the common kanji begin with a byte below 0xa0.
    // Of those, only the quotes and dashes of Windows-1252 are usual in Western text, and they stand alone.
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
        && bytes.windows(2).any(|pair| matches!(pair, [0x81..=0x9f, 0x80..=0xfc | b'\\']));
    if japanese { Encoding::ShiftJis } else { Encoding::Latin1 }
}
