//! Keeps each file's syntax tree, so that clang is run only on those that may have changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use ulpine_clang::Build;
use ulpine_clang::clang::Clang;
use ulpine_clang::compilation::{Compilation, is_macro};
use ulpine_clang::configure::{Parsed, Request};

use super::digest::{self, Digest};
use super::includes::{Scans, is_unsteady};
use super::options::of_compilation;
use super::store::Store;
use crate::Error;

/// With a flag that holds one of these, clang reads more than headers, or finds them in another way.
const INDIRECT: [&str; 7] = [
    "-ivfsoverlay",
    "-include-pch",
    "-fmodule",
    "-fplugin",
    "--config",
    "-remap-file",
    "-iframework",
];

/// A digest of clang and of what it makes of some flags, and the folders in which it then looks.
type Setup = (Digest, Vec<PathBuf>);

/// The first line of an entry: the digest of all that its tree was made from, and the files read.
type Heading = (String, BTreeSet<String>);

#[derive(Default)]
pub(super) struct Trees {
    options: Digest,
    scans: Scans,
    setups: Mutex<FxHashMap<Digest, Arc<OnceLock<Option<Setup>>>>>,
    /// For each file and further target, a digest of all that its tree was made from, if there is one.
    units: Mutex<FxHashMap<(PathBuf, Option<String>), Digest>>,
    pub hits: AtomicU64,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Trees {
    pub(super) fn new(options: Digest) -> Trees {
        Trees { options, ..Trees::default() }
    }

    pub(super) fn unit(&self, file: &Compilation) -> Option<Digest> {
        locked(&self.units).get(&(file.path.clone(), file.further_target.clone())).copied()
    }

    pub(super) fn parse(
        &self,
        store: &Store,
        request: &Request,
        file: &Compilation,
    ) -> Result<Parsed, Error> {
        let Some((setup, folders)) = self.setup(request.options, file) else {
            return Parsed::new(request, file);
        };
        let name = digest::of((self.options, request.is_shared, of_compilation(file)));
        let digest_of =
            |read: &_| Some(digest::of((name, setup, self.scans.digest(read, &folders)?)));
        let note = |digest| {
            locked(&self.units).insert((file.path.clone(), file.further_target.clone()), digest)
        };
        let stored = store.read(name).and_then(|bytes| {
            let (heading, tree) = bytes.split_at(bytes.iter().position(|byte| *byte == b'\n')?);
            let (then, read): Heading = serde_json::from_slice(heading).ok()?;
            let now = digest_of(&read).filter(|now| now.to_string() == then)?;
            Some((now, Parsed::from_bytes(request.options, file, &tree[1..])?))
        });
        if let Some((digest, parsed)) = stored {
            note(digest);
            self.hits.fetch_add(1, Relaxed);
            return Ok(parsed);
        }
        let mut read = Clang::new(request.options, file)?.all_files()?;
        // This reads them before clang does, so that an edit in between is seen.
        digest_of(&read);
        let parsed = Parsed::new(request, file)?;
        // A `--param` may have chosen other headers.
        read.extend(parsed.unit.user_files.iter().cloned());
        // A clang that was stopped may have been taken at its word.
        let is_stopped = request.options.stop.as_ref().is_some_and(|stop| stop.load(Relaxed));
        if let Some(digest) =
            digest_of(&read).filter(|_| !is_stopped && self.scans.are_unchanged(&read))
        {
            note(digest);
            if let (Ok(heading), Some(tree)) =
                (serde_json::to_vec(&(digest.to_string(), read)), parsed.to_bytes())
            {
                store.write(name, &[&heading[..], b"\n", &tree].concat());
            }
        }
        Ok(parsed)
    }

    /// Clang is asked once for all the files that differ only in their macros.
    fn setup(&self, options: &Build, file: &Compilation) -> Option<Setup> {
        let is_opaque = |flag: &String| {
            is_unsteady(flag.as_bytes()) || INDIRECT.iter().any(|it| flag.contains(it))
        };
        if file.flags.iter().any(is_opaque) {
            return None;
        }
        let flags =
            file.flags.iter().filter(|flag| !is_macro(flag) || flag.len() == 2).cloned().collect();
        let mut plain =
            Compilation { path: PathBuf::new(), flags, listed: Vec::new(), ..file.clone() };
        let cell = locked(&self.setups).entry(of_compilation(&plain)).or_default().clone();
        let ask = || {
            let folder = tempfile::tempdir().ok()?;
            plain.path = folder.path().join("empty.c");
            std::fs::write(&plain.path, "").ok()?;
            let setup = Clang::new(options, &plain).ok()?.setup().ok()??;
            let program = std::fs::read(locate(&setup.program)?).ok()?;
            Some((digest::of((digest::of_bytes(&program), setup.description)), setup.folders))
        };
        cell.get_or_init(ask).clone()
    }
}

/// The file that runs under this name.
fn locate(program: &Path) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = match program.components().count() {
        1 => std::env::split_paths(&path).collect(),
        _ => vec![PathBuf::new()],
    };
    let files = folders.into_iter().map(|folder| folder.join(program));
    files.flat_map(|file| [file.clone(), file.with_extension("exe")]).find(|file| file.is_file())
}
