//! The values that a model of the core terms gives to lowered terms, and the user's model of them.

use rustc_hash::FxHashMap;

use super::abstraction::{ArrayTerm, Head, Origin};
use super::build::Builder;
use super::lowered::{ArrayId, Lowered};
use super::relevant::Relevant;
use crate::eval::Limit;
use crate::limits::Reason;
use crate::term::{TermId, Terms};
use crate::{Array, Model, Op, Sort, Value, eval};

pub(super) struct Candidate {
    scalars: FxHashMap<TermId, Value>,
    /// The check of arrays enters the free ones. The others follow from those, on demand.
    pub(super) arrays: FxHashMap<ArrayId, Array>,
}

impl Candidate {
    pub(super) fn new(
        builder: &Builder,
        relevant: &Relevant,
        found: &Model,
    ) -> Result<Self, Reason> {
        let values = eval::evaluate(builder.core, found, &relevant.watched, builder.limits)?;
        let scalars = relevant.watched.iter().copied().zip(values).collect();
        Ok(Self { scalars, arrays: FxHashMap::default() })
    }

    pub(super) fn holds(&self, condition: TermId) -> bool {
        *self.scalars[&condition].boolean()
    }

    /// Recurses only as deep as sorts are nested.
    pub(super) fn value(&mut self, builder: &Builder, term: Lowered) -> Result<Value, Reason> {
        let top = match term {
            Lowered::Scalar(term) => return Ok(self.scalars[&term].clone()),
            Lowered::Array(array) => array,
        };
        let (mut array, mut stores) = (top, Vec::new());
        let mut value = loop {
            if let Some(value) = self.arrays.get(&array) {
                break value.clone();
            }
            array = match builder.abstraction.definition(array) {
                ArrayTerm::Free(_) => {
                    unreachable!("arrays are checked before their values are used")
                }
                ArrayTerm::Fill(element) => {
                    break Array::filled(
                        &builder.abstraction.parts(top).0,
                        self.value(builder, element)?,
                    );
                }
                ArrayTerm::Store { below, index, element } => {
                    stores.push((index, element));
                    below
                }
                ArrayTerm::Ite { condition, then, .. } if self.holds(condition) => then,
                ArrayTerm::Ite { otherwise, .. } => otherwise,
            };
        };
        for (index, element) in stores.into_iter().rev() {
            builder.limits.poll()?;
            value.set(self.value(builder, index)?, self.value(builder, element)?);
        }
        self.arrays.insert(top, value.clone());
        Ok(value.into())
    }

    pub(super) fn values(
        &mut self,
        builder: &Builder,
        of: &[Lowered],
    ) -> Result<Vec<Value>, Reason> {
        builder.limits.poll()?;
        of.iter().map(|&term| self.value(builder, term)).collect()
    }

    /// The user's model, for a candidate that broke no lemma.
    pub(super) fn into_model(
        mut self,
        builder: &Builder,
        relevant: &Relevant,
        source: &Terms,
    ) -> Result<Model, Reason> {
        let mut model = Model::default();
        for input in &relevant.inputs {
            builder.limits.poll()?;
            match &builder.abstraction.origins[input] {
                Origin::Variable(variable) => {
                    let value = self.value(builder, *input)?;
                    model.variables.insert(*variable, raise(&value, source.sort(*variable)));
                }
                Origin::Choice { op, args, result } => {
                    let table = model.open_results.entry(*op).or_default();
                    table.insert(args.clone(), self.scalars[result].clone());
                }
                Origin::Application(_) => unreachable!("an application is no input"),
            }
        }
        for (application, result) in &relevant.applications {
            match application.head {
                Head::Function(function) => {
                    let signature = source.signature(function);
                    let args = self.values(builder, &application.args)?;
                    let args =
                        args.iter().zip(&signature.domain).map(|(arg, sort)| raise(arg, sort));
                    let result = raise(&self.value(builder, *result)?, &signature.range);
                    model.functions.entry(function).or_default().insert(args.collect(), result);
                }
                Head::Overflow(op, _) => {
                    let args = self.values(builder, &application.args)?;
                    if overflowed(op, &args) {
                        let result = self.value(builder, *result)?;
                        model.open_results.entry(op).or_default().insert(args, result);
                    }
                }
                Head::Read(_) | Head::Equal | Head::Distinct => {}
            }
        }
        Ok(model)
    }
}

pub(super) fn overflowed(conversion: Op, args: &[Value]) -> bool {
    eval::is_open(conversion, &[&args[0], &args[1]])
}

/// The value in the user's `sort`, where numbers turn back into elements of declared sorts.
fn raise(value: &Value, sort: &Sort) -> Value {
    match sort {
        Sort::Declared(name) => {
            let number = value.bit_vec().unsigned().try_into();
            Value::Element(name.clone(), number.expect("an element's number has 32 bits"))
        }
        Sort::Array(parts) if value.sort() != *sort => {
            let array = value.array();
            let mut raised = Array::filled(&parts.0, raise(array.default_element(), &parts.1));
            for (index, element) in array.entries() {
                raised.set(raise(index, &parts.0), raise(element, &parts.1));
            }
            raised.into()
        }
        _ => value.clone(),
    }
}
