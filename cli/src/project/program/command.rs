//! What the commands that make one library or executable say: their output, and their inputs in order.

use std::path::{Path, PathBuf};

use crate::project::paths::{normal, portable};

/// Options of the compiler driver whose value is the next word, and does not concern the choice of files.
const DRIVER_VALUED: &[&str] =
    &["-I", "-D", "-U", "-B", "-x", "-include", "-isystem", "-isysroot", "-target", "--sysroot", "--param", "-specs"];
/// The same for the linker.
const LINKER_VALUED: &[&str] = &[
    "-z",
    "-h",
    "-m",
    "-R",
    "-soname",
    "-rpath",
    "-rpath-link",
    "-Map",
    "-version-script",
    "-dynamic-list",
    "-plugin",
    "-dynamic-linker",
    "-just-symbols",
    "-out-implib",
    "-dependency-file",
    "-retain-symbols-file",
    "-exclude-libs",
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Product {
    #[default]
    Executable,
    SharedLibrary,
    Archive,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// `whole` says that `--whole-archive` is in force.
    File {
        path: PathBuf,
        whole: bool,
    },
    /// `-lNAME`. `shared` says that a shared library may serve.
    Library {
        name: String,
        whole: bool,
        shared: bool,
    },
    StartGroup,
    EndGroup,
}

/// Paths are absolute, but for those of scripts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinkCommand {
    /// Where it runs.
    pub folder: PathBuf,
    pub product: Product,
    pub output: PathBuf,
    pub operands: Vec<Operand>,
    /// Those of `-L`.
    pub library_dirs: Vec<PathBuf>,
    /// Those of `-T`.
    pub scripts: Vec<PathBuf>,
    /// The names that are undefined before the first file is read.
    pub roots: Vec<String>,
    /// The names of `--wrap`.
    pub wrapped: Vec<String>,
    /// The assignments of `--defsym`.
    pub assignments: Vec<String>,
    /// LLVM's linker and mold also search the archives that they have passed.
    pub searches_back: bool,
}

impl LinkCommand {
    /// `commands` run in the absolute `folder`, and have their response files expanded. None of them may link.
    pub fn parse(commands: &[Vec<String>], folder: &Path) -> Option<Self> {
        let links = |words: &&Vec<String>| words.windows(2).any(|pair| pair[0] == "-o" && !is_archive(&pair[1]));
        match commands.iter().find(links) {
            Some(words) => Some(Self::of_linker(&words[1..], folder)),
            None => Self::of_archiver(commands, folder),
        }
    }

    /// A long list of members is added by several commands.
    fn of_archiver(commands: &[Vec<String>], folder: &Path) -> Option<Self> {
        let path = |word: &String| normal(&folder.join(portable(word)));
        let output = path(commands.iter().flatten().find(|word| is_archive(word))?);
        let members = commands.iter().flatten().filter(|word| is_object(word));
        let operands = members.map(|word| Operand::File { path: path(word), whole: true }).collect();
        Some(Self { folder: folder.to_owned(), product: Product::Archive, output, operands, ..Self::default() })
    }

    fn of_linker(words: &[String], folder: &Path) -> Self {
        let mut command = Self { folder: folder.to_owned(), ..Self::default() };
        let (mut whole, mut shared, mut has_start_files, mut has_entry) = (false, true, true, false);
        let path = |word: &str| normal(&folder.join(portable(word)));
        let mut words = words.iter().flat_map(|word| unwrapped(word));
        while let Some(word) = words.next() {
            let (option, attached) = split_option(word);
            let mut value = || attached.or_else(|| words.next()).unwrap_or_default().to_owned();
            match option {
                "-o" => command.output = path(&value()),
                "-l" | "-library" => command.operands.push(Operand::Library { name: value(), whole, shared }),
                "-L" | "-library-path" => command.library_dirs.push(path(&value())),
                "-T" | "-script" => command.scripts.push(portable(&value())),
                "-u" | "-undefined" | "-require-defined" => command.roots.push(value()),
                "-e" | "-entry" => {
                    command.roots.push(value());
                    has_entry = true;
                }
                "-wrap" => command.wrapped.push(value()),
                "-defsym" => command.assignments.push(value()),
                "-fuse-ld" => command.searches_back = matches!(value().as_str(), "lld" | "mold"),
                "-whole-archive" => whole = true,
                "-no-whole-archive" => whole = false,
                "-static" | "-Bstatic" | "-dn" | "-non_shared" => shared = false,
                "-Bdynamic" | "-dy" | "-call_shared" => shared = true,
                "-(" | "-start-group" => command.operands.push(Operand::StartGroup),
                "-)" | "-end-group" => command.operands.push(Operand::EndGroup),
                "-shared" => command.product = Product::SharedLibrary,
                "-nostartfiles" | "-nostdlib" => has_start_files = false,
                _ if DRIVER_VALUED.contains(&word) || LINKER_VALUED.contains(&option) => drop(value()),
                _ if option.starts_with('-') || option.is_empty() => {}
                _ => command.operands.push(Operand::File { path: path(word), whole }),
            }
        }
        if command.product == Product::Executable {
            // The start-up code that the driver adds calls `main`, and the linker's own script has `ENTRY(_start)`.
            command.roots.extend(has_start_files.then(|| "main".to_owned()));
            command
                .roots
                .extend((!has_start_files && !has_entry && command.scripts.is_empty()).then(|| "_start".to_owned()));
        }
        command
    }
}

