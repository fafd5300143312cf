//! Tells the solver about the calls of libm, a little more after each model that gets one wrong.

use ulpine::{Class, Error, Float, IBig, Op, Term};
use ulpine_ir::libm::{Accuracy, Interval, Libm, interval};

use super::translate::Translation;
use super::{Expr, Graph, Model, decode};

pub(super) struct Calls<'g> {
    all: Vec<Call<'g>>,
    accuracy: Accuracy,
}

struct Call<'g> {
    function: Libm,
    arguments: &'g [Expr],
    result: Expr,
    /// The compiler neither folds nor rewrites it, so equal arguments give equal results.
    is_the_librarys: bool,
}

impl Call<'_> {
    fn set(&self, constant: Expr) -> Interval {
        interval::only(&decode(
            self.function.format(),
            constant.constant().expect("it has a value"),
        ))
    }

    fn point(&self, model: &Model) -> Vec<Interval> {
        self.arguments.iter().map(|argument| self.set(model.constant(*argument))).collect()
    }
}

impl<'g> Calls<'g> {
    /// Starts each call of the formulas with its whole range.
    pub(super) fn new(
        graph: &'g Graph,
        roots: &[Expr],
        accuracy: Accuracy,
        to: &mut Translation,
    ) -> Result<Self, Error> {
        // A further operand only keeps apart the calls that the compiler may treat differently.
        let all = graph.calls(roots).map(|(result, function, operands)| Call {
            function,
            arguments: &operands[..function.arity()],
            result,
            is_the_librarys: operands.len() == function.arity(),
        });
        let calls = Calls { all: all.collect(), accuracy };
        for call in &calls.all {
            let key = (call.result, accuracy);
            if !to.enclosures.contains_key(&key) {
                let facts = calls.first_facts(call, to)?;
                to.enclosures.insert(key, facts);
            }
            to.solver.assert(to.enclosures[&key])?;
        }
        Ok(calls)
    }

    /// Enough for intervals to see the function's range, and where it gives a NaN.
    fn first_facts(&self, call: &Call, to: &mut Translation) -> Result<Term, Error> {
        let mut facts = vec![to.solver.constant(true)];
        for class in interval::classes(call.function.format()) {
            let set =
                |argument: &Expr| if argument.is_node() { class } else { call.set(*argument) };
            facts.push(self.enclosure(
                call,
                &Vec::from_iter(call.arguments.iter().map(set)),
                to,
            )?);
        }
        if let Some((angles, sizes)) = call.function.size_bound(self.accuracy) {
            let mut has_size = |value: Expr, set| {
                let value = to.term(value);
                let size = to.solver.apply(Op::FpAbs, &[value])?;
                lies_in(call, size, set, to)
            };
            let sides = [has_size(call.arguments[0], angles)?, has_size(call.result, sizes)?];
            facts.push(to.solver.apply(Op::Implies, &sides)?);
        }
        to.solver.apply(Op::And, &facts)
    }

    /// Rules the model out if no library would give it, and says whether it did.
    pub(super) fn refute(&self, model: &Model, to: &mut Translation) -> Result<bool, Error> {
        let mut refuted = false;
        for (number, call) in self.all.iter().enumerate() {
            let (point, result) = (call.point(model), model.constant(call.result));
            let is_fixed: Vec<_> =
                call.arguments.iter().map(|argument| !argument.is_node()).collect();
            for sets in call.function.exclude(&point, &is_fixed, call.set(result), self.accuracy) {
                let enclosure = self.enclosure(call, &sets, to)?;
                to.solver.assert(enclosure)?;
                refuted = true;
            }
            let disagrees = |other: &&Call| {
                other.function == call.function
                    && model.constant(other.result) != result
                    && other.point(model) == point
            };
            // Two NaNs that are equal to the solver may differ to the library.
            if point.iter().all(|set| !set.nan) {
                for other in self.all[..number].iter().filter(disagrees) {
                    if self.reconcile(call, other, model, to)? {
                        refuted = true;
                        break;
                    }
                }
            }
        }
        Ok(refuted)
    }

    /// Rules out, if it can, that these calls with equal arguments differ as much as in the model.
    fn reconcile(
        &self,
        a: &Call,
        b: &Call,
        model: &Model,
        to: &mut Translation,
    ) -> Result<bool, Error> {
        let results = [a, b].map(|call| call.set(model.constant(call.result)));
        let mut clause = Vec::new();
        match self.accuracy {
            Accuracy::Within(ulps) if !(a.is_the_librarys && b.is_the_librarys) => {
                let Some(apart) = a.function.keep_apart(&a.point(model), results, ulps) else {
                    return Ok(false);
                };
                let values = a.arguments.iter().chain([&a.result, &b.result]);
                for (value, set) in values.zip(apart) {
                    let inside = within(a, *value, set, to)?;
                    clause.push(to.solver.apply(Op::Not, &[inside])?);
                }
            }
            _ => {
                let both = [to.term(a.result), to.term(b.result)];
                clause.push(to.solver.apply(Op::Equal, &both)?);
            }
        }
        for (x, y) in a.arguments.iter().zip(b.arguments) {
            let both = [to.term(*x), to.term(*y)];
            let equal = to.solver.apply(Op::Equal, &both)?;
            clause.push(to.solver.apply(Op::Not, &[equal])?);
            clause.push(to.solver.apply(Op::FpIs(Class::Nan), &both[..1])?);
        }
        let any = to.solver.apply(Op::Or, &clause)?;
        to.solver.assert(any).map(|()| true)
    }

    fn enclosure(
        &self,
        call: &Call,
        sets: &[Interval],
        to: &mut Translation,
    ) -> Result<Term, Error> {
        let mut clause =
            vec![within(call, call.result, call.function.enclose(sets, self.accuracy), to)?];
        for (argument, set) in call.arguments.iter().zip(sets) {
            let inside = match *set == interval::classes(call.function.format())[0] {
                true => to.solver.constant(true),
                false => within(call, *argument, *set, to)?,
            };
            clause.push(to.solver.apply(Op::Not, &[inside])?);
        }
        to.solver.apply(Op::Or, &clause)
    }
}

fn within(call: &Call, value: Expr, set: Interval, to: &mut Translation) -> Result<Term, Error> {
    let value = to.term(value);
    lies_in(call, value, set, to)
}

fn lies_in(call: &Call, x: Term, set: Interval, to: &mut Translation) -> Result<Term, Error> {
    let solver = &mut to.solver;
    let is_nan =
        if set.nan { solver.apply(Op::FpIs(Class::Nan), &[x])? } else { solver.constant(false) };
    let Some((least, greatest)) = set.range else { return Ok(is_nan) };
    let [low, high] = [least, greatest]
        .map(|end| solver.constant(Float::from_ordinal(call.function.format(), &IBig::from(end))));
    // A comparison cannot tell the zeros apart.
    let above = match least {
        0 => solver.apply(Op::FpIs(Class::Positive), &[x])?,
        _ => solver.apply(Op::FpLeq, &[low, x])?,
    };
    let below = match greatest {
        -1 => solver.apply(Op::FpIs(Class::Negative), &[x])?,
        _ => solver.apply(Op::FpLeq, &[x, high])?,
    };
    let between = solver.apply(Op::And, &[above, below])?;
    solver.apply(Op::Or, &[between, is_nan])
}
