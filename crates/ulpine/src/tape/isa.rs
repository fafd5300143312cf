//! Chooses vector instructions at run time.
//!
//! The tape is plain loops over lanes, compiled once for each instruction set. IEEE 754 fixes
//! every result, so all of them give the same bits. On AArch64 the portable code is NEON.

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isa(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Isa {
    /// From the portable one to the widest.
    pub(super) fn available() -> impl Iterator<Item = Isa> {
        #[cfg(target_arch = "x86_64")]
        let wider = {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("fma");
            let avx512 =
                has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512bw");
            [avx2.then_some(Level::Avx2), (avx2 && avx512).then_some(Level::Avx512)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let wider = [None];
        [Level::Portable].into_iter().chain(wider.into_iter().flatten()).map(Isa)
    }

    pub(super) fn best() -> Isa {
        Isa::available().last().unwrap_or(Isa(Level::Portable))
    }

    /// Runs `job`, whose inlined code may use this instruction set.
    #[inline(always)]
    pub(super) fn dispatch<T>(self, job: impl FnOnce() -> T) -> T {
        match self.0 {
            Level::Portable => job(),
            // SAFETY: `available` makes this level only if the processor has these features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(job) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn with_avx2<T>(job: impl FnOnce() -> T) -> T {
    job()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl,avx512bw")]
fn with_avx512<T>(job: impl FnOnce() -> T) -> T {
    job()
}
