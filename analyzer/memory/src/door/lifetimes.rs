//! Regions begin, end and change their names, and the pointers to them follow.
//!
//! Blocks are named as by Allamigeon and Hymans (2007): the newest few of a site are single regions, and all older ones
//! share a summary region. The locals of a function that is entered again are moved aside in the same way.

use airtight_domains::{Cell, Region, Spread, Target, Value};
use airtight_ir::{ObjectId, SiteId};
use smallvec::SmallVec;

use crate::context::Memory;
use crate::facts::Event;
use crate::footprint::Footprint;
use crate::plan::Merge;
use crate::regions::{Identity, OLDER, is_private};
use crate::state::{Fate, State, Storage};
use crate::threads::visibility;
use crate::unknowns::Unknown;
use crate::{facts, merge};

/// A local of an earlier call, under another name while a later call of its function runs.
pub struct Shelved {
    pub local: Region,
    pub name: Region,
    /// Where the local that had this name went, and whether others were there already.
    pub older: Option<(Region, bool)>,
}

/// A value after the pointers into a region have met a fate.
pub fn after_fate(value: &Value, region: Region, fate: Fate) -> Value {
    let met = || value.targets().iter().filter(|target| target.region == region);
    if met().next().is_none() {
        return value.clone();
    }
    let mut pointer = value.to_pointer().map(|target| (fate.stays || target.region != region).then(|| target.clone()));
    met()
        .flat_map(|target| fate.moves.map(|region| Target { region, ..target.clone() }))
        .for_each(|it| pointer.add(it));
    pointer.dangling |= fate.dangles;
    pointer.into()
}

impl Storage {
    pub fn meet_fate(&mut self, region: Region, fate: Fate) {
        self.map_cells(region.mark(), &mut |cell| Cell {
            value: after_fate(&cell.value, region, fate),
            ..cell.clone()
        });
    }
}

/// Changes every pointer in memory that may aim at a region.
pub(crate) fn redirect(memory: &mut Memory, state: &mut State, region: Region, fate: Fate) {
    facts::tell(memory, state, &Event::Redirected);
    if memory.regions.is_block(region) {
        state.history.add(region, fate);
    }
    let mut holders: SmallVec<[(Region, Storage); 4]> = SmallVec::new();
    state.memory.for_each_marked(region.mark(), |holder, old| {
        let mut new = old.clone();
        new.meet_fate(region, fate);
        holders.extend((!new.is_same(old)).then_some((Region(holder as u32), new)));
    });
    holders.into_iter().for_each(|(holder, storage)| state.set(holder, storage));
}

/// Ends a region, surely or perhaps: the pointers to it dangle.
pub fn end(memory: &mut Memory, state: &mut State, region: Region, surely: bool) {
    memory.footprint.note_whole(region, true);
    redirect(memory, state, region, Fate::ending(surely));
    memory.note_end(region, true);
    if surely {
        facts::remove(memory, state, region);
    }
}

/// Gives a whole region a content, as when it begins.
pub fn define(memory: &mut Memory, state: &mut State, region: Region, storage: Storage) {
    facts::tell(memory, state, &Event::Removed(region));
    if !is_private(region) {
        memory.footprint.note_whole(region, true);
        memory.note_pointees(region, &storage.content);
        visibility::publish(memory, state, region, &Spread::at(0), &storage.content);
    }
    state.set(region, storage);
}

/// Takes out a region that no pointer aims at.
pub fn discard(memory: &mut Memory, state: &mut State, region: Region) -> Option<Storage> {
    memory.footprint.note_whole(region, true);
    facts::remove(memory, state, region)
}

/// Makes a local uninitialised. One that pointers may aim at stays in the state until its function returns.
pub fn reset(memory: &mut Memory, state: &mut State, object: ObjectId) {
    let region = memory.regions.of_object(object);
    match memory.missing(region).filter(|_| memory.regions.is_optional(region)) {
        Some(unset) => define(memory, state, region, unset),
        None => _ = facts::remove(memory, state, region),
    }
}

/// Begins the life of a local that pointers may aim at. Its function has just been called, so none does yet.
pub fn begin_local(memory: &mut Memory, state: &mut State, region: Region) {
    memory.missing(region).into_iter().for_each(|unset| state.set(region, unset));
}

/// Ends the life of a local.
pub fn leave(memory: &mut Memory, state: &mut State, object: ObjectId) {
    let region = memory.regions.of_object(object);
    if memory.prepared.is_private[object] {
        facts::remove(memory, state, region);
    } else {
        end(memory, state, region, true);
        memory.missing(region).into_iter().for_each(|unset| state.set(region, unset));
    }
}

