//! Text files as editors, shells and spreadsheets save them.

use encoding_rs::WINDOWS_1252;

/// A file in UTF-16 or UTF-32.
#[derive(Debug)]
#[non_exhaustive]
pub struct Wide {
    /// With U+FFFD for each unit that is no character.
    pub text: String,
    /// 16 or 32.
    pub bits: usize,
    /// Whether every unit was whole and a character.
    pub is_valid: bool,
}

/// None unless a byte-order mark or the zeros in its first characters show UTF-16 or UTF-32.
pub fn widen(bytes: &[u8]) -> Option<Wide> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => (2, true),
        _ => return None,
    };
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let chunks = bytes.chunks_exact(width);
    let is_whole = chunks.remainder().iter().all(|byte| matches!(byte, 0x1a | b'\n'));
    let units = chunks.map(|unit| if big_endian { unit.iter().fold(0, push) } else { unit.iter().rev().fold(0, push) });
    let characters: Vec<_> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    let text = characters.iter().map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Some(Wide { text, bits: 8 * width, is_valid: is_whole && characters.iter().all(Option::is_some) })
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and otherwise Windows-1252.
/// Line ends become LF, and the Ctrl-Z or NUL padding at the end of old files is dropped.
pub fn decode(bytes: &[u8]) -> String {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let text = match widen(bytes) {
        Some(wide) => wide.text,
        None if is_mostly_utf8(bytes) => {
            bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect()
        }
        None => western(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// A few bytes pasted in from a code page do not change what the rest is.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    characters >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// The first line that [`decode`] takes for Windows-1252 although it is unlike any Western language.
///
/// Those have their accented letters among plain ones. Cyrillic, Greek and East Asian code pages have runs of high bytes.
pub fn line_in_another_code_page(bytes: &[u8]) -> Option<usize> {
    const RUN: usize = 4;
    if widen(bytes).is_some() || is_mostly_utf8(bytes) {
        return None;
    }
    let is_foreign = |run: &[u8]| run.iter().all(|byte| !byte.is_ascii()) && run.iter().any(|byte| *byte != run[0]);
    Some(1 + bytes.split(|&byte| byte == b'\n').position(|line| line.windows(RUN).any(is_foreign))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_text() {
        let text = "a = \"é€\"\nb\n";
        let windows = text.replace('\n', "\r\n");
        let marked = format!("\u{feff}{windows}");
        let spellings: [Vec<u8>; 6] = [
            format!("{marked}\u{1a}").into(),
            text.replace('\n', "\r").into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            b"a = \"\xe9\x80\"\nb\n".into(),
        ];
        for bytes in spellings {
            assert_eq!(decode(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_as_it_is() {
        assert_eq!(decode(b"\xc3\xa9t\xc3\xa9 5 \xb0C"), "été 5 °C");
    }

    #[test]
    fn another_code_page_is_noticed() {
        assert_eq!(line_in_another_code_page(b"ID\n\xd2\xee\xef\xeb\xe8\xe2\xee"), Some(2));
        for western in [&b"cr\xe9\xe9e \xab\xa0\xe0 \x97\x97\x97\x97"[..], "Топливо".as_bytes()] {
            assert_eq!(line_in_another_code_page(western), None);
        }
    }
}
