//! The lengths of the free runs beside a slot, with no branch unless a run is long.

use std::ops::Range;

/// The unbroken free slots just below `slot`.
#[inline(always)]
pub(super) fn free_below<const W: usize>(free: &[u64; W], slot: usize) -> usize {
    let mut first = slot;
    loop {
        let run = window(free, first.wrapping_sub(64)).leading_ones() as usize;
        first -= run;
        if run < 64 {
            return slot - first;
        }
    }
}

/// The unbroken free slots from `slot` up.
#[inline(always)]
pub(super) fn free_from<const W: usize>(free: &[u64; W], slot: usize) -> usize {
    let mut end = slot;
    loop {
        let run = window(free, end).trailing_ones() as usize;
        end += run;
        if run < 64 {
            return end - slot;
        }
    }
}

/// The unbroken free slots below and from a block's first slot, then below and from the slot above its last.
#[inline(always)]
pub(super) fn free_at_ends<const W: usize>(free: &[u64; W], block: Range<usize>) -> [[usize; 2]; 2] {
    // Two readings serve unless the block or a run is long.
    let (down, up, width) = (!window(free, block.end.wrapping_sub(64)), !window(free, block.start), block.len() as u32);
    let (below, above) = (down.unbounded_shl(width).leading_zeros(), up.unbounded_shr(width).trailing_zeros());
    if (below | above) < 64 {
        return [[below as usize, up.trailing_zeros() as usize], [down.leading_zeros() as usize, above as usize]];
    }
    [
        [free_below(free, block.start), free_from(free, block.start)],
        [free_below(free, block.end), free_from(free, block.end)],
    ]
}

/// The 64 slots from `slot` up, which may have wrapped to lie below the grid. None outside the grid is free.
#[inline(always)]
fn window<const W: usize>(free: &[u64; W], slot: usize) -> u64 {
    let word = |slot: usize| free[(slot / 64).min(W - 1)] & u64::from(slot / 64 < W).wrapping_neg();
    word(slot) >> (slot % 64) | word(slot.wrapping_add(64)) << 1 << (63 - slot % 64)
}
