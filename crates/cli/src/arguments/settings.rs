//! The flags that set what a simulation runs.

use clap::Args;
use lightloom_core::{Error, Result, Scenario, check_policy, limits};

use super::values::{LoadRange, fraction, whole};
use crate::console;

/// Each of these replaces the scenario's own setting.
#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct SettingsArguments {
    /// Policies, each as name[:option=value]...; see `lightloom list policies`
    #[arg(long, alias = "policies", value_name = "P,P..", value_delimiter = ',')]
    policy: Vec<String>,
    /// Measured requests in each replication, after the warm-up
    #[arg(long, value_name = "N", value_parser = whole::<u64>)]
    requests: Option<u64>,
    /// Requests before measuring starts [default: enough for the load]
    #[arg(long, value_name = "N", value_parser = whole::<u64>)]
    warmup: Option<u64>,
    /// Independent runs of each point; with --precision, the fewest
    #[arg(long, value_name = "R", value_parser = whole::<usize>)]
    replications: Option<usize>,
    /// Add replications until half the interval is at most this fraction of the mean
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_hyphen_values = true)]
    precision: Option<f64>,
    /// The most replications that --precision may ask for
    #[arg(long, value_name = "R", value_parser = whole::<usize>)]
    max_replications: Option<usize>,
    /// Sets every random draw
    #[arg(long, value_name = "S", value_parser = whole::<u64>)]
    seed: Option<u64>,
}

impl SettingsArguments {
    pub(crate) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        let settings = &mut scenario.simulation;
        if !self.policy.is_empty() {
            self.policy.iter().try_for_each(|text| check_policy(text)).map_err(|error| error.at("--policy"))?;
            settings.policies = self.policy.iter().map(|text| text.trim().to_owned()).collect();
        }
        settings.requests = self.requests.unwrap_or(settings.requests);
        settings.warmup = self.warmup.or(settings.warmup);
        settings.replications = self.replications.unwrap_or(settings.replications);
        settings.precision = self.precision.or(settings.precision);
        settings.max_replications = self.max_replications.unwrap_or(settings.max_replications);
        settings.seed = self.seed.unwrap_or(settings.seed);
        scenario.validate()?;

        if self.max_replications.is_some() && scenario.simulation.precision.is_none() {
            console::warn("--max-replications does nothing without --precision");
        }
        let sets_size = self.requests.is_some() || self.replications.is_some() || self.precision.is_some();
        if sets_size && !scenario.traffic.trace.is_empty() {
            console::warn(
                "a trace is replayed once and whole, so --requests, --replications and --precision do nothing",
            );
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct LoadArguments {
    /// Offered loads in Erlang; a range includes both ends [default: the scenario's]
    #[arg(long, alias = "loads", value_name = "L,L..|FROM:TO:STEP", value_delimiter = ',')]
    #[arg(value_parser = LoadRange::parse, allow_hyphen_values = true)]
    load: Vec<LoadRange>,
}

impl LoadArguments {
    pub(crate) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        let count = self.load.iter().map(|range| range.count).fold(0, usize::saturating_add);
        if count > limits::SWEEP_POINTS {
            let remedy = format!("the limit is {} points in a sweep, so take a larger step", limits::SWEEP_POINTS);
            return Err(Error::new(format!("there are {count} loads"), remedy).at("--load"));
        }
        if count > 0 {
            scenario.simulation.loads = self.load.iter().flat_map(|range| range.loads()).collect();
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct ThreadArguments {
    /// Threads to run on, 0 for all cores; results do not depend on it
    #[arg(long, value_name = "T", default_value_t = 0, value_parser = whole::<usize>)]
    pub threads: usize,
}
