//! What real runs showed.

use std::collections::BTreeMap;

/// Each observation is kept with the number of the first run that made it.
#[derive(Default)]
pub(super) struct Observations {
    /// By line and argument.
    pub values: BTreeMap<(u32, usize), BTreeMap<i64, u32>>,
    /// By line and kind.
    pub failures: BTreeMap<(u32, String), u32>,
    pub runs: u64,
    pub completed: u64,
}

impl Observations {
    /// Adds the output of `runtime/driver.c`, and fails with a line that it cannot read.
    pub fn read<'a>(&mut self, output: &'a str) -> Result<(), &'a str> {
        output.lines().try_for_each(|line| self.read_line(line).ok_or(line))
    }

    fn read_line(&mut self, line: &str) -> Option<()> {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["value", line, argument, value, run] => {
                let seen = self.values.entry((line.parse().ok()?, argument.parse().ok()?)).or_default();
                seen.entry(value.parse().ok()?).or_insert(run.parse().ok()?);
            }
            ["failure", line, kind, run] => {
                self.failures.entry((line.parse().ok()?, kind.to_owned())).or_insert(run.parse().ok()?);
            }
            ["end", ending] => {
                self.runs += 1;
                self.completed += u64::from(ending == "completed");
            }
            _ => return None,
        }
        Some(())
    }
}
