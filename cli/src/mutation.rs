//! A seeded mutation fuzzer of the files that this crate parses: none may cause a panic.
//!
//! `AIRTIGHT_MUTATIONS` sets the number of rounds, and `AIRTIGHT_SEED` the seed.

use std::fs;
use std::path::PathBuf;

use airtight_reports::Terminal;

use crate::comments;
use crate::project::input::Found;
use crate::project::{Project, Settings};
use crate::trace::requirements;

const PROJECT: &str = r#"format = 1
name = "Fuel gauge"
part-number = "FG-100"
version = "2.1"
level = "B"
sources = ["src/*.c", 'src\a.c']
database = "compile_commands.json"
exclude = ["spare"]
include-dirs = ["src"]
defines = ["A=1", "F(x)=x"]
target = "cortex-m4"
cc = "cc -mthumb"
cflags = "-std=gnu99 -fshort-enums"
interrupts = ["tick"]
critical = ["off:on"]
trust-volatile = true
mmio = ["0x40000000..0x4000_0400"]
allow = ["heap"]
skip = ["shift"]
effort = 2
"#;

const DATABASE: &str = r#"[
{"directory": ".", "file": "b.c", "command": "ccache arm-none-eabi-gcc -mcpu=cortex-m4 -DN=\"\\\"a b\\\"\" @flags -c b.c"},
{"directory": "src", "file": "../c.c", "output": "one/c.o",
 "arguments": ["clang", "--target=arm-none-eabi", "-mfloat-abi=hard", "-I", "..", "-Wp,-DA,-UB", "-fpack-struct=2", "-Os"]},
{"directory": ".", "file": "c.c", "command": "cc -mabi=apcs-gnu -x c -include src/a.c -o spare/c.o c.c"},
{"directory": ".", "file": "start.S", "command": "cc -c start.S"}
]"#;

const RESPONSE: &str = "-Isrc '-DB=1 + 2'\n-std=c11 -mstructure-size-boundary=8 -isystem \"src\"";

const FRAGMENTS: &[&str] = &[
    "\"",
    "'",
    "\\",
    "[",
    "]",
    "{",
    "}",
    ",",
    "=",
    ":",
    "..",
    "*",
    "\n",
    "\r",
    "\0",
    " ",
    "é",
    "中",
    "\u{feff}",
    "\u{1b}",
    "\u{301}",
    "\t",
    "@flags ",
    " -I",
    " -x ",
    " -m64 ",
    "0",
    "-1",
    "99999999999999999999",
    "null",
    "true",
    "[[",
    "\"\"",
];

/// SplitMix64, of Steele, Lea and Flood.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit.max(1) as u64) as usize
    }

    fn mutate(&mut self, bytes: &mut Vec<u8>) {
        let start = self.below(bytes.len() + 1);
        let end = bytes.len().min(start + self.below(12));
        let replacement = match self.below(16) {
            0..=2 => Vec::new(),
            3 | 4 => vec![self.below(256) as u8],
            5 => bytes[start..end].repeat(self.below(300)),
            6..=8 => bytes.iter().copied().skip(self.below(bytes.len())).take(self.below(40)).collect(),
            9 => return bytes.truncate(start),
            _ => [FRAGMENTS[self.below(FRAGMENTS.len())].as_bytes(), &bytes[start..end]].concat(),
        };
        bytes.splice(start..end, replacement);
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

#[test]
fn mutated_requirements_and_comments_are_read_or_refused() {
    let reqif = r#"<?xml version="1.0"?><REQ-IF><ATTRIBUTE-DEFINITION-STRING IDENTIFIER="a" LONG-NAME="ID"/>
        <SPEC-OBJECT><ATTRIBUTE-VALUE-STRING THE-VALUE="R-1"><DEFINITION><REF>a</REF></DEFINITION>
        </ATTRIBUTE-VALUE-STRING></SPEC-OBJECT></REQ-IF>"#;
    let table = "Title\n\nID;Text;Function\nR-1;\"a;\n\"\"b\";f, g\nR-2;/* c */ 'd' // e\n";
    let mut random = Random(setting("AIRTIGHT_SEED", 1));
    let mut read = 0;
    for _ in 0..setting("AIRTIGHT_MUTATIONS", 200) {
        let mut bytes = [reqif, table][random.below(2)].as_bytes().to_vec();
        (0..=random.below(3)).for_each(|_| random.mutate(&mut bytes));
        let text = airtight_text::decode(&bytes);
        read += usize::from(requirements::parse(&text).is_ok()) + usize::from(requirements::parse_map(&text).is_ok());
        let pieces = comments::pieces(&text);
        assert_eq!(pieces.iter().map(|piece| piece.text).collect::<String>(), text);
        assert!(comments::tokens(&pieces, 1, 9).concat().len() <= text.len());
    }
    assert!(read > 0);
}

#[test]
fn mutated_files_are_read_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("src")).unwrap();
    ["src/a.c", "b.c", "c.c"].iter().for_each(|name| fs::write(folder.join(name), "").unwrap());
    let files = [("airtight.toml", PROJECT), ("compile_commands.json", DATABASE), ("flags", RESPONSE)];
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let load =
        |input: &str| Found::new(&[PathBuf::from(input)], folder).and_then(|it| Project::new(it, Settings::default()));
    assert_eq!(load("airtight.toml").unwrap().units.len(), 3);

    let mut random = Random(setting("AIRTIGHT_SEED", 1));
    let (mut read, mut refused) = (0, 0);
    for _ in 0..setting("AIRTIGHT_MUTATIONS", 200) {
        let (name, text) = files[random.below(files.len())];
        let mut bytes = text.as_bytes().to_vec();
        (0..=random.below(3)).for_each(|_| random.mutate(&mut bytes));
        fs::write(folder.join(name), &bytes).unwrap();
        let outcome = std::panic::catch_unwind(|| {
            ["compile_commands.json", "airtight.toml"]
                .map(|it| load(it).map(drop).map_err(|it| it.render(Terminal { colour: false })))
        });
        match outcome.unwrap_or_else(|_| panic!("{name} was {:?}", bytes.escape_ascii().to_string())) {
            [_, Ok(())] => read += 1,
            [_, Err(message)] => {
                assert!(message.starts_with("error: ") && !message.contains('\u{1b}'), "{message:?}");
                refused += 1;
            }
        }
        fs::write(folder.join(name), text).unwrap();
    }
    println!("{read} read, {refused} refused");
    assert!(read > 0 && refused > 0);
}