/// Makes a block. If all single regions of its site are taken, the last one's block joins the older ones.
pub fn allocate(memory: &mut Memory, state: &mut State, site: SiteId, storage: Storage) -> Region {
    let (context, mut region) = (memory.calling_context, Region(0));
    for slot in 0..memory.plan.precision.blocks {
        region = name_block(memory, Identity::Block { site, context, slot: Some(slot) });
        memory.footprint.note_whole(region, false);
        if state.get(region).is_none() {
            break;
        }
    }
    if state.get(region).is_some() {
        let older = name_block(memory, Identity::Block { site, context, slot: None });
        move_into(memory, state, region, older);
    }
    define(memory, state, region, storage);
    region
}

fn name_block(memory: &mut Memory, identity: Identity) -> Region {
    if !memory.regions.has(identity) {
        memory.revisions.change(Unknown::Blocks);
    }
    memory.regions.of(identity)
}

/// Gives a region another name, or adds it to a summary region.
fn move_into(memory: &mut Memory, state: &mut State, region: Region, name: Region) {
    redirect(memory, state, region, Fate::moving(name, true));
    // Other threads still know it by its old name.
    memory.note_end(region, false);
    memory.note_pointee(region, name);
    memory.note_pointee(name, region);
    match facts::remove(memory, state, region) {
        Some(storage) if memory.regions.is_summary(name) => add_to_summary(memory, state, name, storage),
        Some(storage) => state.set(name, storage),
        None => {}
    }
}

pub fn add_to_summary(memory: &mut Memory, state: &mut State, summary: Region, mut added: Storage) {
    if !memory.regions.is_local(summary) {
        memory.footprint.note_whole(summary, true);
    }
    if added.ghosts.is_some() {
        added.ghosts_mut().fills.clear();
        added.ghosts_mut().tails.clear();
    }
    let merged = state.get(summary).map(|known| merge::merge_storage(memory, summary, known, &added, Merge::Join));
    state.set(summary, merged.unwrap_or(added));
}

/// Frees the name of a local for a new call, if an earlier one still has it. `depth` earlier calls are told apart.
pub fn shelve(memory: &mut Memory, state: &mut State, local: Region, depth: u32) -> Option<Shelved> {
    state.get(local)?;
    let (mut name, mut older) = (local, None);
    for instance in 1..=depth {
        name = name_block(memory, memory.regions.instance(local, instance));
        if state.get(name).is_none() {
            break;
        }
    }
    if state.get(name).is_some() {
        let summary = name_block(memory, memory.regions.instance(local, OLDER));
        older = Some((summary, state.get(summary).is_some()));
        move_into(memory, state, name, summary);
    }
    move_into(memory, state, local, name);
    Some(Shelved { local, name, older })
}

/// Gives a local its name back.
pub fn unshelve(memory: &mut Memory, state: &mut State, shelved: &Shelved) {
    move_into(memory, state, shelved.name, shelved.local);
    if let Some((summary, stays)) = shelved.older {
        redirect(memory, state, summary, Fate::moving(shelved.name, !stays));
        let storage = if stays { state.get(summary).cloned() } else { facts::remove(memory, state, summary) };
        storage.into_iter().for_each(|storage| state.set(shelved.name, storage));
    }
}

/// A value without the addresses of locals that a state does not have.
pub fn among_living(memory: &Memory, state: &State, value: &Value) -> Value {
    let lives = |target: &Target| state.get(target.region).is_some() || !memory.regions.is_local(target.region);
    match value.targets().iter().all(lives) {
        true => value.clone(),
        false => Some(Value::from(value.to_pointer().map(|target| lives(target).then(|| target.clone()))))
            .filter(|left| !left.is_empty())
            .unwrap_or_else(|| value.clone()),
    }
}

impl Shelved {
    /// The fates of pointers while the name is freed, in order.
    pub fn fates_on_entry(&self) -> impl Iterator<Item = (Region, Fate)> {
        let older = self.older.map(|(summary, _)| (self.name, Fate::moving(summary, true)));
        older.into_iter().chain([(self.local, Fate::moving(self.name, true))])
    }

    /// The same while it is given back.
    pub fn fates_on_exit(&self) -> impl Iterator<Item = (Region, Fate)> {
        let older = self.older.map(|(summary, stays)| (summary, Fate::moving(self.name, !stays)));
        [(self.name, Fate::moving(self.local, true))].into_iter().chain(older)
    }

    /// Puts the footprint of the later call in the names that its caller knows.
    pub fn rename(&self, footprint: &mut Footprint) {
        footprint.remove(self.name).into_iter().for_each(|extent| footprint.add(self.local, extent));
        let older = self.older.and_then(|(summary, _)| footprint.get(summary).cloned());
        older.into_iter().for_each(|extent| footprint.add(self.name, extent));
    }
}
