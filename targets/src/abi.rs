//! The facts of an application binary interface.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Bits, ByteOrder, Bytes, FloatFormat, Integer, IntegerType, Shape};

/// An instruction set, as the ELF header names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Machine {
    /// 32-bit ARM.
    Arm,
    /// 64-bit ARM.
    Aarch64,
    /// 32-bit PowerPC.
    PowerPc,
    /// 64-bit PowerPC.
    PowerPc64,
}

impl Machine {
    /// The machine with this `e_machine` number.
    pub fn from_elf(number: u16) -> Option<Self> {
        [Self::Arm, Self::Aarch64, Self::PowerPc, Self::PowerPc64].into_iter().find(|it| it.elf_number() == number)
    }

    /// Its `e_machine` number.
    pub const fn elf_number(self) -> u16 {
        match self {
            Self::PowerPc => 20,
            Self::PowerPc64 => 21,
            Self::Arm => 40,
            Self::Aarch64 => 183,
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Arm => "ARM",
            Self::Aarch64 => "AArch64",
            Self::PowerPc => "PowerPC",
            Self::PowerPc64 => "PowerPC64",
        })
    }
}

/// What the declared type of a bit-field means for its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BitFieldRule {
    /// A field stays within one unit of its type, and aligns the record like that type if it has a name.
    SystemV,
    /// The same, but an unnamed field aligns the record too.
    Aapcs,
}

/// Packing that applies to every record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Packing {
    /// Only what a record asks for itself.
    Natural,
    /// `-fpack-struct`: every record is packed, and `#pragma pack` is ignored.
    All,
    /// `-fpack-struct=N`: the limit on a member's alignment where no `#pragma pack` sets another.
    AtMost(Bytes),
}

/// Declares each fact once, for the complete [`Abi`] and for the [`AbiLayer`] that one description file holds.
macro_rules! facts {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// Sizes, alignments, signedness and layout rules. `char` and `_Bool` take one byte on every target.
        #[derive(Clone, Debug, PartialEq, Eq, Serialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub struct Abi {
            $($(#[$doc])* pub $name: $type,)*
        }

        #[derive(Clone, Debug, Default, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case", deny_unknown_fields)]
        pub(crate) struct AbiLayer {
            $($name: Option<$type>,)*
        }

        impl AbiLayer {
            pub fn over(self, base: Self) -> Self {
                Self { $($name: self.$name.or(base.$name),)* }
            }

            /// Fails with the key of the first fact that no layer gave.
            pub fn complete(self) -> Result<Abi, String> {
                Ok(Abi { $($name: self.$name.ok_or_else(|| stringify!($name).replace('_', "-"))?,)* })
            }
        }
    };
}

facts! {
    /// The instruction set.
    machine: Machine,
    /// The order of bytes in a scalar, and of bit-fields in their unit.
    byte_order: ByteOrder,
    /// Whether plain `char` is signed.
    signed_char: bool,
    /// Whether a bit-field declared without `signed` or `unsigned` is signed.
    signed_bit_fields: bool,
    /// Whether an enumeration takes the smallest type that holds its values.
    short_enums: bool,
    /// How bit-fields are placed.
    bit_fields: BitFieldRule,
    /// Packing that applies to every record.
    packing: Packing,
    /// The least alignment of a record that is not packed.
    record_align: Bytes,
    /// The alignment that `aligned` without an argument gives.
    biggest_align: Bytes,
    /// The widest aligned load or store that an interrupt cannot split.
    atomic_width: Bytes,
    /// `short`
    short: Shape,
    /// `int`
    int: Shape,
    /// `long`
    long: Shape,
    /// `long long`
    long_long: Shape,
    /// Pointers to objects and to functions.
    pointer: Shape,
    /// `float`
    float: Shape,
    /// `double`
    double: Shape,
    /// `long double`
    long_double: Shape,
    /// How `long double` is stored.
    long_double_format: FloatFormat,
    /// `va_list`
    va_list: Shape,
    /// Whether `va_list` is an array of one record, and so decays to a pointer.
    va_list_is_array: bool,
    /// `size_t`
    size_type: IntegerType,
    /// `ptrdiff_t`
    ptrdiff_type: IntegerType,
    /// `intptr_t`
    intptr_type: IntegerType,
    /// `wchar_t`
    wchar_type: IntegerType,
    /// `wint_t`
    wint_type: IntegerType,
    /// `int8_t` to `int64_t`. They are the `int_least` types too, and the last is `intmax_t`.
    exact_types: [IntegerType; 4],
    /// `int_fast8_t` to `int_fast64_t`.
    fast_types: [IntegerType; 4],
}

/// One fact on which two ABIs disagree, spelled as in a description.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AbiDifference {
    /// The key under `[abi]`.
    pub key: String,
    /// The value of the first ABI.
    pub this: String,
    /// The value of the second.
    pub other: String,
}

impl Abi {
    /// The facts on which two ABIs disagree.
    pub fn differences(&self, other: &Self) -> Vec<AbiDifference> {
        let pairs = self.entries().zip(other.entries()).filter(|(this, other)| this != other);
        pairs.map(|((key, this), (_, other))| AbiDifference { key, this, other }).collect()
    }

