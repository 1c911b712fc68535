//! What the current call has done to memory outside its footprint, which a summary must do to each caller's state.

use airtight_domains::{Cell, Content, Map, Marked, Region};

/// What a store through an unknown pointer does to the escaped regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Havoc {
    /// They may get any value.
    Values,
    /// They may also become uninitialised.
    Uninitialized,
}

/// What may have become of a pointer into a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fate {
    pub stays: bool,
    pub dangles: bool,
    /// It aims into this region instead.
    pub moves: Option<Region>,
}

#[derive(Clone, Debug, Default)]
pub struct History {
    pub havoc: Option<Havoc>,
    /// By block, for the pointers that there were when the call began.
    fates: Map<Fate>,
}

impl Havoc {
    pub(crate) fn applied_to(self, content: &Content) -> Content {
        match self {
            Self::Values => content.forgotten(),
            Self::Uninitialized => {
                content.forgotten().map_cells(None, &mut |cell| Cell { uninitialized: true, ..cell.clone() })
            }
        }
    }
}

impl Marked for Fate {
    fn marks(&self) -> u64 {
        self.moves.map_or(0, Region::mark)
    }
}

impl Fate {
    const STAYS: Self = Self { stays: true, dangles: false, moves: None };

    pub(crate) fn ending(surely: bool) -> Self {
        Self { stays: !surely, dangles: true, moves: None }
    }

    pub(crate) fn moving(to: Region, surely: bool) -> Self {
        Self { stays: !surely, dangles: false, moves: Some(to) }
    }

    /// A block only ever moves to the one summary of its site.
    fn or(self, other: Self) -> Self {
        Self {
            stays: self.stays | other.stays,
            dangles: self.dangles | other.dangles,
            moves: self.moves.or(other.moves),
        }
    }
}

impl History {
    fn fate(&self, key: u64) -> Fate {
        self.fates.get(key).copied().unwrap_or(Fate::STAYS)
    }

    /// The fates in the order in which to apply them: a block moves into a summary after that has met its own fate.
    pub(crate) fn fates(&self) -> Vec<(Region, Fate)> {
        let mut all = Vec::new();
        self.fates.for_each(|key, &fate| all.push((Region(key as u32), fate)));
        all.sort_by_key(|entry| entry.1.moves.is_some());
        all
    }

    pub fn add(&mut self, block: Region, fate: Fate) {
        let (known, mut moved) = (self.fate(block.0.into()), Vec::new());
        self.fates.for_each_marked(block.mark(), |key, own| moved.extend((own.moves == Some(block)).then_some(key)));
        moved.into_iter().for_each(|key| _ = self.fates.update(key, |own| own.dangles |= fate.dangles));
        if known.stays {
            self.fates.insert(block.0.into(), Fate { stays: false, ..known }.or(fate));
        }
    }

    /// This history, and then that of a call.
    pub fn then(&self, call: &Self) -> Self {
        let mut both = Self { havoc: self.havoc.max(call.havoc), fates: self.fates.clone() };
        call.fates().into_iter().for_each(|(block, fate)| both.add(block, fate));
        both
    }

    pub fn includes(&self, other: &Self) -> bool {
        self.havoc >= other.havoc
            && self
                .fates
                .all_differences(&other.fates, |key, _, _| self.fate(key).or(other.fate(key)) == self.fate(key))
    }

    pub fn join(&self, other: &Self) -> Self {
        let mut fates = self.fates.clone();
        self.fates.all_differences(&other.fates, |key, _, _| {
            fates.insert(key, self.fate(key).or(other.fate(key)));
            true
        });
        Self { havoc: self.havoc.max(other.havoc), fates }
    }
}
