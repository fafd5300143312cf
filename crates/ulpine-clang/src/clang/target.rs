//! What clang says about the target: sizes, alignments and arithmetic.

use std::collections::BTreeMap;

use ulpine_filter::Format;
use ulpine_ir::{Error, Target};

use super::{Clang, Edits};
use crate::tree::{Node, PREFIX};

/// Comes before the user's file. Clang works the values out, and prints them in its tree.
pub(super) const QUERY: &str = "
#define __builtin_offsetof(type, member) \\
  __builtin_choose_expr(1, __builtin_offsetof(type, member), (__SIZE_TYPE__)&((type *)0)->member)
enum __ulpine_small { __ulpine_enumerator };
enum __ulpine_target {
  __ulpine_int = sizeof(int),
  __ulpine_long = sizeof(long),
  __ulpine_pointer = sizeof(void *),
  __ulpine_enum = sizeof(enum __ulpine_small),
  __ulpine_long_double = sizeof(long double),
  __ulpine_long_long_align = _Alignof(long long),
  __ulpine_double_align = _Alignof(double),
  __ulpine_long_double_align = _Alignof(long double),
  __ulpine_natural = _Alignof(int) == sizeof(int) && _Alignof(long) == sizeof(long)
                  && _Alignof(float) == 4 && _Alignof(void *) == sizeof(void *),
  __ulpine_char_signed = (char)-1 < 0,
  __ulpine_double_digits = __DBL_MANT_DIG__,
  __ulpine_long_double_digits = __LDBL_MANT_DIG__,
  __ulpine_little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
  __ulpine_member_align = _Alignof(struct { char c __attribute__((aligned(1024))); }),
  __ulpine_plain_bit_fields = sizeof(struct { char a : 1; int b : 1; }) == sizeof(int),
  __ulpine_unnamed_bit_fields_align = _Alignof(struct { char a; int : 1; }) > 1,
#if (defined __i386__ || defined __x86_64__) && !defined _WIN32
  __ulpine_upward = 0x800, __ulpine_downward = 0x400, __ulpine_toward_zero = 0xc00,
#elif defined __ARM_FP && (defined __linux__ || defined __APPLE__ || !defined __unix__) && !defined _WIN32
  __ulpine_upward = 0x400000, __ulpine_downward = 0x800000, __ulpine_toward_zero = 0xc00000,
#elif defined __riscv_flen && defined __linux__
  __ulpine_upward = 3, __ulpine_downward = 2, __ulpine_toward_zero = 1,
#endif
#ifdef _WIN32
  __ulpine_windows = 1
#else
  __ulpine_windows = 0
#endif
};
";

impl Clang<'_> {
    /// The macros at the end of the file with their values, and clang's diagnostics, which name
    /// each header that it reads.
    pub fn macros(&self) -> Result<(BTreeMap<String, String>, String), Error> {
        let output = self.run(&Edits::default(), &["-E", "-dM", "-H"])?;
        let [listing, said] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let definitions = listing.lines().filter_map(|line| line.strip_prefix("#define "));
        let pairs = definitions.map(|text| text.split_once(' ').unwrap_or((text, "")));
        Ok((pairs.map(|(name, value)| (name.into(), value.into())).collect(), said.into_owned()))
    }
}

pub(super) fn read(root: &Node) -> Result<Target, String> {
    let answers = root.inner.iter().find(|node| node.name.strip_prefix(PREFIX) == Some("target"));
    let get = |name: &str| {
        let mut answers = answers.into_iter().flat_map(|answers| &answers.inner);
        let answer = answers.find(|node| node.name.strip_prefix(PREFIX) == Some(name));
        let value = answer.and_then(|answer| answer.child(0).integer());
        value.map(|value| value as u64).ok_or("clang does not describe the target; use 14 or later")
    };
    for (is_met, lack) in [
        (get("little_endian")? != 0, "is big-endian"),
        (get("double_digits")? == 53, "has no 64-bit `double`"),
        (get("natural")? != 0, "does not align its types naturally"),
    ] {
        if !is_met {
            return Err(format!("the target {lack}, which is not supported"));
        }
    }
    let cap = Some(get("member_align")?).filter(|align| *align < 1024);
    Ok(Target {
        int: get("int")?,
        long: get("long")?,
        pointer: get("pointer")?,
        smallest_enum: get("enum")?,
        long_double: get("long_double")?,
        long_long_align: get("long_long_align")?,
        double_align: get("double_align")?,
        long_double_align: get("long_double_align")?,
        long_double_format: match get("long_double_digits")? {
            53 => Some(Format::BINARY64),
            digits @ (64 | 113) => Format::new(15, digits as u32).ok(),
            _ => None,
        },
        char_signed: get("char_signed")? != 0,
        member_align: cap.unwrap_or(u64::MAX),
        plain_bit_fields: get("plain_bit_fields")? != 0 && cap.is_none(),
        unnamed_bit_fields_align: get("unnamed_bit_fields_align")? != 0,
        directed_modes: match ["upward", "downward", "toward_zero"].map(get) {
            [Ok(up), Ok(down), Ok(toward_zero)] => Some([up, down, toward_zero]),
            _ => None,
        },
        windows: get("windows")? != 0,
    })
}
