//! Which compilation unit of the ELF was built from which source file.
//!
//! The ELF was usually built in another folder, often on another system, so only the ends of paths can agree.

use std::collections::{BTreeMap, HashMap};

use airtight_ir::{FileId, Linkage, Program, Storage};

use crate::dwarf::Unit;

/// The source file of each DWARF unit.
pub(crate) struct Units(Vec<Option<FileId>>);

/// Path components that agree from the end, and then external names that both define.
type Likeness = (usize, usize);

impl Units {
    /// Pairs those that are most like each other, seen from both sides.
    pub fn pair(program: &Program, units: &[Unit]) -> Self {
        let mut by_name: HashMap<String, Vec<(FileId, Vec<String>)>> = HashMap::new();
        for (id, file) in program.files.iter().filter(|(_, file)| file.unit) {
            let path = components(&file.path.to_string_lossy());
            by_name.entry(path.last().cloned().unwrap_or_default()).or_default().push((id, path));
        }
        let exporters = exporters(program);
        let likenesses = |unit: &Unit| {
            let mut found = BTreeMap::<FileId, Likeness>::new();
            let path = components(&unit.path);
            for (file, theirs) in path.last().and_then(|name| by_name.get(name)).into_iter().flatten() {
                let common = path.iter().rev().zip(theirs.iter().rev()).take_while(|(a, b)| a == b).count();
                found.entry(*file).or_default().0 = common;
            }
            for file in unit.exports.iter().filter(|_| unit.name.is_some()).filter_map(|name| exporters.get(&**name)) {
                found.entry(*file).or_default().1 += 1;
            }
            found
        };
        let all: Vec<_> = units.iter().map(likenesses).collect();
        let mut best = HashMap::<FileId, Likeness>::new();
        for (file, likeness) in all.iter().flatten() {
            best.entry(*file).and_modify(|best| *best = (*best).max(*likeness)).or_insert(*likeness);
        }
        let choose = |found: &BTreeMap<FileId, Likeness>| {
            let (file, likeness) = found.iter().max_by_key(|(_, likeness)| **likeness)?;
            let tied = found.values().filter(|other| *other == likeness).count() > 1;
            (!tied && best[file] == *likeness).then_some(*file)
        };
        Self(all.iter().map(choose).collect())
    }

    pub fn source_of(&self, unit: usize) -> Option<FileId> {
        self.0[unit]
    }
}

fn exporters(program: &Program) -> HashMap<&str, FileId> {
    let functions = program.functions.values().iter().filter(|function| function.body.is_some() && !function.weak);
    let objects = program.objects.values().iter().filter(|it| matches!(it.storage, Storage::Static(_)) && !it.weak);
    let all =
        functions.map(|it| (it.linkage, &*it.name, it.unit)).chain(objects.map(|it| (it.linkage, &*it.name, it.unit)));
    all.filter(|(linkage, ..)| *linkage == Linkage::External).map(|(_, name, unit)| (name, unit)).collect()
}

fn components(path: &str) -> Vec<String> {
    let mut components = Vec::new();
    for component in path.split(['/', '\\']) {
        match component {
            "" | "." => {}
            ".." => drop(components.pop()),
            name => components.push(name.to_lowercase()),
        }
    }
    components
}

/// The last component of a path from any system, in lower case.
pub(crate) fn file_name(path: &str) -> String {
    components(path).pop().unwrap_or_default()
}
