use serde::{Deserialize, Serialize};

use crate::network::Network;
use crate::words::{Error, LinkId, Result, check_count, check_range, limits, round_to_millionths, tidy};

/// ITU-T G.694.1 counts centres from here in steps of 6.25 GHz, and widths in steps of 12.5 GHz.
const ANCHOR_THZ: f64 = 193.1;

/// The frequency slots of a link, counted from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Grid {
    /// How many there are.
    pub slots: usize,
    /// The width of one.
    #[serde(serialize_with = "tidy")]
    pub slot_ghz: f64,
    /// Where slot 0 begins.
    pub lower_edge_thz: f64,
    /// Ranges that are neither free nor used.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reserved: Vec<Reserved>,
    /// The ranges that are lit, rising. A block lies in one of them. With none, all of the grid is one band.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bands: Vec<Band>,
}

/// A named range of the grid, with its own reach.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Band {
    /// What plans call it, such as `C`.
    pub name: String,
    /// The first slot of the range.
    pub first_slot: usize,
    /// The last slot of the range, included.
    pub last_slot: usize,
}

impl Band {
    /// The band from `first_slot` to `last_slot`, both included.
    pub fn new(name: impl Into<String>, first_slot: usize, last_slot: usize) -> Self {
        Self { name: name.into(), first_slot, last_slot }
    }
}

/// A range of slots that no lightpath may take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Reserved {
    /// The first slot of the range.
    pub first_slot: usize,
    /// The last slot of the range, included.
    pub last_slot: usize,
    /// The links it applies to; every link if left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<LinkId>>,
}

/// A block of slots in the terms of ITU-T G.694.1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// The centre in steps of 6.25 GHz from 193.1 THz; `None` off the standard's grid.
    pub n: Option<i32>,
    /// The width in steps of 12.5 GHz; `None` off the standard's grid.
    pub m: Option<i32>,
    /// The centre frequency.
    pub center_thz: f64,
    /// The width, guard band included.
    pub width_ghz: f64,
}

impl Default for Grid {
    fn default() -> Self {
        Self { slots: 358, slot_ghz: 12.5, lower_edge_thz: 191.3, reserved: Vec::new(), bands: Vec::new() }
    }
}

impl Grid {
    /// The channel that `slots` slots from `first_slot` make.
    pub fn channel(&self, first_slot: usize, slots: usize) -> Channel {
        let whole = |steps: f64| ((steps - steps.round()).abs() < 1e-6).then_some(steps.round() as i32);
        let width_ghz = slots as f64 * self.slot_ghz;
        let center_thz = self.lower_edge_thz + (first_slot as f64 * self.slot_ghz + width_ghz / 2.0) / 1e3;
        let label = whole((center_thz - ANCHOR_THZ) * 1e3 / 6.25).zip(whole(width_ghz / 12.5));
        Channel {
            n: label.map(|(n, _)| n),
            m: label.map(|(_, m)| m),
            center_thz: round_to_millionths(center_thz),
            width_ghz: round_to_millionths(width_ghz),
        }
    }

    /// The band that holds all of a block, if the grid has bands.
    pub(crate) fn band_of(&self, first_slot: usize, slots: usize) -> Option<&Band> {
        let holds =
            |band: &&Band| band.first_slot <= first_slot && first_slot.saturating_add(slots) <= band.last_slot + 1;
        self.bands.iter().find(holds)
    }

    /// The place of the highest band that starts at or under a slot; 0 if there is none.
    pub(crate) fn band_at(&self, slot: usize) -> usize {
        self.bands.iter().rposition(|band| band.first_slot <= slot).unwrap_or(0)
    }

    pub(super) fn validate(&self, network: &Network) -> Result<()> {
        check_range("slots", self.slots, 1, limits::SLOTS)?;
        check_range("slot_ghz", self.slot_ghz, 0.1, 1000.0)?;
        check_range("lower_edge_thz", self.lower_edge_thz, 100.0, 400.0)?;
        for range in &self.reserved {
            if range.first_slot > range.last_slot || range.last_slot >= self.slots {
                return Err(Error::new(
                    format!("slots {} to {} are reserved", range.first_slot, range.last_slot),
                    format!("give a rising range within 0 to {}", self.slots - 1),
                ));
            }
            for &link in range.links.iter().flatten() {
                network.check_link(link).map_err(|error| error.at("reserved"))?;
            }
        }
        self.validate_bands()
    }

    fn validate_bands(&self) -> Result<()> {
        check_count("bands", self.bands.len(), limits::BANDS)?;
        let mut lowest = 0;
        for (place, Band { name, first_slot, last_slot }) in self.bands.iter().enumerate() {
            if name.trim().is_empty() || self.bands[..place].iter().any(|other| other.name == *name) {
                return Err(Error::new(format!("a band is named `{name}`"), "give each a name of its own"));
            }
            if *first_slot < lowest || first_slot > last_slot || *last_slot >= self.slots {
                return Err(Error::new(
                    format!("band `{name}` has slots {first_slot} to {last_slot}"),
                    format!("list the bands from the lowest, without overlap, within 0 to {}", self.slots - 1),
                ));
            }
            lowest = last_slot + 1;
        }
        Ok(())
    }
}
