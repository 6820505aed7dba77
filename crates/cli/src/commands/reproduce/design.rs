//! What the paper's evaluation runs, and how long each part runs here.

use lightloom_core::{Erlang, Result, Scenario, Settings, Sweep};

pub(super) const GA: &str = "ga";
pub(super) const SP_FF: &str = "sp-ff";
pub(super) const KSP_BLSA: &str = "ksp-blsa";
pub(super) const EXHAUSTIVE: &str = "exhaustive";
pub(super) const GA_PUBLISHED: &str = "ga:ranking=published";
pub(super) const KSP_BLSA_FALLBACK: &str = "ksp-blsa:fallback=true";
/// In the order of legends.
pub(super) const POLICIES: [&str; 6] = [GA, SP_FF, KSP_BLSA, EXHAUSTIVE, GA_PUBLISHED, KSP_BLSA_FALLBACK];

pub(super) const LOW_LOAD: f64 = 100.0;
/// The high load of Figures 4 and 5.
pub(super) const HIGH_LOAD: f64 = 800.0;
/// The high load of Figure 3.
pub(super) const HIGHEST_LOAD: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topology {
    Nsfnet,
    UsBackbone,
}

impl Topology {
    pub const BOTH: [Self; 2] = [Self::Nsfnet, Self::UsBackbone];

    /// The built-in network.
    pub fn id(self) -> &'static str {
        match self {
            Self::Nsfnet => "nsfnet",
            Self::UsBackbone => "us-backbone",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Nsfnet => "NSFNET",
            Self::UsBackbone => "US Backbone",
        }
    }
}

/// One way to read what the paper leaves open. Each gets its own verdicts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub name: &'static str,
    /// The mean holding time, in provisioning periods.
    pub holding: f64,
    pub ga: &'static str,
    pub ksp_blsa: &'static str,
}

pub(super) const DEFAULTS: Reading = Reading { name: "defaults", holding: 5.0, ga: GA, ksp_blsa: KSP_BLSA };
pub(super) const READINGS: [Reading; 5] = [
    DEFAULTS,
    Reading { name: "ranking=published", ga: GA_PUBLISHED, ..DEFAULTS },
    Reading { name: "fallback=true", ksp_blsa: KSP_BLSA_FALLBACK, ..DEFAULTS },
    Reading { name: "holding 2", holding: 2.0, ..DEFAULTS },
    Reading { name: "holding 50", holding: 50.0, ..DEFAULTS },
];

impl Reading {
    pub fn baselines(&self) -> [&'static str; 2] {
        [SP_FF, self.ksp_blsa]
    }
}

/// The sizes of the runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The searches behind each curve of Figure 3.
    pub searches: usize,
    /// The runs behind each curve of Figures 4 and 5.
    pub runs: usize,
    /// The loads of Figure 6.
    pub loads: &'static [f64],
    /// The requests measured at each.
    pub requests: u64,
}

impl Effort {
    pub const FULL: Self = Self {
        searches: 100,
        runs: 10,
        loads: &[200.0, 300.0, 350.0, 400.0, 450.0, 500.0, 600.0, 700.0, 800.0, 1000.0],
        requests: 30_000,
    };
    pub const QUICK: Self = Self { searches: 9, runs: 2, loads: &[350.0, 450.0, 500.0, 600.0], requests: 5_000 };
}

/// The runs at one holding time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Design {
    pub holding: f64,
    pub effort: Effort,
}

impl Design {
    /// The policies that the readings at this holding time compare.
    pub fn policies(&self) -> Vec<&'static str> {
        let readings = || READINGS.iter().filter(|reading| reading.holding == self.holding);
        let is_used = |policy: &&str| readings().any(|r| [r.ga, r.ksp_blsa, SP_FF, EXHAUSTIVE].contains(policy));
        POLICIES.into_iter().filter(is_used).collect()
    }

    /// The paper's scenario at `loads`. Its seed, and its warm-up unless `adjust` sets one, are the defaults.
    pub fn sweep(&self, topology: Topology, loads: &[f64], adjust: impl FnOnce(&mut Settings)) -> Result<Sweep> {
        let mut scenario = Scenario::builtin(&format!("zhou-{}", topology.id()))?;
        scenario.traffic.holding_periods = self.holding;
        scenario.simulation.policies = self.policies().into_iter().map(String::from).collect();
        scenario.simulation.loads = loads.iter().copied().map(Erlang).collect();
        adjust(&mut scenario.simulation);
        Sweep::new(scenario)
    }
}
