//! The C libraries whose math functions we know.

/// A C library, for the accuracy of its math functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Library {
    /// The GNU C library.
    Glibc,
    /// musl.
    Musl,
    /// Newlib, which comes with `arm-none-eabi-gcc`.
    Newlib,
    /// Picolibc.
    Picolibc,
    /// One that has not been measured.
    Other,
}

impl Library {
    /// The one that Ulpine is linked to, and that witnesses are run on.
    #[doc(hidden)]
    pub const HOST: Library = match (cfg!(target_os = "linux"), cfg!(target_env = "musl")) {
        (true, false) if cfg!(target_env = "gnu") => Library::Glibc,
        (true, true) => Library::Musl,
        _ => Library::Other,
    };

    /// As a report calls it.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Library::Glibc => "glibc",
            Library::Musl => "musl",
            Library::Newlib => "newlib",
            Library::Picolibc => "picolibc",
            Library::Other => "an unnamed C library",
        }
    }

    #[doc(hidden)]
    pub fn assumption(self) -> String {
        let which = match self {
            Library::Other => "any of glibc, musl, newlib and picolibc (see --libm)",
            known => known.name(),
        };
        format!("libm has no faults but those measured in {which}")
    }
}
