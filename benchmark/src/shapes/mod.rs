//! The shapes of generated programs, and what they share.

mod calls;
mod executive;
mod headers;
mod loops;
mod tables;

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use executive::Schedule;

/// The modules or functions in one C file.
const PER_FILE: usize = 50;

const PLATFORM: &str = "\
#include <stdint.h>
uint16_t sensor_read(int channel);
void actuator_write(int32_t value);
static inline int32_t limit(int32_t value, int32_t low, int32_t high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}
";

/// A way in which a program can be large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Shape {
    /// A cyclic executive. Each module has its own state, and feeds the next after a delay
    Executive,
    /// The same modules run last to first, so that a value moves one module in each frame
    Pipeline,
    /// The same modules run from a table of function pointers
    Scheduler,
    /// Layers of functions with state, each calling two of the next layer and shared helpers
    Calls,
    /// One chain of calls, as deep as the program is long
    Chain,
    /// Functions with loops nested up to five deep
    Loops,
    /// Calibration tables of 2,000 rows with search and interpolation
    Tables,
    /// Twelve modules in each file, behind 1,500 lines of headers
    Headers,
    /// Twenty modules whose arrays have as many elements as the size says
    Arrays,
}

/// The files of a program, each with its name.
#[derive(Default)]
pub struct Sources(Vec<(String, String)>);

impl Shape {
    /// A program of about `size` lines.
    pub fn generate(self, size: usize) -> Sources {
        let mut sources = Sources::default();
        sources.add("platform.h", PLATFORM.to_owned());
        match self {
            Self::Executive => executive::write(&mut sources, size, Schedule::Forwards),
            Self::Pipeline => executive::write(&mut sources, size, Schedule::Backwards),
            Self::Scheduler => executive::write(&mut sources, size, Schedule::Table),
            Self::Calls => calls::write_layers(&mut sources, size),
            Self::Chain => calls::write_chain(&mut sources, size),
            Self::Loops => loops::write(&mut sources, size),
            Self::Tables => tables::write(&mut sources, size),
            Self::Headers => headers::write(&mut sources, size),
            Self::Arrays => tables::write_arrays(&mut sources, size),
        }
        sources
    }

    /// Its name on the command line.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Sources {
    fn add(&mut self, name: &str, text: String) {
        self.0.push((name.to_owned(), text));
    }

    /// Spreads `count` modules over files.
    fn add_modules(&mut self, count: usize, module: impl Fn(usize) -> String) {
        for first in (0..count).step_by(PER_FILE) {
            let modules: String = (first..count.min(first + PER_FILE)).map(&module).collect();
            self.add(&format!("modules_{first:06}.c"), format!("#include \"platform.h\"\n{modules}"));
        }
    }

    /// Adds a `main` that runs `frame` for ever.
    fn add_main(&mut self, declarations: &str, start: &str, frame: &str) {
        let body = format!("int main(void)\n{{\n{start}    for (;;) {{\n{frame}    }}\n}}\n");
        self.add("main.c", format!("#include \"platform.h\"\n{declarations}{body}"));
    }

    /// The lines of all files.
    pub fn lines(&self) -> usize {
        self.0.iter().map(|(_, text)| text.lines().count()).sum()
    }

    /// Writes the files into a folder that does not exist yet, and returns the names of the C files.
    ///
    /// # Errors
    ///
    /// When the folder exists or cannot be written.
    pub fn write_to(&self, folder: &Path) -> io::Result<Vec<String>> {
        fs::create_dir(folder)?;
        self.0.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
        Ok(self.0.iter().map(|(name, _)| name.clone()).filter(|name| name.ends_with(".c")).collect())
    }
}

/// A template for module `number`: `@` stands for that number, `@-` for the one before and `@+` for the one after.
fn numbered(template: &str, number: usize) -> String {
    let mut parts = template.split('@');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (value, rest) = match (part.strip_prefix('-'), part.strip_prefix('+')) {
            (Some(rest), _) => (number, rest),
            (_, Some(rest)) => (number + 2, rest),
            (None, None) => (number + 1, part),
        };
        _ = write!(text, "{value}{rest}");
    }
    text
}

/// A template once for each number.
fn each(template: &str, numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| numbered(template, number)).collect()
}
