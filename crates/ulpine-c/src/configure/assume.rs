//! Works out which functions each `--assume` is about.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::Precondition;
use crate::clang::{Node, PREFIX, Unit};
use crate::{Error, Options};

/// Numbers and members come first, so that the letters in them are passed over.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\.?\d(?:[eEpP][+-]|[\w.])*|(?:\.|->)\s*\w+|'[^']*'|(\w+)").expect("it is valid")
});

fn parameters(function: &Node) -> impl Iterator<Item = &Node> {
    function.children_of_kind("ParmVarDecl")
}

/// An assumption is about each function that has all the parameters that it mentions.
pub(super) fn bind(
    options: &Options,
    unit: &Unit,
    functions: &[&Node],
    warnings: &mut Vec<String>,
) -> Vec<Precondition> {
    let is_global =
        |name: &str| unit.root.children_of_kind("VarDecl").any(|global| global.name == name);
    let has =
        |function: &Node, name: &str| parameters(function).any(|parameter| parameter.name == name);
    let mut preconditions = Vec::new();
    for (number, expression) in options.assumptions.iter().enumerate() {
        let names: BTreeSet<_> =
            NAME.captures_iter(expression).filter_map(|c| Some(c.get(1)?.as_str())).collect();
        let is_parameter =
            |name: &&&str| !is_global(name) && functions.iter().any(|other| has(other, name));
        let needed: Vec<_> = names.iter().filter(is_parameter).collect();
        // Among several files, it may be about the parameters of another.
        let is_known = |name: &&str| {
            let is_declared = |node: &Node| {
                node.name == *name || node.inner.iter().any(|part| part.name == *name)
            };
            !name.starts_with(char::is_lowercase)
                || unit
                    .root
                    .inner
                    .iter()
                    .any(|node| node.kind != "FunctionDecl" && is_declared(node))
                || functions.iter().any(|function| has(function, name))
                || expression.contains(&format!("{name}("))
        };
        let is_elsewhere = options.files.len() > 1 && !names.iter().all(is_known);
        let (about, others): (Vec<&Node>, Vec<&Node>) = functions
            .iter()
            .partition(|function| !is_elsewhere && needed.iter().all(|name| has(function, name)));
        if !others.is_empty() {
            let others: Vec<_> = others.iter().map(|function| &*function.name).collect();
            warnings.push(format!("`{expression}` names parameters that these functions lack, and is not assumed of them: {}", others.join(", ")));
        }
        preconditions.extend(about.into_iter().map(|function| {
            Precondition {
                expression: expression.clone(),
                function: Some(function.name.clone()),
                parameters: parameters(function)
                    .enumerate()
                    .filter(|(_, parameter)| names.contains(&*parameter.name))
                    .map(|(at, parameter)| {
                        (at, format!("__typeof__({}) {}", parameter.ty.qual_type, parameter.name))
                    })
                    .collect(),
                given: Some(number),
            }
        }));
    }
    preconditions
}

/// `x = 0` for `x == 0` would otherwise make every function dead.
pub(super) fn reject_effects(unit: &Unit) -> Result<(), Error> {
    let ours = unit.root.inner.iter().filter(|node| node.name.starts_with(PREFIX));
    match ours.flat_map(Node::descendants).find(|node| node.assigns()) {
        Some(node) => Err(Error::Input(format!(
            "an --assume must not change anything, but one uses `{}`",
            node.opcode
        ))),
        None => Ok(()),
    }
}
