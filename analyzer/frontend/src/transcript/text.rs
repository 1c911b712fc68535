//! Preprocessed tokens as text.

use crate::preprocess::{Pragma, Preprocessed};
use crate::text::{Symbol, Symbols};

/// Each token stands on the line that it came from.
pub(super) fn spell(Preprocessed { tokens, pragmas, symbols, map, .. }: &Preprocessed) -> Vec<u8> {
    let (mut text, mut pragmas, mut here) = (Vec::new(), pragmas.iter().peekable(), None);
    for (index, token) in tokens.iter().enumerate() {
        while let Some((_, pragma)) = pragmas.next_if(|(before, _)| *before <= index) {
            text.extend(format!("\n#pragma {}", directive(*pragma, symbols)).bytes());
            here = None;
        }
        if token.is_end() {
            break;
        }
        let (file, offset) = map.locate(token.span.start);
        let line = file.line(offset);
        match here {
            // A macro's body follows its arguments, and so seems to go back.
            Some((name, last)) if name == &file.name && line <= last => text.push(b' '),
            Some((name, last)) if name == &file.name && line <= last + 3 => {
                text.extend(std::iter::repeat_n(b'\n', (line - last) as usize));
                here = Some((name, line));
            }
            _ => {
                let escape = |byte: u8| match byte {
                    b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
                    _ => format!("\\{byte:03o}"),
                };
                text.extend(
                    format!("\n#line {line} \"{}\"\n", file.name.bytes().map(escape).collect::<String>()).bytes(),
                );
                here = Some((&file.name, line));
            }
        }
        text.extend(token.spelling(symbols));
    }
    text.push(b'\n');
    text
}

fn directive(pragma: Pragma, symbols: &Symbols) -> String {
    let name = |symbol: Symbol| symbols.text(symbol);
    let label = |label: Option<Symbol>| label.map_or(String::new(), |label| format!(", {}", name(label)));
    match pragma {
        Pragma::Pack(bytes) => format!("pack({})", bytes.map_or(String::new(), |bytes| bytes.to_string())),
        Pragma::PackPush { label: pushed, bytes } => {
            format!("pack(push{}{})", label(pushed), bytes.map_or(String::new(), |bytes| format!(", {bytes}")))
        }
        Pragma::PackPop { label: popped } => format!("pack(pop{})", label(popped)),
        Pragma::Weak { name: weak, target: None } => format!("weak {}", name(weak)),
        Pragma::Weak { name: weak, target: Some(target) } => format!("weak {} = {}", name(weak), name(target)),
        Pragma::Interrupt { name: handler } => format!("interrupt {}", name(handler)),
        Pragma::Rename { name: old, symbol } => format!("redefine_extname {} {}", name(old), name(symbol)),
    }
}
