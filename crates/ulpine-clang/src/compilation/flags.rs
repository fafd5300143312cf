//! Picks out of a compiler's command the flags that may bear on what the source means.
//!
//! Such a command may come from anyone. Only known sorts of flag pass, so that none can make clang
//! load a plugin, run a program or write a file.

use std::path::Path;

use super::resolve;
use crate::words::is_among;

/// These take a path, joined to them or as the next word.
const PATHS: [&str; 8] =
    ["-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros", "-isysroot", "--sysroot"];

/// The other flags that pass.
const MEANINGFUL: &str = "-f* -m* -O* -std=* -ansi -nostdinc -nostdlibinc -pthread -trigraphs \
    -undef -specs=* -target-cpu=* -target-feature=* -target-abi=*";

/// Those that would run code.
const DANGEROUS: &str = "-fplugin* -fpass-plugin* -mllvm* -mmlir* -load* -wrapper*";

/// Those about output, warnings and linking, which go without a word.
const IRRELEVANT: &str = "-c -S -E -P -C -H -o* -M* -W* -R* -w -g* -v -l* -L* -T* -u* -e -z -s -r \
    -p -pg -pie -no-pie -pipe -pedantic* -static* -shared* -rdynamic -rpath -install_name \
    -nostdlib* -nostartfiles -nodefaultlibs -nolibc -nostdinc++ -stdlib=* -rtlib=* --rtlib=* \
    -unwindlib=* --unwindlib=* --ld-path=* -save-temps* --save-temps* -Qunused-arguments -Qn \
    -Xlinker -Xassembler --coverage -coverage --param* -dump* -aux-info -integrated-as \
    -no-integrated-as -no-canonical-prefixes -pass-exit-codes --serialize-diagnostics \
    -index-store-path --oslib=* --gcc-toolchain=* --gcc-install-dir=* -std=c++* -std=gnu++* \
    --crt0=* -fdiagnostics* -fcolor-diagnostics -fmessage-length* \
    -fcrash-diagnostics* -fdump* -fdebug* -fdep* -fprofile* -ftest-coverage -fcoverage* -ftime* \
    -fproc-stat* -fstack-usage -fsave-optimization* -foptimization-record* -fmodule* -module* \
    -flto* -framework -filelist -meabi -mthread-model";

/// The flags that do not pass and whose value is the next word.
const SEPARATE: &str = "-o -MF -MT -MQ -MJ -L -l -T -B -F -u -e -z -Xlinker -Xassembler -mllvm \
    -mmlir -meabi -mthread-model -include-pch -load -wrapper --param --config -ftrapv-handler \
    -framework -filelist -rpath -install_name -dumpbase -dumpbase-ext -dumpdir -aux-info \
    --serialize-diagnostics -index-store-path -iprefix -iwithprefix -iwithprefixbefore \
    -iwithsysroot -iframework -isystem-after -ivfsoverlay -resource-dir";

/// Other spellings of flags that pass, and the usual one.
const SYNONYMS: [(&str, &str); 8] = [
    ("--std", "-std="),
    ("--specs", "-specs="),
    ("-specs", "-specs="),
    ("--language", "-x"),
    ("--define-macro", "-D"),
    ("--undefine-macro", "-U"),
    ("--include-directory", "-I"),
    ("--include", "-include"),
];

#[derive(Default)]
pub struct Sifted {
    /// Each is one word, with its path made good from the working folder.
    pub kept: Vec<String>,
    /// The flags that did not pass and might have mattered.
    pub left_out: Vec<String>,
    /// The words of those, of warnings and of operands. Clang gets them only from the user.
    pub withheld: Vec<String>,
    /// The words that are no flags, such as the file's name.
    pub operands: Vec<String>,
    /// For each operand, and then for the end of the command, the `-x` that is in force.
    pub languages: Vec<Option<String>>,
    pub target: Option<String>,
}

pub fn is_macro(flag: &str) -> bool {
    flag.starts_with("-D") || flag.starts_with("-U")
}

pub fn is_include(flag: &str) -> bool {
    PATHS.iter().any(|start| flag.starts_with(start))
}

pub(crate) fn takes_value(flag: &str) -> bool {
    is_among(flag, SEPARATE)
}

/// The value of the last flag that begins so.
pub(crate) fn last_value<'f>(flags: &'f [String], start: &str) -> Option<&'f str> {
    flags.iter().rev().find_map(|flag| flag.strip_prefix(start))
}

