//! Cases that are a sequence of commands, each with the exit status and the output that it must have.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::Path;

use airtight_reports::qualification::{Run, Twin};
use serde::Deserialize;
use serde_json::Value;

use super::bench::{Bench, Compiler, Folder, INPUTS, Output};
use super::{Files, Outline};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(rename = "case")]
    cases: Vec<Scenario>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Scenario {
    name: String,
    requirements: Vec<String>,
    /// Files of `cases/inputs`.
    #[serde(default)]
    inputs: Vec<String>,
    /// Its commands name `{cc}` and `{target}`.
    #[serde(default)]
    needs_compiler: bool,
    #[serde(rename = "step")]
    steps: Vec<Step>,
}

/// Its changes to the folder come first, in the order of these fields.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Step {
    write: BTreeMap<String, String>,
    /// A file, a text in it, and what replaces the first occurrence.
    replace: Option<[String; 3]>,
    /// A file, and how many of its bytes are kept.
    truncate: Option<(String, usize)>,
    remove: Option<String>,
    /// The words are those of `airtight`, unless the first is `{cc}`. `{id}` is that of the last open check so far.
    run: String,
    user: Option<String>,
    /// Any other than 0 makes this a faulty step.
    status: i32,
    prints: Vec<String>,
    complains: Vec<String>,
    /// Values in the output by their JSON pointers, in which `*` stands for some element.
    json: BTreeMap<String, Value>,
    /// Files, each with a text that it holds.
    writes: BTreeMap<String, String>,
    /// Two files with equal bytes.
    same: Option<[String; 2]>,
}

impl File {
    pub fn into_cases(self, file: &str) -> impl Iterator<Item = Scenario> {
        let file = file.trim_start_matches("cases/");
        self.cases.into_iter().map(move |case| Scenario { name: format!("{file}: {}", case.name), ..case })
    }
}

fn holds(value: &Value, pointer: &str, wanted: &Value) -> bool {
    match pointer.split_once("/*") {
        None => value.pointer(pointer).is_some_and(|found| includes(found, wanted)),
        Some((array, rest)) => value
            .pointer(array)
            .and_then(Value::as_array)
            .is_some_and(|all| all.iter().any(|it| holds(it, rest, wanted))),
    }
}

/// An object may have further fields.
fn includes(found: &Value, wanted: &Value) -> bool {
    match wanted.as_object() {
        Some(fields) => fields.iter().all(|(name, field)| found.get(name).is_some_and(|it| includes(it, field))),
        None => found == wanted,
    }
}

impl Scenario {
    pub(super) fn outline(&self) -> Outline<'_> {
        let text = self.steps.iter().map(|step| format!("{} {:?}\n", step.run, step.json)).collect();
        Outline {
            name: &self.name,
            requirements: &self.requirements,
            twins: self.steps.iter().map(Step::twin).collect(),
            text,
        }
    }

    pub fn run(&self, bench: &Bench, files: Files) -> io::Result<Vec<Run>> {
        if self.needs_compiler && bench.compiler.is_none() {
            return Ok(Vec::new());
        }
        let (folder, mut id) = (Folder::new()?, String::new());
        self.inputs.iter().try_for_each(|name| folder.provide(files, &format!("{INPUTS}{name}")))?;
        self.steps.iter().map(|step| step.run(bench, &folder, &mut id)).collect()
    }
}

impl Step {
    fn twin(&self) -> Twin {
        if self.status == 0 { Twin::Safe } else { Twin::Faulty }
    }