    /// Each key with its value in TOML.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (String, String)> {
        toml::Table::try_from(self).into_iter().flatten().map(|(key, value)| (key, value.to_string()))
    }

    /// The size and alignment of an integer type.
    pub fn integer(&self, rank: Integer) -> Shape {
        match rank {
            Integer::Char => Shape::BYTE,
            Integer::Short => self.short,
            Integer::Int => self.int,
            Integer::Long => self.long,
            Integer::LongLong => self.long_long,
        }
    }

    /// `__int128`, which 64-bit targets have.
    pub fn int128(&self) -> Option<Shape> {
        (self.pointer.size == Bytes(8)).then_some(Shape { size: Bytes(16), align: self.scalar_align(Bytes(16)) })
    }

    /// `_Atomic T`, given `T`: a type of the size of a machine integer is aligned like one.
    pub fn atomic(&self, plain: Shape) -> Shape {
        if plain.size.0.is_power_of_two() && plain.size <= Bytes(16) {
            Shape { align: plain.align.max(self.scalar_align(plain.size)), ..plain }
        } else {
            plain
        }
    }

    /// The size of the largest object, which is `PTRDIFF_MAX` as long as that many bits can be counted.
    pub fn largest_object(&self) -> Bytes {
        Bytes((1 << (self.pointer.size.bits().0 - 1).min(59)) - 1)
    }

    /// The type of an enumeration whose values span `least..=greatest`, if any holds them.
    pub fn enumeration(&self, least: i128, greatest: i128, packed: bool) -> Option<IntegerType> {
        let signed = least < 0;
        let smallest = if packed || self.short_enums { Integer::Char } else { Integer::Int };
        let holds = |rank: Integer| {
            let limit = 1i128 << (self.width(rank).0 - u64::from(signed));
            -limit <= least && greatest < limit
        };
        let rank = Integer::ALL.into_iter().find(|&rank| rank >= smallest && holds(rank))?;
        Some(IntegerType { rank, signed })
    }

    pub(crate) fn width(&self, rank: Integer) -> Bits {
        self.integer(rank).size.bits()
    }

    /// The alignment of a machine integer of this size.
    pub(crate) fn scalar_align(&self, size: Bytes) -> Bytes {
        let standard = Integer::ALL.into_iter().map(|rank| self.integer(rank)).find(|shape| shape.size == size);
        standard.map_or(size.min(self.biggest_align), |shape| shape.align)
    }

    /// Refuses facts that contradict each other or that the analysis cannot represent.
    pub(crate) fn validate(&self) -> Result<(), String> {
        let shapes: [(&str, Shape, &[u64]); 8] = [
            ("short", self.short, &[2]),
            ("int", self.int, &[2, 4]),
            ("long", self.long, &[4, 8]),
            ("long-long", self.long_long, &[8]),
            ("pointer", self.pointer, &[4, 8]),
            ("float", self.float, &[4]),
            ("double", self.double, &[4, 8]),
            ("long-double", self.long_double, &[self.long_double_format.size().0]),
        ];
        for (key, shape, sizes) in shapes {
            if !sizes.contains(&shape.size.0) {
                let sizes: Vec<_> = sizes.iter().map(u64::to_string).collect();
                return Err(format!("the size of `{key}` is {}, and must be {}", shape.size, sizes.join(" or ")));
            }
            check_alignment(key, shape.align, shape.size)?;
        }
        if !(1..=256).contains(&self.va_list.size.0) {
            return Err("the size of `va-list` must lie between 1 and 256".into());
        }
        check_alignment("va-list", self.va_list.align, self.va_list.size)?;
        check_alignment("record-align", self.record_align, Bytes(16))?;
        check_alignment("biggest-align", self.biggest_align, Bytes(64))?;
        check_alignment("atomic-width", self.atomic_width, Bytes(16))?;
        if let Packing::AtMost(limit) = self.packing {
            check_alignment("packing", limit, Bytes(16))?;
        }
        self.validate_typedefs()
    }

    fn validate_typedefs(&self) -> Result<(), String> {
        let size = |integer: IntegerType| self.integer(integer.rank).size;
        for (key, integer, signed) in [
            ("size-type", self.size_type, false),
            ("ptrdiff-type", self.ptrdiff_type, true),
            ("intptr-type", self.intptr_type, true),
        ] {
            if size(integer) != self.pointer.size || integer.signed != signed {
                let sign = if signed { "signed" } else { "unsigned" };
                return Err(format!("`{key}` is `{integer}`, and must be {sign} and as wide as a pointer"));
            }
        }
        for (index, (exact, fast)) in self.exact_types.into_iter().zip(self.fast_types).enumerate() {
            let wanted = Bytes(1 << index);
            if size(exact) != wanted || !exact.signed {
                return Err(format!("`exact-types` has `{exact}` for int{}_t", wanted.bits()));
            }
            if size(fast) < wanted || !fast.signed {
                return Err(format!("`fast-types` has `{fast}` for int_fast{}_t", wanted.bits()));
            }
        }
        Ok(())
    }
}

fn check_alignment(key: &str, align: Bytes, most: Bytes) -> Result<(), String> {
    if align.0.is_power_of_two() && align <= most {
        Ok(())
    } else {
        Err(format!("`{key}` has {align} where a power of two up to {most} is needed"))
    }
}
