//! The files that stand beside the instrumented sources.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use airtight_engine::Kind;
use airtight_frontend::Transcript;
use airtight_ir::{ByteOrder, Object, Storage};

use crate::File;
use crate::units::Whole;

macro_rules! support {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../runtime/", $name)))),*]
    };
}

type Support = &'static [(&'static str, &'static str)];

const ALWAYS: Support = support!("airtight.h", "airtight_failure.c");
const TRACKING: Support =
    support!("airtight_bounds.c", "airtight_frames.c", "airtight_pointers.c", "airtight_strings.c");
const PRINTING: Support = support!("airtight_formats.h", "airtight_printing.c");
const SCANNING: Support = support!("airtight_formats.h", "airtight_scanning.c");
const STREAMS: Support = support!("airtight_streams.c");
const CONTRACTS: Support = support!("airtight_contracts.h");
const PROGRAM: &str = "airtight_program.c";

/// The variables of Airtight's own headers that stand for something of the C library, and the functions that find it.
const STAND_INS: [(&str, &str); 4] = [
    ("errno", "airtight_errno"),
    ("__airtight_stdin", "airtight_stdin"),
    ("__airtight_stdout", "airtight_stdout"),
    ("__airtight_stderr", "airtight_stderr"),
];

/// Generated code has casts, labels and variables that nobody would write, and declares the library with `void *`.
const QUIET: &str = "pragmas pedantic pointer-arith builtin-declaration-mismatch main format format-security \
    format-overflow format-truncation nonnull unused-variable unused-but-set-variable unused-parameter unused-function \
    unused-const-variable unused-value uninitialized maybe-uninitialized array-bounds stringop-overflow \
    stringop-overread stringop-truncation restrict type-limits address attributes varargs overflow div-by-zero \
    shift-count-overflow shift-count-negative shift-overflow shift-negative-value cast-function-type cast-qual \
    cast-align dangling-pointer use-after-free return-local-addr free-nonheap-object infinite-recursion \
    tautological-compare bool-compare strict-prototypes missing-prototypes missing-field-initializers \
    address-of-packed-member int-in-bool-context sign-compare strict-aliasing";

/// The support that the units have used. Only that is written, so that firmware without a C library still links.
#[derive(Default)]
pub struct Needs {
    pub printing: bool,
    pub scanning: bool,
    pub contracts: bool,
    /// The tables of static objects that hold pointers.
    pub holders: Vec<String>,
}

impl Needs {
    pub fn add(&mut self, other: Self) {
        self.printing |= other.printing;
        self.scanning |= other.scanning;
        self.contracts |= other.contracts;
        self.holders.extend(other.holders);
    }
}

/// Gives each unit the name of its file, with as many of its folders as tell it from the others.
pub struct FileNames(BTreeSet<String>);

impl FileNames {
    pub fn new() -> Self {
        let support = [ALWAYS, TRACKING, PRINTING, SCANNING, STREAMS].into_iter().flatten().map(|file| file.0);
        Self(support.chain([PROGRAM]).map(str::to_owned).collect())
    }

    pub fn for_unit(&mut self, path: &str) -> String {
        let path = Path::new(path).with_extension("");
        let plain = |it: char| if it.is_alphanumeric() || "_-.".contains(it) { it } else { '_' };
        let parts: Vec<String> = path.iter().map(|part| part.to_string_lossy().chars().map(plain).collect()).collect();
        // A name that starts with a dot escapes `*.c`, and one that starts with a dash looks like an option.
        let stem = |first: usize| parts[first..].join("_").trim_start_matches(['.', '-']).to_owned();
        let stems = (0..parts.len()).rev().map(stem).chain((2..).map(|number| format!("{}_{number}", stem(0))));
        let mut names = stems.filter(|stem| !stem.is_empty()).map(|stem| format!("{stem}.c"));
        names.find(|name| self.0.insert(name.to_lowercase())).expect("the numbered names have no end")
    }
}

pub fn stand_in(whole: &Whole, object: &Object) -> Option<&'static str> {
    let is_ours = whole.program.files[object.position.file].built_in;
    let found = STAND_INS.iter().find(|(name, _)| *name == &*object.name);
    found.filter(|_| is_ours && matches!(object.storage, Storage::External { defined: false })).map(|it| it.1)
}

/// The start of each generated unit.
pub fn preamble(source: &str, what: &str) -> String {
    let mut text = crate::syntax::comment(&format!("{source}, {what} by Airtight. Do not edit."));
    text.push_str("\n#include \"airtight.h\"\n#include \"airtight_target.h\"\n");
    text
}

