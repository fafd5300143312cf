//! Affine forms in a loop's state, its inputs and its rounding errors.
//!
//! The size of a rounding error follows from the range of the state, which is not known until the
//! errors are. So a symbol says how its radius is worked out, and [`Forms::sizes`] does that for any
//! range. The coefficients are rounded too, and each operation's symbol takes in that error.

use smallvec::SmallVec;
use ulpine::Format;
use ulpine_term::expr::Expr;

/// Anything larger counts as infinite, so that `TINY` covers every underflow of a coefficient.
const HUGE: f64 = 1e150;
pub(super) const TINY: f64 = 1e-150;
/// More than the relative error of a coefficient that takes a few operations.
const SLOP: f64 = 4.0 * f64::EPSILON;

/// Covers the rounding in a sum of up to 2^24 magnitudes. NaN comes from an infinity.
pub(super) fn inflate(size: f64) -> f64 {
    if size < HUGE { size * (1.0 + 1e-8) + TINY } else { f64::INFINITY }
}

/// `centre + Σ coefficient * symbol`. Each symbol lies within its radius of zero.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Form {
    pub centre: f64,
    /// In the order of the symbols. No coefficient is zero.
    pub terms: Vec<(usize, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct FormId(usize);

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The first symbols are the values at the loop's head.
    State,
    /// A float that is no affine form of others, less the middle of its range.
    Leaf { node: Expr, radius: f64 },
    /// What rounding adds to a form: at most this many ULPs, or if none then an underflow's error.
    Rounding { exact: FormId, format: Format, ulps: f64 },
    /// It is no greater than this.
    Fixed(f64),
    /// The value of one of two forms.
    Either([FormId; 2]),
    /// The product of two forms, each less its centre.
    Product([FormId; 2]),
}

/// The forms, each with a weight, whose coefficients have been multiplied and added.
pub(super) type Operands = SmallVec<[(f64, FormId); 4]>;

pub(super) struct Forms {
    symbols: Vec<(Source, Operands)>,
    forms: Vec<Form>,
}

/// The radius of each symbol, for some range of the state.
pub(super) struct Sizes(pub Vec<f64>);

impl Form {
    /// The form with `mix` of the two coefficients of each symbol, and of the centres.
    pub(super) fn zip(&self, other: &Form, mix: impl Fn(f64, f64) -> f64) -> Form {
        let (mut left, mut right) = (self.terms.iter().peekable(), other.terms.iter().peekable());
        let mut terms = Vec::with_capacity(self.terms.len().max(other.terms.len()) + 2);
        while let Some(symbol) = [left.peek(), right.peek()].iter().flatten().map(|it| it.0).min() {
            let [a, b] = [&mut left, &mut right]
                .map(|side| side.next_if(|term| term.0 == symbol).map_or(0.0, |term| term.1));
            terms.extend(Some((symbol, mix(a, b))).filter(|term| term.1 != 0.0));
        }
        Form { centre: mix(self.centre, other.centre), terms }
    }
}

impl Sizes {
    /// How far a form is from its centre, at most.
    pub(super) fn radius(&self, form: &Form) -> f64 {
        inflate(form.terms.iter().map(|(symbol, factor)| factor.abs() * self.0[*symbol]).sum())
    }

    pub(super) fn magnitude(&self, form: &Form) -> f64 {
        inflate(form.centre.abs() + self.radius(form))
    }
}

impl std::ops::Index<FormId> for Forms {
    type Output = Form;

    fn index(&self, FormId(id): FormId) -> &Form {
        &self.forms[id]
    }
}

impl Forms {
    pub(super) fn new(states: usize) -> Forms {
        Forms { symbols: vec![(Source::State, Operands::new()); states], forms: Vec::new() }
    }

    pub(super) fn add(&mut self, form: Form) -> FormId {
        self.forms.push(form);
        FormId(self.forms.len() - 1)
    }

    /// The form plus a new symbol.
    pub(super) fn with(&mut self, mut form: Form, source: Source, operands: Operands) -> Form {
        form.terms.push((self.symbols.len(), 1.0));
        self.symbols.push((source, operands));
        form
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = Source> {
        self.symbols.iter().map(|(source, _)| *source)
    }

    /// How many terms all the forms have.
    pub(super) fn extent(&self) -> usize {
        self.forms.iter().map(|form| form.terms.len() + 1).sum()
    }

    /// Given the greatest magnitude of each state. A symbol is infinite if its operation may
    /// overflow, or may have an operand that is not finite.
    pub(super) fn sizes(&self, states: &[f64]) -> Sizes {
        let mut sizes = Sizes(Vec::with_capacity(self.symbols.len()));
        for (number, (source, operands)) in self.symbols.iter().enumerate() {
            let size = |id: FormId| sizes.magnitude(&self[id]);
            let slop = SLOP * operands.iter().map(|(weight, id)| weight * size(*id)).sum::<f64>();
            let radius = match *source {
                Source::State => states[number],
                Source::Leaf { radius, .. } | Source::Fixed(radius) => radius,
                Source::Rounding { exact, format, ulps } => {
                    rounding_error(inflate(size(exact) + slop), format, ulps)
                }
                Source::Either([a, b]) => size(a).max(size(b)),
                Source::Product([a, b]) => sizes.radius(&self[a]) * sizes.radius(&self[b]),
            };
            sizes.0.push(inflate(radius + slop));
        }
        sizes
    }
}

/// For a real number of at most this magnitude.
fn rounding_error(magnitude: f64, format: Format, ulps: f64) -> f64 {
    let ulp_at = |exponent: i64| 2f64.powi((exponent + 1 - i64::from(format.precision())) as i32);
    let exponent = (magnitude.to_bits() >> 52) as i64 - 1023;
    let greatest = ulp_at(format.emax()) * (2f64.powi(format.precision() as i32) - 1.0);
    match magnitude <= greatest {
        true => (ulps * ulp_at(exponent)).max(ulp_at(format.emin())),
        false => f64::INFINITY,
    }
}
