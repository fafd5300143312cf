//! What is said of a hard function's result, in stages from the cheapest facts to all of them.

use super::Hard;
use crate::engine::blast::circuit::{Bit, Circuit, FALSE, TRUE};
use crate::engine::blast::tuning;
use crate::engine::blast::word::{resized, rows, top, top_aligned};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// How the result compares with the operands, and what it is if one of them is trivial.
    Order,
    /// What follows from this many bits of each operand.
    Digits(usize),
    Exact,
}

impl Hard {
    /// The stage after `stage`. A rough circuit only pays while it is far smaller than the whole.
    pub(crate) fn next_stage(&self, stage: Stage) -> Option<Stage> {
        let digits = match stage {
            Stage::Order => tuning::FIRST_DIGITS,
            Stage::Digits(digits) => 2 * digits,
            Stage::Exact => return None,
        };
        let width = match self {
            Hard::Product(a, b) => a.len().max(b.len()),
            Hard::Quotient(a, _) | Hard::Root(a) | Hard::WrappingProduct(a, _) => a.len(),
            Hard::Modulo { .. } | Hard::Division(..) => 0,
        };
        Some(if digits <= tuning::MOST_DIGITS.min(width / 2) {
            Stage::Digits(digits)
        } else {
            Stage::Exact
        })
    }

    /// Requires what this stage says of `result`.
    pub(crate) fn constrain(&self, g: &Circuit, result: &[Bit], stage: Stage) {
        match stage {
            Stage::Order => self.order(g, result),
            Stage::Digits(digits) => self.digits(g, result, digits),
            Stage::Exact => match self {
                Hard::Quotient(a, b) if is_cheap_factor(b) => undo_quotient(g, a, b, result),
                _ => g.require(g.equal(result, &self.circuit(g))),
            },
        }
    }

    fn order(&self, g: &Circuit, result: &[Bit]) {
        // Significands are compared with two bits before the point, which is where a product and
        // a radicand have it: for those, `twice` only pads.
        let width = result.len() + 1;
        let once = |a: &[Bit]| top_aligned(&[a, &[FALSE]].concat(), width);
        let twice = |a: &[Bit]| top_aligned(a, width);
        let is_one = |a: &[Bit]| g.is_zero(&a[..a.len() - 1]);
        match self {
            Hard::Product(a, b) => {
                let product = twice(result);
                for (a, b) in [(a, b), (b, a)] {
                    g.require(g.less_or(&once(a), &product, is_one(b)));
                    g.require(g.less(&product, &twice(a)));
                    g.require_if(is_one(b), g.equal(&product, &once(a)));
                }
            }
            Hard::Quotient(a, b) => {
                let quotient = once(result);
                g.require(g.xor(top(result), g.less(a, b)));
                g.require(g.less_or(&quotient, &once(a), is_one(b)));
                g.require(g.less(&once(a), &twice(result)));
                g.require_if(is_one(b), g.equal(&quotient, &once(a)));
                g.require(g.same(g.equal(a, b), g.and(top(result), is_one(result))));
                // Distinct significands of `n` bits have a quotient more than `2^-n` from 1. So
                // its first `n` places are not all ones below 1, nor all zeros above.
                let places = result[2..result.len() - 1].iter();
                let is_apart = g.any(places.map(|&bit| g.same(bit, top(result))));
                g.require(g.or(g.equal(a, b), is_apart));
            }
            Hard::Root(a) => {
                g.require(top(result));
                g.require(g.at_most(&once(result), &twice(a)));
                g.require(g.less(&twice(a), &twice(result)));
                g.require(g.same(is_one(result), g.equal(&twice(a), &once(&[TRUE]))));
            }
            Hard::Modulo { modulus, .. } => g.require(g.less(result, modulus)),
            Hard::WrappingProduct(a, b) => {
                for (a, b) in [(a, b), (b, a)] {
                    g.require_if(g.is_zero(&b[1..]), g.equal(result, &g.mask(b[0], a)));
                }
                g.require(g.same(result[0], g.and(a[0], b[0])));
            }
            Hard::Division(a, b) => {
                let (quotient, rest) = result.split_at(a.len());
                let by_zero = g.is_zero(b);
                g.require(g.ite(by_zero, g.all(quotient.to_vec()), g.at_most(quotient, a)));
                g.require(g.xor(by_zero, g.less(rest, b)));
                g.require(g.at_most(rest, a));
                g.require(g.same(g.is_zero(quotient), g.less(a, b)));
                g.require(g.same(g.equal(rest, a), g.or(by_zero, g.less(a, b))));
                g.require_if(g.and(b[0], g.is_zero(&b[1..])), g.equal(quotient, a));
            }
        }
    }

    fn digits(&self, g: &Circuit, result: &[Bit], digits: usize) {
        match self {
            Hard::Product(a, b) => bracket(g, [a, b], result, digits),
            Hard::Quotient(a, b) => {
                bracket(g, [&result[1..], b], &[a, &[FALSE][..]].concat(), digits)
            }
            Hard::Root(a) => bracket(g, [&result[1..]; 2], a, digits),
            Hard::WrappingProduct(a, b) => {
                g.require(g.equal(&result[..digits], &g.multiply(a, b, digits)));
            }
            Hard::Modulo { .. } | Hard::Division(..) => {}
        }
    }
}

fn is_cheap_factor(word: &[Bit]) -> bool {
    word.iter().all(|bit| bit.is_constant())
        && rows(word, 2 * word.len()).len() <= tuning::CHEAP_CIRCUIT
}

/// Requires `a = quotient * b + rest` with `rest < b`. In general that searches worse than long
/// division, but a product with a constant of few rows is far smaller.
fn undo_quotient(g: &Circuit, a: &[Bit], b: &[Bit], result: &[Bit]) {
    let (inexact, quotient) = (result[0], &result[1..]);
    let width = quotient.len() + b.len();
    let dividend = top_aligned(&[a, &[FALSE]].concat(), width);
    let (rest, fits) = g.subtract(&dividend, &g.multiply(quotient, b, width));
    g.require(fits);
    g.require(g.less(&rest, &resized(b, width, FALSE)));
    g.require(g.xor(inexact, g.is_zero(&rest[..b.len()])));
}

/// Requires `a * b <= product < (a + 1) * (b + 1)` of the leading digits of three fractions.
fn bracket(g: &Circuit, factors: [&[Bit]; 2], product: &[Bit], digits: usize) {
    let [a, b] = factors.map(|factor| top_aligned(factor, digits));
    let (excess, fits) =
        g.subtract(&top_aligned(product, 2 * digits), &g.multiply(&a, &b, 2 * digits));
    let (mut most, carry) = g.add(&a, &b, FALSE);
    most.push(carry);
    g.require(fits);
    g.require(g.at_most(&excess, &resized(&most, 2 * digits, FALSE)));
}
