//! Floating-point formats and their characteristics (C17 5.2.4.2.2).

use serde::{Deserialize, Serialize};

use crate::Bytes;

/// How a floating type is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FloatFormat {
    /// IEEE 754 single precision.
    Binary32,
    /// IEEE 754 double precision.
    Binary64,
    /// IEEE 754 quadruple precision.
    Binary128,
    /// IBM's sum of two doubles.
    DoubleDouble,
}

/// What `<float.h>` says of a format. The values are literals without a suffix.
pub(crate) struct Characteristics {
    pub mantissa_digits: u32,
    pub digits: u32,
    pub decimal_digits: u32,
    pub exponents: (i32, i32),
    pub decimal_exponents: (i32, i32),
    pub max: &'static str,
    pub min: &'static str,
    pub epsilon: &'static str,
    pub denormal_min: &'static str,
}

impl FloatFormat {
    /// The bytes that a value takes.
    pub const fn size(self) -> Bytes {
        match self {
            Self::Binary32 => Bytes(4),
            Self::Binary64 => Bytes(8),
            Self::Binary128 | Self::DoubleDouble => Bytes(16),
        }
    }

    pub(crate) const fn characteristics(self) -> &'static Characteristics {
        match self {
            Self::Binary32 => &BINARY32,
            Self::Binary64 => &BINARY64,
            Self::Binary128 => &BINARY128,
            Self::DoubleDouble => &DOUBLE_DOUBLE,
        }
    }
}

const BINARY32: Characteristics = Characteristics {
    mantissa_digits: 24,
    digits: 6,
    decimal_digits: 9,
    exponents: (-125, 128),
    decimal_exponents: (-37, 38),
    max: "3.4028234663852886e+38",
    min: "1.1754943508222875e-38",
    epsilon: "1.1920928955078125e-7",
    denormal_min: "1.4012984643248171e-45",
};

const BINARY64: Characteristics = Characteristics {
    mantissa_digits: 53,
    digits: 15,
    decimal_digits: 17,
    exponents: (-1021, 1024),
    decimal_exponents: (-307, 308),
    max: "1.7976931348623157e+308",
    min: "2.2250738585072014e-308",
    epsilon: "2.2204460492503131e-16",
    denormal_min: "4.9406564584124654e-324",
};

const BINARY128: Characteristics = Characteristics {
    mantissa_digits: 113,
    digits: 33,
    decimal_digits: 36,
    exponents: (-16381, 16384),
    decimal_exponents: (-4931, 4932),
    max: "1.18973149535723176508575932662800702e+4932",
    min: "3.36210314311209350626267781732175260e-4932",
    epsilon: "1.92592994438723585305597794258492732e-34",
    denormal_min: "6.47517511943802511092443895822764655e-4966",
};

const DOUBLE_DOUBLE: Characteristics = Characteristics {
    mantissa_digits: 106,
    digits: 31,
    decimal_digits: 33,
    exponents: (-968, 1024),
    decimal_exponents: (-291, 308),
    max: "1.79769313486231580793728971405301e+308",
    min: "2.00416836000897277799610805135016e-292",
    epsilon: "4.94065645841246544176568792868221e-324",
    denormal_min: "4.94065645841246544176568792868221e-324",
};
