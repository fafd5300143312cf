//! The commands that a compiler's driver gives to its own front end: `clang -cc1` and gcc's `cc1`.
//! Tools that watch a build record these too.

use crate::words::is_among;

/// Flags about output and code generation that only a front end takes.
const IRRELEVANT: &str = "-cc1 -quiet -emit-* --mrelax-relocations -mrelax-all -disable-* \
    -clear-ast-before-backend -discard-value-names -pic-is-pie -mframe-pointer=* \
    -mconstructor-aliases -debug* -dwarf-* -vectorize-* -sys-header-deps -fskip-odr-check-in-gmf \
    -fhalf-no-semantic-interposition -fallow-half-arguments-and-returns -fno-verbose-asm \
    -mlibarch=* -munwind-tables -target-sdk-version=* -fencode-extended-block-signature \
    -fregister-global-dtors-with-atexit -fmax-type-align=* -fno-signed-wchar -version";

/// Likewise, with a value as the next word.
const IRRELEVANT_PAIRS: &str = "-main-file-name -mrelocation-model -pic-level -tune-cpu \
    -resource-dir -ferror-limit -stack-protector -stack-protector-buffer-size -dependency-file \
    -fdebug-compilation-dir -fmessage-length -fvisibility -target-linker-version -mthread-model \
    -msmall-data-limit -mllvm -coverage-notes-file -coverage-data-file -imultiarch -imultilib \
    -iprefix -auxbase -auxbase-strip -MD -MMD";

/// Whether these are the arguments of clang's front end.
pub(super) fn is_clangs(arguments: &[String]) -> bool {
    arguments.first().is_some_and(|first| first == "-cc1")
}

/// The arguments as a driver takes them.
pub(super) fn as_drivers(arguments: &[String]) -> Vec<String> {
    let (mut words, mut flags) = (arguments.iter().map(String::as_str), Vec::new());
    while let Some(word) = words.next() {
        let mut value = || words.next().unwrap_or_default();
        flags.push(match word {
            "-triple" => format!("--target={}", value()),
            "-target-cpu" | "-target-feature" | "-target-abi" | "-mfpmath" => {
                format!("{word}={}", value())
            }
            // Here it is about calls alone, and a feature says whether there is an FPU.
            "-mfloat-abi" => format!("{word}={}", value().replace("soft", "softfp")),
            "-internal-isystem" | "-internal-externc-isystem" => match value() {
                // Another clang's own headers may not fit ours.
                folder if folder.contains("/clang/") => continue,
                folder => format!("-idirafter{folder}"),
            },
            "-nostdsysteminc" => "-nostdlibinc".to_owned(),
            "-fwchar-type=short" => "-fshort-wchar".to_owned(),
            _ if is_among(word, IRRELEVANT_PAIRS) => {
                value();
                continue;
            }
            _ if is_among(word, IRRELEVANT) => continue,
            _ => word.to_owned(),
        });
    }
    flags
}
