//! Which object files a static link takes. It follows "Command-line Options" in the manual of GNU ld, under `-l`,
//! `--start-group` and `--whole-archive`, and "Symbol Table" in the System V ABI. It reads no file.

use std::collections::{HashMap, HashSet};

use airtight_ir::{Binding, Symbols};

/// One input of the linker. Object files are known by their index.
#[derive(Debug)]
pub enum Step {
    /// These are taken, needed or not.
    Load(Vec<usize>),
    /// The members of an archive, which are taken while they define what is needed so far.
    Search(Vec<usize>),
    /// These are repeated until they take nothing more.
    Group(Vec<Step>),
}

/// The objects that are taken, in the order in which they are. `roots` are undefined from the start.
pub fn link(steps: &[Step], roots: &[String], objects: &[Symbols]) -> Vec<usize> {
    let needed = roots.iter().map(String::as_str).collect();
    let mut link = Link { objects, needed, defined: HashMap::new(), is_taken: HashSet::new(), taken: Vec::new() };
    steps.iter().for_each(|step| link.follow(step));
    link.taken
}

struct Link<'a> {
    objects: &'a [Symbols],
    needed: HashSet<&'a str>,
    defined: HashMap<&'a str, Binding>,
    is_taken: HashSet<usize>,
    taken: Vec<usize>,
}

impl Link<'_> {
    fn follow(&mut self, step: &Step) {
        loop {
            let before = self.taken.len();
            match step {
                Step::Load(objects) => objects.iter().for_each(|&object| self.take(object)),
                Step::Group(steps) => steps.iter().for_each(|step| self.follow(step)),
                Step::Search(members) => {
                    for &member in members {
                        if self.wants(member) {
                            self.take(member);
                        }
                    }
                }
            }
            if self.taken.len() == before {
                return;
            }
        }
    }

    /// A weak definition ends the search for a name like any other. A common one gives way to a real one.
    fn wants(&self, member: usize) -> bool {
        self.objects[member].defined.iter().any(|(name, binding)| match self.defined.get(name.as_str()) {
            None => self.needed.contains(name.as_str()),
            Some(Binding::Common) => *binding == Binding::Strong,
            Some(Binding::Weak | Binding::Strong) => false,
        })
    }

    fn take(&mut self, object: usize) {
        if !self.is_taken.insert(object) {
            return;
        }
        self.taken.push(object);
        let symbols = &self.objects[object];
        self.needed.extend(symbols.needed.iter().map(String::as_str));
        for (name, binding) in &symbols.defined {
            self.defined.entry(name).and_modify(|known| *known = (*binding).max(*known)).or_insert(*binding);
        }
    }
}
