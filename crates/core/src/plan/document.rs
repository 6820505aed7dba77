//! A plan and its parts, as JSON holds them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::network::Network;
use crate::scenario::{Scenario, Transmission};
use crate::units::{Gbps, Km, LinkId, tidy};

/// A request for a lightpath.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Demand {
    /// Unique among demands and live lightpaths.
    pub id: String,
    /// The node it starts at.
    pub source: String,
    /// The node it ends at.
    pub target: String,
    /// Its rate.
    pub gbps: Gbps,
}

impl Demand {
    /// A demand from `source` to `target`.
    pub fn new(id: impl Into<String>, source: impl Into<String>, target: impl Into<String>, gbps: Gbps) -> Self {
        Self { id: id.into(), source: source.into(), target: target.into(), gbps }
    }

    /// The same demand, checked, and with its nodes spelled as `network` spells them.
    pub fn resolved(&self, network: &Network) -> Result<Self> {
        if self.id.trim().is_empty() {
            return Err(Error::new("the id is empty", "give each demand its own id"));
        }
        let (source, target) = network.find_pair(&self.source, &self.target)?;
        let [source, target] = [source, target].map(|node| &network.nodes()[node.index()].name);
        Ok(Self::new(&self.id, source, target, Gbps::checked(self.gbps.0)?))
    }
}

/// A served demand: its route, modulation and spectrum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lightpath {
    /// The demand's id.
    pub id: String,
    /// The node it starts at.
    pub source: String,
    /// The node it ends at.
    pub target: String,
    /// Its rate; 0 for an alien lightpath whose rate is not known.
    pub gbps: Gbps,
    /// The nodes it passes, from source to target.
    pub nodes: Vec<String>,
    /// The links it crosses, from source to target.
    pub links: Vec<LinkId>,
    /// The length of its route.
    pub km: Km,
    /// Its modulation or transceiver mode.
    pub modulation: String,
    /// The lowest slot it holds.
    pub first_slot: usize,
    /// How many slots it holds, guard band included.
    pub slots: usize,
    /// The ITU-T G.694.1 centre label; `None` off the standard's grid.
    pub n: Option<i32>,
    /// The ITU-T G.694.1 width label; `None` off the standard's grid.
    pub m: Option<i32>,
    /// The centre frequency.
    pub center_thz: f64,
    /// The width, guard band included.
    #[serde(serialize_with = "tidy")]
    pub width_ghz: f64,
    /// Its signal is not one of the scenario's, so only its route and spectrum are checked.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub alien: bool,
}

impl Lightpath {
    /// Describes `demand` as carried over `links` in `slots` slots from `first_slot`.
    ///
    /// It is `alien` if the scenario has no signal for that rate and route in so few slots.
    /// Only the route is checked here; [`verify`](crate::verify) checks the rest.
    pub fn new(
        scenario: &Scenario,
        demand: &Demand,
        links: Vec<LinkId>,
        first_slot: usize,
        slots: usize,
    ) -> Result<Self> {
        let network = &scenario.network;
        let (source, target) = network.find_pair(&demand.source, &demand.target)?;
        let name_of = |node: crate::NodeId| network.nodes()[node.index()].name.clone();
        let off_route = |problem| Error::new(problem, "list the links in order from source to target");
        let (mut here, mut nodes, mut millimetres) = (source, vec![name_of(source)], 0);
        for &id in &links {
            network.check_link(id)?;
            let link = &network.links()[id.index()];
            let next = link.other_end(here);
            here = next.ok_or_else(|| off_route(format!("link {id} does not touch node `{}`", name_of(here))))?;
            nodes.push(name_of(here));
            millimetres = link.km.millimetres().saturating_add(millimetres);
        }
        if here != target {
            return Err(off_route(format!("the route ends at `{}`, not `{}`", name_of(here), name_of(target))));
        }
        let km = Km::from_millimetres(millimetres);
        let signal = Transmission::signal(&scenario.transmission, km, demand.gbps);
        let signal = signal.filter(|signal| demand.gbps.0 > 0.0 && signal.slots <= slots);
        let channel = scenario.grid.channel(first_slot, slots);
        Ok(Self {
            id: demand.id.clone(),
            source: name_of(source),
            target: name_of(target),
            gbps: demand.gbps,
            nodes,
            links,
            km,
            modulation: signal.map_or("unknown", |signal| signal.name).to_owned(),
            first_slot,
            slots,
            n: channel.n,
            m: channel.m,
            center_thz: channel.center_thz,
            width_ghz: channel.width_ghz,
            alien: signal.is_none(),
        })
    }

