//! Standard headers for a target whose C library is not installed, and those that differ between
//! the build's compiler and clang. Clang brings the other freestanding ones, such as float.h.

use std::ffi::OsString;
use std::path::Path;

use ulpine_ir::Error;

use super::{Clang, Unit};
use crate::compilation::Family;

const HEADERS: [(&str, &str); 4] = [
    ("assert.h", include_str!("stand_in/assert.h")),
    ("math.h", include_str!("stand_in/math.h")),
    ("stdlib.h", include_str!("stand_in/stdlib.h")),
    ("string.h", include_str!("stand_in/string.h")),
];

/// Clang's own has its own fast types, and before version 15 an unsigned `UINT8_MAX`.
const STDINT: &str = include_str!("stand_in/stdint.h");

/// The headers in which glibc turns on what only gcc can parse, such as `_Float128` and
/// `__malloc__(free)`, and the version of gcc that each is to see so that it does without.
const GLIBCS: [(&str, u32, u32); 3] =
    [("sys/cdefs.h", 4, 2), ("bits/floatn.h", 6, 0), ("bits/floatn-common.h", 6, 0)];

fn as_older_gcc(header: &str, major: u32, minor: u32) -> String {
    let macros = [("__GNUC__", major), ("__GNUC_MINOR__", minor), ("__clang_major__", 14)];
    let set = macros.map(|(name, value)| {
        format!("#pragma push_macro(\"{name}\")\n#undef {name}\n#define {name} {value}\n")
    });
    let restore = macros.map(|(name, _)| format!("#pragma pop_macro(\"{name}\")\n"));
    let (set, restore) = (set.concat(), restore.concat());
    format!("#pragma clang system_header\n{set}#include_next <{header}>\n{restore}")
}

impl Clang<'_> {
    /// The flags that put our headers in the place of those that would not fit the build.
    pub(super) fn stand_ins(&self) -> Result<Vec<OsString>, Error> {
        let (file, mut flags) = (self.compilation, Vec::new());
        let is_clangs = file.compiler.dialect == Family::Clang;
        let is_compilers = file.lacks_library || file.is_freestanding();
        if is_compilers && !(is_clangs && file.is_freestanding()) && !file.has_flag("-nostdinc") {
            flags.extend(["-isystem".into(), self.folder("freestanding", "stdint.h", STDINT)?]);
        }
        if file.has_glibc && file.compiler.dialect == Family::Gcc {
            let write = |(header, major, minor)| {
                self.folder("glibc", header, &as_older_gcc(header, major, minor))
            };
            let mut folders = GLIBCS.into_iter().map(write).collect::<Result<Vec<_>, _>>()?;
            flags.extend(["-I".into(), folders.swap_remove(0)]);
        }
        if file.lacks_library {
            for (name, text) in HEADERS {
                self.write(name, text.as_bytes())?;
            }
            flags.extend(["-nostdlibinc".into(), "-idirafter".into(), self.scratch.path().into()]);
        }
        Ok(flags)
    }

    /// Writes a header into the folder of this name, and gives that folder.
    fn folder(&self, name: &str, header: &str, text: &str) -> Result<OsString, Error> {
        let folder = self.scratch.path().join(name);
        let inner = folder.join(header).with_file_name("");
        std::fs::create_dir_all(&inner).map_err(Error::io(inner))?;
        self.write(&format!("{name}/{header}"), text.as_bytes())?;
        Ok(folder.into())
    }

    /// What to tell the user, if the unit has read one of them.
    pub fn stand_in_warning(&self, unit: &Unit) -> Option<String> {
        let is_ours = |name: &str| {
            HEADERS.iter().any(|(header, _)| Path::new(name) == self.scratch.path().join(header))
        };
        unit.sources.names().any(is_ours).then(|| {
            "the target's C library is not installed, so Ulpine's own declarations stand in for \
             its headers; to use the real ones, give `-- --sysroot=DIR`"
                .to_owned()
        })
    }

    /// Whether that may be why clang said this. The host's headers fail in their `bits/`.
    pub(super) fn lacks_library(&self, said: &str) -> bool {
        let is_internal = ["'bits/", "'gnu/", "'asm/"].iter().any(|start| said.contains(start));
        said.contains("' file not found") && (self.compilation.lacks_library || is_internal)
    }
}
