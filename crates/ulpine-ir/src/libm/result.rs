//! What a call gives in a run with given inputs.

use ulpine_filter::{Class, Float, IBig, Rounding};
use ulpine_term::expr::decode;

use super::{Accuracy, Allowed, Libm, Library, interval};

/// A compiler folds only the calls that it sees one by one, and it unrolls few passes of a loop.
const MOST_FOLDED: u32 = 256;
/// The most calls that are tried as the only one that is folded.
const MOST_ALONE: usize = 8;

/// Whose results the calls of a run have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Results {
    #[default]
    Host,
    /// The compiler's.
    Folded,
    /// The compiler's for the call with this number, and the host's for the rest.
    FoldedOnly(u32),
    /// An end of what the target's library may give, where it or the host's has a fault.
    Least,
    Greatest,
}

/// The calls of a run that might have given something else.
#[derive(Default)]
pub struct Met {
    /// How many the compiler might fold.
    foldable: u32,
    /// The numbers of those that were folded, to another value than the host's.
    changed: Vec<u32>,
    has_fault: bool,
}

impl Met {
    /// The other results that a witness must hold for too, given a run with these.
    pub fn alternatives(&self, own: Results, may_fold: bool) -> Vec<Results> {
        match own {
            Results::Host => {
                let folded = (may_fold && self.foldable > 0).then_some(Results::Folded);
                let ends = [Results::Least, Results::Greatest].into_iter();
                ends.filter(|_| self.has_fault).chain(folded).collect()
            }
            Results::Folded if self.changed.len() > 1 => {
                self.changed.iter().take(MOST_ALONE).map(|at| Results::FoldedOnly(*at)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Libm {
    /// `None` where the target's library may give any number.
    pub fn result(
        self,
        encodings: &[u128],
        may_fold: bool,
        wanted: Results,
        met: &mut Met,
    ) -> Option<Float> {
        let (on_host, number) = (self.on_host(encodings), met.foldable);
        let arguments = || Vec::from_iter(encodings.iter().map(|bits| decode(self.format, *bits)));
        met.foldable = number.saturating_add(may_fold.into());
        if self.library != Library::HOST {
            let point = Vec::from_iter(arguments().iter().map(interval::only));
            let faults = self.faults_at(&point);
            if faults.iter().any(|it| matches!(it, Allowed::Number | Allowed::Anything)) {
                return None;
            }
            let has_fault = !faults.is_empty() || !self.of_host().faults_at(&point).is_empty();
            met.has_fault |= has_fault;
            if has_fault
                && matches!(wanted, Results::Least | Results::Greatest)
                && !self.is_far_out_of_range(&arguments())
                && let Some((least, greatest)) = self.enclose(&point, Accuracy::Within(0)).range
            {
                let end = if wanted == Results::Least { least } else { greatest };
                return Some(Float::from_ordinal(self.format, &IBig::from(end)));
            }
        }
        let is_folded = wanted == Results::Folded || wanted == Results::FoldedOnly(number);
        let folded =
            (may_fold && is_folded && number < MOST_FOLDED).then(|| self.folded(&arguments()));
        let folded =
            folded.flatten().filter(|folded| interval::only(folded) != interval::only(&on_host));
        met.changed.extend(folded.as_ref().map(|_| number));
        Some(folded.unwrap_or(on_host))
    }

    /// Such a result is zero or infinite in any library, though its enclosure has neighbours too.
    fn is_far_out_of_range(self, arguments: &[Float]) -> bool {
        let point = [&arguments[0], &arguments[arguments.len() - 1]].map(Float::to_f64);
        let value = self.function.reference(point);
        let rounded = |value: f64| Float::from(value).convert(self.format, Rounding::NearestEven);
        rounded(value / 2.0).is(Class::Infinite) || rounded(value * 2.0).is(Class::Zero)
    }
}
