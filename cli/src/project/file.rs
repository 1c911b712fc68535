//! `airtight.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use airtight_frontend::MacroOption;
use airtight_text::nearest;
use toml::{Spanned, Value};

use super::paths::portable;
use super::settings::{self, Settings};
use crate::failure::Failure;

pub const NAME: &str = "airtight.toml";
/// The version of the format that this release reads and writes.
pub const FORMAT: i64 = 1;

#[derive(Debug, Default, PartialEq)]
pub struct ProjectFile {
    pub identity: airtight_reports::Project,
    /// Paths or patterns.
    pub sources: Vec<String>,
    pub database: Option<PathBuf>,
    pub settings: Settings,
}

type Setter = fn(&mut ProjectFile, &Value) -> Result<(), String>;

/// In the order in which they are applied.
const KEYS: &[(&str, Setter)] = &[
    ("format", |_, value| version(value)),
    ("name", |file, value| set(&mut file.identity.name, one(value, text))),
    ("part-number", |file, value| set(&mut file.identity.part_number, some(value, text))),
    ("version", |file, value| set(&mut file.identity.version, some(value, text))),
    ("level", |file, value| set(&mut file.identity.level, some(value, level))),
    ("sources", |file, value| set(&mut file.sources, list(value, |it| Ok(it.replace('\\', "/"))))),
    ("database", |file, value| set(&mut file.database, some(value, path))),
    ("program", |file, value| set(&mut file.settings.program, some(value, |it| Ok(it.replace('\\', "/"))))),
    ("exclude", |file, value| set(&mut file.settings.exclude, list(value, text))),
    ("include-dirs", |file, value| set(&mut file.settings.include_dirs, list(value, path))),
    ("defines", |file, value| add_macros(file, value, MacroOption::Define)),
    ("undefines", |file, value| add_macros(file, value, MacroOption::Undefine)),
    ("forced-includes", |file, value| set(&mut file.settings.includes, list(value, path))),
    ("target", |file, value| set(&mut file.settings.target, some(value, |it| Ok(it.replace('\\', "/"))))),
    ("cc", |file, value| set(&mut file.settings.cc, some(value, text))),
    ("cflags", |file, value| set(&mut file.settings.cflags, list(value, text))),
    ("elf", |file, value| set(&mut file.settings.elf, some(value, path))),
    ("entry", |file, value| set(&mut file.settings.entry, some(value, text))),
    ("interrupts", |file, value| set(&mut file.settings.interrupts, list(value, text))),
    ("tasks", |file, value| set(&mut file.settings.tasks, list(value, text))),
    ("start", |file, value| set(&mut file.settings.start, some(value, text))),
    ("critical", |file, value| set(&mut file.settings.critical, list(value, settings::critical_section))),
    ("trust-volatile", |file, value| set(&mut file.settings.trust_volatile, flag(value))),
    ("mmio", |file, value| set(&mut file.settings.mmio, list(value, settings::region))),
    ("contracts", |file, value| set(&mut file.settings.contracts, list(value, path))),
    ("modular", |file, value| set(&mut file.settings.modular, flag(value))),
    ("environment", |file, value| set(&mut file.settings.environment, list(value, super::contracts::bound))),
    ("allow", |file, value| set(&mut file.settings.allow, list(value, settings::choice))),
    ("skip", |file, value| set(&mut file.settings.skip, list(value, settings::kind))),
    ("effort", |file, value| set(&mut file.settings.effort, some(value, settings::effort))),
    ("time-limit", |file, value| set(&mut file.settings.time_limit, some(value, settings::seconds))),
    ("jobs", |file, value| set(&mut file.settings.jobs, some(value, settings::jobs))),
    ("stats", |file, value| set(&mut file.settings.stats, flag(value))),
    ("quiet", |file, value| set(&mut file.settings.quiet, flag(value))),
    ("baseline", |file, value| set(&mut file.settings.baseline, some(value, path))),
    ("justifications", |file, value| set(&mut file.settings.justifications, some(value, path))),
    ("requirements", |file, value| set(&mut file.settings.requirements, list(value, path))),
    ("requirement-tag", |file, value| set(&mut file.settings.requirement_tag, some(value, text))),
    ("requirement-maps", |file, value| set(&mut file.settings.requirement_maps, list(value, path))),
    ("output-format", |file, value| set(&mut file.settings.format, some(value, settings::choice))),
];

/// Words that people try, and that are too far from the key for spelling to find it.
const SYNONYMS: &[(&str, &str)] = &[
    ("files", "sources"),
    ("src", "sources"),
    ("compile-commands", "database"),
    ("include", "include-dirs"),
    ("includes", "include-dirs"),
    ("macros", "defines"),
    ("compiler", "cc"),
    ("flags", "cflags"),
    ("binary", "elf"),
    ("main", "entry"),
    ("handlers", "interrupts"),
    ("threads", "tasks"),
    ("timeout", "time-limit"),
];

