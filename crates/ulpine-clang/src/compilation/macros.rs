//! What the predefined macros tell of a target.

use std::collections::BTreeMap;

/// What clang defines for a target and its flags.
#[derive(Clone, Default)]
pub(crate) struct Macros(pub BTreeMap<String, String>);

impl Macros {
    pub(crate) fn has(&self, names: &str) -> bool {
        names.split(' ').any(|name| self.0.contains_key(name))
    }

    pub(crate) fn number(&self, name: &str) -> u32 {
        let text = self.0.get(name).map_or("", String::as_str);
        let number = text.strip_prefix("0x").map_or(text.parse(), |it| u32::from_str_radix(it, 16));
        number.unwrap_or(0)
    }

    /// Whether the target has no operating system, or one as small as Zephyr.
    pub(crate) fn is_bare(&self) -> bool {
        !self.has("__unix__ __linux__ __APPLE__ _WIN32")
    }

    /// Whether the host's C library has headers for the target.
    pub(crate) fn is_like_host(&self) -> bool {
        let processor = match std::env::consts::ARCH {
            "x86" | "x86_64" => "__x86_64__ __i386__".to_owned(),
            "riscv64" => "__riscv".to_owned(),
            other => format!("__{other}__"),
        };
        self.has(&processor) && self.has("__linux__")
    }

    /// Whether we have compared gcc with clang on such a target, or an operating system's ABI
    /// leaves them no room to differ.
    pub(crate) fn is_known_for_gcc(&self) -> bool {
        self.has("__x86_64__ __i386__ __ARM_EABI__ __aarch64__ __riscv __linux__")
    }
}
