//! Which language a file is compiled as.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;
use ulpine_ir::Error;

use crate::compilation::Sifted;
use crate::words::is_among;

const CPP_EXTENSIONS: &str = "C CPP cc cp cpp cxx c++ cppm ii ino mm cu hh hpp hxx h++ tcc";

/// What clang says of C++ when it reads it as C. C++'s own headers have no extension.
static SIGNS_OF_CPP: LazyLock<Regex> = LazyLock::new(|| {
    let word = r"class|namespace|template|using|constexpr";
    let signs = format!(r#"unknown type name '(?:{word})'|'\w+' file not found|extern "C""#);
    Regex::new(&signs).expect("it is valid")
});

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    C,
    Cpp,
    Other,
}

impl Language {
    /// An `-x` holds for the files that follow it, until the next.
    pub(super) fn of(file: &Path, command: &Sifted, is_for_cpp: bool) -> Language {
        let is_it = |operand: &String| Path::new(operand).file_name() == file.file_name();
        let at = command.operands.iter().position(is_it).unwrap_or(command.operands.len());
        let extension = file.extension().and_then(|it| it.to_str()).unwrap_or_default();
        match command.languages.get(at).and_then(Option::as_deref) {
            Some("c" | "cpp-output") => Language::C,
            Some(name) if name.contains("c++") => Language::Cpp,
            Some(_) => Language::Other,
            None if is_among(extension, "c i") && !is_for_cpp => Language::C,
            None if is_among(extension, "c i") || is_among(extension, CPP_EXTENSIONS) => {
                Language::Cpp
            }
            None => Language::Other,
        }
    }
}

pub(super) fn refusal(file: &Path) -> Error {
    Error::Input(format!("{}: this is C++, and C++ is not read; only C is", file.display()))
}

/// Adds to clang's errors if they suggest that a file with a C name holds C++.
pub fn with_note_on_cpp(error: Error) -> Error {
    match error {
        Error::Compile(said) if SIGNS_OF_CPP.is_match(&said) => {
            Error::Compile(format!("{said}\nnote: this looks like C++, and C++ is not read"))
        }
        other => other,
    }
}
