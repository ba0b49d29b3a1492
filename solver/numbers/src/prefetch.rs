//! The kernels read many arrays at a slow pace, which the processor does not foresee. Left to itself, it waits for
//! memory for most of their time.

/// Starts to bring an entry into the cache. Its `index` may lie beyond the end.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    for offset in (0..size_of::<T>()).step_by(64) {
        ask_for(items.as_ptr().wrapping_add(index).cast::<i8>().wrapping_add(offset));
    }
}

#[inline(always)]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(unused_variables))]
fn ask_for(address: *const i8) {
    // SAFETY: every processor of either kind has the instruction, and it reads and writes nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address)
    }
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags))
    }
}
