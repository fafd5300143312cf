//! What a compiler's name and place say about the code that it builds. It is never run.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::Family;
use super::installation::Installation;
use super::name::{LAUNCHERS, name_of, numbers};
use crate::words::is_among;

/// Prefixes that name a wrapper of the host's compiler, and no target.
const WRAPPERS: &str = "musl c89 c99 afl hfuzz llvm apple color";

/// The names of gcc, clang and Microsoft's compiler, with their prefix and version.
static KNOWN: LazyLock<Regex> = LazyLock::new(|| {
    let kind = r"gcc|cc1?|cc1plus|c89|c99|clang|[gc]\+\+|clang\+\+|cl";
    let name = format!(r"^(?:([\w.-]+?)-)?(?:{kind})(?:-?(\d[\d.]*))?(?:-posix|-win32)?$");
    Regex::new(&name).expect("it is valid")
});

/// The folders that toolchains are unpacked in, with their version.
static RELEASE: LazyLock<Regex> = LazyLock::new(|| {
    let start = r"gcc-arm-none-eabi|arm-gnu-toolchain|gnu-tools-for-stm32|gcc|gcc/[\w-]+";
    Regex::new(&format!(r"(?:{start})[-./](\d\d?(?:\.\d){{0,2}})(?:[-/_]|\.\D)"))
        .expect("it is valid")
});

/// The default is that of a file which no command builds.
#[derive(Clone, Default)]
pub struct Compiler {
    pub name: String,
    /// Whose macros and types it has. For `cc`, that is told by what it links to.
    pub dialect: Family,
    /// Major, minor and patch, as far as they are known.
    pub version: Vec<u32>,
    pub(crate) target: Option<String>,
    pub(crate) installation: Option<Installation>,
}

fn version_in(name: &str) -> Option<Vec<u32>> {
    Some(numbers(KNOWN.captures(name)?.get(2)?.as_str()))
}

fn family_of(name: &str) -> Family {
    match name {
        _ if !KNOWN.is_match(name) && !name.contains("clang") => Family::Unnamed,
        _ if name.contains("clang") => Family::Clang,
        _ if ["gcc", "g++", "cc1"].iter().any(|part| name.contains(part)) => Family::Gcc,
        _ => Family::Unnamed,
    }
}

impl Compiler {
    /// The compiler of a command that runs in this folder, and its arguments.
    pub(crate) fn of<'w>(
        words: &'w [String],
        folder: &Path,
    ) -> Result<(Compiler, &'w [String]), String> {
        let is_program = |word: &String| !word.contains('=') && !word.starts_with('-');
        let is_known = |word: &String| is_program(word) && KNOWN.is_match(&name_of(word));
        let is_other = |word: &String| is_program(word) && !is_among(&name_of(word), LAUNCHERS);
        // A launcher has flags of its own, but none of these.
        let is_late = |word: &String| is_among(word, "-c* -o* -D* -I*");
        let at = words.iter().take_while(|word| !is_late(word)).position(is_known);
        let at = at.or(words.iter().position(is_other)).ok_or("its command names no compiler")?;
        let (word, name) = (&words[at], name_of(&words[at]));
        if matches!(&*name, "cl" | "clang-cl") {
            return Err(format!("`{name}` takes flags in Microsoft's form, which cannot be read"));
        }
        let installation = Installation::find(word, folder);
        let real_name = installation.as_ref().map_or(&*name, |found| &found.name);
        let dialect = match (family_of(&name), family_of(real_name)) {
            // Apple's `gcc` is clang.
            (Family::Gcc, _) if cfg!(target_os = "macos") && real_name == "gcc" => Family::Clang,
            (named, Family::Unnamed) => named,
            (_, real) => real,
        };
        let prefix = KNOWN.captures(&name).and_then(|parts| parts.get(1)).map(|it| it.as_str());
        let target = match prefix.filter(|prefix| !is_among(prefix, WRAPPERS)) {
            // It is in `lib/gcc/TARGET/VERSION`.
            None if name == "cc1" => word.rsplit('/').nth(2),
            prefix => prefix,
        };
        let in_path =
            || Some(numbers(RELEASE.captures(&word.replace('\\', "/"))?.get(1)?.as_str()));
        let mut version = version_in(&name).or(version_in(real_name)).unwrap_or_default();
        if dialect == Family::Gcc {
            let installed = installation.as_ref().and_then(|it| it.gcc_version(target, &version));
            let is_fuller = |other: &Vec<u32>| other.starts_with(&version);
            version = installed.or_else(in_path).filter(is_fuller).unwrap_or(version);
        } else if let Some(found) = installation.as_ref().filter(|_| dialect == Family::Clang) {
            version = found.clang_version(&version).unwrap_or(version);
        }
        let target = target.map(str::to_owned);
        Ok((Compiler { name, dialect, version, target, installation }, &words[at + 1..]))
    }

    /// By its name alone, since `cc` may be another compiler on the machine that builds.
    pub(crate) fn family(&self) -> Family {
        Some(family_of(&self.name)).filter(|named| *named == self.dialect).unwrap_or_default()
    }

    pub(crate) fn is_for_cpp(&self) -> bool {
        self.name.contains("++") || self.name == "cc1plus"
    }

    /// Whether its name says nothing about its target and its flags.
    pub(crate) fn is_unknown(&self) -> bool {
        !self.name.is_empty() && !KNOWN.is_match(&self.name)
    }

    /// The `-std` that it has unasked, where ours may have another.
    pub(crate) fn standard(&self) -> Option<&'static str> {
        Some(match (self.dialect, self.version.first()) {
            _ if self.name.starts_with("c89") => "c89",
            _ if self.name.starts_with("c99") => "c99",
            (Family::Gcc, Some(..5)) => "gnu89",
            (Family::Gcc, Some(..8)) | (Family::Clang, Some(..11)) => "gnu11",
            (Family::Gcc, Some(15..)) => "gnu23",
            _ => return None,
        })
    }
}
