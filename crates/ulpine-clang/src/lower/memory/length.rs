//! The lengths of variable-length arrays. Clang's tree has them only in the text of a type.

use std::sync::LazyLock;

use regex::Regex;
use ulpine_ir::source::Sources;
use ulpine_ir::types::Type;
use ulpine_ir::{Emit, Exit, Operand, Place, Undefined, Variable};
use ulpine_term::Op;
use ulpine_term::expr::Expr;

use super::Memory;
use crate::tree::Node;

/// A test's arrays must fit on its stack.
const MAX_TESTED_ELEMENTS: u128 = 1 << 16;

static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[\w$]+|->|\S").expect("it is valid"));

/// An increment, an assignment, a statement or a call. `sizeof(` has been taken out.
static EFFECT: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\+\+|--|<<=|>>=|[^=!<>]=[^=]|\{|[\w$\]]\(|\(\*[^()]*\)\(|\)\)\(")
        .expect("it is valid")
});

/// A division by anything but a number.
static DIVISION: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[/%] \(*[^1-9(]").expect("it is valid"));

/// What stands in each outermost pair of square brackets, unless that is a number or nothing.
fn variable_lengths(text: &str) -> Vec<&str> {
    let (mut depth, mut start, mut lengths) = (0, 0, Vec::new());
    for (at, bracket) in text.match_indices(['[', ']']) {
        depth += if bracket == "[" { 1 } else { -1 };
        match (bracket, depth) {
            ("[", 1) => start = at + 1,
            ("]", 0) => lengths.push(&text[start..at]),
            _ => {}
        }
    }
    lengths.retain(|length| !length.bytes().all(|byte| byte.is_ascii_digit()));
    lengths
}

pub(in crate::lower) fn has_variable_length(ty: &str) -> bool {
    !variable_lengths(ty).is_empty()
}

fn has_effects(text: &str) -> bool {
    let operators = ["sizeof(", "typeof(", "typeof_unqual(", "alignof(", "_Alignof("];
    EFFECT.is_match(&operators.iter().fold(text.to_owned(), |text, it| text.replace(it, " (")))
}

/// Whether a type that is written in this node has a length that may write to a variable. The tree
/// has such a length only as text.
pub(in crate::lower) fn has_length_with_effects(node: &Node, sources: &Sources) -> bool {
    let ty = node.arg_type.as_ref().unwrap_or(&node.ty);
    let source = (node.kind == "ParmVarDecl").then(|| sources.text(node.span(sources)));
    let written = variable_lengths(source.as_deref().unwrap_or_default());
    variable_lengths(&ty.qual_type).into_iter().any(has_effects)
        || written.iter().any(|length| ["++", "--", "="].iter().any(|it| length.contains(it)))
}

fn word(value: u128) -> Operand {
    Expr::bits(64, value).into()
}

/// The position of the last of these operators that is outside all parentheses.
fn last_of(operators: &[&str], tokens: &[&str]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        depth += i32::from(*token == ")") - i32::from(*token == "(");
        depth == 0 && operators.contains(token)
    })
}

