//! Random expressions, of the kinds that compilers fuse, fold and reorder.

use fastrand::Rng;
use ulpine::Float;

/// The size of a function's numbers.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Plain,
    /// They are subnormal, or their products are.
    Tiny,
    /// Their products are about to overflow.
    Huge,
}

pub(super) struct Generator {
    /// Decides what is computed.
    pub rng: Rng,
    /// Decides how that is written. Strict IEEE 754 gives the same for every spelling.
    pub spelling: Rng,
    pub is_double: bool,
    pub scale: Scale,
    pub variables: Vec<String>,
    /// Calls of libm and operands with side effects may be made.
    pub is_wild: bool,
}

impl Generator {
    pub(super) fn ty(&self) -> &'static str {
        if self.is_double { "double" } else { "float" }
    }

    pub(super) fn suffix(&self) -> &'static str {
        if self.is_double { "" } else { "f" }
    }

    pub(super) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// A finite value of the function's type.
    pub(super) fn number(&mut self) -> f64 {
        let (emax, digits) = if self.is_double { (1023, 53) } else { (127, 24) };
        let exponent = match (self.scale, self.rng.u8(..4)) {
            (Scale::Tiny, 0 | 1) => 1 - emax + self.rng.i32(-4..4),
            (Scale::Tiny, 2) if self.rng.bool() => -emax / 2 - self.rng.i32(0..digits / 3),
            (Scale::Huge, 0..3) => emax / 2 + self.rng.i32(-1..=1),
            _ => self.rng.i32(-3..=4),
        };
        let fraction =
            if self.rng.u8(..6) == 0 { f64::from(self.rng.u8(..4)) / 4.0 } else { self.rng.f64() };
        let sign = if self.rng.u8(..4) == 0 { -1.0 } else { 1.0 };
        let value =
            sign * (1.0 + fraction) * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
        if self.is_double { value } else { f64::from(value as f32) }
    }

    pub(super) fn literal(&self, value: f64) -> String {
        literal(value, self.is_double)
    }

    pub(super) fn variable(&mut self) -> String {
        // The later ones are likelier, so that most statements count.
        let count = self.variables.len();
        self.variables[self.rng.usize(..count).max(self.rng.usize(..count))].clone()
    }

    fn leaf(&mut self) -> String {
        let value = match self.rng.u8(..12) {
            0 => self.pick(&[1.0, -1.0, 2.0, 0.5, 0.0, -0.0, 3.0]),
            1 => self.number(),
            _ => return self.variable(),
        };
        self.literal(value)
    }

    pub(super) fn product(&mut self, depth: u32) -> String {
        let (a, b, f) = (self.any(depth), self.any(0), self.suffix());
        match self.spelling.u8(..14) {
            0 | 1 => format!("times{f}({a}, {b})"),
            2 => format!("apart{f}({a}, {b})"),
            3 => format!("stored{f}({a} * {b})"),
            4 => format!("paired{f}({a} * {b})"),
            5 => format!("({})({a} * {b})", self.ty()),
            6 => format!("(-(-{a} * {b}))"),
            7 if !self.is_double => format!("(float)((double){a} * {b})"),
            _ => format!("({a} * {b})"),
        }
    }

    fn sum(&mut self, a: &str, b: &str) -> String {
        let (f, (op, helper)) = (self.suffix(), self.pick(&[("+", "plus"), ("-", "less")]));
        match self.spelling.u8(..10) {
            0 => format!("{helper}{f}({a}, {b})"),
            1 if !self.is_double => format!("(float)((double){a} {op} {b})"),
            _ => format!("({a} {op} {b})"),
        }
    }

    pub(super) fn any(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        let f = self.suffix();
        match self.rng.u8(..if self.is_wild { 24 } else { 18 }) {
            0..8 => {
                let product = self.product(depth);
                let other = if self.rng.u8(..3) == 0 { self.product(0) } else { self.any(depth) };
                if self.rng.bool() {
                    self.sum(&product, &other)
                } else {
                    self.sum(&other, &product)
                }
            }
            8..11 => self.product(depth),
            11 | 12 => {
                let (a, b) = (self.any(depth), self.any(0));
                self.sum(&a, &b)
            }
            13 => format!("({} / {})", self.any(depth), self.any(0)),
            14 => format!("({}({}))", self.pick(&["-", &format!("fabs{f}")]), self.any(depth)),
            15 => format!("({} ? {} : {})", self.comparison(0), self.product(0), self.any(depth)),
            16 => format!(
                "({})({} * {} + {})",
                self.ty(),
                self.any(depth),
                self.pick(&["2.5", "0.1", "3"]),
                self.any(0)
            ),
            17 => self.exact_call(depth),
            18..22 => self.inexact_call(depth),
            _ => {
                let both = self.pick(&[
                    "less#(next#(&s), next#(&s))",
                    "(next#(&s) - s)",
                    "(s / next#(&s))",
                    "(next#(&s) / next#(&s))",
                ]);
                both.replace('#', f)
            }
        }
    }

    fn exact_call(&mut self, depth: u32) -> String {
        let (a, b, c) = (self.any(depth), self.any(0), self.any(0));
        let call = self.pick(&[
            "sqrt#(A)",
            "sqrt#(A)",
            "fma#(A, B, C)",
            "fma#(A, B, C)",
            "fmin#(A, B)",
            "fmax#(A, B)",
            "floor#(A)",
            "round#(A)",
            "fdim#(A, B)",
            "ldexp#(A, -9)",
            "copysign#(A, 1)",
        ]);
        call.replace('#', self.suffix()).replace('A', &a).replace('B', &b).replace('C', &c)
    }

    fn inexact_call(&mut self, depth: u32) -> String {
        let (a, b) = (self.any(depth), self.any(0));
        let unary = [
            "sin", "cos", "tan", "atan", "tanh", "sinh", "asinh", "exp", "expm1", "log", "log10",
            "log1p", "acos",
        ];
        let call = match self.rng.u8(..3) {
            0 => self
                .pick(&[
                    "pow#(A, 2)",
                    "pow#(A, 0.5)",
                    "pow#(A, -1)",
                    "pow#(8, A)",
                    "pow#(10, A)",
                    "pow#(A, B)",
                    "atan2#(A, B)",
                    "hypot#(A, B)",
                    "(sin#(B) * cos#(B))",
                ])
                .to_owned(),
            _ => format!("{}#(A)", self.pick(&unary)),
        };
        let suffix = if self.rng.u8(..5) == 0 { "" } else { self.suffix() };
        format!("({}){}", self.ty(), call.replace('#', suffix).replace('A', &a).replace('B', &b))
    }

    pub(super) fn comparison(&mut self, depth: u32) -> String {
        format!("{} {} {}", self.any(depth), self.pick(&["<", ">", "<=", "==", "!="]), self.any(0))
    }
}

pub(super) fn literal(value: f64, is_double: bool) -> String {
    let size = match value.is_infinite() {
        true => "INFINITY".to_owned(),
        false => format!("{:x}{}", Float::from(value.abs()), if is_double { "" } else { "f" }),
    };
    if value.is_sign_negative() { format!("(-{size})") } else { size }
}
