//! How one thread knows the locals and blocks of another.
//!
//! It knows one by its own name if that is there from its start and never changes. All others it knows by an alias,
//! which stands for a whole family of instances and is followed flow-insensitively.

use std::collections::BTreeMap;
use std::rc::Rc;

use airtight_domains::{Cell, Content, Lattice, Region, Spread, Target};

use crate::context::Memory;
use crate::merge;
use crate::plan::Merge;
use crate::regions::{Identity, is_transient};
use crate::state::{Havoc, Storage};
use crate::unknowns::{ENTRY, Unknown, ViewId};
use crate::views::Role;

pub(crate) fn add_snapshot(memory: &mut Memory, view: ViewId, region: Region, mut storage: Storage) {
    storage.drop_facts();
    let key = (memory.regions.family(region), view);
    let grown = match memory.published.snapshots.get(&key) {
        Some((known, _)) if known.includes(&storage) => return,
        Some((known, age @ 0..4)) => (merge::merge_storage(memory, region, known, &storage, Merge::Join), age + 1),
        Some((known, age)) => (merge::merge_storage(memory, region, known, &storage, Merge::Widen(*age)), age + 1),
        None => (storage, 0),
    };
    memory.published.snapshots.insert(key, grown);
}

/// The name under which other threads know a local or a block, once they have been shown what it holds.
fn alias_of(memory: &mut Memory, region: Region) -> Option<Region> {
    let family = memory.regions.family(region);
    let snapshots = &memory.published.snapshots;
    let (&(_, view), (first, _)) = snapshots.range((family, ENTRY)..=(family, ViewId(usize::MAX))).next()?;
    let (mut first, alias) = (first.clone(), memory.regions.of(Identity::Alias(family)));
    if memory.sharing.insensitive.insert(alias) {
        memory.escape_region(alias);
        first.content = shareable(memory, &first.content, view);
        memory.sharing.aliases.insert(alias, first);
        memory.revisions.advance();
    }
    Some(alias)
}

/// Lets each alias see the snapshots and stores of its family, and the family the stores through the alias.
pub(crate) fn share_aliases(memory: &mut Memory) {
    let families: BTreeMap<Region, Region> =
        memory.sharing.aliases.keys().map(|&it| (memory.regions.family(it), it)).collect();
    let mut members: BTreeMap<Region, Vec<Region>> = families.keys().map(|&family| (family, vec![family])).collect();
    for region in memory.regions.made().filter(|&it| !families.is_empty() && !families.contains_key(&it)) {
        members.get_mut(&memory.regions.family(region)).into_iter().for_each(|members| members.push(region));
    }
    for ((family, view), (snapshot, _)) in memory.published.snapshots.clone() {
        let Some(&alias) = families.get(&family) else { continue };
        let content = shareable(memory, &snapshot.content, view);
        show_to(memory, None, true, alias, &Spread::at(0), &content);
        if let Some((known, sizes)) = memory.sharing.aliases.get_mut(&alias).zip(snapshot.size())
            && let Some(all) = known.size().filter(|known| !known.includes(sizes)).map(|known| known.join(sizes))
        {
            known.ghosts_mut().size = Some(all);
            memory.revisions.change(Unknown::Sharing(alias));
        }
    }
    for (family, alias) in families {
        for &member in &members[&family] {
            // A store of nothing only says that a new instance begins.
            for (view, spread, content) in stores_to(memory, member).into_iter().filter(|it| !is_unset(&it.2)) {
                let content = shareable(memory, &content, view);
                show_to(memory, None, true, alias, &spread, &content);
            }
        }
        for (view, spread, content) in stores_to(memory, alias) {
            let content = shareable(memory, &content, view);
            for &member in &members[&family] {
                if memory.sharing.aliased.insert(member) {
                    memory.revisions.change(Unknown::Sharing(member));
                }
                show_to(memory, None, true, member, &spread, &content);
            }
        }
    }
}

pub(crate) fn stores_to(memory: &Memory, region: Region) -> Vec<(ViewId, Spread, Content)> {
    let origins =
        (0..memory.sharing.views.len()).flat_map(|view| [false, true].map(|lasting| (ViewId(view), lasting, region)));
    let stores = origins.filter_map(|origin| Some((origin.0, memory.published.stores.get(&origin)?)));
    stores
        .flat_map(|(view, stored)| stored.iter().map(move |(place, it)| (view, place.0.clone(), it.0.clone())))
        .collect()
}

