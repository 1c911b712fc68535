//! Selected cells: what is known of the one element that a pointer or an index now picks from many.
//!
//! A store to `entry->count` is weak if `entry` may aim at several elements, and a test of it narrows none. But as
//! long as `entry` keeps its value and nothing else writes there, the same path finds the same cell.

use airtight_domains::{Cell, Lattice, Region, Spread};
use airtight_ir::{Access, Base, Call, Expr, ExprKind, Operand, Scalar, Step};
use airtight_prepare::graph::Graph;
use smallvec::SmallVec;

use crate::context::Memory;
use crate::facts::{Event, Fact};
use crate::location::Location;
use crate::plan::Merge;
use crate::regions::is_transient;
use crate::state::{Path, Selection, State};

/// The selected cells that a state remembers.
const MAX_SELECTIONS: usize = 12;

pub struct Selections;

impl Fact for Selections {
    fn hear(&self, memory: &mut Memory, state: &mut State, event: &Event) {
        state.selections.retain(|known| match *event {
            Event::Storing { region, spread, size, .. } => {
                let is_hit =
                    known.region == region && spread.may_overlap(size, &known.spread, known.cell.width.bits.into());
                !is_hit && !known.is_selected_by(region)
            }
            Event::Replacing(changes) => !changes.reach(memory, known.region, known.range()),
            Event::Returned(changes) => !changes.reach(memory, known.region, known.range()) && !known.holds_address(),
            Event::Removed(region) => known.region != region && !known.is_selected_by(region),
            Event::Redirected => !known.holds_address(),
            Event::Stored { .. } | Event::Blurred { .. } | Event::Tightened { .. } => true,
        });
    }

    fn merge(&self, _: &mut Memory, result: &mut State, [_, other]: [&State; 2], how: Merge) {
        result.selections.retain(|known| how == Merge::Join || known.follows_from(&other.selections));
        result.selections = result.selections.iter().filter_map(|known| known.joined_with(&other.selections)).collect();
    }

    fn includes(&self, _: &Memory, [state, other]: [&State; 2]) -> bool {
        state.selections.iter().all(|known| known.follows_from(&other.selections))
    }
}

impl Selection {
    /// The bits of its region that it may be in.
    fn range(&self) -> (u64, u64) {
        (self.spread.first(), self.spread.last() + u64::from(self.cell.width.bits))
    }

    fn is_selected_by(&self, register: Region) -> bool {
        self.path.registers.iter().any(|entry| entry.0 == register)
    }

    fn holds_address(&self) -> bool {
        self.cell.value.targets().iter().any(|target| is_transient(target.region))
    }

    fn counterpart<'s>(&self, among: &'s [Self]) -> Option<&'s Self> {
        among.iter().find(|other| {
            (&other.path, other.region, &other.spread) == (&self.path, self.region, &self.spread)
                && other.cell.width.bits == self.cell.width.bits
        })
    }

    /// Whether one of `others` says at least as much.
    fn follows_from(&self, others: &[Self]) -> bool {
        self.counterpart(others).is_some_and(|other| self.cell.includes(&other.cell))
    }

    /// What this and its counterpart among `others` both say.
    fn joined_with(&self, others: &[Self]) -> Option<Self> {
        self.counterpart(others).map(|other| Self { cell: self.cell.join(&other.cell), ..self.clone() })
    }
}

/// Adds `scale` bits times an operand to a path, if the operand is a constant or a register.
fn extend_path(memory: &mut Memory, path: &mut Path, operand: &Expr, scale: i128) -> Option<()> {
    match &operand.kind {
        ExprKind::Int(constant) => path.offset = path.offset.checked_add(constant.checked_mul(scale)?)?,
        ExprKind::Read(access) => {
            let register = access.place.object().filter(|&object| memory.prepared.is_register[object])?;
            path.registers.push((memory.regions.of_object(register), scale));
        }
        ExprKind::Convert { operand: inner, .. }
            if matches!((inner.ty, operand.ty), (Scalar::Int(_), Scalar::Int(_))) =>
        {
            memory.width(inner.ty).any().fits(memory.width(operand.ty)).then_some(())?;
            extend_path(memory, path, inner, scale)?;
        }
        ExprKind::Offset { pointer, index, scale: size } => {
            extend_path(memory, path, pointer, scale)?;
            extend_path(memory, path, index, scale * i128::from(*size))?;
        }
        _ => return None,
    }
    Some(())
}

