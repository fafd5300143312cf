//! Which C library a file is built with, and where its headers are.

use std::path::Path;

use ulpine_ir::libm::Library;

use super::flags::last_value;
use super::macros::Macros;
use super::{Compilation, Family};

impl Compilation {
    fn sysroot(&self) -> Option<&str> {
        last_value(&self.flags, "--sysroot=").or(last_value(&self.flags, "-isysroot"))
    }

    /// Whether the library's headers are ours to find.
    pub(crate) fn may_lack_library(&self) -> bool {
        self.target.is_some() && self.sysroot().is_none()
    }

    /// The one that the spec files, the compiler, the target or the sysroot has in its name.
    fn named_library(&self) -> Option<Library> {
        let specs = self.given.iter().filter_map(|flag| flag.strip_prefix("-specs="));
        let files = specs.chain(self.sysroot()).filter_map(|path| path.rsplit('/').next());
        let mut names = files.chain([&*self.compiler.name]).chain(self.target.as_deref());
        names.find_map(|name| match name {
            _ if name.contains("picolibc") => Some(Library::Picolibc),
            _ if name.contains("musl") => Some(Library::Musl),
            _ if name.contains("newlib") || name == "nano.specs" => Some(Library::Newlib),
            _ if name.contains("uclibc") || name.contains("android") => Some(Library::Other),
            _ => None,
        })
    }

    /// Adds the flags that lead clang to the headers which the build's compiler finds unasked.
    pub(crate) fn find_headers(&mut self) {
        let library = self.named_library();
        let host = (library == Some(Library::Musl)).then_some(std::env::consts::ARCH);
        let own = self.compiler.target.as_deref();
        let is_retargeted = self.target.is_some() && own.is_none();
        let headers = match (self.sysroot(), &self.compiler.installation) {
            _ if self.has_flag("-nostdinc") => None,
            // Clang looks there for only some targets.
            (Some(root), _) => Some(Path::new(root).join("include")).filter(|it| it.is_dir()),
            (None, Some(installation)) if !is_retargeted => {
                own.or(host).and_then(|target| installation.headers(target, library))
            }
            (None, _) => None,
        };
        let Some(headers) = headers else { return };
        if self.sysroot().is_none() {
            self.flags.push("-nostdlibinc".to_owned());
        }
        let is_nano = self.given.iter().any(|flag| flag.ends_with("nano.specs"));
        let nano = ["nano", "newlib-nano"].map(|name| headers.join(name));
        let folders = nano.iter().filter(|folder| is_nano && folder.is_dir()).chain([&headers]);
        self.flags.extend(folders.map(|folder| format!("-idirafter{}", folder.display())));
    }

    /// These are the macros after `<math.h>`, which may be the host's and not the target's.
    pub(crate) fn identify_library(&self, macros: &Macros) -> Option<Library> {
        let triple = self.target.as_deref().unwrap_or_default();
        self.named_library().or(match () {
            () if macros.has("__PICOLIBC__ _PICOLIBC__") => Some(Library::Picolibc),
            () if macros.has("__NEWLIB__") => Some(Library::Newlib),
            () if macros.has("__UCLIBC__ __BIONIC__ __APPLE__ _WIN32") => Some(Library::Other),
            () if macros.is_bare() => {
                let has_its_own = self.has_flag("-nostdinc");
                (self.compiler.dialect == Family::Gcc && !has_its_own).then_some(Library::Newlib)
            }
            () if macros.has("__GLIBC__") || triple.contains("linux-gnu") => Some(Library::Glibc),
            // Musl has no macro for its name, but has this one for each type that it defines.
            () if macros.has("__DEFINED_float_t") => Some(Library::Musl),
            () => None,
        })
    }
}

impl super::Compilation {
    /// The one that the target implies, where nothing names the toolchain's.
    pub fn usual_library(&self) -> Library {
        let flags = &self.flags;
        let joined = flags.iter().rev().find_map(|flag| flag.strip_prefix("--target="));
        let apart = flags.windows(2).rfind(|pair| pair[0] == "-target").map(|pair| &*pair[1]);
        match joined.or(apart).or(self.target.as_deref()) {
            None => Library::HOST,
            Some(triple) if triple.contains("linux-musl") => Library::Musl,
            Some(triple) if triple.contains("linux-gnu") => Library::Glibc,
            Some(_) => Library::Other,
        }
    }
}
