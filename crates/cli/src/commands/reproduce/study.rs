//! All the measurements at one holding time.

use std::collections::BTreeMap;

use lightloom_core::{Point, Progress, Result, Results, for_each_result};

use super::convergence::Convergence;
use super::design::{Design, EXHAUSTIVE, GA, HIGH_LOAD, HIGHEST_LOAD, LOW_LOAD, Topology};
use super::timeline::Timeline;

#[derive(Clone, Debug)]
pub(super) struct Study {
    pub holding: f64,
    pub convergence: Vec<Convergence>,
    pub timelines: Vec<Timeline>,
    pub sweeps: Vec<(Topology, Results)>,
}

/// Does `work` on each case, and gives the results in the order of the cases.
fn each<C: Sync, R: Send>(cases: Vec<C>, threads: usize, work: impl Fn(&C) -> Result<R> + Sync) -> Result<Vec<R>> {
    let (cases, mut done): (Vec<_>, _) = (cases.into_iter().enumerate().collect(), BTreeMap::new());
    let keep = |&(place, _): &(usize, C), result| {
        done.insert(place, result);
        Ok(())
    };
    for_each_result(&cases, threads, &Progress::default(), |(_, case)| work(case), keep)?;
    Ok(done.into_values().collect())
}

impl Study {
    pub fn run(design: &Design, threads: usize) -> Result<Self> {
        let policies = design.policies();

        let mut cases = Vec::new();
        for &policy in policies.iter().filter(|policy| policy.starts_with(GA)) {
            for topology in Topology::BOTH {
                cases.extend([LOW_LOAD, HIGHEST_LOAD].map(|load| (policy, topology, load)));
            }
        }
        let convergence =
            each(cases, threads, |&(policy, topology, load)| Convergence::measure(design, policy, topology, load))?;

        let compared = policies.iter().filter(|&&policy| policy != EXHAUSTIVE);
        let cases = compared.flat_map(|&policy| [(policy, LOW_LOAD), (policy, HIGH_LOAD)]).collect();
        let timelines = each(cases, threads, |&(policy, load)| Timeline::measure(design, policy, load))?;

        let mut sweeps = Vec::new();
        for topology in Topology::BOTH {
            let mut sweep = design.sweep(topology, design.effort.loads, |settings| {
                // One long run pays for one warm-up. Its interval comes from batch means.
                (settings.replications, settings.requests) = (1, design.effort.requests);
            })?;
            sweep.run(threads, &Progress::default(), |_, _| Ok(()))?;
            sweeps.push((topology, sweep.results(false)));
        }
        Ok(Self { holding: design.holding, convergence, timelines, sweeps })
    }

    pub fn searches(&self, policy: &str) -> impl Iterator<Item = &Convergence> {
        self.convergence.iter().filter(move |case| case.policy == policy)
    }

    pub fn timeline(&self, policy: &str, load: f64) -> &Timeline {
        let found = self.timelines.iter().find(|timeline| timeline.policy == policy && timeline.load == load);
        found.expect("a study runs every policy that its readings compare")
    }

    /// The points of two policies on a network, side by side at each load.
    pub fn paired(&self, topology: Topology, policies: [&str; 2]) -> Vec<(&Point, &Point)> {
        let [ours, theirs] = policies.map(|policy| {
            let sweeps = self.sweeps.iter().filter(move |sweep| sweep.0 == topology);
            sweeps.flat_map(|(_, sweep)| &sweep.results).filter(move |point| point.policy == policy)
        });
        ours.zip(theirs).collect()
    }
}
