//! What `airtight layout` prints: one type on one target or several.

use serde::Serialize;

use crate::wording::{counted, visible};
use crate::{TypeLayout, drawing};

/// A type on one target.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct OnTarget {
    /// The target's name.
    pub target: String,
    /// `little-endian` or `big-endian`.
    pub byte_order: String,
    /// The type as C spells it.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The first C file that has it so.
    pub file: String,
    /// In bytes.
    pub align: u64,
    /// Its size, members and padding.
    #[serde(flatten)]
    pub layout: TypeLayout,
}

/// A line for each layout, and then one table of all. `name` is what was asked for.
pub fn text(name: &str, layouts: &[OnTarget]) -> String {
    let repeated = |it: &OnTarget| layouts.iter().filter(|other| other.target == it.target).count() > 1;
    let title = |it: &OnTarget| if repeated(it) { format!("{} in {}", it.target, it.file) } else { it.target.clone() };
    let titles: Vec<_> = layouts.iter().map(title).collect();
    let mut lines: Vec<_> = layouts.iter().zip(&titles).map(|(it, title)| headline(name, it, title)).collect();
    if layouts.iter().any(|it| !it.layout.members.is_empty()) {
        let rows = drawing::rows(&layouts.iter().map(|it| &it.layout).collect::<Vec<_>>());
        lines.push(String::new());
        lines.extend(drawing::lines(&titles.iter().map(String::as_str).collect::<Vec<_>>(), &rows));
        if rows.iter().flat_map(|row| &row.cells).any(|cell| !cell.mask.is_empty()) {
            lines.push(
                "\nAn offset 4.3 is 3 bits into byte 4. A mask shows the bits in each byte from that one on.".into(),
            );
        }
    }
    lines.join("\n") + "\n"
}

fn headline(name: &str, it: &OnTarget, title: &str) -> String {
    let meaning = if it.type_name == name { String::new() } else { format!(" ({})", it.type_name) };
    let size = counted(it.layout.size as usize, "byte");
    visible(&format!("{name}{meaning} on {title}: {size}, aligned to {}, {}", it.align, it.byte_order)).into_owned()
}

/// The same for programs.
pub fn json(name: &str, layouts: &[OnTarget]) -> String {
    format!("{:#}\n", serde_json::json!({ "format": 1, "name": name, "layouts": layouts }))
}