    /// It fails if an earlier step did not leave what it should have.
    fn prepare(&self, folder: &Folder) -> io::Result<()> {
        self.write.iter().try_for_each(|(name, text)| folder.write(name, text.as_bytes()))?;
        if let Some([name, old, new]) = &self.replace {
            let text = fs::read_to_string(folder.path(name))?;
            let (before, after) =
                text.split_once(old).ok_or_else(|| io::Error::other(format!("{name} lacks {old}")))?;
            folder.write(name, format!("{before}{new}{after}").as_bytes())?;
        }
        if let Some((name, size)) = &self.truncate {
            folder.write(name, &fs::read(folder.path(name))?.into_iter().take(*size).collect::<Vec<_>>())?;
        }
        self.remove.iter().try_for_each(|name| fs::remove_file(folder.path(name)))
    }

    fn words(&self, compiler: Option<&Compiler>, id: &str) -> Vec<String> {
        let quoted = |word: &String| if word.contains(' ') { format!("\"{word}\"") } else { word.clone() };
        let word = |(index, word): (usize, &str)| match (word, compiler) {
            ("{cc}", Some(compiler)) if index == 0 => compiler.command.clone(),
            ("{cc}", Some(compiler)) => vec![compiler.command.iter().map(quoted).collect::<Vec<_>>().join(" ")],
            ("{target}", Some(compiler)) => vec![compiler.target.clone()],
            _ => vec![word.replace("{id}", id)],
        };
        self.run.split_whitespace().enumerate().flat_map(word).collect()
    }

    fn run(&self, bench: &Bench, folder: &Folder, id: &mut String) -> io::Result<Run> {
        let (words, prepared) = (self.words(bench.compiler.as_ref(), id), self.prepare(folder));
        let user = self.user.as_deref().unwrap_or("tester");
        let (name, output) = match words.split_first().filter(|_| self.run.starts_with("{cc}")) {
            Some((compiler, flags)) => ("", folder.run(Path::new(compiler), flags, user)?),
            None => ("airtight ", folder.run(&bench.binary, &words, user)?),
        };
        let json = serde_json::from_str(&output.out).unwrap_or(Value::Null);
        let is_open = |check: &&Value| check["verdict"] == "error" || check["verdict"] == "unproved";
        if let Some(open) = json["checks"].as_array().and_then(|checks| checks.iter().rfind(is_open)?["id"].as_str()) {
            open.clone_into(id);
        }
        let conditions = self.conditions(folder, &output, &json);
        let unmet = conditions.iter().filter(|it| !it.1).map(|it| format!("; it is not so that it {}", it.0));
        let unmet: String =
            unmet.chain(prepared.err().map(|error| format!("; it could not be prepared: {error}"))).collect();
        let rest = if unmet.is_empty() && !conditions.is_empty() { "; the rest as expected" } else { &unmet };
        Ok(Run {
            twin: self.twin(),
            command: format!("{name}{}", words.join(" ")),
            expected: conditions
                .iter()
                .fold(format!("exit status {}", self.status), |all, it| format!("{all}; {}", it.0)),
            actual: output.ending() + rest,
            passed: output.status == Some(self.status) && unmet.is_empty(),
        })
    }

    /// Each as the predicate of a sentence, with whether it is met.
    fn conditions(&self, folder: &Folder, output: &Output, json: &Value) -> Vec<(String, bool)> {
        let read = |name: &str| fs::read(folder.path(name)).ok();
        let has =
            |name: &str, text: &str| read(name).is_some_and(|bytes| String::from_utf8_lossy(&bytes).contains(text));
        let prints = self.prints.iter().map(|text| (format!("prints \"{text}\""), output.out.contains(text)));
        let complains =
            self.complains.iter().map(|text| (format!("complains \"{text}\""), output.errors.contains(text)));
        let values = self.json.iter().map(|(at, value)| (format!("gives {value} at {at}"), holds(json, at, value)));
        let writes = self.writes.iter().map(|(name, text)| (format!("leaves \"{text}\" in {name}"), has(name, text)));
        let same = self.same.iter().map(|[one, other]| {
            (format!("leaves {one} equal to {other}"), read(one).is_some() && read(one) == read(other))
        });
        prints.chain(complains).chain(values).chain(writes).chain(same).collect()
    }
}
