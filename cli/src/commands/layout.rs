//! `airtight layout`.

use airtight_frontend::{Outline, Part};
use airtight_reports::layout::{self, OnTarget};
use airtight_reports::{Member, Span, TypeLayout};
use airtight_targets::{Bits, ByteOrder};
use clap::{ArgAction, Args};

use crate::arguments::Analysis;
use crate::failure::Failure;
use crate::project::paths::spelled;
use crate::project::{Format, Project};
use crate::{Outcome, console, pipeline};

#[derive(Args)]
#[command(mut_arg("target", |target| target.action(ArgAction::Append).help(TARGET)))]
pub struct Arguments {
    /// A type such as "struct frame", a tag, a typedef, or a variable at file scope
    #[arg(value_name = "TYPE")]
    name: String,
    /// Each `--target`, in its order.
    #[arg(skip)]
    pub targets: Vec<String>,
    #[command(flatten)]
    pub analysis: Analysis,
}

const TARGET: &str = "A built-in target or a target file; repeat it to set targets side by side";

pub fn run(Arguments { mut name, targets, mut analysis }: Arguments) -> Result<Outcome, Failure> {
    if ["struct", "union", "enum"].contains(&name.as_str()) && !analysis.inputs.is_empty() {
        name = format!("{name} {}", analysis.inputs.remove(0).display());
    }
    let targets = if targets.is_empty() { vec![None] } else { targets.into_iter().map(Some).collect() };
    let mut layouts = Vec::new();
    for target in targets {
        analysis.settings.target = target;
        let project = Project::load_with_headers(&analysis.inputs, analysis.settings.clone())?;
        layouts.extend(look_up(&name, &project)?);
    }
    console::print(&match analysis.settings.format.unwrap_or_default() {
        Format::Text => layout::text(&name, &layouts),
        Format::Json => layout::json(&name, &layouts),
        Format::Sarif | Format::Junit => return Err(Failure::new("`layout` has the formats text and json")),
    })?;
    Ok(Outcome::Pass)
}

/// Files may give one name several meanings, and then each is drawn.
fn look_up(name: &str, project: &Project) -> Result<Vec<OnTarget>, Failure> {
    let Project { units, target, root, .. } = project;
    let found = pipeline::in_front_end(project, || airtight_frontend::outline(name, units, target, root.path()))?;
    if found.outlines.is_empty() {
        let failure = Failure::new(format!("no complete type and no variable is named `{name}` at file scope"));
        return Err(failure.suggest(name, found.names.iter().map(String::as_str)));
    }
    let order = target.abi.byte_order;
    let on_target = |it: Outline| OnTarget {
        target: target.name.clone(),
        byte_order: order.to_string(),
        type_name: it.spelling,
        file: spelled(&it.unit),
        align: it.shape.align.0,
        layout: TypeLayout::new(it.shape.size.0, members(it.parts, order)),
    };
    Ok(found.outlines.into_iter().map(on_target).collect())
}

fn members(parts: Vec<Part>, order: ByteOrder) -> Vec<Member> {
    let member = |part: Part| Member {
        name: part.name,
        type_name: part.spelling,
        span: Span::of_bits(part.offset.0, part.size.0),
        bit_field: part.bit_field,
        mask: if part.bit_field { mask(part.offset, part.size, order) } else { String::new() },
        members: members(part.parts, order),
    };
    parts.into_iter().map(member).collect()
}

fn mask(offset: Bits, width: Bits, order: ByteOrder) -> String {
    let field = offset.0..offset.0 + width.0;
    let byte = |index: u64| {
        let bits = (0..8).filter(|bit| field.contains(&(8 * index + bit))).fold(0u8, |bits, bit| bits | 1 << bit);
        format!("{:02x}", if order == ByteOrder::Big { bits.reverse_bits() } else { bits })
    };
    (offset.floor_bytes().0..(offset + width).ceil_bytes().0).map(byte).collect::<Vec<_>>().join(" ")
}
