//! The options of an analysis, as the command line or the project file gives them.
//! The comments are the text of `--help`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use airtight_frontend::MacroOption;
use airtight_reports::Kind;
use clap::{Args, ValueEnum};

use super::contracts;
use super::discovery::is_elf;
use super::paths::{Root, spelled};

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Reading the sources")]
pub struct Settings {
    /// Search this folder for headers
    #[arg(short = 'I', value_name = "DIR")]
    pub include_dirs: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Undefine a macro
    #[arg(short = 'U', value_name = "NAME")]
    undefines: Vec<String>,
    /// `defines` and `undefines` in their order.
    #[arg(skip)]
    pub macros: Vec<MacroOption>,
    /// Read this file before each C file
    #[arg(long = "include", value_name = "FILE")]
    pub includes: Vec<PathBuf>,
    /// A built-in target or a target file [default: that of the build's compiler, or else cortex-m4]
    #[arg(long, value_name = "NAME|FILE")]
    pub target: Option<String>,
    /// Preprocess with this compiler and its headers
    #[arg(long, value_name = "COMMAND")]
    pub cc: Option<String>,
    /// GCC flags for every file, such as "-std=gnu99 -fshort-enums"
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    pub cflags: Vec<String>,
    /// Of a compilation database, take only the files of this CMake target or ELF file, with its libraries
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub program: Option<String>,
    /// Leave out the files whose path, folder or object file matches
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    /// Cross-check against this executable or object file
    #[arg(long, value_name = "FILE")]
    pub elf: Option<PathBuf>,

    /// The function that the program starts in [default: main]
    #[arg(long, value_name = "FUNCTION", help_heading = RUNNING)]
    pub entry: Option<String>,
    /// A handler that runs concurrently with the entry; repeatable
    #[arg(long = "interrupt", value_name = "FUNCTION", help_heading = RUNNING)]
    pub interrupts: Vec<String>,
    /// A task that runs concurrently with the entry; repeatable
    #[arg(long = "task", value_name = "FUNCTION", help_heading = RUNNING)]
    pub tasks: Vec<String>,
    /// Interrupts and tasks begin at the first call of this [default: from the beginning]
    #[arg(long, value_name = "FUNCTION", help_heading = RUNNING)]
    pub start: Option<String>,
    /// The calls that open and close a critical section; repeatable
    #[arg(long, value_name = "OFF:ON", value_parser = critical_section, help_heading = RUNNING)]
    pub critical: Vec<(String, String)>,
    /// A volatile variable that the program defines holds only what the program stores
    #[arg(long, help_heading = RUNNING)]
    pub trust_volatile: bool,
    /// A region of registers, end excluded; repeatable
    #[arg(long, value_name = "FROM..TO", value_parser = region, help_heading = RUNNING)]
    pub mmio: Vec<Range<u64>>,

    /// Contracts that are kept outside the sources: a header, `freertos` or `arinc653`; repeatable
    #[arg(long, value_name = "FILE", help_heading = RUNNING)]
    pub contracts: Vec<PathBuf>,
    /// Prove each function alone, from its contract; no entry is needed
    #[arg(long, help_heading = RUNNING)]
    pub modular: bool,
    /// The range of an input function, a volatile variable or a register; repeatable
    #[arg(long, value_name = "NAME=LOW..=HIGH", value_parser = contracts::bound, help_heading = RUNNING)]
    pub environment: Vec<airtight_engine::Bound>,
    /// Lift a policy; repeatable
    #[arg(long, value_name = "POLICY", value_delimiter = ',', help_heading = VERDICT)]
    pub allow: Vec<Policy>,
    /// Leave a kind of check out of the verdict; repeatable
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind, help_heading = VERDICT)]
    pub skip: Vec<Kind>,
    /// The budget for refinement; 0 is the first pass alone [default: 1]
    #[arg(long, value_name = "0..3", value_parser = effort, help_heading = VERDICT)]
    pub effort: Option<u8>,
    /// End refinement this long after the start, and report the last finished pass; the first pass always finishes
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = VERDICT)]
    pub time_limit: Option<u32>,
    /// The number of threads; it never changes a result [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs, help_heading = VERDICT)]
    pub jobs: Option<usize>,
    /// Show on standard error where the time went: by stage, by pass and by function
    #[arg(long, help_heading = VERDICT)]
    pub stats: bool,
    /// Show no progress on standard error
    #[arg(long, short, help_heading = VERDICT)]
    pub quiet: bool,
    /// The format of standard output [default: text]
    #[arg(long, help_heading = VERDICT)]
    pub format: Option<Format>,

    /// Fail only on what is worse than in this earlier pack or JSON result
    #[arg(long, value_name = "OLD", help_heading = REVIEW)]
    pub baseline: Option<PathBuf>,
    /// The folder of justifications [default: airtight-justifications in the project]
    #[arg(long, value_name = "DIR", help_heading = REVIEW)]
    pub justifications: Option<PathBuf>,
    /// Trace to the requirements in this CSV or ReqIF file; repeatable
    #[arg(long, value_name = "FILE", help_heading = REVIEW)]
    pub requirements: Vec<PathBuf>,
    /// A regular expression for tags in comments, whose first group holds the ids [default: as in `@req ID-1, ID-2`]
    #[arg(long, value_name = "PATTERN", help_heading = REVIEW)]
    pub requirement_tag: Option<String>,
    /// A CSV file that links requirements to functions; repeatable
    #[arg(long = "requirement-map", value_name = "FILE", help_heading = REVIEW)]
    pub requirement_maps: Vec<PathBuf>,
}

