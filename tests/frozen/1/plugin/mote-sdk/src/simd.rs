//! Vector instructions, chosen at run time.
//!
//! Setting `MOTE_SIMD` to `baseline` or `avx2` caps the width, for tests and benchmarks. Results are
//! the same bits at every width, because Rust never fuses or reorders float operations.

use std::sync::LazyLock;

use pulp::Arch;

static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("MOTE_SIMD").as_deref() {
    Ok("baseline") => Arch::Scalar,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
    _ => Arch::new(),
});

/// Runs `work` compiled for the widest vector instructions that the machine has.
///
/// Only inlined code is compiled that way, so mark the closure `#[inline(always)]`.
#[inline(always)]
pub fn vectorize<R>(work: impl FnOnce() -> R) -> R {
    ARCH.dispatch(work)
}
