//! The macros that are defined before a unit is read.

use std::collections::BTreeMap;

use crate::unit::Edition;
use crate::{MacroOption, Unit};

/// Those that GCC defines on every target. The date is fixed so that results repeat.
const EVERYWHERE: &str = r#"#define __AIRTIGHT__ 1
#define __STDC__ 1
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __TIMESTAMP__ "Thu Jan  1 00:00:00 1970"
"#;

/// Directives that define the target's, the dialect's and the user's macros, in that order.
pub fn definitions(unit: &Unit, target_macros: &BTreeMap<String, String>) -> Vec<u8> {
    let mut text = String::new();
    // Names such as `linux` belong to the user in strict C.
    for (name, value) in target_macros.iter().filter(|(name, _)| unit.standard.gnu || name.starts_with('_')) {
        text.extend(["#define ", name, " ", value, "\n"]);
    }
    text.extend([EVERYWHERE, "#define __STDC_HOSTED__ ", if unit.flags.freestanding { "0\n" } else { "1\n" }]);
    text += "#undef __STDC_VERSION__\n#undef __GNUC_STDC_INLINE__\n";
    if let Some(version) = unit.standard.version() {
        text.extend(["#define __STDC_VERSION__ ", version, "\n"]);
    }
    if !unit.standard.gnu {
        text += "#define __STRICT_ANSI__ 1\n";
    }
    let old_inline = unit.flags.gnu89_inline || unit.standard.edition < Edition::C99;
    text += if old_inline { "#define __GNUC_GNU_INLINE__ 1\n" } else { "#define __GNUC_STDC_INLINE__ 1\n" };
    (text + &of_user(unit)).into_bytes()
}

/// The directives that `-D` and `-U` stand for.
pub fn of_user(unit: &Unit) -> String {
    let mut text = String::new();
    for option in &unit.macros {
        let line = match option {
            MacroOption::Define(definition) => {
                let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
                format!("#define {name} {value}")
            }
            MacroOption::Undefine(name) => format!("#undef {name}"),
        };
        // The empty line ends a value whose last character is a backslash.
        text.extend([line.lines().next().unwrap_or(""), "\n\n"]);
    }
    text
}
