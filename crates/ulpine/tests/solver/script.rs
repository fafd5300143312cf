//! Short SMT-LIB scripts about the floats `x`, `y` and `z`.

use ulpine::{Engine, Float, Format, Options, Rounding, smtlib};

pub(crate) const MODES: [(&str, Rounding); 5] = [
    ("RNE", Rounding::NearestEven),
    ("RNA", Rounding::NearestAway),
    ("RTP", Rounding::Up),
    ("RTN", Rounding::Down),
    ("RTZ", Rounding::TowardZero),
];

pub(crate) struct Script(String);

impl Script {
    /// The body and a check. In it, `F` is the sort of this format and `to_F` converts to it.
    pub(crate) fn over(format: Format, body: &str) -> Script {
        let sizes = format!("{} {}", format.exponent_bits(), format.precision());
        Script(format!(
            "(define-sort F () (_ FloatingPoint {sizes}))
             (declare-const x F) (declare-const y F) (declare-const z F)
             {}\n(check-sat)",
            body.replace("to_F", &format!("(_ to_fp {sizes})"))
        ))
    }

    pub(crate) fn then(self, command: &str) -> Script {
        Script(self.0 + command)
    }

    pub(crate) fn run(&self, engine: Engine) -> String {
        let (mut options, mut output) = (Options::default(), Vec::new());
        // Far more than any needs: it only turns a hang into a failure.
        (options.engine, options.work) = (engine, Some(30_000_000_000));
        smtlib::Script::new(options).run(self.0.as_bytes(), &mut output).unwrap();
        String::from_utf8(output).unwrap()
    }

    #[track_caller]
    pub(crate) fn expect(&self, answer: &str) {
        self.expect_of(&[Engine::Auto], answer);
    }

    #[track_caller]
    pub(crate) fn expect_of(&self, engines: &[Engine], answer: &str) {
        let end = &self.0[self.0.len().saturating_sub(600)..];
        for &engine in engines {
            assert_eq!(self.run(engine).trim_end(), answer, "{engine:?} on\n{end}");
        }
    }
}

pub(crate) fn literal(float: &Float) -> String {
    let format = float.format();
    let bits = format!("{:0width$b}", float.to_bits(), width = format.width() as usize);
    let (exponent, fraction) = bits[1..].split_at(format.exponent_bits() as usize);
    format!("(fp #b{} #b{exponent} #b{fraction})", &bits[..1])
}
