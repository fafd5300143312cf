//! The formulas of one probe at one depth, and what intervals make of them.

use indexmap::IndexSet;
use ulpine_ir::ProbeId;
use ulpine_term::expr::Expr;

use super::depth::Depth;
use super::{Proof, Search};
use crate::budget::Meter;
use crate::formula::{Question, Session};
use crate::machine::Trace;

pub(super) struct Query {
    pub probe: ProbeId,
    pub depth: Depth,
    /// The invariants of the loops.
    pub facts: Expr,
    /// The probe is impossible if this is.
    pub possible: Expr,
    /// A stronger formula that settles it too, for the kinds that are undefined behaviour: those
    /// are reported only where they come first.
    first: Option<Expr>,
    /// What a witness must meet, in the runs that were followed and in the others.
    pub witness: Option<[Expr; 2]>,
    /// Those of its formulas that intervals have refuted.
    pub refuted: Vec<Expr>,
}

impl Query {
    pub(super) fn new(
        search: &Search,
        free: &mut Trace,
        probe: ProbeId,
        depth: Depth,
        facts: Expr,
    ) -> Query {
        let reach = free.reach(search.entry.program, probe);
        let only_first = search.entry.program.probes[probe.0].kind.counts_only_first();
        let witness = (!depth.is_inductive()).then(|| search.witness(free, probe));
        let first = only_first.then_some(reach.defined);
        Query { probe, depth, facts, possible: reach.at_all, first, witness, refuted: Vec::new() }
    }

    /// The formulas that settle the probe if they cannot hold, the weakest first.
    pub(super) fn proofs(&self) -> impl Iterator<Item = Expr> + use<> {
        [Some(self.possible), self.first].into_iter().flatten()
    }

    pub(super) fn proof_by_intervals(&self, free: &Trace) -> Option<Proof> {
        self.proofs().find(|it| self.refuted.contains(it)).map(|formula| self.proof(free, formula))
    }

    pub(super) fn proof(&self, free: &Trace, formula: Expr) -> Proof {
        // The invariants were proved of the values at these heads.
        let heads =
            free.cuts.iter().filter(|_| self.facts != Expr::TRUE).flat_map(|cut| &cut.shown);
        let shown = heads.flat_map(|head| head.values.iter().chain([&head.when]));
        let roots = Vec::from_iter(shown.copied().chain([formula, self.facts]));
        let libm = free.graph.calls(&roots).map(|(_, function, _)| function).collect();
        Proof { libm, because: Vec::new(), invariant: free.invariant_for(formula, self.facts) }
    }

    pub(super) fn strongest(&self) -> Expr {
        self.first.unwrap_or(self.possible)
    }

    /// It is unsatisfiable if the probe is impossible at this depth.
    pub(super) fn to_smtlib(&self, free: &Trace) -> String {
        free.graph.to_smtlib(&[self.facts, self.strongest()])
    }
}

impl Search<'_> {
    /// Notes in each query, all of which have the same facts, what intervals refute of it.
    pub(super) fn screen(
        &self,
        session: &mut Session,
        free: &Trace,
        queries: &mut [Query],
        meter: &Meter,
    ) {
        let formulas = |query: &Query| query.proofs().chain(query.witness.map(|[it, _]| it));
        let all: IndexSet<_> = queries.iter().flat_map(formulas).collect();
        let given = queries.first().map_or(Expr::TRUE, |query| query.facts);
        let question = Question { given, ..self.question(Expr::TRUE, meter) };
        let is_refuted =
            session.screen(&free.graph, &question, &Vec::from_iter(all.iter().copied()));
        for query in queries {
            let is_refuted = |it: &Expr| all.get_index_of(it).is_some_and(|at| is_refuted[at]);
            query.refuted = formulas(query).filter(is_refuted).collect();
        }
    }
}
