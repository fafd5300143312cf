//! The search engine: moves one point about until no assertion is false at it.
//!
//! Each move takes a false assertion, tries a lane's worth of changes that might satisfy it, and
//! keeps the best by the weighted distances of all assertions. An assertion that resists gains
//! weight, until the point is no longer a local minimum. Beside this, a
//! box of few points is swept whole, which can also prove that there is no model.

mod inverse;
mod moves;
mod newton;
mod reach;
mod tuning;

use reach::Reach;

use super::Progress;
use crate::graph::{Domain, Graph, Key};
use crate::limits::{Limits, Reason, Work};
use crate::tape::{LANES, Metric, Sampler, Sweep, Swept, Tape};

pub(crate) struct Search<'g> {
    graph: &'g Graph,
    /// Between moves, every lane holds the current point.
    tape: Tape<'g>,
    sampler: Sampler,
    reach: Reach<'g>,
    /// What each node can be in a model.
    domains: Vec<Domain>,
    /// Each input's key.
    point: Vec<Key>,
    /// Each assertion's weight.
    weights: Vec<f32>,
    hint: Option<Vec<Key>>,
    sweep: Option<(Sweep, Tape<'g>)>,
    spent: Work,
    /// The work at which Newton's method has had no more than its share.
    newton_due: Work,
    moves: u64,
    restarts: u64,
    /// The moves without a new best that are left before a restart.
    moves_left: u64,
    fewest_false: usize,
}

impl<'g> Search<'g> {
    pub(crate) fn new(
        graph: &'g Graph,
        domains: Vec<Domain>,
        seed: u64,
        limits: &Limits,
    ) -> Result<Self, Reason> {
        let tape = Tape::new(graph, limits)?;
        let sweep = Sweep::new(graph, |input| domains[input])
            .filter(|sweep| sweep.cost(&tape) < tuning::LONGEST_SWEEP);
        let sweep = sweep.map(|sweep| Ok((sweep, Tape::new(graph, limits)?))).transpose()?;
        Ok(Search {
            graph,
            tape,
            sampler: Sampler::new(graph, seed),
            reach: Reach::new(graph),
            domains,
            point: Vec::new(),
            weights: Vec::new(),
            hint: None,
            sweep,
            spent: 0,
            newton_due: 0,
            moves: 0,
            restarts: 0,
            moves_left: 0,
            fewest_false: 0,
        })
    }

    /// Offers a point for the next restart.
    pub(crate) fn suggest(&mut self, point: &[Key]) {
        self.hint = Some(point.to_vec());
    }

    pub(crate) fn restarts(&self) -> u64 {
        self.restarts
    }

    pub(crate) fn statistics(&self) -> [(&'static str, u64); 3] {
        [
            ("search-work", self.spent),
            ("search-moves", self.moves),
            ("search-restarts", self.restarts),
        ]
    }

    pub(crate) fn run(&mut self, work: Work, limits: &Limits) -> Result<Progress, Reason> {
        limits.check_with_work()?;
        let before = self.spent;
        let progress = self.advance(work.min(limits.work_left()), limits);
        limits.count(self.spent - before);
        progress
    }

    fn advance(&mut self, mut work: Work, limits: &Limits) -> Result<Progress, Reason> {
        if let Some((sweep, tape)) = &mut self.sweep {
            let share = if sweep.cost(tape) <= work { work } else { work / 3 };
            let before = sweep.cost(tape);
            let swept = sweep.run(tape, share);
            limits.count(before - sweep.cost(tape));
            match swept? {
                Swept::Model(point) => return Ok(Progress::Sat(self.graph.model(&point))),
                Swept::Empty => return Ok(Progress::Unsat),
                Swept::Paused => work -= share,
            }
        }
        let until = self.spent.saturating_add(work);
        while self.spent < until {
            if self.moves_left == 0 {
                self.restart();
            }
            limits.check().and(self.tape.check())?;
            let roots = &self.graph.roots;
            let false_ones: Vec<_> =
                (0..roots.len()).filter(|&i| self.tape.distances(roots[i])[0] < 0.0).collect();
            if false_ones.is_empty() {
                return Ok(Progress::Sat(self.graph.model(&self.point)));
            }
            if false_ones.len() < self.fewest_false {
                (self.fewest_false, self.moves_left) =
                    (false_ones.len(), self.moves_before_restart());
            }
            let assertion = false_ones[self.sampler.rng.usize(..false_ones.len())];
            if !self.improve(assertion) {
                self.weights[assertion] = (self.weights[assertion] * tuning::WEIGHT_GROWTH + 1.0)
                    .min(tuning::MOST_WEIGHT);
            }
            self.spent += 100 + 2 * roots.len() as Work;
            (self.moves, self.moves_left) = (self.moves + 1, self.moves_left - 1);
        }
        Ok(Progress::Paused)
    }

    /// Mostly short, now and then twice as long, and so on.
    fn moves_before_restart(&self) -> u64 {
        (10 + 3 * self.graph.inputs.len() as u64)
            << self.restarts.div_ceil(2).trailing_zeros().min(20)
    }

    fn restart(&mut self) {
        let graph = self.graph;
        self.restarts += 1;
        (self.fewest_false, self.moves_left) = (usize::MAX, self.moves_before_restart());
        self.weights = vec![1.0; graph.roots.len()];
        self.tape.metric = if self.restarts % 2 == 1 { Metric::Ulps } else { Metric::Residual };

        let points =
            self.sampler.scatter(graph, |input| self.domains[input], self.hint.take().as_deref());
        self.tape.run_points(&points);
        let penalties = self.tape.penalties(graph.roots.iter().map(|&root| (root, 1.0)));
        // The best of a draw is often the same degenerate point, so some restarts take any.
        let any = self.restarts.is_multiple_of(3) && !penalties.contains(&0.0);
        let lane =
            if any { self.sampler.rng.usize(..LANES) } else { self.best_lane(&penalties, 0) };
        self.point = points.iter().map(|keys| keys[lane]).collect();
        (0..graph.len()).for_each(|node| self.tape.broadcast(node, lane));
        self.spent += 2 * self.tape.cost + Sampler::COST * (LANES * graph.inputs.len()) as Work;
    }

    /// The lane from `first` on with the least penalty, by lot among equals.
    fn best_lane(&mut self, penalties: &[f64; LANES], first: usize) -> usize {
        let start = self.sampler.rng.usize(first..LANES);
        let better =
            |best: usize, lane: usize| if penalties[lane] < penalties[best] { lane } else { best };
        (start..LANES).chain(first..start).fold(start, better)
    }
}
