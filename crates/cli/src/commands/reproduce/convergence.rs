//! Figure 3: the population's diversity by generation.

use cpu_time::ThreadTime;

use lightloom_core::{Result, Task};

use super::design::{Design, Topology};
use super::spread::Spread;

/// The searches of one policy on one network at one load.
#[derive(Clone, Debug)]
pub(super) struct Convergence {
    pub policy: &'static str,
    pub topology: Topology,
    pub load: f64,
    /// For each search, the diversity of its first population and after each generation.
    pub searches: Vec<Vec<f64>>,
    /// Processor time, so that other work on the machine does not change the verdict.
    pub slowest_seconds: f64,
}

impl Convergence {
    /// Records the searches that follow the warm-up.
    pub fn measure(design: &Design, policy: &'static str, topology: Topology, load: f64) -> Result<Self> {
        let sweep = design.sweep(topology, &[load], |settings| settings.requests = 1_000_000)?;
        let mut episode = sweep.episode(Task::default(), policy)?;
        let mut found = Self { policy, topology, load, searches: Vec::new(), slowest_seconds: 0.0 };
        while found.searches.len() < design.effort.searches && episode.waiting() > 0 {
            let began = ThreadTime::now();
            episode.decide()?;
            found.slowest_seconds = found.slowest_seconds.max(began.elapsed().as_secs_f64());
            if !episode.is_warming_up() {
                found.searches.push(episode.diversity().to_vec());
            }
            episode.advance()?;
        }
        Ok(found)
    }

    pub fn case(&self) -> String {
        format!("{} at {}", self.topology.name(), lightloom_report::parts::plain(self.load, 0))
    }

    /// The generations that the median search took to stop.
    pub fn generations(&self) -> f64 {
        let counts = self.searches.iter().map(|search| search.len().saturating_sub(1) as f64);
        Spread::of(counts).map_or(f64::NAN, |spread| spread.median)
    }

    /// Diversity by generation, until the median search has stopped. One that stopped sooner keeps its last value.
    pub fn curve(&self) -> Vec<(f64, Spread)> {
        let at = |generation| self.searches.iter().filter_map(move |search| search.get(generation).or(search.last()));
        let generations = 0..=self.generations().ceil() as usize;
        generations.filter_map(|generation| Some((generation as f64, Spread::of(at(generation).copied())?))).collect()
    }
}
