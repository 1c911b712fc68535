//! The predefined macros that follow from an ABI, spelled as GCC spells them.

use std::collections::BTreeMap;

use crate::{Abi, ByteOrder, Bytes, FloatFormat, Integer, IntegerType, Machine};

pub(crate) fn derive(abi: &Abi) -> BTreeMap<String, String> {
    let mut macros = Macros { abi, defined: BTreeMap::new() };
    macros.sizes();
    macros.basic_limits();
    macros.library_types();
    macros.stdint_types();
    macros.floats();
    macros.byte_order();
    macros.machine();
    macros.defined
}

struct Macros<'a> {
    abi: &'a Abi,
    defined: BTreeMap<String, String>,
}

impl Macros<'_> {
    fn define(&mut self, name: impl Into<String>, body: impl ToString) {
        self.defined.insert(name.into(), body.to_string());
    }

    fn define_if(&mut self, condition: bool, names: &[&str]) {
        for name in names.iter().filter(|_| condition) {
            self.define(*name, 1);
        }
    }

    fn sizes(&mut self) {
        let abi = self.abi;
        let of = |integer: IntegerType| abi.integer(integer.rank);
        for (name, shape) in [
            ("SHORT", abi.short),
            ("INT", abi.int),
            ("LONG", abi.long),
            ("LONG_LONG", abi.long_long),
            ("POINTER", abi.pointer),
            ("FLOAT", abi.float),
            ("DOUBLE", abi.double),
            ("LONG_DOUBLE", abi.long_double),
            ("SIZE_T", of(abi.size_type)),
            ("PTRDIFF_T", of(abi.ptrdiff_type)),
            ("WCHAR_T", of(abi.wchar_type)),
            ("WINT_T", of(abi.wint_type)),
        ] {
            self.define(format!("__SIZEOF_{name}__"), shape.size);
        }
        if let Some(shape) = abi.int128() {
            self.define("__SIZEOF_INT128__", shape.size);
        }
        self.define("__BIGGEST_ALIGNMENT__", abi.biggest_align);
        self.define_if(!abi.signed_char, &["__CHAR_UNSIGNED__"]);
        self.define_if(abi.long.size == Bytes(8) && abi.pointer.size == Bytes(8), &["_LP64", "__LP64__"]);
    }

    fn basic_limits(&mut self) {
        for (name, rank) in ["SCHAR", "SHRT", "INT", "LONG", "LONG_LONG"].into_iter().zip(Integer::ALL) {
            self.maximum(name, rank.signed());
            self.define(format!("__{name}_WIDTH__"), self.abi.width(rank));
        }
    }

    fn library_types(&mut self) {
        let abi = self.abi;
        self.typedef("SIZE", abi.size_type);
        self.typedef("PTRDIFF", abi.ptrdiff_type);
        for (name, integer) in
            [("WCHAR", abi.wchar_type), ("WINT", abi.wint_type), ("SIG_ATOMIC", Integer::Int.signed())]
        {
            self.typedef(name, integer);
            let least =
                if integer.signed { format!("(-__{name}_MAX__ - 1)") } else { format!("0{}", self.suffix(integer)) };
            self.define(format!("__{name}_MIN__"), least);
        }
        self.define("__CHAR16_TYPE__", abi.exact_types[1].rank.unsigned());
        self.define("__CHAR32_TYPE__", abi.exact_types[2].rank.unsigned());
    }

    fn stdint_types(&mut self) {
        let abi = self.abi;
        for (exact, (fast, bits)) in abi.exact_types.into_iter().zip(abi.fast_types.into_iter().zip([8, 16, 32, 64])) {
            self.pair(&format!("INT{bits}"), exact.rank);
            self.defined.remove(&format!("__INT{bits}_WIDTH__"));
            self.constants(&format!("INT{bits}"), exact.rank);
            self.pair(&format!("INT_LEAST{bits}"), exact.rank);
            self.pair(&format!("INT_FAST{bits}"), fast.rank);
        }
        self.pair("INTPTR", abi.intptr_type.rank);
        self.pair("INTMAX", abi.exact_types[3].rank);
        self.constants("INTMAX", abi.exact_types[3].rank);
    }

    /// A signed typedef and its unsigned twin.
    fn pair(&mut self, name: &str, rank: Integer) {
        self.typedef(name, rank.signed());
        self.define(format!("__U{name}_TYPE__"), rank.unsigned());
        self.maximum(&format!("U{name}"), rank.unsigned());
    }

    fn typedef(&mut self, name: &str, integer: IntegerType) {
        self.define(format!("__{name}_TYPE__"), integer);
        self.define(format!("__{name}_WIDTH__"), self.abi.width(integer.rank));
        self.maximum(name, integer);
    }

    fn maximum(&mut self, name: &str, integer: IntegerType) {
        let value = (1u128 << (self.abi.width(integer.rank).0 - u64::from(integer.signed))) - 1;
        self.define(format!("__{name}_MAX__"), format!("{value:#x}{}", self.suffix(integer)));
    }

    fn constants(&mut self, name: &str, rank: Integer) {
        for (prefix, integer) in [("", rank.signed()), ("U", rank.unsigned())] {
            let suffix = self.suffix(integer);
            let body = if suffix.is_empty() { "c".to_owned() } else { format!("c ## {suffix}") };
            self.define(format!("__{prefix}{name}_C(c)"), body);
        }
    }

    /// What gives a literal this type after promotion.
    fn suffix(&self, integer: IntegerType) -> String {
        let unsigned = !integer.signed && self.abi.width(integer.rank) >= self.abi.width(Integer::Int);
        let length = match integer.rank {
            Integer::Char | Integer::Short | Integer::Int => "",
            Integer::Long => "L",
            Integer::LongLong => "LL",
        };
        format!("{}{length}", if unsigned { "U" } else { "" })
    }

    fn floats(&mut self) {
        let double = if self.abi.double.size == Bytes(4) { FloatFormat::Binary32 } else { FloatFormat::Binary64 };
        self.float("FLT", FloatFormat::Binary32, |value| format!("{value}F"));
        self.float("DBL", double, |value| format!("((double){value}L)"));
        self.float("LDBL", self.abi.long_double_format, |value| format!("{value}L"));
        self.define("__DECIMAL_DIG__", self.abi.long_double_format.characteristics().decimal_digits);
    }

    fn float(&mut self, prefix: &str, format: FloatFormat, literal: fn(&str) -> String) {
        let facts = format.characteristics();
        for (name, body) in [
            ("MANT_DIG", facts.mantissa_digits.to_string()),
            ("DIG", facts.digits.to_string()),
            ("DECIMAL_DIG", facts.decimal_digits.to_string()),
            ("MIN_EXP", format!("({})", facts.exponents.0)),
            ("MAX_EXP", facts.exponents.1.to_string()),
            ("MIN_10_EXP", format!("({})", facts.decimal_exponents.0)),
            ("MAX_10_EXP", facts.decimal_exponents.1.to_string()),
            ("MAX", literal(facts.max)),
            ("MIN", literal(facts.min)),
            ("EPSILON", literal(facts.epsilon)),
            ("DENORM_MIN", literal(facts.denormal_min)),
            ("HAS_DENORM", "1".into()),
            ("HAS_INFINITY", "1".into()),
            ("HAS_QUIET_NAN", "1".into()),
        ] {
            self.define(format!("__{prefix}_{name}__"), body);
        }
    }

    fn byte_order(&mut self) {
        let order = match self.abi.byte_order {
            ByteOrder::Little => "__ORDER_LITTLE_ENDIAN__",
            ByteOrder::Big => "__ORDER_BIG_ENDIAN__",
        };
        self.define("__BYTE_ORDER__", order);
        self.define("__FLOAT_WORD_ORDER__", order);
        let (little, big): (&[&str], &[&str]) = match self.abi.machine {
            Machine::Arm => (&["__ARMEL__"], &["__ARMEB__", "__ARM_BIG_ENDIAN"]),
            Machine::Aarch64 => (&["__AARCH64EL__"], &["__AARCH64EB__", "__ARM_BIG_ENDIAN"]),
            Machine::PowerPc | Machine::PowerPc64 => {
                (&["_LITTLE_ENDIAN", "__LITTLE_ENDIAN__"], &["_BIG_ENDIAN", "__BIG_ENDIAN__"])
            }
        };
        self.define_if(self.abi.byte_order == ByteOrder::Little, little);
        self.define_if(self.abi.byte_order == ByteOrder::Big, big);
    }

    fn machine(&mut self) {
        let abi = self.abi;
        match abi.machine {
            Machine::Arm | Machine::Aarch64 => {
                self.define("__ARM_SIZEOF_MINIMAL_ENUM", if abi.short_enums { Bytes(1) } else { abi.int.size });
                self.define("__ARM_SIZEOF_WCHAR_T", abi.integer(abi.wchar_type.rank).size);
            }
            Machine::PowerPc | Machine::PowerPc64 => {
                self.define_if(abi.long_double.size == Bytes(16), &["__LONG_DOUBLE_128__", "__LONGDOUBLE128"]);
                self.define_if(abi.long_double_format == FloatFormat::DoubleDouble, &["__LONG_DOUBLE_IBM128__"]);
            }
        }
    }
}
