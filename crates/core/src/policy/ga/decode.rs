//! From chromosomes to lightpaths, by first fit (lines 11 to 19).

use super::fitness::Outcome;
use super::genome::{Gene, Genome};
use crate::model::{Placement, RouteTable};
use crate::spectrum::{Level, Occupancy, with_words};

/// The most chromosomes decoded in one call.
pub(super) const LANES: usize = 64;

/// A set of chromosomes.
pub(super) type LaneSet = u64;

/// Makes `takers` the chromosomes that have each allele.
#[inline(always)]
pub(super) fn find_takers(takers: &mut Vec<LaneSet>, genome: &Genome, chromosomes: &[&[Gene]]) {
    takers.clear();
    takers.resize(genome.alleles().len(), 0);
    for (lane, chromosome) in chromosomes.iter().enumerate() {
        genome.places(chromosome).for_each(|place| takers[place] |= 1 << lane);
    }
}

/// `Mask::slots` gives the same, but makes [`Apart`] measurably slower.
#[inline(always)]
pub(super) fn each_lane(mut lanes: LaneSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then_some(lanes.trailing_zeros() as usize % LANES);
        lanes &= lanes.wrapping_sub(1);
        lane
    })
}

/// Decodes as the paper does, each chromosome in a network of its own. A fit takes as long however full that is.
#[derive(Default)]
pub(super) struct Apart {
    trials: Vec<Occupancy>,
    takers: Vec<LaneSet>,
}

impl Apart {
    /// Tells `assigned` a chromosome, one of its genes, and the placement of that.
    ///
    /// The chromosomes take each allele in turn, for then one fit need not wait for the last.
    #[inline(always)]
    pub(super) fn assign<const W: usize>(
        &mut self,
        genome: &Genome,
        occupancy: &Occupancy,
        routes: &RouteTable,
        chromosomes: &[&[Gene]],
        mut assigned: impl FnMut(usize, usize, Option<Placement>),
    ) {
        self.trials.resize_with(self.trials.len().max(chromosomes.len()), Occupancy::default);
        self.trials[..chromosomes.len()].iter_mut().for_each(|trial| trial.copy_from(occupancy));
        find_takers(&mut self.takers, genome, chromosomes);
        for &place in &genome.order {
            let allele = genome.alleles()[place];
            let (hops, width) = (routes.hops(allele.candidate.route), allele.candidate.width);
            for lane in each_lane(self.takers[place]) {
                let trial = &mut self.trials[lane];
                let first = trial.free_along::<W>(hops).first_fit(width);
                if let Some(first) = first {
                    trial.take::<W>(hops, first, width);
                }
                assigned(lane, allele.gene, first.map(|first| allele.candidate.at(first)));
            }
        }
    }

    /// The outcome of each chromosome, of which there are at most [`LANES`].
    pub(super) fn decode(
        &mut self,
        genome: &Genome,
        occupancy: &Occupancy,
        routes: &RouteTable,
        level: Level,
        chromosomes: &[&[Gene]],
    ) -> [Outcome; LANES] {
        let mut outcomes = [Outcome::default(); LANES];
        let tally = |lane: usize, _, placement: Option<Placement>| match placement {
            Some(placement) => outcomes[lane].spectrum_used += placement.area() as u32,
            None => outcomes[lane].blocked += 1,
        };
        with_words!(occupancy.words(), W => level.run(
            #[inline(always)]
            || self.assign::<W>(genome, occupancy, routes, chromosomes, tally),
        ));
        for (outcome, trial) in outcomes.iter_mut().zip(&self.trials[..chromosomes.len()]) {
            let snapshot = trial.snapshot(|_, _| {});
            outcome.highest_slot = snapshot.highest_slot as u32;
            outcome.fragmentation = snapshot.fragmentation as f32;
        }
        outcomes
    }
}
