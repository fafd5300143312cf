//! The numbers by which the parts of a program refer to one another.

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);
    )*};
}
ids!(FunctionId, GlobalId, ProbeId);
// These count within one function.
ids!(LocalId, BlockId, Register, AccessId, StatementId, DecisionId);

impl LocalId {
    pub const RESULT: LocalId = LocalId(0);

    pub fn parameter(position: usize) -> LocalId {
        LocalId(position + 1)
    }
}
