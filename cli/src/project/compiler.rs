//! What the flags of one compiler command mean for the analysis.

use std::path::{Path, PathBuf};

use airtight_frontend::{MacroOption, Standard, Unit};

use super::paths::{Root, portable};

/// Programs that stand before the compiler in a command.
const LAUNCHERS: &[&str] = &["ccache", "sccache", "distcc", "icecc", "buildcache", "env", "nice", "time", "cmake"];

/// The flags that take a value, in the next word or attached. A longer spelling stands before any that begins it.
const VALUED: &[(&str, Meaning)] = &[
    ("--include-directory", Meaning::IncludeDir),
    ("-I", Meaning::IncludeDir),
    ("-iquote", Meaning::QuoteDir),
    ("-isystem", Meaning::SystemDir),
    ("-idirafter", Meaning::LastDir),
    ("--define-macro", Meaning::Define),
    ("-D", Meaning::Define),
    ("--undefine-macro", Meaning::Undefine),
    ("-U", Meaning::Undefine),
    ("-include-pch", Meaning::Nothing),
    ("-include", Meaning::Include),
    ("--include", Meaning::Include),
    ("--preinclude", Meaning::Include),
    ("-imacros", Meaning::Include),
    ("--sysroot", Meaning::Sysroot),
    ("-isysroot", Meaning::Sysroot),
    ("--target", Meaning::Triple),
    ("-target", Meaning::Triple),
    ("--std", Meaning::Standard),
    ("-std", Meaning::Standard),
    ("-x", Meaning::Language),
    ("-o", Meaning::Output),
    ("-MF", Meaning::Nothing),
    ("-MT", Meaning::Nothing),
    ("-MQ", Meaning::Nothing),
    ("-Xassembler", Meaning::Nothing),
    ("-Xlinker", Meaning::Nothing),
    ("-mllvm", Meaning::Nothing),
];

#[derive(Clone, Copy)]
enum Meaning {
    IncludeDir,
    QuoteDir,
    SystemDir,
    LastDir,
    Define,
    Undefine,
    Include,
    Sysroot,
    Triple,
    Standard,
    Language,
    Output,
    Nothing,
}

/// How one file is compiled. Paths are spelled as in the project.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Compilation {
    pub unit: Unit,
    /// The build's own compiler. It is never run unless `--cc` names it.
    pub compiler: Option<String>,
    /// That of Clang's `--target`.
    pub triple: Option<String>,
    /// That of `-x`.
    pub language: Option<String>,
    pub output: Option<PathBuf>,
    /// The flags that may concern the whole target, such as `-mabi`.
    pub machine: Vec<String>,
    /// The flags that `unit.flags` stands for, as they were given.
    pub semantic: Vec<String>,
    /// Further flags for `--cc`, which choose its headers and macros.
    pub for_cc: Vec<String>,
    /// The last `-O` flag.
    pub optimisation: Option<String>,
    /// Flags that let the compiler depart from IEEE arithmetic.
    pub fast_math: Vec<String>,
    /// Those of `-idirafter`.
    pub last_dirs: Vec<PathBuf>,
    /// Whether the compiler is asked for DWARF.
    pub has_debug_info: bool,
    /// `-flto`: the linker runs the compiler again, which may change what is weak.
    pub is_optimised_at_link: bool,
    /// `-fcommon`: a tentative definition makes a common symbol.
    pub has_common_symbols: bool,
}

/// Splits a command into its compiler and the words after that.
pub fn without_launchers(words: &[String]) -> Option<(&String, &[String])> {
    let is_launcher = |word: &String| {
        let path = portable(word);
        let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        LAUNCHERS.contains(&name.as_str()) || word.contains('=') || word.starts_with('-')
    };
    // `distcc -c a.c` has no compiler of its own.
    let is_program = |word: &String| !is_launcher(word) && !word.ends_with(".c") && !word.ends_with(".o");
    let first = words.iter().position(|word| !is_launcher(word) || word.starts_with('-') && word != "-E");
    words[first.filter(|&index| is_program(&words[index])).unwrap_or(0)..].split_first()
}

