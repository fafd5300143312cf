//! Lays core terms out as a graph.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::magnitude::Magnitudes;
use super::{Graph, Node, NodeId, Role, Space, signs, table};
use crate::limits::{Limits, Reason, cost};
use crate::term::{TermId, TermKind, Terms};
use crate::{Op, Rounding, Sort, Value};

impl Graph {
    /// Also holds the `watched` terms, which need not occur in the goal.
    pub(crate) fn new(
        terms: &Terms,
        goal: &[TermId],
        watched: &[TermId],
        limits: &Limits,
    ) -> Result<Graph, Reason> {
        let mut graph = Graph::default();
        let mut placed: FxHashMap<TermId, NodeId> = FxHashMap::default();
        let mut magnitudes = Magnitudes::default();
        let (cone, tables) = table::find(terms, &[goal, watched].concat());
        for term in cone {
            limits.charge(cost::LAY_OUT)?;
            let source = &terms[term];
            let space = Space::of(&source.sort);
            if let Some(table) = tables.get(&term) {
                let node = table.lay_out(&mut graph, &placed);
                graph.terms[node] = Some(term);
                placed.insert(term, node);
                continue;
            }
            let operands: SmallVec<[NodeId; 4]> =
                source.args.iter().map(|arg| placed[arg]).collect();
            let node = match &source.kind {
                TermKind::Constant(value) => graph.add_constant(value.clone()),
                TermKind::Apply(Op::And) => graph.add_conjunction(operands.to_vec()),
                TermKind::Apply(op)
                    if *op != Op::Equal && *terms.sort(source.args[0]) == Sort::Rounding =>
                {
                    graph.add_rounding(*op, space, operands[0], &operands[1..])
                }
                TermKind::Apply(op @ Op::Extract { high, .. }) => {
                    let word = magnitudes.source(&mut graph, operands[0], *high);
                    graph.add(Role::Apply(*op), space, None, &[word])
                }
                TermKind::Apply(op) => graph.add(Role::Apply(*op), space, None, &operands),
                _ => {
                    graph.inputs.push(graph.len());
                    graph.add(Role::Input, space, None, &[])
                }
            };
            graph.terms[node] = Some(term);
            placed.insert(term, node);
        }
        graph.roots = goal.iter().map(|term| placed[term]).collect();
        signs::choose(&mut graph);
        Ok(graph)
    }

    pub(super) fn add(
        &mut self,
        role: Role,
        space: Space,
        mode: Option<Rounding>,
        operands: &[NodeId],
    ) -> NodeId {
        let node = self.len();
        for &operand in operands {
            self.users[operand].push(node as u32);
        }
        self.nodes.push(Node { role, space, mode, operands: SmallVec::from_slice(operands) });
        self.terms.push(None);
        self.users.push(SmallVec::new());
        node
    }

    pub(super) fn add_constant(&mut self, value: Value) -> NodeId {
        let space = Space::of(&value.sort());
        self.add(Role::Constant(Box::new(value)), space, None, &[])
    }

    /// A balanced tree, so that news from one part reaches the top in few steps.
    fn add_conjunction(&mut self, mut parts: Vec<NodeId>) -> NodeId {
        loop {
            let join = |pair: &[NodeId]| match pair {
                [only] if parts.len() > 1 => *only,
                _ => self.add(
                    Role::Apply(Op::And),
                    Space::Bool,
                    None,
                    &[pair[0], pair[pair.len() - 1]],
                ),
            };
            parts = parts.chunks(2).map(join).collect();
            if let [whole] = parts[..] {
                return whole;
            }
        }
    }

    /// An unknown mode becomes a choice among the five results.
    fn add_rounding(&mut self, op: Op, space: Space, mode: NodeId, operands: &[NodeId]) -> NodeId {
        if let Role::Constant(mode) = &self[mode].role {
            return self.add(Role::Apply(op), space, Some(*mode.rounding()), operands);
        }
        let mut result = self.add(Role::Apply(op), space, Some(Rounding::ALL[0]), operands);
        for &fixed in &Rounding::ALL[1..] {
            let constant = self.add_constant(fixed.into());
            let chosen = self.add(Role::Apply(Op::Equal), Space::Bool, None, &[mode, constant]);
            let rounded = self.add(Role::Apply(op), space, Some(fixed), operands);
            result = self.add(Role::Apply(Op::Ite), space, None, &[chosen, rounded, result]);
        }
        result
    }
}
