//! Runs the user's compiler as the preprocessor (`--cc`).
//!
//! The compiler's tokens are the ones that are analysed. Its output has no columns and no macro names, so our own
//! preprocessor reads the unit too, with the compiler's macros and folders, and lends its positions (`alignment`).

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use airtight_targets::Target;
use rustc_hash::FxHashMap;
use tempfile::TempDir;

use super::include::SearchPath;
use super::{Preprocessed, Preprocessor, Workspace, predefined};
use crate::diagnostic::Error;
use crate::text::{FileStore, SourceFile, Span};
use crate::{Diagnostic, MacroOption, Unit, headers, limits};

/// The headers of ours that wrap those of the compiler's C library.
const OVERLAYS: [&str; 3] = ["ctype.h", "errno.h", "stdio.h"];

/// A working folder and a command line.
type Invocation = (PathBuf, Vec<OsString>);

/// What is found out about compilers once for all units.
#[derive(Default)]
pub struct Compilers {
    overlay: OnceLock<Result<TempDir, String>>,
    probes: Mutex<FxHashMap<Invocation, Arc<Probe>>>,
}

/// What a compiler says of itself. It stays empty for one that does not take GCC's options.
#[derive(Default)]
struct Probe {
    macros: String,
    quoted: Vec<PathBuf>,
    angled: Vec<PathBuf>,
}

struct Output {
    text: Vec<u8>,
    messages: String,
    succeeded: bool,
}

pub fn preprocess(
    command: &[String],
    unit: &Unit,
    main: &Arc<SourceFile>,
    target: &Target,
    workspace: &Workspace,
) -> Result<Preprocessed, Diagnostic> {
    let (store, compilers) = (&workspace.store, &workspace.compilers);
    let failure = |why: String| {
        Diagnostic::about_file(&main.name, format!("cannot preprocess with `{}`: {why}", command.join(" ")))
    };
    let directory = store.root().join(&unit.directory);
    let overlay =
        compilers.overlay.get_or_init(|| write_overlay(store)).as_ref().map_err(|why| failure(why.clone()))?;
    let mut line = command_line(command, unit, overlay.path());
    let probe = compilers.probe(&line, &directory);
    let remarks = probe.compare(target).map_err(failure)?;
    add_input(&mut line, unit);
    let output = run(&line, &directory).map_err(failure)?;
    if !output.succeeded {
        let last_words = output.messages.lines().find(|line| line.contains("error")).or(output.messages.lines().next());
        return Err(located_error(&output.messages, &directory, store)
            .unwrap_or_else(|| failure(last_words.unwrap_or("it failed").to_owned())));
    }
    let mut ours = Preprocessor::new(store, unit.standard, probe.search_path(unit, &directory));
    let definitions = format!("{}{}", probe.macros, predefined::of_user(unit));
    // Where we cannot follow the compiler, positions are only as good as its line numbers.
    let lost = ours.read_unit(definitions.as_bytes(), unit, main).err();
    ours.out.notes = remarks.into_iter().map(|remark| Error::new(Span::START, remark)).collect();
    if let Some(error) = lost.filter(|_| memchr::memmem::find(&main.code, b"@ requires").is_some()) {
        ours.out.notes.push(Error::new(error.0.place, "the annotations behind this point are not used"));
    }
    let followers = ours.followers_of_annotations();
    let adopted = ours.adopt_output(&output.text).and_then(|is_marked| {
        ours.place_annotations(&followers);
        ours.read_contracts(&unit.contracts).map(|()| is_marked)
    });
    match adopted {
        Ok(true) => Ok(ours.out),
        Ok(false) => Err(failure("its output has no line markers".to_owned())),
        Err(error) => Err(ours.out.map.diagnostic(error, &[])),
    }
}

fn write_overlay(store: &FileStore) -> Result<TempDir, String> {
    let folder = tempfile::tempdir().map_err(|cause| format!("cannot make a temporary folder: {cause}"))?;
    for name in OVERLAYS {
        let (path, ours) = (folder.path().join(name), format!("overlay/{name}"));
        std::fs::write(&path, headers::find(&ours).unwrap_or_default())
            .map_err(|cause| format!("cannot write a header: {cause}"))?;
        store.substitute(&path, &ours);
    }
    Ok(folder)
}

fn command_line(command: &[String], unit: &Unit, overlay: &Path) -> Vec<OsString> {
    let mut line: Vec<OsString> = command.iter().map(Into::into).collect();
    line.extend(
        ["-E", "-U_FORTIFY_SOURCE", "-D__AIRTIGHT__"].into_iter().chain(unit.flags.for_preprocessor()).map(Into::into),
    );
    if unit.standard != crate::Standard::default() {
        line.push(unit.standard.flag().into());
    }
    let overlay = [overlay.to_owned()];
    let folders = [
        ("-iquote", &unit.quote_dirs[..]),
        ("-I", &unit.include_dirs),
        ("-isystem", &overlay),
        ("-isystem", &unit.system_dirs),
    ];
    for (flag, folders) in folders {
        line.extend(folders.iter().flat_map(|folder| [flag.into(), as_operand(folder)]));
    }
    line
}

fn add_input(line: &mut Vec<OsString>, unit: &Unit) {
    line.extend(unit.macros.iter().map(|option| match option {
        MacroOption::Define(definition) => format!("-D{definition}").into(),
        MacroOption::Undefine(name) => format!("-U{name}").into(),
    }));
    line.extend(unit.forced_includes.iter().flat_map(|path| ["-include".into(), as_operand(path)]));
    line.extend(["-x".into(), "c".into(), as_operand(&unit.path)]);
}

