//! The three DejaVu faces of the report: their metrics, and their embedding (ISO 32000-1, 9.7).

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::file::{References, deflated_stream};
use super::ideographs::Ideographs;

/// A built-in font could not be read, which is a defect of the build.
#[derive(Debug, thiserror::Error)]
#[error("cannot embed the report's font: {0}")]
pub struct FontError(String);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Face {
    Regular,
    Bold,
    Mono,
}

impl Face {
    pub const ALL: [Self; 3] = [Self::Regular, Self::Bold, Self::Mono];

    /// The six capitals mark a subset (9.6.4).
    pub fn name(self) -> Name<'static> {
        Name(match self {
            Self::Regular => b"AIRTAA+DejaVuSans",
            Self::Bold => b"AIRTAB+DejaVuSans-Bold",
            Self::Mono => b"AIRTAC+DejaVuSansMono",
        })
    }

    fn data(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans::regular(),
            Self::Bold => dejavu::sans::bold(),
            Self::Mono => dejavu::sans_mono::regular(),
        }
    }
}

/// What a character is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Font {
    DejaVu(Face),
    Ideographs,
}

pub(super) struct Fonts {
    faces: [ttf_parser::Face<'static>; 3],
    pub ideographs: Ideographs,
}

impl Fonts {
    pub fn load() -> Result<Self, FontError> {
        let [regular, bold, mono] =
            Face::ALL.map(|face| ttf_parser::Face::parse(face.data(), 0).map_err(|error| FontError(error.to_string())));
        Ok(Self { faces: [regular?, bold?, mono?], ideographs: Ideographs::default() })
    }

    /// The advance of `c` at size 1, if the face has it.
    pub fn advance(&self, face: Face, c: char) -> Option<f32> {
        let font = &self.faces[face as usize];
        Some(f32::from(font.glyph_hor_advance(font.glyph_index(c)?)?) / f32::from(font.units_per_em()))
    }
}

/// The glyphs of one face that the document uses, numbered in order of first use.
pub(super) struct Subset<'a> {
    fonts: &'a Fonts,
    face: Face,
    glyphs: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

pub(super) const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

impl<'a> Subset<'a> {
    pub fn new(fonts: &'a Fonts, face: Face) -> Self {
        Self { fonts, face, glyphs: GlyphRemapper::new(), characters: BTreeMap::new() }
    }

    pub fn encode(&mut self, text: &str) -> Vec<u8> {
        let font = &self.fonts.faces[self.face as usize];
        let mut codes = Vec::with_capacity(2 * text.len());
        for c in text.chars() {
            let code = self.glyphs.remap(font.glyph_index(c).map_or(0, |glyph| glyph.0));
            self.characters.entry(code).or_insert(c);
            codes.extend(code.to_be_bytes());
        }
        codes
    }

    pub fn embed(&self, pdf: &mut Pdf, id: Ref, references: &mut References) -> Result<(), FontError> {
        let [descendant, descriptor, unicode, program] = std::array::from_fn(|_| references.next());
        let name = self.face.name();
        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode);

        let mut cid_font = pdf.cid_font(descendant);
        cid_font.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        cid_font.cid_to_gid_map_predefined(Name(b"Identity"));
        let width = |code| self.characters.get(&code).and_then(|&c| self.fonts.advance(self.face, c)).unwrap_or(0.0);
        cid_font.widths().consecutive(0, (0..self.glyphs.num_gids()).map(|code| 1000.0 * width(code)));
        cid_font.finish();
        self.describe(pdf, descriptor, program);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.characters.iter().for_each(|(&code, &c)| map.pair(code, c));
        deflated_stream(pdf, unicode, &map.finish());
        let subset =
            subsetter::subset(self.face.data(), 0, &self.glyphs).map_err(|error| FontError(error.to_string()))?;
        deflated_stream(pdf, program, &subset);
        Ok(())
    }

    fn describe(&self, pdf: &mut Pdf, descriptor: Ref, program: Ref) {
        let font = &self.fonts.faces[self.face as usize];
        let scaled = |units: i16| 1000.0 * f32::from(units) / f32::from(font.units_per_em());
        let bounds = font.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(self.face.name())
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(scaled(bounds.x_min), scaled(bounds.y_min), scaled(bounds.x_max), scaled(bounds.y_max)))
            .italic_angle(0.0)
            .ascent(scaled(font.ascender()))
            .descent(scaled(font.descender()))
            .cap_height(scaled(font.capital_height().unwrap_or(font.ascender())))
            .stem_v(80.0)
            .font_file2(program);
    }
}
