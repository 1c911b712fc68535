//! The other names under which C libraries and their headers offer the standard functions.

use std::ops::Range;

const RENAMED: &[(&str, &str)] = &[
    // newlib's forms without floating point.
    ("iprintf", "printf"),
    ("fiprintf", "fprintf"),
    ("siprintf", "sprintf"),
    ("sniprintf", "snprintf"),
    ("viprintf", "vprintf"),
    ("vfiprintf", "vfprintf"),
    ("vsiprintf", "vsprintf"),
    ("vsniprintf", "vsnprintf"),
    ("iscanf", "scanf"),
    ("fiscanf", "fscanf"),
    ("siscanf", "sscanf"),
    ("__errno", "__errno_location"),
    ("__aeabi_errno_addr", "__errno_location"),
    ("_IO_getc", "getc"),
    ("_IO_putc", "putc"),
    ("__xpg_strerror_r", "strerror_r"),
];

/// The `__NAME_chk` forms whose extra arguments do not all come last, with the places of those that do not.
const FORTIFIED: &[(&str, Range<usize>)] = &[
    ("printf", 0..1),
    ("vprintf", 0..1),
    ("fprintf", 1..2),
    ("vfprintf", 1..2),
    ("dprintf", 1..2),
    ("syslog", 1..2),
    ("sprintf", 1..3),
    ("vsprintf", 1..3),
    ("snprintf", 2..4),
    ("vsnprintf", 2..4),
    ("fgets", 1..2),
    ("fread", 1..2),
];

/// The standard name of a function, and the places of the arguments that the standard function lacks.
pub(crate) fn standard(name: &str) -> (&str, Range<usize>) {
    let between = |prefix, suffix| name.strip_prefix(prefix)?.strip_suffix(suffix);
    if let Some(plain) = between("__", "_chk").map(|plain| plain.strip_prefix("builtin___").unwrap_or(plain)) {
        return (plain, FORTIFIED.iter().find(|entry| entry.0 == plain).map_or(0..0, |entry| entry.1.clone()));
    }
    let affixes = [("__isoc99_", ""), ("__isoc23_", ""), ("__", "_finite"), ("", "_unlocked")];
    let plain = affixes.into_iter().find_map(|(prefix, suffix)| between(prefix, suffix));
    (plain.or_else(|| Some(RENAMED.iter().find(|entry| entry.0 == name)?.1)).unwrap_or(name), 0..0)
}
