//! The last resort for static objects that cost too much to carry from call to call.
//!
//! Such an object is followed flow-insensitively from then on: each read of it may find its initial value, or any that
//! is stored anywhere. It so leaves all footprints.

use airtight_domains::{Content, Region, Spread};

use crate::context::Memory;
use crate::interference::{aliases, effects};
use crate::unknowns::{Unknown, ViewId};

/// The runs of contents that summaries may compare and copy before any object is given up.
const RUNS: u64 = 4_000_000;
const RUNS_PER_STATEMENT: u64 = 100;
/// Each further stage may take this part of that. The last one gives up every object that has cost anything.
const STAGE_SHARE: u64 = 4;
const STAGES: u64 = 16;

/// When a stage has taken its work, gives up the objects that have taken the greater half.
pub fn check_traffic(memory: &mut Memory) {
    let budget = memory.prepared.scaled(RUNS + RUNS_PER_STATEMENT * memory.prepared.statements as u64);
    let traffic = &mut memory.traffic;
    if memory.pass > 0 || traffic.total <= budget + traffic.stage * budget / STAGE_SHARE {
        return;
    }
    traffic.stage += 1;
    let mut costs: Vec<(u64, Region)> = traffic.by_region.drain().map(|(region, cost)| (cost, region)).collect();
    costs.sort_unstable();
    let all: u64 = costs.iter().map(|cost| cost.0).sum();
    let mut left = if traffic.stage < STAGES { all.div_ceil(2) } else { all };
    while let Some((cost, region)) = costs.pop().filter(|_| left > 0) {
        left = left.saturating_sub(cost);
        give_up(memory, region);
    }
}

fn give_up(memory: &mut Memory, region: Region) {
    let first: Option<Content> = memory.initial.get(region).map(|storage| storage.content.clone());
    let Some(first) = first.filter(|_| memory.sharing.insensitive.insert(region)) else { return };
    memory.sharing.is_on = true;
    memory.revisions.change(Unknown::Sharing(region));
    aliases::show(memory, ViewId(0), true, region, &Spread::at(0), &first);
    effects::show_again(memory, region);
}

/// Lets every read of a static variable give any value, so that no further round can add to what they hold.
pub fn give_up_all(memory: &mut Memory) {
    memory.escapes.strongest = memory.escapes.strongest.max(Some(crate::state::Havoc::Values));
    for (id, object) in memory.program.objects.iter() {
        let region = memory.regions.of_object(id);
        if !crate::regions::is_transient(region) && !object.read_only {
            memory.escape_region(region);
            memory.revisions.change(Unknown::Sharing(region));
            give_up(memory, region);
        }
    }
}
