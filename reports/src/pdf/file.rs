//! Laid-out pages as a PDF file (ISO 32000-1). Nothing in it depends on the clock or on chance.

use pdf_writer::types::{AnnotationType, PageMode};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use super::fonts::{Face, Font, FontError, Subset};
use super::ideographs::UsedIdeographs;
use super::layout::{Area, Heading, Layout, Mark, PAGE_HEIGHT, PAGE_WIDTH, Spot};
use super::text::Colour;

pub(super) struct References(i32);

impl References {
    pub fn next(&mut self) -> Ref {
        self.0 += 1;
        Ref::new(self.0)
    }
}

pub(super) fn deflated_stream(pdf: &mut Pdf, id: Ref, bytes: &[u8]) {
    pdf.stream(id, &miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)).filter(Filter::FlateDecode);
}

pub(super) fn write(layout: &Layout, title: &str, producer: &str, identity: &str) -> Result<Vec<u8>, FontError> {
    let mut references = References(0);
    let [catalog, tree, outline, info, regular, bold, mono] = std::array::from_fn(|_| references.next());
    let pages = layout.pages.iter().map(|_| references.next()).collect();
    let mut file = File { pdf: Pdf::new(), references, layout, pages, tree, fonts: [regular, bold, mono] };

    file.pdf.catalog(catalog).pages(tree).outlines(outline).page_mode(PageMode::UseOutlines).lang(TextStr("en"));
    file.pdf.pages(tree).kids(file.pages.iter().copied()).count(file.pages.len() as i32);
    file.pdf.document_info(info).title(TextStr(title)).producer(TextStr(producer));
    file.pdf.set_file_id((identity.into(), identity.into()));

    let mut subsets = Face::ALL.map(|face| Subset::new(layout.fonts, face));
    let mut ideographs = UsedIdeographs::default();
    let contents: Vec<_> = layout.pages.iter().map(|marks| content(marks, &mut subsets, &mut ideographs)).collect();
    let more_fonts = ideographs.embed(&layout.fonts.ideographs, &mut file.pdf, &mut file.references);
    for (index, (marks, content)) in layout.pages.iter().zip(contents).enumerate() {
        file.page(index, marks, &content, &more_fonts);
    }
    if let Some((first, last)) = file.bookmarks(outline, &layout.chapters) {
        file.pdf.outline(outline).first(first).last(last).count(layout.chapters.len() as i32);
    }
    for (subset, id) in subsets.iter().zip(file.fonts) {
        subset.embed(&mut file.pdf, id, &mut file.references)?;
    }
    Ok(file.pdf.finish())
}

struct File<'a> {
    pdf: Pdf,
    references: References,
    layout: &'a Layout<'a>,
    pages: Vec<Ref>,
    tree: Ref,
    fonts: [Ref; 3],
}

impl File<'_> {
    fn page(&mut self, index: usize, marks: &[Mark], content: &[u8], more_fonts: &[(String, Ref)]) {
        let stream = self.references.next();
        deflated_stream(&mut self.pdf, stream, content);
        let links: Vec<Ref> = marks.iter().filter_map(|mark| self.link(mark)).collect();
        let mut page = self.pdf.page(self.pages[index]);
        page.parent(self.tree).media_box(Rect::new(0.0, 0.0, PAGE_WIDTH, PAGE_HEIGHT)).contents(stream);
        let more_fonts = more_fonts.iter().map(|(name, id)| (Name(name.as_bytes()), *id));
        page.resources().fonts().pairs(Face::ALL.map(Face::name).into_iter().zip(self.fonts)).pairs(more_fonts);
        if !links.is_empty() {
            page.annotations(links);
        }
    }

    fn link(&mut self, mark: &Mark) -> Option<Ref> {
        let Mark::Link(Area { x, y, width, height }, anchor) = mark else { return None };
        let Spot { page, y: top } = *self.layout.anchors.get(anchor)?;
        let id = self.references.next();
        let mut link = self.pdf.annotation(id);
        link.subtype(AnnotationType::Link).border(0.0, 0.0, 0.0, None);
        link.rect(Rect::new(*x, PAGE_HEIGHT - y - height, x + width, PAGE_HEIGHT - y));
        let destination = link.insert(Name(b"Dest")).start::<pdf_writer::writers::Destination>();
        destination.page(self.pages[page]).xyz(0.0, PAGE_HEIGHT - top + 8.0, None);
        Some(id)
    }

    /// Returns the first and the last item.
    fn bookmarks(&mut self, parent: Ref, headings: &[Heading]) -> Option<(Ref, Ref)> {
        let ids: Vec<Ref> = headings.iter().map(|_| self.references.next()).collect();
        for (index, heading) in headings.iter().enumerate() {
            let children = self.bookmarks(ids[index], &heading.children);
            let mut item = self.pdf.outline_item(ids[index]);
            item.title(TextStr(&heading.title)).parent(parent);
            if let Some(before) = index.checked_sub(1) {
                item.prev(ids[before]);
            }
            if let Some(&next) = ids.get(index + 1) {
                item.next(next);
            }
            if let Some((first, last)) = children {
                // A negative count shows the item closed.
                item.first(first).last(last).count(-(heading.children.len() as i32));
            }
            item.dest().page(self.pages[heading.spot.page]).xyz(0.0, PAGE_HEIGHT - heading.spot.y + 8.0, None);
            item.finish();
        }
        Some((*ids.first()?, *ids.last()?))
    }
}

fn content(marks: &[Mark], subsets: &mut [Subset; 3], ideographs: &mut UsedIdeographs) -> Vec<u8> {
    let mut content = Content::new();
    let paint = |content: &mut Content, Colour(red, green, blue): Colour| {
        let [red, green, blue] = [red, green, blue].map(|part| (f32::from(part) / 0.255).round() / 1000.0);
        content.set_fill_rgb(red, green, blue);
    };
    for mark in marks {
        match mark {
            Mark::Fill(area, colour) => {
                paint(&mut content, *colour);
                content.rect(area.x, PAGE_HEIGHT - area.y - area.height, area.width, area.height).fill_nonzero();
            }
            Mark::Text { x, baseline, line } => {
                paint(&mut content, line.colour);
                content.begin_text().next_line(*x, PAGE_HEIGHT - baseline);
                for (font, text) in &line.runs {
                    match *font {
                        Font::DejaVu(face) => {
                            content.set_font(face.name(), line.size).show(Str(&subsets[face as usize].encode(text)));
                        }
                        Font::Ideographs => text.chars().map(|c| ideographs.encode(c)).for_each(|(name, code)| {
                            content.set_font(Name(name.as_bytes()), line.size).show(Str(&[code]));
                        }),
                    }
                }
                content.end_text();
            }
            Mark::Link(..) => {}
        }
    }
    content.finish().into_vec()
}
