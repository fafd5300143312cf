//! The functions of math.h that no library rounds correctly.
//!
//! A run with given inputs calls the host's library. To a proof, a call gives any value in an
//! enclosure that covers the target's library and what a compiler may put in the call's place.

mod allow;
mod enclose;
mod exclude;
mod fault;
mod fold;
pub mod interval;
mod library;
mod result;
#[cfg(test)]
mod tests;
mod wave;

use std::fmt;

pub use enclose::Accuracy;
pub use fault::{Allowed, Bound, Fault};
pub use interval::Interval;
pub use library::Library;
pub use result::{Met, Results};
use ulpine_filter::{Float, Format};

/// One more than the greatest error that glibc and musl own to, when rounding to nearest.
pub const LIBM_ULPS: u32 = 3;

/// One library's function in one format, which is binary32 or binary64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Libm {
    function: Function,
    format: Format,
    library: Library,
}

macro_rules! functions {
    ($($variant:ident: $double:ident, $single:ident($($argument:ident),+);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        enum Function { $($variant),* }

        mod host {
            // SAFETY: these are the prototypes that C gives them, and they accept any value.
            unsafe extern "C" {$(
                pub(super) safe fn $double($($argument: f64),+) -> f64;
                pub(super) safe fn $single($($argument: f32),+) -> f32;
            )*}
        }

        impl Function {
            const ALL: &[Function] = &[$(Function::$variant),*];

            fn name(self) -> &'static str {
                match self { $(Function::$variant => stringify!($double)),* }
            }

            fn arity(self) -> usize {
                match self { $(Function::$variant => [$(stringify!($argument)),+].len()),* }
            }

            /// The same on every host, and within [`enclose::REFERENCE_ULPS`] of the true value.
            fn reference(self, arguments: [f64; 2]) -> f64 {
                match self {$(Function::$variant => {
                    let [$($argument,)+ ..] = arguments;
                    ::libm::$double($($argument),+)
                })*}
            }

            fn host_double(self, arguments: [f64; 2]) -> f64 {
                match self {$(Function::$variant => {
                    let [$($argument,)+ ..] = arguments;
                    host::$double($($argument),+)
                })*}
            }

            fn host_single(self, arguments: [f32; 2]) -> f32 {
                match self {$(Function::$variant => {
                    let [$($argument,)+ ..] = arguments;
                    host::$single($($argument),+)
                })*}
            }
        }
    };
}

functions! {
    Sin: sin, sinf(x);
    Cos: cos, cosf(x);
    Tan: tan, tanf(x);
    Asin: asin, asinf(x);
    Acos: acos, acosf(x);
    Atan: atan, atanf(x);
    Atan2: atan2, atan2f(y, x);
    Sinh: sinh, sinhf(x);
    Cosh: cosh, coshf(x);
    Tanh: tanh, tanhf(x);
    Asinh: asinh, asinhf(x);
    Acosh: acosh, acoshf(x);
    Atanh: atanh, atanhf(x);
    Exp: exp, expf(x);
    Exp2: exp2, exp2f(x);
    Expm1: expm1, expm1f(x);
    Log: log, logf(x);
    Log2: log2, log2f(x);
    Log10: log10, log10f(x);
    Log1p: log1p, log1pf(x);
    Pow: pow, powf(x, y);
    Hypot: hypot, hypotf(x, y);
}

/// Where finite arguments give an infinity that is exact, and so no overflow.
#[derive(Clone, Copy)]
pub enum Pole {
    /// The first argument is zero.
    Zero,
    /// It is 1 or -1.
    Unit,
}

impl Libm {
    /// The name is that of the function for `double`.
    pub fn new(name: &str, format: Format, arity: usize, library: Library) -> Option<Libm> {
        let function = *Function::ALL.iter().find(|function| function.name() == name)?;
        let is_native = [Format::BINARY32, Format::BINARY64].contains(&format);
        (is_native && arity == function.arity()).then_some(Libm { function, format, library })
    }

    /// The same function of the library that Ulpine itself is linked to.
    pub fn of_host(self) -> Libm {
        Libm { library: Library::HOST, ..self }
    }

    pub fn library(self) -> Library {
        self.library
    }

    pub fn format(self) -> Format {
        self.format
    }

    pub fn arity(self) -> usize {
        self.function.arity()
    }

    pub fn pole(self) -> Option<Pole> {
        match self.function {
            Function::Log | Function::Log2 | Function::Log10 | Function::Pow => Some(Pole::Zero),
            Function::Log1p | Function::Atanh => Some(Pole::Unit),
            _ => None,
        }
    }

    /// What the host's library gives. The arguments are encodings, since a NaN may be signalling.
    pub fn on_host(self, arguments: &[u128]) -> Float {
        let both = [arguments[0], arguments[arguments.len() - 1]];
        if self.format == Format::BINARY32 {
            self.function.host_single(both.map(|bits| f32::from_bits(bits as u32))).into()
        } else {
            self.function.host_double(both.map(|bits| f64::from_bits(bits as u64))).into()
        }
    }
}

/// Its name in C.
impl fmt::Display for Libm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if self.format == Format::BINARY32 { "f" } else { "" };
        write!(f, "{}{suffix}", self.function.name())
    }
}
