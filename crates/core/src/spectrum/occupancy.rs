use std::ops::Range;
use std::sync::Arc;

use super::mask::block_word;
use super::{Hops, Mask, SpectrumId, with_words, words_for};

/// The free slots of every spectrum. `W` in its methods is always [`Self::words`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Occupancy {
    words: usize,
    slots: usize,
    free: Vec<u64>,
    /// All but the reserved slots.
    usable: Arc<[u64]>,
}

/// The measures of a network at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Snapshot {
    /// F_s, equation (4).
    pub highest_slot: usize,
    /// F_eta, equation (7).
    pub fragmentation: f64,
    pub utilization: f64,
}

/// Equation (6), for a band with `free` slots, of which `longest` are in one run.
#[inline(always)]
fn fragmentation(longest: usize, free: usize) -> f64 {
    (free - longest) as f64 / free.max(1) as f64
}

impl Occupancy {
    /// So many `spectra` of `slots` each, with nothing in use. What is `closed` is neither free nor used: each range
    /// of slots in a range of spectra.
    pub(crate) fn empty(slots: usize, spectra: usize, closed: impl Iterator<Item = [Range<usize>; 2]>) -> Self {
        let words = words_for(slots);
        let mut free = (0..words).map(|index| block_word(0, slots, index)).collect::<Vec<_>>().repeat(spectra);
        for [spectra, slots] in closed {
            for index in slots.start / 64..slots.end.div_ceil(64).min(words) {
                let open = !block_word(slots.start, slots.len(), index);
                spectra.clone().for_each(|spectrum| free[spectrum * words + index] &= open);
            }
        }
        Self { words, slots, usable: free.as_slice().into(), free }
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }

    pub(crate) fn spectra(&self) -> usize {
        self.free.len() / self.words
    }

    /// On all spectra together.
    pub(crate) fn free_slots(&self) -> usize {
        self.free.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Becomes equal to `other`, without allocating after the first time.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        if Arc::ptr_eq(&self.usable, &other.usable) {
            self.free.copy_from_slice(&other.free);
        } else {
            *self = other.clone();
        }
    }

    #[inline(always)]
    pub(crate) fn free<const W: usize>(&self, spectrum: SpectrumId) -> Mask<W> {
        Mask(self.free.as_chunks().0[usize::from(spectrum)])
    }

    #[inline(always)]
    pub(crate) fn usable<const W: usize>(&self, spectrum: SpectrumId) -> Mask<W> {
        Mask(self.usable.as_chunks().0[usize::from(spectrum)])
    }

    #[inline(always)]
    pub(crate) fn used<const W: usize>(&self, spectrum: SpectrumId) -> Mask<W> {
        self.usable(spectrum) & !self.free(spectrum)
    }

    /// The slots that are free on every hop.
    #[inline(always)]
    pub(crate) fn free_along<const W: usize>(&self, hops: &Hops) -> Mask<W> {
        let mut free = Mask::FULL;
        for group in hops {
            for &spectrum in group {
                free = free & self.free(spectrum);
            }
        }
        free
    }

    /// Whether some block of `width` is free on every hop.
    pub(crate) fn fits(&self, hops: &Hops, width: usize) -> bool {
        with_words!(self.words, W => !self.free_along::<W>(hops).starts(width).is_empty())
    }

    /// Whether the block has some width, lies in the grid and is free on every hop.
    #[inline(always)]
    pub(crate) fn has_room<const W: usize>(&self, hops: &Hops, first: usize, width: usize) -> bool {
        width > 0 && first + width <= self.slots && (Mask::<W>::block(first, width) & !self.free_along(hops)).is_empty()
    }

    /// Occupies a block. Slots that are taken stay so.
    #[inline(always)]
    pub(crate) fn take<const W: usize>(&mut self, hops: &Hops, first: usize, width: usize) {
        self.change::<W>(hops, first, width, |free, block, _| free & !block);
    }

