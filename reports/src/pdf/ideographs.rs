//! Chinese, Japanese and Korean, from the bitmaps of GNU Unifont, as Type 3 fonts (ISO 32000-1, 9.6.5).
//!
//! An outline font for these scripts would be larger than the rest of the program, and one of the system would make
//! the report differ from machine to machine.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use pdf_writer::types::UnicodeCmap;
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref};
use unifont_bitmap::Unifont;

use super::file::{References, deflated_stream};
use super::fonts::IDENTITY;

/// The pixels of a glyph's side, and how many of them lie below the baseline.
const SIDE: f32 = 16.0;
const DESCENT: f32 = 2.0;
const GLYPHS_PER_FONT: usize = 256;

/// Rows from the top, with the leftmost pixel in the highest bit.
struct Bitmap {
    rows: Vec<u16>,
    width: f32,
}

/// The font, which is unpacked only if a report needs it.
#[derive(Default)]
pub(super) struct Ideographs(OnceCell<RefCell<Box<Unifont>>>);

impl Ideographs {
    /// The advance of `c` at size 1, if it belongs to these scripts.
    pub fn advance(&self, c: char) -> Option<f32> {
        Some(self.bitmap(c)?.width / SIDE)
    }

    /// The blocks whose characters stand each on its own. Other scripts that DejaVu lacks would need shaping.
    fn bitmap(&self, c: char) -> Option<Bitmap> {
        if !matches!(u32::from(c), 0x2e80..=0x9fff | 0xac00..=0xd7a3 | 0xf900..=0xfaff | 0xff01..=0xffee) {
            return None;
        }
        let mut font = self.0.get_or_init(|| RefCell::new(Box::new(Unifont::open()))).borrow_mut();
        let missing = font.load_bitmap(char::REPLACEMENT_CHARACTER.into()).get_bytes().to_vec();
        let glyph = font.load_bitmap(c.into());
        let bytes = if glyph.is_wide() { 2 } else { 1 };
        let row = |row: &[u8]| u16::from_be_bytes([row[0], row.get(1).copied().unwrap_or(0)]);
        let rows = glyph.get_bytes().chunks(bytes).map(row).collect();
        (glyph.get_bytes() != missing).then_some(Bitmap { rows, width: 8.0 * bytes as f32 })
    }
}

/// The characters that the document uses, numbered in order of first use.
#[derive(Default)]
pub(super) struct UsedIdeographs {
    characters: Vec<char>,
    numbers: BTreeMap<char, usize>,
}

impl UsedIdeographs {
    /// The name of the font that has `c`, and its code there.
    pub fn encode(&mut self, c: char) -> (String, u8) {
        let number = *self.numbers.entry(c).or_insert_with(|| {
            self.characters.push(c);
            self.characters.len() - 1
        });
        (font_name(number / GLYPHS_PER_FONT), (number % GLYPHS_PER_FONT) as u8)
    }

    /// Returns each font with its name.
    pub fn embed(&self, source: &Ideographs, pdf: &mut Pdf, references: &mut References) -> Vec<(String, Ref)> {
        let fonts = self.characters.chunks(GLYPHS_PER_FONT).enumerate();
        fonts.map(|(index, characters)| (font_name(index), embed(characters, source, pdf, references))).collect()
    }
}

fn font_name(index: usize) -> String {
    format!("Unifont{index}")
}

fn embed(characters: &[char], source: &Ideographs, pdf: &mut Pdf, references: &mut References) -> Ref {
    let [id, unicode] = std::array::from_fn(|_| references.next());
    let (mut map, mut glyphs) = (UnicodeCmap::new(Name(b"Custom"), IDENTITY), Vec::new());
    for (code, &c) in (0..=u8::MAX).zip(characters) {
        let (bitmap, procedure) =
            (source.bitmap(c).unwrap_or(Bitmap { rows: Vec::new(), width: 0.0 }), references.next());
        deflated_stream(pdf, procedure, &outline(&bitmap));
        map.pair(code, c);
        glyphs.push((format!("uni{:04X}", u32::from(c)), procedure, bitmap.width));
    }
    deflated_stream(pdf, unicode, &map.finish());
    let mut font = pdf.type3_font(id);
    font.bbox(Rect::new(0.0, -DESCENT, SIDE, SIDE - DESCENT)).matrix([1.0 / SIDE, 0.0, 0.0, 1.0 / SIDE, 0.0, 0.0]);
    font.first_char(0).last_char((glyphs.len() - 1) as u8).widths(glyphs.iter().map(|glyph| glyph.2));
    let names = || glyphs.iter().map(|glyph| Name(glyph.0.as_bytes()));
    font.to_unicode(unicode).encoding_custom().differences().consecutive(0, names());
    font.char_procs().pairs(names().zip(glyphs.iter().map(|glyph| glyph.1)));
    font.finish();
    id
}

/// A rectangle for each run of pixels in a row.
fn outline(bitmap: &Bitmap) -> Vec<u8> {
    let mut content = Content::new();
    content.start_shape_glyph(bitmap.width, 0.0, -DESCENT, bitmap.width, SIDE - DESCENT);
    for (index, &row) in bitmap.rows.iter().enumerate() {
        let mut x = row.leading_zeros();
        while x < u16::BITS {
            let run = (row << x).leading_ones();
            content.rect(x as f32, SIDE - DESCENT - 1.0 - index as f32, run as f32, 1.0);
            x += run + row.unbounded_shl(x + run).leading_zeros();
        }
    }
    if bitmap.rows.iter().any(|&row| row != 0) {
        content.fill_nonzero();
    }
    content.finish().into_vec()
}
