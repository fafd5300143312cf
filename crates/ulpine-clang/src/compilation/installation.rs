//! What the folders of an installed compiler tell.

use std::path::{Path, PathBuf};

use ulpine_ir::libm::Library;
use ulpine_ir::source::identity;

use super::name::{LAUNCHERS, name_of, numbers};
use crate::words::is_among;

#[derive(Clone)]
pub(crate) struct Installation {
    /// Of the program itself, where the command names a link to it.
    pub name: String,
    /// The folder that holds `bin` and `lib`.
    root: PathBuf,
}

fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned())
}

/// The version that begins so, unless there are several.
fn only(mut versions: Vec<Vec<u32>>, start: &[u32]) -> Option<Vec<u32>> {
    versions.retain(|version| !version.is_empty() && version.starts_with(start));
    let fullest = versions.iter().max_by_key(|version| version.len())?;
    versions.iter().all(|version| fullest.starts_with(version)).then(|| fullest.clone())
}

impl Installation {
    /// Of the program that a command in this folder names.
    pub(crate) fn find(program: &str, folder: &Path) -> Option<Installation> {
        let places: Vec<_> = match program.contains(['/', '\\']) {
            true => vec![folder.to_owned()],
            false => std::env::split_paths(&std::env::var_os("PATH")?).collect(),
        };
        let files = places.iter().map(|place| place.join(program)).filter(|at| at.is_file());
        let installation = |file: PathBuf| {
            let name = name_of(&file.to_string_lossy());
            Some(Installation { name, root: file.parent()?.parent()?.to_owned() })
        };
        // Ccache is often linked to under the compiler's name.
        files.map(identity).filter_map(installation).find(|it| !is_among(&it.name, LAUNCHERS))
    }

    /// The one version of gcc here that is for this target, or else the host, and begins so.
    pub(crate) fn gcc_version(&self, target: Option<&str>, start: &[u32]) -> Option<Vec<u32>> {
        let is_its = |name: &String| match target {
            Some(target) => name == target,
            None => name.starts_with(std::env::consts::ARCH) && name.contains("linux"),
        };
        let mut versions = Vec::new();
        for place in ["lib/gcc", "lib/gcc-cross", "lib64/gcc"].map(|place| self.root.join(place)) {
            let names = names_in(&place).filter(is_its).flat_map(|it| names_in(&place.join(it)));
            versions.extend(names.map(|name| numbers(&name)));
        }
        only(versions, start)
    }

    pub(crate) fn clang_version(&self, start: &[u32]) -> Option<Vec<u32>> {
        only(names_in(&self.root.join("lib/clang")).map(|name| numbers(&name)).collect(), start)
    }

    /// The headers of the C library that is installed with it for this target.
    pub(crate) fn headers(&self, target: &str, library: Option<Library>) -> Option<PathBuf> {
        let musl = format!("include/{}-linux-musl", target.split('-').next().unwrap_or_default());
        let mut places = vec!["*/include", "lib/*/include", "*/libc/usr/include"];
        places.extend(["*/sysroot/usr/include", "sysroot/usr/include"]);
        match library {
            Some(Library::Picolibc) => {
                places = vec!["lib/picolibc/*/include", "picolibc/*/include", "picolibc/include"];
            }
            Some(Library::Musl) => places.insert(0, &musl),
            _ => {}
        }
        let mut folders = places.iter().map(|place| self.root.join(place.replace('*', target)));
        folders.find(|headers| headers.join("math.h").is_file())
    }
}
