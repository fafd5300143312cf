//! The sizes, alignments and formats of the machine that a program is built for.

use ulpine_filter::Format;

/// Sizes and alignments are in bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub int: u64,
    pub long: u64,
    pub pointer: u64,
    pub smallest_enum: u64,
    pub long_double: u64,
    pub long_long_align: u64,
    pub double_align: u64,
    pub long_double_align: u64,
    /// `None` for one that is not an IEEE format, such as PowerPC's pair of doubles.
    pub long_double_format: Option<Format>,
    pub char_signed: bool,
    /// The most that a member is aligned to, which `-fpack-struct` lowers.
    pub member_align: u64,
    /// Bit-fields of different types may share their bytes, as System V has it.
    pub plain_bit_fields: bool,
    /// A bit-field with no name counts for its struct's alignment, as on ARM.
    pub unnamed_bit_fields_align: bool,
    /// `FE_UPWARD`, `FE_DOWNWARD` and `FE_TOWARDZERO`, where we know them and `FE_TONEAREST` is 0.
    pub directed_modes: Option<[u64; 3]>,
    /// Windows has its own rules for enumerations.
    pub windows: bool,
}

impl Target {
    /// Whether code for the two can be in one program. The rest is each file's own affair.
    pub fn links_with(&self, other: &Target) -> bool {
        let Target { smallest_enum, char_signed, .. } = *self;
        *self == Target { smallest_enum, char_signed, ..other.clone() }
    }
}
