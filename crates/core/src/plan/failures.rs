//! What each failure in turn would cost a plan.

use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::operations::{down_after, in_turn};
use super::{Plan, PlanOptions, Provisioner};
use crate::engine::{HoldingId, Scope};
use crate::scenario::Scenario;
use crate::words::{
    Error, Gbps, LinkId, NodeId, Progress, Result, SCHEMA, VERSION, for_each_result, is_default, limits,
    round_to_millionths,
};

/// What fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Failing {
    /// Each link.
    #[default]
    Links,
    /// Each node, with all of its links.
    Nodes,
    /// Each risk group.
    Risks,
}

impl FromStr for Failing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "links" => Ok(Self::Links),
            "nodes" => Ok(Self::Nodes),
            "risks" => Ok(Self::Risks),
            _ => Err(Error::unknown("kind of failure", text, ["links", "nodes", "risks"])),
        }
    }
}

/// Which failures to try, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FailureOptions {
    /// What fails.
    pub of: Failing,
    /// Each two fail together, and not each alone.
    pub pairs: bool,
    /// The policy that restores; by default the one that made the plan.
    pub policy: Option<String>,
    /// The threads to use; 0 for all cores.
    pub threads: usize,
    /// Counts the failures tried. Stopping it gives those so far.
    pub progress: Progress,
}

/// One failure, and what becomes of the demands that it hits. Its lists of ids are of demands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// What fails: links as `A-B`, nodes or risk groups.
    pub names: Vec<String>,
    /// The links that go down with it.
    pub links: Vec<LinkId>,
    /// Those that ride their backup.
    pub switched: Vec<String>,
    /// Those that are placed anew.
    pub restored: Vec<String>,
    /// The rest.
    pub lost: Vec<String>,
    /// Their rate together.
    pub lost_gbps: Gbps,
}

/// All failures in numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureSummary {
    /// How many were tried.
    pub failures: usize,
    /// How many of them lose a demand.
    pub with_loss: usize,
    /// The most that one loses.
    pub worst_lost_gbps: Gbps,
    /// The rate of all the demands that the plan carries.
    pub carried_gbps: Gbps,
}

/// The results of [`failures`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failures {
    /// The version of this format: 1.
    pub schema: u32,
    /// The release that made them.
    pub version: String,
    /// The work was stopped, and these are the failures that had been tried.
    #[serde(default, skip_serializing_if = "is_default")]
    pub partial: bool,
    /// What fails.
    pub of: Failing,
    /// Whether they fail in pairs.
    pub pairs: bool,
    /// The policy that restored.
    pub policy: String,
    /// The worst first: by the Gb/s lost, then by the demands lost, restored and switched.
    pub failures: Vec<Failure>,
    /// All of them in numbers.
    pub summary: FailureSummary,
    /// What a reader should know before trusting them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub warnings: Vec<String>,
}

/// Cuts each link, node or risk group of a plan in turn. Each outcome is that of [`plan`](crate::plan) with those links
/// down, under the same policy.
pub fn failures(plan: &Plan, options: &FailureOptions) -> Result<Failures> {
    let units = units(&plan.scenario, options.of)?;
    let cases = cases(units.len(), options.pairs)?;
    let (policy, objective) = (options.policy.clone().or(plan.policy.clone()), plan.objective.unwrap_or_default());
    let planning = PlanOptions {
        policy,
        objective,
        seed: plan.seed,
        progress: options.progress.clone(),
        ..PlanOptions::default()
    };
    let hire = || Batch::new(plan.scenario.clone(), Some(plan), &[], &planning).map(|batch| batch.provisioner);
    let first = hire()?;
    let carried: f64 = first
        .engine
        .holdings
        .iter()
        .filter(|each| !each.1.layout.is_empty())
        .fold(0.0, |sum, each| sum + each.1.ask.request.gbps.0);
    let (policy, idle) = (first.policy().to_owned(), Mutex::new(vec![first]));
    let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let cut = |&[a, b]: &[usize; 2]| {
        let free = idle().pop();
        let mut provisioner = free.map_or_else(hire, Ok)?;
        let names = [a].into_iter().chain((a != b).then_some(b)).map(|unit| units[unit].0.clone()).collect();
        let failure = provisioner.suffer(down_after(&units[a].1, &units[b].1, &[])?)?;
        idle().push(provisioner);
        Ok((!options.progress.is_stopped()).then_some(Failure { names, ..failure }))
    };
    let mut all = Vec::new();
    options.progress.expect(cases.len() as u64);
    for_each_result(&cases, options.threads, &options.progress, cut, |&case, failure| {
        options.progress.advance(1);
        all.extend(failure.map(|failure| (case, failure)));
        Ok(())
    })?;
    let harm = |each: &Failure| (each.lost_gbps.0.to_bits(), each.lost.len(), each.restored.len(), each.switched.len());
    all.sort_by(|a, b| harm(&b.1).cmp(&harm(&a.1)).then(a.0.cmp(&b.0)));
    let failures: Vec<Failure> = all.into_iter().map(|(_, failure)| failure).collect();
    let summary = FailureSummary {
        failures: failures.len(),
        with_loss: failures.iter().filter(|failure| !failure.lost.is_empty()).count(),
        worst_lost_gbps: failures.first().map_or(Gbps(0.0), |worst| worst.lost_gbps),
        carried_gbps: Gbps(round_to_millionths(carried)),
    };
    let (partial, version, of, pairs) = (failures.len() < cases.len(), VERSION.to_owned(), options.of, options.pairs);
    Ok(Failures { schema: SCHEMA, version, partial, of, pairs, policy, failures, summary, warnings: Vec::new() })
}

