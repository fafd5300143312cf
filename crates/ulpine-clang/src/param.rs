//! Macros that are taken as unknown constants.

use std::str::FromStr;

use ulpine_ir::Error;

/// A `--param` macro expands to this and its name.
pub(crate) const PARAM_PREFIX: &str = "__ulpine_param_";

/// A configuration macro that stands for any finite constant of a C type.
///
/// ```
/// assert!("GAIN:float".parse::<ulpine_clang::Param>().is_ok());
/// assert!("GAIN".parse::<ulpine_clang::Param>().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub c_type: String,
}

impl Param {
    /// The macro's name.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl FromStr for Param {
    type Err = Error;

    fn from_str(text: &str) -> Result<Param, Error> {
        let is_name = |word: &str| {
            word.starts_with(|c: char| !c.is_ascii_digit())
                && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        match text.split_once(':').map(|(name, c_type)| (name.trim(), c_type.trim())) {
            Some((name, c_type)) if is_name(name) && c_type.split(' ').all(is_name) => {
                Ok(Param { name: name.to_owned(), c_type: c_type.to_owned() })
            }
            _ => Err(Error::Input(format!(
                "`{text}` is not a macro's name and an arithmetic type, such as GAIN:float"
            ))),
        }
    }
}
