//! `#pragma pack`. Clang's tree says which structs it governs, but not to what alignment.

use super::token::Token;

#[derive(Default)]
pub(super) struct Packing {
    current: Option<u64>,
    saved: Vec<Option<u64>>,
    /// Some form has been met that compilers may read differently, such as one with a macro.
    is_lost: bool,
}

impl Packing {
    /// Takes in the tokens after `#pragma pack`.
    pub(super) fn read(&mut self, arguments: &[Token]) {
        let words: Vec<_> = arguments.iter().map(|token| token.text).collect();
        if words.get(1) == Some(&"push") {
            self.saved.push(self.current);
        }
        match words[..] {
            ["(", ")"] => self.current = None,
            ["(", "push", ")"] => {}
            ["(", "pop", ")"] => self.current = self.saved.pop().flatten(),
            ["(", bytes @ ("1" | "2" | "4" | "8" | "16"), ")"]
            | ["(", "push", ",", bytes @ ("1" | "2" | "4" | "8" | "16"), ")"] => {
                self.current = bytes.parse().ok();
            }
            _ => self.is_lost = true,
        }
    }

    /// The greatest alignment of a member, if one is set and known.
    pub(super) fn limit(&self) -> Option<u64> {
        self.current.filter(|_| !self.is_lost)
    }
}
