//! Finds the linear systems in a cut loop.
//!
//! A pass may go several ways, as when there are several steps. It is still one system if all the
//! ways but one leave the state as it is, or set it to values that do not follow from it.

use std::collections::BTreeSet;

use ulpine_term::expr::Expr;

use super::form::{Form, Sizes};
use super::reader::{Mode, Reader, Reading, fits};
use super::system::{Start, System};
use super::tuning::{MAX_MODES, MAX_PARTS, TERM};
use crate::budget::{Meter, Work};
use crate::decide::Search;
use crate::formula::{Enclosures, Question};
use crate::machine::Trace;

/// The floats that a loop changes, at three of its heads.
pub(super) struct Passing<'a> {
    pub search: &'a Search<'a>,
    pub meter: &'a Meter,
    /// At the first head that the bounds are to hold at, and when a run comes there.
    pub first: (Vec<Expr>, Expr),
    /// At any head.
    pub now: Vec<Expr>,
    /// At the head after that, and when a run comes there.
    pub next: (Vec<Expr>, Expr),
}

pub(super) struct Filter {
    pub system: System,
    /// For each state.
    pub ranges: Vec<Option<[f64; 2]>>,
    pub sizes: Sizes,
    /// When a pass goes the way that the system is for, and the ranges of its leaves then.
    pub when: Expr,
    pub leaves: Enclosures,
}

/// The floats that the roots are computed from, down to the states.
pub(super) fn floats(free: &Trace, roots: &[Expr], states: &[Expr]) -> Vec<Expr> {
    free.graph.cone_until(roots, |node| !fits(node.sort) || states.contains(&node))
}

impl Passing<'_> {
    pub(super) fn filters(&self, free: &mut Trace) -> Vec<Filter> {
        let changing = (0..self.now.len()).filter(|state| self.now[*state] != self.next.0[*state]);
        let whole = BTreeSet::from_iter(changing);
        let Some(ranges) = self.ranges(free, &self.next.0, &self.now, self.next.1) else {
            return Vec::new();
        };
        let reading = self.read(free, &self.next.0, &self.now, &ranges, &Mode::new());
        let is_filter = |next: &Expr| reading.floats.get(next).is_some_and(|it| it.1);
        // The ways may have ranges of their own.
        if reading.open.is_none() && !self.next.0.iter().any(is_filter) {
            return Vec::new();
        }
        let Some(first) = self.ranges(free, &self.first.0, &[], self.first.1) else {
            return Vec::new();
        };
        let first = self.read(free, &self.first.0, &[], &first, &Mode::new());
        let mut filters = Vec::from_iter(self.filter(free, &whole, &ranges, &first));
        let mut tried = vec![whole.clone()];
        for &state in whole.iter().filter(|_| reading.open.is_some()) {
            let is_bounded = filters.iter().any(|filter| filter.ranges[state].is_some());
            if is_bounded || tried.len() > MAX_PARTS || self.meter.left().is_spent() {
                continue;
            }
            let part = self.closure(free, state);
            if !tried.contains(&part) {
                filters.extend(self.filter(free, &part, &ranges, &first));
                tried.push(part);
            }
        }
        filters
    }

    /// A state, and those that it follows from.
    fn closure(&self, free: &Trace, state: usize) -> BTreeSet<usize> {
        let (mut part, mut waiting) = (BTreeSet::from([state]), vec![state]);
        while let Some(state) = waiting.pop() {
            let next = self.next.0[state];
            let cone = floats(free, &[next], &self.now);
            self.meter.charge(TERM * (cone.len() * self.now.len()) as Work);
            let used = cone.iter().flat_map(|node| free.graph.operands(*node)).chain([&next]);
            let states = used.filter_map(|node| self.now.iter().position(|it| it == node));
            waiting.extend(states.filter(|state| part.insert(*state)));
        }
        part
    }

    pub(super) fn ranges(
        &self,
        free: &Trace,
        roots: &[Expr],
        states: &[Expr],
        when: Expr,
    ) -> Option<Enclosures> {
        let wanted = floats(free, roots, states);
        free.graph.enclose(&Question { wanted: &wanted, ..self.search.question(when, self.meter) })
    }

    pub(super) fn read(
        &self,
        free: &Trace,
        roots: &[Expr],
        states: &[Expr],
        ranges: &Enclosures,
        mode: &Mode,
    ) -> Reading {
        let reading = Reader { free, states, ranges, mode }.read(roots);
        self.meter.charge(4 * TERM * reading.forms.extent() as Work);
        reading
    }

    /// The ways through a pass that these values tell apart, unless they are too many.
    fn modes(&self, free: &Trace, roots: &[Expr], ranges: &Enclosures) -> Option<Vec<Mode>> {
        let (mut modes, mut waiting) = (Vec::new(), vec![Mode::new()]);
        while let Some(mode) = waiting.pop() {
            match self.read(free, roots, &self.now, ranges, &mode).open {
                _ if modes.len() + waiting.len() >= MAX_MODES => return None,
                Some(open) => {
                    waiting.extend([true, false].map(|it| [&mode[..], &[(open, it)]].concat()))
                }
                None => modes.push(mode),
            }
        }
        Some(modes)
    }

    fn filter(
        &self,
        free: &mut Trace,
        part: &BTreeSet<usize>,
        ranges: &Enclosures,
        first: &Reading,
    ) -> Option<Filter> {
        let roots: Vec<_> = part.iter().map(|state| self.next.0[*state]).collect();
        let forms = |reading: &Reading, values: &[Expr]| -> Vec<Option<Form>> {
            let form =
                |(state, value)| reading.form(value).filter(|_| part.contains(&state)).cloned();
            values.iter().copied().enumerate().map(form).collect()
        };
        let unbounded = vec![f64::INFINITY; self.now.len()];
        let start = |reading: &Reading, values: &[Expr]| Start {
            values: forms(reading, values),
            sizes: reading.forms.sizes(&unbounded),
        };
        let (mut starts, mut moving) = (vec![start(first, &self.first.0)], Vec::new());
        let modes = self.modes(free, &roots, ranges).filter(|modes| modes.len() > 1);
        for mode in modes.iter().flatten() {
            let when = mode.iter().fold(self.next.1, |all, &(condition, holds)| match holds {
                true => free.graph.and(all, condition),
                false => free.graph.and_not(all, condition),
            });
            let Some(own) = self.ranges(free, &roots, &self.now, when) else { continue };
            let reading = self.read(free, &roots, &self.now, &own, mode);
            let found = |float: Expr| reading.floats.get(&float);
            let stays = |state: &usize| {
                found(self.next.0[*state]).is_some_and(|it| Some(it) == found(self.now[*state]))
            };
            if roots.iter().all(|root| found(*root).is_some_and(|it| !it.1)) {
                starts.push(start(&reading, &self.next.0));
            } else if !part.iter().all(stays) {
                moving.push((reading, when));
            }
        }
        if modes.is_none() || moving.len() != 1 {
            starts.truncate(1);
            moving = vec![(self.read(free, &roots, &self.now, ranges, &Mode::new()), self.next.1)];
        }
        let (reading, when) = moving.pop()?;
        let next = forms(&reading, &self.next.0);
        let mut system = System { forms: reading.forms, next, starts };
        system.drop_unstable(self.meter);
        let (ranges, sizes) = system.ranges(self.meter);
        Some(Filter { system, ranges, sizes, when, leaves: reading.premises })
    }
}
