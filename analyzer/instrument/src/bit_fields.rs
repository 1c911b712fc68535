//! Bit-fields, read and written through the bytes or the word that holds them.

use airtight_ir::{BitField, ByteOrder, IntType, Scalar};

use crate::places::Spot;
use crate::syntax;
use crate::units::Writer;

/// The part of a bit-field that lies in one unit of memory.
pub struct Chunk {
    /// Of the unit, in bytes.
    pub offset: u64,
    /// Of the part's lowest bit in the unit.
    pub shift: u64,
    /// Of that bit in the field's value.
    pub from: u64,
    pub width: u64,
}

impl Chunk {
    pub fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }
}

/// All in bits.
pub fn chunks(first: u64, width: u64, unit: u64, order: ByteOrder) -> impl Iterator<Item = Chunk> {
    let end = first + width;
    (first / unit..end.div_ceil(unit)).map(move |index| {
        let (start, low, high) = (index * unit, first.max(index * unit), end.min((index + 1) * unit));
        let (shift, from) = match order {
            ByteOrder::Little => (low - start, low - first),
            ByteOrder::Big => (start + unit - high, end - high),
        };
        Chunk { offset: start / 8, shift, from, width: high - low }
    })
}

impl Writer<'_> {
    /// A register needs an access as wide as the field's type. Elsewhere bytes will do, and never touch a neighbour.
    fn units(&mut self, spot: &Spot, field: BitField, int: IntType) -> Vec<(String, Chunk)> {
        let (first, width, whole) = (field.offset.0, field.width.0, u64::from(syntax::holder(int).bits));
        let is_in_one = first / whole == (first + width - 1) / whole && spot.align * 8 >= whole;
        let bits = if spot.volatile && is_in_one { whole } else { 8 };
        let view = self.view(Scalar::Int(IntType { bits: bits as u8, signed: false }), bits / 8, spot.volatile);
        let unit = |chunk: Chunk| (format!("*({view} *)({} + {})", spot.address, chunk.offset), chunk);
        chunks(first, width, bits, self.program.machine.byte_order).map(unit).collect()
    }

    pub fn read_bits(&mut self, spot: &Spot, field: BitField, int: IntType) -> String {
        let wide = syntax::int_name(syntax::unsigned(int));
        let part = |(unit, chunk): (String, Chunk)| {
            format!("(({wide}){unit} >> {} & {:#x}u) << {}", chunk.shift, chunk.mask(), chunk.from)
        };
        let parts: Vec<String> = self.units(spot, field, int).into_iter().map(part).collect();
        let value =
            crate::arithmetic::wrap(&format!("({})", parts.join(" | ")), IntType { bits: field.width.0 as u8, ..int });
        format!("(({}){value})", syntax::int_name(int))
    }

    pub fn write_bits(&mut self, spot: &Spot, field: BitField, int: IntType, value: &str) {
        let wide = syntax::int_name(syntax::unsigned(int));
        let value = self.temporary(wide, value);
        for (unit, chunk) in self.units(spot, field, int) {
            let (mask, Chunk { shift, from, .. }) = (format!("({wide}){:#x}u", chunk.mask()), chunk);
            self.emit(format!("{unit} = ({unit} & ~({mask} << {shift})) | ({value} >> {from} & {mask}) << {shift}"));
        }
    }
}
