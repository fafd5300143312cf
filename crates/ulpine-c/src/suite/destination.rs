//! Where `tests.c` goes, and how it names the sources from there.

use std::path::{Component, Path, PathBuf};

use ulpine_ir::source::identity;

use crate::{Error, file};

pub(crate) const TESTS: &str = "tests.c";

/// Every version has begun the file so.
pub(super) const SIGNATURE: &str = "/* Tests written by Ulpine.";

/// The last comment, which holds a digest of all before it.
const SEAL: &str = "/* Ulpine replaces this file unless it is edited: ";

/// It is checked before the analysis, so that a wrong path fails at once.
pub(crate) struct Destination {
    folder: PathBuf,
    /// That folder and the working one, with no links in them.
    out: PathBuf,
    here: PathBuf,
}

impl Destination {
    pub(crate) fn new(folder: &Path) -> Result<Destination, Error> {
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let (here, out) = (identity("."), identity(folder));
        refuse_anothers(&folder.join(TESTS))?;
        Ok(Destination { folder: folder.to_owned(), out, here })
    }

    /// Writes the file, and gives its path.
    pub(super) fn write(&self, text: &str) -> Result<PathBuf, Error> {
        let path = self.folder.join(TESTS);
        // The analysis may have taken hours.
        refuse_anothers(&path)?;
        let text = format!("{text}\n{SEAL}{} */\n", digest(text));
        file::write(&path, &text)?;
        Ok(path)
    }

    /// How `tests.c` names a file, with its quotes or angle brackets.
    pub(super) fn name(&self, source: &Path) -> Result<String, Error> {
        include(&identity(source), &self.out, &self.here)
    }
}

/// White space does not count, since editors and version control change it unasked.
fn digest(text: &str) -> String {
    let hash = hmac_sha256::Hash::hash(text.split_whitespace().collect::<String>().as_bytes());
    hash[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Fails if there is a file here that is not as we wrote it.
fn refuse_anothers(path: &Path) -> Result<(), Error> {
    let refusal = |problem| {
        Err(Error::Input(format!(
            "{}: {problem}; move it, or choose another --out",
            path.display()
        )))
    };
    if !path.is_file() {
        return if path.exists() { refusal("it is not a regular file") } else { Ok(()) };
    }
    let bytes = std::fs::read(path).map_err(Error::io(path))?;
    let text = String::from_utf8_lossy(&bytes);
    let text = text.trim_start_matches('\u{feff}');
    match text.rsplit_once(SEAL) {
        _ if !text.is_empty() && !text.starts_with(SIGNATURE) => {
            refusal("Ulpine did not write this file, and will not replace it")
        }
        Some((tests, seal)) if seal.trim_end() != format!("{} */", digest(tests)) => {
            refusal("this file has been edited since Ulpine wrote it")
        }
        _ => Ok(()),
    }
}

/// Inside the working folder the path is relative, so that the tests can move with their project.
fn include(source: &Path, out: &Path, here: &Path) -> Result<String, Error> {
    let shared = source.components().zip(out.components()).take_while(|(a, b)| a == b).count();
    let up = out.components().skip(shared).map(|_| Component::ParentDir);
    let relative: PathBuf = up.chain(source.components().skip(shared)).collect();
    let is_local = source.starts_with(here) && out.starts_with(here);
    // A header's name has no escapes, so the path must do without the character that ends it.
    let spell = |path: &Path, open: char, close: char| {
        let text = path.to_str().filter(|text| !text.contains([close, '\n', '\r']))?;
        Some(format!("{open}{text}{close}"))
    };
    let spelled = spell(if is_local { &relative } else { source }, '"', '"')
        .or_else(|| spell(source, '<', '>'));
    spelled.ok_or_else(|| {
        Error::Input(format!("{}: C cannot #include a file with this path", source.display()))
    })
}
