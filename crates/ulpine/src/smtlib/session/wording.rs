//! Finds the script's words for the terms that the engines read.

use rustc_hash::FxHashMap;

use super::{Declaration, Session};
use crate::smtlib::print::{Readable, operator};
use crate::smtlib::symbol::Symbol;
use crate::term::{TermId, TermKind};
use crate::{Error, Solver, Sort};

/// Shared terms can be huge when written out, so only so many levels and arguments are.
const LEVELS: u32 = 4;
const ARGUMENTS: usize = 5;

#[derive(Clone, Copy)]
enum Subject {
    Written(TermId),
    /// A core term that the rewriter made on the way to another.
    Made(TermId),
}

pub(super) struct Wording<'a> {
    session: &'a Session,
    solver: &'a Solver,
    /// By written term.
    names: FxHashMap<TermId, Symbol>,
    /// By core term, the first written one that became it.
    written: FxHashMap<TermId, TermId>,
    /// By core term.
    lines: FxHashMap<TermId, u32>,
}

impl<'a> Wording<'a> {
    pub(super) fn new(session: &'a Session) -> Result<Self, Error> {
        let solver = &session.theory.solver;
        let (mut names, mut written) = (FxHashMap::default(), FxHashMap::default());
        let (mut roots, mut lines) = (Vec::new(), FxHashMap::default());
        for source in &session.scopes.sources {
            let term = solver.id(source.term)?;
            roots.push(term);
            if let Some(name) = source.name {
                names.entry(term).or_insert(name);
            }
            let image = solver.image(term);
            let new = solver.core_terms().cone_until(image.as_slice(), |t| lines.contains_key(&t));
            lines.extend(new.into_iter().map(|core| (core, source.line)));
        }
        for term in solver.terms().cone(&roots) {
            if let Some(image) = solver.image(term) {
                written.entry(image).or_insert(term);
            }
        }
        Ok(Wording { session, solver, names, written, lines })
    }

    /// A core term's name or, if it has none, its text.
    pub(super) fn mention(&self, core: TermId) -> String {
        self.part(self.subject(core), LEVELS)
    }

    /// A core term's line and text.
    pub(super) fn cite(&self, core: TermId) -> (Option<u32>, String) {
        (self.lines.get(&core).copied(), self.text(self.subject(core), LEVELS))
    }

    /// The line and text of a written term that is asserted.
    pub(super) fn cite_assertion(&self, term: TermId) -> (Option<u32>, String) {
        let mut sources = self.session.scopes.sources.iter();
        let source = sources.find(|source| source.term == self.solver.handle(term));
        (source.map(|source| source.line), self.text(Subject::Written(term), LEVELS))
    }

    fn subject(&self, core: TermId) -> Subject {
        self.written.get(&core).map_or(Subject::Made(core), |&term| Subject::Written(term))
    }

    /// A term as a part of another. A value says more than a name or the way to compute it.
    fn part(&self, subject: Subject, levels: u32) -> String {
        let Subject::Written(term) = subject else { return self.text(subject, levels) };
        let value = self.solver.image(term).and_then(|core| self.solver.core_terms().value(core));
        match (value, self.names.get(&term)) {
            (Some(value), _) if value.sort() != Sort::Bool => Readable(value).to_string(),
            (_, Some(&name)) => self.session.names.show(name),
            _ => self.text(subject, levels),
        }
    }

    fn text(&self, subject: Subject, levels: u32) -> String {
        let (node, name) = match subject {
            Subject::Written(term) => (&self.solver.terms()[term], self.names.get(&term)),
            Subject::Made(core) => (&self.solver.core_terms()[core], None),
        };
        let show = |name: Option<&Symbol>| name.map_or("?".into(), |&n| self.session.names.show(n));
        let head = match &node.kind {
            TermKind::Constant(value) => return Readable(value).to_string(),
            TermKind::Variable(_) => return show(name),
            _ if levels == 0 => return "…".into(),
            TermKind::Apply(op) => operator(*op),
            TermKind::Fill => format!("(as const {})", node.sort),
            TermKind::Call(id) => {
                show(self.session.scopes.declarations.iter().find_map(|(name, what)| {
                    matches!(what, Declaration::Function(function) if function.id == *id)
                        .then_some(name)
                }))
            }
        };
        let argument = |&arg: &TermId| match subject {
            Subject::Written(_) => self.part(Subject::Written(arg), levels - 1),
            Subject::Made(_) => self.part(self.subject(arg), levels - 1),
        };
        let mut words = vec![head];
        words.extend(node.args.iter().take(ARGUMENTS).map(argument));
        words.extend((node.args.len() > ARGUMENTS).then(|| "…".into()));
        format!("({})", words.join(" "))
    }
}
