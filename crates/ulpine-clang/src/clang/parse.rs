//! From a file to its tree, with what clang rejects and GCC takes put right on the way.

use std::fs;
use std::path::Path;

use ulpine_ir::{Error, Harness};

use super::{Clang, Edits, Unit, extension, known, normalise, target};
use crate::arithmetic::Arithmetic;
use crate::compilation::Family;
use crate::tree::Node;

/// Clang holds a handler to the rules of its target, which may not be the one that the code is for.
/// It has no rules for this other name of the attribute.
const ANY_INTERRUPT: &[&str] =
    &["-Dinterrupt=interrupt_handler", "-D__interrupt__=__interrupt_handler__"];

impl Clang<'_> {
    pub fn parse(&self, edits: &Edits) -> Result<Unit, Error> {
        let mut dump = self.dump(edits, &[])?;
        let said = String::from_utf8_lossy(&dump.output.stderr);
        let missed = Harness::missed_in(&said);
        if !edits.prelude.contains(&missed) {
            return self.parse(&Edits { prelude: missed + &edits.prelude, ..edits.clone() });
        }
        if let Some(corrected) = without_vfpcc(&said, edits) {
            return self.parse(&corrected);
        }
        if said.lines().any(|line| line.contains("error: ") && line.contains("interrupt")) {
            let second = self.dump(edits, ANY_INTERRUPT)?;
            dump = if second.output.status.success() { second } else { dump };
        }
        let (mut root, mut sources) = self.tree_of(dump)?;
        let located = |problem| Error::Input(format!("{}: {problem}", self.file));
        let target = target::read(&root).map_err(located)?;
        let (compilation, user_files) = (self.compilation.clone(), self.user_files());
        let text = self.run(edits, &["-E", "-w"])?;
        if !text.status.success() {
            return Err(self.failure(&text));
        }
        let text = String::from_utf8_lossy(&text.stdout);
        known::check(&mut root, &compilation.ignore, &sources);
        if compilation.family != Family::Clang
            && !compilation.ignore.iter().any(|it| it == "_Generic")
        {
            known::check_selections(&mut root, &sources);
        }
        normalise::spellings(&mut root);
        extension::mark(&mut root, &text, &compilation, &user_files, &mut sources);
        let is_users = |node: &Node| user_files.contains(sources.name(node.name_span().file));
        normalise::overloads(&mut root, is_users, &compilation.ignore);
        normalise::redeclarations(&mut root);
        normalise::inlining(&mut root);
        let arithmetic = Arithmetic::new(self.options, &compilation, &root);
        Ok(Unit { root, sources: sources.into(), target, compilation, arithmetic, user_files })
    }
}

/// Older CMSIS headers clobber `"vfpcc"`, which only GCC knows. This puts `"cc"` there, in the files
/// that clang's errors name, and keeps each offset.
fn without_vfpcc(said: &str, edits: &Edits) -> Option<Edits> {
    said.contains("unknown register name 'vfpcc'").then_some(())?;
    let clobber = regex::bytes::Regex::new(r#""vfpcc""#).expect("it is valid");
    let mut corrected = edits.clone();
    for name in said
        .lines()
        .filter_map(|line| line.split(':').next())
        .filter(|name| Path::new(name).is_file())
    {
        let text = corrected.files.get(name).cloned().or_else(|| fs::read(name).ok())?;
        corrected
            .files
            .insert(name.to_owned(), clobber.replace_all(&text, br#""cc"   "#).into_owned());
    }
    (corrected.files != edits.files).then_some(corrected)
}
