use std::ops::{BitAnd, BitOr, Not, Range};

/// The slots below each of the first 129, as two words. Two loads are quicker than a shift across words.
static BELOW: [[u64; 2]; 129] = {
    let (mut table, mut slot) = ([[0; 2]; 129], 0);
    while slot < 128 {
        table[slot + 1] = table[slot];
        table[slot + 1][slot / 64] |= 1 << (slot % 64);
        slot += 1;
    }
    table
};

/// By width: three shifts that cover it, each with the factor that brings the bits it drops to the top of a word.
static DOUBLINGS: [[(usize, u64); 3]; 9] = {
    let (mut table, mut cell) = ([[(0, 0); 3]; 9], 0);
    while cell < 9 * 3 {
        let (width, covered): (usize, _) = (cell / 3, 1 << (cell % 3));
        let step = if width > 2 * covered { covered } else { width.saturating_sub(covered) };
        table[width][cell % 3] = (step, 1u64.unbounded_shl(64 - step as u32));
        cell += 1;
    }
    table
};

/// A set of slots, one bit each, in `W` words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mask<const W: usize>(pub [u64; W]);

impl<const W: usize> Mask<W> {
    pub(crate) const EMPTY: Self = Self([0; W]);
    pub(crate) const FULL: Self = Self([u64::MAX; W]);

    #[inline(always)]
    pub(super) fn from_fn(mut word: impl FnMut(usize) -> u64) -> Self {
        let mut mask = Self::EMPTY;
        for index in 0..W {
            mask.0[index] = word(index);
        }
        mask
    }

    /// `width` slots from `first`, which is a slot of the mask.
    #[inline(always)]
    pub(crate) fn block(first: usize, width: usize) -> Self {
        if W <= 2 {
            let (end, start) = (&BELOW[(first + width).min(128)], &BELOW[first.min(128)]);
            return Self::from_fn(|index| end[index % 2] ^ start[index % 2]);
        }
        Self::from_fn(|index| block_word(first, width, index))
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub(crate) fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// How many of the `width` slots from `first` are in the set.
    #[inline(always)]
    pub(crate) fn count_in(&self, first: usize, width: usize) -> usize {
        let words = first / 64..(first + width).div_ceil(64);
        words.map(|index| (self.0[index] & block_word(first, width, index)).count_ones() as usize).sum()
    }

    /// The slots at which a block of `width` begins just above a run of the set, or ends just below one.
    #[inline(always)]
    pub(crate) fn edges(self, width: usize) -> Self {
        let (mut below, mut left) = (self & !self.up_one(), width);
        while left > 0 {
            (below, left) = (below.down(left.min(63)), left - left.min(63));
        }
        below | (self.up_one() & !self)
    }

    #[inline(always)]
    pub(crate) fn contains(&self, slot: usize) -> bool {
        self.0.get(slot / 64).is_some_and(|word| word >> (slot % 64) & 1 == 1)
    }

    #[inline(always)]
    pub(crate) fn lowest(self) -> Option<usize> {
        if W == 2 {
            // One wide count needs no branch on the word.
            let bits = u128::from(self.0[0]) | u128::from(self.0[W - 1]) << 64;
            return (bits != 0).then(|| bits.trailing_zeros() as usize);
        }
        // Nor does a bit for each word that has any.
        let words = (0..W).fold(0, |words, index| words | u64::from(self.0[index] != 0) << index);
        let index = words.trailing_zeros() as usize;
        Some(index * 64 + self.0.get(index)?.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(crate) fn highest(self) -> Option<usize> {
        let index = self.0.iter().rposition(|&word| word != 0)?;
        Some(index * 64 + self.0[index].ilog2() as usize)
    }

    /// Every slot moved down by `by`, which is under 64.
    #[inline(always)]
    pub(crate) fn down(self, by: usize) -> Self {
        let above = |index: usize| if index + 1 < W { self.0[index + 1] } else { 0 };
        Self::from_fn(|index| self.0[index] >> by | above(index) << 1 << (63 - by))
    }

    /// Every slot moved up by one.
    #[inline(always)]
    pub(crate) fn up_one(self) -> Self {
        Self::from_fn(|index| self.0[index] << 1 | if index > 0 { self.0[index - 1] >> 63 } else { 0 })
    }

    /// The slots at which a block of `width`, at least 1, lies wholly in the set: equations (2) and (3).
    #[inline(always)]
    pub(crate) fn starts(self, width: usize) -> Self {
        let (mut starts, mut covered) = (self, 8);
        // Three doublings cover the usual widths with no branch to mispredict; a spare one shifts by 0.
        for (step, carry) in DOUBLINGS[width.min(8)] {
            // A product is quicker than a shift across two words.
            let [low, high] = [starts.0[0], starts.0[W - 1]];
            let down = |index| if index == 0 { low >> step | high.wrapping_mul(carry) } else { high >> step };
            starts = starts & if W == 2 { Self::from_fn(down) } else { starts.down(step) };
        }
        while covered < width && !starts.is_empty() {
            let step = covered.min(width - covered).min(63);
            starts = starts & starts.down(step);
            covered += step;
        }
        starts
    }

    #[inline(always)]
    pub(crate) fn first_fit(self, width: usize) -> Option<usize> {
        self.starts(width).lowest()
    }

    /// The slots in the set, rising.
    #[inline(always)]
    pub(crate) fn slots(self) -> Slots<W> {
        Slots { mask: self, index: 0 }
    }

    /// The unbroken runs of slots in the set, rising.
    #[inline(always)]
    pub(crate) fn runs(self) -> impl Iterator<Item = Range<usize>> {
        let (firsts, lasts) = (self & !self.up_one(), self & !self.down(1));
        firsts.slots().zip(lasts.slots()).map(|(first, last)| first..last + 1)
    }
}

/// Word number `index` of the block of `width` slots from `first`.
#[inline(always)]
pub(super) fn block_word(first: usize, width: usize, index: usize) -> u64 {
    let from = |slot: usize| u64::MAX.unbounded_shl(slot.saturating_sub(64 * index) as u32);
    from(first) & !from(first + width)
}

pub(crate) struct Slots<const W: usize> {
    mask: Mask<W>,
    index: usize,
}

impl<const W: usize> Iterator for Slots<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            let word = self.mask.0.get_mut(self.index)?;
            if *word != 0 {
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(self.index * 64 + bit);
            }
            self.index += 1;
        }
    }
}

impl<const W: usize> BitAnd for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::from_fn(|index| self.0[index] & other.0[index])
    }
}

impl<const W: usize> BitOr for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self::from_fn(|index| self.0[index] | other.0[index])
    }
}

impl<const W: usize> Not for Mask<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::from_fn(|index| !self.0[index])
    }
}
