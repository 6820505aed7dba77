//! Decodes 64 chromosomes at once.
//!
//! The occupancy is turned on its side: each slot of each spectrum is a word, whose bits say in which chromosomes'
//! networks the slot is free. All chromosomes meet their alleles in one order, so an allele is fitted once for all
//! that have it, and only within the gaps that the network had before the batch. But a fit passes, one by one, the
//! slots that the batch has filled there, so this is for batches that fill few.

use std::ops::Range;

use super::decode::{LANES, LaneSet, each_lane, find_takers};
use super::fitness::Outcome;
use super::genome::{Gene, Genome};
use crate::model::RouteTable;
use crate::spectrum::{Level, Occupancy, SpectrumId, with_words};

/// Where an allele may go.
struct Room {
    /// Its place in the genome.
    place: usize,
    width: usize,
    /// In [`Lanes::rows`].
    rows: Range<usize>,
    /// In [`Lanes::route_gaps`].
    gaps: Range<usize>,
}

/// The gaps of one band of one spectrum, in [`Lanes::link_gaps`], and the slots in them.
struct Band {
    gaps: Range<usize>,
    free: u32,
}

#[derive(Default)]
pub(super) struct Lanes {
    /// A row of slots for each spectrum that an allele crosses. Only the slots free before the batch mean anything.
    free: Vec<LaneSet>,
    /// Where each spectrum's row begins.
    row_of: Vec<Option<usize>>,
    /// In the order of decoding.
    rooms: Vec<Room>,
    rows: Vec<usize>,
    /// Slots.
    route_gaps: Vec<Range<usize>>,
    /// Places in `free`.
    link_gaps: Vec<Range<usize>>,
    bands: Vec<Band>,
    /// F_s of all spectra, and F_eta of those with no row.
    before: Outcome,
    /// The chromosomes that have each allele.
    takers: Vec<LaneSet>,
    /// The chromosomes with a block that ends at each slot, counted from 1.
    ending_at: Vec<LaneSet>,
}

impl Lanes {
    /// Called once for each batch.
    pub(super) fn prepare(&mut self, genome: &Genome, occupancy: &Occupancy, routes: &RouteTable) {
        self.row_of.clear();
        self.row_of.resize(occupancy.spectra(), None);
        self.rooms.clear();
        self.rows.clear();
        self.route_gaps.clear();
        self.link_gaps.clear();
        self.bands.clear();
        self.before = Outcome::default();
        self.ending_at.resize(occupancy.slots() + 1, 0);
        with_words!(occupancy.words(), W => {
            self.lay_out_routes::<W>(genome, occupancy, routes);
            self.lay_out_links::<W>(occupancy);
        });
    }

    /// The outcome of each chromosome, of which there are at most [`LANES`].
    pub(super) fn decode(&mut self, genome: &Genome, level: Level, chromosomes: &[&[Gene]]) -> [Outcome; LANES] {
        level.run(
            #[inline(always)]
            || self.decode_all(genome, chromosomes),
        )
    }

    fn lay_out_routes<const W: usize>(&mut self, genome: &Genome, occupancy: &Occupancy, routes: &RouteTable) {
        let mut length = 0;
        for &place in &genome.order {
            let candidate = genome.alleles()[place].candidate;
            let (rows, gaps) = (self.rows.len(), self.route_gaps.len());
            let free = occupancy.free_along::<W>(routes.hops(candidate.route));
            self.route_gaps.extend(free.runs().filter(|gap| gap.len() >= candidate.width));
            for &spectrum in routes.spectra(candidate.route) {
                self.rows.push(*self.row_of[usize::from(spectrum)].get_or_insert_with(|| {
                    length += occupancy.slots();
                    length - occupancy.slots()
                }));
            }
            let (rows, gaps) = (rows..self.rows.len(), gaps..self.route_gaps.len());
            self.rooms.push(Room { place, width: candidate.width, rows, gaps });
        }
        self.free.resize(length, 0);
    }

    fn lay_out_links<const W: usize>(&mut self, occupancy: &Occupancy) {
        for (spectrum, row) in (0..occupancy.spectra() as SpectrumId).zip(&self.row_of) {
            self.before.highest_slot = self.before.highest_slot.max(occupancy.highest_slot_on::<W>(spectrum) as u32);
            let Some(row) = row else {
                self.before.fragmentation =
                    self.before.fragmentation.max(occupancy.fragmentation_on::<W>(spectrum) as f32);
                continue;
            };
            let mut gaps = occupancy.free::<W>(spectrum).runs().peekable();
            for band in occupancy.usable::<W>(spectrum).runs() {
                let (first, mut free) = (self.link_gaps.len(), 0);
                while let Some(gap) = gaps.next_if(|gap| gap.start < band.end) {
                    free += gap.len() as u32;
                    self.link_gaps.push(row + gap.start..row + gap.end);
                }
                self.bands.push(Band { gaps: first..self.link_gaps.len(), free });
            }
        }
    }

