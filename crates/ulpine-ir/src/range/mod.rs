//! The ranges that the user gives to inputs, by patterns over their names.

mod ends;
mod name;

pub use ends::Ends;
pub use name::{ANY, Name, Step};
use ulpine_term::expr::Expr;

use crate::types::{Field, Form, Leaf, Type, Types};

#[derive(Clone, PartialEq)]
pub struct Range {
    pub pattern: Name,
    /// `None` where a precondition gives the range, so that wider patterns only have to give way.
    pub ends: Option<Ends>,
    /// It holds only in the runs that start at the function of this name.
    pub function: Option<String>,
}

/// The least specific first, so that of two that match the one with the greater number wins.
#[derive(Default)]
pub struct Ranges(Vec<Range>);

/// What the ranges say of one input.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    /// The number of the range that wins, if any matches.
    pub rank: Option<usize>,
    /// The least and the greatest value, as constants of the input's sort.
    pub ends: Option<[Expr; 2]>,
}

impl Ranges {
    /// Of two that are as specific, a function's own wins, and then the later.
    pub fn new(mut ranges: Vec<Range>) -> Ranges {
        ranges.sort_by_key(|range| (range.pattern.specificity(), range.function.is_some()));
        Ranges(ranges)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether some pattern begins with this name.
    pub fn names(&self, root: &str) -> bool {
        self.0.iter().any(|range| range.pattern.root == root)
    }

    /// For a scalar that has all these names, in a run that starts at `entry`.
    pub fn bounds(&self, entry: &str, names: &[Name], ty: &Type) -> Bounds {
        let is_float = matches!(ty.form, Form::Float(_));
        let Some((rank, winner)) = self.winner(entry, names, ty) else { return Bounds::default() };
        // A read of `adc[i]` may be one of `adc[0]`, which may have a range of its own.
        let mut rivals = self.0[rank + 1..].iter().filter(|range| {
            range.holds_in(entry) && names.iter().any(|it| range.pattern.may_match(it, is_float))
        });
        let hull = |all: Ends, rival: &Range| Some(all.hull(rival.ends.as_ref()?));
        let ends = winner.ends.clone().and_then(|ends| rivals.try_fold(ends, hull));
        Bounds { rank: Some(rank), ends: ends.and_then(|ends| ends.of_type(ty)) }
    }

    /// The most specific range that matches, with its number.
    pub fn winner(&self, entry: &str, names: &[Name], ty: &Type) -> Option<(usize, &Range)> {
        let is_float = matches!(ty.form, Form::Float(_));
        self.0.iter().enumerate().rfind(|(_, range)| {
            range.holds_in(entry) && names.iter().any(|name| range.pattern.matches(name, is_float))
        })
    }
}

impl Range {
    pub fn holds_in(&self, entry: &str) -> bool {
        self.function.as_ref().is_none_or(|function| function == entry)
    }
}

impl Types {
    /// Each name of a scalar in an object. In a union, members of one type share their inputs.
    pub fn names_of(&self, whole: &Name, ty: &Type, leaf: &Leaf) -> Vec<Name> {
        let (mut pending, mut names) = (vec![(whole.clone(), ty, leaf.offset)], Vec::new());
        while let Some((name, ty, offset)) = pending.pop() {
            if let Form::Array(element, count) = &ty.form {
                let Some(size @ 1..) = self.size(element) else { continue };
                if count.is_none_or(|count| offset / size < count) {
                    let step = Step::Index((offset / size).to_string());
                    pending.push((name.then([step]), element, offset % size));
                }
            } else if let Some(record) = self.record(ty) {
                for field in record.fields.iter().filter(|field| field.offset <= offset) {
                    let name = name.then(field.step());
                    match field.bit_field {
                        None => pending.push((name, &field.ty, offset - field.offset)),
                        bits if (field.offset, bits) == (offset, leaf.bit_field) => {
                            names.push(name)
                        }
                        _ => {}
                    }
                }
            } else if offset == 0 && leaf.bit_field.is_none() && ty.is_like(&leaf.ty) {
                names.push(name);
            }
        }
        names
    }
}

impl Field {
    /// An anonymous struct or union adds nothing to a name.
    pub fn step(&self) -> Option<Step> {
        (!self.name.is_empty()).then(|| Step::Member(self.name.clone()))
    }
}

impl Type {
    /// Whether two scalar types have the same values.
    pub fn is_like(&self, other: &Type) -> bool {
        let is_bool = |ty: &Type| matches!(ty.form, Form::Bool);
        (self.shape(), self.int(), is_bool(self)) == (other.shape(), other.int(), is_bool(other))
    }
}
