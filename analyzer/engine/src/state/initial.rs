//! Memory as the program starts.

use airtight_domains::{Cell, Content, Int, Value, Width};
use airtight_ir::{Initial, ObjectId, Storage as Lifetime};

use super::{Ghost, State, Storage};
use crate::interpreter::Interpreter;

impl Interpreter<'_> {
    /// Builds the state at the start, and sets the constants aside.
    pub(crate) fn initial_state(&mut self) -> State {
        let mut state = State::default();
        for (id, object) in self.program.objects.iter() {
            let region = self.regions.of_object(id);
            let capacity = self.regions.capacity(region);
            let content = match &object.storage {
                Lifetime::Automatic | Lifetime::Temporary => continue,
                Lifetime::Literal(bytes) => {
                    self.initialized(capacity, &[Initial::Bytes { offset: Default::default(), bytes: bytes.clone() }])
                }
                Lifetime::Static(parts) => self.initialized(capacity, parts),
                Lifetime::External { .. } => self.bytes(Cell::any(8), capacity),
            };
            let storage = match object.size {
                Some(_) => content.into(),
                None => Storage::sized(content, Int::range(0, capacity.into())),
            };
            if self.regions.is_constant(region) {
                self.constants.insert(id, storage);
            } else {
                state.set(region, storage);
            }
        }
        for ghost in Ghost::ALL {
            let region = self.regions.of_ghost(ghost);
            let capacity = self.regions.capacity(region);
            if ghost.is_opaque() {
                state.set(region, Storage::sized(self.bytes(Cell::any(8), capacity), Int::range(1, capacity.into())));
            } else {
                self.set_ghost(&mut state, ghost, &Value::constant(0));
            }
        }
        state
    }

    pub(super) fn constant(&self, object: ObjectId) -> Storage {
        let unknown = || self.bytes(Cell::any(8), self.regions.capacity(self.regions.of_object(object))).into();
        self.constants.get(&object).cloned().unwrap_or_else(unknown)
    }

    fn initialized(&mut self, size: u64, parts: &[Initial]) -> Content {
        let mut content = self.bytes(Cell::byte(Int::constant(0)), size);
        for part in parts {
            let (offset, piece) = match part {
                Initial::Bytes { offset, bytes } => (
                    offset.0 * 8,
                    Content::of_cells(bytes.iter().map(|&byte| Cell::byte(Int::constant(byte.into()))), self.order),
                ),
                Initial::Scalar { offset, width, .. } if width.0 > 64 => {
                    (offset.0, self.bytes(Cell::any(8), width.0 / 8))
                }
                Initial::Scalar { offset, width, value } => {
                    let width = Width { bits: width.0 as u8, ..self.width(value.ty) };
                    let value = self.peek(&State::default(), value).unwrap_or_else(|| self.any(value.ty));
                    if value.as_constant() == Some(0)
                        && content.cell(offset.0, width.bits).value.as_constant() == Some(0)
                    {
                        continue;
                    }
                    (offset.0, Content::filled(Cell::new(&value, width), 1, self.order))
                }
            };
            if offset + piece.size() <= content.size() {
                content.store(offset, &piece);
            }
        }
        content
    }
}
