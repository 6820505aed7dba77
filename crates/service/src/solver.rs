//! Runs the policy, away from the threads that answer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lightloom_core::{Demand, Lightpath, Plan, Provisioner, Result, Scenario, Traffic, verify};

use crate::config::Config;
use crate::outcome::Outcome;

/// A stored change to the spectrum in use.
#[derive(Debug, PartialEq)]
pub(crate) enum Update {
    Hold(Arc<Lightpath>),
    Free(Arc<Lightpath>),
}

/// A batch, and what has been stored since the last one.
pub(crate) struct Job {
    pub updates: Vec<Update>,
    pub demands: Vec<Demand>,
}

/// A decision for each request of a batch, in order.
pub(crate) struct Solution {
    pub outcomes: Vec<Outcome>,
    pub took: Duration,
    pub reached_deadline: bool,
}

pub(crate) struct Solver {
    provisioner: Provisioner,
    search_time: Duration,
    /// Holds each batch's lightpaths for the verifier.
    trial: Plan,
}

impl Solver {
    pub fn new(scenario: &Scenario, config: &Config) -> Result<Self> {
        let seed = config.seed.unwrap_or(scenario.simulation.seed);
        let provisioner = Provisioner::new(scenario.clone(), config.policy.as_deref(), seed)?;
        let mut trial = Plan::from_state(scenario.clone(), Vec::new())?;
        // The verifier would check a long trace anew for each batch.
        trial.scenario.traffic = Traffic::default();
        Ok(Self { provisioner, search_time: config.search_time(), trial })
    }

    pub fn policy(&self) -> &str {
        self.provisioner.policy()
    }

    /// It is an error only if the updates do not fit the spectrum, after which no decision could be trusted.
    pub fn solve(&mut self, job: Job) -> Result<Solution> {
        job.updates.iter().try_for_each(|update| self.apply(update))?;
        let start = Instant::now();
        let outcomes = self.decide(&job.demands, start + self.search_time);
        let outcomes = outcomes.unwrap_or_else(|error| vec![Outcome::Failed(error.to_string()); job.demands.len()]);
        let took = start.elapsed();
        Ok(Solution { outcomes, took, reached_deadline: took >= self.search_time })
    }

    /// A stored lightpath that broke a rule would keep the ledger from ever opening again, so each is verified first.
    fn decide(&mut self, demands: &[Demand], deadline: Instant) -> Result<Vec<Outcome>> {
        let proposals = self.provisioner.propose(demands, Some(deadline))?;
        self.trial.lightpaths = proposals.iter().flatten().cloned().collect();
        let violations = verify(&self.trial)?;
        let outcome = |(demand, proposal): (&Demand, _)| {
            let violation = violations.iter().find(|violation| violation.lightpath == demand.id);
            violation.map_or_else(|| Outcome::from(proposal), |violation| Outcome::Failed(violation.to_string()))
        };
        Ok(demands.iter().zip(proposals).map(outcome).collect())
    }

    /// Decides `demands` against `state`, on a solver that holds nothing before or after.
    pub fn rehearse(&mut self, state: Vec<Arc<Lightpath>>, demands: Vec<Demand>) -> Result<Vec<Outcome>> {
        let solution = self.solve(Job { updates: state.iter().cloned().map(Update::Hold).collect(), demands })?;
        state.into_iter().try_for_each(|lightpath| self.apply(&Update::Free(lightpath)))?;
        Ok(solution.outcomes)
    }

    fn apply(&mut self, update: &Update) -> Result<()> {
        match update {
            Update::Hold(lightpath) => self.provisioner.hold(lightpath),
            Update::Free(lightpath) => self.provisioner.release(lightpath),
        }
    }
}
