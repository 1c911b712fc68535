//! Allocation, after Allamigeon and Hymans (2007).
//!
//! Blocks are named by their site and the calls that led there. The newest few of each are single regions, whose sizes
//! are ghosts that relations tie to the program's integers. All older ones share one summary region.
//! A hasty pass makes summaries alone and marks them when freed, which lets it cache the calls that do so.

use airtight_domains::{Cell, Content, Int, Lattice, Region, Target, Value};

use super::{Model, Use};
use crate::Kind;
use crate::interpreter::{Interpreter, Term};
use crate::state::{Identity, Merge, State, Storage, Subject};

const COPY_CHECKS: &[Kind] =
    &[Kind::Policy, Kind::Bounds, Kind::Subobject, Kind::Null, Kind::Dangling, Kind::Uninitialized, Kind::Unterminated];

pub(super) const MODELS: &[Model] = &[
    Model {
        names: &["malloc"],
        arity: 1,
        kinds: &[Kind::Policy],
        run: |call| call.size(0).and_then(|size| malloc(call, &size, Cell::uninitialized(8))),
    },
    Model {
        names: &["aligned_alloc", "memalign"],
        arity: 2,
        kinds: &[Kind::Policy],
        run: |call| call.size(1).and_then(|size| malloc(call, &size, Cell::uninitialized(8))),
    },
    Model { names: &["calloc"], arity: 2, kinds: &[Kind::Policy], run: calloc },
    Model { names: &["realloc"], arity: 2, kinds: &[Kind::Policy, Kind::Free], run: realloc },
    Model {
        names: &["free"],
        arity: 1,
        kinds: &[Kind::Free],
        run: |call| release(call).and_then(|()| call.give_any()),
    },
    Model { names: &["strdup"], arity: 1, kinds: COPY_CHECKS, run: |call| duplicate(call, None) },
    Model {
        names: &["strndup"],
        arity: 2,
        kinds: COPY_CHECKS,
        run: |call| call.size(1).and_then(|most| duplicate(call, Some(most))),
    },
    Model { names: &["alloca", "__builtin_alloca"], arity: 1, kinds: &[Kind::Policy], run: alloca },
];

fn check_policy(call: &mut Use) {
    if !call.this.prepared.options.allow_heap {
        call.fail(Kind::Policy, true, |_| "memory is allocated here; `--allow heap` permits that".to_owned());
    }
}

/// Returns null for a failed allocation, and makes a block in the current state.
fn allocate(call: &mut Use, size: &Term, byte: Cell) -> Option<Region> {
    check_policy(call);
    call.give(Term::constant(0));
    let (this, state) = (&mut *call.this, &mut call.state);
    if this.is_hasty() {
        let region = this.regions.of(Identity::Block { site: call.site, context: 0, slot: None });
        let capacity = this.regions.capacity(region);
        let sizes = size.with(size.int().at_most(capacity.into()))?.int().clone();
        this.add_to_summary(state, region, Storage::sized(this.bytes(byte, capacity), sizes));
        return Some(region);
    }
    let region = this.free_slot(state, call.site);
    let capacity = this.regions.capacity(region);
    let size = size.with(size.int().at_most(capacity.into()))?;
    state.set(region, Storage::sized(this.bytes(byte, capacity), size.int().clone()));
    this.assign(state, &Subject::Size(region), &size);
    Some(region)
}

fn malloc(call: &mut Use, size: &Term, byte: Cell) -> Option<()> {
    let block = allocate(call, size, byte)?;
    call.give(Value::from(Target::start_of(block)))
}

fn calloc(call: &mut Use) -> Option<()> {
    let (count, size) = (call.size(0)?, call.size(1)?);
    let total = match (count.value.as_constant(), size.value.as_constant()) {
        (_, Some(size)) => count.times(size),
        (Some(count), _) => size.times(count),
        _ => count.int().multiply(size.int()).into(),
    };
    malloc(call, &total, Cell::byte(Int::constant(0)))
}

