//! Products, a row at a time.

use super::{Word, resized, top};
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};

/// The other factor, shifted by `place`, to be added or taken away if `bit` is set.
pub(crate) struct Row {
    place: usize,
    bit: Bit,
    subtracts: bool,
}

/// The rows for one factor of a product of `width` bits.
pub(crate) fn rows(factor: &[Bit], width: usize) -> Vec<Row> {
    let bit = |place: usize| factor.get(place).copied().unwrap_or(FALSE);
    let places = (0..width.min(factor.len())).filter(|&place| bit(place) != FALSE);
    let plain: Vec<_> =
        places.map(|place| Row { place, bit: bit(place), subtracts: false }).collect();
    if !factor.iter().all(|bit| bit.is_constant()) {
        return plain;
    }
    // In a constant, a run of ones takes only two rows: 0111 is 1000 - 1.
    let (mut signed, mut carry) = (Vec::new(), FALSE);
    for place in 0..width {
        if bit(place) != carry {
            carry = bit(place + 1);
            signed.push(Row { place, bit: TRUE, subtracts: carry == TRUE });
        }
    }
    if signed.len() < plain.len() { signed } else { plain }
}

impl Circuit {
    /// The low `width` bits of the product of unsigned words of any widths.
    pub(crate) fn multiply(&self, a: &[Bit], b: &[Bit], width: usize) -> Word {
        // The factor with fewer unknown bits picks the rows.
        let unknown = |word: &[Bit]| word.iter().filter(|bit| !bit.is_constant()).count();
        let (a, b) = if unknown(a) <= unknown(b) { (a, b) } else { (b, a) };
        // The sum so far is in two's complement, and only as wide as it can have grown.
        let mut sum = vec![FALSE];
        for Row { place, bit, subtracts } in rows(a, width) {
            if !self.proceed(b.len()) {
                break;
            }
            sum.resize(width.min(place + b.len() + 2), top(&sum));
            let row = self.mask(bit, &resized(b, sum.len() - place, FALSE));
            let row = self.invert_if(subtracts.into(), &row);
            let (high, _) = self.add(&sum[place..], &row, subtracts.into());
            sum[place..].copy_from_slice(&high);
        }
        resized(&sum, width, top(&sum))
    }
}