    /// The same, and whether the block had room. That takes one pass less than asking first.
    #[inline(always)]
    pub(crate) fn take_checked<const W: usize>(&mut self, hops: &Hops, first: usize, width: usize) -> bool {
        let mut clashes = [0; 2];
        let is_in_grid = width > 0 && first + width <= self.slots;
        if is_in_grid {
            self.change::<W>(hops, first, width, |free, block, index| {
                clashes[index % W.min(2)] |= block & !free;
                free & !block
            });
        }
        is_in_grid && clashes[0] | clashes[1] == 0
    }

    /// Frees a block that was taken.
    #[inline(always)]
    pub(crate) fn give<const W: usize>(&mut self, hops: &Hops, first: usize, width: usize) {
        self.change::<W>(hops, first, width, |free, block, _| free | block);
    }

    #[inline(always)]
    fn change<const W: usize>(
        &mut self,
        hops: &Hops,
        first: usize,
        width: usize,
        mut apply: impl FnMut(u64, u64, usize) -> u64,
    ) {
        let masks = self.free.as_chunks_mut::<W>().0;
        // A group is read whole before any of it is written, so a repeated spectrum does not wait for its own store.
        if W <= 2 {
            let block = Mask::<W>::block(first, width);
            for &[a, b, c, d] in hops {
                let group = [usize::from(a), usize::from(b), usize::from(c), usize::from(d)];
                let before = [masks[group[0]], masks[group[1]], masks[group[2]], masks[group[3]]];
                for hop in 0..4 {
                    masks[group[hop]] = Mask::from_fn(|index| apply(before[hop][index], block.0[index], index)).0;
                }
            }
            return;
        }
        for (index, block) in (first / 64..(first + width).div_ceil(64)).map(|i| (i, block_word(first, width, i))) {
            for &[a, b, c, d] in hops {
                let group = [usize::from(a), usize::from(b), usize::from(c), usize::from(d)];
                let before =
                    [masks[group[0]][index], masks[group[1]][index], masks[group[2]][index], masks[group[3]][index]];
                for hop in 0..4 {
                    masks[group[hop]][index] = apply(before[hop], block, 0);
                }
            }
        }
    }

    /// F_s of one spectrum, counted from 1.
    pub(crate) fn highest_slot_on<const W: usize>(&self, spectrum: SpectrumId) -> usize {
        self.used::<W>(spectrum).highest().map_or(0, |slot| slot + 1)
    }

    /// Equation (6) for the worst band of one spectrum.
    pub(crate) fn fragmentation_on<const W: usize>(&self, spectrum: SpectrumId) -> f64 {
        let mut runs = self.free::<W>(spectrum).runs().peekable();
        let of_band = |band: Range<usize>| {
            let (mut longest, mut free) = (0, 0);
            while let Some(run) = runs.next_if(|run| run.start < band.end) {
                longest = run.len().max(longest);
                free += run.len();
            }
            fragmentation(longest, free)
        };
        self.usable::<W>(spectrum).runs().map(of_band).fold(0.0, f64::max)
    }

    /// Measures the network, and tells `each` the used and the usable slots of each spectrum.
    pub(crate) fn snapshot(&self, mut each: impl FnMut(SpectrumId, [usize; 2])) -> Snapshot {
        let mut snapshot = Snapshot::default();
        let (mut all_used, mut all_usable) = (0, 0);
        with_words!(self.words, W => for spectrum in 0..self.spectra() as SpectrumId {
            let (used, usable) = (self.used::<W>(spectrum).count(), self.usable::<W>(spectrum).count());
            each(spectrum, [used, usable]);
            (all_used, all_usable) = (all_used + used, all_usable + usable);
            snapshot.highest_slot = self.highest_slot_on::<W>(spectrum).max(snapshot.highest_slot);
            snapshot.fragmentation = self.fragmentation_on::<W>(spectrum).max(snapshot.fragmentation);
        });
        Snapshot { utilization: all_used as f64 / all_usable.max(1) as f64, ..snapshot }
    }

    /// The most usable slots in a row on any spectrum.
    pub(crate) fn widest_band(&self) -> usize {
        with_words!(self.words, W => {
            let bands = (0..self.spectra() as SpectrumId).flat_map(|spectrum| self.usable::<W>(spectrum).runs());
            bands.map(|band| band.len()).max().unwrap_or(0)
        })
    }
}
