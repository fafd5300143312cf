//! The values of terms. Each reply is one line with no comments, for the sake of simple clients.

use super::{Declaration, LastCheck, Session};
use crate::limits::Limits;
use crate::smtlib::error::{Result, invalid};
use crate::smtlib::operand::{Operand, Type};
use crate::smtlib::print::Literal;
use crate::smtlib::syntax::{Lexer, Token};
use crate::{Error, Model, Sort, eval};

impl Session {
    pub(super) fn model(&self) -> Result<&Model> {
        match self.last {
            LastCheck::Sat => self.theory.solver.model(),
            _ => Err(Error::NoModel),
        }
        .map_err(|error| invalid(error).at(self.place))
    }

    pub(super) fn get_value(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.expect(Token::Open, "a list of terms, as in (get-value (x y))")?;
        let mut asked = Vec::new();
        while let Some(token) = lexer.item()? {
            lexer.record();
            let operand = self.term(lexer, token)?;
            asked.push((lexer.take_recording(), operand));
        }
        lexer.close()?;
        *reply = self.pairs(&asked)?;
        Ok(())
    }

    pub(super) fn get_assignment(&mut self, lexer: &mut Lexer, reply: &mut String) -> Result<()> {
        lexer.close()?;
        let mut asked = Vec::new();
        for (name, declaration) in &self.scopes.declarations {
            if let Declaration::Label(operand) = *declaration
                && self.theory.type_of(operand) == Type::Term(Sort::Bool)
            {
                asked.push((self.names.show(*name), operand));
            }
        }
        *reply = self.pairs(&asked)?;
        Ok(())
    }

    fn pairs(&self, asked: &[(String, Operand)]) -> Result<String> {
        let solver = &self.theory.solver;
        let root = |(_, operand): &(String, Operand)| match operand {
            Operand::Term(term) => solver.id(*term).ok(),
            Operand::Number(_) => None,
        };
        // All in one pass, since the terms may share most of their parts.
        let roots: Vec<_> = asked.iter().filter_map(root).collect();
        let values = eval::evaluate(solver.terms(), self.model()?, &roots, &Limits::none());
        let mut values = values.expect("there is no limit to reach").into_iter();
        let pair = |(text, operand): &(String, Operand)| {
            let value = match operand {
                Operand::Term(_) => {
                    Literal(&values.next().expect("each root has a value")).to_string()
                }
                Operand::Number(number) => {
                    self.theory.show_number(*number).map_err(|c| c.at(self.place))?
                }
            };
            Ok(format!("({text} {value})"))
        };
        Ok(format!("({})\n", asked.iter().map(pair).collect::<Result<Vec<_>>>()?.join(" ")))
    }
}
