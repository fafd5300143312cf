//! Between floats and words: by value, which is monotone, and by encoding, which is monotone
//! on each sign.

use smallvec::SmallVec;

use super::modular::{Span, meet, read};
use super::{Constraint, Domains, EMPTY, range};
use crate::Op;
use crate::graph::{Domain, Key, NAN, Space};

fn hull(domains: impl IntoIterator<Item = Domain>) -> Domain {
    domains.into_iter().fold(EMPTY, |hull, domain| hull.hull(&domain))
}

pub(super) fn integer(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let signed = matches!(constraint.op, Op::FpFromSigned(_) | Op::FpToSigned(_));
    let word = if let Space::Word { .. } = constraint.spaces[0] { 0 } else { 1 };
    let width = constraint.spaces[word].width();
    let by_value = |span| read(span, width, signed);
    let span =
        |place: usize| domains[place].range.map(|s| if place == word { by_value(s) } else { s });
    let convert = |key| {
        let result = constraint.result_at(&[key]);
        if word == 0 { by_value((result, result)).0 } else { result }
    };
    let to_domain = |span: Span| match place == word {
        true => meet(&domains[word], span, width),
        false => range(span.0, span.1),
    };
    if place == 0 {
        let of_numbers = span(1).map(|(lo, hi)| (convert(lo), convert(hi)));
        let of_nan = domains[1].nan.then_some((0, 0));
        return hull(of_numbers.into_iter().chain(of_nan).map(to_domain));
    }
    let numbers = span(1).zip(span(0)).map(|(x, z)| preimage(x, z, convert));
    let nan = domains[1].nan && domains[0].contains(&0);
    Domain { nan, ..numbers.map_or(EMPTY, to_domain) }
}

/// The keys in `x` that a rising function takes into `z`.
fn preimage(x: Span, z: Span, rising: impl Fn(Key) -> Key) -> Span {
    let first = |reached: &dyn Fn(Key) -> bool| {
        if reached(x.0) || !reached(x.1) {
            return if reached(x.0) { x.0 } else { x.1 + 1 };
        }
        let (mut before, mut at) = x;
        while before + 1 < at {
            let middle = before.midpoint(at);
            *(if reached(middle) { &mut at } else { &mut before }) = middle;
        }
        at
    };
    (first(&|key| rising(key) >= z.0), first(&|key| rising(key) > z.1) - 1)
}

pub(super) fn encoding(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    let (float, word) = if constraint.op == Op::FpToBits { (1, 0) } else { (0, 1) };
    let width = constraint.spaces[word].width();
    let (infinity, sign) = (constraint.spaces[float].ends().1, 1 << (width - 1));
    // An operand is narrowed within its domain; a result is given whole.
    let floats = if float == 0 && place == 0 { constraint.spaces[0].all() } else { domains[float] };

    let mut pieces: SmallVec<[Span; 4]> = SmallVec::new();
    if let Some((lo, hi)) = floats.range {
        pieces.extend([(lo.max(0), hi), (sign + !hi.min(-1), sign + !lo)]);
    }
    if floats.nan && float == 1 {
        let quiet = infinity + (1 << (constraint.spaces[1].format().precision() - 2));
        pieces.push((quiet, quiet));
    } else if floats.nan {
        pieces.extend([(infinity + 1, sign - 1), (sign + infinity + 1, 2 * sign - 1)]);
    }
    if place == word {
        return hull(pieces.into_iter().map(|piece| meet(&domains[word], piece, width)));
    }
    let Some(bits) = domains[word].range else { return EMPTY };
    let decode = |bits: Key| match bits & (sign - 1) {
        magnitude if magnitude > infinity => Space::only(NAN),
        magnitude => Space::only(if bits < sign { magnitude } else { !magnitude }),
    };
    let kept = pieces.into_iter().filter_map(|(lo, hi)| meet(&range(lo, hi), bits, width).range);
    hull(kept.flat_map(|(lo, hi)| [decode(lo), decode(hi)]))
}
