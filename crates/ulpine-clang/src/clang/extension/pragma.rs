//! Pragmas, and the regions of a file that they govern.

use ulpine_ir::Contract;

use super::Reader;
use super::attribute::specifier_length;
use super::token::{Token, options};
use crate::compilation::Family;
use crate::tree::{Effect, Mark};
use crate::words::is_among;

/// These change no result, or clang puts all that they mean into the tree.
const HARMLESS: &str = "CHECK_MISRA CPROVER CTC PRQA RESET_MISRA comment coverity cstat_disable cstat_enable \
     cstat_restore cstat_suppress deprecated detect_mismatch diag_default diag_error diag_pop \
     diag_push diag_remark diag_suppress diag_warning endregion endscop fenv_access hdrstop ident \
     include_alias intrinsic ivdep long_calls long_calls_off mark message ms_struct no_long_calls nounroll \
     nounroll_and_jam novector once pack pop_macro push_macro redefine_extname region scop unroll \
     unroll_and_jam unused warning weak";

/// Likewise, after `GCC`, `clang` or `STDC`.
const HARMLESS_QUALIFIED: &str = "CX_LIMITED_RANGE FENV_ACCESS assume_nonnull dependency deprecated diagnostic final ivdep \
     max_tokens_here max_tokens_total novector nounroll optimize poison restrict_expansion riscv \
     section system_header unroll unsafe_buffer_usage visibility warning";

/// What a later pragma can put back as it was.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Unknown,
    Attributes,
    Options,
    StorageOrder,
    Float(&'static str),
}

/// The pragmas that are in force.
#[derive(Default)]
pub(super) struct Regions {
    active: Vec<(Setting, Mark)>,
    /// What each `push` found in force.
    saved: Vec<(Setting, Vec<(Setting, Mark)>)>,
}

impl Regions {
    pub(super) fn marks(&self) -> impl Iterator<Item = Mark> {
        self.active.iter().map(|(_, mark)| mark.clone())
    }

    /// Takes over what outlasts the function whose pragmas these are.
    pub(super) fn inherit(&mut self, local: Regions) {
        self.active.extend(local.active.into_iter().filter(|(it, _)| *it == Setting::StorageOrder));
    }

    fn add(&mut self, setting: Setting, marks: impl IntoIterator<Item = Mark>) {
        self.active.extend(marks.into_iter().map(|mark| (setting, mark)));
    }

    fn set(&mut self, setting: Setting, mark: Option<Mark>) {
        self.active.retain(|(other, _)| *other != setting);
        self.add(setting, mark);
    }

    fn push(&mut self, group: Setting) {
        self.saved.push((group, self.active.clone()));
    }

    fn pop(&mut self, group: Setting) {
        let Some(last) = self.saved.iter().rposition(|(other, _)| *other == group) else { return };
        let is_in_group = |(setting, _): &(Setting, Mark)| {
            std::mem::discriminant(setting) == std::mem::discriminant(&group)
        };
        self.active.retain(|one| !is_in_group(one));
        self.active.extend(self.saved.remove(last).1.into_iter().filter(is_in_group));
    }
}

