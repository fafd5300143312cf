//! Finds the loops of a function, whether `for` or `goto` made them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::instruction::{Block, Exit};
use crate::id::BlockId;
use crate::source::Span;

/// A run of blocks, some of which jump back to the first.
pub struct Loop {
    pub blocks: Range<usize>,
    pub span: Span,
    /// No jump leaves it.
    pub endless: bool,
}

impl Exit {
    fn targets(&self) -> impl Iterator<Item = usize> {
        let targets = match *self {
            Exit::Jump(to) => [Some(to), None],
            Exit::Branch(_, yes, no) => [Some(yes), Some(no)],
            Exit::Halt | Exit::Lost(_) => [None, None],
        };
        targets.into_iter().flatten().map(|BlockId(block)| block)
    }
}

impl Loop {
    pub fn find_all(blocks: &[Block]) -> Vec<Loop> {
        let mut last_jump_back = BTreeMap::new();
        for (from, block) in blocks.iter().enumerate() {
            let heads = block.exit.targets().filter(|to| *to <= from);
            last_jump_back.extend(heads.map(|head| (head, from)));
        }
        let mut loops: Vec<Loop> = Vec::new();
        for (&head, &last) in last_jump_back.iter().rev() {
            // Loops that overlap are made to nest, by stretching the one that starts first.
            let mut end = last + 1;
            for later in loops.iter().rev() {
                if later.blocks.start >= end {
                    break;
                }
                end = end.max(later.blocks.end);
            }
            let stays = |block: &Block| block.exit.targets().all(|to| (head..end).contains(&to));
            let endless = blocks[head..end].iter().all(stays);
            loops.push(Loop { blocks: head..end, span: blocks[last].exit_span, endless });
        }
        loops.reverse();
        loops
    }
}
