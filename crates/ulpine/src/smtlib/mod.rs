//! Running SMT-LIB 2.6 scripts.
//!
//! ```
//! use ulpine::{Options, smtlib::Script};
//!
//! let text = "(declare-const x Float32)
//!             (assert (fp.isNaN (fp.abs x)))
//!             (check-sat)
//!             (get-value (x))";
//! let mut replies = Vec::new();
//! Script::new(Options::default()).run(text.as_bytes(), &mut replies)?;
//! assert_eq!(replies, b"sat\n((x (_ NaN 8 24)))\n");
//! # Ok::<(), std::io::Error>(())
//! ```

// Bytes become tokens and a term's tokens become postfix code (`syntax`). The `expander` runs
// that code, with the meanings in `theory`, to give the solver's terms. The commands that do
// all this are in `session`. No step recurses on the depth of a term.
mod code;
mod error;
mod expander;
mod memory;
mod names;
mod narrowing;
mod operand;
mod pattern;
mod print;
mod session;
mod symbol;
mod syntax;
mod theory;

use std::io::{self, Read, Write};

pub use error::ScriptError;
pub use narrowing::{Narrowing, Values};

use crate::{Bounds, Error, Model, Options, Solver, Term};
use session::{Mode, Session, Step};
use syntax::Lexer;

/// A [`Solver`] that takes its orders in SMT-LIB.
///
/// Input is UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Latin-1.
pub struct Script {
    session: Session,
    errors: usize,
}

impl Script {
    /// A script that has run no command.
    pub fn new(options: Options) -> Script {
        Script { session: Session::new(options), errors: 0 }
    }

    /// Whether each `sat` is followed by its model. Default: no.
    pub fn print_models(&mut self, print: bool) {
        self.session.print_models = print;
    }

    /// Answers commands until `(exit)` or the end of the input. A later call carries on from
    /// the state that this one left.
    ///
    /// Each reply is flushed before more is read, so a client may wait for it. A refused command
    /// is answered with `(error …)`, and a later check that it could affect with `unknown`.
    ///
    /// # Errors
    ///
    /// Only if reading or writing fails.
    pub fn run(&mut self, mut input: impl Read, mut output: impl Write) -> io::Result<()> {
        let mut lexer = Lexer::new(&mut input);
        let mut reply = String::new();
        loop {
            let step = self.session.step(&mut lexer, Mode::Answer, &mut reply);
            if let Some(failure) = lexer.take_failure() {
                return Err(failure);
            }
            if let Err(error) = &step {
                self.errors += 1;
                reply = format!("(error {})\n", print::string(&error.to_string()));
            }
            if !reply.is_empty() {
                output.write_all(reply.as_bytes())?;
                output.flush()?;
                reply.clear();
            }
            if step == Ok(Step::Finished) {
                return Ok(());
            }
        }
    }

    /// Takes in declarations, assertions and scopes, and skips the checks and other questions.
    ///
    /// # Errors
    ///
    /// At the first command that is refused, or if reading fails.
    pub fn load(&mut self, mut input: impl Read) -> Result<(), ScriptError> {
        let mut lexer = Lexer::new(&mut input);
        let mut reply = String::new();
        while self.session.step(&mut lexer, Mode::Load, &mut reply)? == Step::More {
            reply.clear();
        }
        Ok(())
    }

    /// How many `(error …)` replies [`Script::run`] has given.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The declared constants that are in scope, in the order of their declarations.
    pub fn variables(&self) -> Vec<(String, Term)> {
        self.session.variables()
    }

    /// A model, as `(get-model)` prints it.
    ///
    /// # Errors
    ///
    /// If the model is not one of [`Script::solver`]'s.
    pub fn show_model(&self, model: &Model) -> Result<String, Error> {
        self.session.show_model(model)
    }

    /// What [`Solver::bounds`] gives, and the steps by which propagation got there. After
    /// [`Bounds::Unsat`] the last step leaves its term no value. After [`Bounds::Unknown`] there
    /// are no steps.
    ///
    /// ```
    /// use ulpine::{Options, smtlib::Script};
    ///
    /// let mut script = Script::new(Options::default());
    /// script.load(&b"(declare-const x Float32) (assert (fp.isInfinite x))"[..])?;
    /// let (_, steps) = script.explain_bounds(&[script.variables()[0].1])?;
    /// assert_eq!((&*steps[0].term, steps[0].filter), ("x", "inverse projection"));
    /// assert_eq!(steps[0].after.to_string(), "[-inf, inf]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a term is not a float of [`Script::solver`]'s.
    pub fn explain_bounds(&mut self, terms: &[Term]) -> Result<(Bounds, Vec<Narrowing>), Error> {
        self.session.explain_bounds(terms)
    }

    /// The solver that holds the assertions. `(reset)` replaces it.
    pub fn solver(&self) -> &Solver {
        &self.session.theory.solver
    }

    /// The same, to check or to change. The script's scopes stay in step only if the solver's
    /// are left as they were found.
    pub fn solver_mut(&mut self) -> &mut Solver {
        &mut self.session.theory.solver
    }
}
