//! The cache's folder. Each entry is a file that is replaced in one step, so runs may share it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::digest::{self, Digest};
use crate::Error;

pub(super) struct Store {
    folder: PathBuf,
    /// Of the code that is running.
    build: Digest,
}

impl Store {
    /// The folder is made before the analysis, so that a wrong path fails at once.
    pub(super) fn open(folder: &Path) -> Result<Store, Error> {
        let error =
            |cause: String| Error::Input(format!("the cache {}: {cause}", folder.display()));
        fs::create_dir_all(folder)
            .map_err(|cause| error(format!("cannot make this folder: {cause}")))?;
        let build = build().map_err(|cause| {
            error(format!(
                "cannot read Ulpine's own code, to tell its entries from another build's: {cause}"
            ))
        })?;
        Ok(Store { folder: folder.to_owned(), build })
    }

    /// `None` unless this build wrote just these bytes under this name.
    pub(super) fn read(&self, name: Digest) -> Option<Vec<u8>> {
        let path = Some(self.path(name)).filter(|path| path.is_file())?;
        let mut bytes = fs::read(&path).ok()?;
        let is_sound =
            bytes.split_last_chunk().is_some_and(|(body, sum)| *sum == self.checksum(name, body));
        if !is_sound {
            tracing::info!(?path, "the cache's entry is damaged, or is another build's");
            return None;
        }
        bytes.truncate(bytes.len() - size_of::<Digest>());
        Some(bytes)
    }

    /// A cache that is full or read-only costs time, and changes no report.
    pub(super) fn write(&self, name: Digest, bytes: &[u8]) {
        let write = || {
            // The usual permissions, where a temporary file's would be private.
            let mut file =
                tempfile::Builder::new().make_in(&self.folder, |path| File::create_new(path))?;
            file.write_all(bytes)?;
            file.write_all(&self.checksum(name, bytes))?;
            file.persist(self.path(name)).map(drop).map_err(|failure| failure.error)
        };
        if let Err(cause) = write() {
            tracing::warn!(folder = ?self.folder, %cause, "cannot write to the cache");
        }
    }

    fn path(&self, name: Digest) -> PathBuf {
        self.folder.join(format!("{name:032x}"))
    }

    fn checksum(&self, name: Digest, bytes: &[u8]) -> [u8; size_of::<Digest>()] {
        digest::of((self.build, name, digest::of_bytes(bytes))).to_le_bytes()
    }
}

/// Of the file that holds this code, and of the libm that witnesses are run with.
fn build() -> io::Result<Digest> {
    let mut files = mapped_files();
    if files.is_empty() {
        files.push(std::env::current_exe()?);
    }
    let of_file = |path| fs::read(path).map(|bytes| digest::of_bytes(&bytes));
    let digests = files.iter().map(of_file).collect::<io::Result<Vec<_>>>()?;
    Ok(digest::of((env!("CARGO_PKG_VERSION"), digests)))
}

/// Only Linux tells. In Python's package, this code is not in the executable.
fn mapped_files() -> Vec<PathBuf> {
    let maps = fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let own = build as fn() -> _ as usize;
    let file = |line: &str| {
        let (start, end) = line.split(' ').next()?.split_once('-')?;
        let [start, end] = [start, end].map(|it| usize::from_str_radix(it, 16).unwrap_or(0));
        let path = Path::new(&line[line.find('/')?..]);
        let is_libm = path.file_name()?.to_str()?.split(['.', '-']).next() == Some("libm");
        let is_own = (start..end).contains(&own);
        (is_own || is_libm).then(|| (!is_own, path.to_owned()))
    };
    let mut files: Vec<_> = maps.lines().filter_map(file).collect();
    files.sort();
    files.dedup();
    files.into_iter().map(|(_, path)| path).collect()
}