fn path(memory: &mut Memory, access: &Access) -> Option<Path> {
    let offset = access.bit_field.map_or(0, |field| field.offset.0.into());
    let mut path = Path {
        object: access.place.object().map(|object| memory.regions.of_object(object)),
        registers: SmallVec::new(),
        offset,
    };
    if let Base::Pointer { pointer, .. } = &access.place.base {
        extend_path(memory, &mut path, pointer, 8)?;
    }
    for step in &access.place.steps {
        match step {
            Step::Member { offset, .. } => path.offset += i128::from(offset.0) * 8,
            Step::Index { index, stride, .. } => extend_path(memory, &mut path, index, i128::from(stride.0) * 8)?,
        }
    }
    Some(path).filter(|_| !access.volatile)
}

/// The cell of `bits` bits that an access surely finds, if it was selected before.
pub(crate) fn selected(memory: &mut Memory, state: &State, access: &Access, bits: u8) -> Option<Cell> {
    let path = if state.selections.is_empty() { None } else { self::path(memory, access) }?;
    state
        .selections
        .iter()
        .find(|known| known.path == path && known.cell.width.bits == bits)
        .map(|known| known.cell.clone())
}

/// Remembers what the cell of an access holds, if the access may go to several.
pub fn select(memory: &mut Memory, state: &mut State, access: &Access, location: &Location, cell: Cell) {
    let steady = |region: Region| !memory.is_shared(region) && memory.regions.fixed_size(region).is_some();
    let Some(spot) = location.sole().filter(|spot| spot.single().is_none() && steady(spot.region) && !location.flawed)
    else {
        return;
    };
    let (bits, capacity) = (u64::from(cell.width.bits), memory.regions.capacity(spot.region) * 8);
    // The same member of every element, so that paths which reach different elements still agree.
    let first = spot.spreads[0].first();
    let stride = spot
        .spreads
        .iter()
        .fold(0, |grain, spread| Spread::at(0).and(spread.first().abs_diff(first), 2).grain(spread.grain(grain)));
    let (Some(path), true) = (self::path(memory, access), stride > 0) else { return };
    let spread = Spread::at(first % stride).and(stride, (capacity - bits - first % stride) / stride + 1);
    state.selections.retain(|known| known.path != path);
    if state.selections.len() == MAX_SELECTIONS {
        state.selections.remove(0);
    }
    state.selections.push(Selection { path, cell, region: spot.region, spread });
}

/// The selections that a callee can use, with its parameters in the place of the caller's registers.
pub fn passed_selections(memory: &mut Memory, state: &State, call: &Call, callee: &Graph) -> Vec<Selection> {
    let mut renamed: Vec<(Region, Region)> = Vec::new();
    for (argument, &parameter) in
        call.arguments.iter().zip(&callee.body.parameters).filter(|_| !state.selections.is_empty())
    {
        let Operand::Scalar(Expr { kind: ExprKind::Read(access), ty }) = argument else { continue };
        let alike = memory.prepared.is_register[parameter]
            && memory.program.scalar(memory.program.objects[parameter].ty) == Some(*ty);
        if let Some(register) = access.place.object().filter(|&object| alike && memory.prepared.is_register[object]) {
            renamed.push((memory.regions.of_object(register), memory.regions.of_object(parameter)));
        }
    }
    let rename = |known: &Selection| {
        let to = |&(register, scale): &(Region, i128)| Some((renamed.iter().find(|pair| pair.0 == register)?.1, scale));
        let registers = known.path.registers.iter().map(to).collect::<Option<_>>()?;
        Some(Selection { path: Path { registers, ..known.path.clone() }, ..known.clone() })
    };
    state.selections.iter().filter_map(rename).collect()
}
