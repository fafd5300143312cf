//! What a compiler's name says about the code that it builds.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use super::Family;
use crate::source::identity;

/// These run the compiler that follows them.
const LAUNCHERS: [&str; 5] = ["ccache", "sccache", "distcc", "icecc", "env"];

/// The names of gcc, clang and Microsoft's compiler, and their prefix.
static KNOWN: LazyLock<Regex> = LazyLock::new(|| {
    let (kind, version) = (r"gcc|cc|c89|c99|clang|[gc]\+\+|clang\+\+|cl", r"[\d.]+|posix|win32");
    Regex::new(&format!(r"^(?:([\w.-]+?)-)?(?:{kind})(?:-(?:{version}))*$")).expect("it is valid")
});

/// On ARM with no operating system, gcc makes `int32_t` a `long`.
const LONG_TYPES: [(&str, &str); 4] = [
    ("__INT32_TYPE__", "long int"),
    ("__UINT32_TYPE__", "long unsigned int"),
    ("__INT_LEAST32_TYPE__", "long int"),
    ("__UINT_LEAST32_TYPE__", "long unsigned int"),
];

pub(super) struct Compiler {
    name: String,
    /// Where it may be installed.
    folders: Vec<PathBuf>,
}

fn name_of(word: &str) -> String {
    let name = word.rsplit(['/', '\\']).next().unwrap_or(word).to_lowercase();
    name.trim_end_matches(".exe").to_owned()
}

impl Compiler {
    /// The compiler of a command that runs in this folder, and its arguments.
    pub(super) fn of<'w>(
        words: &'w [String],
        folder: &Path,
    ) -> Result<(Compiler, &'w [String]), String> {
        let is_program = |word: &String| !word.contains('=') && !word.starts_with('-');
        let is_known = |word: &String| is_program(word) && KNOWN.is_match(&name_of(word));
        let is_other = |word: &String| is_program(word) && !LAUNCHERS.contains(&&*name_of(word));
        // A launcher has flags of its own, but none of these.
        let is_late = |word: &String| ["-c", "-o", "-D", "-I"].iter().any(|f| word.starts_with(f));
        let at = words.iter().take_while(|word| !is_late(word)).position(is_known);
        let at = at.or(words.iter().position(is_other)).ok_or("its command names no compiler")?;
        let name = name_of(&words[at]);
        if matches!(&*name, "cl" | "clang-cl") {
            return Err(format!("`{name}` takes flags in Microsoft's form, which cannot be read"));
        }
        let folders = match Path::new(&words[at]).parent() {
            Some(bin) if words[at].contains('/') => vec![folder.join(bin)],
            _ => std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect(),
        };
        Ok((Compiler { name, folders }, &words[at + 1..]))
    }

    pub(super) fn family(&self) -> Family {
        match &self.name {
            name if name.contains("clang") => Family::Clang,
            name if name.contains("gcc") || name.contains("g++") => Family::Gcc,
            _ => Family::Unnamed,
        }
    }

    pub(super) fn is_for_cpp(&self) -> bool {
        self.name.contains("++")
    }

    /// Its name, if that says nothing about its target.
    pub(super) fn unknown_name(&self) -> Option<&str> {
        Some(&*self.name).filter(|name| !KNOWN.is_match(name))
    }

    /// A prefix of one word, as in `musl-gcc`, mostly names a wrapper and no target.
    fn prefix(&self) -> Option<&str> {
        let prefix = KNOWN.captures(&self.name)?.get(1)?.as_str();
        (prefix.contains('-') || matches!(prefix, "avr" | "msp430")).then_some(prefix)
    }

    /// Clang needs a width for RISC-V, and `-march` overrides it.
    pub(super) fn target(&self) -> Option<String> {
        Some(self.prefix()?.replace("riscv-", "riscv32-"))
    }

    /// What it does unasked, and clang does not. Its types hold only for its own target.
    pub(super) fn implied_flags(&self, is_retargeted: bool) -> Vec<String> {
        let Some(target) = self.prefix() else { return Vec::new() };
        let is_bare_arm = target.starts_with("arm") && target.ends_with("-eabi");
        let mut flags = Vec::new();
        if is_bare_arm && !self.name.contains("clang") {
            flags.push("-fshort-enums".to_owned());
            for (name, ty) in LONG_TYPES.iter().filter(|_| !is_retargeted) {
                flags.extend([format!("-U{name}"), format!("-D{name}={ty}")]);
            }
        }
        if let Some(headers) = self.library(target) {
            flags.extend(["-nostdlibinc".to_owned(), format!("-idirafter{}", headers.display())]);
        }
        flags
    }

    /// The headers of the C library that is installed with a cross compiler.
    fn library(&self, target: &str) -> Option<PathBuf> {
        let program =
            self.folders.iter().map(|bin| bin.join(&self.name)).find(|at| at.is_file())?;
        let root = identity(program).parent()?.parent()?.to_owned();
        let places = [format!("{target}/include"), format!("lib/{target}/include")];
        let places = places.into_iter().chain([format!("{target}/libc/usr/include")]);
        places.map(|place| root.join(place)).find(|headers| headers.join("math.h").is_file())
    }
}