impl Compilation {
    /// A file without flags.
    pub fn of_file(path: PathBuf) -> Self {
        Self { unit: Unit { path, ..Unit::default() }, ..Self::default() }
    }

    /// Follows `flags`, whose paths are relative to the absolute `folder`.
    pub fn follow(&mut self, flags: &[String], folder: &Path, root: &Root) -> Result<(), String> {
        let mut flags = flags.iter().flat_map(|flag| unwrapped(flag));
        while let Some(flag) = flags.next() {
            let Some((rest, meaning)) = VALUED.iter().find_map(|&(name, it)| Some((attached(flag, name)?, it))) else {
                self.follow_switch(flag);
                continue;
            };
            let value = Some(rest).filter(|rest| !rest.is_empty()).or_else(|| flags.next());
            self.follow_value(meaning, value.ok_or_else(|| format!("`{flag}` needs a value"))?, folder, root)?;
        }
        Ok(())
    }

    fn follow_value(&mut self, meaning: Meaning, value: &str, folder: &Path, root: &Root) -> Result<(), String> {
        let path = || root.respell(folder, &portable(value));
        let unit = &mut self.unit;
        match meaning {
            Meaning::IncludeDir => unit.include_dirs.push(path()),
            Meaning::QuoteDir => unit.quote_dirs.push(path()),
            Meaning::SystemDir => unit.system_dirs.push(path()),
            Meaning::LastDir => self.last_dirs.push(path()),
            Meaning::Define => unit.macros.push(MacroOption::Define(value.to_owned())),
            Meaning::Undefine => unit.macros.push(MacroOption::Undefine(value.to_owned())),
            Meaning::Include if root.join(path()).is_file() => unit.forced_includes.push(path()),
            Meaning::Include => unit.forced_includes.push(portable(value)),
            Meaning::Sysroot => self.for_cc.push(format!("--sysroot={}", root.join(path()).display())),
            Meaning::Triple => self.triple = Some(value.to_owned()),
            // The entries for C++ are set aside later.
            Meaning::Standard if value.contains("++") => {}
            Meaning::Standard => {
                unit.standard =
                    Standard::from_name(value).ok_or_else(|| format!("`-std={value}` is no known standard"))?;
            }
            Meaning::Language => self.language = Some(value.to_owned()).filter(|language| language != "none"),
            Meaning::Output => self.output = Some(path()),
            Meaning::Nothing => {}
        }
        Ok(())
    }

    fn follow_switch(&mut self, flag: &str) {
        match flag {
            _ if self.unit.flags.accept(flag) => self.semantic.push(flag.to_owned()),
            "-ansi" | "--c89" | "--c90" => self.unit.standard = Standard::from_name("c89").unwrap_or_default(),
            "--c99" => self.unit.standard = Standard::from_name("c99").unwrap_or_default(),
            "-fshort-double" => self.machine.push(flag.to_owned()),
            "-ffast-math" | "-ffinite-math-only" | "-funsafe-math-optimizations" => {
                self.fast_math.push(flag.to_owned())
            }
            "-ffreestanding" | "-nostdinc" | "-pthread" | "-undef" => self.for_cc.push(flag.to_owned()),
            _ if flag.starts_with("--specs=") || flag.starts_with("-specs=") => self.for_cc.push(flag.to_owned()),
            "-fcommon" | "-fno-common" => self.has_common_symbols = flag == "-fcommon",
            _ if flag == "-flto" || flag.starts_with("-flto=") => self.is_optimised_at_link = true,
            "-g0" | "-ggdb0" => self.has_debug_info = false,
            _ if matches!(flag, "-g" | "-g1" | "-g2" | "-g3")
                || flag.starts_with("-ggdb")
                || flag.starts_with("-gdwarf") =>
            {
                self.has_debug_info = true;
            }
            _ if flag.starts_with("-m") => self.machine.push(flag.to_owned()),
            _ if flag.starts_with("-O") => {
                self.fast_math.extend((flag == "-Ofast").then(|| flag.to_owned()));
                self.optimisation = Some(flag.to_owned());
            }
            _ => {}
        }
    }