impl<'t> Reader<'t, '_> {
    /// Takes in the tokens after a `#pragma`.
    pub(super) fn pragma(&mut self, tokens: &[Token<'t>], regions: &mut Regions) {
        let words: Vec<_> = tokens.iter().map(|token| token.text).collect();
        let (space, name, length) = match words[..] {
            [] => return,
            [space @ ("GCC" | "clang" | "STDC"), name, ..] => (space, name, 2),
            [name, ..] => ("", name, 1),
        };
        let (title, rest, at) = (words[..length].join(" "), &tokens[length..], tokens[0]);
        if self.ignores(name) || self.ignores(&title) {
            return;
        }
        let what = format!("the pragma `{title}`");
        let says = |word: &str| rest.iter().any(|token| token.text.eq_ignore_ascii_case(word));
        match (space, name) {
            ("GCC", "optimize") => {
                regions.add(Setting::Options, self.optimize(&what, &options(rest), at));
            }
            ("GCC", "target") => {
                regions.add(Setting::Options, self.target(&what, &options(rest), at))
            }
            ("GCC", "push_options") => regions.push(Setting::Options),
            ("GCC", "pop_options") => regions.pop(Setting::Options),
            ("GCC", "reset_options") => regions.set(Setting::Options, None),
            ("clang", "attribute") => self.attribute_pragma(rest, regions),
            ("", "scalar_storage_order") => {
                let mark = self.mark(Effect::Layout, &what, name, at).filter(|_| says("big"));
                regions.set(Setting::StorageOrder, mark);
            }
            // To ask for vectors lets clang reorder a sum.
            ("clang", "loop") => {
                let asks = words.windows(3).any(|option| {
                    ["vectorize", "interleave"].iter().any(|start| option[0].starts_with(start))
                        && !matches!(option[2], "disable" | "1")
                });
                regions.add(
                    Setting::Unknown,
                    self.mark(Effect::Loose, &what, name, at).filter(|_| asks),
                );
            }
            ("", "omp") if !self.has_flag("-fopenmp") => {}
            ("", "acc") if !self.has_flag("-fopenacc") => {}
            ("", _) if is_among(name, HARMLESS) => {}
            (_, _) if !space.is_empty() && is_among(name, HARMLESS_QUALIFIED) => {}
            _ => match float_settings(name, &words[length..], regions) {
                // GCC ignores them all, even the standard's.
                Some(_) if self.compilation.family == Family::Gcc => {}
                Some(settings) => {
                    for (setting, effect) in settings {
                        let mark = effect.and_then(|effect| self.mark(effect, &what, name, at));
                        regions.set(Setting::Float(setting), mark);
                    }
                }
                None => {
                    let Some(mark) = self.mark(Effect::Unknown, &what, name, at) else { return };
                    self.named.extend(rest.iter().map(|token| (token.text, mark.clone())));
                    regions.add(Setting::Unknown, [mark]);
                }
            },
        }
    }

    /// `clang attribute push (…)`. Clang applies what it knows, so only the rest is left to us.
    fn attribute_pragma(&mut self, tokens: &[Token<'t>], regions: &mut Regions) {
        let mut verbs = tokens.iter().map(|token| token.text).take_while(|word| *word != "(");
        match verbs.find(|word| matches!(*word, "push" | "pop")) {
            Some("push") => regions.push(Setting::Attributes),
            Some(_) => regions.pop(Setting::Attributes),
            None => {}
        }
        for rest in (0..tokens.len()).map(|at| &tokens[at..]) {
            if let length @ 1.. = specifier_length(rest) {
                let mut marks = self.specifier(&rest[..length]);
                marks.retain(|mark| !matches!(mark.effect, Effect::Implies(_) | Effect::Needs(_)));
                regions.add(Setting::Attributes, marks);
            }
        }
    }
}

/// What a pragma about floats sets, and to what effect. `None` if it is not one that we know.
fn float_settings(
    name: &str,
    arguments: &[&str],
    regions: &mut Regions,
) -> Option<Vec<(&'static str, Option<Effect>)>> {
    let words: Vec<_> =
        arguments.iter().copied().filter(|it| !matches!(*it, "(" | ")" | ",")).collect();
    let loose = |is_loose: bool| is_loose.then_some(Effect::Loose);
    let contract = |value: &str| match value {
        "OFF" | "off" => ("contract", Some(Effect::Separates)),
        "fast" => ("contract", Some(Effect::Contracts(Contract::Fast))),
        _ => ("contract", Some(Effect::Contracts(Contract::On))),
    };
    match (name, &words[..]) {
        ("FP_CONTRACT" | "fp_contract", [value]) => Some(vec![contract(value)]),
        ("FENV_ROUND", [mode]) => Some(vec![("round", loose(*mode != "FE_DYNAMIC"))]),
        ("fp", options) => {
            let setting = |option: &[&str]| match *option {
                ["contract", value] => Some(contract(value)),
                ["reassociate", value] => Some(("reassociate", loose(value != "off"))),
                ["reciprocal", value] => Some(("reciprocal", loose(value != "off"))),
                ["eval_method", value] => Some(("eval_method", loose(value != "source"))),
                ["exceptions", _] => Some(("exceptions", None)),
                _ => None,
            };
            options.chunks(2).map(setting).collect()
        }
        ("float_control", options) => {
            match options.last() {
                Some(&"push") => regions.push(Setting::Float("")),
                Some(&"pop") => regions.pop(Setting::Float("")),
                _ => {}
            }
            match options {
                ["precise", "off", ..] => Some(vec![("precise", loose(true))]),
                ["precise", ..] => Some(vec![("precise", None), contract("on")]),
                ["push" | "pop"] | ["except", ..] => Some(Vec::new()),
                _ => None,
            }
        }
        _ => None,
    }
}