fn is_archive(word: &str) -> bool {
    word.ends_with(".a") || word.ends_with(".lib")
}

pub fn is_object(word: &str) -> bool {
    word.ends_with(".o") || word.ends_with(".obj")
}

/// The words that `-Wl,` or `-Xlinker` hands on count like any other.
fn unwrapped(word: &str) -> Vec<&str> {
    match word.strip_prefix("-Wl,") {
        Some(list) => list.split(',').collect(),
        None if word == "-Xlinker" => Vec::new(),
        None => vec![word],
    }
}

/// The option with one dash, as ld takes one or two, and the value that is attached to it.
fn split_option(word: &str) -> (&str, Option<&str>) {
    let is_address = ["-Ttext", "-Tdata", "-Tbss", "-Trodata"].iter().any(|it| word.split('=').next() == Some(it));
    let is_short = ["-l", "-L", "-T", "-u"].iter().any(|it| word.starts_with(it));
    if is_short && word.len() > 2 && !is_address && !word.starts_with("-undefined") {
        return (&word[..2], Some(&word[2..]));
    }
    let word = if word.starts_with("--") { &word[1..] } else { word };
    match word.split_once('=').filter(|_| word.starts_with('-')) {
        Some((option, value)) => (option, Some(value)),
        None => (word, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::words::split;

    fn parse(lines: &[&str]) -> LinkCommand {
        let commands: Vec<_> = lines.iter().map(|line| split(line).unwrap()).collect();
        LinkCommand::parse(&commands, Path::new("/nowhere/build")).unwrap()
    }

    fn file(name: &str, whole: bool) -> Operand {
        Operand::File { path: Path::new("/nowhere").join(name), whole }
    }

    #[test]
    fn options_are_read_in_each_spelling() {
        let command =
            parse(&["cc -specs nano.specs -Wl,-Map,a.map,--undefined=x -u y -uz -Xlinker -e -Xlinker start \
             -T ../a.ld -Wl,--script=b.ld -Wl,-Ttext=0x100 -nostartfiles a.o -o app -L .. -Wl,--whole-archive ../b.a \
             -Wl,-no-whole-archive,-Bstatic -lm -Wl,--wrap,malloc"]);
        let library = Operand::Library { name: "m".into(), whole: false, shared: false };
        assert_eq!(command.operands, [file("build/a.o", false), file("b.a", true), library]);
        assert_eq!(command.roots, ["x", "y", "z", "start"]);
        assert_eq!(command.scripts, ["../a.ld", "b.ld"].map(PathBuf::from));
        assert_eq!(command.library_dirs, [Path::new("/nowhere")]);
        assert_eq!(command.wrapped, ["malloc"]);
        assert_eq!(command.output, Path::new("/nowhere/build/app"));
    }

    #[test]
    fn an_archive_has_the_members_of_all_its_commands() {
        let command = parse(&["cmake -E rm -f liba.a", "ar qc liba.a a.o", "ar q liba.a b.obj", "ranlib liba.a"]);
        assert_eq!((command.product, command.output.as_path()), (Product::Archive, Path::new("/nowhere/build/liba.a")));
        assert_eq!(command.operands, [file("build/a.o", true), file("build/b.obj", true)]);
    }
}
