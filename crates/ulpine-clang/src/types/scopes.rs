//! The scopes of the names of types.

use rustc_hash::FxHashMap;
use ulpine_ir::types::{Field, Type, Types};

use crate::tree::Id;

/// The names of types that are visible at one point of a file.
pub(crate) struct Scopes {
    pub types: Types,
    /// The values of the enumeration constants, by clang's id.
    pub enumerators: FxHashMap<Id, i128>,
    /// Likewise, the fields of the records that have a layout.
    pub fields: FxHashMap<Id, Field>,
    pub(super) tags: Names,
    pub(super) typedefs: Names,
    /// For `typeof`.
    pub(super) variables: Names,
    /// Some typedef is not understood, so the type behind it may not be the one that clang gives.
    pub(super) doubts_typedef: bool,
    /// Records and enumerations by clang's id.
    pub(super) declared: FxHashMap<Id, Type>,
    pub(super) depth: usize,
}

/// For each name, its meanings from the outermost in, each with the depth of its scope.
#[derive(Default)]
pub(super) struct Names {
    meanings: FxHashMap<String, Vec<(usize, Type)>>,
    in_order: Vec<(usize, String)>,
}

impl Names {
    pub(super) fn add(&mut self, name: &str, depth: usize, ty: Type) {
        self.meanings.entry(name.to_owned()).or_default().push((depth, ty));
        self.in_order.push((depth, name.to_owned()));
    }

    pub(super) fn get(&self, name: &str, unambiguous: bool) -> Option<&(usize, Type)> {
        self.meanings.get(name).filter(|all| !unambiguous || all.len() == 1)?.last()
    }

    fn leave(&mut self, depth: usize) {
        while let Some((_, name)) = self.in_order.pop_if(|(declared, _)| *declared == depth) {
            self.meanings.entry(name).or_default().pop();
        }
    }
}

impl Scopes {
    pub(crate) fn new(types: Types) -> Scopes {
        let (enumerators, fields, tags, typedefs, variables, doubts_typedef, declared) =
            Default::default();
        Scopes {
            types,
            enumerators,
            fields,
            tags,
            typedefs,
            variables,
            doubts_typedef,
            declared,
            depth: 0,
        }
    }

    pub(crate) fn enter(&mut self) {
        self.depth += 1;
    }

    pub(crate) fn leave(&mut self) {
        self.tags.leave(self.depth);
        self.typedefs.leave(self.depth);
        self.variables.leave(self.depth);
        self.depth -= 1;
    }

    /// Clang prints the type in `typedef struct {…} S` as `struct S`, so a typedef can be a tag.
    pub(super) fn tag(&self, tag: &str, unambiguous: bool) -> Option<Type> {
        let borrowed = self.tags.get(&format!("typedef {tag}"), unambiguous);
        match (self.tags.get(tag, unambiguous), borrowed) {
            (Some(_), Some(_)) => None,
            (real, borrowed) => real.or(borrowed).map(|(_, ty)| ty.clone()),
        }
    }

    pub(super) fn typedef(&self, name: &str, unambiguous: bool) -> Option<Type> {
        self.typedefs.get(name, unambiguous).map(|(_, ty)| ty.clone())
    }

    /// The type of the one variable that this name can mean.
    pub(super) fn variable(&self, name: &str) -> Option<Type> {
        self.variables.get(name, true).map(|(_, ty)| ty.clone())
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.variables.get(name, false).is_some()
    }
}
