//! The values that registers and memory cells hold.

use std::rc::Rc;

use ulpine::{Class, Format, Rounding};
use ulpine_ir::source::Span;
use ulpine_ir::types::Shape;
use ulpine_term::expr::{Expr, Sort, decode};

use super::pointer::Pointer;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Scalar {
    Word(Expr),
    Float { value: Expr, nan_bits: NanBits, origin: Option<Rc<Origin>> },
    Pointer(Pointer),
}

/// The solver has one NaN, so C's sign and payload are kept beside a float's value. They reach the
/// solver only if the program looks at them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum NanBits {
    Of(Expr),
    /// They are those of a result, which vary with the processor and the compiler. Few programs
    /// look, so the unknown of this number is made only when one does.
    Unspecified(u32, Span),
}

/// What a float was computed from, where a compiler may go back to that.
///
/// It travels with the value through variables, calls and branches, since optimisers see through
/// all of those.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    pub product: Option<Product>,
    pub narrow: Option<Narrow>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub when: Expr,
    /// `None` past a cut, where only the rounded product is known.
    pub factors: Option<[Expr; 2]>,
    pub at: Span,
}

/// A wider float as the compiler has it, if it sees that `float` is enough.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Narrow {
    pub when: Expr,
    pub value: Scalar,
    /// The two are equal. Otherwise this is the wider one, rounded.
    pub is_exact: bool,
}

impl Scalar {
    pub(super) fn float(value: Expr, nan_bits: Expr) -> Scalar {
        Scalar::Float { value, nan_bits: NanBits::Of(nan_bits), origin: None }
    }

    pub(super) fn expr(&self) -> Expr {
        match self {
            Scalar::Word(value) | Scalar::Float { value, .. } => *value,
            Scalar::Pointer(_) => unreachable!("the lowering does no arithmetic on pointers"),
        }
    }

    pub(super) fn pointer(&self) -> &Pointer {
        match self {
            Scalar::Pointer(pointer) => pointer,
            _ => unreachable!("the lowering follows only pointers"),
        }
    }

    pub(super) fn shape(&self) -> Shape {
        if let Scalar::Pointer(_) = self { Shape::Pointer } else { Shape::Number(self.expr().sort) }
    }

    pub(super) fn origin(&self) -> Option<&Origin> {
        if let Scalar::Float { origin, .. } = self { origin.as_deref() } else { None }
    }

    pub(super) fn product(&self) -> Option<Product> {
        self.origin()?.product
    }

    pub(super) fn is_product(&self) -> bool {
        let narrow = self.origin().and_then(|origin| origin.narrow.as_ref());
        self.product().is_some() || narrow.is_some_and(|narrow| narrow.value.is_product())
    }

    pub(super) fn narrow(&self) -> Option<Narrow> {
        let fitting = || {
            let (Sort::Float(format), Some(bits)) = (self.expr().sort, self.expr().constant())
            else {
                return None;
            };
            let wide = (format.width() > 32).then(|| decode(format, bits))?;
            let narrow = wide.convert(Format::BINARY32, Rounding::NearestEven);
            let value = Scalar::float(Expr::float(&narrow), Expr::bits(32, 0));
            (narrow.convert(format, Rounding::NearestEven) == wide && !wide.is(Class::Nan))
                .then_some(Narrow { when: Expr::TRUE, value, is_exact: true })
        };
        self.origin().and_then(|origin| origin.narrow.clone()).or_else(fitting)
    }

    pub(super) fn with_origin(mut self, new: Origin) -> Scalar {
        if let Scalar::Float { origin, .. } = &mut self {
            *origin = (new.product.is_some() || new.narrow.is_some()).then(|| Rc::new(new));
        }
        self
    }

    /// The value, as the product of these factors or of some that are not known.
    pub(super) fn with_factors(self, factors: Option<[Expr; 2]>, at: Span) -> Scalar {
        let product = Product { when: Expr::TRUE, factors, at };
        self.with_origin(Origin { product: Some(product), narrow: None })
    }

    pub(super) fn with_value(mut self, new: Expr) -> Scalar {
        if let Scalar::Word(value) | Scalar::Float { value, .. } = &mut self {
            *value = new;
        }
        self
    }

    /// The value as memory holds it, which no later operation can see behind.
    pub(super) fn rounded(self) -> Scalar {
        self.with_origin(Origin::default())
    }
}