    /// Why the file is not analysed, unless it is C.
    pub fn other_language(&self) -> Option<&'static str> {
        let extension = self.unit.path.extension().unwrap_or_default().to_string_lossy();
        let driver_is_cpp = self.compiler.as_ref().is_some_and(|name| name.trim_end_matches(".exe").ends_with("++"));
        match (self.language.as_deref(), extension.as_ref()) {
            (None, "c") if driver_is_cpp => Some("C++"),
            (Some("c" | "cpp-output"), _) | (None, "c" | "i") => None,
            (Some("assembler" | "assembler-with-cpp"), _) | (None, "s" | "S" | "sx" | "asm" | "ASM") => {
                Some("assembly")
            }
            (Some("c++"), _) | (None, "cc" | "cp" | "cpp" | "cxx" | "c++" | "C" | "CPP") => Some("C++"),
            _ => Some("not a C file"),
        }
    }
}

/// What follows `name` in `flag`; empty if the value is the next word.
fn attached<'a>(flag: &'a str, name: &str) -> Option<&'a str> {
    let rest = flag.strip_prefix(name)?;
    let needs_equals = name.starts_with("--") || matches!(name, "-std" | "-target");
    if needs_equals && !rest.is_empty() { rest.strip_prefix('=') } else { Some(rest) }
}

/// The flags that `-Wp,` or `-Xpreprocessor` hands on count like any other.
fn unwrapped(flag: &str) -> Vec<&str> {
    match flag.strip_prefix("-Wp,") {
        Some(list) => list.split(',').collect(),
        None if matches!(flag, "-Xpreprocessor" | "-Xclang") => Vec::new(),
        None => vec![flag],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::words::split;

    #[test]
    fn launchers_are_skipped() {
        for (command, compiler, flags) in [
            ("gcc -c a.c", "gcc", 2),
            ("/usr/bin/ccache distcc arm-none-eabi-gcc -c a.c", "arm-none-eabi-gcc", 2),
            ("cmake -E env A=1 sccache.exe cc -DA=1", "cc", 1),
            ("distcc -I inc a.c", "distcc", 3),
        ] {
            let words = split(command).unwrap();
            let (found, rest) = without_launchers(&words).unwrap();
            assert_eq!((found.as_str(), rest.len()), (compiler, flags), "{command}");
        }
    }

    #[test]
    fn flags_are_read_in_each_spelling() {
        let flags = "-I ../a -I../b --include-directory=c -Wp,-DX=1,-UY -Xpreprocessor -DZ -MT -Dno -o out/a.o \
                     -isystem /sdk -std=c99 -fwrapv -mabi=aapcs -Wall -c a.c";
        let mut compilation = Compilation::default();
        compilation
            .follow(&split(flags).unwrap(), Path::new("/nowhere/build"), &Root::new(Path::new("/nowhere")))
            .unwrap();
        let unit = &compilation.unit;
        assert_eq!(unit.include_dirs, ["a", "b", "build/c"].map(PathBuf::from));
        assert_eq!(unit.system_dirs, [Path::new("/sdk")]);
        let define = |it: &str| MacroOption::Define(it.into());
        assert_eq!(unit.macros, [define("X=1"), MacroOption::Undefine("Y".into()), define("Z")]);
        assert_eq!((Some(unit.standard), unit.flags.wrapv), (Standard::from_name("c99"), true));
        assert_eq!(
            (compilation.output, compilation.machine),
            (Some("build/out/a.o".into()), vec!["-mabi=aapcs".into()])
        );
    }
}
