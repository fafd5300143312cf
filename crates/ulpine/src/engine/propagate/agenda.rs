//! The constraints that are due to be looked at again.

use crate::graph::NodeId;

/// Hands nodes out in sweeps, up and then down, so that news crosses a long chain in one pass.
pub(super) struct Agenda {
    words: Vec<u64>,
    due: usize,
    cursor: NodeId,
    rising: bool,
}

impl Agenda {
    pub(super) fn new(nodes: usize) -> Agenda {
        Agenda { words: vec![0; nodes.div_ceil(64)], due: 0, cursor: 0, rising: true }
    }

    #[inline]
    pub(super) fn add(&mut self, node: NodeId) {
        let word = &mut self.words[node / 64];
        self.due += usize::from(*word >> (node % 64) & 1 == 0);
        *word |= 1 << (node % 64);
    }

    pub(super) fn clear(&mut self) {
        if self.due > 0 {
            self.words.fill(0);
        }
        (self.due, self.cursor, self.rising) = (0, 0, true);
    }

    pub(super) fn pop(&mut self) -> Option<NodeId> {
        self.due = self.due.checked_sub(1)?;
        loop {
            let (index, bit) = (self.cursor / 64, self.cursor % 64);
            let ahead = self.words[index]
                & if self.rising { u64::MAX << bit } else { u64::MAX >> (63 - bit) };
            if ahead != 0 {
                let bit = if self.rising { ahead.trailing_zeros() } else { ahead.ilog2() } as usize;
                self.words[index] ^= 1 << bit;
                self.cursor = index * 64 + bit;
                return Some(self.cursor);
            }
            match self.rising {
                true if index + 1 < self.words.len() => self.cursor = (index + 1) * 64,
                false if index > 0 => self.cursor = index * 64 - 1,
                _ => self.rising = !self.rising,
            }
        }
    }
}
