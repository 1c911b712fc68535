//! The regions whose addresses the analysis has lost sight of. A pointer of which nothing is known may aim at any.
//!
//! All that an escaped region ever points to has escaped too, so the set needs no state to be closed.

use airtight_domains::{Content, Int, Map, Region, Value};
use airtight_ir::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::alarms::{Aim, Name};
use crate::context::Memory;
use crate::regions::{Identity, is_private, is_transient};
use crate::state::{Havoc, Storage};
use crate::unknowns::{Revision, Unknown};

/// More invalid addresses than this are an unknown pointer, not a mistaken one.
const MAX_MISTAKES: u128 = 4096;

#[derive(Default)]
pub struct Escapes {
    regions: FxHashSet<Region>,
    /// The same in order, each with when it escaped.
    pub journal: Vec<(Revision, Region)>,
    functions: Vec<FunctionId>,
    /// What each region that has not escaped has ever pointed to.
    pointees: FxHashMap<Region, FxHashSet<Region>>,
    /// Whether a thread frees through an unknown pointer.
    freed: bool,
    /// The blocks that a thread frees through their alias.
    freed_families: FxHashSet<Region>,
    /// What any store through an unknown pointer has done.
    pub strongest: Option<Havoc>,
    /// Whether anything has gone through an unknown pointer.
    pub is_relied_on: bool,
    /// For each kind of havoc, what the last one left.
    pub last: [Havocked; 2],
}

/// A further havoc changes only the regions that differ from these, or have escaped since.
#[derive(Default)]
pub struct Havocked {
    pub memory: Map<Storage>,
    pub escaped: usize,
    pub contents: FxHashMap<Region, Content>,
}

impl Escapes {
    pub fn contains(&self, region: Region) -> bool {
        self.regions.contains(&region)
    }

    /// The regions that have escaped after a moment.
    pub(crate) fn since(&self, revision: Revision) -> impl Iterator<Item = Region> + '_ {
        self.journal.iter().rev().take_while(move |entry| entry.0 > revision).map(|entry| entry.1)
    }

    pub fn all(&self) -> impl Iterator<Item = Region> + '_ {
        self.journal.iter().map(|entry| entry.1)
    }
}

impl Memory<'_> {
    /// Lets all that a value points to escape.
    pub fn escape(&mut self, value: &Value) {
        value.targets().iter().for_each(|target| self.escape_region(target.region));
    }

    pub(crate) fn escape_region(&mut self, region: Region) {
        let mut pending: smallvec::SmallVec<[Region; 4]> = smallvec::smallvec![region];
        while let Some(region) = pending.pop() {
            if !self.escapes.regions.insert(region) {
                continue;
            }
            pending.extend(self.escapes.pointees.remove(&region).into_iter().flatten());
            match self.regions.identity(region) {
                Identity::Function(function) => {
                    self.escapes.functions.push(function);
                    self.revisions.change(Unknown::EscapedFunctions);
                }
                Identity::Block { .. } => self.revisions.change(Unknown::Blocks),
                Identity::Object(..)
                | Identity::Ghost(_)
                | Identity::Stack(_)
                | Identity::Arguments(..)
                | Identity::Alias(_) => {}
            }
            if self.sharing.is_on && (is_transient(region) || self.escapes.strongest.is_some()) {
                self.revisions.change(Unknown::Sharing(region));
            }
            self.escapes.journal.push((self.revisions.advance(), region));
        }
    }

    /// Notes that one region escapes when another does.
    pub(crate) fn note_pointee(&mut self, holder: Region, pointee: Region) {
        if is_private(holder) {
        } else if self.escapes.contains(holder) {
            self.escape_region(pointee);
        } else {
            self.escapes.pointees.entry(holder).or_default().insert(pointee);
        }
    }

    /// Notes the addresses that are stored in a region.
    pub(crate) fn note_pointees(&mut self, holder: Region, content: &Content) {
        content.for_each_pointer(&mut |cell| {
            cell.value.targets().iter().for_each(|target| self.note_pointee(holder, target.region))
        });
    }

    /// The addresses at which `size` bytes do not lie in a register region.
    pub fn outside_registers(&self, addresses: &Int, size: i128) -> Int {
        let valid = self.prepared.registers.iter().map(|range| (i128::from(range.start), i128::from(range.end) - size));
        valid
            .filter(|(first, last)| first <= last)
            .fold(addresses.clone(), |left, (first, last)| left.outside(first, last))
    }

    /// Whether these addresses may be those of any escaped object.
    pub fn is_wild(&self, addresses: &Int) -> bool {
        let inside =
            |range: &std::ops::Range<u64>| addresses.clamp(range.start.into(), i128::from(range.end) - 1).count();
        let count = addresses.count();
        count > MAX_MISTAKES && count.saturating_sub(self.prepared.registers.iter().map(inside).sum()) > MAX_MISTAKES
    }

    /// Whether a value with addresses may also be any other, or is only a part of one.
    pub fn is_unknown(&self, value: &Value) -> bool {
        matches!(value, Value::Pointer(it) if self.is_wild(&it.absolute) || it.absolute == Int::range(0, 255))
    }

    /// Whether another thread may have freed a block, although the pointers to it do not dangle.
    pub fn may_be_freed(&self, region: Region) -> bool {
        (self.escapes.freed && self.escapes.contains(region) && self.regions.is_block(self.regions.original(region)))
            || (!self.escapes.freed_families.is_empty()
                && self.escapes.freed_families.contains(&self.regions.family(region)))
    }

    /// Frees a block through its alias.
    pub fn free_alias(&mut self, alias: Region) {
        let family = self.regions.family(alias);
        if self.escapes.freed_families.insert(family) {
            let members = self.regions.made().filter(|&it| self.regions.family(it) == family).chain([alias]);
            members.for_each(|member| self.revisions.change(Unknown::Sharing(member)));
        }
    }

    /// The functions that an unknown pointer may aim at.
    pub fn escaped_functions(&mut self) -> Vec<FunctionId> {
        self.escapes.is_relied_on = true;
        self.rely_on(Unknown::EscapedFunctions);
        self.escapes.functions.clone()
    }

    /// The blocks that freeing an unknown pointer may end.
    pub fn free_escaped(&mut self) -> Vec<Region> {
        let blocks: Vec<Region> = self.escapes.all().filter(|&region| self.regions.is_block(region)).collect();
        self.sharing.dead.extend(blocks.iter().map(|&block| (self.sharing.current, self.regions.family(block))));
        if self.prepared.roles.is_concurrent() && !std::mem::replace(&mut self.escapes.freed, true) {
            blocks
                .iter()
                .chain(self.sharing.aliases.keys())
                .for_each(|&block| self.revisions.change(Unknown::Sharing(block)));
        }
        self.escapes.is_relied_on = true;
        self.rely_on(Unknown::Blocks);
        blocks
    }

    /// Whether a store through an unknown pointer may change a region.
    pub(crate) fn is_exposed_to_havoc(&self, region: Region) -> bool {
        self.escapes.contains(region) && self.regions.object(region).is_none_or(|object| !object.read_only)
    }

    /// What a pointer aims at, for an alarm.
    pub fn aim(&self, value: &Value) -> Aim {
        let pointer = value.to_pointer();
        if self.is_wild(&pointer.absolute) {
            return Aim::Unknown;
        }
        let mut names: Vec<Name> = pointer.targets().iter().map(|target| self.regions.name(target.region)).collect();
        names.dedup();
        let (regions, names) = (names.len(), names.into_iter().take(3).collect());
        Aim::Known { names, regions, addresses: pointer.absolute, dangles: pointer.dangling }
    }
}
