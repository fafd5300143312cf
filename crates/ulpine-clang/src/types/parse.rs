//! Reads a type from the text that clang prints for it.

use std::sync::{Arc, LazyLock};

use regex::Regex;
use ulpine_filter::Format;
use ulpine_ir::types::{Form, Int, Type};

use super::scopes::Scopes;
use crate::tree::TypeName;

/// Types are dropped and measured by recursion.
const MAX_DERIVATIONS: usize = 64;

static ANONYMOUS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?s)\((?:unnamed|anonymous) (?:\w+ )?at .*?:(\d+):(\d+)\)").expect("it is valid")
});
static SCOPE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[\w$]+::").expect("it is valid"));

/// The tag under which we file a type that has none. No identifier begins with a digit.
pub(super) fn anonymous_tag((line, column): (u32, u32)) -> String {
    format!("{line}_{column}")
}

impl Scopes {
    /// A type that is written at this point, so that its names mean what they mean here.
    pub(crate) fn written(&self, name: &TypeName) -> Type {
        match name.qual_type.contains("typeof") {
            true => {
                let realigned = self.parse(&name.qual_type, true).innermost().realigned;
                let ty = self.inferred(name);
                Type { realigned: realigned || ty.realigned, ..ty }
            }
            false => self.parse(&name.qual_type, false),
        }
    }

    /// The type of an expression. Its names may be from an outer scope, so hidden ones are opaque.
    pub(crate) fn inferred(&self, name: &TypeName) -> Type {
        let sugared = self.doubts_typedef.then(|| self.parse(&name.qual_type, true));
        let doubted = sugared.filter(|ty| ty.innermost().doubt.is_some());
        doubted.unwrap_or_else(|| self.parse(name.plain(), true))
    }

    fn parse(&self, text: &str, unambiguous: bool) -> Type {
        if let Some(ty) = self.builtin(text) {
            return ty;
        }
        // Few types have a colon, and searching costs more than all the rest.
        let tagged = text
            .contains(':')
            .then(|| SCOPE.replace_all(&ANONYMOUS.replace_all(text, "${1}_${2}"), "").into_owned());
        let tokens: Vec<_> = tokens(tagged.as_deref().unwrap_or(text)).collect();
        let derivations = tokens.iter().filter(|token| matches!(**token, "*" | "[" | "(")).count();
        let ty = (derivations <= MAX_DERIVATIONS).then(|| self.type_name(&tokens, unambiguous));
        ty.flatten().unwrap_or_else(|| Type::new(Form::Opaque, text))
    }

    fn type_name(&self, tokens: &[&str], unambiguous: bool) -> Option<Type> {
        let count = tokens.iter().take_while(|token| !matches!(**token, "*" | "[" | "(")).count();
        let (words, rest) = tokens.split_at(count);
        let [qualifiers @ .., keyword @ ("typeof" | "typeof_unqual")] = words else {
            return declarator(self.specifiers(words, unambiguous)?, rest);
        };
        let (operand, rest) = bracketed(rest).filter(|_| rest.first() == Some(&"("))?;
        let mut ty =
            self.type_of(operand).filter(|_| qualifiers.iter().all(|it| is_qualifier(it)))?;
        if *keyword == "typeof_unqual" {
            // An array's qualifiers are its elements'.
            ty = Some(ty).filter(|ty| !matches!(ty.form, Form::Array(..)))?;
            (ty.constant, ty.volatile) = (false, false);
        }
        qualifiers.iter().for_each(|word| qualify(&mut ty, word));
        declarator(ty, rest)
    }

    /// Clang spells out a `typeof` only where it is the whole type, and not in `typeof(x) *`.
    fn type_of(&self, operand: &[&str]) -> Option<Type> {
        let ty = match operand {
            ["*", rest @ ..] => self.type_of(rest)?.pointee()?.clone(),
            ["(", inside @ .., ")"] if bracketed(operand)?.1.is_empty() => self.type_of(inside)?,
            [name] if self.typedef(name, false).is_none() && self.builtin(name).is_none() => {
                self.variable(name)?
            }
            [first, ..] if !self.is_variable(first) => self.type_name(operand, true)?,
            _ => return None,
        };
        // An expression that we cannot read may pass for a type that is made of an unknown one.
        let is_known = |ty: &Type| !matches!(ty.form, Form::Opaque | Form::Function(_));
        let mut layers =
            std::iter::successors(Some(ty.innermost()), |ty| Some(ty.pointee()?.innermost()));
        layers.all(is_known).then(|| ty.clone())
    }

