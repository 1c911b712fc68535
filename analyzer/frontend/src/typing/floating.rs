//! Floating constants, rounded as the target rounds them. Each is held in an `f64`.

use airtight_targets::Bytes;
use rustc_apfloat::ieee::{Double, Half, Single};
use rustc_apfloat::{Float, FloatConvert};

use crate::tree::Tree;
use crate::types::Type;

impl Tree {
    /// Whether it is a `long double` with more digits than a `double`.
    pub fn is_wide(&self, ty: Type) -> bool {
        self.types.as_float(ty).is_some() && self.types.size(ty) > Some(Bytes(8))
    }

    pub(super) fn round(&self, value: f64, ty: Type) -> f64 {
        match self.types.size(ty) {
            Some(Bytes(2)) => {
                let half: Half = Double::from_bits(value.to_bits().into()).convert(&mut false).value;
                widen(half)
            }
            Some(Bytes(4)) => (value as f32).into(),
            _ => value,
        }
    }

    /// Rounds once: by way of a `double`, a 64-bit integer could be rounded twice.
    pub(super) fn round_integer(&self, value: i128, ty: Type) -> f64 {
        if self.types.size(ty) == Some(Bytes(4)) { (value as f32).into() } else { self.round(value as f64, ty) }
    }

    /// The value of a constant without its suffix.
    pub(super) fn read_floating(&self, text: &str, ty: Type) -> Option<f64> {
        let is_single = self.types.size(ty) == Some(Bytes(4));
        let value = match text.as_bytes() {
            [b'0', b'x' | b'X', ..] if text.len() > 200 => return None,
            [b'0', b'x' | b'X', ..] if is_single => widen(text.parse::<Single>().ok()?),
            [b'0', b'x' | b'X', ..] => widen(text.parse::<Double>().ok()?),
            _ if is_single => text.parse::<f32>().ok()?.into(),
            _ => text.parse().ok()?,
        };
        Some(self.round(value, ty))
    }
}

fn widen(value: impl FloatConvert<Double>) -> f64 {
    f64::from_bits(value.convert(&mut false).value.to_bits() as u64)
}
