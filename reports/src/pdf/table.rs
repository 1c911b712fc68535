//! Tables that repeat their header on each page, and split a row only when it is taller than a page can spare.

use super::layout::{Area, BOTTOM, LEADING, LEFT, Layout, Mark, WIDTH};
use super::text::{Colour, Line, Text};

const SIZE: f32 = 7.8;
const LINE: f32 = SIZE * LEADING;
const PADDING_X: f32 = 4.0;
const PADDING_Y: f32 = 2.6;
/// A row of more lines than this may be split.
const KEPT_LINES: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Column {
    title: &'static str,
    /// Relative to the other columns.
    weight: f32,
    right_aligned: bool,
}

impl Column {
    pub const fn text(title: &'static str, weight: f32) -> Self {
        Self { title, weight, right_aligned: false }
    }

    pub const fn number(title: &'static str, weight: f32) -> Self {
        Self { title, weight, right_aligned: true }
    }
}

struct Cell {
    x: f32,
    width: f32,
    right_aligned: bool,
    lines: Vec<Line>,
    link: Option<String>,
}

fn line_count(row: &[Cell]) -> usize {
    row.iter().map(|cell| cell.lines.len()).max().unwrap_or(1)
}

fn height(lines: usize) -> f32 {
    lines as f32 * LINE + 2.0 * PADDING_Y
}

impl Layout<'_> {
    /// Columns without titles give a table without a header.
    pub fn table<const N: usize>(&mut self, columns: [Column; N], rows: impl IntoIterator<Item = [Text; N]>) {
        let titled = columns.iter().any(|column| !column.title.is_empty());
        let header = titled.then(|| self.cells(&columns, columns.map(|column| Text::bold(column.title))));
        let header_height = header.as_deref().map_or(0.0, |header| height(line_count(header)));
        let rows: Vec<_> = rows.into_iter().map(|row| self.cells(&columns, row)).collect();
        for (index, row) in rows.iter().enumerate() {
            // The last row does not stand alone on a page.
            let last = rows.last().filter(|_| index + 2 == rows.len() && index > 1);
            let with_last = last.map_or(0.0, |last| height(line_count(last).min(KEPT_LINES)));
            let mut done = 0;
            while done < line_count(row) {
                let first = index == 0 && done == 0;
                let left = line_count(row) - done;
                let needed = height(left.min(KEPT_LINES)) + with_last + if first { header_height } else { 0.0 };
                if self.reserve(needed) || first {
                    self.header(header.as_deref());
                }
                let fitting = ((BOTTOM - self.at.y - 2.0 * PADDING_Y) / LINE) as usize;
                let count = left.min(fitting.max(KEPT_LINES));
                self.row(row, done, count);
                done += count;
            }
        }
        self.skip(9.0);
    }

    /// The table, or a sentence if it has no rows.
    pub fn table_or<const N: usize>(
        &mut self,
        columns: [Column; N],
        rows: impl Iterator<Item = [Text; N]>,
        otherwise: &str,
    ) {
        let mut rows = rows.peekable();
        if rows.peek().is_none() { self.paragraph(otherwise) } else { self.table(columns, rows) }
    }

    /// A table of names and values.
    pub fn facts<'n>(&mut self, rows: impl IntoIterator<Item = (&'n str, Text)>) {
        let rows = rows.into_iter().map(|(name, value)| [Text::plain(name).coloured(Colour::GREY), value]);
        self.table([Column::text("", 1.0), Column::text("", 3.6)], rows);
    }

    fn cells<const N: usize>(&self, columns: &[Column; N], texts: [Text; N]) -> Vec<Cell> {
        let unit = WIDTH / columns.iter().map(|column| column.weight).sum::<f32>();
        let mut left = LEFT;
        let cell = |(column, text): (&Column, Text)| {
            let (x, width) = (left + PADDING_X, column.weight * unit - 2.0 * PADDING_X);
            left += column.weight * unit;
            let lines = text.lines(self.fonts, SIZE, width);
            Cell { x, width, right_aligned: column.right_aligned, lines, link: text.link }
        };
        columns.iter().zip(texts).map(cell).collect()
    }

    fn header(&mut self, header: Option<&[Cell]>) {
        let Some(header) = header else { return self.rule(0.4, Colour::RULE) };
        self.fill(LEFT, self.at.y, WIDTH, height(line_count(header)), Colour::SHADE);
        self.row(header, 0, line_count(header));
    }

    fn row(&mut self, row: &[Cell], from: usize, count: usize) {
        let top = self.at.y;
        for cell in row {
            for (index, line) in cell.lines.iter().skip(from).take(count).enumerate() {
                let x = if cell.right_aligned { cell.x + cell.width - line.width } else { cell.x };
                self.place(x, top + PADDING_Y + index as f32 * LINE, line.clone());
            }
            if let Some(anchor) = &cell.link {
                self.mark(Mark::Link(
                    Area { x: cell.x, y: top, width: cell.width, height: height(count) },
                    anchor.clone(),
                ));
            }
        }
        self.at.y += height(count);
        self.rule(0.4, Colour::RULE);
    }
}
