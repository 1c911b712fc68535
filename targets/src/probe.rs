//! Measures a target from a compiler that takes GCC's options.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{
    Abi, BitField, BitFieldRule, Bits, ByteOrder, Bytes, FloatFormat, IntegerType, Machine, Member, Packing, Record,
    Shape, Target, TargetError, macros,
};

const MARKER: &[u8] = b"<facts>";
const FACTS: usize = 28;

/// Macros of the language and its dialects, which do not describe a target.
const NOT_OF_THE_TARGET: [&str; 14] = [
    "__STDC",
    "__GNUC_STDC_INLINE__",
    "__GNUC_GNU_INLINE__",
    "__STRICT_ANSI__",
    "__builtin",
    "__has_",
    "_Bool",
    "__bool",
    "__vector",
    "__pixel",
    "__GXX",
    "__OPENCL",
    "__OBJC",
    "_STDC_PREDEF_H",
];

type Macros = BTreeMap<String, String>;

impl Target {
    /// Measures the target of a compiler, given as its program and flags. No code of the target is run.
    pub fn probe(compiler: &[String]) -> Result<Self, TargetError> {
        let command = compiler.join(" ");
        let (abi, mut macros) =
            measure(compiler).map_err(|cause| TargetError::Probe { command: command.clone(), cause })?;
        let derived = macros::derive(&abi);
        macros.retain(|name, _| {
            let reserved = name.starts_with('_') && !name.contains('(');
            reserved && !derived.contains_key(name) && !NOT_OF_THE_TARGET.iter().any(|prefix| name.starts_with(prefix))
        });
        let (name, description) = ("probed".to_owned(), format!("{}, measured from its compiler", abi.machine));
        let (registers, memory, board_memory, files) = Default::default();
        Ok(Self { name, description, compiler: Some(command), abi, registers, memory, board_memory, files, macros })
    }
}

fn measure(compiler: &[String]) -> Result<(Abi, Macros), String> {
    let folder = tempfile::tempdir().map_err(|error| format!("no temporary folder: {error}"))?;
    let source = folder.path().join("probe.c");
    std::fs::write(&source, include_str!("probe.c")).map_err(|error| error.to_string())?;
    let listing = compile(compiler, &["-dM", "-E"], &source, &source.with_extension("i"))?;
    let definition = |line: &str| {
        let (name, body) = line.strip_prefix("#define ").map(|rest| rest.split_once(' ').unwrap_or((rest, "")))?;
        Some((name.to_owned(), body.to_owned()))
    };
    let macros = String::from_utf8_lossy(&listing).lines().filter_map(definition).collect();
    let object = compile(compiler, &["-c", "-fno-lto"], &source, &source.with_extension("o"))?;
    Ok((abi(&object, &macros)?, macros))
}

fn compile(compiler: &[String], mode: &[&str], source: &Path, result: &Path) -> Result<Vec<u8>, String> {
    let (program, flags) = compiler.split_first().ok_or("the command is empty")?;
    let mut command = Command::new(program);
    command.args(flags).arg("-w").args(mode).arg(source).arg("-o").arg(result).stdin(Stdio::null());
    let output = command.output().map_err(|error| format!("it cannot be started: {error}"))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let first = said.lines().find(|line| line.contains("error")).or(said.lines().next());
        return Err(first.map_or_else(|| format!("it ended with {}", output.status), str::to_owned));
    }
    std::fs::read(result).map_err(|_| "it wrote no output, so it does not take GCC's options".to_owned())
}

fn machine(object: &[u8]) -> Result<(Machine, ByteOrder), String> {
    let Some(&[0x7f, b'E', b'L', b'F', _, order, .., first, second]) = object.get(..20) else {
        return Err("it does not write ELF files".into());
    };
    let (order, number) = match order {
        1 => (ByteOrder::Little, u16::from_le_bytes([first, second])),
        _ => (ByteOrder::Big, u16::from_be_bytes([first, second])),
    };
    let machine = Machine::from_elf(number);
    Ok((machine.ok_or_else(|| format!("it builds for ELF machine {number}, which is neither ARM nor PowerPC"))?, order))
}