impl ProjectFile {
    /// `path` names the file in messages.
    pub fn parse(path: &Path, text: &str) -> Result<Self, Failure> {
        let table: BTreeMap<Spanned<String>, Value> =
            toml::from_str(text).map_err(|error| syntax(path, text, &error))?;
        let mut entries: Vec<_> = table.iter().collect();
        // The version comes first, since it may be the reason for an unknown key.
        entries.sort_by_key(|(key, _)| (key.as_ref() != "format", KEYS.iter().position(|it| it.0 == key.as_ref())));
        let mut file = Self::default();
        for (key, value) in entries {
            let failure = |message| Failure::in_text(path, text, key.span().start, message);
            let key = key.as_ref();
            let Some((_, setter)) = KEYS.iter().find(|(name, _)| name == key) else {
                return Err(failure(format!("unknown key `{key}`")).help(suggestion(key, value)));
            };
            setter(&mut file, value).map_err(|cause| failure(format!("`{key}`: {cause}")))?;
        }
        Ok(file)
    }
}

pub fn syntax(path: &Path, text: &str, error: &toml::de::Error) -> Failure {
    let offset = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let failure = Failure::in_text(path, text, offset, error.message().trim().replace('\n', "; "));
    let line = text[text[..offset].rfind('\n').map_or(0, |newline| newline + 1)..].lines().next().unwrap_or("");
    if line.contains(['“', '”', '‘', '’']) {
        failure.help("this line has typographic quotes; TOML needs plain ones")
    } else if line.contains('\u{a0}') {
        failure.help("this line has a no-break space; TOML needs a plain one")
    } else if line.contains('\\') {
        failure.help("write a path with `/`, or between single quotes")
    } else {
        failure
    }
}

fn suggestion(key: &str, value: &Value) -> String {
    let names = || KEYS.iter().map(|(name, _)| *name);
    let meant = nearest(key, names().chain(SYNONYMS.iter().map(|(word, _)| *word)));
    match meant.map(|word| SYNONYMS.iter().find(|it| it.0 == word).map_or(word, |it| it.1)) {
        _ if value.is_table() => "every key stands at the top of the file; remove this heading".to_owned(),
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the keys are {}", names().collect::<Vec<_>>().join(", ")),
    }
}

fn set<T>(field: &mut T, value: Result<T, String>) -> Result<(), String> {
    value.map(|value| *field = value)
}

fn add_macros(file: &mut ProjectFile, value: &Value, option: fn(String) -> MacroOption) -> Result<(), String> {
    list(value, text).map(|names| file.settings.macros.extend(names.into_iter().map(option)))
}

fn version(value: &Value) -> Result<(), String> {
    match value.as_integer() {
        Some(FORMAT) => Ok(()),
        Some(other) => Err(format!("this release reads format {FORMAT}, and the file has {other}")),
        None => Err(format!("expected {FORMAT}, the version of this file; the key for --format is `output-format`")),
    }
}

fn one<T>(value: &Value, parse: fn(&str) -> Result<T, String>) -> Result<T, String> {
    let text = match value {
        Value::String(text) => text.trim().to_owned(),
        Value::Integer(number) => number.to_string(),
        other => return Err(format!("expected a text in quotes, and found this {}", other.type_str())),
    };
    if text.is_empty() {
        return Err("the text is empty".into());
    }
    parse(&text).map_err(|cause| format!("`{text}`: {cause}"))
}

fn some<T>(value: &Value, parse: fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
    one(value, parse).map(Some)
}

/// A single value stands for a list of one.
fn list<T>(value: &Value, parse: fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(|item| one(item, parse)).collect()
}

fn flag(value: &Value) -> Result<bool, String> {
    value.as_bool().ok_or_else(|| "expected true or false, without quotes".into())
}

fn text(text: &str) -> Result<String, String> {
    Ok(text.to_owned())
}

fn path(text: &str) -> Result<PathBuf, String> {
    Ok(portable(text))
}

fn level(text: &str) -> Result<String, String> {
    let level = text.to_ascii_uppercase();
    matches!(level.as_str(), "A" | "B" | "C" | "D" | "E")
        .then_some(level)
        .ok_or_else(|| "expected A, B, C, D or E".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        ProjectFile::parse(Path::new(NAME), text).unwrap_err().render(airtight_reports::Terminal { colour: false })
    }

    #[test]
    fn a_mistake_is_named_with_its_line_and_its_remedy() {
        for (text, expected) in [
            ("entry = 'a'\ntraget = 'b'", ["airtight.toml:2:1", "did you mean `target`?"]),
            ("include_dirs = []", ["unknown key `include_dirs`", "`include-dirs`?"]),
            ("files = []", ["unknown key `files`", "`sources`?"]),
            ("[project]\nname = 'a'", ["unknown key `project`", "remove this heading"]),
            ("colour = 1\nformat = 2", ["airtight.toml:2:1", "reads format 1"]),
            ("effort = 7", ["`effort`", "0, 1, 2 or 3"]),
            ("version = 1.10", ["`version`", "in quotes"]),
            ("mmio = ['0x20..0x10']", ["`0x20..0x10`", "empty"]),
            ("elf = \"out\\main.elf\"", ["airtight.toml:1:", "single quotes"]),
            ("name = “a”", ["airtight.toml:1:", "typographic"]),
        ] {
            let message = refusal(text);
            assert!(expected.iter().all(|part| message.contains(part)), "{message}");
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../docs/project-file.md");
        for (key, _) in KEYS {
            assert!(manual.contains(&format!("| `{key}` |")), "{key}");
        }
    }
}
