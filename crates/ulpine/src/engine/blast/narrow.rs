//! Cuts wires down to the values that a term is known to have.
//!
//! The term is required to lie within its bounds, and its readers get constants for the bits that
//! this fixes. So a wrong bound could lose a model, but never make one.

use super::circuit::{Bit, Circuit, FALSE};
use super::float::Unpacked;
use super::mode::Mode;
use super::wires::Wires;
use super::word::{self, Word};
use crate::graph::Domain;
use crate::{Float, Rounding, UBig};

pub(super) fn narrow(g: &Circuit, wires: Wires, domain: &Domain) -> Wires {
    match (wires, domain.range) {
        (Wires::Float(x), _) if x.format.width() <= i128::BITS => {
            let float = |ordinal: i128| Float::from_ordinal(x.format, &ordinal.into());
            Wires::Float(match domain.range {
                Some((low, high)) => x.between(g, &float(low), &float(high), domain.nan),
                None => {
                    g.require(x.nan);
                    Unpacked::constant(&Float::nan(x.format))
                }
            })
        }
        (Wires::Bool(bit), Some(ends)) => Wires::Bool(between(g, &[bit], ends)[0]),
        (Wires::Word(bits), Some(ends)) if bits.len() < i128::BITS as usize => {
            Wires::Word(between(g, &bits, ends))
        }
        (Wires::Mode(mode), Some((low, high))) => {
            Wires::Mode(Mode(Rounding::ALL.map(|rounding| {
                if (low..=high).contains(&(rounding as i128)) {
                    return mode.is(rounding);
                }
                g.require(!mode.is(rounding));
                FALSE
            })))
        }
        (wires, _) => wires,
    }
}

fn between(g: &Circuit, bits: &[Bit], (low, high): (i128, i128)) -> Word {
    let [low, high] = [low, high].map(|end| word::constant(&UBig::from(end as u128), bits.len()));
    g.require(g.and(g.at_most(&low, bits), g.at_most(bits, &high)));
    let free = (0..bits.len()).rfind(|&place| low[place] != high[place]).map_or(0, |top| top + 1);
    [&bits[..free], &low[free..]].concat()
}
