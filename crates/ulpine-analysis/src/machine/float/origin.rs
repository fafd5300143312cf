//! What a float was computed from, where a compiler may go back to that.
//!
//! It travels with the value through variables, calls and branches, since optimisers see through
//! all of those.

use std::rc::Rc;

use ulpine::{Class, Format, Op, Rounding};
use ulpine_ir::gap::{Cause, Gap};
use ulpine_ir::source::Span;
use ulpine_term::expr::{Expr, Sort, decode};

use crate::machine::Machine;
use crate::machine::scalar::Scalar;

#[derive(Clone, Default, PartialEq)]
pub(in crate::machine) struct Origin {
    pub(super) product: Option<Product>,
    pub(super) narrow: Option<Narrow>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Product {
    pub when: Expr,
    /// `None` past a cut, where only the rounded product is known.
    pub factors: Option<[Expr; 2]>,
    pub at: Span,
}

/// A wider float as the compiler has it, if it sees that `float` is enough.
#[derive(Clone, PartialEq)]
pub(super) struct Narrow {
    pub when: Expr,
    pub value: Scalar,
    /// The two are equal. Otherwise this is the wider one, rounded.
    pub is_exact: bool,
}

impl Scalar {
    pub(super) fn product(&self) -> Option<Product> {
        self.origin()?.product
    }

    pub(in crate::machine) fn is_product(&self) -> bool {
        self.product().is_some()
            || self
                .origin()
                .is_some_and(|it| it.narrow.as_ref().is_some_and(|it| it.value.is_product()))
    }

    pub(super) fn narrow(&self) -> Option<Narrow> {
        let fitting = || {
            let (Sort::Float(format), Some(bits)) = (self.expr().sort, self.expr().constant())
            else {
                return None;
            };
            let wide = Some(decode(format, bits)).filter(|_| format.width() > 32)?;
            let narrow = wide.convert(Format::BINARY32, Rounding::NearestEven);
            let value = Scalar::float(Expr::float(&narrow), Expr::bits(32, 0));
            (narrow.convert(format, Rounding::NearestEven) == wide && !wide.is(Class::Nan))
                .then_some(Narrow { when: Expr::TRUE, value, is_exact: true })
        };
        self.origin().and_then(|origin| origin.narrow.clone()).or_else(fitting)
    }

    fn origin(&self) -> Option<&Origin> {
        if let Scalar::Float { origin, .. } = self { origin.as_deref() } else { None }
    }

    pub(super) fn with_origin(mut self, new: Origin) -> Scalar {
        if let Scalar::Float { origin, .. } = &mut self {
            *origin = (new != Origin::default()).then(|| Rc::new(new));
        }
        self
    }

    pub(super) fn with_value(&self, new: Expr) -> Scalar {
        let mut changed = self.clone();
        if let Scalar::Float { value, .. } = &mut changed {
            *value = new;
        }
        changed
    }

    /// The value as memory holds it, which no later operation can see behind.
    pub(in crate::machine) fn rounded(self) -> Scalar {
        self.with_origin(Origin::default())
    }
}

impl Machine<'_> {
    pub(super) fn as_product(&self, value: Scalar, factors: [Expr; 2]) -> Scalar {
        let product = Product { when: Expr::TRUE, factors: Some(factors), at: self.at };
        value.with_origin(Origin { product: Some(product), narrow: None })
    }

    /// The value, with the origin of `other` where `when` holds.
    pub(super) fn aliased(&mut self, value: &Scalar, when: Expr, other: &Scalar) -> Scalar {
        self.choose(when, other, value).with_value(value.expr())
    }

    /// An optimiser sees that a float is unchanged by a trip through an integer.
    pub(in crate::machine) fn note_encoding(&mut self, float: &Scalar, bits: Expr) {
        if float.is_product() && !self.is_concrete() {
            self.encoded.insert(bits, float.clone());
        }
    }

    pub(in crate::machine) fn decoded_origin(&self, bits: Expr, float: Scalar) -> Scalar {
        let earlier = self.encoded.get(&bits).filter(|it| it.shape() == float.shape());
        float.with_origin(earlier.and_then(Scalar::origin).cloned().unwrap_or_default())
    }

    /// Gives `result`, which is the negation or the magnitude of `x`, its origin.
    pub(in crate::machine) fn signed_origin(
        &mut self,
        op: Op,
        x: &Scalar,
        result: Scalar,
    ) -> Scalar {
        let Some(Origin { mut product, mut narrow }) = x.origin().cloned() else { return result };
        match (op, product.as_mut().and_then(|product| product.factors.as_mut())) {
            (Op::FpNeg, Some([a, _])) => *a = self.trace.graph.apply(op, &[*a]),
            // A compiler drops the `fabs` where it knows the sign.
            (_, Some(factors)) => {
                *factors = factors.map(|factor| self.trace.graph.apply(op, &[factor]))
            }
            _ => {}
        }
        if let Some(narrow) = &mut narrow {
            narrow.value = self.apply(op, std::slice::from_ref(&narrow.value));
        }
        result.with_origin(Origin { product, narrow })
    }

    /// Gives `result`, which is one of these two, its origin.
    pub(in crate::machine) fn chosen_origin(
        &mut self,
        condition: Expr,
        sides: [&Scalar; 2],
        result: Scalar,
    ) -> Scalar {
        if sides.iter().all(|side| side.origin().is_none()) {
            return result;
        }
        if let Some(holds) = condition.constant() {
            return sides[usize::from(holds == 0)].clone();
        }
        let (products, narrows) = (sides.map(Scalar::product), sides.map(Scalar::narrow));
        let graph = &mut self.trace.graph;
        let product = products[0].or(products[1]).map(|first| {
            let [yes, no] =
                products.map(|side| side.unwrap_or(Product { when: Expr::FALSE, ..first }));
            let factors = yes
                .factors
                .zip(no.factors)
                .map(|(a, b)| [0, 1].map(|n| graph.ite(condition, a[n], b[n])));
            Product { when: graph.ite(condition, yes.when, no.when), factors, at: first.at }
        });
        let narrow = narrows[0].clone().or(narrows[1].clone()).map(|first| {
            let [yes, no] =
                narrows.map(|side| side.unwrap_or(Narrow { when: Expr::FALSE, ..first.clone() }));
            Narrow {
                when: self.trace.graph.ite(condition, yes.when, no.when),
                value: self.choose(condition, &yes.value, &no.value),
                is_exact: yes.is_exact && no.is_exact,
            }
        });
        result.with_origin(Origin { product, narrow })
    }

    /// Says that any float which is read as unknown from this cut may be a product.
    pub(in crate::machine) fn allow_products(&mut self, cut: &Gap) {
        self.trace.float_choices.cuts_with_products.insert(cut.clone());
    }

    pub(in crate::machine) fn may_be_product(&self, unknown: &Gap) -> bool {
        matches!(unknown.cause, Cause::Recursion(_))
            || self.trace.float_choices.cuts_with_products.contains(unknown)
    }

    /// The value, as the product of factors that are not known.
    pub(in crate::machine) fn as_any_product(&self, value: Scalar) -> Scalar {
        let product = Product { when: Expr::TRUE, factors: None, at: self.at };
        value.with_origin(Origin { product: Some(product), narrow: None })
    }
}
