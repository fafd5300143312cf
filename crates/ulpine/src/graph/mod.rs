//! A goal laid out for the numeric engines: dense, in order of evaluation, with at most three
//! operands a node and every rounding mode fixed.

mod build;
mod magnitude;
mod real;
mod signs;
mod space;
mod table;

use smallvec::SmallVec;

pub(crate) use real::{from_real, to_real};
pub(crate) use space::{Domain, Key, NAN, Space};

use crate::term::TermId;
use crate::{Model, Op, Rounding, Value, eval};

pub(crate) type NodeId = usize;

#[derive(Clone, Debug)]
pub(crate) enum Role {
    Input,
    Constant(Box<Value>),
    Apply(Op),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) role: Role,
    pub(crate) space: Space,
    /// For an operation that rounds, its mode, which is not among the operands.
    pub(crate) mode: Option<Rounding>,
    pub(crate) operands: SmallVec<[NodeId; 3]>,
}

impl Node {
    pub(crate) fn op(&self) -> Option<Op> {
        match self.role {
            Role::Apply(op) => Some(op),
            _ => None,
        }
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.role, Role::Input)
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!(self.role, Role::Constant(_))
    }

    /// The exact result of this node's operation.
    pub(crate) fn evaluate(&self, operands: &[Value]) -> Value {
        let mode = self.mode.map(Value::from);
        let args: SmallVec<[&Value; 4]> = mode.iter().chain(operands).collect();
        eval::apply(self.op().expect("only operations are evaluated"), &args)
    }

    /// What the node can be before anything is known.
    pub(crate) fn initial_domain(&self) -> Domain {
        match (&self.role, self.space) {
            (Role::Constant(_), Space::WideFloat(_)) => self.space.all(),
            (Role::Constant(value), _) => Space::only(self.space.key(value)),
            _ => self.space.all(),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    /// The asserted nodes.
    pub(crate) roots: Vec<NodeId>,
    pub(crate) inputs: Vec<NodeId>,
    /// The term that each node stands for, unless it is a step on the way to one.
    pub(crate) terms: Vec<Option<TermId>>,
    users: Vec<SmallVec<[u32; 4]>>,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node]
    }
}

impl Graph {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes that have this one as an operand, once for each time that they do.
    pub(crate) fn users(&self, node: NodeId) -> impl ExactSizeIterator<Item = NodeId> + Clone {
        self.users[node].iter().map(|&user| user as NodeId)
    }

    /// The operands of a node, and then the node.
    pub(crate) fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self[node].operands.iter().copied().chain([node])
    }

    /// The model with these keys, one for each input in order.
    pub(crate) fn model(&self, point: &[Key]) -> Model {
        let assign = |(&input, &key): (&NodeId, &Key)| {
            (self.terms[input].expect("an input is a variable"), self[input].space.value(key))
        };
        Model { variables: self.inputs.iter().zip(point).map(assign).collect(), ..Model::default() }
    }
}
