//! The calls that `--init` and `--step` ask for: one function once, and then the others for ever.

use crate::id::{FunctionId, LocalId};

pub struct Sequence {
    /// The entry that makes the calls. Its parameters are those of `init`, and then a pointer to
    /// each struct that only the steps share.
    pub driver: FunctionId,
    pub init: Option<Callee>,
    pub steps: Vec<Callee>,
    /// The entry of [`Program::draws`](super::Program::draws) that is drawn before each step. Zero
    /// ends the run, and any other number picks the step at its remainder.
    pub choice: usize,
    /// The positions of the driver's parameters that point to the state, and so are not null.
    pub shared: Vec<usize>,
    /// Those from this position on point to zeros.
    pub zeroed: usize,
}

pub struct Callee {
    pub function: FunctionId,
    pub arguments: Vec<Argument>,
    /// The driver's local that keeps the last result.
    pub result: Option<LocalId>,
}

pub enum Argument {
    /// The driver's parameter at this position.
    Parameter(usize),
    /// The pointer that `init` returned, or else the address of the struct that it returned.
    Returned,
    /// A new input at each call. Each scalar in it has its designator and its entry of the draws.
    Drawn(Vec<(String, usize)>),
}

impl Sequence {
    pub fn callees(&self) -> impl Iterator<Item = &Callee> {
        self.init.iter().chain(&self.steps)
    }

    /// The step that a value of [`Sequence::choice`] picks.
    pub fn chosen(&self, choice: u128) -> Option<&Callee> {
        self.steps.get(choice as usize % self.steps.len().max(1)).filter(|_| choice != 0)
    }
}

impl super::Program {
    /// Whether `--init` or `--step` names the function.
    pub fn is_in_sequence(&self, function: FunctionId) -> bool {
        let mut callees = self.environment.sequence.iter().flat_map(Sequence::callees);
        callees.any(|callee| callee.function == function)
    }

    /// The function whose own ranges hold for an input of an entry, or for one that it draws.
    pub fn scope_of(&self, entry: FunctionId, draw: Option<usize>) -> &str {
        let draws_it = |step: &&Callee| {
            let is_it = |(_, own): &(String, usize)| Some(*own) == draw;
            step.arguments
                .iter()
                .any(|it| matches!(it, Argument::Drawn(all) if all.iter().any(is_it)))
        };
        let callee = self.sequence_of(entry).and_then(|sequence| match draw {
            Some(_) => sequence.steps.iter().find(draws_it),
            None => sequence.init.as_ref(),
        });
        &self.functions[callee.map_or(entry, |callee| callee.function).0].name
    }

    /// The sequence, if this function is its driver.
    pub fn sequence_of(&self, entry: FunctionId) -> Option<&Sequence> {
        self.environment.sequence.as_ref().filter(|sequence| sequence.driver == entry)
    }
}
