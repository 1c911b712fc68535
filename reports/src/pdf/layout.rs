//! Flows headings and paragraphs down A4 pages. Lengths are points, and `y` runs down from the top.

use std::collections::BTreeMap;

use super::fonts::{Face, Font, Fonts};
use super::text::{Colour, Line, Text};

pub(super) const PAGE_WIDTH: f32 = 595.0;
pub(super) const PAGE_HEIGHT: f32 = 842.0;
pub(super) const LEFT: f32 = 50.0;
pub(super) const WIDTH: f32 = PAGE_WIDTH - 2.0 * LEFT;
pub(super) const TOP: f32 = 66.0;
pub(super) const BOTTOM: f32 = PAGE_HEIGHT - 62.0;
/// The distance of two lines, as a multiple of their size.
pub(super) const LEADING: f32 = 1.38;
const BODY_SIZE: f32 = 9.0;

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

pub(super) enum Mark {
    Text { x: f32, baseline: f32, line: Line },
    Fill(Area, Colour),
    Link(Area, String),
}

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub page: usize,
    pub y: f32,
}

pub(super) struct Heading {
    pub title: String,
    pub spot: Spot,
    pub children: Vec<Heading>,
}

pub(super) struct Layout<'a> {
    pub fonts: &'a Fonts,
    pub pages: Vec<Vec<Mark>>,
    pub chapters: Vec<Heading>,
    pub anchors: BTreeMap<String, Spot>,
    /// Where the next line goes.
    pub at: Spot,
}

impl<'a> Layout<'a> {
    pub fn new(fonts: &'a Fonts) -> Self {
        let at = Spot { page: 0, y: TOP };
        Self { fonts, pages: vec![Vec::new()], chapters: Vec::new(), anchors: BTreeMap::new(), at }
    }

    pub fn new_page(&mut self) {
        self.at = Spot { page: self.pages.len(), y: TOP };
        self.pages.push(Vec::new());
    }

    /// Turns the page unless `height` is left on it, and says whether it did.
    pub fn reserve(&mut self, height: f32) -> bool {
        let turns = self.at.y + height > BOTTOM && self.at.y > TOP;
        if turns {
            self.new_page();
        }
        turns
    }

    pub fn skip(&mut self, height: f32) {
        if self.at.y > TOP {
            self.at.y += height;
        }
    }

    pub fn mark(&mut self, mark: Mark) {
        self.pages[self.at.page].push(mark);
    }

    pub fn fill(&mut self, x: f32, y: f32, width: f32, height: f32, colour: Colour) {
        self.mark(Mark::Fill(Area { x, y, width, height }, colour));
    }

    pub fn rule(&mut self, thickness: f32, colour: Colour) {
        self.fill(LEFT, self.at.y, WIDTH, thickness, colour);
    }

    pub fn anchor(&mut self, name: impl Into<String>) {
        self.anchors.insert(name.into(), self.at);
    }

    pub fn place(&mut self, x: f32, top: f32, line: Line) {
        self.mark(Mark::Text { x, baseline: top + line.size * 1.05, line });
    }

    /// `text` on one line, cut short if it is wider than `width`.
    pub fn one_line(&self, text: &Text, size: f32, width: f32) -> Line {
        let mut lines = text.lines(self.fonts, size, width - size);
        let mut line = lines.swap_remove(0);
        if !lines.is_empty() {
            line.runs.push((Font::DejaVu(Face::Regular), "…".into()));
            line.width += size;
        }
        line
    }

    pub fn flow(&mut self, text: &Text, size: f32) {
        let lines = text.lines(self.fonts, size, WIDTH);
        self.reserve(size * LEADING * lines.len().min(3) as f32);
        for line in lines {
            self.reserve(size * LEADING);
            self.place(LEFT, self.at.y, line);
            self.at.y += size * LEADING;
        }
    }

    pub fn paragraph(&mut self, prose: &str) {
        self.flow(&Text::prose(prose), BODY_SIZE);
        self.skip(6.0);
    }

    /// A numbered chapter, which keeps its first lines with it.
    pub fn chapter(&mut self, title: &str) {
        self.skip(18.0);
        self.reserve(150.0);
        let title = format!("{}  {title}", self.chapters.len() + 1);
        self.chapters.push(Heading { title: title.clone(), spot: self.at, children: Vec::new() });
        self.title(&title);
    }

    pub fn title(&mut self, title: &str) {
        self.flow(&Text::bold(title).coloured(Colour::NAVY), 14.0);
        self.skip(2.0);
        self.rule(1.0, Colour::NAVY);
        self.skip(9.0);
    }

    /// A numbered section of the current chapter.
    pub fn section(&mut self, title: &str) {
        self.skip(8.0);
        self.reserve(90.0);
        let (number, spot) = (self.chapters.len(), self.at);
        let Some(chapter) = self.chapters.last_mut() else { return };
        let title = format!("{number}.{}  {title}", chapter.children.len() + 1);
        chapter.children.push(Heading { title: title.clone(), spot, children: Vec::new() });
        self.caption(&title);
    }

    /// A heading that is not in the contents.
    pub fn caption(&mut self, title: &str) {
        self.reserve(60.0);
        self.flow(&Text::bold(title).coloured(Colour::NAVY), 10.5);
        self.skip(4.0);
    }
}
