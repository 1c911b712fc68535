//! The layout of one named type, for people to read. It needs no use of the type, and no program that links.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use airtight_targets::{Bits, Bytes, Shape, Target};

use crate::preprocess::{self, Workspace};
use crate::tree::Tree;
use crate::types::{Field, Length, Type};
use crate::{Diagnostic, Unit, parse};

/// Members of members are listed until there are this many, since nesting can double their number at each level.
const MOST_PARTS: usize = 5000;
const DEEPEST_PART: usize = 32;

/// What the units of a project mean by one name.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outlines {
    /// Each distinct meaning.
    pub outlines: Vec<Outline>,
    /// The names that units without it do have, to suggest one.
    pub names: BTreeSet<String>,
}

/// A complete type.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outline {
    /// The first C file that has it.
    pub unit: PathBuf,
    /// As C writes it, without typedefs.
    pub spelling: String,
    /// Its size and alignment.
    pub shape: Shape,
    /// Its members, in order.
    pub parts: Vec<Part>,
}

/// A member; or in an array of records the first element, or all others.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Such as `crc`, `<member 2>` for an anonymous one, `[0]` or `[1..=9]`.
    pub name: String,
    /// Its type.
    pub spelling: String,
    /// From the start of the outermost type.
    pub offset: Bits,
    /// 0 for a flexible array.
    pub size: Bits,
    /// Whether it is a bit-field.
    pub bit_field: bool,
    /// Its own parts.
    pub parts: Vec<Part>,
}

/// Looks `name` up at the end of each unit: as a variable, a type name made of words, or a tag.
///
/// # Errors
///
/// The first error of each unit that has one.
pub fn outline(name: &str, units: &[Unit], target: &Target, root: &Path) -> Result<Outlines, Vec<Diagnostic>> {
    let join = |each: Vec<Result<Outline, Vec<String>>>| {
        let mut all = Outlines::default();
        for found in each {
            match found {
                Ok(new) if all.outlines.iter().any(|it| it.shape == new.shape && it.parts == new.parts) => {}
                Ok(new) => all.outlines.push(new),
                Err(names) => all.names.extend(names),
            }
        }
        Ok(all)
    };
    crate::each_unit(units, root, |unit, workspace| of_unit(name, unit, target, workspace), join)
}

fn of_unit(
    name: &str,
    unit: &Unit,
    target: &Target,
    workspace: &Workspace,
) -> Result<Result<Outline, Vec<String>>, Diagnostic> {
    let mut target = target.clone();
    unit.flags.apply_to(&mut target.abi);
    let text = preprocess::preprocess(unit, &target, workspace)?;
    let (tree, found) = parse::look_up(name, text, unit, target.abi)?;
    Ok(found.map(|ty| Outline {
        unit: unit.path.clone(),
        spelling: tree.spell(ty),
        shape: Shape { size: tree.types.size(ty).unwrap_or_default(), align: tree.types.align(ty) },
        parts: Outliner { tree: &tree, listed: 0 }.parts(ty, Bits(0), 0),
    }))
}

struct Outliner<'a> {
    tree: &'a Tree,
    listed: usize,
}

impl Outliner<'_> {
    fn parts(&mut self, ty: Type, start: Bits, depth: usize) -> Vec<Part> {
        let tree = self.tree;
        if self.listed > MOST_PARTS || depth > DEEPEST_PART {
            return Vec::new();
        }
        if let Some((element, Length::Fixed(count @ 1..))) = tree.types.as_array(ty) {
            return self.elements(element, count, start, depth);
        }
        let part = |(index, field): (usize, &Field)| {
            let name = field.name.map_or_else(|| format!("<member {}>", index + 1), |it| tree.symbols.text(it).into());
            let whole = self.part(name, field.ty, start + field.offset, depth);
            Part { size: field.width.unwrap_or(whole.size), bit_field: field.width.is_some(), ..whole }
        };
        tree.types.fields(ty).iter().enumerate().map(part).collect()
    }

    fn elements(&mut self, element: Type, count: u64, start: Bits, depth: usize) -> Vec<Part> {
        let first = self.part("[0]".into(), element, start, depth);
        let others = Part {
            name: if count == 2 { "[1]".into() } else { format!("[1..={}]", count - 1) },
            spelling: first.spelling.clone(),
            offset: start + first.size,
            size: first.size * (count - 1),
            bit_field: false,
            parts: Vec::new(),
        };
        match count {
            _ if first.parts.is_empty() => Vec::new(),
            1 => vec![first],
            _ => vec![first, others],
        }
    }

    fn part(&mut self, name: String, ty: Type, offset: Bits, depth: usize) -> Part {
        self.listed += 1;
        let size = self.tree.types.size(ty).map_or(Bits(0), Bytes::bits);
        Part {
            name,
            spelling: self.tree.spell(ty),
            offset,
            size,
            bit_field: false,
            parts: self.parts(ty, offset, depth + 1),
        }
    }
}
