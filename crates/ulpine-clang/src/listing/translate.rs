//! From a build's target and flags to those that make clang read the source in the same way.

use super::meaning::{self, Meaning};
use super::{arm, riscv};
use crate::compilation::flags::last_value;
use crate::compilation::{Compilation, Family};
use crate::words::is_among;

impl Compilation {
    /// Sets `flags` from these, which are the database's and then the user's.
    pub(super) fn translate(&mut self, sifted: &[String]) {
        let is_gcc = self.compiler.dialect == Family::Gcc;
        let mut flags = Vec::from_iter(self.compiler.standard().map(|name| format!("-std={name}")));
        for flag in sifted {
            let meaning = meaning::of(flag);
            if meaning == Meaning::Unknown || riscv::hides_fpu(flag) {
                self.doubt_flag(flag);
            }
            // A spec file can name programs to run.
            if meaning != Meaning::Harmless && !flag.starts_with("-specs=") {
                flags.push(flag.clone());
            }
        }
        let mut triple = self.target.clone().unwrap_or_else(|| std::env::consts::ARCH.to_owned());
        if triple.starts_with("riscv") {
            self.assumptions.extend(riscv::spell_out(&mut triple, &mut flags, is_gcc));
            self.target = self.target.take().and(Some(triple));
        } else if is_gcc && is_among(&triple, "arm* thumb*") && !triple.starts_with("arm64") {
            self.assumptions.extend(arm::spell_out(&triple, &mut flags));
            let is_bare = triple.contains("-eabi") && !triple.contains("linux");
            if last_value(&flags, "-mabi=").map_or(is_bare, |abi| abi == "aapcs") {
                flags.insert(0, "-fshort-enums".to_owned());
            }
        } else if is_gcc && last_value(&flags, "-march=").is_none() && is_i386(&triple, &flags) {
            flags.insert(0, "-march=i686".to_owned());
            self.assumptions.push("the compiler's default is -march=i686".to_owned());
        }
        if flags.iter().any(|flag| is_among(flag, "-march=native -mcpu=native")) {
            self.assumptions.push("the build's `native` processor is this machine's".to_owned());
        }
        let is_clang = self.family == Family::Clang;
        self.flags = flags.iter().filter_map(|flag| for_clang(flag, is_clang)).collect();
        if !self.has_feature("single-precision-constant") {
            self.flags.retain(|flag| !flag.ends_with("single-precision-constant"));
        }
    }
}

fn is_i386(triple: &str, flags: &[String]) -> bool {
    match flags.iter().rfind(|flag| is_among(flag, "-m32 -m64 -mx32")) {
        Some(width) => width == "-m32" && is_among(triple, "x86* i386* i486* i586* i686*"),
        None => is_among(triple, "i386* i486* i586* i686*"),
    }
}

fn for_clang(flag: &str, is_built_by_clang: bool) -> Option<String> {
    let same = match flag {
        "-fno-strict-overflow" => "-fwrapv",
        "-fstrict-overflow" if is_built_by_clang => return None,
        "-fstrict-overflow" | "-ftrapv" => "-fno-wrapv",
        // Clang before 18 knows only the draft's name.
        "-std=c23" | "-std=iso9899:2024" => "-std=c2x",
        "-std=gnu23" => "-std=gnu2x",
        "-ansi" => "-std=c89",
        "-fsingle-precision-constant" if is_built_by_clang => return None,
        // It states the version of the build's gcc.
        _ if flag.starts_with("-fgnuc-version=") && !is_built_by_clang => return None,
        _ => flag,
    };
    Some(same.to_owned())
}

/// The words of one of the translated flags. Some are for clang's front end alone.
pub(super) fn words(flag: &str) -> Vec<String> {
    let inner = match flag.split_once('=') {
        _ if flag == "-fsingle-precision-constant" => vec!["-cl-single-precision-constant"],
        Some((name, value)) if name.starts_with("-target-") => vec![name, value],
        _ => return vec![flag.to_owned()],
    };
    inner.into_iter().flat_map(|word| ["-Xclang", word]).map(str::to_owned).collect()
}