fn duplicate(call: &mut Use, most: Option<Term>) -> Option<()> {
    let from = call.argument(0);
    let length = if let Some(most) = &most { call.length_within(&from, most)? } else { call.length(&from)? };
    let payload = super::string::terminated(call, &from, &length);
    let block = allocate(call, &length.plus(1), Cell::uninitialized(8))?;
    let block: Term = Value::from(Target::start_of(block)).into();
    // The block has just the size of the string, whether or not the plan can relate the two.
    call.this.mutely(|this| this.write_text(&mut call.state, call.site, &block, &payload))?;
    call.give(block)
}

/// The blocks of `alloca` at one site are one summary, which ends with the function that called it.
fn alloca(call: &mut Use) -> Option<()> {
    check_policy(call);
    let size = call.size(0)?;
    let region = call.this.regions.of(Identity::Stack(call.site));
    let capacity = call.this.regions.capacity(region);
    let block = Storage::sized(call.this.bytes(Cell::uninitialized(8), capacity), size.int().at_most(capacity.into()));
    call.this.add_to_summary(&mut call.state, region, block);
    call.give(Value::from(Target::start_of(region)))
}

/// Checks that the first argument is null or the start of a live block, and returns the blocks.
fn blocks(call: &mut Use) -> Option<Vec<Region>> {
    let value = call.argument(0).value;
    let pointer = value.to_pointer();
    let is_block = |target: &&Target| {
        matches!(call.this.regions.identity(target.region), Identity::Block { .. })
            && target.position().contains(0)
            && call.this.given(target.region).is_none()
    };
    let blocks: Vec<Region> = pointer.targets().iter().filter(is_block).map(|target| target.region).collect();
    let wild = call.this.is_wild(&pointer.absolute);
    let inner = pointer.targets().iter().any(|target| !target.position().within(0, 0));
    let goes_on = !blocks.is_empty() || pointer.absolute.contains(0) || wild;
    blocks.iter().for_each(|&block| call.this.footprint.note_whole(block, false));
    let freed =
        blocks.iter().any(|&block| call.state.get(block).is_none() || call.this.may_be_freed(&call.state, block));
    if pointer.dangling || freed || inner || blocks.len() < pointer.targets().len() || !pointer.absolute.within(0, 0) {
        call.fail(Kind::Free, !goes_on, |this| format!("the pointer {}", this.aim(&value)));
    }
    call.this.escapes.clobbered |= wild;
    call.this.escapes.freed |= wild && call.this.thread.is_some();
    let escaped = if wild { call.this.escaped(&call.state) } else { Vec::new() };
    let escaped =
        escaped.into_iter().filter(|&region| matches!(call.this.regions.identity(region), Identity::Block { .. }));
    goes_on.then(|| blocks.into_iter().chain(escaped).collect())
}

fn release(call: &mut Use) -> Option<()> {
    let blocks = blocks(call)?;
    let may_be_other = !call.argument(0).value.to_pointer().absolute.is_empty() || blocks.len() > 1;
    for block in blocks {
        if call.this.is_inherited(block) {
            call.fail(Kind::Unsupported, false, |_| {
                "the entry, a task or a handler may still use the block".to_owned()
            });
        }
        call.this.footprint.note_whole(block, true);
        if call.this.is_hasty() {
            call.this.change(&mut call.state, block, |storage| storage.ghosts_mut().freed = true);
            continue;
        }
        call.this.uncacheable += 1;
        let surely = !may_be_other && !call.this.regions.is_summary(block);
        call.this.end(&mut call.state, block, surely);
    }
    Some(())
}

