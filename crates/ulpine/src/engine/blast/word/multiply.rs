//! Products.

use super::{Word, resized};
use crate::engine::blast::graph::{Bit, FALSE, Graph};

impl Graph {
    /// The low `width` bits of the product of unsigned words of any widths.
    pub(crate) fn multiply(&self, a: &[Bit], b: &[Bit], width: usize) -> Word {
        // The operand with fewer unknown bits picks the rows. Breaking ties by the bits themselves
        // makes `a * b` and `b * a` one circuit.
        let unknown = |word: &[Bit]| word.iter().filter(|bit| !bit.is_constant()).count();
        let (rows, row) = if (unknown(a), a) < (unknown(b), b) { (a, b) } else { (b, a) };
        let mut product = vec![FALSE; width];
        for (place, &bit) in rows.iter().enumerate().take(width).filter(|(_, bit)| **bit != FALSE) {
            if !self.proceed(row.len()) {
                break;
            }
            let end = width.min(place + row.len() + 1);
            let addend = self.mask(bit, &resized(row, end - place, FALSE));
            let (sum, _) = self.add(&product[place..end], &addend, FALSE);
            product[place..end].copy_from_slice(&sum);
        }
        product
    }
}
