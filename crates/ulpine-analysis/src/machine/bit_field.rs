//! Bit-fields, as parts of the bytes that they touch.

use ulpine::Op;
use ulpine_ir::types::Bits;
use ulpine_term::expr::Expr;

use super::Machine;
use super::access::Locations;
use super::memory::{Memory, raw};
use super::scalar::Scalar;

impl Machine<'_> {
    pub(super) fn load_bits(&mut self, memory: &Memory, from: &Locations, bits: Bits) -> Scalar {
        let bytes = self.load(memory, from, 0, raw(bits.bytes())).expr();
        Scalar::Word(self.cut(bytes, bits.shift, bits.width))
    }

    pub(super) fn store_bits(
        &mut self,
        memory: &mut Memory,
        to: &Locations,
        bits: Bits,
        value: Expr,
    ) {
        let word = match bits.width == 8 * bits.bytes() as u32 {
            true => value,
            false => {
                let old = self.load(memory, to, 0, raw(bits.bytes())).expr();
                self.insert(old, bits.shift, value)
            }
        };
        self.store(memory, to, 0, &Scalar::Word(word));
    }

    /// A word with these bits in place of its own, from bit `low` up.
    pub(super) fn insert(&mut self, word: Expr, low: u32, mut bits: Expr) -> Expr {
        let end = low + bits.sort.width();
        if low > 0 {
            let below = self.cut(word, 0, low);
            bits = self.trace.graph.concat(bits, below);
        }
        if end < word.sort.width() {
            let above = self.cut(word, end, word.sort.width() - end);
            bits = self.trace.graph.concat(above, bits);
        }
        bits
    }

    /// Some bits of a word, made of only the parts that hold them. So a byte that was unknown
    /// becomes a constant once each of its fields has been set to one.
    pub(super) fn cut(&mut self, word: Expr, low: u32, width: u32) -> Expr {
        let parts = self.trace.graph.application(word).filter(|_| width < word.sort.width());
        let Some((Op::Concat, &[upper, lower])) = parts else {
            return self.trace.graph.extract(word, low, width);
        };
        let split = lower.sort.width();
        if low >= split {
            self.cut(upper, low - split, width)
        } else if low + width <= split {
            self.cut(lower, low, width)
        } else {
            let upper = self.cut(upper, 0, low + width - split);
            let lower = self.cut(lower, low, split - low);
            self.trace.graph.concat(upper, lower)
        }
    }
}
