//! What the user may say of the arithmetic that a build has.

use std::str::FromStr;

use serde::de::{Deserialize, IntoDeserializer, value};

use crate::Error;
use crate::libm::Library;

/// Where the compiler may fuse a product with a sum, and round only once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Contract {
    /// Nowhere.
    Off,
    /// Within an expression.
    On,
    /// Across statements and calls too.
    Fast,
}

/// What the processor does with subnormal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Subnormals {
    /// It keeps them, as IEEE 754 says.
    Keep,
    /// It takes subnormal operands and results as zero.
    Flush,
    /// It does one or the other, and a proof holds for both.
    Either,
}

/// Reads the name of a variant as `ulpine.toml` has it.
macro_rules! from_name {
    ($($option:ty),*) => {$(
        impl FromStr for $option {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                Self::deserialize(name.into_deserializer()).map_err(|error: value::Error| {
                    Error::Input(error.to_string().replace("variant", "value"))
                })
            }
        }
    )*};
}
from_name!(Contract, Subnormals, Library);