/// Notes that a local or a block is there when handlers and tasks begin.
pub(crate) fn inherit(memory: &mut Memory, region: Region) {
    if memory.sharing.inherited.insert(region) {
        memory.revisions.advance();
        if memory.regions.is_block(region) {
            memory.revisions.change(Unknown::Inheritance(region));
        }
    }
}

/// The marks of the addresses that may mean nothing to another thread.
pub(crate) fn doubtful_marks(memory: &Memory) -> u64 {
    if memory.prepared.roles.has_thread_locals { u64::MAX } else { Region::TRANSIENT_MARKS }
}

/// A value as another thread must see it. That knows a local or a block by its name only if it is there from its
/// start and keeps that name, and otherwise by an alias.
pub(crate) fn shareable(memory: &mut Memory, content: &Content, view: ViewId) -> Content {
    content.map_cells(Some(doubtful_marks(memory)), &mut |cell| {
        let (mut is_lost, mut dangles) = (false, false);
        let mut pointer = cell.value.to_pointer().map(|target| {
            let region = target.region;
            is_lost |= !is_transient(region) && memory.regions.object(region).is_some_and(|object| object.thread_local);
            if !is_transient(region) {
                return Some(target.clone());
            }
            memory.escape_region(region);
            let (has_ended, family) = (memory.sharing.ended.contains(&region), memory.regions.family(region));
            // Until the entry reaches it, such a local is an uninitialised one to the others.
            if view == ENTRY && memory.published.started.is_some() && !has_ended && memory.missing(region).is_some() {
                inherit(memory, region);
            }
            if !has_ended && memory.sharing.inherited.contains(&region) {
                return Some(target.clone());
            }
            let owners = (0..memory.sharing.views.len()).map(ViewId);
            let mut owners = owners.filter(|&it| it == view || it == ENTRY || memory.regions.is_block(region));
            dangles |= owners.any(|owner| memory.sharing.dead.contains(&(owner, family)));
            let alias = alias_of(memory, region);
            is_lost |= alias.is_none();
            Some(Target { region: alias?, ..target.clone() })
        });
        pointer.dangling |= dangles;
        if is_lost {
            memory.escape(&cell.value);
        }
        Cell {
            value: if is_lost { Cell::any(cell.width.bits).read_as(cell.width.signed) } else { pointer.into() },
            ..cell.clone()
        }
    })
}

fn is_unset(content: &Content) -> bool {
    let mut is_unset = true;
    content.for_each_cell(0, content.size(), &mut |cell| is_unset &= cell.value.is_empty());
    is_unset
}

/// Shows a store to the other threads; unless it is `lasting`, only to the handlers that interrupt its own.
pub fn show(memory: &mut Memory, from: ViewId, lasting: bool, region: Region, spread: &Spread, content: &Content) {
    show_to(
        memory,
        Some(from).filter(|_| !memory.sharing.insensitive.contains(&region)),
        lasting,
        region,
        spread,
        content,
    );
}

/// Without an origin, the store is shown to every thread.
pub(crate) fn show_to(
    memory: &mut Memory,
    from: Option<ViewId>,
    lasting: bool,
    region: Region,
    spread: &Spread,
    content: &Content,
) {
    let (to_all, from) = (from.is_none(), from.unwrap_or_default());
    let by_handler = memory.sharing.views[from.0].role == Role::Handler;
    for (at, view) in
        memory.sharing.views.iter_mut().enumerate().filter(|(at, view)| *at != from.0 || view.is_many || to_all)
    {
        let is_handler = view.role == Role::Handler;
        let seen = [
            (&mut view.during, to_all || if is_handler { by_handler } else { lasting }),
            (&mut view.between, !to_all && is_handler && lasting),
        ];
        for (stores, _) in seen.into_iter().filter(|it| it.1) {
            if Rc::make_mut(stores.entry(region).or_default()).add(spread, content) {
                memory.revisions.change(Unknown::Interference(ViewId(at), region));
            }
        }
    }
}

/// Shows the other threads a store through an unknown pointer.
pub(crate) fn show_havoc(memory: &mut Memory, from: ViewId, havoc: Havoc) {
    for (at, view) in memory.sharing.views.iter_mut().enumerate().filter(|(at, view)| *at != from.0 || view.is_many) {
        if view.havoc < Some(havoc) {
            view.havoc = Some(havoc);
            memory.escapes.all().for_each(|region| memory.revisions.change(Unknown::Interference(ViewId(at), region)));
        }
    }
}
