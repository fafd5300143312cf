//! Lists the inputs of a program from its types, to hold the user's patterns against them.

use std::collections::BTreeSet;

use ulpine_analysis::machine::window;
use ulpine_ir::range::{ANY, Name, Step};
use ulpine_ir::types::{Form, Type, Types};
use ulpine_ir::{Function, FunctionId, Program, Role};

/// Stands for the elements of an array that the pattern does not single out.
const OTHERS: &str = ANY;

/// A parameter, a global or something that gives a new input each time, as an entry names it.
pub(super) struct Source<'p> {
    pub entry: &'p Function,
    pub name: Name,
    pub shown: String,
    pub ty: &'p Type,
}

/// A number that a run may take as an input.
pub(super) struct Input {
    /// Each name that it has, by way of unions.
    pub names: Vec<Name>,
    /// The one of them by which it was found.
    pub name: Name,
    pub shown: String,
    pub ty: Type,
}

/// Globals and draws come once, as the entry that is most likely to see them names them.
pub(super) fn sources<'p>(program: &'p Program, entries: &[FunctionId]) -> Vec<Source<'p>> {
    let entries: Vec<_> = entries.iter().map(|id| &program.functions[id.0]).collect();
    let (mut sources, Some(first)) = (Vec::new(), entries.first()) else { return Vec::new() };
    for entry in &entries {
        sources.extend((0..entry.parameters).map(|position| {
            let (shown, ty) = (entry.parameter_name(position), &entry.locals[position + 1].ty);
            Source { entry, name: Name::of_root(&shown), shown, ty }
        }));
    }
    let sequence = program.environment.sequence.as_ref();
    for global in &program.globals {
        let is_input = |entry: &&&Function| match global.role {
            Role::Variable if program.types.has_volatile(&global.ty) => true,
            Role::Variable => entry.name != "main" && !global.system && sequence.is_none(),
            role => role == Role::Param,
        };
        let mut named = entries.iter().filter(is_input).map(|it| (it, program.name_of(global, it)));
        let Some(hidden) = named.next() else { continue };
        let (entry, name) =
            [hidden.clone()].into_iter().chain(named).find(|it| !it.1.is_hidden).unwrap_or(hidden);
        let shown = format!("{}{}", if name.is_hidden { "::" } else { "" }, global.name);
        sources.push(Source { entry, name, shown, ty: &global.ty });
    }
    let draws =
        (0..).zip(&program.draws).filter(|(at, _)| sequence.is_none_or(|it| it.choice != *at));
    sources.extend(draws.map(|(_, (text, ty))| Source {
        entry: first,
        name: Name::new(text),
        shown: text.clone(),
        ty,
    }));
    sources
}

/// Walks the types of a source, as far as a pattern may match.
pub(super) struct Walk<'w> {
    types: &'w Types,
    pattern: &'w Name,
    /// The records that pointers have led to, beyond the end of the pattern.
    seen: BTreeSet<usize>,
    found: Vec<Input>,
}

/// A part of an object that is a root, or an element behind a pointer.
#[derive(Clone)]
struct Position<'t> {
    /// The object's names and type.
    whole: (&'t [Name], &'t Type),
    offset: u64,
    name: Name,
    shown: String,
}

impl Walk<'_> {
    /// The numbers whose names agree with the pattern as far as both go. One element of an array
    /// stands for all that the pattern takes alike.
    pub(super) fn inputs(types: &Types, source: &Source, pattern: &Name) -> Vec<Input> {
        let mut walk = Walk { types, pattern, seen: BTreeSet::new(), found: Vec::new() };
        let Source { name, shown, ty, .. } = source;
        let whole = (std::slice::from_ref(name), *ty);
        walk.visit(Position { whole, offset: 0, name: name.clone(), shown: shown.clone() }, ty);
        walk.found
    }

    fn visit(&mut self, at: Position, ty: &Type) {
        if !self.pattern.agrees_with(&at.name) {
            return;
        }
        if let Form::Array(element, count) = &ty.form {
            let Some((index, step)) = self.index(&at.name, count.unwrap_or(0)) else { return };
            let offset = index * self.types.size(element).unwrap_or(0);
            self.visit(at.moved(offset, Some(step)), element);
        } else if let Some(record) = self.types.record(ty) {
            for field in &record.fields {
                let narrowed = field.bit_field.map(|bits| bits.narrowed(&field.ty));
                let ty = narrowed.as_ref().unwrap_or(&field.ty);
                self.visit(at.moved(field.offset, field.step()), ty);
            }
        } else {
            self.scalar(at, ty);
        }
    }

    fn scalar(&mut self, at: Position, ty: &Type) {
        let (types, (wholes, whole)) = (self.types, at.whole);
        let leaves = types.leaves_at(whole, at.offset).into_iter();
        let leaves = leaves.filter(|leaf| leaf.offset == at.offset && leaf.ty.is_like(ty));
        let mut each = leaves.map(|leaf| -> Vec<_> {
            wholes.iter().flat_map(|name| types.names_of(name, whole, &leaf)).collect()
        });
        // A member of a union that differs from the one that witnesses list is no input.
        let Some(names) = each.find(|names| names.iter().any(|it| at.name.agrees_with(it))) else {
            return;
        };
        if ty.pointee().is_none() {
            return self.found.push(Input {
                names,
                name: at.name,
                shown: at.shown,
                ty: ty.clone(),
            });
        }
        let Some((element, _, count)) = window(types, ty) else { return };
        let is_beyond = at.name.steps.len() >= self.pattern.steps.len();
        if let (Form::Record(id), true) = (&element.innermost().form, is_beyond)
            && !self.seen.insert(*id)
        {
            return;
        }
        let is_record = types.record(&element).is_some();
        let (_, step) = match self.index(&at.name, count) {
            _ if is_record && is_beyond => (0, Step::Index("0".to_owned())),
            Some(element) => element,
            None => return,
        };
        let names: Vec<_> = names.iter().map(|name| name.then([step.clone()])).collect();
        let shown = match step.text() {
            "0" if is_record => format!("{}->", at.shown),
            _ => format!("{}{step}", at.shown),
        };
        let name = at.name.then([step]);
        self.visit(Position { whole: (&names, &element), offset: 0, name, shown }, &element);
    }

    /// The element of an array of this length to go on with.
    fn index(&self, array: &Name, length: u64) -> Option<(u64, Step)> {
        match self.pattern.steps.get(array.steps.len()).map(|step| step.text().parse::<u64>()) {
            Some(Ok(index)) => (index < length).then(|| (index, Step::Index(index.to_string()))),
            _ => Some((length.checked_sub(1)?, Step::Index(OTHERS.to_owned()))),
        }
    }
}

impl Position<'_> {
    fn moved(&self, bytes: u64, step: Option<Step>) -> Self {
        let text = step.as_ref().map(Step::to_string).unwrap_or_default();
        let shown = format!("{}{text}", self.shown).replace("->.", "->");
        Position { offset: self.offset + bytes, name: self.name.then(step), shown, ..*self }
    }
}
