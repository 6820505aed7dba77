//! The choice of vector instructions, made at run time. This is the only `unsafe` code in the project.
#![allow(unsafe_code)]

/// An instruction set that this processor has. Only this module can make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level {
    avx2: bool,
}

impl Level {
    /// What the build targets: SSE2 on x86-64, NEON on arm64.
    pub(crate) const BASELINE: Self = Self { avx2: false };

    pub(crate) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
        {
            return Self { avx2: true };
        }
        Self::BASELINE
    }

    /// Every level that this processor has, with its name.
    #[cfg(any(test, feature = "benchmarks"))]
    pub(crate) fn all() -> Vec<(&'static str, Self)> {
        let vector = Self::best().avx2.then(|| ("AVX2", Self::best()));
        [("baseline", Self::BASELINE)].into_iter().chain(vector).collect()
    }

    /// Runs `kernel` compiled for this level. That reaches only the code inlined into it,
    /// so the closure and what it calls are marked `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: only `best` sets `avx2`, after finding every feature that `with_avx2` enables.
            return unsafe { with_avx2(kernel) };
        }
        kernel()
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
#[inline] // Each caller then compiles its own copy, in parallel with the others.
fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}