const RUNNING: &str = "How the program runs";
const REVIEW: &str = "Review and traceability";
const VERDICT: &str = "The verdict";

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Policy {
    Heap,
    Recursion,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Sarif,
    Junit,
}

impl Settings {
    /// The command line wins: it replaces a single value, and adds to a list so that its entries take precedence.
    pub fn over(self, file: Self) -> Self {
        Self {
            include_dirs: joined(self.include_dirs, file.include_dirs),
            defines: Vec::new(),
            undefines: Vec::new(),
            macros: [file.macros, self.macros].concat(),
            includes: joined(file.includes, self.includes),
            target: self.target.or(file.target),
            cc: self.cc.or(file.cc),
            cflags: [file.cflags, self.cflags].concat(),
            program: self.program.or(file.program),
            exclude: joined(file.exclude, self.exclude),
            elf: self.elf.or(file.elf),
            entry: self.entry.or(file.entry),
            interrupts: joined(file.interrupts, self.interrupts),
            tasks: joined(file.tasks, self.tasks),
            start: self.start.or(file.start),
            critical: joined(file.critical, self.critical),
            trust_volatile: self.trust_volatile || file.trust_volatile,
            mmio: joined(file.mmio, self.mmio),
            contracts: joined(file.contracts, self.contracts),
            modular: self.modular || file.modular,
            environment: contracts::bounds_over(self.environment, file.environment),
            allow: joined(file.allow, self.allow),
            skip: joined(file.skip, self.skip),
            effort: self.effort.or(file.effort),
            time_limit: self.time_limit.or(file.time_limit),
            jobs: self.jobs.or(file.jobs),
            stats: self.stats || file.stats,
            quiet: self.quiet || file.quiet,
            format: self.format.or(file.format),
            baseline: self.baseline.or(file.baseline),
            justifications: self.justifications.or(file.justifications),
            requirements: joined(file.requirements, self.requirements),
            requirement_tag: self.requirement_tag.or(file.requirement_tag),
            requirement_maps: joined(file.requirement_maps, self.requirement_maps),
        }
    }

    /// Respells every path, as those of the command line are relative to `here` and not to the project.
    pub fn rebase(&mut self, here: &Path, root: &Root) {
        // As with gcc, a forced include that is not in the working folder is looked for on the include path.
        let includes = self.includes.iter_mut().filter(|path| here.join(path).is_file());
        let lists = [&mut self.include_dirs, &mut self.requirements, &mut self.requirement_maps].into_iter().flatten();
        let single = [&mut self.elf, &mut self.baseline, &mut self.justifications].into_iter().flatten();
        let contracts = self.contracts.iter_mut().filter(|path| contracts::shipped(path).is_none());
        for path in lists.chain(single).chain(includes).chain(contracts) {
            *path = root.respell(here, path);
        }
        let is_path = |name: &&mut String| {
            is_elf(&here.join(name.as_str())) || name.contains('/') && here.join(name.as_str()).exists()
        };
        if let Some(program) = self.program.as_mut().filter(is_path) {
            *program = spelled(&root.respell(here, Path::new(program)));
        }
        if let Some(target) = self.target.as_mut().filter(|target| is_target_file(target, here)) {
            *target = root.respell(here, Path::new(target)).display().to_string();
        }
    }
}

fn is_target_file(name: &str, here: &Path) -> bool {
    let built_in = airtight_targets::Target::names().any(|known| known == name);
    !built_in && (name.contains(['/', '\\']) || name.ends_with(".toml") || here.join(name).is_file())
}

fn joined<T: PartialEq>(first: Vec<T>, second: Vec<T>) -> Vec<T> {
    let mut all = Vec::new();
    for item in first.into_iter().chain(second) {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    all
}

pub fn critical_section(text: &str) -> Result<(String, String), String> {
    match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [off, on] if !off.is_empty() && !on.is_empty() && off != on => Ok((off.to_owned(), on.to_owned())),
        _ => Err("expected two different functions, such as `irq_off:irq_on`".into()),
    }
}

pub fn region(text: &str) -> Result<Range<u64>, String> {
    let address = |text: &str| {
        let digits = text.trim().replace('_', "").to_ascii_lowercase();
        let parsed = digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16));
        parsed.map_err(|_| format!("`{}` is not an address; write it in decimal, or with 0x", text.trim()))
    };
    let (from, to) = text.split_once("..").ok_or("expected FROM..TO, such as `0x40000000..0x40000400`")?;
    let region = address(from)?..address(to)?;
    if region.is_empty() {
        Err("the region is empty: TO is excluded, and must lie above FROM".into())
    } else {
        Ok(region)
    }
}

pub fn kind(text: &str) -> Result<Kind, String> {
    let names = Kind::ALL.map(Kind::name);
    Kind::named(text).ok_or_else(|| match airtight_text::nearest(text, names) {
        Some(name) => format!("no such kind of check; did you mean `{name}`?"),
        None => format!("the kinds are {}", names.join(", ")),
    })
}

pub fn effort(text: &str) -> Result<u8, String> {
    text.parse().ok().filter(|effort| *effort <= 3).ok_or_else(|| "expected 0, 1, 2 or 3".into())
}

pub fn seconds(text: &str) -> Result<u32, String> {
    text.parse().map_err(|_| "expected a whole number of seconds, such as 600".into())
}

pub fn jobs(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|jobs| (1..=1024).contains(jobs)).ok_or_else(|| "expected a number from 1 to 1024".into())
}

/// One of the names that `--help` lists for `T`.
pub fn choice<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, true).map_err(|_| {
        let names: Vec<_> = T::value_variants().iter().map(name_of).collect();
        format!("expected one of {}", names.join(", "))
    })
}

pub fn name_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
