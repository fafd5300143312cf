//! What a compiler's flags say about floating point. Of two that disagree, the later one wins.

use ulpine_ir::Contract;

/// Each flag that frees the compiler from IEEE 754, and those that take it back.
const LIBERTIES: [(&str, &[&str]); 14] = [
    ("-ffast-math", &[]),
    ("-ffp-model=fast", &["-ffp-model=precise", "-ffp-model=strict"]),
    ("-ffp-model=aggressive", &["-ffp-model=precise", "-ffp-model=strict"]),
    ("-funsafe-math-optimizations", &["-fno-unsafe-math-optimizations"]),
    ("-ffinite-math-only", &["-fno-finite-math-only"]),
    ("-fassociative-math", &["-fno-associative-math"]),
    ("-freciprocal-math", &["-fno-reciprocal-math"]),
    ("-fno-signed-zeros", &["-fsigned-zeros"]),
    ("-fno-honor-nans", &["-fhonor-nans"]),
    ("-fno-honor-infinities", &["-fhonor-infinities"]),
    ("-fapprox-func", &["-fno-approx-func"]),
    ("-mno-ieee-fp", &["-mieee-fp"]),
    ("-mpc32", &["-mpc80"]),
    ("-mpc64", &["-mpc80"]),
];

/// With these, the linker adds start-up code that makes the whole program flush.
const LINKED_FLUSH: [&str; 5] = [
    "-ffast-math",
    "-Ofast",
    "-funsafe-math-optimizations",
    "-ffp-model=fast",
    "-ffp-model=aggressive",
];

/// The other flags that are read here, or that change no value. `=` stands for any value.
const OTHERS: [&str; 25] = [
    "-Ofast",
    "-fno-fast-math",
    "-ffp-contract=",
    "-mfused-madd",
    "-mno-fused-madd",
    "-frounding-math",
    "-fno-rounding-math",
    "-mfpmath=",
    "-ffp-eval-method=",
    "-mdaz-ftz",
    "-mno-daz-ftz",
    "-fdenormal-fp-math=",
    "-ftrapping-math",
    "-fno-trapping-math",
    "-fsignaling-nans",
    "-fno-signaling-nans",
    "-fmath-errno",
    "-fno-math-errno",
    "-ffp-exception-behavior=",
    // Excess precision is never trusted to be rounded away.
    "-fexcess-precision=",
    "-ffloat-store",
    "-fno-float-store",
    // These act only with one of the liberties.
    "-mrecip",
    "-mrecip=",
    "-mno-recip",
];

pub(super) struct Flags<'a>(pub Vec<&'a str>);

pub(super) fn is_known(flag: &str) -> bool {
    let name = flag.split_inclusive('=').next().unwrap_or(flag);
    OTHERS.contains(&name)
        || LIBERTIES.iter().any(|(liberty, undoing)| *liberty == flag || undoing.contains(&flag))
}

impl<'a> Flags<'a> {
    /// What follows this start in the last flag that has it.
    fn value(&self, start: &str) -> Option<&'a str> {
        self.0.iter().rev().find_map(|flag| flag.strip_prefix(start))
    }

    /// Whether the flag is given, with none of the others after it.
    fn stands(&self, flag: &str, undoing: &[&str]) -> bool {
        self.0.iter().rfind(|it| **it == flag || undoing.contains(it)) == Some(&flag)
    }

    /// The flags in force that free the compiler from IEEE 754.
    pub(super) fn liberties(&self) -> impl Iterator<Item = &'static str> {
        let standing = LIBERTIES.iter().filter(|(flag, undoing)| match *flag {
            "-ffast-math" => self.stands(flag, &["-fno-fast-math"]),
            _ => self.stands(flag, undoing),
        });
        let by_level = (self.value("-O") == Some("fast")).then_some("-Ofast");
        standing.map(|(flag, _)| *flag).chain(by_level)
    }

    pub(super) fn may_flush(&self) -> bool {
        self.liberties().any(|flag| LINKED_FLUSH.contains(&flag))
            || self.stands("-mdaz-ftz", &["-mno-daz-ftz"])
            || self
                .value("-fdenormal-fp-math=")
                .is_some_and(|mode| !["ieee", "ieee,ieee"].contains(&mode))
    }

    pub(super) fn optimises(&self) -> bool {
        self.value("-O").is_some_and(|level| level != "0")
    }

    /// GCC's pass that fuses is among the dear ones.
    pub(super) fn optimises_fully(&self) -> bool {
        self.value("-O").is_some_and(|level| !["0", "", "1", "g"].contains(&level))
    }

    pub(super) fn contract(&self) -> Option<Contract> {
        self.0.iter().rev().find_map(|flag| match *flag {
            "-ffp-contract=off" | "-mno-fused-madd" | "-ffp-model=strict" => Some(Contract::Off),
            "-ffp-contract=on" | "-ffp-model=precise" => Some(Contract::On),
            "-mfused-madd" => Some(Contract::Fast),
            _ => flag.starts_with("-ffp-contract=").then_some(Contract::Fast),
        })
    }

    /// Whether the dialect is ISO C, with no GNU extensions.
    pub(super) fn is_iso(&self) -> bool {
        let is_iso = |flag: &&str| match *flag {
            "-ansi" => Some(true),
            _ => Some(!flag.trim_start_matches('-').strip_prefix("std=")?.starts_with("gnu")),
        };
        self.0.iter().rev().find_map(is_iso).unwrap_or(false)
    }

    /// Whether x86 code is to compute with SSE alone, if a flag says.
    pub(super) fn uses_sse(&self) -> Option<bool> {
        self.value("-mfpmath=").map(|unit| unit == "sse")
    }

    pub(super) fn evaluates_wider(&self) -> bool {
        self.value("-ffp-eval-method=").is_some_and(|method| method != "source")
    }

    pub(super) fn minds_rounding(&self) -> bool {
        self.stands("-frounding-math", &["-fno-rounding-math"])
            || self.value("-ffp-model=") == Some("strict")
    }
}
