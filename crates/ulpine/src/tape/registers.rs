//! Where the tape keeps its values.

use super::real::Real;
use super::row::{Row, lanes};
use super::word;
use crate::graph::{Key, Space};
use crate::{BitVec, Format, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bank {
    /// Shares its rows with [`Bank::Single`].
    Distance,
    Single,
    Double,
    Word,
    /// Words of 65 to 128 bits.
    Long,
    Exact,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Register {
    pub(super) bank: Bank,
    pub(super) row: u32,
}

#[derive(Default)]
pub(super) struct Registers<const L: usize> {
    pub(super) singles: Vec<Row<f32, L>>,
    pub(super) doubles: Vec<Row<f64, L>>,
    pub(super) words: Vec<Row<u64, L>>,
    pub(super) longs: Vec<Row<u128, L>>,
    exact: Vec<[Value; L]>,
}

impl<const L: usize> Registers<L> {
    pub(super) fn allocate(&mut self, space: Space) -> Register {
        fn push<T>(rows: &mut Vec<T>, row: T, bank: Bank) -> Register {
            rows.push(row);
            Register { bank, row: rows.len() as u32 - 1 }
        }
        match space {
            Space::Bool => push(&mut self.singles, Row([-1.0; L]), Bank::Distance),
            Space::Float(Format::BINARY32) => push(&mut self.singles, Row([0.0; L]), Bank::Single),
            Space::Float(Format::BINARY64) => push(&mut self.doubles, Row([0.0; L]), Bank::Double),
            Space::Rounding | Space::Word { width: ..=64, .. } => {
                push(&mut self.words, Row([0; L]), Bank::Word)
            }
            Space::Word { .. } | Space::WideWord(..=128) => {
                push(&mut self.longs, Row([0; L]), Bank::Long)
            }
            _ => push(&mut self.exact, std::array::from_fn(|_| false.into()), Bank::Exact),
        }
    }

    #[inline(always)]
    pub(super) fn distances(&self, register: Register) -> &[f32; L] {
        &self.singles[register.row as usize].0
    }

    #[inline(always)]
    pub(super) fn set_keys(
        &mut self,
        register: Register,
        space: Space,
        mut key: impl FnMut(usize) -> Key,
    ) {
        let row = register.row as usize;
        match register.bank {
            Bank::Distance => {
                self.singles[row].0 = lanes(|lane| if key(lane) == 0 { -1.0 } else { 1.0 })
            }
            Bank::Single => self.singles[row].0 = lanes(|lane| f32::from_key(key(lane))),
            Bank::Double => self.doubles[row].0 = lanes(|lane| f64::from_key(key(lane))),
            Bank::Word => self.words[row].0 = lanes(|lane| to_word(space, key(lane))),
            Bank::Long => {
                self.longs[row].0 = lanes(|lane| key(lane) as u128 & word::long_mask(space.width()))
            }
            Bank::Exact => self.exact[row] = std::array::from_fn(|lane| space.value(key(lane))),
        }
    }

    pub(super) fn key(&self, register: Register, space: Space, lane: usize) -> Key {
        let row = register.row as usize;
        match (register.bank, space) {
            (Bank::Distance, _) => (self.singles[row].0[lane] > 0.0).into(),
            (Bank::Single, _) => self.singles[row].0[lane].key(),
            (Bank::Double, _) => self.doubles[row].0[lane].key(),
            (Bank::Word, Space::Word { width, signed: true }) => {
                word::signed(self.words[row].0[lane], width).into()
            }
            (Bank::Word, _) => self.words[row].0[lane].into(),
            (Bank::Long, Space::Word { signed: false, .. }) => self.longs[row].0[lane] as Key,
            (Bank::Long, _) => {
                let (least, most) = space.ends();
                word::long_signed(self.longs[row].0[lane], space.width()).clamp(least, most)
            }
            (Bank::Exact, _) => space.key(&self.exact[row][lane]),
        }
    }

    pub(super) fn value(&self, register: Register, space: Space, lane: usize) -> Value {
        match register.bank {
            Bank::Long => {
                BitVec::wrapping(space.width(), self.longs[register.row as usize].0[lane]).into()
            }
            Bank::Exact => self.exact[register.row as usize][lane].clone(),
            _ => space.value(self.key(register, space, lane)),
        }
    }

    pub(super) fn set_value(
        &mut self,
        register: Register,
        space: Space,
        lane: usize,
        value: Value,
    ) {
        let row = register.row as usize;
        match register.bank {
            Bank::Distance => self.singles[row].0[lane] = if *value.boolean() { 1.0 } else { -1.0 },
            Bank::Single => self.singles[row].0[lane] = f32::from_key(space.key(&value)),
            Bank::Double => self.doubles[row].0[lane] = f64::from_key(space.key(&value)),
            Bank::Word => self.words[row].0[lane] = to_word(space, space.key(&value)),
            Bank::Long => {
                let bits = value.bit_vec().unsigned().try_into();
                self.longs[row].0[lane] = bits.expect("a long word has at most 128 bits");
            }
            Bank::Exact => self.exact[row][lane] = value,
        }
    }

    #[inline]
    pub(super) fn broadcast(&mut self, register: Register, lane: usize) {
        fn spread<T: Clone, const L: usize>(row: &mut [T; L], lane: usize) {
            let chosen = row[lane].clone();
            row.fill(chosen);
        }
        let row = register.row as usize;
        match register.bank {
            Bank::Distance | Bank::Single => spread(&mut self.singles[row].0, lane),
            Bank::Double => spread(&mut self.doubles[row].0, lane),
            Bank::Word => spread(&mut self.words[row].0, lane),
            Bank::Long => spread(&mut self.longs[row].0, lane),
            Bank::Exact => spread(&mut self.exact[row], lane),
        }
    }
}

#[inline(always)]
fn to_word(space: Space, key: Key) -> u64 {
    match space {
        Space::Word { width, .. } => key as u64 & word::mask(width),
        _ => key as u64,
    }
}
