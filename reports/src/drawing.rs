//! Layouts of one type side by side, as the rows of a table.

use crate::wording::{counted, visible};
use crate::{Member, Span, TypeLayout};

/// A longer run of rows that agree is folded, where only the differences matter.
const LONGEST_RUN: usize = 6;

/// A member, padding or the whole type.
#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Indented by its depth.
    pub name: String,
    pub type_name: String,
    /// One for each layout; empty where a layout lacks it.
    pub cells: Vec<Cell>,
    /// Never set for padding, which only follows from the rest.
    pub differs: bool,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Cell {
    /// Bytes, or `byte.bit`.
    pub offset: String,
    pub size: String,
    pub mask: String,
}

impl Cell {
    fn of(span: Span, in_bits: bool) -> Self {
        let (offset, size) = if in_bits || !span.bit_offset.is_multiple_of(8) || !span.bit_size.is_multiple_of(8) {
            (format!("{}.{}", span.offset, span.bit_offset % 8), counted(span.bit_size as usize, "bit"))
        } else {
            (span.offset.to_string(), span.size.to_string())
        };
        Self { offset, size, mask: String::new() }
    }
}

/// The members, matched by name, with their padding; then the sizes.
pub(crate) fn rows(layouts: &[&TypeLayout]) -> Vec<Row> {
    let mut rows = Vec::new();
    level(&layouts.iter().map(|layout| (layout.span(), layout.members.as_slice())).collect::<Vec<_>>(), 0, &mut rows);
    let sizes = layouts.iter().map(|layout| Cell { size: layout.size.to_string(), ..Cell::default() });
    rows.push(compared("(size)".into(), String::new(), sizes.collect()));
    rows
}

fn compared(name: String, type_name: String, cells: Vec<Cell>) -> Row {
    Row { name, type_name, differs: cells.iter().any(|cell| *cell != cells[0]), cells }
}

fn level(sides: &[(Span, &[Member])], depth: usize, rows: &mut Vec<Row>) {
    let indent = "  ".repeat(depth);
    let gaps: Vec<_> = sides.iter().map(|(within, members)| within.gaps(members)).collect();
    let padding = |indices: &[Option<usize>]| {
        let cells = indices.iter().zip(&gaps).map(|(index, gaps)| Some(Cell::of(gaps[(*index)?]?, false)));
        let cells: Vec<_> = cells.collect();
        cells.iter().any(Option::is_some).then(|| Row {
            name: format!("{indent}(padding)"),
            cells: cells.into_iter().map(Option::unwrap_or_default).collect(),
            ..Row::default()
        })
    };
    for (first, indices) in matched(sides) {
        rows.extend(padding(&indices));
        let members: Vec<_> = indices.iter().zip(sides).map(|(index, (_, all))| Some(&all[(*index)?])).collect();
        let cell = |it: &Member| Cell { mask: it.mask.clone(), ..Cell::of(it.span, it.bit_field) };
        let absent = || Cell { size: "absent".into(), ..Cell::default() };
        let cells = members.iter().map(|member| member.map_or_else(absent, cell)).collect();
        rows.push(compared(format!("{indent}{}", visible(&first.name)), visible(&first.type_name).into(), cells));
        let inner = members.iter().map(|it| it.map(|it| (it.span, it.members.as_slice())).unwrap_or_default());
        level(&inner.collect::<Vec<_>>(), depth + 1, rows);
    }
    rows.extend(padding(&sides.iter().map(|(_, members)| Some(members.len())).collect::<Vec<_>>()));
}

/// Each name with its index on each side. One that an earlier side lacks follows its own predecessor.
fn matched<'a>(sides: &[(Span, &'a [Member])]) -> Vec<(&'a Member, Vec<Option<usize>>)> {
    let mut all: Vec<(&Member, Vec<Option<usize>>)> = Vec::new();
    for (side, (_, members)) in sides.iter().enumerate() {
        let mut next = 0;
        for (index, member) in members.iter().enumerate() {
            let mut candidates = (next..all.len()).chain(0..next).filter(|_| side > 0);
            let at = candidates.find(|&at| all[at].0.name == member.name).unwrap_or_else(|| {
                all.insert(next, (member, vec![None; sides.len()]));
                next
            });
            all[at].1[side] = Some(index);
            next = at + 1;
        }
    }
    all
}

/// Without the middle of each long run of rows that agree.
pub(crate) fn folded(rows: &[Row]) -> Vec<Row> {
    let fold = |run: &[Row]| match run {
        [first, middle @ .., last] if !first.differs && run.len() > LONGEST_RUN => {
            let (name, cells) =
                (format!("({} more rows agree)", middle.len()), vec![Cell::default(); first.cells.len()]);
            vec![first.clone(), Row { name, cells, ..Row::default() }, last.clone()]
        }
        _ => run.to_vec(),
    };
    let agrees = |row: &Row| row.cells.iter().all(|cell| *cell == row.cells[0]);
    rows.chunk_by(|a, b| agrees(a) && agrees(b)).flat_map(fold).collect()
}

/// A table in a fixed pitch, with `titles` over the layouts. Each row that differs begins with `!`.
pub(crate) fn lines(titles: &[&str], rows: &[Row]) -> Vec<String> {
    let has_masks = rows.iter().flat_map(|row| &row.cells).any(|cell| !cell.mask.is_empty());
    let heading =
        Cell { offset: "offset".into(), size: "size".into(), mask: if has_masks { "mask" } else { "" }.into() };
    let type_name = if rows.iter().any(|row| !row.type_name.is_empty()) { "type" } else { "" }.into();
    let header = Row { name: "member".into(), type_name, cells: vec![heading; titles.len()], differs: false };
    let rows: Vec<_> = [&header].into_iter().chain(rows).collect();
    let widest = |text: &dyn Fn(&Row) -> &str| rows.iter().map(|row| text(row).chars().count()).max().unwrap_or(0);
    let (names, types) = (widest(&|row| &row.name), widest(&|row| &row.type_name));
    let start =
        |row: &&Row| format!("{} {:names$}  {:types$}", if row.differs { '!' } else { ' ' }, row.name, row.type_name);
    let mut lines: Vec<_> = [&Row::default()].iter().chain(&rows).map(start).collect();
    for (side, title) in titles.iter().map(|title| visible(title)).enumerate() {
        let (offsets, sizes) = (widest(&|row| &row.cells[side].offset), widest(&|row| &row.cells[side].size));
        let text = |Cell { offset, size, mask }: &Cell| format!("{offset:>offsets$}  {size:>sizes$}  {mask}");
        let column: Vec<_> = [title.into()].into_iter().chain(rows.iter().map(|row| text(&row.cells[side]))).collect();
        let width = column.iter().map(|text| text.trim_end().chars().count()).max().unwrap_or(0);
        lines.iter_mut().zip(column).for_each(|(line, text)| *line += &format!(" | {:width$}", text.trim_end()));
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
