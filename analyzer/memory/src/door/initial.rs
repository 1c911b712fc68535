//! Memory as the program starts.

use airtight_domains::{Cell, Content, Int, Value, Width};
use airtight_ir::{Initial, Storage as Lifetime};

use crate::context::Memory;
use crate::regions::Ghost;
use crate::state::{State, Storage};

/// Gives the value of an expression in an initialiser.
type Evaluate = fn(&mut Memory, &State, &airtight_ir::Expr) -> Option<Value>;

/// Builds the state at the start, and sets the constants aside.
pub fn initialize(memory: &mut Memory, evaluate: Evaluate) {
    let mut state = State::default();
    for (id, object) in memory.program.objects.iter() {
        let region = memory.regions.of_object(id);
        let capacity = memory.regions.capacity(region);
        let content = match &object.storage {
            Lifetime::Automatic | Lifetime::Temporary => continue,
            Lifetime::Literal(bytes) => initialized(
                memory,
                capacity,
                &[Initial::Bytes { offset: Default::default(), bytes: bytes.clone() }],
                evaluate,
            ),
            Lifetime::Static(parts) => initialized(memory, capacity, parts, evaluate),
            Lifetime::External { .. } => memory.bytes(Cell::any(8), capacity),
        };
        memory.note_pointees(region, &content);
        let storage = match object.size {
            Some(_) => content.into(),
            None => Storage::sized(content, Int::range(0, capacity.into())),
        };
        if memory.regions.is_constant(region) {
            memory.constants.insert(id, storage);
        } else {
            state.set(region, storage);
        }
    }
    for ghost in Ghost::ALL {
        let region = memory.regions.of_ghost(ghost);
        let capacity = memory.regions.capacity(region);
        if ghost.is_opaque() {
            state.set(region, Storage::sized(memory.bytes(Cell::any(8), capacity), Int::range(1, capacity.into())));
        } else {
            memory.set_ghost(&mut state, ghost, &Value::constant(0));
        }
    }
    memory.initial = state;
}

fn initialized(memory: &mut Memory, size: u64, parts: &[Initial], evaluate: Evaluate) -> Content {
    let mut content = memory.bytes(Cell::byte(Int::constant(0)), size);
    for part in parts {
        let (offset, piece) = match part {
            Initial::Bytes { offset, bytes } => (
                offset.0 * 8,
                Content::of_cells(bytes.iter().map(|&byte| Cell::byte(Int::constant(byte.into()))), memory.order),
            ),
            Initial::Scalar { offset, width, .. } if width.0 > 64 => {
                (offset.0, memory.bytes(Cell::any(8), width.0 / 8))
            }
            Initial::Scalar { offset, width, value } => {
                let width = Width { bits: width.0 as u8, ..memory.width(value.ty) };
                let value = evaluate(memory, &State::default(), value).unwrap_or_else(|| memory.any(value.ty));
                if value.as_constant() == Some(0) && content.cell(offset.0, width.bits).value.as_constant() == Some(0) {
                    continue;
                }
                (offset.0, Content::filled(Cell::new(&value, width), 1, memory.order))
            }
        };
        if offset + piece.size() <= content.size() {
            content.store(offset, &piece);
        }
    }
    content
}
