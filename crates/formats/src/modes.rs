//! Loading transceiver modes.

use std::path::Path;

use lightloom_core::{Error, Gbps, Grid, Km, Mode, Result, Scenario, limits as model};

use crate::input::tree::Tree;
use crate::input::{self, Document, Syntax};
use crate::reading::{Loaded, Reading, clipped};
use crate::table::vocabulary::{MODE_NAME, RATE, REACH, SLOTS, WIDTH};
use crate::table::{Layout, Quantity, Table, whole};
use crate::{dialect, limits};

/// Loads the modes of a built-in scenario, a Flex Net Sim bit-rate table, or a table of `name,gbps,slots,reach_km`.
///
/// `width_ghz` can stand for `slots`. Widths in GHz are rounded up to whole slots of `grid`.
pub fn load_modes(name_or_file: impl AsRef<Path>, grid: &Grid) -> Result<Loaded<Vec<Mode>>> {
    load_from(Path::new(""), name_or_file.as_ref(), grid)
}

pub(crate) fn load_from(folder: &Path, given: &Path, grid: &Grid) -> Result<Loaded<Vec<Mode>>> {
    let builtin = input::builtin(given, folder, &Scenario::builtin_names(), |name| {
        let with_modes = |name: &str| Scenario::builtin(name).ok().filter(|found| !found.transmission.modes.is_empty());
        let choices = Scenario::builtin_names().into_iter().filter(|name| with_modes(name).is_some());
        let found = with_modes(name).ok_or_else(|| Error::unknown("file, or scenario with modes,", name, choices))?;
        let Scenario { mut transmission, grid: own, .. } = found;
        transmission.modes.iter_mut().for_each(|mode| mode.slots = slots_for(mode.slots as f64 * own.slot_ghz, grid));
        Ok(transmission.modes)
    })?;
    let read = |document, reading: &mut Reading| {
        let modes = match document {
            Document::Text(Syntax::Json, text) => from_rate_table(&dialect::json(&text)?, reading)?,
            tables => from_table(&tables.into_tables("modes", model::MODES, reading)?, grid, reading)?,
        };
        limits::check("modes", modes.len(), model::MODES)?;
        if modes.is_empty() { Err(Error::new("the file has no modes", "give at least one")) } else { Ok(modes) }
    };
    builtin.map_or_else(|| input::load(&folder.join(given), read), Ok)
}

fn slots_for(ghz: f64, grid: &Grid) -> usize {
    (ghz / grid.slot_ghz - 1e-9).ceil() as usize
}

fn from_table(sheets: &[Table], grid: &Grid, reading: &mut Reading) -> Result<Vec<Mode>> {
    let table =
        Table::choose(sheets, "mode transceiver transponder", |sheet| sheet.has_columns(&[&RATE, &REACH]), reading);
    let mut layout = Layout::new(table, &[&MODE_NAME, &RATE, &SLOTS, &WIDTH, &REACH])?;
    let (name, rate, slots) = (layout.take(&MODE_NAME)?, layout.require(&RATE, "gbps")?, layout.take(&SLOTS)?);
    let width = slots.map_or_else(|| layout.require(&WIDTH, "slots"), Ok)?;
    let reach = layout.require(&REACH, "reach_km")?;
    let (rates, reaches) = (layout.numbers(Some(rate), Quantity::Rate), layout.numbers(Some(reach), Quantity::Length));
    let widths = layout.numbers(Some(width), Quantity::Frequency);
    layout.account(reading);
    let modes = layout.body.iter().map(|&row| {
        row.read(|| {
            let gbps = Gbps::checked(rates.read(row.cell(rate))?)?;
            let slots = match slots {
                Some(_) => whole(row.cell(width), "number of slots")?,
                None => slots_for(widths.read(row.cell(width))?, grid),
            };
            let name = Some(row.cell(name))
                .filter(|name| !name.is_empty())
                .map_or(format!("{gbps}G in {slots}"), String::from);
            Ok(Mode::new(name, gbps, slots, reaches.optional(row.cell(reach))?.map(Km)))
        })
    });
    modes.collect()
}

pub(crate) fn is_rate_table(tree: &Tree) -> bool {
    let is_rate = |(rate, formats): &(String, Tree)| {
        rate.trim().parse::<f64>().is_ok() && matches!(formats, Tree::List(_) | Tree::Map(_))
    };
    !tree.entries().is_empty() && tree.entries().iter().all(is_rate)
}

/// The objects of a list, or one that stands alone.
fn named_parts(tree: &Tree) -> impl Iterator<Item = &(String, Tree)> {
    tree.items().iter().chain([tree]).flat_map(Tree::entries)
}

/// Flex Net Sim lists, for each rate, its modulations, and in multi-band files each one's bands.
fn from_rate_table(tree: &Tree, reading: &mut Reading) -> Result<Vec<Mode>> {
    if !is_rate_table(tree) {
        return Err(Error::new(
            "this JSON is not a Flex Net Sim bit-rate table",
            "give one, or the CSV `name,gbps,slots,reach_km`",
        ));
    }
    reading.format = "Flex Net Sim bit-rate table".to_owned();
    let (mut modes, mut other_bands) = (Vec::new(), std::collections::BTreeSet::new());
    for (rate, formats) in tree.entries() {
        for (format, details) in named_parts(formats) {
            let name = format!("{}G {format}", rate.trim());
            let in_bands = || named_parts(details).min_by_key(|(band, _)| band != "C");
            let details = match in_bands().filter(|_| !details.has("slots")) {
                Some((band, inner)) => {
                    other_bands.extend(named_parts(details).map(|(other, _)| other).filter(|&other| other != band));
                    inner
                }
                None => details,
            };
            let mode = || {
                let gbps = Gbps::checked(rate.trim().parse().unwrap_or(f64::NAN))?;
                Ok((gbps, whole(&details.required("slots")?, "number of slots")?, details.optional_number("reach")?))
            };
            let (gbps, slots, reach) = mode().map_err(|error: Error| error.at(format!("mode `{}`", clipped(&name))))?;
            // A reach of 0 marks a modulation that the band cannot use.
            modes.extend((reach != Some(0.0)).then(|| Mode::new(name, gbps, slots, reach.map(Km))));
        }
    }
    reading.warn_all("one band was read, the C band where there is one, and not", other_bands);
    Ok(modes)
}