/// Each thing that can still fail, with its links in service.
fn units(scenario: &Scenario, of: Failing) -> Result<Vec<(String, Vec<LinkId>)>> {
    let network = &scenario.network;
    let mut units: Vec<(String, Vec<LinkId>)> = match of {
        Failing::Links => {
            (0..network.links().len() as u32).map(LinkId).map(|link| (network.ends_of(link), vec![link])).collect()
        }
        Failing::Nodes => (0..)
            .map(NodeId)
            .zip(network.nodes())
            .map(|(id, node)| (node.name.clone(), network.links_at(id).collect()))
            .collect(),
        Failing::Risks => network.risk_groups().map(|(name, links)| (name.to_owned(), links.to_vec())).collect(),
    };
    if units.is_empty() {
        return Err(Error::new(
            "the network has no risk groups",
            "give its links a `risk` column, or cut links or nodes",
        ));
    }
    units.iter_mut().for_each(|(_, links)| links.retain(|link| !scenario.down.contains(link)));
    units.retain(|(_, links)| !links.is_empty());
    Ok(units)
}

/// The units that fail together. One that fails alone is there twice.
fn cases(units: usize, pairs: bool) -> Result<Vec<[usize; 2]>> {
    let count = units * units.saturating_sub(1) / 2;
    if pairs && count > limits::FAILURES {
        let remedy = format!("the limit is {}, so cut each alone, or cut risk groups", limits::FAILURES);
        return Err(Error::new(format!("there are {count} pairs"), remedy));
    }
    Ok((0..units).flat_map(|a| if pairs { a + 1..units } else { a..a + 1 }.map(move |b| [a, b])).collect())
}

impl Provisioner {
    /// What becomes of the traffic if `links` are cut. New backups would not change that, so none are sought.
    fn suffer(&mut self, links: Vec<LinkId>) -> Result<Failure> {
        self.shed_bulk()?;
        self.begin(self.model_with(&down_after(&self.scenario().down, &links, &[])?)?, None)?;
        let order = in_turn(&self.bookings, self.keeps_order);
        let recovery = self.engine.recover(&mut *self.policy, (false, Scope::Working), [&order, &order])?;
        let (lost, restored): (Vec<_>, _) =
            recovery.displaced.into_iter().partition(|&id| self.engine.holdings[id].layout.is_empty());
        self.engine.roll_back(Default::default());
        let names = |ids: &[HoldingId]| ids.iter().map(|&id| self.bookings[id].demand.id.clone()).collect();
        let lost_gbps =
            Gbps(round_to_millionths(lost.iter().fold(0.0, |sum, &id| sum + self.bookings[id].demand.gbps.0)));
        let (switched, restored, lost) = (names(&recovery.switched), names(&restored), names(&lost));
        Ok(Failure { names: Vec::new(), links, switched, restored, lost, lost_gbps })
    }
}
