//! The steps by which propagation reaches its bounds.

use std::fmt;

use super::print::Readable;
use crate::Value;
use crate::graph::{Domain, Key, Space};

/// A step of [`Script::explain_bounds`](super::Script::explain_bounds). Terms are in SMT-LIB
/// with the script's names, with constants in decimal, and with `…` for parts that lie deep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Narrowing {
    /// The variable or other term that was narrowed.
    pub term: String,
    /// What the term could be.
    pub before: Values,
    /// What is left of that.
    pub after: Values,
    /// The name of the reasoning, such as `inverse projection` or `maximum ULP`.
    pub filter: &'static str,
    /// The terms that the filter worked on, each after the line of the first command that has it.
    /// A fact that the solver added has no line.
    pub constraints: Vec<(Option<u32>, String)>,
    /// More than 1 for the rest of a creeping run. Then `before` is from its first round and
    /// `after` from its last, and other steps may have narrowed the term in between.
    pub times: u32,
}

/// A range of values of one term. It displays in decimal, as in `[1, inf] or nan`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values {
    space: Space,
    domain: Domain,
}

impl Values {
    pub(super) fn new(space: Space, domain: Domain) -> Values {
        Values { space, domain }
    }

    /// The least and the greatest value, unless there is none but NaN. A float is in C99's
    /// hexadecimal and a bit-vector in decimal, which is negative where it is read as signed.
    pub fn ends(&self) -> Option<[String; 2]> {
        let exact = |key| match self.space.value(key) {
            Value::Float(float) => format!("{float:x}"),
            _ => self.readable(key),
        };
        self.domain.range.map(|(lo, hi)| [lo, hi].map(exact))
    }

    /// Whether NaN is among the values.
    pub fn has_nan(&self) -> bool {
        self.domain.nan
    }

    fn readable(&self, key: Key) -> String {
        match self.space {
            Space::Word { .. } => key.to_string(),
            _ => Readable(&self.space.value(key)).to_string(),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.domain.range {
            None => return f.write_str(if self.domain.nan { "nan" } else { "nothing" }),
            Some((lo, hi)) if lo == hi => f.write_str(&self.readable(lo))?,
            Some(_) if self.space == Space::Bool => f.write_str("true or false")?,
            Some((lo, hi)) => write!(f, "[{}, {}]", self.readable(lo), self.readable(hi))?,
        }
        f.write_str(if self.domain.nan { " or nan" } else { "" })
    }
}
