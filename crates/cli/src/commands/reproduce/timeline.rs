//! Figures 4 and 5: F_s and F_eta at each provisioning time, on NSFNET, from an empty network.

use lightloom_core::{Result, Task};

use super::design::{Design, Topology};
use super::spread::Spread;

/// How many mean holding times a run lasts: long enough to fill the network and stay full.
pub(super) const HOLDING_TIMES: f64 = 10.0;

/// One policy at one load. Each curve has a provisioning time, in periods, with what the runs measured then.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub policy: &'static str,
    pub load: f64,
    /// The slots of the grid.
    pub slots: usize,
    pub highest_slot: Vec<(f64, Spread)>,
    pub fragmentation: Vec<(f64, Spread)>,
}

impl Timeline {
    pub fn measure(design: &Design, policy: &'static str, load: f64) -> Result<Self> {
        let sweep = design.sweep(Topology::Nsfnet, &[load], |settings| {
            (settings.warmup, settings.requests) = (Some(0), 1_000_000);
        })?;
        let (scenario, mut episode) = (sweep.scenario(), sweep.episode(Task::default(), policy)?);
        // A period in which nothing arrived has no provisioning, and so no measurement from that run.
        let mut by_period = vec![Vec::new(); (HOLDING_TIMES * design.holding) as usize + 1];
        for run in 0..design.effort.runs {
            episode.restart(scenario.simulation.seed, run as u64)?;
            while let Some(measured) =
                by_period.get_mut(episode.time().round() as usize).filter(|_| episode.waiting() > 0)
            {
                episode.decide()?;
                let (highest_slot, fragmentation) = episode.measure();
                measured.push([highest_slot as f64, fragmentation]);
                episode.advance()?;
            }
        }
        let [highest_slot, fragmentation] = [0, 1].map(|quantity| {
            let spreads = by_period.iter().map(|measured| Spread::of(measured.iter().map(|pair| pair[quantity])));
            spreads.enumerate().filter_map(|(period, spread)| Some((period as f64, spread?))).collect()
        });
        Ok(Self { policy, load, slots: scenario.grid.slots, highest_slot, fragmentation })
    }

    /// When the mean F_s first reaches this `share` of the grid, in periods; infinite if it never does.
    pub fn saturation(&self, share: f64) -> f64 {
        let (level, mut before) = (share * self.slots as f64, (0.0, 0.0));
        for &(period, Spread { mean, .. }) in &self.highest_slot {
            if mean >= level {
                return before.0 + (period - before.0) * (level - before.1) / (mean - before.1);
            }
            before = (period, mean);
        }
        f64::INFINITY
    }
}

/// The mean of a curve over all its provisioning times.
pub(super) fn average(curve: &[(f64, Spread)]) -> f64 {
    curve.iter().map(|(_, spread)| spread.mean).sum::<f64>() / curve.len() as f64
}