impl Sifted {
    /// The paths in these words are from this folder.
    pub fn new(words: &[String], folder: &Path) -> Sifted {
        let (mut sifted, mut language) = (Sifted::default(), None);
        let words = in_usual_spelling(words);
        let mut words = words.iter().map(|(word, is_wrapped)| (word.as_str(), *is_wrapped));
        while let Some((word, is_wrapped)) = words.next() {
            let mut next = || words.next().unwrap_or_default().0;
            let mut value = |flag: &str| match &word[flag.len()..] {
                "" => next(),
                joined if flag.starts_with("--") => joined.trim_start_matches('='),
                joined => joined,
            };
            let is_dangerous = is_among(word, DANGEROUS);
            let is_irrelevant = is_among(word, IRRELEVANT) && !is_dangerous;
            if takes_value(word) {
                let value = value(word);
                // CMake names the header itself too.
                if !is_irrelevant && !value.contains("cmake_pch.") {
                    sifted.leave_out(&[word, value], is_wrapped);
                }
            } else if let Some(flag) = PATHS.iter().find(|flag| word.starts_with(**flag)) {
                sifted.path(flag, value(flag), folder);
            } else if is_macro(word) {
                sifted.define(&word[..2], value(&word[..2]));
            } else if word == "-target" || is_among(word, "--target --target=*") {
                let name = value(word.split('=').next().unwrap_or(word));
                sifted.target = Some(name.to_owned()).filter(|name| !name.starts_with('@'));
            } else if word == "-arch" {
                sifted.target.get_or_insert(format!("{}-apple-macosx", value(word)));
            } else if word.starts_with("-x") {
                language = Some(value("-x").to_owned()).filter(|name| name != "none");
            } else if !word.starts_with('-') {
                sifted.operands.push(word.to_owned());
                sifted.languages.push(language.clone());
                sifted.withhold(word, is_wrapped);
            } else if is_irrelevant && !is_among(word, "-nostdlibinc -undef") {
                sifted.withheld.extend(is_among(word, "-Wno-*").then(|| word.to_owned()));
            } else if is_among(word, MEANINGFUL) && !is_dangerous && !word.contains('@') {
                sifted.kept.push(word.to_owned());
            } else {
                sifted.leave_out(&[word], is_wrapped);
            }
        }
        sifted.languages.push(language);
        sifted
    }

    fn leave_out(&mut self, words: &[&str], is_wrapped: bool) {
        self.left_out.push(words.join(" "));
        words.iter().for_each(|word| self.withhold(word, is_wrapped));
    }

    fn withhold(&mut self, word: &str, is_wrapped: bool) {
        self.withheld.extend(is_wrapped.then(|| "-Xclang".to_owned()));
        self.withheld.push(word.to_owned());
    }

    fn path(&mut self, flag: &str, path: &str, folder: &Path) {
        let is_file = matches!(flag, "-include" | "-imacros");
        // A file that is not in the folder is sought among the headers, and `=` is the sysroot.
        let is_elsewhere =
            if is_file { !folder.join(path).exists() } else { path.starts_with('=') };
        let path = match is_elsewhere || path == "-" {
            true => path.to_owned(),
            false => resolve(folder, path).to_string_lossy().into_owned(),
        };
        let joint = if flag == "--sysroot" { "=" } else { "" };
        let list = if path.starts_with(['-', '@']) { &mut self.left_out } else { &mut self.kept };
        list.push(format!("{flag}{joint}{path}"));
    }

    fn define(&mut self, flag: &str, text: &str) {
        if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.leave_out(&[&format!("{flag}{text}")], false);
        // It swaps `memcpy` and its like for wrappers that do the same, and that we have no model of.
        } else if !text.starts_with("_FORTIFY_SOURCE") {
            self.kept.push(format!("{flag}{text}"));
        }
    }
}

/// Each word, and whether it follows `-Xclang`. The flags that a word hands on to a later stage of
/// the compiler are sifted like any others.
fn in_usual_spelling(words: &[String]) -> Vec<(String, bool)> {
    let (mut words, mut usual) = (words.iter().cloned(), Vec::new());
    while let Some(word) = words.next() {
        let (name, joined) = word.split_once('=').map_or((&*word, None), |(a, b)| (a, Some(b)));
        if let Some(list) = word.strip_prefix("-Wp,") {
            // Here `-MD` has a value, as `-MF` has.
            let part = |part| if is_among(part, "-MD -MMD") { "-MF" } else { part };
            usual.extend(list.split(',').map(|flag| (part(flag).to_owned(), false)));
        } else if let Some((_, start)) = SYNONYMS.iter().find(|(other, _)| *other == name) {
            let value = joined.map(str::to_owned).or_else(|| words.next()).unwrap_or_default();
            usual.push((format!("{start}{value}"), false));
        } else if word == "-Xclang" {
            usual.extend(words.next().map(|word| (word, true)));
        } else if word != "-Xpreprocessor" && !word.is_empty() {
            usual.push((word, false));
        }
    }
    usual
}