fn realloc(call: &mut Use) -> Option<()> {
    let (old, size) = (blocks(call)?, call.size(1)?);
    let may_be_null = !call.argument(0).value.to_pointer().absolute.is_empty();
    let fresh = call.this.bytes(Cell::uninitialized(8), call.this.regions.block_capacity());
    let moved = |storage: &Storage| {
        let sizes = storage.size().cloned().unwrap_or(Int::ANY);
        let [sure, most] = [sizes.low(), sizes.high()].map(|bytes| bytes as u64 * 8);
        let rest = storage.content.slice(sure, most - sure).join(&fresh.slice(sure, most - sure));
        Content::sequence(
            [storage.content.slice(0, sure), rest, fresh.slice(most, fresh.size() - most)],
            call.this.order,
        )
    };
    let kept = old.iter().filter_map(|&block| call.state.get(block)).map(moved);
    let kept = kept.chain(may_be_null.then(|| fresh.clone())).reduce(|all, content| all.join(&content));
    check_policy(call);
    call.give(Term::constant(0));

    // The bytes wait in the state while blocks end or are renamed, since they may point to those.
    let waiting = call.this.regions.of(Identity::Arguments(call.function, 0));
    let mut kept = Storage::from(kept?);
    let sole = call.argument(0).value.sole_target().map(|target| target.region);
    let sole = sole.filter(|&block| !call.this.regions.is_summary(block) && !call.this.is_shared(block));
    let moving = sole.map(|block| call.this.take_along(&mut call.state, block, &size, &mut kept)).unwrap_or_default();
    call.state.set(waiting, kept);
    release(call)?;
    let returned = call.outcomes.len();
    let block = allocate(call, &size, Cell::uninitialized(8));
    // With a size of zero the old block may be freed and null returned; otherwise a failure leaves it alone.
    call.outcomes.truncate(returned + usize::from(size.int().contains(0)));
    call.outcomes.iter_mut().for_each(|outcome| _ = outcome.state.memory.remove(waiting.0.into()));
    let (block, kept) = (block?, call.state.memory.remove(waiting.0.into())?);
    let others = call.state.get(block).filter(|_| call.this.regions.is_summary(block));
    let content = others.map_or_else(|| kept.content.clone(), |older| kept.content.join(&older.content));
    call.this.drop_facts(&mut call.state, block);
    call.this.change(&mut call.state, block, |storage| storage.content = content);
    if !call.this.regions.is_summary(block) {
        call.this.put_down(&mut call.state, block, &kept, &moving);
    }
    call.give(Value::from(Target::start_of(block)))
}

impl Interpreter<'_> {
    /// A region for a new block of a site. If all are taken, the last one's block joins the older ones.
    pub(super) fn free_slot(&mut self, state: &mut State, site: airtight_ir::SiteId) -> Region {
        self.uncacheable += 1;
        let context = self.frames.last().map_or(0, |frame| frame.context);
        let mut region = Region(0);
        for slot in 0..self.plan.precision.blocks {
            region = self.regions.of(Identity::Block { site, context, slot: Some(slot) });
            if state.get(region).is_none() {
                self.footprint.note_whole(region, true);
                return region;
            }
        }
        let older = self.regions.of(Identity::Block { site, context, slot: None });
        self.redirect(state, region, &|value| {
            let rename = |target: &Target| {
                Some(Target { region: if target.region == region { older } else { target.region }, ..target.clone() })
            };
            value.to_pointer().map(rename).into()
        });
        // Other threads still know the block by its old name.
        self.note_end(region);
        if self.escapes.contains(region) {
            self.escapes.add(&Target::start_of(older).into());
        }
        self.footprint.note_whole(region, true);
        self.remove(state, region).into_iter().for_each(|block| self.add_to_summary(state, older, block));
        region
    }

    fn add_to_summary(&mut self, state: &mut State, summary: Region, mut block: Storage) {
        self.footprint.note_whole(summary, true);
        block.ghosts_mut().fills.clear();
        block.ghosts_mut().tails.clear();
        let merged = state
            .get(summary)
            .map_or_else(|| block.clone(), |known| self.merge_storage(summary, known, &block, Merge::Join));
        state.set(summary, merged);
    }
}
