//! The processor and the FPU that gcc takes 32-bit ARM's flags to mean, in flags that leave clang
//! no choice. The two differ in their defaults, and in the extensions that they know.

use crate::compilation::flags::last_value;
use crate::words::is_among;

/// The FPU that each processor has unless a flag says otherwise.
const PROCESSORS: [(&str, &str); 11] = [
    ("cortex-m4", "fpv4-sp-d16"),
    ("cortex-m33 cortex-m35p star-mc1", "fpv5-sp-d16"),
    ("cortex-m7 cortex-m52 cortex-m55 cortex-m85", "fpv5-d16"),
    ("cortex-r4f cortex-r5 generic-armv7-a marvell-pj4", "vfpv3-d16"),
    ("cortex-r7 cortex-r8", "vfpv3-d16-fp16"),
    ("cortex-a8", "neon"),
    ("cortex-a5 cortex-a9", "neon-fp16"),
    ("cortex-a7 cortex-a12 cortex-a15 cortex-a17", "neon-vfpv4"),
    ("cortex-a* cortex-x* cortex-r52* neoverse-* exynos-m1 xgene1", "neon-fp-armv8"),
    ("arm1136jf-s arm1176jzf-s arm1156t2f-s mpcore", "vfpv2"),
    (
        "arm9e arm946e-s arm966e-s arm968e-s arm926ej-s arm10e arm1020e arm1022e arm1026ej-s",
        "vfpv2",
    ),
];

/// Architectures, extensions, and the FPU that one of those gives to one of these.
/// No architecture means a processor.
const EXTENSIONS: [(&str, &str, &str); 15] = [
    ("armv7e-m", "fp vfpv4-sp-d16", "fpv4-sp-d16"),
    ("armv7e-m", "fpv5", "fpv5-sp-d16"),
    ("armv8-m.main armv8.1-m.main armv8-r", "fp fp.sp mve.fp", "fpv5-sp-d16"),
    ("*", "fp.dp fpv5-d16", "fpv5-d16"),
    ("armv7-r", "fp.sp vfpv3xd", "vfpv3xd"),
    ("armv7-r", "vfpv3xd-fp16", "vfpv3xd-fp16"),
    ("armv7ve", "fp", "vfpv4-d16"),
    ("armv7ve", "simd", "neon-vfpv4"),
    ("armv7*", "fp", "vfpv3-d16"),
    ("armv7*", "simd neon neon-vfpv3", "neon"),
    ("armv5* armv6*", "fp vfpv2", "vfpv2"),
    ("armv8* armv9*", "crypto", "crypto-neon-fp-armv8"),
    ("armv8* armv9*", "simd", "neon-fp-armv8"),
    ("armv8* armv9*", "fp16 fp16fml dotprod i8mm bf16", "neon-fp-armv8"),
    ("", "crypto", "crypto-neon-fp-armv8"),
];

/// The FPUs that are extensions under their own names.
const NAMED_FPUS: &str =
    "vfpv3 vfpv3-d16 vfpv3-fp16 vfpv3-d16-fp16 vfpv4 vfpv4-d16 neon-fp16 neon-vfpv4";

/// What is left of an FPU without one of its parts.
const REDUCTIONS: [(&str, &str, &str); 9] = [
    ("nofp", "*", "none"),
    ("nofp.dp", "fpv5-d16 neon-fp-armv8", "fpv5-sp-d16"),
    ("nofp.dp", "vfpv3-d16", "vfpv3xd"),
    ("nofp.dp", "vfpv3-d16-fp16", "vfpv3xd-fp16"),
    ("nosimd", "neon", "vfpv3"),
    ("nosimd", "neon-fp16", "vfpv3-fp16"),
    ("nosimd", "neon-vfpv4", "vfpv4"),
    ("nosimd", "neon-fp-armv8", "fp-armv8"),
    ("nocrypto", "crypto-neon-fp-armv8", "neon-fp-armv8"),
];

/// The extensions that the FPU does not stand for, and that define macros.
const FOR_CLANG: &str = "dsp nodsp mve mve.fp nomve nomve.fp crc fp16 fp16fml dotprod i8mm bf16";

/// Armv8.1-M, whose FPU computes in half precision too.
const WITH_HALF: &str = "armv8.1-m.main* cortex-m52* cortex-m55* cortex-m85*";

/// Processors that older clangs lack, and one with the same instructions.
const ALIKE: [(&str, &str); 3] = [
    ("cortex-m52 cortex-m85", "cortex-m55"),
    ("star-mc1", "cortex-m33"),
    ("cortex-r52plus", "cortex-r52"),
];

