//! Which unit's definition each external name means, as a linker would have it.
//!
//! The files may be of several programs, so two definitions of a name are no error. A unit that has
//! one of them uses its own, and to the others the name is *disputed*.

use rustc_hash::{FxHashMap, FxHashSet};
use ulpine_ir::source::Span;

use crate::clang::Unit;
use crate::param::PARAM_PREFIX;
use crate::tree::Node;

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub unit: u32,
    pub node: &'a Node,
    pub weak: bool,
    /// Where the unit first defines it, if only tentatively.
    first: Span,
}

pub struct Symbols<'a> {
    units: &'a [Unit],
    /// The names that each unit has declared static, and those that any has.
    statics: Vec<FxHashSet<&'a str>>,
    static_somewhere: FxHashSet<&'a str>,
    definitions: FxHashMap<&'a str, Vec<Definition<'a>>>,
    /// The one that all the units use, where there is one.
    winners: FxHashMap<&'a str, Definition<'a>>,
    /// For each unit, why no call may lead into it.
    closed: Vec<Option<String>>,
}

/// Whether a declaration of a function or a variable defines it, at least tentatively.
pub(crate) fn defines(node: &Node) -> bool {
    match node.kind.as_str() {
        "VarDecl" => node.initialiser().is_some() || node.storage_class != "extern",
        _ => node.body().is_some(),
    }
}

/// A definition need not repeat the `static` of an earlier declaration.
pub(crate) fn statics(unit: &Unit) -> FxHashSet<&str> {
    let declared = unit.root.inner.iter().filter(|node| node.storage_class == "static");
    declared.map(|node| &*node.name).filter(|name| !name.starts_with(PARAM_PREFIX)).collect()
}

impl<'a> Symbols<'a> {
    /// Tests include the sources `in_one_file`. There nothing overrides a weak definition, and a
    /// header's static variable exists only once.
    pub fn new(units: &'a [Unit], in_one_file: bool) -> Self {
        let statics: Vec<_> = units.iter().map(statics).collect();
        let mut definitions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, unit) in (0..).zip(units) {
            for (name, definition) in exports(number, unit, &statics[number as usize]) {
                definitions.entry(name).or_default().push(definition);
            }
        }
        let is_one_program = definitions.get("main").is_none_or(|mains| mains.len() == 1);
        let mut winners = FxHashMap::default();
        for (name, all) in &definitions {
            let strong = only(all.iter().filter(|one| !one.weak)).filter(|_| !in_one_file);
            let winner = only(all.iter()).or(strong).or(common(all).filter(|_| is_one_program));
            winners.extend(winner.map(|winner| (*name, *winner)));
        }
        let static_somewhere = statics.iter().flatten().copied().collect();
        let closed = Vec::new();
        let mut symbols =
            Symbols { units, statics, static_somewhere, definitions, winners, closed };
        symbols.closed = symbols.close(in_one_file);
        symbols
    }

    /// A run must never meet two copies of what is one variable in the real program.
    fn close(&self, in_one_file: bool) -> Vec<Option<String>> {
        let changeable = |unit: &'a Unit| {
            unit.root.descendants().filter(|node| {
                let outermost = node.ty.qual_type.rsplit('*').next().unwrap_or_default();
                let outermost = outermost.split([')', '[']).next().unwrap_or_default();
                let is_constant = outermost.split(' ').any(|word| word == "const");
                node.kind == "VarDecl" && node.is_used && !is_constant
            })
        };
        let mut users: FxHashMap<Span, FxHashSet<usize>> = FxHashMap::default();
        for (number, unit) in self.units.iter().enumerate().filter(|_| in_one_file) {
            for node in changeable(unit).filter(|node| node.storage_class == "static") {
                users.entry(node.name_span()).or_default().insert(number);
            }
        }
        let close = |(number, unit): (u32, &'a Unit)| {
            let at_top: FxHashSet<_> = unit.root.inner.iter().map(|node| &node.id).collect();
            changeable(unit).find_map(|node| {
                let name = &node.name;
                let has_linkage = at_top.contains(&node.id) || node.storage_class == "extern";
                if has_linkage && self.is_defined_for(number, name) && self.is_disputed(name) {
                    return Some(format!("`{name}`, which is defined in {}", self.definers(name)));
                }
                let is_merged = users.get(&node.name_span()).is_some_and(|all| all.len() > 1);
                is_merged.then(|| format!("a header's `{name}`, of which the tests have one copy"))
            })
        };
        (0..).zip(self.units).map(close).collect()
    }

    pub fn definitions(&self, name: &str) -> &[Definition<'a>] {
        self.definitions.get(name).map(Vec::as_slice).unwrap_or_default()
    }

    pub fn is_static(&self, unit: u32, name: &str) -> bool {
        self.statics[unit as usize].contains(name)
    }

    /// Whether the name is external in this unit, and some unit defines it.
    pub fn is_defined_for(&self, unit: u32, name: &str) -> bool {
        !self.statics[unit as usize].contains(name) && self.definitions.contains_key(name)
    }

    fn is_disputed(&self, name: &str) -> bool {
        self.definitions.contains_key(name) && !self.winners.contains_key(name)
    }

    /// Whether this unit's variable is the one that the other units mean by its name.
    pub fn is_shared(&self, unit: u32, name: &str) -> bool {
        !self.statics[unit as usize].contains(name) && !self.is_disputed(name)
    }

    pub fn is_imported(&self, unit: u32, name: &str) -> bool {
        self.is_shared(unit, name) && self.winners.get(name).is_none_or(|one| one.unit != unit)
    }

    pub fn has_namesakes(&self, name: &str) -> bool {
        self.static_somewhere.contains(name) || self.is_disputed(name)
    }

    /// Whether a variable's initialiser may lead into a unit that is closed to calls.
    pub fn may_point_at_disputed(&self, name: &str) -> bool {
        self.winners.get(name).is_some_and(|Definition { unit, node, .. }| {
            let mut named = node.descendants().filter_map(|part| part.referenced_decl.as_ref());
            self.closed[*unit as usize].is_some() && named.any(|to| to.kind != "EnumConstantDecl")
        })
    }

    /// The definition that a call from this unit runs, or a warning.
    pub fn callable(&self, from: u32, name: &str) -> Result<&Definition<'a>, String> {
        let Some(winner) = self.winners.get(name) else {
            return Err(format!(
                "`{name}` is defined in {}, so calls of it from other files are not followed",
                self.definers(name)
            ));
        };
        match &self.closed[winner.unit as usize] {
            Some(variable) if winner.unit != from => Err(format!(
                "calls into {} from other files are not followed, since it uses {variable}",
                self.units[0].sources.name(winner.unit)
            )),
            _ => Ok(winner),
        }
    }

    fn definers(&self, name: &str) -> String {
        let all = self.definitions(name);
        let [first, second] = [0, 1].map(|at| self.units[0].sources.name(all[at].unit));
        match all.len() {
            2 => format!("{first} and {second}"),
            count => format!("{first}, {second} and {} more", count - 2),
        }
    }
}

