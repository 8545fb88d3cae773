//! The processor's widest vector instructions, chosen when the program runs.

use pulp::WithSimd;

/// Runs `work` compiled for AVX2 where there is that. Only what is inlined into it gains, and no result changes.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(work);
    }
    work()
}

/// As [`vectorised`], for work that names its vectors.
pub(crate) fn with_vectors<W: WithSimd>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return pulp::Simd::vectorize(simd, work);
    }
    pulp::Arch::new().dispatch(work)
}
