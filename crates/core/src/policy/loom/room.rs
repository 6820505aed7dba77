//! The slots free along each of some routes, kept up with the occupancy.

use std::ops::Range;

use crate::spectrum::{Hops, Occupancy, SpectrumId, grouped};

/// Routes are listed so many at a time, since to write a few too many costs less than a branch for each.
const AT_A_TIME: usize = 8;

#[derive(Default)]
pub(super) struct Room {
    /// A mask for each route.
    free: Vec<u64>,
    groups: Vec<[SpectrumId; 4]>,
    /// For each spectrum, the routes that cross it: as a list with their places in `groups`, and as a row of bits.
    crossing: Vec<Vec<(u32, Range<u32>)>>,
    crossing_bits: Vec<u64>,
    /// The free slots of each spectrum that `free` was made from.
    seen: Vec<u64>,
}

impl Room {
    /// Nothing is free until it has followed an occupancy of the same shape as `empty`.
    pub(super) fn new(empty: &Occupancy, routes: &[&[SpectrumId]]) -> Self {
        let (spectra, row) = (empty.spectra(), routes.len().div_ceil(64));
        let mut room = Self {
            free: vec![0; routes.len() * empty.words()],
            groups: Vec::new(),
            crossing: vec![Vec::new(); spectra],
            crossing_bits: vec![0; spectra * row],
            seen: vec![0; spectra * empty.words()],
        };
        for (route, hops) in routes.iter().enumerate() {
            let first = room.groups.len() as u32;
            grouped(&mut room.groups, hops.iter().copied());
            for spectrum in hops.iter().map(|&spectrum| usize::from(spectrum)) {
                room.crossing[spectrum].push((route as u32, first..room.groups.len() as u32));
                room.crossing_bits[spectrum * row + route / 64] |= 1 << (route % 64);
            }
        }
        // Routes of one length in a row make the loop over their hops easy to predict.
        room.crossing.iter_mut().for_each(|crossing| crossing.sort_by_key(|(_, groups)| groups.len()));
        room
    }

    #[inline(always)]
    pub(super) fn free<const W: usize>(&self) -> &[[u64; W]] {
        self.free.as_chunks().0
    }

    /// Catches up with the occupancy, in just the words that changed.
    #[inline(always)]
    pub(super) fn follow<const W: usize>(&mut self, occupancy: &Occupancy) {
        let free = self.free.as_chunks_mut::<W>().0;
        for (spectrum, (seen, crossing)) in self.seen.as_chunks_mut::<W>().0.iter_mut().zip(&self.crossing).enumerate()
        {
            let now = occupancy.free::<W>(spectrum as SpectrumId).0;
            if now == *seen {
                continue;
            }
            for word in 0..W {
                if now[word] & !seen[word] != 0 {
                    for (route, groups) in crossing {
                        let mut along = u64::MAX;
                        for group in &self.groups[groups.start as usize..groups.end as usize] {
                            for &hop in group {
                                along &= occupancy.free::<W>(hop).0[word];
                            }
                        }
                        free[*route as usize][word] = along;
                    }
                } else if now[word] != seen[word] {
                    for (route, _) in crossing {
                        free[*route as usize][word] &= now[word];
                    }
                }
            }
            *seen = now;
        }
    }

    /// Those of the routes in the row of bits `among` that share a spectrum with `hops`, rising.
    #[inline(always)]
    pub(super) fn met_by<'a>(&self, hops: &Hops, among: &[u64], scratch: &'a mut Vec<u32>) -> &'a mut [u32] {
        scratch.resize(64 * among.len() + AT_A_TIME, 0);
        let mut count = 0;
        for (column, wanted) in among.iter().enumerate() {
            let mut met = 0;
            for &spectrum in hops.as_flattened() {
                met |= self.crossing_bits[usize::from(spectrum) * among.len() + column] & wanted;
            }
            let mut written = count;
            count += met.count_ones() as usize;
            while written < count {
                for route in &mut scratch[written..written + AT_A_TIME] {
                    *route = 64 * column as u32 + met.trailing_zeros();
                    met &= met.wrapping_sub(1);
                }
                written += AT_A_TIME;
            }
        }
        &mut scratch[..count]
    }

    /// The slots free along a route, from the definition.
    #[cfg(test)]
    pub(super) fn plain_free<const W: usize>(&self, occupancy: &Occupancy, route: usize) -> crate::spectrum::Mask<W> {
        let crossed = (0..).zip(&self.crossing).filter(|(_, all)| all.iter().any(|each| each.0 as usize == route));
        crossed.fold(crate::spectrum::Mask::FULL, |free, (spectrum, _)| free & occupancy.free(spectrum))
    }
}
