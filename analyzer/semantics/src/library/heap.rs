//! Allocation, after Allamigeon and Hymans (2007).
//!
//! The size of a block is a ghost that relations tie to the program's integers.

use airtight_domains::{Cell, Content, Int, Lattice, Region, Target, Value};
use airtight_memory::alarms::Detail;
use airtight_memory::door::{lifetimes, moves, texts};
use airtight_memory::facts::relations;
use airtight_memory::regions::Identity;
use airtight_memory::state::Storage;
use airtight_memory::term::Term;
use airtight_memory::threads::visibility;
use airtight_prepare::Kind;

use super::{Model, Use};

const COPY_CHECKS: &[Kind] =
    &[Kind::Policy, Kind::Bounds, Kind::Subobject, Kind::Null, Kind::Dangling, Kind::Uninitialized, Kind::Unterminated];

pub(crate) const MODELS: &[Model] = &[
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
    if !call.memory.prepared.options.allow_heap {
        call.fail(Kind::Policy, true, |_| Detail::Allocation);
    }
}

/// Returns null for a failed allocation, and makes a block in the current state.
fn allocate(call: &mut Use, size: &Term, byte: Cell) -> Option<Region> {
    check_policy(call);
    call.give(Term::constant(0));
    let (memory, state) = (&mut *call.memory, &mut call.state);
    let size = size.with(size.int().at_most(memory.regions.block_capacity().into()))?;
    let region = lifetimes::allocate(memory, state, call.site, memory.sized(byte, size.int().clone()));
    relations::relate_size(memory, state, region, &size);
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
    call.memory.mutely(|memory| texts::write_text(memory, &mut call.state, call.site, &block, &payload))?;
    call.give(block)
}

/// The blocks of `alloca` at one site are one summary, which ends with the function that called it.
fn alloca(call: &mut Use) -> Option<()> {
    check_policy(call);
    let size = call.size(0)?;
    let region = call.memory.regions.of(Identity::Stack(call.site));
    let capacity = call.memory.regions.capacity(region);
    let block =
        Storage::sized(call.memory.bytes(Cell::uninitialized(8), capacity), size.int().at_most(capacity.into()));
    lifetimes::add_to_summary(call.memory, &mut call.state, region, block);
    call.give(Value::from(Target::start_of(region)))
}

/// Checks that the first argument is null or the start of a live block, and returns the blocks.
fn blocks(call: &mut Use) -> Option<Vec<Region>> {
    let value = call.argument(0).value;
    let pointer = value.to_pointer();
    let is_block = |target: &&Target| {
        call.memory.regions.is_block(call.memory.regions.original(target.region))
            && target.position().contains(0)
            && call.memory.given(target.region).is_none()
    };
    let blocks: Vec<Region> = pointer.targets().iter().filter(is_block).map(|target| target.region).collect();
    let wild = call.memory.is_wild(&pointer.absolute);
    let inner = pointer.targets().iter().any(|target| !target.position().within(0, 0));
    let goes_on = !blocks.is_empty() || pointer.absolute.contains(0) || wild;
    let is_gone =
        |block: &&Region| call.memory.look(&call.state, **block).is_none() || call.memory.may_be_freed(**block);
    let freed = blocks.iter().filter(is_gone).count() > 0;
    if pointer.dangling || freed || inner || blocks.len() < pointer.targets().len() || !pointer.absolute.within(0, 0) {
        call.fail(Kind::Free, !goes_on, |memory| Detail::Pointer(memory.aim(&value)));
    }
    let mut escaped = if wild { call.memory.free_escaped() } else { Vec::new() };
    escaped.retain(|&block| call.memory.look(&call.state, block).is_some() && !blocks.contains(&block));
    goes_on.then(|| blocks.into_iter().chain(escaped).collect())
}

fn release(call: &mut Use) -> Option<()> {
    let blocks = blocks(call)?;
    let may_be_other = !call.argument(0).value.to_pointer().absolute.is_empty() || blocks.len() > 1;
    for block in blocks {
        if !call.memory.regions.is_block(block) {
            call.memory.free_alias(block);
            continue;
        }
        if visibility::is_inherited(call.memory, block) {
            call.fail(Kind::Unsupported, false, |_| Detail::SharedBlock);
        }
        let surely = !may_be_other && !call.memory.regions.is_summary(block);
        lifetimes::end(call.memory, &mut call.state, block, surely);
    }
    Some(())
}

fn realloc(call: &mut Use) -> Option<()> {
    let (old, size) = (blocks(call)?, call.size(1)?);
    let may_be_null = !call.argument(0).value.to_pointer().absolute.is_empty();
    let mut fresh = call.memory.bytes(Cell::uninitialized(8), call.memory.regions.block_capacity());
    old.iter().for_each(|&block| {
        visibility::observe(call.memory, &mut call.state, block, &airtight_domains::Spread::at(0), fresh.size())
    });
    let is_foreign = old.iter().any(|&block| !call.memory.regions.is_block(block));
    if is_foreign || call.memory.is_wild(&call.argument(0).value.to_pointer().absolute) {
        fresh = call.memory.bytes(Cell { uninitialized: true, ..Cell::any(8) }, fresh.size() / 8);
    }
    let (storages, order): (Vec<Storage>, _) =
        (old.iter().filter_map(|&it| call.memory.look(&call.state, it)).collect(), call.memory.order);
    let moved = |storage: &Storage| {
        let sizes = storage.size().cloned().unwrap_or(Int::ANY);
        let [sure, most] = [sizes.low(), sizes.high()].map(|bytes| bytes as u64 * 8);
        let rest = storage.content.slice(sure, most - sure).join(&fresh.slice(sure, most - sure));
        Content::sequence([storage.content.slice(0, sure), rest, fresh.slice(most, fresh.size() - most)], order)
    };
    let kept = storages.iter().map(moved);
    let kept = kept.chain((may_be_null || is_foreign).then(|| fresh.clone())).reduce(|all, content| all.join(&content));
    check_policy(call);
    call.give(Term::constant(0));

    // The bytes wait in the state while blocks end or are renamed, since they may point to those.
    let waiting = call.memory.regions.of(Identity::Arguments(call.function, 0));
    let mut kept = Storage::from(kept?);
    let sole = call.argument(0).value.sole_target().map(|target| target.region);
    let sole = sole.filter(|&block| !call.memory.regions.is_summary(block) && !call.memory.is_shared(block));
    let moving =
        sole.map(|block| moves::take_along(call.memory, &mut call.state, block, &size, &mut kept)).unwrap_or_default();
    lifetimes::define(call.memory, &mut call.state, waiting, kept);
    release(call)?;
    let returned = call.outcomes.len();
    let block = allocate(call, &size, Cell::uninitialized(8));
    // With a size of zero the old block may be freed and null returned; otherwise a failure leaves it alone.
    call.outcomes.truncate(returned + usize::from(size.int().contains(0)));
    call.outcomes.iter_mut().for_each(|outcome| _ = lifetimes::discard(call.memory, &mut outcome.state, waiting));
    let (block, kept) = (block?, lifetimes::discard(call.memory, &mut call.state, waiting)?);
    moves::put_down(call.memory, &mut call.state, block, &kept, &moving);
    call.give(Value::from(Target::start_of(block)))
}
