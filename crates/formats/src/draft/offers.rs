//! Modes and modulations as a file lists them, perhaps once for each band.

use std::collections::{BTreeMap, BTreeSet};

use lightloom_core::{Error, Gbps, Grid, Km, Mode, Modulation, Result, Transmission, limits as model};

use crate::limits;
use crate::reading::Reading;

/// The largest reach that the core takes, which stands for none in a band.
const UNLIMITED_KM: f64 = 1e9;

pub(crate) struct Offer {
    pub name: String,
    pub signal: Signal,
    pub band: Option<String>,
    /// 0 where the band cannot use it, and `None` for no limit.
    pub reach_km: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Signal {
    Mode { gbps: Gbps, slots: usize, cost: Option<f64> },
    Modulation { bits: f64 },
}

/// The whole slots that hold a width.
pub(crate) fn slots_for(ghz: f64, slot_ghz: f64) -> usize {
    (ghz / slot_ghz - 1e-9).ceil() as usize
}

/// `transmission` with the `offers` in place of its modes, or of its modulations. Only the bands of `grid` are kept.
pub(crate) fn into_transmission(
    mut offers: Vec<Offer>,
    mut transmission: Transmission,
    grid: &Grid,
    reading: &mut Reading,
) -> Result<Transmission> {
    limits::check("modes", offers.len(), model::MODES * model::BANDS)?;
    let key = |band: &str| band.to_uppercase().replace("BAND", "").trim_matches([' ', '-', '_']).to_owned();
    offers.iter_mut().for_each(|offer| offer.band = offer.band.as_deref().map(key));
    let listed: Vec<String> = offers.iter().filter_map(|offer| offer.band.clone()).collect();
    let mut lit: BTreeMap<_, _> = grid.bands.iter().map(|band| (key(&band.name), band.name.clone())).collect();
    let has_default = offers.iter().any(|offer| offer.band.is_none());
    if lit.is_empty() {
        let main = listed.iter().min_by_key(|&band| band != "C").filter(|&band| band == "C" || !has_default);
        lit.extend(main.map(|band| (band.clone(), band.clone())));
    }
    let dark: BTreeSet<_> = listed.iter().filter(|&band| !lit.contains_key(band)).collect();
    let read = lit.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
    reading.warn_all(
        &format!("the bands of the grid ({}) were read, and these were not", if read.is_empty() { "C" } else { &read }),
        dark,
    );
    let unlisted = lit.keys().filter(|&band| !listed.is_empty() && !has_default && !listed.contains(band));
    reading.warn_all("the file gives no reach for these bands, so nothing reaches in them", unlisted);
    offers.retain(|offer| offer.band.as_ref().is_none_or(|band| lit.contains_key(band)));

    let (mut modes, mut modulations) = (Vec::new(), Vec::new());
    while let Some(first) = offers.first() {
        let (mut name, signal, mut seen) = (first.name.clone(), first.signal, BTreeSet::new());
        let is_alike =
            |offer: &mut Offer| offer.name == name && offer.signal == signal && seen.insert(offer.band.clone());
        let alike: Vec<_> = offers.extract_if(.., is_alike).collect();
        let in_band = |band: Option<&String>| alike.iter().find(|offer| offer.band.as_ref() == band);
        let reach_in = |band| in_band(Some(band)).or(in_band(None)).map_or(Some(0.0), |offer| offer.reach_km);
        let reaches: Vec<_> = lit.iter().map(|(band, name)| (name, reach_in(band))).collect();
        let usual = reaches.iter().filter(|(_, reach)| *reach != Some(0.0)).min_by_key(|(band, _)| key(band) != "C");
        let Some(reach) = usual.map(|&(_, reach)| reach).or(lit.is_empty().then(|| alike[0].reach_km)) else {
            continue;
        };
        let others = reaches.iter().filter(|(_, own)| *own != reach);
        let by_band = others.map(|&(band, own)| (band.clone(), Km(own.unwrap_or(UNLIMITED_KM)))).collect();
        if let Some(band) = alike[0].band.as_ref().filter(|_| modes.iter().any(|mode: &Mode| mode.name == name)) {
            name += &format!(" ({band})");
        }
        match signal {
            _ if reach == Some(0.0) => {}
            Signal::Mode { gbps, slots, cost } => {
                let mode = modes.push_mut(Mode::new(name, gbps, slots, reach.map(Km)));
                (mode.cost, mode.band_reach_km) = (cost, by_band);
            }
            Signal::Modulation { bits } => {
                modulations.push_mut(Modulation::new(name, bits, reach.map(Km))).band_reach_km = by_band
            }
        }
        limits::check("modes", modes.len() + modulations.len(), model::MODES)?;
    }
    if modes.is_empty() && modulations.is_empty() {
        return Err(Error::new("the file has no modes", "give at least one, with a reach above 0"));
    }
    if modes.is_empty() {
        transmission.modulations = modulations;
    }
    transmission.modes = modes;
    Ok(transmission)
}