    fn specifiers(&self, words: &[&str], unambiguous: bool) -> Option<Type> {
        let named: Vec<_> = words.iter().copied().filter(|word| !is_qualifier(word)).collect();
        let spelling = named.join(" ");
        let found = match named[..] {
            // `_Atomic(int)` and `_BitInt(7)` would read as functions.
            [.., "_Atomic" | "__attribute__" | "_BitInt"] => {
                return None;
            }
            ["struct" | "union" | "enum", tag] => self.tag(tag, unambiguous),
            [name] => self.builtin(name).or_else(|| self.typedef(name, unambiguous)),
            _ => self.builtin(&spelling),
        };
        let mut ty = found.unwrap_or_else(|| Type::new(Form::Opaque, &spelling));
        words.iter().for_each(|word| qualify(&mut ty, word));
        Some(ty)
    }

    fn builtin(&self, name: &str) -> Option<Type> {
        let target = &self.types.target;
        let int = |bytes: u64| {
            let signed = !name.starts_with("unsigned") && (name != "char" || target.char_signed);
            Form::Int(Int { bits: 8 * bytes as u32, signed })
        };
        let form = match name.strip_prefix("unsigned ").unwrap_or(name) {
            "void" => Form::Void,
            "_Bool" => Form::Bool,
            "bool" if self.typedef(name, false).is_none() => Form::Bool,
            // Clang 22 and later have names of their own for the types of `sizeof` and `p - q`.
            "__size_t" | "__signed_size_t" | "__ptrdiff_t"
                if self.typedef(name, false).is_none() =>
            {
                let signed = name != "__size_t";
                let form = Form::Int(Int { bits: 8 * target.pointer as u32, signed });
                return Some(Type::new(
                    form,
                    if signed { "__PTRDIFF_TYPE__" } else { "__SIZE_TYPE__" },
                ));
            }
            "char" | "signed char" => int(1),
            "short" => int(2),
            "int" => int(target.int),
            "long" => int(target.long),
            "long long" => int(8),
            "__int128" => int(16),
            "_Float16" | "__fp16" => Form::Float(Format::BINARY16),
            "__bf16" => Form::Float(Format::new(8, 8).ok()?),
            "float" => Form::Float(Format::BINARY32),
            "double" => Form::Float(Format::BINARY64),
            "long double" => Form::Float(target.long_double_format?),
            _ => return None,
        };
        Some(Type::new(form, name))
    }
}

/// Words and single marks.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?;
        let length = text
            .find(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '_' | '$'));
        let token;
        (token, text) = text.split_at(length.unwrap_or(text.len()).max(first.len_utf8()));
        Some(token)
    })
}

fn is_qualifier(word: &str) -> bool {
    matches!(word, "const" | "volatile" | "restrict" | "__restrict" | "_Nonnull" | "_Nullable")
}

fn qualify(ty: &mut Type, word: &str) {
    ty.constant |= word == "const";
    ty.volatile |= word == "volatile";
}

/// Applies an abstract declarator, such as `*(*)[3]`, to a type.
fn declarator(mut ty: Type, tokens: &[&str]) -> Option<Type> {
    match tokens {
        [] | ["__attribute__", "(", "(", "noreturn", ")", ")"] => Some(ty),
        ["*", rest @ ..] => declarator(ty.pointer_to(), rest),
        [word, rest @ ..] if is_qualifier(word) => {
            qualify(&mut ty, word);
            declarator(ty, rest)
        }
        ["(", "*", ..] => {
            let (inside, rest) = bracketed(tokens)?;
            declarator(declarator(ty, rest)?, inside)
        }
        ["(", ..] => Some(Type::new(Form::Function(Arc::new(ty)), "")),
        ["[", ..] => {
            let (inside, rest) = bracketed(tokens)?;
            let element = Arc::new(declarator(ty, rest)?);
            let count = match inside {
                [] => None,
                [digits] => Some(digits.parse().ok()?),
                _ => return None,
            };
            Some(Type::new(Form::Array(element, count), ""))
        }
        _ => None,
    }
}

/// What lies inside the bracket that opens these tokens, and what follows it.
fn bracketed<'t>(tokens: &'t [&'t str]) -> Option<(&'t [&'t str], &'t [&'t str])> {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(matches!(*token, "(" | "[")) - i32::from(matches!(*token, ")" | "]"));
        depth == 0
    })?;
    Some((&tokens[1..close], &tokens[close + 1..]))
}