/// Gives what is assumed, if the flags leave the FPU to the way that gcc was configured.
pub(super) fn spell_out(triple: &str, flags: &mut Vec<String>) -> Option<String> {
    let is_hard = triple.ends_with("hf");
    let abi = flags.iter().rev().find_map(|flag| match &**flag {
        "-mhard-float" => Some("hard"),
        "-msoft-float" => Some("soft"),
        _ => flag.strip_prefix("-mfloat-abi="),
    });
    let abi = abi.unwrap_or(if is_hard { "hard" } else { "soft" });
    let (processor, architecture) = (last_value(flags, "-mcpu="), last_value(flags, "-march="));
    let named = last_value(flags, "-mfpu=").filter(|name| *name != "auto");
    let implied = [architecture, processor].into_iter().flatten().find_map(fpu_of);
    let is_assumed = abi != "soft" && named.is_none() && (is_hard || implied.is_none());
    // A triple such as `thumbv7em` comes from `--target`, and clang knows its FPU.
    let usual = (is_hard && triple.starts_with("arm-")).then_some("vfpv3-d16");
    let fpu = named.map(|name| if name == "vfp3" { "vfpv3" } else { name }).or(implied).or(usual);
    let is_soft = abi == "soft" || fpu == Some("none") || (fpu.is_none() && abi == "softfp");
    let mut spelled = vec![format!("-mfloat-abi={}", if is_soft { "soft" } else { abi })];
    let has_half = named.is_none()
        && [architecture, processor].into_iter().flatten().any(|it| is_among(it, WITH_HALF));
    spelled.extend(fpu.filter(|_| !is_soft).map(|fpu| match fpu.strip_prefix("fpv5") {
        Some(registers) if has_half => format!("-mfpu=fp-armv8-fullfp16{registers}"),
        _ => format!("-mfpu={fpu}"),
    }));
    spelled.extend(processor.map(|text| format!("-mcpu={}", for_clang(text, true))));
    spelled.extend(architecture.map(|text| format!("-march={}", for_clang(text, false))));
    let assumed = is_assumed.then(|| match fpu {
        Some(fpu) => format!("the compiler's default FPU is {fpu}"),
        None => "the compiler's default FPU is clang's".to_owned(),
    });
    flags.retain(|flag| {
        !is_among(flag, "-mcpu=* -march=* -mfpu=* -mfloat-abi=* -mhard-float -msoft-float")
    });
    flags.extend(spelled);
    assumed
}

/// Of a processor or an architecture with its extensions, as `cortex-m7+nofp.dp`.
fn fpu_of(text: &str) -> Option<&str> {
    let mut parts = text.split('+');
    let name = parts.next()?;
    let own = PROCESSORS.iter().find(|(names, _)| is_among(first_core(name), names));
    let applies = |word: &str, list: &str| list == "*" || is_among(word, list);
    let extend = |fpu: Option<&'static str>, extension| {
        let reduced = REDUCTIONS
            .iter()
            .find(|(it, from, _)| *it == extension && applies(fpu.unwrap_or_default(), from));
        let architecture = if own.is_some() { "" } else { name };
        let added = EXTENSIONS
            .iter()
            .find(|(to, its, _)| applies(architecture, to) && is_among(extension, its));
        let named = NAMED_FPUS.split(' ').find(|name| *name == extension);
        let found = reduced.or(added).map(|(_, _, fpu)| *fpu).or(named);
        // `+fp.dp+mve.fp` keeps its double precision.
        found
            .filter(|new| reduced.is_some() || (*new, fpu) != ("fpv5-sp-d16", Some("fpv5-d16")))
            .or(fpu)
    };
    parts.fold(own.map(|(_, fpu)| *fpu), extend)
}

/// Of a pair such as `cortex-a15.cortex-a7`, or of `cortex-m0.small-multiply`.
fn first_core(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

fn for_clang(text: &str, is_processor: bool) -> String {
    let mut parts = text.split('+');
    let mut name = parts.next().unwrap_or_default();
    if is_processor {
        name = first_core(name);
        name = ALIKE.iter().find(|(names, _)| is_among(name, names)).map_or(name, |(_, it)| it);
    }
    let extensions = parts.filter(|extension| is_among(extension, FOR_CLANG));
    std::iter::once(name).chain(extensions).collect::<Vec<_>>().join("+")
}