/// A unit as its preprocessed text.
pub fn copy_of(transcript: &Transcript) -> Vec<u8> {
    let mut text = preamble(&transcript.file, "preprocessed and copied without guards");
    let mentions = |word: &str| transcript.text.windows(word.len()).any(|part| part == word.as_bytes());
    // Only our own <errno.h> gives `errno` this attribute.
    for (name, function) in STAND_INS.iter().filter(|it| it.0 != "errno" || mentions("__airtight_volatile__")) {
        _ = writeln!(text, "#define {name} (*{function}())");
    }
    text.push_str("#define __airtight_assert_fail(condition) ");
    text.push_str("(airtight_failed(__FILE__, __LINE__, \"assertion\", condition), __builtin_trap())\n");
    [text.as_bytes(), &transcript.text].concat()
}

pub fn files(whole: &Whole, needs: &Needs) -> Vec<File> {
    let has_streams = whole.program.objects.values().iter().any(|object| stand_in(whole, object).is_some());
    let groups = [
        (ALWAYS, true),
        (TRACKING, whole.tracks),
        (PRINTING, needs.printing),
        (SCANNING, needs.scanning),
        (CONTRACTS, needs.contracts),
        (STREAMS, has_streams),
    ];
    let support: BTreeSet<_> = groups.into_iter().filter(|group| group.1).flat_map(|group| group.0).collect();
    let support = support.into_iter().map(|&(name, text)| (name, text.to_owned()));
    let generated = [("airtight_target.h", target(whole)), (PROGRAM, program(whole, needs))];
    support.chain(generated).map(|(name, text)| File { name: name.to_owned(), text: text.into_bytes() }).collect()
}

fn target(whole: &Whole) -> String {
    let machine = whole.program.machine;
    let order = if machine.byte_order == ByteOrder::Big { "BIG" } else { "LITTLE" };
    let mut text = format!(
        "/* What the instrumented sources assume of their compiler. */\n\
         #if __SIZEOF_POINTER__ != {}\n\
         #error \"these sources were instrumented for a target with another size of pointers; see --target\"\n\
         #elif __BYTE_ORDER__ != __ORDER_{order}_ENDIAN__\n\
         #warning \"these sources were instrumented for a target with the other byte order; see --target\"\n\
         #endif\n\n#undef linux\n#undef unix\n#undef PPC\n#undef powerpc\n\n",
        machine.pointer_size.0
    );
    for warning in QUIET.split(' ') {
        _ = writeln!(text, "#pragma GCC diagnostic ignored \"-W{warning}\"");
    }
    text
}

/// The name of a kind in `airtight.h`, without its prefix.
pub fn constant(kind: Kind) -> String {
    kind.name().to_uppercase().replace('-', "_")
}

fn program(whole: &Whole, needs: &Needs) -> String {
    let known = whole.options.skipped.iter().map(|&kind| format!("AIRTIGHT_{}", constant(kind)));
    let skipped: String = known.filter(|name| ALWAYS[0].1.contains(name)).map(|it| format!(" | 1ul << {it}")).collect();
    let mut text = "/* What the run-time support knows of this program. */\n#include \"airtight.h\"\n\n".to_owned();
    _ = writeln!(text, "const unsigned long airtight_skipped = 0{skipped};\n");
    text.push_str("const struct airtight_region airtight_regions[] = {\n");
    for region in merged(&whole.options.regions) {
        _ = writeln!(text, "    {{{:#x}u, {:#x}u}},", region.start, region.end - 1);
    }
    text.push_str("    {0, 0},\n};\n\n");
    for table in &needs.holders {
        _ = writeln!(text, "extern const struct airtight_holder {table}[];");
    }
    let tables: String = needs.holders.iter().map(|table| format!("{table}, ")).collect();
    _ = writeln!(text, "const struct airtight_holder *const airtight_holders[] = {{{tables}0}};");
    text
}

/// An access may span two regions that touch.
fn merged(regions: &[Range<u64>]) -> Vec<Range<u64>> {
    let mut all: Vec<_> = regions.iter().filter(|region| region.end > region.start.max(1)).cloned().collect();
    all.sort_by_key(|region| region.start);
    all.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_get_names_of_their_own() {
        let mut names = FileNames::new();
        let paths = ["a/main.c", "b/Main.c", "main.c", "airtight_bounds.c", "../-x y.c"];
        let expected = ["main.c", "b_Main.c", "main_2.c", "airtight_bounds_2.c", "x_y.c"];
        assert_eq!(paths.map(|path| names.for_unit(path)), expected);
    }
}