/// A path that the compiler cannot take for an option or a response file.
fn as_operand(path: &Path) -> OsString {
    match path.as_os_str().as_encoded_bytes() {
        [] | [b'-' | b'@', ..] => Path::new(".").join(path).into(),
        _ => path.into(),
    }
}

fn run(line: &[OsString], directory: &Path) -> Result<Output, String> {
    let say = |cause: std::io::Error| cause.to_string();
    let program = Path::new(&line[0]);
    let mut messages = tempfile::tempfile().map_err(say)?;
    let mut command =
        Command::new(if program.components().count() > 1 { directory.join(program) } else { program.to_owned() });
    // Its messages are parsed, and `__DATE__` must not change between runs.
    command.args(&line[1..]).current_dir(directory).env("LC_ALL", "C").env("SOURCE_DATE_EPOCH", "0");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(messages.try_clone().map_err(say)?);
    let (mut child, mut text, mut said) = (command.spawn().map_err(say)?, Vec::new(), Vec::new());
    let read = child.stdout.take().map_or(Ok(0), |out| out.take(limits::FILE_BYTES).read_to_end(&mut text));
    if read.is_err() || text.len() as u64 == limits::FILE_BYTES {
        drop((child.kill(), child.wait()));
        return Err(
            read.map_or_else(say, |_| format!("its output exceeds the limit of {} MiB", limits::FILE_BYTES >> 20))
        );
    }
    let succeeded = child.wait().map_err(say)?.success();
    messages.rewind().and_then(|()| messages.take(1 << 20).read_to_end(&mut said)).map_err(say)?;
    Ok(Output { text, messages: String::from_utf8_lossy(&said).into_owned(), succeeded })
}

/// The first `file:line:column: error: cause`.
fn located_error(messages: &str, directory: &Path, store: &FileStore) -> Option<Diagnostic> {
    let (place, cause) =
        messages.lines().find_map(|line| line.split_once(": fatal error: ").or(line.split_once(": error: ")))?;
    let (rest, last) = place.rsplit_once(':')?;
    let (path, line, column) = match rest.rsplit_once(':').and_then(|(path, line)| Some((path, line.parse().ok()?))) {
        Some((path, line)) => (path, line, last.parse().ok()?),
        None => (rest, last.parse().ok()?, 1),
    };
    let file = store.open(&directory.join(path), false).ok()??;
    Some(file.diagnostic(u32::max(line, 1), column, format!("the compiler says: {cause}")))
}

impl Compilers {
    fn probe(&self, line: &[OsString], directory: &Path) -> Arc<Probe> {
        let (key, probes) =
            ((directory.to_owned(), line.to_vec()), || self.probes.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(known) = probes().get(&key) {
            return known.clone();
        }
        let line = [line, &["-dM", "-v", "-x", "c", "-"].map(Into::into)].concat();
        let output = run(&line, directory).ok().filter(|output| output.succeeded);
        let probe = output.map_or_else(Probe::default, |output| {
            let folders = |heading: &str| {
                let after = output.messages.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
                after.map_while(|line| Some(directory.join(line.strip_prefix(' ')?))).collect()
            };
            let macros = String::from_utf8_lossy(&output.text).into_owned();
            Probe { macros, quoted: folders("#include \"...\" search"), angled: folders("#include <...> search") }
        });
        probes().entry(key).or_insert(probe.into()).clone()
    }
}

impl Probe {
    fn value(&self, name: &str) -> Option<&str> {
        self.macros.lines().find_map(|line| line.strip_prefix("#define ")?.strip_prefix(name)?.strip_prefix(' '))
    }

    /// Headers that were written for other sizes would give `int64_t` and its like the wrong width.
    fn compare(&self, target: &Target) -> Result<Vec<String>, String> {
        let (ours, name) = (target.predefined_macros(), &target.name);
        let differs = |key: &str| self.value(key) != ours.get(key).map(String::as_str);
        for (key, what) in
            [("__SIZEOF_POINTER__", "pointers"), ("__SIZEOF_LONG__", "`long`"), ("__SIZEOF_INT__", "`int`")]
        {
            if let (true, Some(theirs), Some(ours)) = (differs(key), self.value(key), ours.get(key)) {
                return Err(format!(
                    "it has {what} of {theirs} bytes, and the target {name} of {ours}; name its target with --target"
                ));
            }
        }
        let facts = [("__BYTE_ORDER__", "byte order"), ("__CHAR_UNSIGNED__", "the sign of `char`")];
        let differing = facts.into_iter().filter(|(key, _)| self.value("__BYTE_ORDER__").is_some() && differs(key));
        Ok(differing.map(|(_, what)| format!("the compiler and the target {name} differ in {what}")).collect())
    }

    fn search_path(&self, unit: &Unit, directory: &Path) -> SearchPath {
        if self.angled.is_empty() {
            return SearchPath::of(unit, directory);
        }
        let is_users = |folder: &PathBuf| {
            unit.include_dirs.iter().chain(&unit.system_dirs).any(|own| directory.join(own) == *folder)
        };
        SearchPath {
            directory: directory.to_owned(),
            folders: [&self.quoted[..], &self.angled].concat(),
            angled_from: self.quoted.len(),
            system_from: self.quoted.len() + self.angled.iter().rposition(is_users).map_or(0, |last| last + 1),
            ends_in_built_in: false,
        }
    }
}
