//! Integer and floating types, promotions and the usual arithmetic conversions (C17 6.3.1).

use airtight_targets::{Abi, Bytes, Integer, IntegerType, Shape};

use super::{Type, TypeKind, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Bool,
    /// `char` without a sign, which is a type of its own.
    PlainChar,
    Standard(Integer),
}

impl Rank {
    pub const INT: Self = Self::Standard(Integer::Int);

    pub fn shape(self, abi: &Abi) -> Shape {
        match self {
            Self::Bool | Self::PlainChar => Shape::BYTE,
            Self::Standard(rank) => abi.integer(rank),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    pub rank: Rank,
    pub signed: bool,
    /// The bits of its values. As in GCC, a bit-field has a type of exactly its width, so one that is wider than
    /// `int` is not promoted and its arithmetic wraps at that width.
    pub bits: u32,
}

impl IntType {
    pub fn least(self) -> i128 {
        if self.signed { -1 << (self.bits - 1) } else { 0 }
    }

    pub fn greatest(self) -> i128 {
        (1 << (self.bits - u32::from(self.signed))) - 1
    }

    pub fn holds(self, value: i128) -> bool {
        (self.least()..=self.greatest()).contains(&value)
    }

    /// The result of converting a value to this type.
    pub fn convert(self, value: i128) -> i128 {
        let spare = 128 - self.bits;
        match self.rank {
            Rank::Bool => (value != 0).into(),
            _ if self.signed => value << spare >> spare,
            _ => value & self.greatest(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatType {
    /// `__fp16`, which is promoted to `float`.
    Half,
    Float,
    Double,
    LongDouble,
}

impl FloatType {
    pub fn shape(self, abi: &Abi) -> Shape {
        match self {
            Self::Half => abi.short,
            Self::Float => abi.float,
            Self::Double => abi.double,
            Self::LongDouble => abi.long_double,
        }
    }
}

impl Types {
    pub fn int_type(&self, rank: Rank, signed: bool) -> IntType {
        let bits = if rank == Rank::Bool { 1 } else { rank.shape(&self.abi).size.bits().0 as u32 };
        IntType { rank, signed, bits }
    }

    pub fn integer(&mut self, rank: Rank, signed: bool) -> Type {
        self.intern(TypeKind::Int(self.int_type(rank, signed)))
    }

    pub fn standard(&mut self, integer: IntegerType) -> Type {
        self.integer(Rank::Standard(integer.rank), integer.signed)
    }

    /// The first of `int`, `signed char`, `short`, `long` and `long long` that has this size.
    pub fn of_size(&mut self, size: Bytes, signed: bool) -> Option<Type> {
        let standard = [Integer::Int, Integer::Char, Integer::Short, Integer::Long, Integer::LongLong];
        let mut ranks = standard.map(Rank::Standard).into_iter();
        let rank = ranks.find(|rank| rank.shape(&self.abi).size == size)?;
        Some(self.integer(rank, signed))
    }

    pub fn int(&mut self) -> Type {
        self.integer(Rank::INT, true)
    }

    pub fn bool(&mut self) -> Type {
        self.integer(Rank::Bool, false)
    }

    pub fn char(&mut self) -> Type {
        self.integer(Rank::PlainChar, self.abi.signed_char)
    }

    pub fn size_t(&mut self) -> Type {
        self.standard(self.abi.size_type)
    }

    pub fn ptrdiff_t(&mut self) -> Type {
        self.standard(self.abi.ptrdiff_type)
    }

    pub fn float(&mut self, float: FloatType) -> Type {
        self.intern(TypeKind::Float(float))
    }

    /// An integer type, or the one that a complete enumeration is compatible with.
    pub fn as_int(&self, ty: Type) -> Option<IntType> {
        match self.kind(ty) {
            TypeKind::Int(int) => Some(*int),
            TypeKind::Enum(id) => self.enumeration(*id).underlying,
            _ => None,
        }
    }

    pub fn as_float(&self, ty: Type) -> Option<FloatType> {
        if let TypeKind::Float(float) = self.kind(ty) { Some(*float) } else { None }
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        self.as_int(ty).is_some()
    }

    pub fn is_bool(&self, ty: Type) -> bool {
        self.as_int(ty).is_some_and(|int| int.rank == Rank::Bool)
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_integer(ty) || self.as_float(ty).is_some()
    }

    /// The type that a bit-field's value has.
    pub fn narrowed(&mut self, declared: Type, bits: u32) -> Type {
        let Some(int) = self.as_int(declared).filter(|int| int.bits != bits) else { return declared };
        let narrow = match self.of_size(Bytes((bits / 8).into()), int.signed) {
            Some(standard) if bits.is_multiple_of(8) => standard,
            _ => self.intern(TypeKind::Int(IntType { bits, ..int })),
        };
        self.qualified(narrow, declared.qualifiers)
    }

    /// The integer promotions; other types stay.
    pub fn promoted(&mut self, ty: Type) -> Type {
        let Some(int) = self.as_int(ty) else { return ty.plain() };
        let bits = self.int_type(Rank::INT, true).bits;
        match int.rank {
            _ if int.bits < bits => self.int(),
            rank if rank < Rank::INT => self.integer(Rank::INT, int.signed),
            _ => self.intern(TypeKind::Int(int)),
        }
    }

    /// The default argument promotions.
    pub fn promoted_argument(&mut self, ty: Type) -> Type {
        if self.as_float(ty).is_some_and(|float| float < FloatType::Double) {
            self.float(FloatType::Double)
        } else {
            self.promoted(ty)
        }
    }

    /// The type to which the usual arithmetic conversions bring two arithmetic types.
    pub fn common(&mut self, left: Type, right: Type) -> Type {
        if let Some(float) = self.as_float(left).max(self.as_float(right)) {
            return self.float(float.max(FloatType::Float));
        }
        let (left, right) = (self.promoted(left), self.promoted(right));
        match (self.as_int(left), self.as_int(right)) {
            (Some(a), Some(b)) if a.bits == b.bits => {
                self.intern(TypeKind::Int(IntType { rank: a.rank.max(b.rank), signed: a.signed && b.signed, ..a }))
            }
            (Some(a), Some(b)) if a.bits < b.bits => right,
            _ => left,
        }
    }
}
