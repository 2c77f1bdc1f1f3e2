//! Tests sixteen bytes at once against a few ranges, with instructions that the target always has.
//!
//! `run` gives how many bytes of the chunk, from its start, lie in the ranges, or outside them if
//! `inverted`. It gives `None` if all do.
#![allow(unsafe_code)]

pub const WIDTH: usize = 16;

pub use target::{EXISTS, run};

/// Whether a byte, with `set_bits` set, lies from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub low: u8,
    pub high: u8,
    pub set_bits: u8,
}

impl Test {
    #[inline(always)]
    pub const fn range(low: u8, high: u8) -> Self {
        Self { low, high, set_bits: 0 }
    }
}

/// The `N` bytes at `at`, if the input holds them all. The limit leaves loops, so this is one test.
#[inline(always)]
pub fn chunk<const N: usize>(input: &[u8], at: usize) -> Option<&[u8; N]> {
    // SAFETY: `at < len - (N - 1)`, so the `N` bytes from `at` on lie inside `input`.
    (at < input.len().saturating_sub(N - 1)).then(|| unsafe { &*input.as_ptr().add(at).cast() })
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod target {
    use std::arch::x86_64::*;

    use super::Test;

    pub const EXISTS: bool = true;

    #[inline(always)]
    pub fn run(chunk: &[u8; super::WIDTH], ranges: &[Test], inverted: bool) -> Option<usize> {
        // SAFETY: the target has SSE2, and the unaligned load reads just the bytes of `chunk`.
        let inside = unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            let mut inside = _mm_setzero_si128();
            for &Test { low, high, set_bits } in ranges {
                let bytes = _mm_or_si128(bytes, _mm_set1_epi8(set_bits as i8));
                let hits = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    let offsets = _mm_sub_epi8(bytes, _mm_set1_epi8(low as i8));
                    _mm_cmpeq_epi8(
                        _mm_min_epu8(offsets, _mm_set1_epi8((high - low) as i8)),
                        offsets,
                    )
                };
                inside = _mm_or_si128(inside, hits);
            }
            _mm_movemask_epi8(inside) as u32
        };
        let stops = if inverted { inside } else { inside ^ 0xffff };
        (stops != 0).then(|| stops.trailing_zeros() as usize)
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod target {
    use std::arch::aarch64::*;

    use super::Test;

    pub const EXISTS: bool = true;

    #[inline(always)]
    pub fn run(chunk: &[u8; super::WIDTH], ranges: &[Test], inverted: bool) -> Option<usize> {
        // SAFETY: the target has NEON, and the load reads just the bytes of `chunk`.
        let inside: u64 = unsafe {
            let bytes = vld1q_u8(chunk.as_ptr());
            let mut inside = vdupq_n_u8(0);
            for &Test { low, high, set_bits } in ranges {
                let bytes = vorrq_u8(bytes, vdupq_n_u8(set_bits));
                let hits = vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low));
                inside = vorrq_u8(inside, hits);
            }
            // Four bits for each byte.
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(inside))))
        };
        let stops = if inverted { inside } else { !inside };
        (stops != 0).then(|| stops.trailing_zeros() as usize / 4)
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
)))]
mod target {
    use super::Test;

    pub const EXISTS: bool = false;

    pub fn run(chunk: &[u8; super::WIDTH], ranges: &[Test], inverted: bool) -> Option<usize> {
        let is_inside = |byte| {
            ranges.iter().any(|test| (test.low..=test.high).contains(&(byte | test.set_bits)))
        };
        chunk.iter().position(|byte| is_inside(byte) == inverted)
    }
}
