//! Where registers stop mattering. Dropping them there keeps states small, and equal where they are alike.

use airtight_ir::{BlockId, Body, Instruction, ObjectId, Table, Terminator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, code_of, entry_block};

/// The registers that die at each point of a function.
pub struct Lifetimes {
    /// Alive when a block starts, in order.
    alive: Table<BlockId, Vec<ObjectId>>,
    /// Alive when its terminator starts.
    at_terminator: Table<BlockId, Vec<ObjectId>>,
    /// Each with the index of the instruction after which it is dead, in order of that index.
    pub dying: Table<BlockId, Vec<(usize, ObjectId)>>,
    /// The parameters that are never assigned, by position. What a function learns of them holds for its arguments.
    pub unchanged: Vec<(usize, ObjectId)>,
}

/// Visits the registers that code reads (`false`) and then those that it overwrites (`true`).
fn for_each_use(code: Code, returned: &[ObjectId], visit: &mut dyn FnMut(ObjectId, bool)) {
    code.for_each_access(&mut |access, writes| {
        access.place.object().into_iter().for_each(|object| visit(object, writes))
    });
    match code {
        Code::Instruction(Instruction::Call(call)) => call.result.into_iter().for_each(|object| visit(object, true)),
        Code::Instruction(
            Instruction::Enter(object) | Instruction::Zero(object) | Instruction::NextArgument { result: object, .. },
        ) => visit(*object, true),
        Code::Instruction(Instruction::Leave(objects)) => objects.iter().for_each(|&object| visit(object, true)),
        Code::Terminator(Terminator::Return) => returned.iter().for_each(|&object| visit(object, false)),
        Code::Instruction(_) | Code::Terminator(_) => {}
    }
}

impl Lifetimes {
    pub fn new(body: &Body, successors: &Table<BlockId, Vec<BlockId>>, is_register: &Table<ObjectId, bool>) -> Self {
        let mut assigned = FxHashSet::default();
        for code in body.blocks.values().iter().flat_map(code_of) {
            for_each_use(code, &[], &mut |object, writes| _ = writes && assigned.insert(object));
        }
        let kept = |&(_, object): &(usize, ObjectId)| {
            body.result.is_some() && is_register[object] && !assigned.contains(&object)
        };
        let unchanged: Vec<_> = body.parameters.iter().copied().enumerate().filter(kept).collect();
        let returned: Vec<ObjectId> = unchanged.iter().map(|entry| entry.1).chain(body.result).collect();
        let alive = alive_at_starts(body, successors, &returned, is_register);
        let (mut at_terminator, mut dying) = (Table::default(), Table::default());
        for (id, block) in body.blocks.iter() {
            let mut live: FxHashSet<ObjectId> = successors[id].iter().flat_map(|&next| &alive[next]).copied().collect();
            for_each_use(Code::Terminator(&block.terminator), &returned, &mut |object, _| {
                _ = is_register[object] && live.insert(object)
            });
            let mut at_end: Vec<ObjectId> = live.iter().copied().collect();
            at_end.sort_unstable();
            let _: BlockId = at_terminator.push(at_end);
            let mut deaths = Vec::new();
            for (index, instruction) in block.instructions.iter().enumerate().rev() {
                let mut uses = Vec::new();
                for_each_use(Code::Instruction(instruction), &[], &mut |object, writes| uses.push((!writes, object)));
                uses.retain(|entry| is_register[entry.1]);
                uses.sort_unstable();
                deaths.extend(uses.iter().filter(|entry| !live.contains(&entry.1)).map(|entry| (index, entry.1)));
                uses.into_iter()
                    .for_each(|(reads, object)| _ = if reads { live.insert(object) } else { live.remove(&object) });
            }
            deaths.reverse();
            let _: BlockId = dying.push(deaths);
        }
        Self { alive, at_terminator, dying, unchanged }
    }

    /// The registers that die on the way from one block to the next.
    pub fn dying_between(&self, from: BlockId, to: BlockId) -> impl Iterator<Item = ObjectId> + '_ {
        self.at_terminator[from].iter().copied().filter(move |object| self.alive[to].binary_search(object).is_err())
    }

    /// Whether the function may read the value that a register has on entry.
    pub fn is_needed(&self, parameter: ObjectId) -> bool {
        self.alive[entry_block()].binary_search(&parameter).is_ok()
    }
}

/// Follows each read backwards to the writes before it.
fn alive_at_starts(
    body: &Body,
    successors: &Table<BlockId, Vec<BlockId>>,
    returned: &[ObjectId],
    is_register: &Table<ObjectId, bool>,
) -> Table<BlockId, Vec<ObjectId>> {
    let mut predecessors: Table<BlockId, Vec<BlockId>> = successors.iter().map(|_| Vec::new()).collect();
    // Whether the first use of a register in a block overwrites it.
    let mut first_use: FxHashMap<(ObjectId, BlockId), bool> = FxHashMap::default();
    for (id, block) in body.blocks.iter() {
        successors[id].iter().for_each(|&next| predecessors[next].push(id));
        for code in code_of(block) {
            for_each_use(code, returned, &mut |object, writes| {
                _ = is_register[object] && *first_use.entry((object, id)).or_insert(writes)
            });
        }
    }
    let mut reads: Vec<(ObjectId, BlockId)> = first_use.iter().filter(|entry| !entry.1).map(|entry| *entry.0).collect();
    reads.sort_unstable();
    let mut alive: Table<BlockId, Vec<ObjectId>> = successors.iter().map(|_| Vec::new()).collect();
    for (object, block) in reads {
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            if alive[block].last() != Some(&object) {
                alive[block].push(object);
                pending
                    .extend(predecessors[block].iter().filter(|&&before| !first_use.contains_key(&(object, before))));
            }
        }
    }
    alive
}
