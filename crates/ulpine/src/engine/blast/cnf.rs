//! Clauses for the gates that a goal depends on.

use super::circuit::{Bit, Circuit, FALSE, Gate};
use super::tuning;

/// A literal as the SAT solver takes it: a variable from 1 up, or its negative.
pub(super) type Literal = i32;

enum Task {
    /// Make the bit true.
    Assert(Bit),
    /// Give the gate a variable, after its operands.
    Define(Bit),
    /// The operands have variables: write the gate's clauses.
    Write(Bit, Vec<Bit>),
    /// The bits have variables: write their disjunction.
    Clause(Vec<Bit>),
}

/// Tseitin's encoding, in steps that can pause.
#[derive(Default)]
pub(super) struct Cnf {
    /// Each gate's variable, or 0.
    variables: Vec<Literal>,
    variable_count: Literal,
    /// Whether each gate was asserted, as it is and inverted.
    asserted: Vec<[bool; 2]>,
    tasks: Vec<Task>,
    /// Clauses that the solver has yet to take, each ended by 0.
    pub(super) output: Vec<Literal>,
}

impl Cnf {
    pub(super) fn assert(&mut self, bit: Bit) {
        self.tasks.push(Task::Assert(bit));
    }

    pub(super) fn define(&mut self, bit: Bit) {
        self.tasks.push(Task::Define(bit));
    }

    /// The variable of the gate at this place, if it has one yet.
    pub(super) fn variable(&self, place: usize) -> Option<Literal> {
        self.variables.get(place).copied().filter(|&variable| variable != 0)
    }

    pub(super) fn literal(&self, bit: Bit) -> Option<Literal> {
        self.variable(bit.gate())
            .map(|variable| if bit.is_inverted() { -variable } else { variable })
    }

    pub(super) fn is_done(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Takes at most this many steps, and tells how many it took.
    pub(super) fn advance(&mut self, g: &Circuit, steps: u64) -> u64 {
        self.variables.resize(g.len(), 0);
        self.asserted.resize(g.len(), [false; 2]);
        for step in 0..steps {
            match self.tasks.pop() {
                None => return step,
                Some(Task::Assert(bit)) => self.plan_assertion(g, bit),
                Some(Task::Define(bit)) => self.plan_definition(g, bit.plain()),
                Some(Task::Write(bit, operands)) => self.write(g.gate(bit.gate()), bit, &operands),
                Some(Task::Clause(bits)) => self.clause(bits),
            }
        }
        steps
    }

    fn plan_assertion(&mut self, g: &Circuit, bit: Bit) {
        let asserted = &mut self.asserted[bit.gate()][usize::from(bit.is_inverted())];
        if std::mem::replace(asserted, true) {
            return;
        }
        let clause = match g.gate(bit.gate()) {
            Gate::And(operands) if self.literal(bit).is_none() && !bit.is_inverted() => {
                return self.tasks.extend(operands.map(Task::Assert));
            }
            Gate::And(operands) if self.literal(bit).is_none() => {
                self.conjuncts(g, operands).into_iter().map(|bit| !bit).collect()
            }
            _ => vec![bit],
        };
        self.tasks.push(Task::Clause(clause.clone()));
        self.tasks.extend(clause.into_iter().map(Task::Define));
    }

    fn plan_definition(&mut self, g: &Circuit, bit: Bit) {
        if self.literal(bit).is_some() {
            return;
        }
        let operands = match g.gate(bit.gate()) {
            Gate::And(operands) => self.conjuncts(g, operands),
            gate => gate.operands().to_vec(),
        };
        let place = self.tasks.len();
        self.tasks.extend(operands.iter().rev().copied().map(Task::Define));
        self.tasks.insert(place, Task::Write(bit, operands));
    }

    /// The leaves of a tree of conjunctions. Inner ones that nothing else reads need no variable.
    fn conjuncts(&self, g: &Circuit, operands: [Bit; 2]) -> Vec<Bit> {
        let (mut leaves, mut place) = (operands.to_vec(), 0);
        while place < leaves.len() && leaves.len() < tuning::MAX_CONJUNCTS {
            let bit = leaves[place];
            match g.gate(bit.gate()) {
                Gate::And([a, b])
                    if !bit.is_inverted()
                        && g.has_one_reader(bit)
                        && self.literal(bit).is_none() =>
                {
                    leaves[place] = a;
                    leaves.push(b);
                }
                _ => place += 1,
            }
        }
        leaves
    }

    fn write(&mut self, gate: Gate, out: Bit, operands: &[Bit]) {
        self.variable_count += 1;
        self.variables[out.gate()] = self.variable_count;
        match gate {
            Gate::Input => {}
            Gate::False => self.clause([!FALSE]),
            Gate::And(_) => {
                operands.iter().for_each(|&operand| self.clause([!out, operand]));
                self.clause(operands.iter().map(|&operand| !operand).chain([out]));
            }
            Gate::Xor(_) | Gate::Parity(_) => {
                for row in 0..1u32 << operands.len() {
                    let differs =
                        |(place, bit): (usize, &Bit)| bit.inverted_if(row >> place & 1 == 1);
                    let result = out.inverted_if(row.count_ones() % 2 == 0);
                    self.clause(operands.iter().enumerate().map(differs).chain([result]));
                }
            }
            Gate::Ite([c, t, e]) => {
                for [out, t, e] in [[out, t, e], [!out, !t, !e]] {
                    self.clause([!c, !t, out]);
                    self.clause([c, !e, out]);
                }
            }
            Gate::Majority([a, b, c]) => {
                for [a, b] in [[a, b], [a, c], [b, c]] {
                    self.clause([!a, !b, out]);
                    self.clause([a, b, !out]);
                }
            }
        }
    }

    fn clause(&mut self, bits: impl IntoIterator<Item = Bit>) {
        for bit in bits {
            self.output.push(self.literal(bit).expect("operands are defined first"));
        }
        self.output.push(0);
    }
}
