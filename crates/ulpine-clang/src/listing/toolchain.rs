//! Completes each file's profile of its toolchain: target, flags, macros, library and doubts.

use super::meaning::{self, Meaning};
use super::probe::{self, Answer};
use super::{predefined, translate};
use crate::Build;
use crate::compilation::flags::last_value;
use crate::compilation::name::numbers;
use crate::compilation::{Compilation, Family, Sifted};
use crate::words::is_among;

/// `users` is the flags of the options.
pub(super) fn profile(options: &Build, users: &Sifted, files: &mut [&mut Compilation]) {
    files.iter_mut().for_each(|file| file.take_flags(options, users));
    let answers = probe::ask(options, files);
    for (file, answer) in files.iter_mut().zip(answers) {
        file.take_answer(options, &answer);
        file.flags.extend(users.withheld.iter().cloned());
    }
}

impl Compilation {
    fn take_flags(&mut self, options: &Build, users: &Sifted) {
        let stated = users.target.clone().or(options.target.clone()).or(self.target.take());
        let name = self.compiler.name.clone();
        if self.compiler.is_unknown() && stated.is_none() {
            let noun = format!("the compiler `{name}`, whose target only --target can tell");
            self.doubt(&name, noun);
        } else if self.compiler.is_unknown() {
            self.assumptions.push(format!("`{name}` has clang's types and macros"));
        }
        self.target = stated.or(self.compiler.target.clone());
        let sifted = [&self.listed[..], &users.kept].concat();
        let is_given = |flag: &&String| is_among(flag, "-f* -m* -O* -std=* -ansi -specs=*");
        self.given = sifted.iter().filter(is_given).cloned().collect();
        if let Some(version) = last_value(&sifted, "-fgnuc-version=")
            && self.family != Family::Clang
        {
            (self.compiler.dialect, self.compiler.version) = (Family::Gcc, numbers(version));
        }
        users.left_out.iter().for_each(|flag| self.doubt_flag(flag));
        self.translate(&sifted);
        self.find_headers();
    }

    fn take_answer(&mut self, options: &Build, answer: &Answer) {
        let Answer { refused, macros, lacks_headers } = answer;
        self.flags.retain(|flag| !refused.contains(flag));
        for flag in refused.iter().filter(|flag| meaning::of(flag) == Meaning::Understood) {
            self.doubt(flag, format!("the flag `{flag}` on this target"));
        }
        self.lacks_library = *lacks_headers && self.may_lack_library();
        self.has_glibc = macros.has("__GLIBC__") && !self.lacks_library;
        self.library = self.identify_library(macros);
        let mut first = predefined::changes(self, macros);
        match (self.compiler.dialect, self.target.clone()) {
            // Clang refuses the target, and the file is to fail.
            _ if macros.0.is_empty() => {}
            (Family::Gcc, Some(target)) if !macros.is_known_for_gcc() => {
                self.doubt(&target, format!("the types that gcc has on `{target}`"));
            }
            (Family::Gcc, _) => {
                let version = self.compiler.version.iter().map(u32::to_string);
                self.assumptions.push(match version.collect::<Vec<_>>().join(".") {
                    unknown if unknown.is_empty() => "the compiler is gcc 7 or later".to_owned(),
                    version => format!("the compiler is gcc {version}"),
                });
            }
            (Family::Unnamed, Some(_)) if macros.is_bare() => {
                let sentence = "enumerations and `int_fast8_t` and its kin have clang's sizes";
                self.assumptions.push(sentence.to_owned());
            }
            _ => {}
        }
        // Gcc reads it before each file.
        let reads_predef =
            self.has_glibc && macros.has("_STDC_PREDEF_H") && !self.is_freestanding();
        if self.compiler.dialect == Family::Gcc && reads_predef {
            first.push("-includestdc-predef.h".to_owned());
        }
        self.library = options.libm.or(self.library);
        let words = self.flags.iter().flat_map(|flag| translate::words(flag));
        self.flags = first.into_iter().chain(words).collect();
    }
}