    /// First fit of one allele for the chromosomes `waiting`. Gives those that it leaves blocked.
    #[inline(always)]
    fn fit(&mut self, room: usize, mut waiting: LaneSet) -> LaneSet {
        let Room { width, ref rows, ref gaps, .. } = self.rooms[room];
        let rows = &self.rows[rows.clone()];
        for gap in &self.route_gaps[gaps.clone()] {
            let mut first = gap.start;
            'starts: while first + width <= gap.end {
                // From the top down: once no chromosome fits, none fits at any start up to this slot.
                let mut fitting = waiting;
                for slot in (first..first + width).rev() {
                    fitting = rows.iter().fold(fitting, |fitting, row| fitting & self.free[row + slot]);
                    if fitting == 0 {
                        first = slot + 1;
                        continue 'starts;
                    }
                }
                for row in rows {
                    (first..first + width).for_each(|slot| self.free[row + slot] &= !fitting);
                }
                self.ending_at[first + width] |= fitting;
                waiting &= !fitting;
                if waiting == 0 {
                    return 0;
                }
                first += 1;
            }
        }
        waiting
    }

    /// Equations (6) and (7) in every lane, and the slots that each took.
    #[inline(always)]
    fn measure(&self) -> ([f32; LANES], [u32; LANES]) {
        let (mut worst, mut used) = ([self.before.fragmentation; LANES], [0; LANES]);
        for band in &self.bands {
            let (mut longest, mut free) = ([0i16; LANES], [0i16; LANES]);
            for gap in &self.link_gaps[band.gaps.clone()] {
                let mut run = [0i16; LANES];
                for stretch in self.free[gap.clone()].chunk_by(|a, b| a == b) {
                    let (is_free, slots) = (spread(stretch[0]), stretch.len() as i16);
                    for lane in 0..LANES {
                        run[lane] = (run[lane] + slots) & is_free[lane];
                        free[lane] += slots & is_free[lane];
                        longest[lane] = longest[lane].max(run[lane]);
                    }
                }
            }
            for lane in 0..LANES {
                let ratio = f32::from(free[lane] - longest[lane]) / f32::from(free[lane].max(1));
                worst[lane] = if ratio > worst[lane] { ratio } else { worst[lane] };
                used[lane] += band.free - free[lane] as u32;
            }
        }
        (worst, used)
    }

    #[inline(always)]
    fn decode_all(&mut self, genome: &Genome, chromosomes: &[&[Gene]]) -> [Outcome; LANES] {
        find_takers(&mut self.takers, genome, chromosomes);
        self.link_gaps.iter().for_each(|gap| self.free[gap.clone()].fill(LaneSet::MAX));
        self.ending_at.fill(0);
        let mut outcomes = [self.before; LANES];
        for room in 0..self.rooms.len() {
            let takers = self.takers[self.rooms[room].place];
            if takers != 0 {
                each_lane(self.fit(room, takers)).for_each(|lane| outcomes[lane].blocked += 1);
            }
        }
        let mut unseen = LaneSet::MAX;
        for (end, &lanes) in self.ending_at.iter().enumerate().skip(self.before.highest_slot as usize).rev() {
            each_lane(lanes & unseen).for_each(|lane| outcomes[lane].highest_slot = end as u32);
            unseen &= !lanes;
        }
        let (fragmentation, used) = self.measure();
        for (lane, outcome) in outcomes.iter_mut().enumerate() {
            (outcome.fragmentation, outcome.spectrum_used) = (fragmentation[lane], used[lane]);
        }
        outcomes
    }
}

/// -1 in the lanes of the set, and 0 in the others.
#[inline(always)]
fn spread(lanes: LaneSet) -> [i16; LANES] {
    static OF_BYTE: [[i16; 8]; 256] = {
        let (mut table, mut cell) = ([[0; 8]; 256], 0);
        while cell < 256 * 8 {
            table[cell / 8][cell % 8] = -((cell / 8) as i16 >> (cell % 8) & 1);
            cell += 1;
        }
        table
    };
    let mut spread = [0; LANES];
    for (group, byte) in spread.as_chunks_mut().0.iter_mut().zip(lanes.to_le_bytes()) {
        *group = OF_BYTE[usize::from(byte)];
    }
    spread
}
