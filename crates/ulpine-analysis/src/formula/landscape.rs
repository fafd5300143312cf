//! A formula at one point, with the host's libm, and how far it is from being true there.
//!
//! The measure is the branch distance of search-based testing: a comparison is as far from an outcome
//! as its sides are apart in ULPs, a conjunction adds its parts, and a disjunction takes the nearest.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use ulpine::{Class, Float, Op};
use ulpine_ir::libm::Libm;
use ulpine_term::eval::packed;

use super::{Expr, Graph, Model, Sort};

/// The distance where nothing says which way to go. It is more than any count of ULPs gives.
const FAR: f64 = 20.0;

pub(crate) struct Landscape {
    /// Arguments come first.
    nodes: Vec<Node>,
    places: FxHashMap<Expr, usize>,
    goals: Vec<usize>,
    states: Vec<State>,
    /// The states from before the last move.
    undo: Vec<(usize, State)>,
    is_changed: Vec<bool>,
    /// How many nodes have been evaluated.
    pub evaluations: u64,
}

struct Node {
    head: Head,
    args: SmallVec<[usize; 4]>,
}

#[derive(Clone, Copy)]
enum Head {
    Leaf,
    Apply(Op),
    Call(Libm),
}

#[derive(Clone, Copy)]
struct State {
    value: Expr,
    /// For a condition, to being false and to being true.
    distances: [f64; 2],
}

/// The constant with this encoding.
pub(crate) fn constant(sort: Sort, bits: u128) -> Expr {
    match sort {
        Sort::Bool => Expr::bool(bits & 1 == 1),
        Sort::Rounding => Expr::rounding(ulpine::Rounding::NearestEven),
        Sort::Bits(width) => Expr::bits(width, bits),
        Sort::Float(format) => {
            packed::apply(Op::FpFromBits(format), &[Expr::bits(format.width(), bits)])
        }
    }
}

fn on_host(function: Libm, args: &[Expr]) -> Expr {
    let bits: SmallVec<[_; 3]> = args.iter().filter_map(|arg| arg.constant()).collect();
    Expr::float(&function.on_host(&bits[..function.arity()]))
}

impl Landscape {
    /// For the conjunction of these, and of their inputs' ranges. All the leaves start at zero.
    pub(crate) fn new(graph: &Graph, goals: [Expr; 2]) -> Landscape {
        let (nodes, places, states, undo, is_changed) = Default::default();
        let mut this = Landscape {
            nodes,
            places,
            goals: Vec::new(),
            states,
            undo,
            is_changed,
            evaluations: 0,
        };
        let goals = [&goals, &graph.ranges_in(&graph.cone(&goals))[..]].concat();
        for expr in graph.cone(&goals) {
            let args = graph.operands(expr).iter().map(|arg| this.place(*arg)).collect();
            let head = match (graph.application(expr), graph.callee(expr)) {
                (Some((op, _)), _) => Head::Apply(op),
                (_, Some(function)) => Head::Call(function),
                _ => Head::Leaf,
            };
            this.push(expr, Node { head, args }, constant(expr.sort, 0));
        }
        this.goals = goals.iter().map(|goal| this.place(*goal)).collect();
        this
    }

    /// The inputs and unknowns that the formula depends on, the earliest first.
    pub(crate) fn leaves(&self) -> Vec<Expr> {
        let is_leaf = |place: usize| matches!(self.nodes[place].head, Head::Leaf);
        let leaves = self.places.iter().filter(|(expr, place)| expr.is_node() && is_leaf(**place));
        let mut leaves: Vec<_> = leaves.map(|(expr, _)| *expr).collect();
        leaves.sort_unstable_by_key(|leaf| leaf.order());
        leaves
    }

    /// Zero just where the formula holds.
    pub(crate) fn distance(&self) -> f64 {
        self.goals.iter().map(|goal| self.states[*goal].distances[1]).sum()
    }

    /// Zero for a leaf that the formula does not depend on.
    pub(crate) fn value(&self, leaf: Expr) -> Expr {
        self.places.get(&leaf).map_or(constant(leaf.sort, 0), |place| self.states[*place].value)
    }

    /// Gives some of the leaves new values, and evaluates what depends on them.
    pub(crate) fn shift(&mut self, moves: impl IntoIterator<Item = (Expr, Expr)>) {
        self.undo.clear();
        let mut first = self.nodes.len();
        for (leaf, value) in moves {
            let place = self.places[&leaf];
            self.change(place, value);
            first = first.min(place);
        }
        for place in first..self.nodes.len() {
            if self.nodes[place].args.iter().any(|arg| self.is_changed[*arg]) {
                self.change(place, Expr::FALSE);
            }
        }
        self.undo.iter().for_each(|(place, _)| self.is_changed[*place] = false);
        self.evaluations += (self.undo.len() + (self.nodes.len() - first) / 8) as u64;
    }

    /// Takes the last shift back.
    pub(crate) fn retreat(&mut self) {
        self.undo.drain(..).rev().for_each(|(place, state)| self.states[place] = state);
    }

    /// The values of these formulas at this point.
    pub(crate) fn model(&self, graph: &Graph, wanted: &[Expr]) -> Model {
        let open = |node, args: &[Expr]| match graph.callee(node) {
            Some(function) => Ok::<_, std::convert::Infallible>(on_host(function, args)),
            None => Ok(self.value(node)),
        };
        let Ok(model) = Model::evaluate(graph, &graph.cone(wanted), open);
        model
    }

    /// A constant gets a place when it is first met.
    fn place(&mut self, expr: Expr) -> usize {
        if !self.places.contains_key(&expr) {
            self.push(expr, Node { head: Head::Leaf, args: SmallVec::new() }, expr);
        }
        self.places[&expr]
    }

