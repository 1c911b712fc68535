//! `report.pdf`. `fonts`, `ideographs`, `text`, `layout`, `table` and `file` typeset; the other modules are the report's chapters.

mod basis;
mod binary;
mod cover;
mod file;
mod findings;
mod fonts;
mod ideographs;
mod layout;
pub(crate) mod qualification;
mod review;
mod table;
mod tallies;
mod text;

pub use fonts::FontError;
use fonts::Fonts;
use layout::{Area, BOTTOM, LEFT, Layout, Mark, Spot, TOP, WIDTH};
use text::{Colour, Text};

use crate::{Evidence, Verdict};

const TITLE: &str = "Software verification results";

/// The whole report. Equal evidence gives equal bytes.
pub fn render(evidence: &Evidence) -> Result<Vec<u8>, FontError> {
    let fonts = Fonts::load()?;
    let mut layout = Layout::new(&fonts);
    let identity = evidence.identity();
    cover::write(&mut layout, evidence, &identity);
    layout.new_page();
    let contents_page = layout.at;
    layout.new_page();
    basis::configuration(&mut layout, evidence);
    tallies::checks(&mut layout, evidence);
    findings::open_checks(&mut layout, evidence);
    tallies::code_not_reached(&mut layout, evidence);
    basis::assumptions(&mut layout, evidence);
    binary::cross_check(&mut layout, evidence);
    review::justifications(&mut layout, evidence);
    if let Some(changes) = &evidence.changes {
        review::changes(&mut layout, changes);
    }
    if let Some(traceability) = &evidence.traceability {
        review::traceability(&mut layout, evidence, traceability);
    }
    basis::objectives(&mut layout, evidence);
    basis::sign_off(&mut layout, &identity);
    layout.at = contents_page;
    contents(&mut layout);
    margins(&mut layout, evidence, &identity);
    let producer = format!("{} {}", evidence.tool.name, evidence.tool.version);
    file::write(&layout, &format!("{}: {TITLE}", evidence.project.name), &producer, &identity)
}

fn colour_of(verdict: Verdict) -> Colour {
    match verdict {
        Verdict::Proved => Colour::GREEN,
        Verdict::Unreachable => Colour::GREY,
        Verdict::Unproved => Colour::AMBER,
        Verdict::Error => Colour::RED,
    }
}

/// Chapters and sections are fixed in number, so they fit the one page that was kept for them.
fn contents(layout: &mut Layout) {
    layout.title("Contents");
    let mut entries = Vec::new();
    for chapter in &layout.chapters {
        entries.push((true, chapter.title.clone(), chapter.spot));
        entries.extend(chapter.children.iter().map(|section| (false, section.title.clone(), section.spot)));
    }
    for (is_chapter, title, spot) in entries {
        let (style, indent): (fn(String) -> Text, _) = if is_chapter { (Text::bold, 0.0) } else { (Text::plain, 16.0) };
        layout.skip(if is_chapter { 7.0 } else { 0.0 });
        let y = layout.at.y;
        let name = layout.one_line(&style(title.clone()), 9.5, WIDTH);
        let page = layout.one_line(&style((spot.page + 1).to_string()), 9.5, WIDTH);
        let leader = LEFT + indent + name.width + 6.0;
        layout.fill(leader, y + 10.0, LEFT + WIDTH - page.width - 6.0 - leader, 0.4, Colour::RULE);
        layout.place(LEFT + indent, y, name);
        layout.place(LEFT + WIDTH - page.width, y, page);
        layout.anchors.insert(title.clone(), spot);
        layout.mark(Mark::Link(Area { x: LEFT, y, width: WIDTH, height: 14.0 }, title));
        layout.skip(15.0);
    }
}

/// A page that was printed and came loose still says what it belongs to.
fn margins(layout: &mut Layout, evidence: &Evidence, identity: &str) {
    let project = &evidence.project;
    let names = [Some(&project.name), project.part_number.as_ref(), project.version.as_ref()];
    let subject = names.into_iter().flatten().cloned().collect::<Vec<_>>().join("  ·  ");
    let stamp = [format!("Document {identity}"), format!("target {}", evidence.target)];
    let stamp = stamp.into_iter().chain(evidence.created.clone()).collect::<Vec<_>>().join("  ·  ");
    running_heads(layout, [&subject, TITLE], &stamp);
}

fn running_heads(layout: &mut Layout, [subject, title]: [&str; 2], stamp: &str) {
    let pages = layout.pages.len();
    for page in 0..pages {
        layout.at = Spot { page, y: TOP };
        let number = format!("page {} of {pages}", page + 1);
        for (y, rule, left, right) in [(TOP - 34.0, 13.0, subject, title), (BOTTOM + 22.0, -4.0, stamp, &number)] {
            let right = layout.one_line(&Text::plain(right).coloured(Colour::GREY), 7.5, WIDTH);
            let left = layout.one_line(&Text::plain(left).coloured(Colour::GREY), 7.5, WIDTH - right.width - 12.0);
            layout.place(LEFT, y, left);
            layout.place(LEFT + WIDTH - right.width, y, right);
            layout.fill(LEFT, y + rule, WIDTH, 0.4, Colour::RULE);
        }
    }
}
