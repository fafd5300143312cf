//! The functions that CBMC, ESBMC and SV-COMP give to a proof harness, which need not declare them.

use std::collections::BTreeSet;

const PREFIXES: [&str; 3] = ["__CPROVER_", "__ESBMC_", "__VERIFIER_"];

/// The types that a `nondet_` function is named after.
const TYPES: [(&str, &str); 18] = [
    ("bool", "_Bool"),
    ("char", "char"),
    ("schar", "signed char"),
    ("uchar", "unsigned char"),
    ("short", "short"),
    ("ushort", "unsigned short"),
    ("int", "int"),
    ("uint", "unsigned"),
    ("unsigned", "unsigned"),
    ("long", "long"),
    ("ulong", "unsigned long"),
    ("longlong", "long long"),
    ("ulonglong", "unsigned long long"),
    ("size_t", "__SIZE_TYPE__"),
    ("float", "float"),
    ("double", "double"),
    ("long_double", "long double"),
    ("pointer", "void *"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Harness {
    Assume,
    /// CBMC and ESBMC go on after an assertion has failed.
    Assert {
        halts: bool,
    },
    Fail,
    /// With the type that its name tells, if it does.
    Nondet(Option<&'static str>),
    /// It is this builtin of the compiler's, on this type.
    Float {
        builtin: &'static str,
        ty: &'static str,
    },
    /// It means something only to a tool that runs threads.
    Nothing,
    Unmodelled,
}

impl Harness {
    pub fn named(name: &str) -> Option<Harness> {
        let stem = PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix));
        if let Some(suffix) = stem.unwrap_or(name).strip_prefix("nondet_") {
            let ty = TYPES.iter().find(|(its, _)| *its == suffix);
            return Some(Harness::Nondet(ty.map(|(_, ty)| *ty)));
        }
        Some(match (name, stem) {
            ("assert" | "__VERIFIER_assert", _) => Harness::Assert { halts: true },
            ("reach_error" | "__VERIFIER_error", _) => Harness::Fail,
            (_, Some("assume")) => Harness::Assume,
            (_, Some("assert" | "precondition" | "postcondition")) => {
                Harness::Assert { halts: false }
            }
            (_, Some("atomic_begin" | "atomic_end")) => Harness::Nothing,
            _ => float(stem?).unwrap_or(Harness::Unmodelled),
        })
    }

    /// Whether the built-in is of a tool for which a variable that is not set is an input.
    pub fn has_unset_inputs(name: &str) -> bool {
        name.starts_with("__CPROVER_") || name.starts_with("__ESBMC_")
    }

    /// The declarations of the built-ins that clang's diagnostics say it lacks.
    pub fn missed_in(diagnostics: &str) -> String {
        let missed = |line: &str| {
            let marks =
                ["undeclared function '", "declaration of function '", "undeclared identifier '"];
            let (_, rest) = marks.iter().find_map(|mark| line.split_once(mark))?;
            let name = rest.split('\'').next()?;
            Harness::named(name)?.declaration(name, line.contains(marks[2]))
        };
        BTreeSet::from_iter(diagnostics.lines().filter_map(missed)).into_iter().collect()
    }

    /// C23 has no implicit declarations, so there even a function of no known type `needs_one`.
    fn declaration(self, name: &str, needs_one: bool) -> Option<String> {
        let (result, parameters) = match self {
            Harness::Assume | Harness::Assert { halts: true } => ("void", "_Bool"),
            Harness::Assert { halts: false } => ("void", "_Bool, const char *"),
            Harness::Fail | Harness::Nothing => ("void", "void"),
            Harness::Nondet(Some(ty)) => (ty, "void"),
            Harness::Float { builtin, ty } if builtin.starts_with("fabs") => (ty, ty),
            Harness::Float { ty, .. } => ("_Bool", ty),
            Harness::Nondet(None) if needs_one => ("int", "void"),
            Harness::Unmodelled if needs_one => ("int", "..."),
            Harness::Nondet(None) | Harness::Unmodelled => return None,
        };
        Some(format!("{result} {name}({parameters});\n"))
    }
}

fn float(stem: &str) -> Option<Harness> {
    let magnitudes = [("fabsf", "float"), ("fabs", "double"), ("fabsl", "long double")];
    if let Some((builtin, ty)) = magnitudes.into_iter().find(|(name, _)| *name == stem) {
        return Some(Harness::Float { builtin, ty });
    }
    let suffixes = [("f", "float"), ("d", "double"), ("ld", "long double")];
    suffixes.into_iter().find_map(|(suffix, ty)| {
        let test = stem.strip_suffix(suffix)?;
        let test = if test == "sign" { "signbit" } else { test };
        let builtins = ["isnan", "isinf", "isfinite", "isnormal", "signbit"];
        Some(Harness::Float { builtin: builtins.into_iter().find(|it| *it == test)?, ty })
    })
}
