//! Weak topological order (Bourdoncle): blocks in the order of control flow, with each loop nested under its head.

use airtight_ir::{BlockId, Body, FunctionId, Table};

use super::{Loop, entry_block};

/// One step of the order.
pub enum Element {
    Block(BlockId),
    Loop(Loop),
}

const UNSEEN: u32 = 0;
const PLACED: u32 = u32::MAX;

struct Search<'a> {
    body: &'a Body,
    successors: &'a Table<BlockId, Vec<BlockId>>,
    dispatchers: &'a Table<FunctionId, bool>,
    /// The depth-first number of each block.
    numbers: Table<BlockId, u32>,
    next: u32,
    stack: Vec<BlockId>,
}

/// The order of the blocks that can be reached from the entry.
pub(crate) fn weak_topological(
    body: &Body,
    successors: &Table<BlockId, Vec<BlockId>>,
    dispatchers: &Table<FunctionId, bool>,
) -> Vec<Element> {
    let numbers = successors.iter().map(|_| UNSEEN).collect();
    Search { body, successors, dispatchers, numbers, next: UNSEEN, stack: Vec::new() }.order_from(&[entry_block()])
}

impl Search<'_> {
    /// Orders the unseen blocks behind `roots`. The search keeps its own stack, since chains of blocks can be very long.
    fn order_from(&mut self, roots: &[BlockId]) -> Vec<Element> {
        let mut order = Vec::new();
        // Each entry: a block, how many of its successors were followed, and the least number that they lead back to.
        let mut path: Vec<(BlockId, usize, u32)> = Vec::new();
        let mut roots = roots.iter().rev();
        loop {
            let next = match path.last_mut() {
                Some((block, followed, _)) => {
                    *followed += 1;
                    self.successors[*block].iter().rev().nth(*followed - 1)
                }
                None => roots.next(),
            };
            let reached = match (next, path.last()) {
                (Some(&block), _) if self.numbers[block] == UNSEEN => {
                    self.next += 1;
                    self.numbers[block] = self.next;
                    self.stack.push(block);
                    path.push((block, 0, PLACED));
                    continue;
                }
                (Some(&block), _) => self.numbers[block],
                (None, Some(&(block, _, least))) => {
                    path.pop();
                    self.finish(block, least, &mut order)
                }
                (None, None) => break,
            };
            if let Some((.., least)) = path.last_mut() {
                *least = reached.min(*least);
            }
        }
        order.reverse();
        order
    }

    /// Places a block unless it belongs to the loop of an earlier one; returns the least number that it leads back to.
    fn finish(&mut self, block: BlockId, least: u32, order: &mut Vec<Element>) -> u32 {
        let number = self.numbers[block];
        if least < number {
            return least;
        }
        self.numbers[block] = PLACED;
        let mut members = vec![block];
        while let Some(inner) = self.stack.pop().filter(|&inner| inner != block) {
            self.numbers[inner] = UNSEEN;
            members.push(inner);
        }
        if least == number {
            let inside = self.order_from(&self.successors[block]);
            order.push(Element::Loop(Loop::new(self.body, self.successors, block, members, inside, self.dispatchers)));
        } else {
            order.push(Element::Block(block));
        }
        PLACED
    }
}
