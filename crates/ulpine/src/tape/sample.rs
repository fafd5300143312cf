//! Draws values that are worth trying.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::LANES;
use crate::graph::{Domain, Graph, Key, NAN, NodeId, Role, Space, from_real, to_real};
use crate::limits::Work;
use crate::{Format, Rounding, Value};

pub(crate) struct Sampler {
    pub(crate) rng: Rng,
    /// The formula's constants, as numbers, so that one serves inputs of every sort.
    constants: Vec<f64>,
    /// The same by space, exactly.
    keys: FxHashMap<Space, Vec<Key>>,
}

impl Sampler {
    /// How many styles [`Sampler::draw`] has.
    const STYLES: u32 = 8;
    /// The work of one draw.
    pub(crate) const COST: Work = 15;

    pub(crate) fn new(graph: &Graph, seed: u64) -> Sampler {
        let (mut constants, mut keys) = (vec![0.0, 1.0], FxHashMap::<_, Vec<_>>::default());
        for node in graph.nodes.iter().filter(|node| node.space.is_keyed()) {
            let Role::Constant(value) = &node.role else { continue };
            keys.entry(node.space).or_default().push(node.space.key(value));
            constants.extend(match &**value {
                Value::Float(float) => Some(float.to_f64()).filter(|real| real.is_finite()),
                Value::BitVec(word) => Some(word.signed().to_f64().value()),
                _ => None,
            });
        }
        Sampler { rng: Rng::with_seed(seed), constants, keys }
    }

    /// A key for each input and lane, the hint and two corners first. In most lanes all inputs share a style,
    /// which puts them on like scales: chance alone would hardly do that for many inputs.
    pub(crate) fn scatter(
        &mut self,
        graph: &Graph,
        domain: impl Fn(NodeId) -> Domain,
        hint: Option<&[Key]>,
    ) -> Vec<[Key; LANES]> {
        let column = |(place, &input): (usize, &NodeId)| {
            let (space, domain) = (graph[input].space, domain(input));
            std::array::from_fn(|lane| match (lane as u32, hint) {
                (0, Some(point)) => point[place],
                (1, _) => domain.range.map_or(NAN, |(lo, _)| lo),
                (2, _) => domain.range.map_or(NAN, |(_, hi)| hi),
                (lane, _) if lane < 3 * Self::STYLES => {
                    self.draw(space, &domain, lane % Self::STYLES)
                }
                _ => self.draw_any(space, &domain),
            })
        };
        graph.inputs.iter().enumerate().map(column).collect()
    }

    /// A key of a domain that is not empty.
    fn draw(&mut self, space: Space, domain: &Domain, style: u32) -> Key {
        let Some((lo, hi)) = domain.range else { return NAN };
        let key = match (style, space) {
            (_, Space::Bool | Space::Rounding) | (0, _) => self.between(lo, hi),
            (1, _) if domain.nan && self.rng.u8(..8) == 0 => return NAN,
            (1, _) => self.special(space, (lo, hi)),
            (2, _) => self.constant(space),
            (3 | 4, Space::Float(format)) => match self.uniform(format, (lo, hi)) {
                Some(key) => key,
                None => self.moderate(space, 2, style == 3),
            },
            (5, _) => self.moderate(space, 1, false),
            (6, _) => self.moderate(space, 12, true),
            _ => self.moderate(space, 4, true),
        };
        match key {
            NAN if domain.nan => NAN,
            _ if (lo..=hi).contains(&key) => key,
            _ if (lo..=hi).contains(&!key) => !key,
            _ => self.between(lo, hi),
        }
    }

    pub(crate) fn draw_any(&mut self, space: Space, domain: &Domain) -> Key {
        let style = self.rng.u32(..Self::STYLES);
        self.draw(space, domain, style)
    }

    pub(crate) fn between(&mut self, lo: Key, hi: Key) -> Key {
        match (i64::try_from(lo), i64::try_from(hi)) {
            (Ok(lo), Ok(hi)) => self.rng.i64(lo..=hi).into(),
            _ => self.rng.i128(lo..=hi),
        }
    }

    fn special(&mut self, space: Space, (lo, hi): (Key, Key)) -> Key {
        let near = Key::from(self.rng.u8(..3));
        match (self.rng.u8(..6), space) {
            (0, _) => lo + near,
            (1, _) => hi - near,
            (2, _) => near,
            (3, _) => !near,
            (_, Space::Float(format)) => {
                let exponent = self.rng.u32(..1 << format.exponent_bits());
                let power = (Key::from(exponent) << (format.precision() - 1)) + near - 1;
                if self.rng.bool() { power } else { !power }
            }
            _ => (1 << self.rng.u32(..=(hi | 1).unsigned_abs().ilog2())) + near - 1,
        }
    }

    fn constant(&mut self, space: Space) -> Key {
        let key = match self.keys.get(&space) {
            Some(keys) if self.rng.bool() => keys[self.rng.usize(..keys.len())],
            _ => key_near(space, self.constants[self.rng.usize(..self.constants.len())]),
        };
        let key = key.saturating_add([0, 0, 1, -1][self.rng.usize(..4)]);
        if self.rng.u8(..6) == 0 { !key } else { key }
    }

    /// Even over the reals, if the range is bounded by more than the format.
    fn uniform(&mut self, format: Format, (lo, hi): (Key, Key)) -> Option<Key> {
        let (lo, hi) = (to_real(format, lo), to_real(format, hi));
        (hi - lo < 1e30)
            .then(|| from_real(format, lo + (hi - lo) * self.rng.f64(), Rounding::NearestEven))
    }

    /// Within so many binades of one.
    fn moderate(&mut self, space: Space, binades: i32, signed: bool) -> Key {
        let exponent = match space {
            Space::Word { .. } | Space::WideWord(_) => self.rng.i32(-1..=2 * binades),
            _ => self.rng.i32(-binades..=binades),
        };
        let size = (1.0 + self.rng.f64()) * f64::from_bits(((1023 + exponent) as u64) << 52);
        key_near(space, if signed && self.rng.bool() { -size } else { size })
    }
}

fn key_near(space: Space, real: f64) -> Key {
    match space {
        Space::Float(format) => from_real(format, real, Rounding::NearestEven),
        Space::WideFloat(_) => from_real(Format::BINARY64, real, Rounding::NearestEven),
        _ => (real as i64).into(),
    }
}
