//! Styled text, and breaking it into lines.

use super::fonts::{Face, Font, Fonts};
use crate::wording::{is_hidden, spelled_out};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub const INK: Self = Self(26, 32, 44);
    pub const GREY: Self = Self(95, 105, 120);
    pub const RULE: Self = Self(205, 211, 220);
    pub const SHADE: Self = Self(241, 244, 248);
    pub const WHITE: Self = Self(255, 255, 255);
    pub const NAVY: Self = Self(23, 55, 100);
    pub const GREEN: Self = Self(24, 121, 72);
    pub const AMBER: Self = Self(176, 104, 0);
    pub const RED: Self = Self(183, 32, 40);
    pub const MARKER: Self = Self(255, 236, 179);
}

/// Runs of text, each in one face, all in one colour.
#[derive(Clone, Debug)]
pub(super) struct Text {
    runs: Vec<(Face, String)>,
    pub colour: Colour,
    /// The anchor that a click on it leads to.
    pub link: Option<String>,
}

impl Text {
    fn of(face: Face, text: impl Into<String>) -> Self {
        Self { runs: vec![(face, text.into())], colour: Colour::INK, link: None }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::of(Face::Regular, text)
    }

    pub fn bold(text: impl Into<String>) -> Self {
        Self::of(Face::Bold, text)
    }

    pub fn code(text: impl Into<String>) -> Self {
        Self::of(Face::Mono, text)
    }

    /// A sentence of ours, in which backticks enclose code.
    pub fn prose(text: &str) -> Self {
        if !text.matches('`').count().is_multiple_of(2) {
            return Self::plain(text);
        }
        let faces = [Face::Regular, Face::Mono].into_iter().cycle();
        Self { runs: faces.zip(text.split('`').map(str::to_owned)).collect(), colour: Colour::INK, link: None }
    }

    pub fn then(mut self, more: Self) -> Self {
        self.runs.extend(more.runs);
        self
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn linked(self, anchor: impl Into<String>) -> Self {
        Self { link: Some(anchor.into()), ..self }
    }

    /// At least one line. Lines end after a space or a path's separator if there is one, and else anywhere.
    pub fn lines(&self, fonts: &Fonts, size: f32, width: f32) -> Vec<Line> {
        let glyphs = self.glyphs(fonts, size);
        let mut lines = Vec::new();
        let mut rest = glyphs.as_slice();
        loop {
            let (line, after) = rest.split_at(line_length(rest, width));
            lines.push(Line::of(line, size, self.colour));
            if after.is_empty() {
                return lines;
            }
            rest = after;
        }
    }

    /// A character that no font has is shown as its code point, so that two different names never look the same.
    fn glyphs(&self, fonts: &Fonts, size: f32) -> Vec<Glyph> {
        let find = |face: Face, c: char| {
            let in_face = |face| Some(Glyph { font: Font::DejaVu(face), c, width: size * fonts.advance(face, c)? });
            let ideograph = || Some(Glyph { font: Font::Ideographs, c, width: size * fonts.ideographs.advance(c)? });
            in_face(face).or_else(|| in_face(Face::Regular)).or_else(ideograph)
        };
        let mut glyphs = Vec::new();
        for (face, c) in self.runs.iter().flat_map(|(face, text)| text.chars().map(|c| (*face, c))) {
            match find(face, c).filter(|_| !is_hidden(c)) {
                Some(glyph) => glyphs.push(glyph),
                None => glyphs.extend(spelled_out(c).chars().filter_map(|c| find(face, c))),
            }
        }
        glyphs
    }
}

struct Glyph {
    font: Font,
    c: char,
    width: f32,
}

fn line_length(glyphs: &[Glyph], width: f32) -> usize {
    let mut used = 0.0;
    let overflows = |glyph: &Glyph| {
        used += glyph.width;
        used > width && glyph.c != ' '
    };
    let Some(fitting) = glyphs.iter().position(overflows) else { return glyphs.len() };
    let after = |separators: &[char]| glyphs[..fitting].iter().rposition(|glyph| separators.contains(&glyph.c));
    let good = after(&[' ']).filter(|&end| 3 * end > fitting).or_else(|| after(&[' ', '/', '\\']));
    good.or_else(|| after(&['_', '.', ',', '-'])).filter(|&end| end > 0).map_or(fitting.max(1), |end| end + 1)
}

/// One line, measured.
#[derive(Clone, Debug)]
pub(super) struct Line {
    pub runs: Vec<(Font, String)>,
    pub width: f32,
    pub size: f32,
    pub colour: Colour,
}

impl Line {
    fn of(glyphs: &[Glyph], size: f32, colour: Colour) -> Self {
        let run = |run: &[Glyph]| (run[0].font, run.iter().map(|glyph| glyph.c).collect());
        let runs = glyphs.chunk_by(|a, b| a.font == b.font).map(run).collect();
        Self { runs, width: glyphs.iter().map(|glyph| glyph.width).sum(), size, colour }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str, width: f32) -> Vec<String> {
        let lines = Text::code(text).lines(&Fonts::load().unwrap(), 10.0, width);
        lines.into_iter().map(|line| line.runs.into_iter().map(|(_, text)| text).collect()).collect()
    }

    #[test]
    fn a_path_breaks_after_a_folder_and_loses_nothing() {
        assert_eq!(lines("flight/control/law.c", 100.0), ["flight/control/", "law.c"]);
        assert_eq!(lines("abcdefgh", 20.0), ["abc", "def", "gh"]);
        assert_eq!(lines("", 20.0), [""]);
    }

    #[test]
    fn a_character_without_a_glyph_is_spelled_out() {
        assert_eq!(lines("Жλ中क\u{7}", 500.0), ["Жλ中<U+0915><U+0007>"]);
    }
}
