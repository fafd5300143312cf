//! Runs a query on a solver, and judges each answer, model and core by the table.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ulpine::{Answer, Op, Options, Reason, Solver, Sort, Term};

use super::{Id, Kind, Query, Step, code};

/// A solver that holds a query's terms and given assertions.
pub(crate) struct Loaded<'a> {
    query: &'a Query,
    pub(crate) solver: Solver,
    pub(crate) terms: HashMap<Id, Term>,
}

impl Query {
    pub(crate) fn load(&self, options: &Options) -> Loaded<'_> {
        let (mut solver, mut terms) = (Solver::new(options.clone()), HashMap::new());
        let (mut functions, mut arrays) = (HashMap::new(), HashMap::new());
        for id in self.terms() {
            let node = &self.table.nodes[id];
            let sort = node.sort.clone();
            let args: Vec<Term> = node.args.iter().map(|arg| terms[arg]).collect();
            let domain: Vec<_> = node.args.iter().map(|&arg| self.table.sort(arg)).collect();
            let term = match (node.kind, &sort) {
                (Kind::Constant(code), _) => Ok(solver.constant(code::value(&sort, code).unwrap())),
                (Kind::Variable, _) => solver.variable(sort),
                (Kind::Apply(op), _) => solver.apply(op, &args),
                (Kind::Fill, Sort::Array(parts)) => solver.constant_array(parts.0.clone(), args[0]),
                (Kind::Fill, _) => unreachable!("a fill is an array"),
                (Kind::Call(number), _) => {
                    let declare = || solver.function(&domain, sort).unwrap();
                    let function = *functions.entry(number).or_insert_with(declare);
                    solver.call(function, &args)
                }
                (Kind::Lookup(number), _) => {
                    let declare = || solver.variable(Sort::array(domain[0].clone(), sort)).unwrap();
                    let array = *arrays.entry(number).or_insert_with(declare);
                    solver.apply(Op::Select, &[array, args[0]])
                }
            };
            terms.insert(id, term.unwrap());
        }
        self.table.given.iter().for_each(|given| solver.assert(terms[given]).unwrap());
        Loaded { query: self, solver, terms }
    }

    /// The answer to each check, or the first fault.
    pub(crate) fn replay(&self, options: &Options) -> Result<Vec<Answer>, String> {
        catch_unwind(AssertUnwindSafe(|| self.load(options).run())).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            Err(format!("a panic: {}", text.or(panic.downcast_ref().copied()).unwrap_or("")))
        })
    }

    /// Drops each step that a fault does not need.
    pub(crate) fn shrink(&mut self, options: &Options) {
        for place in (0..self.steps.len()).rev() {
            if !matches!(self.steps[place], Step::Push | Step::Pop) {
                let step = self.steps.remove(place);
                if self.replay(options).is_ok() {
                    self.steps.insert(place, step);
                }
            }
        }
    }
}

impl Loaded<'_> {
    fn run(&mut self) -> Result<Vec<Answer>, String> {
        let (mut plain, mut tracked, mut scopes, mut answers) = (vec![], vec![], vec![], vec![]);
        for step in &self.query.steps {
            match step {
                Step::Assert(term) => {
                    plain.push(*term);
                    self.solver.assert(self.terms[term]).unwrap();
                }
                Step::Track(term) => {
                    tracked.push(*term);
                    self.solver.assert_tracked(self.terms[term]).unwrap();
                }
                Step::Push => {
                    scopes.push((plain.len(), tracked.len()));
                    self.solver.push();
                }
                Step::Pop => {
                    let lengths = scopes.pop().unwrap();
                    plain.truncate(lengths.0);
                    tracked.truncate(lengths.1);
                    self.solver.pop().unwrap();
                }
                Step::Check(assumed) => {
                    let answer = self.check(&plain, &tracked, assumed);
                    answers.push(answer.map_err(|e| format!("check {}: {e}", answers.len() + 1))?);
                }
            }
        }
        Ok(answers)
    }

    fn check(&mut self, plain: &[Id], tracked: &[Id], assumed: &[Id]) -> Result<Answer, String> {
        let assumptions: Vec<_> = assumed.iter().map(|term| self.terms[term]).collect();
        let answer = self.solver.check_assuming(&assumptions).unwrap();
        let all = [plain, tracked, assumed].concat();
        match &answer {
            Answer::Sat if self.query.exhaustive => self.find_model(&all)?,
            Answer::Unsat => {
                self.refute(&all).map_err(|model| format!("unsat, but {model}"))?;
                if !tracked.is_empty() {
                    let core = self.solver.unsat_core().unwrap();
                    self.judge_core(&core, tracked, &[plain, assumed].concat())?;
                }
                if !assumed.is_empty() {
                    let core = self.solver.unsat_assumptions().unwrap();
                    self.judge_core(&core, assumed, &[plain, tracked].concat())?;
                }
            }
            Answer::Unknown(Reason::Incomplete(why)) if why.contains("fault") => Err(why.clone())?,
            _ => {}
        }
        Ok(answer)
    }

    fn variables(&self) -> Vec<Id> {
        let is_variable = |&term: &Id| self.query.table.nodes[term].kind == Kind::Variable;
        self.query.terms().into_iter().filter(is_variable).collect()
    }

    /// The solver's model must be one of the table's.
    fn find_model(&self, asserted: &[Id]) -> Result<(), String> {
        let table = &self.query.table;
        let code =
            |term| Some((term, code::of_value(&self.solver.value(self.terms[&term]).ok()?)?));
        let mentioned = table.cone(asserted.iter().chain(&table.given).copied());
        let variables = self.variables().into_iter().filter(|term| mentioned.contains(term));
        let found: Vec<_> = variables.filter_map(code).collect();
        let is_found = |point| found.iter().all(|&(term, code)| table.at(term, point) == code);
        if table.models(asserted).any(is_found) {
            Ok(())
        } else {
            Err(format!("no model is {found:x?}"))
        }
    }

    fn refute(&self, asserted: &[Id]) -> Result<(), String> {
        let table = &self.query.table;
        let Some(point) = table.models(asserted).next() else { return Ok(()) };
        let show = |term| format!(" t{term} = {:#x}", table.at(term, point));
        Err(format!("a model is{}", self.variables().into_iter().map(show).collect::<String>()))
    }

    fn judge_core(&self, core: &[Term], candidates: &[Id], fixed: &[Id]) -> Result<(), String> {
        let candidate = |term: &Term| candidates.iter().copied().find(|id| self.terms[id] == *term);
        let core: Option<Vec<_>> = core.iter().map(candidate).collect();
        let core = core.ok_or("a core names a term that it was not offered")?;
        self.refute(&[fixed, &core].concat()).map_err(|model| format!("core {core:?}, but {model}"))
    }
}
