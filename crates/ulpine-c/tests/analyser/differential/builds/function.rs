//! Random functions of three floats and a count, with claims that turn on one rounding.
//!
//! Most pin their inputs to one point, and claim the very result that the binary gave there: the
//! model must allow for it. The rest compute one thing in two spellings, and claim that they differ.

use fastrand::Rng;

use super::expression::{Generator, Scale, literal};

/// The inputs on which a function that is not pinned is run.
const SAMPLES: usize = 24;

pub(super) struct Function {
    pub seed: u64,
    pub is_double: bool,
    pub is_pinned: bool,
    /// The floats and the count of each run. A claim is made of the first one's result.
    pub inputs: Vec<([f64; 3], i32)>,
    body: Vec<String>,
}

impl Function {
    /// For a build that flushes, most have tiny numbers.
    pub(super) fn new(seed: u64, flushes: bool) -> Function {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (is_double, is_pinned) = (rng.u8(..3) == 0, rng.u8(..5) > 0);
        let scale = match rng.u8(..8) {
            0 => Scale::Huge,
            1 => Scale::Tiny,
            2..7 if flushes => Scale::Tiny,
            _ => Scale::Plain,
        };
        let (spelling, is_wild) = (rng.fork(), is_pinned && rng.u8(..3) == 0);
        let variables = ["x", "y", "z"].map(String::from).into();
        let mut this = Generator { rng, spelling, is_double, scale, variables, is_wild };
        let mut draw = || ([(); 3].map(|()| this.number()), this.rng.i32(0..4));
        let inputs = Vec::from_iter((0..if is_pinned { 1 } else { SAMPLES }).map(|_| draw()));
        let body = if is_pinned { this.pinned(inputs[0]) } else { this.respelled() };
        Function { seed, is_double, is_pinned, inputs, body }
    }

    pub(super) fn encode(&self, value: f64) -> u64 {
        if self.is_double { value.to_bits() } else { (value as f32).to_bits().into() }
    }

    pub(super) fn decode(&self, bits: u64) -> f64 {
        if self.is_double { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() }
    }

    pub(super) fn calls(&self, helper: &str) -> bool {
        self.body.iter().any(|line| line.contains(&format!("{helper}(")))
    }

    /// `observed` is the result that an earlier binary gave.
    pub(super) fn source(&self, name: &str, observed: Option<f64>) -> String {
        let (ty, f) = if self.is_double { ("double", "") } else { ("float", "f") };
        let claims = match observed.filter(|_| self.is_pinned) {
            None => String::new(),
            Some(value) if value.is_nan() => "CLAIM(r == r)\nCLAIM(r != r)\n".to_owned(),
            Some(value) => format!("CLAIM(r != {})\nCLAIM(1)\n", literal(value, self.is_double)),
        };
        let (seed, body) = (self.seed, self.body.join("\n"));
        format!(
            "int {name}({ty} x, {ty} y, {ty} z, int n) {{ /* seed {seed} */\n{body}\nresult{f} = r;\n{claims}return 0;\n}}\n"
        )
    }
}

impl Generator {
    /// A statement after which the variable has this value. If the compiler sees that, it folds.
    fn pin(&mut self, name: &str, value: f64, is_seen: bool) -> String {
        let (neighbours, is_ordinary) = match self.is_double {
            true => ([value.next_down(), value.next_up()], (value / 2.0).is_normal()),
            false => {
                let value = value as f32;
                ([value.next_down(), value.next_up()].map(f64::from), (value / 2.0).is_normal())
            }
        };
        let ([below, above], value) = (neighbours.map(|it| self.literal(it)), self.literal(value));
        let holds = match (is_seen, self.rng.u8(..3)) {
            (true, 0) => return format!("{name} = {value};"),
            (true, 1) => format!("{name} == {value}"),
            (true, _) => format!("{name} >= {value} && {name} <= {value}"),
            (false, 0) if is_ordinary => format!("{name} > {below} && {name} < {above}"),
            (false, _) => format!("hidden{}({name}, {value})", self.suffix()),
        };
        format!("if (!({holds})) return 0;")
    }

    fn pinned(&mut self, (floats, count): ([f64; 3], i32)) -> Vec<String> {
        let (ty, seen) = (self.ty(), self.pick(&[0, 0, 0, 2, 4]));
        let mut body = vec![match self.rng.bool() {
            true => format!("if (n != {count}) return 0;"),
            false => format!("if (n * 1u * n != {} || n < 0 || n > 9) return 0;", count * count),
        }];
        for (name, value) in ["x", "y", "z"].into_iter().zip(floats) {
            let is_seen = self.rng.u8(..4) < seen;
            body.push(self.pin(name, value, is_seen));
        }
        body.push(format!("{ty} s = x;"));
        for number in 0..self.rng.u8(..4) {
            body.push(self.statement(number));
        }
        if self.rng.u8(..6) == 0 {
            body.push(format!("CLAIM({})", self.comparison(1)));
        }
        body.push(format!("{ty} r = {};", self.any(2)));
        body
    }

    fn respelled(&mut self) -> Vec<String> {
        let (ty, start) = (self.ty(), self.rng.clone());
        let (a, again) = (self.any(1), std::mem::replace(&mut self.rng, start));
        let b = self.any(1);
        self.rng = again;
        let underflows = [
            "x != y && x - y == 0",
            "x > 0 && x + x <= 0",
            "x * 2 == 0 && x != 0",
            "x > 0 && x * y == 0 && y > 0.5f",
        ];
        vec![
            format!("{ty} r = {a};"),
            format!("{ty} other = {b};"),
            "CLAIM(r < other)".to_owned(),
            format!("CLAIM({})", self.pick(&underflows)),
        ]
    }

    /// It declares one more variable.
    fn statement(&mut self, number: u8) -> String {
        let (ty, f, v) = (self.ty(), self.suffix(), format!("v{number}"));
        let first = if self.rng.bool() { self.product(0) } else { self.any(1) };
        self.variables.push(v.clone());
        let passes = self.pick(&["n", "n", "2", "3"]);
        let rest = match self.rng.u8(..14) {
            0 => format!("{v} {}= {};", self.pick(&["+", "-"]), self.product(0)),
            1 => format!("add_to{f}(&{v}, {});", self.product(0)),
            2 => format!("if ({}) {v} = {};", self.comparison(0), self.product(0)),
            3 => format!("for (int i = 0; i < {passes}; i++) {v} = {};", self.any(1)),
            4 => format!(
                "{{ {ty} a[] = {{ x, y, z }}; for (int i = 0; i < {passes}; i++) {v} += a[i] * {}; }}",
                self.variable()
            ),
            // The product of one pass is added in the next.
            5 => format!(
                "{{ {ty} p = {}; for (int i = 0; i < {passes}; i++) {{ {v} += p; p = {}; }} }}",
                self.product(0),
                self.product(0)
            ),
            6 => format!(
                "{{ int i = 0; if (n & 1) goto in{number}; while (i < {passes}) {{ {v} = {}; in{number}: {v} += {}; i++; }} }}",
                self.product(0),
                self.any(0)
            ),
            7 => format!(
                "{{ int i = 2; switch (n & 1) {{ case 0: do {{ {v} *= {}; case 1: {v} -= {}; }} while (--i); }} }}",
                self.any(0),
                self.any(1)
            ),
            _ => String::new(),
        };
        format!("{ty} {v} = {first}; {rest}")
    }
}
