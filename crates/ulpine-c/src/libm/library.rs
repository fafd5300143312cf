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
