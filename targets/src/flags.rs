//! Compiler flags that change the ABI.

use crate::abi::AbiLayer;
use crate::description::Description;
use crate::{Abi, ByteOrder, Bytes, FloatFormat, Integer, Machine, Packing, Target, TargetError};

impl Target {
    /// Follows one GCC flag, and says whether it concerns the target at all.
    ///
    /// `-mabi` replaces the whole ABI but for byte order, so apply it first; [`Self::apply_flags`] does.
    pub fn apply_flag(&mut self, flag: &str) -> Result<bool, TargetError> {
        let mut changed = self.clone();
        let outcome = changed.follow(flag).and_then(|known| changed.abi.validate().map(|()| known));
        let known =
            outcome.map_err(|cause| TargetError::Flag { flag: flag.to_owned(), target: self.name.clone(), cause })?;
        *self = changed;
        Ok(known)
    }

    /// Follows those flags of a GCC command line that concern the target.
    pub fn apply_flags<'a>(&mut self, flags: impl IntoIterator<Item = &'a str>) -> Result<(), TargetError> {
        let (abis, others): (Vec<_>, Vec<_>) = flags.into_iter().partition(|flag| flag.starts_with("-mabi="));
        abis.into_iter().chain(others).try_for_each(|flag| self.apply_flag(flag).map(drop))
    }

    fn follow(&mut self, flag: &str) -> Result<bool, String> {
        let number = |text: &str| text.parse::<u64>().map_err(|_| format!("`{text}` is not a number"));
        match flag.split_once('=') {
            Some(("-mabi", name)) => self.choose_abi(name)?,
            Some(("-mfloat-abi", name)) if self.abi.machine == Machine::Arm => self.choose_float_abi(name)?,
            Some(("-fpack-struct", limit)) => self.abi.packing = Packing::AtMost(Bytes(number(limit)?)),
            Some(("-mstructure-size-boundary", bits)) => self.abi.record_align = Bytes(number(bits)? / 8),
            Some(_) => return Ok(false),
            None => return self.abi.follow_switch(flag),
        }
        Ok(true)
    }

    fn choose_abi(&mut self, name: &str) -> Result<(), String> {
        match (self.abi.machine, name) {
            (Machine::Arm, "apcs-gnu") => self.replace_abi("apcs")?,
            (Machine::Arm, "aapcs" | "aapcs-linux") => {
                if !self.macros.contains_key("__ARM_EABI__") {
                    self.replace_abi("aapcs")?;
                }
                self.abi.short_enums = name == "aapcs";
            }
            (Machine::PowerPc | Machine::PowerPc64, "ibmlongdouble") => {}
            (Machine::PowerPc | Machine::PowerPc64, "ieeelongdouble") => {
                self.abi.set_long_double(FloatFormat::Binary128);
            }
            // These change how arguments are passed, and no layout.
            (
                Machine::PowerPc | Machine::PowerPc64,
                "altivec" | "no-altivec" | "spe" | "no-spe" | "elfv1" | "elfv2",
            )
            | (Machine::Aarch64, "lp64") => {}
            _ => return Err("this ABI is not known; describe it in a target file".into()),
        }
        Ok(())
    }

    fn replace_abi(&mut self, name: &str) -> Result<(), String> {
        let Description { abi, .. } = Description::built_in(name).map_err(|error| error.to_string())?;
        self.abi = Abi { byte_order: self.abi.byte_order, ..AbiLayer::complete(abi)? };
        for eabi_macro in ["__ARM_EABI__", "__ARM_PCS"] {
            self.set_macro(eabi_macro, name == "aapcs");
        }
        Ok(())
    }

    fn choose_float_abi(&mut self, name: &str) -> Result<(), String> {
        if !matches!(name, "soft" | "softfp" | "hard") {
            return Err("the choices are soft, softfp and hard".into());
        }
        self.set_macro("__SOFTFP__", name == "soft");
        self.set_macro("__ARM_PCS_VFP", name == "hard");
        self.set_macro("__ARM_PCS", name != "hard" && self.macros.contains_key("__ARM_EABI__"));
        if name == "soft" {
            self.macros.remove("__ARM_FP");
        } else {
            // Every floating-point unit has single precision.
            self.macros.entry("__ARM_FP".into()).or_insert_with(|| "4".into());
        }
        Ok(())
    }

    fn set_macro(&mut self, name: &str, defined: bool) {
        if defined {
            self.macros.insert(name.into(), "1".into());
        } else {
            self.macros.remove(name);
        }
    }
}

impl Abi {
    fn follow_switch(&mut self, flag: &str) -> Result<bool, String> {
        match flag {
            "-fshort-enums" => self.short_enums = true,
            "-fno-short-enums" => self.short_enums = false,
            "-fsigned-char" | "-fno-unsigned-char" => self.signed_char = true,
            "-funsigned-char" | "-fno-signed-char" => self.signed_char = false,
            "-fsigned-bitfields" | "-fno-unsigned-bitfields" => self.signed_bit_fields = true,
            "-funsigned-bitfields" | "-fno-signed-bitfields" => self.signed_bit_fields = false,
            "-fpack-struct" => self.packing = Packing::All,
            "-fno-pack-struct" => self.packing = Packing::Natural,
            "-fshort-wchar" => self.wchar_type = Integer::Short.unsigned(),
            "-fshort-double" => self.double = self.float,
            "-mbig-endian" | "-mbig" => self.byte_order = ByteOrder::Big,
            "-mlittle-endian" | "-mlittle" => self.byte_order = ByteOrder::Little,
            "-mlong-double-64" => self.set_long_double(FloatFormat::Binary64),
            "-mlong-double-128" if self.long_double.size == Bytes(16) => {}
            "-mlong-double-128" => self.set_long_double(FloatFormat::DoubleDouble),
            "-m32" | "-m64" if flag[2..] == self.pointer.size.bits().to_string() => {}
            "-m32" | "-m64" => return Err(format!("its pointers have {} bits", self.pointer.size.bits())),
            "-mms-bitfields" | "-malign-power" | "-mno-bit-align" => {
                return Err("this layout of records is not modelled".into());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn set_long_double(&mut self, format: FloatFormat) {
        self.long_double_format = format;
        self.long_double.size = format.size();
        self.long_double.align = self.scalar_align(format.size());
    }
}
