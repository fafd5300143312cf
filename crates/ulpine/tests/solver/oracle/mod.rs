//! Queries whose answers are known by brute force.

pub(crate) mod code;
mod meaning;
mod print;
pub(crate) mod replay;
mod table;

pub(crate) use table::{Id, Kind, Table};

#[derive(Clone)]
pub(crate) enum Step {
    Assert(Id),
    /// An assertion that a core may name.
    Track(Id),
    Push,
    Pop,
    /// With these assumptions.
    Check(Vec<Id>),
}

pub(crate) struct Query {
    pub(crate) table: Table,
    /// What happens after the table's given assertions.
    pub(crate) steps: Vec<Step>,
    /// Whether the table holds every point that the given assertions allow, or only a sample.
    pub(crate) exhaustive: bool,
}

impl Query {
    /// The terms that the steps and the given assertions need, arguments first.
    pub(crate) fn terms(&self) -> Vec<Id> {
        let roots = self.steps.iter().flat_map(|step| match step {
            Step::Assert(term) | Step::Track(term) => std::slice::from_ref(term),
            Step::Check(assumptions) => assumptions,
            Step::Push | Step::Pop => &[],
        });
        self.table.cone(roots.chain(&self.table.given).copied())
    }

    /// What the steps assert, if that is all they do before one check.
    pub(crate) fn asserted(&self) -> Option<Vec<Id>> {
        let asserted = |step: &Step| if let Step::Assert(term) = step { Some(*term) } else { None };
        self.steps.split_last()?.1.iter().map(asserted).collect()
    }
}