/// What a unit gives to the linker.
fn exports<'a>(
    number: u32,
    unit: &'a Unit,
    statics: &FxHashSet<&str>,
) -> FxHashMap<&'a str, Definition<'a>> {
    let names = |test: fn(&Node) -> bool| -> FxHashSet<&str> {
        unit.root.inner.iter().filter(|node| test(node)).map(|node| &*node.name).collect()
    };
    // An inline definition is an external one only if some declaration says more than `inline`.
    let emitted = names(|node| match node.has("GNUInlineAttr") {
        true => node.body().is_some() && node.storage_class != "extern",
        false => !node.inline || node.storage_class == "extern",
    });
    let weak = names(|node| node.has("WeakAttr"));
    let mut exports: FxHashMap<&str, Definition> = FxHashMap::default();
    for node in unit.root.inner.iter().filter(|node| defines(node) && unit.is_users(node)) {
        let name = &*node.name;
        if emitted.contains(name) && !statics.contains(name) && !node.has("AsmLabelAttr") {
            let (weak, first) = (weak.contains(name), node.name_span());
            let known =
                exports.entry(name).or_insert(Definition { unit: number, node, weak, first });
            if node.initialiser().is_some() {
                known.node = node;
            }
        }
    }
    exports
}

/// `int x;` in a header is one variable to old linkers, and one file may give it a value.
fn common<'d, 'a>(all: &'d [Definition<'a>]) -> Option<&'d Definition<'a>> {
    let mut initialised = all.iter().filter(|one| one.node.initialiser().is_some());
    let chosen = initialised.next().unwrap_or(&all[0]);
    let is_same = |one: &Definition| one.node.kind == "VarDecl" && one.first == chosen.first;
    (initialised.next().is_none() && all.iter().all(is_same)).then_some(chosen)
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