impl Memory<'_> {
    /// This sees each declaration, cast or operator in which a type is written.
    pub(in crate::lower) fn check_array_sizes(&mut self, node: &Node) {
        if node.kind == "FunctionDecl" || self.code.is_static {
            return;
        }
        self.check_hidden_tag(node);
        let ty = node.arg_type.as_ref().unwrap_or(&node.ty);
        let lengths = variable_lengths(&ty.qual_type);
        // The type of a parameter has lost its first length, which only the source still has.
        let source =
            (node.kind == "ParmVarDecl").then(|| self.file.unit.sources.text(self.file.span(node)));
        let source = source.filter(|_| !node.begins_in_macro_definition()).unwrap_or_default();
        let first = variable_lengths(&source).first().copied();
        let is_evaluated = ty.qual_type.contains("typeof") && has_variable_length(ty.plain());
        if lengths.iter().any(|length| has_effects(length))
            || first.is_some_and(|length| length.contains("++") || length.contains("--"))
            || (is_evaluated && has_effects(&ty.qual_type))
        {
            return self.code.exit(Exit::Lost(self.code.gap("an array size with side effects")));
        }
        if !ty.qual_type.contains("typeof") {
            if lengths.iter().any(|length| DIVISION.is_match(&length.replace("sizeof", "1"))) {
                self.code.hazard(
                    Undefined::IntDivByZero,
                    self.code.gap("a division in the length of an array"),
                );
            }
            self.avoid_bad_lengths(&lengths, true);
        }
        if self.file.testing {
            self.avoid_bad_lengths(first.as_slice(), false);
        }
    }

    /// Keeps witnesses away from lengths that are not positive. A proof still allows for them, since
    /// the test here is stricter than C's. If `is_sure`, each length does vary.
    fn avoid_bad_lengths(&mut self, lengths: &[&str], is_sure: bool) {
        let (mut bad, mut elements) = (Vec::new(), word(1));
        for length in lengths {
            let tokens = TOKEN.find_iter(length).map(|token| token.as_str());
            let is_keyword = |token: &&str| matches!(*token, "static" | "const" | "restrict");
            let tokens: Vec<_> = tokens.skip_while(is_keyword).collect();
            let mut misfits = Vec::new();
            let Some(length) = self.length(&tokens, &mut misfits) else {
                bad.extend((is_sure && self.file.testing).then_some(Operand::from(Expr::TRUE)));
                continue;
            };
            bad.extend(misfits);
            bad.push(self.code.apply(Op::Equal, &[length, word(0)]));
            if self.file.testing && is_sure {
                elements = self.code.apply(Op::BvMul, &[elements, length]);
                bad.push(self.code.apply(Op::BvUlt, &[word(MAX_TESTED_ELEMENTS), elements]));
            }
        }
        if !bad.is_empty() {
            let gap = self.code.gap("an array whose length may be less than 1 or very great");
            let perhaps = [self.code.any(&bad), self.code.unknown_truth(gap)];
            let condition = self.code.all(&perhaps);
            self.code.undefined_if(condition, Undefined::OutOfBounds);
        }
    }

    /// The value of a simple expression, in 64 bits. That is its value in C's types too, unless one
    /// of the `misfits` holds: that some part of it is negative or too great for an `int`.
    fn length(&mut self, tokens: &[&str], misfits: &mut Vec<Operand>) -> Option<Operand> {
        let loosest = [["+", "-"], ["*", "/"]].iter().find_map(|level| last_of(level, tokens));
        let value = match (loosest, tokens) {
            (Some(at), _) => {
                let left = self.length(&tokens[..at], misfits)?;
                let right = self.length(&tokens[at + 1..], misfits)?;
                let op = match tokens[at] {
                    "+" => Op::BvAdd,
                    "-" => Op::BvSub,
                    "*" => Op::BvMul,
                    _ => Op::BvUdiv,
                };
                self.code.apply(op, &[left, right])
            }
            (None, ["(", inside @ .., ")"]) => return self.length(inside, misfits),
            (None, [number]) if number.starts_with(|c| ('1'..='9').contains(&c)) => {
                word(number.trim_end_matches(['u', 'U', 'l', 'L']).parse::<u32>().ok()?.into())
            }
            (None, _) => {
                let (place, ty) = self.object(tokens).filter(|(_, ty)| ty.int().is_some())?;
                let value = self.code.load(self.file.types(), place, &ty);
                self.operators().convert(value, &Type::integer(64, true)).operand()
            }
        };
        let greatest = self.file.types().int().int()?.greatest();
        misfits.push(self.code.apply(Op::BvUlt, &[word(greatest), value]));
        Some(value)
    }

    /// A variable, or a member of one, that keeps its value.
    fn object(&mut self, tokens: &[&str]) -> Option<(Place, Type)> {
        let (place, ty) = match tokens {
            [name] => {
                let variable = match self.file.visible.iter().rfind(|node| node.name == *name) {
                    Some(node) => *self.file.variables.get(&node.id)?,
                    None => Variable::Global(self.program.global_named(self.file, name)?),
                };
                (variable.into(), self.program.variable_type(self.code, variable).clone())
            }
            [whole @ .., access @ ("." | "->"), name] => {
                let (mut place, mut ty) = self.object(whole)?;
                if *access == "->" {
                    let target = ty.pointee().filter(|target| !target.volatile)?.clone();
                    (place, ty) = (
                        Place::behind(self.code.load(self.file.types(), place, &ty).operand()),
                        target,
                    );
                }
                let field =
                    self.file.types().record(&ty)?.fields.iter().find(|it| it.name == *name);
                let field = field.filter(|field| field.bit_field.is_none())?;
                (place.moved(field.offset), field.ty.clone())
            }
            _ => return None,
        };
        (!ty.volatile).then_some((place, ty))
    }

    /// Clang's tree leaves out a type that is defined in an expression, though its tag hides any other.
    fn check_hidden_tag(&mut self, node: &Node) {
        let ty = node.arg_type.as_ref().unwrap_or(&node.ty);
        let mut words =
            ty.qual_type.split(' ').skip_while(|it| matches!(*it, "const" | "volatile"));
        let is_tagged = matches!(words.next(), Some("struct" | "union" | "enum"))
            && words.next().is_some_and(|tag| !tag.contains('('));
        let sources = &self.file.unit.sources;
        let defines = || match node.arg_type {
            Some(_) => sources.text(self.file.span(node)).contains('{'),
            None if node.begins_in_macro_definition() => false,
            None => node.spelling_before(node.child(0), sources).is_some_and(|text| {
                text.iter().take_while(|byte| **byte != b')').any(|byte| *byte == b'{')
            }),
        };
        if is_tagged && node.is_expression() && defines() {
            self.code.exit(Exit::Lost(self.code.gap("a tag that is defined in an expression")));
        }
    }
}
