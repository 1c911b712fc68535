//! Random C types, each with the layout that this crate gives it.

use std::fmt::Write;

use airtight_targets::{Abi, BitField, Bits, Bytes, Integer, Member, Record, RecordKind, Shape};
use fastrand::Rng;

#[derive(Clone)]
struct Type {
    spelling: String,
    shape: Shape,
    /// The widest bit-field of this type; 0 if it is no integer.
    width: u64,
}

/// An object with one bit-field set to all ones, and the bits that must therefore be set.
pub struct Image {
    pub object: String,
    pub definition: String,
    pub bits: std::ops::Range<u64>,
}

/// C text that asserts our layout statically, but for the places of bit-fields, which only `images` can show.
pub struct Sample<'a> {
    abi: &'a Abi,
    random: Rng,
    scalars: Vec<Type>,
    records: Vec<Type>,
    pub source: String,
    pub images: Vec<Image>,
}

impl<'a> Sample<'a> {
    pub fn new(abi: &'a Abi, seed: u64, records: usize) -> Self {
        let (source, images) = (String::new(), Vec::new());
        let mut sample =
            Self { abi, random: Rng::with_seed(seed), scalars: Vec::new(), records: Vec::new(), source, images };
        sample.add_scalars();
        (0..12).for_each(|index| sample.add_enumeration(index));
        (0..records).for_each(|index| sample.add_record(index));
        sample
    }

    fn add_scalars(&mut self) {
        let abi = self.abi;
        let mut add = |spelling: String, shape, width| self.scalars.push(Type { spelling, shape, width });
        for rank in [Integer::Char, Integer::Short, Integer::Int, Integer::Long, Integer::LongLong] {
            let shape = abi.integer(rank);
            for integer in [rank.signed(), rank.unsigned(), rank.unsigned()] {
                add(integer.to_string(), shape, shape.size.bits().0);
            }
        }
        add("_Bool".into(), Shape::BYTE, 1);
        for (spelling, shape) in
            [("float", abi.float), ("double", abi.double), ("long double", abi.long_double), ("void *", abi.pointer)]
        {
            add(spelling.into(), shape, 0);
        }
        for (name, rank, align) in
            [("loose", Integer::Int, 1), ("half", Integer::LongLong, 2), ("wide", Integer::Short, 8)]
        {
            writeln!(self.source, "typedef {} {name} __attribute__((aligned({align})));", rank.unsigned()).unwrap();
            let size = abi.integer(rank).size;
            add(name.into(), Shape { size, align: Bytes(align) }, size.bits().0);
        }
    }

    fn add_enumeration(&mut self, index: usize) {
        let mut bound =
            || (1i128 << self.random.choice([0, 7, 8, 15, 16, 31, 32, 40]).unwrap()) - self.random.i128(0..2);
        let (least, greatest) = (-bound(), bound());
        let least = if self.random.bool() { 0 } else { least };
        let packed = self.one_in(4);
        let integer = self.abi.enumeration(least, greatest, packed).unwrap();
        let (spelling, shape) = (format!("enum e{index}"), self.abi.integer(integer.rank));
        let attributes = attributes(packed, None);
        let definition = format!("{spelling} {{ a{index} = {least}LL, b{index} = {greatest}LL }}{attributes};");
        writeln!(self.source, "{definition}").unwrap();
        self.assert(&format!("(({spelling})-1 < 0) == {}", u8::from(integer.signed)), &definition);
        self.assert(&format!("sizeof({spelling}) == {}", shape.size), &definition);
        self.scalars.push(Type { spelling, shape, width: shape.size.bits().0 });
    }

    fn add_record(&mut self, index: usize) {
        let kind = if self.one_in(5) { RecordKind::Union } else { RecordKind::Struct };
        let pragma_pack = self.alignment(5);
        let record = Record { kind, packed: self.one_in(5), aligned: self.alignment(8), pragma_pack };
        let count = self.random.usize(0..9);
        let (members, declarations): (Vec<_>, String) = (0..count).map(|index| self.member(index)).unzip();
        let layout = self.abi.lay_out(record, &members).unwrap();

        let spelling = format!("{} r{index}", if kind == RecordKind::Union { "union" } else { "struct" });
        let body = format!("{spelling} {{{declarations} }}{};", attributes(record.packed, record.aligned));
        let definition = match pragma_pack {
            Some(limit) => format!("_Pragma(\"pack(push, {limit})\") {body} _Pragma(\"pack(pop)\")"),
            None => body,
        };
        writeln!(self.source, "{definition}").unwrap();
        let Shape { size, align } = layout.shape;
        self.assert(&format!("sizeof({spelling}) == {size} && _Alignof({spelling}) == {align}"), &definition);
        for (number, (member, place)) in members.iter().zip(layout.members).enumerate() {
            match member.bit_field {
                None => {
                    let offset = format!("__builtin_offsetof({spelling}, m{number}) * 8 == {}", place.offset);
                    let align = format!("__alignof__((({spelling} *)0)->m{number}) == {}", place.align);
                    self.assert(&format!("{offset} && {align}"), &definition);
                }
                Some(BitField { width, named: true }) => {
                    let object = format!("image_{index}_{number}");
                    writeln!(self.source, "const {spelling} {object} = {{ .m{number} = -1 }};").unwrap();
                    let bits = place.offset.0..(place.offset + width).0;
                    self.images.push(Image { object, definition: definition.clone(), bits });
                }
                Some(BitField { named: false, .. }) => {}
            }
        }
        if size <= Bytes(200) {
            self.records.push(Type { spelling, shape: layout.shape, width: 0 });
        }
    }

    fn member(&mut self, index: usize) -> (Member, String) {
        let pool = if self.random.u8(..6) == 0 && !self.records.is_empty() { &self.records } else { &self.scalars };
        let Type { spelling, mut shape, width } = pool[self.random.usize(..pool.len())].clone();
        let (packed, aligned) = (self.one_in(10), self.alignment(12));
        let mut declarator = format!("m{index}");
        let mut bit_field = None;
        if width > 0 && self.random.bool() {
            let whole = self.random.choice([0, 8, 16, 32, 64]).unwrap().min(width);
            let width = if self.one_in(3) { whole } else { self.random.u64(1..=width) };
            let named = width > 0 && !self.one_in(6);
            declarator = format!("{} : {width}", if named { &declarator } else { "" });
            bit_field = Some(BitField { width: Bits(width), named });
        } else if self.one_in(4) && shape.size.0.is_multiple_of(shape.align.0) {
            let length = self.random.u64(0..6);
            write!(declarator, "[{length}]").unwrap();
            shape.size = shape.size * length;
        }
        let declaration = format!(" {spelling} {declarator}{};", attributes(packed, aligned));
        (Member { shape, bit_field, packed, aligned }, declaration)
    }

    fn assert(&mut self, condition: &str, definition: &str) {
        writeln!(self.source, "_Static_assert({condition}, {definition:?});").unwrap();
    }

    fn one_in(&mut self, cases: u32) -> bool {
        self.random.u32(..cases) == 0
    }

    fn alignment(&mut self, one_in: u32) -> Option<Bytes> {
        self.one_in(one_in).then(|| Bytes(1 << self.random.u32(0..5)))
    }
}

fn attributes(packed: bool, aligned: Option<Bytes>) -> String {
    let packed = if packed { " __attribute__((packed))" } else { "" };
    format!("{packed}{}", aligned.map(|align| format!(" __attribute__((aligned({align})))")).unwrap_or_default())
}
