//! What a cache needs of clang: a unit as bytes, and all that the unit was made from.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ulpine_ir::Error;
use ulpine_ir::source::Sources;

use super::{Clang, Edits, Unit, target};
use crate::Build;
use crate::arithmetic::Arithmetic;
use crate::compilation::Compilation;
use crate::tree::Node;
use crate::tree::codec::{Reader, Stored, Writer};

/// What clang makes of a target and flags.
pub struct Setup {
    pub program: PathBuf,
    /// Its version and its whole internal command, less what differs from run to run.
    pub description: String,
    /// Where it looks for headers.
    pub folders: Vec<PathBuf>,
}

impl Clang<'_> {
    /// The file should be empty, and alone in its folder. `None` if clang does not say.
    pub fn setup(&self) -> Result<Option<Setup>, Error> {
        let output = self.run(&Edits::default(), &["-E", "-w", "-v"])?;
        let said = String::from_utf8_lossy(&output.stderr);
        let lines = said.lines().skip_while(|line| !line.ends_with("search starts here:"));
        let list = lines.take_while(|line| *line != "End of search list.");
        let names = list.filter_map(|line| line.strip_prefix(' '));
        let folders =
            names.map(|name| PathBuf::from(name.trim_end_matches(" (framework directory)")));
        let folders = folders.filter(|folder| !folder.starts_with(self.scratch.path())).collect();
        let here = std::env::current_dir().unwrap_or_default();
        let description = said
            .replace(&*self.scratch.path().to_string_lossy(), "")
            .replace(&*Path::new(&self.file).with_file_name("").to_string_lossy(), "")
            .replace(&format!("compilation-dir={}", here.display()), "");
        let is_whole = said.contains("End of search list.") && !said.contains("(headermap)");
        Ok(is_whole.then(|| Setup { program: self.program.clone(), description, folders }))
    }

    /// The file and all its headers, the system's too, as far as clang gets with no edits.
    pub fn all_files(&self) -> Result<BTreeSet<String>, Error> {
        self.run(&Edits::default(), &["-E", "-w", "-Xclang", "-sys-header-deps"])?;
        Ok(self.user_files())
    }
}

impl Unit {
    pub(crate) fn put(&self, to: &mut Writer) -> Option<()> {
        let Unit { root, sources, target: _, compilation, arithmetic: _, user_files } = self;
        root.put(to)?;
        Vec::from_iter(sources.names().map(str::to_owned)).put(to)?;
        Vec::from_iter(user_files.iter().cloned()).put(to)?;
        // The rest of a compilation is not changed by parsing.
        let Compilation { doubts, warnings, assumptions, .. } = compilation;
        [doubts, warnings, assumptions].into_iter().try_for_each(|list| list.put(to))
    }

    pub(crate) fn take(options: &Build, listed: &Compilation, from: &mut Reader) -> Option<Unit> {
        let (root, names) = <(Node, Vec<String>)>::take(from)?;
        let mut sources = Sources::new([names.first()?.as_str()]);
        for name in &names {
            sources.intern(name);
        }
        Some(Unit {
            target: target::read(&root).ok()?,
            arithmetic: Arithmetic::new(options, listed, &root),
            root,
            sources: sources.into(),
            user_files: Vec::take(from)?.into_iter().collect(),
            compilation: Compilation {
                doubts: Stored::take(from)?,
                warnings: Stored::take(from)?,
                assumptions: Stored::take(from)?,
                ..listed.clone()
            },
        })
    }
}