    fn push(&mut self, expr: Expr, node: Node, if_leaf: Expr) {
        self.places.insert(expr, self.nodes.len());
        self.states.push(self.state(&node, if_leaf));
        self.nodes.push(node);
        self.is_changed.push(false);
        self.evaluations += 4;
    }

    fn change(&mut self, place: usize, if_leaf: Expr) {
        self.undo.push((place, self.states[place]));
        self.states[place] = self.state(&self.nodes[place], if_leaf);
        self.is_changed[place] = true;
    }

    fn state(&self, Node { head, args }: &Node, if_leaf: Expr) -> State {
        let values: SmallVec<[_; 4]> = args.iter().map(|arg| self.states[*arg].value).collect();
        let value = match *head {
            Head::Leaf => if_leaf,
            Head::Apply(op) => packed::apply(op, &values),
            Head::Call(function) => on_host(function, &values),
        };
        let mut distances = [0.0; 2];
        if value.sort == Sort::Bool {
            let wanted = value == Expr::FALSE;
            distances[usize::from(wanted)] = match *head {
                Head::Apply(op) => self.distance_to(wanted, op, args, &values),
                _ => 1.0,
            };
        }
        State { value, distances }
    }

    /// To the outcome that the condition does not have. It is at least 1.
    fn distance_to(&self, wanted: bool, op: Op, args: &[usize], values: &[Expr]) -> f64 {
        let to = |arg: usize, truth: bool| self.states[arg].distances[usize::from(truth)];
        let each = args.iter().map(|arg| to(*arg, wanted));
        match op {
            Op::Not => to(args[0], !wanted),
            Op::And | Op::Or if wanted == (op == Op::And) => each.sum(),
            Op::And | Op::Or => each.fold(f64::INFINITY, f64::min),
            Op::Ite => f64::min(
                to(args[0], true) + to(args[1], wanted),
                to(args[0], false) + to(args[2], wanted),
            ),
            Op::BvSlt | Op::BvSle => {
                let [a, b] = [0, 1].map(|side| values[side].signed_constant().unwrap_or_default());
                scaled(a.abs_diff(b))
            }
            Op::FpLt | Op::FpLeq | Op::BvUlt | Op::BvUle => apart(values[0], values[1]),
            Op::FpEq | Op::Equal if wanted => apart(values[0], values[1]),
            Op::FpIs(Class::Infinite) if wanted => to_infinity(values[0]),
            Op::FpIs(Class::Zero) if wanted => to_zero(values[0]),
            Op::FpIs(Class::Nan) if wanted => 1.0 + self.to_nan(args[0]),
            _ => FAR,
        }
    }

    /// How far the operands are from making the operation invalid.
    fn to_nan(&self, mut place: usize) -> f64 {
        loop {
            let Node { head, args } = &self.nodes[place];
            let operand = |number: usize| self.states[args[number]].value;
            let both = |first: fn(Expr) -> f64, second: fn(Expr) -> f64| {
                first(operand(1)) + second(operand(2))
            };
            place = match *head {
                Head::Apply(Op::Ite) => args[if operand(0) == Expr::TRUE { 1 } else { 2 }],
                Head::Apply(Op::FpAdd | Op::FpSub) => return both(to_infinity, to_infinity),
                Head::Apply(Op::FpMul) => {
                    return both(to_zero, to_infinity).min(both(to_infinity, to_zero));
                }
                Head::Apply(Op::FpDiv) => {
                    return both(to_zero, to_zero).min(both(to_infinity, to_infinity));
                }
                Head::Apply(Op::FpSqrt) => return to_zero(operand(1)),
                Head::Call(function) => return to_domain_error(function, operand(0)),
                _ => return FAR,
            };
        }
    }
}

/// Each domain ends at 0, at 1 or -1, or at the infinities.
fn to_domain_error(function: Libm, x: Expr) -> f64 {
    let float = |value: f32| {
        Expr::float(&Float::from(value).convert(function.format(), ulpine::Rounding::NearestEven))
    };
    let is_outside = |value| key(on_host(function, &[float(value), float(0.5)])).is_none();
    let ends = [(-0.5, 0.0), (2.0, 1.0), (-2.0, -1.0)].into_iter().filter(|it| is_outside(it.0));
    ends.map(|(_, end)| apart(x, float(end))).fold(to_infinity(x), f64::min)
}

/// It orders the values of a sort. `None` for NaN.
fn key(value: Expr) -> Option<i128> {
    let bits = value.constant()?;
    let Sort::Float(format) = value.sort else { return Some(bits as i128) };
    let size = (bits & !(1 << (format.width() - 1))) as i128;
    (size <= infinity(value)).then_some(if size as u128 == bits { size } else { -size })
}

/// The key of the float's infinity.
fn infinity(value: Expr) -> i128 {
    let Sort::Float(format) = value.sort else { return i128::MAX };
    ((1u128 << (format.width() - 1)) - (1 << (format.precision() - 1))) as i128
}

fn scaled(steps: u128) -> f64 {
    1.0 + (1.0 + steps as f64).log2() / 8.0
}

fn apart(a: Expr, b: Expr) -> f64 {
    key(a).zip(key(b)).map_or(FAR, |(a, b)| scaled(a.abs_diff(b)))
}

fn to_size(x: Expr, size: i128) -> f64 {
    let steps = key(x).map(|key| key.abs().abs_diff(size));
    steps.map_or(FAR, |steps| if steps == 0 { 0.0 } else { scaled(steps) })
}

fn to_infinity(x: Expr) -> f64 {
    to_size(x, infinity(x))
}

fn to_zero(x: Expr) -> f64 {
    to_size(x, 0)
}
