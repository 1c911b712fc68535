//! The definitions that take the place of a weak default, and that the analysis may not get to read.

use std::collections::{BTreeSet, HashSet};

use airtight_ir::{Binding, Symbols};

/// The linked files in their order.
#[derive(Default)]
pub struct Definitions(Vec<Linked>);

pub struct Linked {
    pub name: String,
    /// Its index in the database.
    pub entry: Option<usize>,
    /// None if it is not built.
    pub symbols: Option<Symbols>,
}

impl FromIterator<Linked> for Definitions {
    fn from_iter<T: IntoIterator<Item = Linked>>(files: T) -> Self {
        Self(files.into_iter().collect())
    }
}

impl Definitions {
    /// The names for which a file outside the `analysed` entries wins over any weak definition inside them.
    pub fn outside(&self, analysed: &BTreeSet<usize>) -> BTreeSet<String> {
        let (mut names, mut earlier, mut knows_earlier) = (BTreeSet::new(), HashSet::new(), true);
        for file in &self.0 {
            knows_earlier &= file.symbols.is_some();
            for (name, binding) in file.symbols.iter().flat_map(|symbols| &symbols.defined) {
                let is_first = earlier.insert(name) && knows_earlier;
                if !file.is_among(analysed) && (*binding != Binding::Weak || is_first) {
                    names.insert(name.clone());
                }
            }
        }
        names
    }

    /// The files outside the `analysed` entries that could define anything.
    pub fn unknown(&self, analysed: &BTreeSet<usize>) -> Vec<&str> {
        let unknown = self.0.iter().filter(|file| file.symbols.is_none() && !file.is_among(analysed));
        unknown.map(|file| file.name.as_str()).collect()
    }
}

impl Linked {
    fn is_among(&self, entries: &BTreeSet<usize>) -> bool {
        self.entry.is_some_and(|entry| entries.contains(&entry))
    }
}
