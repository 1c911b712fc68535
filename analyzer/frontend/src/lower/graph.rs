//! The control-flow graph of the function that is being lowered.

use airtight_ir::{self as ir, BlockId, Instruction, Table, Terminator};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::text::Extent;
use crate::tree::{LabelId, ScopeId};

#[derive(Default)]
pub struct Graph {
    pub function: Option<ir::FunctionId>,
    pub locals: Vec<ir::ObjectId>,
    pub result: Option<ir::Access>,
    /// The statement at hand.
    pub statement: Extent,
    pub scope: Option<ScopeId>,
    pub labels: FxHashMap<LabelId, BlockId>,
    pub indirect_labels: Vec<LabelId>,
    /// Innermost last.
    pub breaks: Vec<Target>,
    pub continues: Vec<Target>,
    /// What `Previous` reads, and what `Yield` writes.
    pub previous: Vec<ir::Access>,
    pub yields: Vec<ir::Access>,
    /// The objects whose initialisers are being lowered, each with whether that has named it.
    pub initialising: Vec<(ir::ObjectId, bool)>,
    /// Results whose address was taken, as in `make().array`. They end with the full expression.
    pub expiring: Vec<ir::ObjectId>,
    /// Of the operand at hand, in the expression that is being built.
    pub depth: usize,
    blocks: Table<BlockId, Draft>,
    /// `None` after a jump.
    current: Option<BlockId>,
}

#[derive(Clone, Copy)]
pub struct Target {
    pub block: BlockId,
    pub scope: Option<ScopeId>,
}

#[derive(Default)]
struct Draft {
    instructions: Vec<Instruction>,
    terminator: Option<Terminator>,
    statement: Option<Extent>,
}

impl Graph {
    pub fn new_block(&mut self) -> BlockId {
        self.blocks.push(Draft::default())
    }

    /// Code that follows a jump goes into a block that nothing leads to.
    fn current(&mut self) -> &mut Draft {
        let id = self.current.unwrap_or_else(|| self.new_block());
        self.current = Some(id);
        self.blocks[id].statement.get_or_insert(self.statement);
        &mut self.blocks[id]
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.current().instructions.push(instruction);
    }

    /// Emits an instruction that [`Self::replace`] may exchange later.
    pub fn emit_for_now(&mut self, instruction: Instruction) -> (BlockId, usize) {
        let index = self.current().instructions.len();
        self.emit(instruction);
        (self.current.expect("a block was just written to"), index)
    }

    pub fn replace(&mut self, (block, index): (BlockId, usize), instruction: Instruction) {
        self.blocks[block].instructions[index] = instruction;
    }

    /// Ends the results that a controlling expression has made, in each block that it leads to.
    pub fn expire_in(&mut self, earlier: usize, blocks: impl IntoIterator<Item = BlockId>) {
        let expired = self.expiring.split_off(earlier);
        for block in blocks.into_iter().filter(|_| !expired.is_empty()) {
            self.blocks[block].instructions.insert(0, Instruction::Leave(expired.clone()));
        }
    }

    /// Ends the results that were made since there were `earlier` ones.
    pub fn expire(&mut self, earlier: usize) {
        if self.expiring.len() > earlier {
            let expired = self.expiring.split_off(earlier);
            self.emit(Instruction::Leave(expired));
        }
    }

    pub fn end(&mut self, terminator: Terminator) {
        self.current().terminator = Some(terminator);
        self.current = None;
    }

    pub fn jump(&mut self, target: BlockId) {
        if self.current.is_some() {
            self.end(Terminator::Jump(target));
        }
    }

    /// Goes on in a block, into which the code before falls.
    pub fn start(&mut self, block: BlockId) {
        self.jump(block);
        self.current = Some(block);
    }

    /// Starts the head of a loop, which is placed at the loop's keyword.
    pub fn start_at(&mut self, block: BlockId, statement: Extent) {
        self.start(block);
        self.blocks[block].statement = Some(statement);
    }

    pub fn label(&mut self, label: LabelId) -> BlockId {
        let block = self.labels.get(&label).copied().unwrap_or_else(|| self.new_block());
        self.labels.insert(label, block);
        block
    }

    /// Marks the blocks that nothing leads to and that hold none of the user's code. They would be reported as dead.
    fn needless(&self) -> Vec<bool> {
        let successors = |draft: &Draft| draft.terminator.iter().flat_map(Terminator::successors).collect::<Vec<_>>();
        let drafts = self.blocks.values();
        let mut entries = vec![0usize; drafts.len()];
        entries[0] = 1;
        drafts.iter().flat_map(successors).for_each(|block| entries[block.0 as usize] += 1);
        let mut needless = vec![false; drafts.len()];
        let mut orphans: Vec<usize> = (0..drafts.len()).filter(|&index| entries[index] == 0).collect();
        while let Some(index) = orphans.pop() {
            let draft = &drafts[index];
            needless[index] = draft.instructions.iter().all(|instruction| matches!(instruction, Instruction::Leave(_)))
                && draft.terminator.as_ref().is_none_or(|terminator| terminator.expr().is_none());
            for block in successors(draft).into_iter().filter(|_| needless[index]) {
                entries[block.0 as usize] -= 1;
                orphans.extend((entries[block.0 as usize] == 0).then_some(block.0 as usize));
            }
        }
        needless
    }

    /// Whether the code at hand can only be reached by a jump that was never made.
    pub fn is_cut_off(&self) -> bool {
        let mut terminators = self.blocks.values().iter().filter_map(|draft| draft.terminator.as_ref());
        self.current.is_none_or(|block| block != BlockId(0) && !terminators.any(|it| it.successors().contains(&block)))
    }
}

impl Lowering<'_> {
    pub(super) fn finish_blocks(&mut self) -> Table<BlockId, ir::Block> {
        // A label inside an operand that is never evaluated, such as that of `sizeof`, has no code.
        let mut lost: Vec<BlockId> = self.graph.labels.values().copied().collect();
        lost.retain(|&block| self.graph.blocks[block].terminator.is_none());
        lost.sort();
        for block in lost {
            self.graph.start(block);
            self.unsupported("a jump into an expression", Vec::new(), self.graph.statement);
            self.graph.end(Terminator::Stop);
        }
        let needless = self.graph.needless();
        let numbers: Vec<BlockId> = needless
            .iter()
            .scan(0, |next, &skip| Some(BlockId(std::mem::replace(next, *next + u32::from(!skip)))))
            .collect();
        let drafts = std::mem::take(&mut self.graph.blocks).into_values().into_iter().zip(needless);
        let block = |(draft, _): (Draft, bool)| {
            let mut terminator = draft.terminator.expect("every block that is jumped to is ended");
            retarget(&mut terminator, |block| *block = numbers[block.0 as usize]);
            let position = self.position(draft.statement.unwrap_or_default());
            ir::Block { instructions: draft.instructions, terminator, position }
        };
        drafts.filter(|(_, skip)| !skip).map(block).collect()
    }
}

fn retarget(terminator: &mut Terminator, change: impl Fn(&mut BlockId)) {
    match terminator {
        Terminator::Jump(target) => change(target),
        Terminator::Branch { then, otherwise, .. } => [then, otherwise].into_iter().for_each(change),
        Terminator::Switch { cases, default, .. } => {
            cases.iter_mut().map(|case| &mut case.target).chain([default]).for_each(change)
        }
        Terminator::Choice(targets) => targets.iter_mut().for_each(change),
        Terminator::Return | Terminator::Stop => {}
    }
}