fn abi(object: &[u8], macros: &Macros) -> Result<Abi, String> {
    let (machine, byte_order) = machine(object)?;
    let facts = object.windows(MARKER.len() + FACTS).find_map(|window| window.strip_prefix(MARKER));
    let facts = facts.ok_or("its object file lacks the measurements")?;
    let bytes = |index: usize| Bytes(facts[index].into());
    let [short, int, long, long_long, pointer, float, double, long_double, va_list, mixed] =
        std::array::from_fn(|index| Shape { size: bytes(2 * index), align: bytes(2 * index + 1) });
    let [signed_char, signed_bit_fields, short_enums, va_list_is_array, unnamed_aligns, packed] =
        std::array::from_fn(|index| facts[20 + index] != 0);
    let (limit, record_align) = (bytes(26), bytes(27));
    let body = |name: &str| macros.get(name).ok_or_else(|| format!("it does not predefine {name}"));
    let integer = |name: &str| IntegerType::try_from(body(&format!("__{name}_TYPE__"))?.clone());
    let family = |prefix: &str| {
        let [a, b, c, d] = [8, 16, 32, 64].map(|bits| integer(&format!("{prefix}{bits}")));
        Ok::<_, String>([a?, b?, c?, d?])
    };
    let abi = Abi {
        machine,
        byte_order,
        signed_char,
        signed_bit_fields,
        short_enums,
        record_align,
        short,
        int,
        long,
        long_long,
        pointer,
        float,
        double,
        long_double,
        va_list,
        va_list_is_array,
        bit_fields: if unnamed_aligns { BitFieldRule::Aapcs } else { BitFieldRule::SystemV },
        packing: packing(limit, packed && int.align > Bytes(1)),
        biggest_align: Bytes(body("__BIGGEST_ALIGNMENT__")?.parse().unwrap_or_default()),
        atomic_width: pointer.size,
        long_double_format: format(body("__LDBL_MANT_DIG__")?)?,
        size_type: integer("SIZE")?,
        ptrdiff_type: integer("PTRDIFF")?,
        intptr_type: integer("INTPTR")?,
        wchar_type: integer("WCHAR")?,
        wint_type: integer("WINT")?,
        exact_types: family("INT")?,
        fast_types: family("INT_FAST")?,
    };
    abi.validate()?;
    confirm(&abi, mixed).map(|()| abi)
}

/// `limit` is what remains of a request for 64-byte alignment.
fn packing(limit: Bytes, packed: bool) -> Packing {
    match (limit, packed) {
        (Bytes(64), false) => Packing::Natural,
        (Bytes(64), true) => Packing::All,
        _ => Packing::AtMost(limit),
    }
}

fn format(mantissa_digits: &str) -> Result<FloatFormat, String> {
    let formats = [FloatFormat::Binary32, FloatFormat::Binary64, FloatFormat::Binary128, FloatFormat::DoubleDouble];
    let found =
        formats.into_iter().find(|format| format.characteristics().mantissa_digits.to_string() == mantissa_digits);
    found.ok_or_else(|| format!("its `long double` has {mantissa_digits} digits, which is no known format"))
}

/// Lays out `struct mixed` of probe.c, which tells the rules that are modelled from others.
fn confirm(abi: &Abi, measured: Shape) -> Result<(), String> {
    let field = |shape, width, named| Member {
        bit_field: Some(BitField { width: Bits(width), named }),
        ..Member::plain(shape)
    };
    let members = [
        Member::plain(Shape::BYTE),
        field(abi.int, 9, true),
        field(abi.short, 9, true),
        field(Shape::BYTE, 0, false),
        field(abi.long_long, 41, true),
        field(Shape::BYTE, 1, true),
        field(abi.int, 3, false),
        Member::plain(abi.double),
    ];
    match abi.lay_out(Record::default(), &members) {
        Ok(layout) if layout.shape == measured => Ok(()),
        _ => Err("it lays out bit-fields by rules that are not modelled".into()),
    }
}
