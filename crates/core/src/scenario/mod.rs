//! Everything that a result depends on, as one document.

mod builtin;
mod coherent;
mod grid;
mod overrides;
mod settings;
mod traffic;
mod transmission;

use serde::{Deserialize, Serialize};

pub use self::grid::{Channel, Grid, Reserved};
pub use self::overrides::Overrides;
pub use self::settings::Settings;
pub use self::traffic::{Holding, PairWeight, Provisioning, RateClass, Rates, TraceRequest, Traffic};
pub use self::transmission::{Mode, Modulation, Signal, Transmission};
use crate::error::{Error, Result};
use crate::network::Network;
use crate::units::LinkId;

/// Whether the two ways of a link share their slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Direction {
    /// A lightpath holds its slots both ways, so a link has one spectrum.
    #[default]
    Shared,
    /// Each way has its own spectrum.
    Separate,
}

/// A network, its equipment and its traffic. Each field is one key or table of a scenario file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// What results call it.
    #[serde(default)]
    pub name: String,
    /// Where its settings come from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credit: Option<String>,
    /// Whether the two ways of a link share their slots.
    #[serde(default)]
    pub direction: Direction,
    /// The policy of `plan` and `serve`, where it is not the default one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<String>,
    /// Links that are out of service.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub down: Vec<LinkId>,
    /// The slots of every link.
    #[serde(default)]
    pub grid: Grid,
    /// How rate and distance set a lightpath's width.
    #[serde(default)]
    pub transmission: Transmission,
    /// The requests that arrive.
    #[serde(default)]
    pub traffic: Traffic,
    /// What `simulate` runs.
    #[serde(default)]
    pub simulation: Settings,
    /// The topology.
    pub network: Network,
}

impl Scenario {
    /// The 2012 paper's equipment and traffic on any network.
    pub fn new(network: Network) -> Self {
        Self {
            name: network.name.clone(),
            credit: None,
            direction: Direction::default(),
            policy: None,
            down: Vec::new(),
            grid: Grid::default(),
            transmission: Transmission::default(),
            traffic: Traffic::default(),
            simulation: Settings::default(),
            network,
        }
    }

    /// Checks every value but the policies, which are checked where they are used. Whatever runs a scenario calls this.
    pub fn validate(&self) -> Result<()> {
        if self.network.links().is_empty() {
            return Err(Error::new("the network has no links", "give at least one"));
        }
        for &link in &self.down {
            self.network.check_link(link).map_err(|error| error.at("down"))?;
        }
        self.grid.validate(&self.network).map_err(|error| error.at("grid"))?;
        self.transmission.validate().map_err(|error| error.at("transmission"))?;
        self.traffic.validate(&self.network).map_err(|error| error.at("traffic"))?;
        self.simulation.validate().map_err(|error| error.at("simulation"))
    }
}
