//! Float operations: the filters by maximum ULP first, then the classical projections.

use ulpine_filter::project::{self, Comparison};
use ulpine_filter::{Binary32, Binary64, Exact, max_ulp};

use super::carrier::Carrier;
use super::{Constraint, Domains, decided, truth};
use crate::graph::Domain;
use crate::{Format, Op, Rounding};

#[inline]
pub(super) fn project(constraint: &Constraint, place: usize, domains: &Domains) -> Domain {
    const SINGLE: Format = Format::BINARY32;
    const DOUBLE: Format = Format::BINARY64;
    let mode = constraint.node.mode.unwrap_or(Rounding::NearestEven);
    match (constraint.op, constraint.spaces[1].format()) {
        (Op::FpConvert(DOUBLE), SINGLE) => convert(Binary32, Binary64, mode, place, domains),
        (Op::FpConvert(SINGLE), DOUBLE) => convert(Binary64, Binary32, mode, place, domains),
        (Op::FpConvert(to), from) => convert(Exact(from), Exact(to), mode, place, domains),
        (_, SINGLE) => in_format(Binary32, constraint, mode, place, domains),
        (_, DOUBLE) => in_format(Binary64, constraint, mode, place, domains),
        (_, format) => in_format(Exact(format), constraint, mode, place, domains),
    }
}

fn convert<A: Carrier, B: Carrier>(
    from: A,
    to: B,
    mode: Rounding,
    place: usize,
    domains: &Domains,
) -> Domain {
    let (z, x) = (B::to_interval(&domains[0]), A::to_interval(&domains[1]));
    match place {
        0 => B::to_domain(project::convert(from, to, mode, &x)),
        _ => A::to_domain(project::convert_operand(from, to, mode, &z, &x)),
    }
}

fn in_format<A: Carrier>(
    a: A,
    constraint: &Constraint,
    mode: Rounding,
    place: usize,
    domains: &Domains,
) -> Domain {
    let comparison = match constraint.op {
        Op::FpLt => Comparison::Less,
        Op::FpLeq => Comparison::LessOrEqual,
        Op::FpEq => Comparison::Equal,
        Op::Equal => Comparison::Identical,
        Op::FpIs(class) => {
            let x = A::to_interval(&domains[1]);
            return match (place, truth(&domains[0])) {
                (0, _) => decided(project::classify(a, class, &x)),
                (_, Some(holds)) => A::to_domain(project::classify_operand(a, class, holds, &x)),
                _ => domains[place],
            };
        }
        _ if place == 0 => return result(a, constraint, mode, domains),
        _ => return operand(a, constraint, mode, place, domains),
    };
    let (x, y) = (A::to_interval(&domains[1]), A::to_interval(&domains[2]));
    match (place, truth(&domains[0])) {
        (0, _) => decided(project::compare(comparison, &x, &y)),
        (_, Some(holds)) => {
            A::to_domain(side(place, project::compare_operands(comparison, holds, &x, &y)))
        }
        _ => domains[place],
    }
}

fn side<T>(place: usize, (left, right): (T, T)) -> T {
    if place == 1 { left } else { right }
}

fn is_repeated(constraint: &Constraint) -> bool {
    matches!(constraint.members[..], [_, x, y] if x == y)
}

fn result<A: Carrier>(a: A, constraint: &Constraint, mode: Rounding, domains: &Domains) -> Domain {
    let (x, y) = (&A::to_interval(&domains[1]), &A::to_interval(&domains[2]));
    A::to_domain(match constraint.op {
        Op::FpNeg => project::neg(x),
        Op::FpAbs => project::abs(x),
        Op::FpAdd => project::add(a, mode, x, y),
        Op::FpSub => project::sub(a, mode, x, y),
        Op::FpMul if is_repeated(constraint) => project::square(a, mode, x),
        Op::FpMul => project::mul(a, mode, x, y),
        Op::FpDiv => project::div(a, mode, x, y),
        Op::FpFma => project::fma(a, mode, x, y, &A::to_interval(&domains[3])),
        Op::FpSqrt => project::sqrt(a, mode, x),
        Op::FpRem => project::rem(a, x, y),
        Op::FpRoundToIntegral => project::round_to_integral(a, mode, x),
        op => unreachable!("{op:?} is not core float arithmetic"),
    })
}

fn operand<A: Carrier>(
    a: A,
    constraint: &Constraint,
    mode: Rounding,
    place: usize,
    domains: &Domains,
) -> Domain {
    let at = |place: usize| A::to_interval(&domains[place]);
    let (z, mut own) = (&at(0), at(place));
    let from_z_alone = match constraint.op {
        _ if !constraint.max_ulp => None,
        Op::FpAdd => max_ulp::add_operands(a, mode, z),
        Op::FpSub => max_ulp::sub_operands(a, mode, z).map(|both| side(place, both)),
        Op::FpMul => max_ulp::mul_operands(a, mode, z),
        Op::FpDiv => max_ulp::div_operands(a, mode, z).map(|both| side(place, both)),
        _ => None,
    };
    if let Some(bound) = from_z_alone {
        own = own.intersect(&bound);
    }
    let (own, other) = (&own, &at(3 - place));
    A::to_domain(match (constraint.op, place) {
        (Op::FpNeg, _) => project::neg(z),
        (Op::FpAbs, _) => project::abs_operand(z, own),
        (Op::FpAdd, _) if is_repeated(constraint) => project::double_operand(a, mode, z, own),
        (Op::FpAdd, _) => project::add_operand(a, mode, z, own, other),
        (Op::FpSub, 1) => project::sub_left(a, mode, z, own, other),
        (Op::FpSub, _) => project::sub_right(a, mode, z, other, own),
        (Op::FpMul, _) if is_repeated(constraint) => project::square_operand(a, mode, z, own),
        (Op::FpMul, _) => project::mul_operand(a, mode, z, own, other),
        (Op::FpDiv, 1) => project::div_dividend(a, mode, z, own, other),
        (Op::FpDiv, _) => project::div_divisor(a, mode, z, other, own),
        (Op::FpFma, 3) => project::fma_addend(a, mode, z, &at(1), &at(2), own),
        (Op::FpFma, _) => project::fma_factor(a, mode, z, own, other, &at(3)),
        (Op::FpSqrt, _) => project::sqrt_operand(a, mode, z, own),
        (Op::FpRoundToIntegral, _) => project::round_to_integral_operand(a, mode, z, own),
        _ => return domains[place],
    })
}