    /// The demand that it serves.
    pub fn demand(&self) -> Demand {
        Demand::new(&self.id, &self.source, &self.target, self.gbps)
    }
}

/// Why a request was blocked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// No links in service join its nodes.
    NoRoute,
    /// Even its shortest route is longer than any signal of its rate reaches.
    OutOfReach,
    /// It is wider than any band of the grid, or faster than any mode.
    TooWide,
    /// The policy found no free block for it.
    NoSpectrum,
}

impl Reason {
    pub(crate) const ALL: [Self; 4] = [Self::NoRoute, Self::OutOfReach, Self::TooWide, Self::NoSpectrum];
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::NoRoute => "no-route",
            Self::OutOfReach => "out-of-reach",
            Self::TooWide => "too-wide",
            Self::NoSpectrum => "no-spectrum",
        })
    }
}

/// A demand that was not served.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Blocked {
    /// What was asked for.
    #[serde(flatten)]
    pub demand: Demand,
    /// Why it was not served.
    pub reason: Reason,
}

/// A plan in numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// Lightpaths that this plan placed, moved ones included.
    pub served: usize,
    /// Demands that it could not place, lost lightpaths included.
    pub blocked: usize,
    /// Lightpaths of the state that stay as they were.
    pub kept: usize,
    /// The rate of the lightpaths placed.
    pub served_gbps: Gbps,
    /// The highest slot in use on any link, counted from 1: the paper's F_s.
    pub highest_slot: usize,
    /// The worst fragmentation of any band of any link: the paper's F_eta.
    #[serde(serialize_with = "tidy")]
    pub fragmentation: f64,
    /// The fraction of usable slots in use.
    #[serde(serialize_with = "tidy")]
    pub utilization: f64,
    /// What no plan for these demands can pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Bound>,
    /// Whether the policy proved that no plan over its candidate routes is better; `None` if it does not try.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal: Option<bool>,
    /// A deadline ended the search, so another run may differ.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut_short: bool,
}

/// Limits that hold for every plan of a batch, on any routes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bound {
    /// No plan serves more demands.
    pub served: usize,
    /// No plan serves more Gb/s.
    pub served_gbps: Gbps,
    /// No plan that serves as many demands as this one has a lower highest slot.
    pub highest_slot: usize,
}

/// The state of a network after a batch. It is complete in itself, and valid as the state of the next batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of this format: 1.
    pub schema: u32,
    /// The release that made it.
    #[serde(default)]
    pub version: String,
    /// The network and its equipment.
    pub scenario: Scenario,
    /// The policy that placed the batch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
    /// The seed of the policy's random draws.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// What the policy favoured; `None` if it follows a rule of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<super::Objective>,
    /// Every lightpath, those of the state first.
    pub lightpaths: Vec<Lightpath>,
    /// The demands that were not served.
    #[serde(default)]
    pub blocked: Vec<Blocked>,
    /// The ids released before the batch.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub released: Vec<String>,
    /// The ids that crossed a link taken down, and were placed anew.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub moved: Vec<String>,
    /// The ids that crossed a link taken down, and are now among `blocked`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lost: Vec<String>,
    /// The plan in numbers.
    #[serde(default)]
    pub summary: Summary,
}
