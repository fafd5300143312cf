//! RISC-V's `-march`, cut down to what every clang takes and the analysis depends on.

use crate::compilation::flags::last_value;
use crate::words::is_among;

/// Whether the flag gives an FPU that works in the integer registers. Clang's macros do not tell
/// of one.
pub(super) fn hides_fpu(flag: &str) -> bool {
    flag.starts_with("-march=rv") && flag.contains("inx")
}

/// Makes the triple's width that of the flags. Gives what is assumed, if they leave the processor
/// to the way that gcc was configured.
pub(super) fn spell_out(
    triple: &mut String,
    flags: &mut Vec<String>,
    is_gcc: bool,
) -> Option<String> {
    let given = last_value(flags, "-march=").map(str::to_lowercase);
    let is_narrow = match last_value(flags, "-mabi=") {
        Some(abi) => abi.starts_with("ilp32"),
        None => !triple.starts_with("riscv64"),
    };
    let usual = match is_narrow {
        _ if !is_gcc || last_value(flags, "-mcpu=").is_some() => None,
        true if triple.starts_with("riscv-") || triple.contains("-esp-") => Some("rv32imac"),
        true => Some("rv32imafdc"),
        false => Some("rv64imafdc"),
    };
    let reduced = given.as_deref().or(usual).and_then(reduce);
    let is_narrow = reduced.as_ref().map_or(is_narrow, |name| name.starts_with("rv32"));
    let system = triple.split_once('-').map_or("unknown-elf", |(_, system)| system);
    *triple = format!("riscv{}-{system}", if is_narrow { 32 } else { 64 });
    if let Some(name) = reduced {
        flags.retain(|flag| !flag.starts_with("-march="));
        flags.push(format!("-march={name}"));
    }
    usual.filter(|_| given.is_none()).map(|name| format!("the compiler's default is -march={name}"))
}

/// `None` if it is not understood, and is left for clang to refuse.
fn reduce(name: &str) -> Option<String> {
    let (width, rest) = name.split_at_checked(4).filter(|(it, _)| is_among(it, "rv32 rv64"))?;
    let mut letters = String::new();
    for part in rest.split('_') {
        let (single, long) = part.split_at(part.find(['z', 's', 'x']).unwrap_or(part.len()));
        letters += &single.replace('g', "imafd").replace('v', "fd");
        match long {
            _ if long.contains("inx") => {}
            _ if is_among(long, "zve64d* zcd*") => letters += "fd",
            _ if is_among(long, "zf* zve32f* zve64f* zcf*") => letters += "f",
            _ => {}
        }
    }
    let has =
        |letter: &char| letters.contains(*letter) || (*letter == 'f' && letters.contains('d'));
    Some(width.chars().chain("iemafdc".chars().filter(has)).collect())
}
