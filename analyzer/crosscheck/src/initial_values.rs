//! The bytes that a variable starts with.

use std::collections::HashSet;

use airtight_ir::{Bits, ByteOrder, Expr, ExprKind, FloatType, Initial, Object, Program, Scalar};

use crate::elf::{Elf, InitialBytes};

/// These expand differently in each build.
const BUILD_MACROS: [&str; 9] = [
    "__DATE__",
    "__TIME__",
    "__TIMESTAMP__",
    "__FILE__",
    "__BASE_FILE__",
    "__VERSION__",
    "__GNUC__",
    "__GNUC_MINOR__",
    "__GNUC_PATCHLEVEL__",
];

/// The first byte that differs: its offset, and its value in the sources and in the ELF.
pub(crate) struct Difference {
    pub offset: usize,
    pub source: u8,
    pub binary: u8,
}

/// Addresses are left out, since only the linker knows them.
pub(crate) fn compare(parts: &[Initial], stored: InitialBytes<'_>, elf: &Elf) -> Option<Difference> {
    let mut image = Image { byte_order: elf.header.byte_order, bytes: Vec::new(), unknown: Vec::new() };
    for part in parts {
        match part {
            Initial::Scalar { offset, width, value } => image.store(*offset, *width, bits_of(value, elf)),
            Initial::Bytes { offset, bytes } => {
                let range = offset.0 as usize..offset.0 as usize + bytes.len();
                image.extend_to(range.end);
                image.bytes[range.clone()].copy_from_slice(bytes);
                image.unknown[range].fill(0);
            }
        }
    }
    let stored = match stored {
        InitialBytes::Zero => &[],
        InitialBytes::Stored(bytes) => bytes,
    };
    let at = |bytes: &[u8], offset: usize| bytes.get(offset).copied().unwrap_or(0);
    (0..stored.len().max(image.bytes.len()))
        .map(|offset| Difference { offset, source: at(&image.bytes, offset), binary: at(stored, offset) })
        .find(|byte| (byte.source ^ byte.binary) & !at(&image.unknown, byte.offset) != 0)
}

fn bits_of(value: &Expr, elf: &Elf) -> Option<u128> {
    match (&value.kind, value.ty) {
        (ExprKind::Int(number), _) => Some(number.cast_unsigned()),
        (ExprKind::Float(number), _) if number.is_nan() => None,
        (ExprKind::Float(number), Scalar::Float(FloatType::Single)) => Some((*number as f32).to_bits().into()),
        // The old ARM ABI may store the two words of a double in either order.
        (ExprKind::Float(number), Scalar::Float(FloatType::Double)) if !elf.header.has_old_arm_abi() => {
            Some(number.to_bits().into())
        }
        _ => None,
    }
}

struct Image {
    byte_order: ByteOrder,
    bytes: Vec<u8>,
    /// A one for each bit that is not compared.
    unknown: Vec<u8>,
}

impl Image {
    fn extend_to(&mut self, length: usize) {
        let length = length.max(self.bytes.len());
        self.bytes.resize(length, 0);
        self.unknown.resize(length, 0);
    }

    fn store(&mut self, offset: Bits, width: Bits, value: Option<u128>) {
        self.extend_to((offset + width).ceil_bytes().0 as usize);
        for step in 0..width.0 {
            let position = offset.0 + step;
            let (significance, mask) = match self.byte_order {
                ByteOrder::Little => (step, 1 << (position % 8)),
                ByteOrder::Big => (width.0 - 1 - step, 0x80 >> (position % 8)),
            };
            let set = |byte: &mut u8, one: bool| *byte = if one { *byte | mask } else { *byte & !mask };
            let one = value.is_some_and(|value| value >> significance.min(127) & 1 == 1);
            set(&mut self.bytes[(position / 8) as usize], one);
            set(&mut self.unknown[(position / 8) as usize], value.is_none());
        }
    }
}

/// The macros that stand for the date of a build, its paths or its compiler, directly or through others.
pub(crate) struct BuildStamps<'a>(HashSet<&'a str>);

impl<'a> BuildStamps<'a> {
    pub fn new(program: &'a Program) -> Self {
        let texts = program.files.values().iter().filter(|file| !file.system).map(|file| &*file.text);
        let definitions: Vec<_> = texts.flat_map(definitions).collect();
        let mut stamps = Self(BUILD_MACROS.into());
        loop {
            let is_new = |(name, body): &&(&str, &str)| !stamps.0.contains(name) && stamps.occur_in(body);
            let found: Vec<_> = definitions.iter().filter(is_new).map(|(name, _)| *name).collect();
            if found.is_empty() {
                return stamps;
            }
            stamps.0.extend(found);
        }
    }

    pub fn initialise(&self, program: &Program, object: &Object) -> bool {
        let text = &program.files[object.position.file].text;
        let before = text.split_inclusive('\n').take(object.position.line.saturating_sub(1) as usize);
        let rest = &text[before.map(str::len).sum()..];
        let end = rest.split_inclusive('\n').scan(false, |ended, line| {
            (!std::mem::replace(ended, line.split("/*").next().unwrap_or(line).contains(';'))).then_some(line.len())
        });
        self.occur_in(&rest[..end.sum()])
    }

    fn occur_in(&self, text: &str) -> bool {
        words(text).any(|word| self.0.contains(word))
    }
}

/// The name and the rest of each `#define`.
fn definitions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.match_indices("define").filter(|(start, _)| text[..*start].trim_end().ends_with('#')).filter_map(
        |(start, word)| {
            let rest = &text[start + word.len()..];
            let end = rest.match_indices('\n').map(|(end, _)| end).find(|&end| !rest[..end].ends_with('\\'));
            let definition = &rest[..end.unwrap_or(rest.len())];
            Some((words(definition).next()?, definition))
        },
    )
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}
