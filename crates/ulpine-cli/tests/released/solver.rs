//! The crate `ulpine`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use ulpine::smtlib::{Narrowing, Script, ScriptError, Values};
use ulpine::{
    Answer, Array, BitVec, Bounds, Class, Engine, Error, Extreme, Float, Format, Function, IBig,
    Interrupter, Model, Op, Options, Range, Reason, Rounding, Solver, Sort, Term, UBig, Value,
};

use crate::Automatic;

const _TRAITS: fn() = || {
    implements! {
        Error, Reason, ScriptError => (Clone + Eq + std::error::Error + Automatic);
        Interrupter, Model, Options => (Clone + Debug + Default + Automatic);
        Engine => (Copy + Debug + Default + Eq + Automatic);
        Bounds, Range, Extreme, Narrowing => (Clone + Debug + Automatic);
        Answer, Values => (Clone + Debug + Eq + Automatic);
        Term, Function, Op => (Copy + Debug + Ord + Hash + Automatic);
        Sort, Array, BitVec, Value => (Clone + Debug + Eq + Hash + Automatic);
        Sort => (Ord + Display);
        Values => (Display);
        Value => (From<bool> + From<Rounding> + From<BitVec> + From<Float> + From<f32> + From<f64>);
        Value => (From<Array>);
        Solver, Script => (Send + Unpin);
        Class => (From<ulpine_filter::Class>);
        Float => (From<ulpine_filter::Float>);
        Format => (From<ulpine_filter::Format>);
        Rounding => (From<ulpine_filter::Rounding>);
    }
};

const _FIELDS: fn() = || {
    fields!(Options {
        timeout: Option<Duration>,
        memory_mib: Option<u64>,
        threads: usize,
        seed: u64,
        engine: Engine,
        max_ulp: bool,
    });
    fields!(Range { min: Option<Extreme>, max: Option<Extreme>, nan: Option<Extreme> });
    fields!(Extreme { value: Float, model: Option<Model> });
    fields!(Narrowing {
        term: String,
        before: Values,
        after: Values,
        filter: &'static str,
        constraints: Vec<(Option<u32>, String)>,
        times: u32,
    });
};

const _VARIANTS: fn(Answer, Bounds, Error) = |answer, bounds, error| {
    // These two are exhaustive, so a new variant would break a user too.
    let (Answer::Sat | Answer::Unsat | Answer::Unknown(_)) = answer;
    let (Bounds::Consistent(_) | Bounds::Unsat | Bounds::Unknown(_)) = bounds;
    if let Error::Sorts { expected, found, .. } = error {
        let _: (String, Vec<Sort>) = (expected, found);
    }
    signatures! {
        Error::Foreign, Error::NoScope, Error::NoModel, Error::NoCore => Error;
        Error::Width => fn(u64) -> Error;
        Answer::Unknown => fn(Reason) -> Answer;
        Bounds::Consistent => fn(Vec<Range>) -> Bounds;
        Bounds::Unknown => fn(Reason) -> Bounds;
        Reason::Timeout, Reason::Memory, Reason::Interrupted => Reason;
        Reason::Incomplete => fn(String) -> Reason;
        Engine::Auto, Engine::Propagate, Engine::Search, Engine::Blast => Engine;
        Sort::Bool, Sort::Rounding => Sort;
        Sort::BitVec => fn(u32) -> Sort;
        Sort::Float => fn(Format) -> Sort;
        Sort::Array => fn(Arc<(Sort, Sort)>) -> Sort;
        Sort::Declared => fn(Arc<str>) -> Sort;
        Value::Bool => fn(bool) -> Value;
        Value::Rounding => fn(Rounding) -> Value;
        Value::BitVec => fn(BitVec) -> Value;
        Value::Float => fn(Float) -> Value;
        Value::Array => fn(Array) -> Value;
        Value::Element => fn(Arc<str>, u32) -> Value;
    }
};

