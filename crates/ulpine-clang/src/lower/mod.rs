//! From clang's syntax tree to the IR.
//!
//! Lowering never fails. What it cannot model becomes an unknown value, or a write of unknown
//! values to all that the construct can reach, with a [`Gap`] that names it.
//!
//! Three modules hold the state: `file` the names of one file, `tables` what the files share, and
//! `code` the function under construction. Each of the others has a type that borrows the parts it
//! needs, and uses only the modules before it:
//!
//! - `link` declares functions and variables, and joins the files.
//! - `float`, `operator`, `math`, `memory` and `library` work on values that are already lowered.
//! - `surroundings` notes what may run beside a function.
//! - `body` walks the statements and expressions.

mod body;
mod code;
mod file;
mod float;
mod library;
mod link;
mod math;
mod memory;
mod operator;
mod surroundings;
mod tables;

use std::collections::BTreeSet;

use body::define::Definer;
use file::File;
pub use file::callee::FAILURES;
use float::watch::watch_control_register;
use link::Linker;
use link::function::Bodies;
use tables::Tables;
use ulpine_ir::gap::Gap;
use ulpine_ir::types::Types;
use ulpine_ir::{GlobalId, Preconditions, Program, Role};

use crate::clang::Unit;
use crate::symbols::Symbols;

pub struct Lowered {
    pub program: Program,
    pub warnings: Vec<String>,
}

/// Lowers and links one or more units, which share their sources.
pub fn lower(units: &[Unit], testing: bool, symbols: &Symbols) -> Lowered {
    let files = (0..).zip(units).map(|(number, unit)| File::new(unit, number, symbols, testing));
    let types = Types::new(units[0].target.clone());
    let mut all = Files { files: files.collect(), types, program: Tables::default() };
    watch_control_register(units, &all.files[0], &mut all.program);
    // Declarations come first, so that any body can call any function.
    let bodies = all.each(|file, program| Linker { file, program }.declare_own());
    all.link();
    all.each(|file, program| Definer { file, program }.define_globals());
    all.each(|file, program| {
        for (id, node) in &bodies[file.number as usize] {
            Definer { file, program }.define_function(*id, node);
        }
    });
    all.each(|file, program| Linker { file, program }.note_statics());
    let Tables { functions, globals, draws, environment, missing, warnings, .. } = all.program;
    let mut declarations = units.iter().flat_map(|unit| &unit.root.inner);
    let constructor = declarations.find(|node| node.has("ConstructorAttr"));
    let is_param = |id: &GlobalId| globals[id.0].role == Role::Param;
    let mut program = Program {
        sources: units[0].sources.clone(),
        types: all.types,
        entries: BTreeSet::new(),
        private: BTreeSet::new(),
        preconditions: Preconditions::default(),
        ranges: Default::default(),
        functions,
        params: (0..globals.len()).map(GlobalId).filter(is_param).collect(),
        shares_globals: globals.iter().any(|global| global.shared && !global.name.is_empty()),
        globals,
        draws,
        environment,
        missing: missing.into_iter().collect(),
        constructor: constructor.map(|node| Gap::unmodelled("the constructor", node.name_span())),
    };
    program.complete();
    Lowered { program, warnings: warnings.into_iter().collect() }
}

struct Files<'a> {
    files: Vec<File<'a>>,
    /// The records are numbered through all the files, and each file has them during its turn.
    types: Types,
    program: Tables,
}

impl<'a> Files<'a> {
    fn each<T>(&mut self, mut job: impl FnMut(&mut File<'a>, &mut Tables) -> T) -> Vec<T> {
        let in_turn = |file: &mut File<'a>| {
            self.types.swap_records(&mut file.scopes.types);
            let result = job(file, &mut self.program);
            self.types.swap_records(&mut file.scopes.types);
            result
        };
        self.files.iter_mut().map(in_turn).collect()
    }

    fn link(&mut self) {
        let tags = self.each(|file, program| Linker { file, program }.tags());
        self.types.complete(tags.concat());
        self.each(|file, program| Linker { file, program }.declare_imports());
        let mut bodies = Bodies::default();
        for file in &self.files {
            let defined = file.declared.iter().filter_map(|(name, (_, id))| Some((*name, (*id)?)));
            bodies.extend(defined.map(|(name, id)| ((file.number, name), id)));
        }
        self.each(|file, program| Linker { file, program }.link_functions(&bodies));
    }
}