const _OPERATIONS: fn() = || {
    use Op::*;
    signatures! {
        Not, And, Or, Xor, Implies, Equal, Distinct, Ite, Select, Store => Op;
        BvNot, BvAnd, BvOr, BvXor, BvNeg, BvAdd, BvSub, BvMul, BvShl, BvLshr, BvAshr => Op;
        BvUdiv, BvUrem, BvSdiv, BvSrem, BvSmod, BvUlt, BvUle, BvSlt, BvSle, Concat => Op;
        FpNeg, FpAbs, FpAdd, FpSub, FpMul, FpDiv, FpFma, FpSqrt, FpRem, FpRoundToIntegral => Op;
        FpMin, FpMax, FpLt, FpLeq, FpEq, FpToBits => Op;
        |high, low| Extract { high, low } => fn(u32, u32) -> Op;
        ZeroExtend, SignExtend, FpToSigned, FpToUnsigned => fn(u32) -> Op;
        FpConvert, FpFromSigned, FpFromUnsigned, FpFromBits => fn(Format) -> Op;
        FpIs => fn(Class) -> Op;
    }
};

const _METHODS: fn() = || {
    signatures! {
        Solver::new => fn(Options) -> Solver;
        Solver::options_mut => fn(&mut Solver) -> &mut Options;
        Solver::interrupter => fn(&Solver) -> Interrupter;
        Solver::variable => fn(&mut Solver, Sort) -> Result<Term, Error>;
        Solver::apply => fn(&mut Solver, Op, &[Term]) -> Result<Term, Error>;
        Solver::constant_array => fn(&mut Solver, Sort, Term) -> Result<Term, Error>;
        Solver::function => fn(&mut Solver, &[Sort], Sort) -> Result<Function, Error>;
        Solver::call => fn(&mut Solver, Function, &[Term]) -> Result<Term, Error>;
        Solver::sort => fn(&Solver, Term) -> Result<&Sort, Error>;
        Solver::assert, Solver::assert_tracked => fn(&mut Solver, Term) -> Result<(), Error>;
        Solver::push, Solver::reset_assertions => fn(&mut Solver);
        Solver::pop => fn(&mut Solver) -> Result<(), Error>;
        Solver::check => fn(&mut Solver) -> Answer;
        Solver::check_assuming => fn(&mut Solver, &[Term]) -> Result<Answer, Error>;
        Solver::unsat_core, Solver::unsat_assumptions
            => fn(&mut Solver) -> Result<Vec<Term>, Error>;
        Solver::bounds, Solver::exact_bounds => fn(&mut Solver, &[Term]) -> Result<Bounds, Error>;
        Solver::model => fn(&Solver) -> Result<&Model, Error>;
        Solver::value => fn(&Solver, Term) -> Result<Value, Error>;
        Solver::evaluate => fn(&Solver, &Model, Term) -> Result<Value, Error>;
        |it| it.statistics().collect() => fn(&Solver) -> Vec<(&'static str, u64)>;
        Interrupter::interrupt => fn(&Interrupter);

        Sort::MAX_BIT_VEC_WIDTH => u32;
        Sort::array => fn(Sort, Sort) -> Sort;
        Value::sort => fn(&Value) -> Sort;
        BitVec::width => fn(&BitVec) -> u32;
        BitVec::unsigned => fn(&BitVec) -> &UBig;
        BitVec::signed => fn(&BitVec) -> IBig;
        Array::get => for<'a> fn(&'a Array, &Value) -> &'a Value;
        Array::default_element => fn(&Array) -> &Value;
        |it| it.entries().collect() => fn(&Array) -> Vec<(&Value, &Value)>;

        Script::new => fn(Options) -> Script;
        Script::print_models => fn(&mut Script, bool);
        Script::errors => fn(&Script) -> usize;
        Script::variables => fn(&Script) -> Vec<(String, Term)>;
        Script::show_model => fn(&Script, &Model) -> Result<String, Error>;
        Script::explain_bounds
            => fn(&mut Script, &[Term]) -> Result<(Bounds, Vec<Narrowing>), Error>;
        Script::solver => fn(&Script) -> &Solver;
        Script::solver_mut => fn(&mut Script) -> &mut Solver;
        Values::ends => fn(&Values) -> Option<[String; 2]>;
        Values::has_nan => fn(&Values) -> bool;
    }
};

fn _generic<V: Into<Value>, N: Into<IBig>, R: Read, W: Write>() {
    signatures! {
        Solver::constant => fn(&mut Solver, V) -> Term;
        BitVec::new => fn(u32, N) -> Result<BitVec, Error>;
        Script::run => fn(&mut Script, R, W) -> io::Result<()>;
        Script::load => fn(&mut Script, R) -> Result<(), ScriptError>;
    }
}
