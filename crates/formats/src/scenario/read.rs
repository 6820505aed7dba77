//! A scenario file: its own keys laid over its base, and the files that it names.

use std::path::{Path, PathBuf};

use lightloom_core::{Error, Km, Network, Result, Scenario};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use crate::input::tree::explain;
use crate::input::{self, check_values, line_at};
use crate::reading::{Options, Reading, clipped};
use crate::{load_matrix, load_network, load_trace, modes, network};

/// The keys that a file has beyond those of a [`Scenario`].
const OWN_KEYS: &str = "`base`, `default_km`, ";

pub(super) fn from_toml(
    text: &str,
    path: &Path,
    options: &Options,
    depth: usize,
    reading: &mut Reading,
) -> Result<Scenario> {
    check_values(text, [b'=', b','], crate::limits::TOML_VALUES)?;
    // Text copied from a web page has no-break spaces, which TOML allows only in quotes.
    let respaced = (text.contains('\u{a0}') && DeTable::parse(text).is_err()).then(|| text.replace('\u{a0}', " "));
    let text = respaced.as_deref().unwrap_or(text);
    let syntax = |error: toml::de::Error| {
        let problem = format!("this is not valid TOML: {}", clipped(error.message()));
        let remedy = "write each line as `key = value`, with text in straight quotes and `/` in paths";
        Error::new(problem, remedy).at(line_at(text, error.span().map_or(0, |span| span.start)))
    };
    let mut file = File { text, table: DeTable::parse(text).map_err(syntax)?.into_inner() };
    let folder = path.parent().unwrap_or(Path::new(""));
    let base = file.take::<PathBuf>("base")?;
    let default_km = options.default_km.or(file.take::<Km>("default_km")?.map(|named| named.value));
    let [network, matrix, trace, modes] =
        [&["network"][..], &["traffic", "matrix"], &["traffic", "trace"], &["transmission", "modes"]]
            .map(|keys| file.take_name(keys));
    let inline = file.take::<Network>("network")?.map(|named| named.value);

    let inherited = Options { default_km, network: None, ..options.clone() };
    let mut base = match base {
        Some(base) => reading.absorb(base.load(text, |name| super::load_from(folder, name, &inherited, depth + 1))?),
        None => Scenario::new(Network::new("")),
    };
    base.name = input::stem(path);
    let mut scenario = file.over(base)?;
    if let Some(given) = &options.network {
        scenario.network = reading.absorb(load_network(given, &inherited)?);
    } else if let Some(network) = network {
        scenario.network =
            reading.absorb(network.load(text, |name| network::load_from(folder, name, default_km, depth + 1))?);
    } else if let Some(inline) = inline {
        scenario.network = inline;
    }
    if let Some(modes) = modes {
        scenario.transmission.modes =
            reading.absorb(modes.load(text, |name| modes::load_from(folder, name, &scenario.grid))?);
    }
    if scenario.network.nodes().is_empty() {
        // A base may hold the equipment alone.
        if depth > 0 && matrix.is_none() && trace.is_none() {
            return Ok(scenario);
        }
        let remedy = "add `network = \"nsfnet\"` or `base = \"zhou-nsfnet\"` at the top";
        return Err(Error::new("the scenario has no network", remedy));
    }
    if let Some(matrix) = matrix {
        scenario.traffic.matrix =
            reading.absorb(matrix.load(text, |name| load_matrix(folder.join(name), &scenario.network))?);
    }
    if let Some(trace) = trace {
        scenario.traffic.trace =
            reading.absorb(trace.load(text, |name| load_trace(folder.join(name), &scenario.network, options))?);
    }
    scenario.validate().map(|()| scenario)
}

/// A value, and where in the text it stands.
struct Placed<T> {
    value: T,
    offset: usize,
}

impl Placed<PathBuf> {
    fn load<T>(self, text: &str, load: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        load(&self.value).map_err(|error| error.at(line_at(text, self.offset)))
    }
}

struct File<'a> {
    text: &'a str,
    table: DeTable<'a>,
}

impl File<'_> {
    fn take<T: for<'de> Deserialize<'de>>(&mut self, key: &str) -> Result<Option<Placed<T>>> {
        let Some(value) = self.table.remove(key) else { return Ok(None) };
        let offset = value.span().start;
        let value = T::deserialize(toml::de::ValueDeserializer::from(value));
        Ok(Some(Placed { value: value.map_err(|error| misfit(self.text, &error, offset))?, offset }))
    }

    /// Takes the value under `keys` if it is the name of something, and not the thing itself.
    fn take_name(&mut self, keys: &[&str]) -> Option<Placed<PathBuf>> {
        let (last, tables) = keys.split_last()?;
        let mut table = &mut self.table;
        for key in tables {
            let DeValue::Table(inner) = table.get_mut(*key)?.get_mut() else { return None };
            table = inner;
        }
        let value = table.get(*last)?;
        let name = Placed { value: value.get_ref().as_str()?.into(), offset: value.span().start };
        table.remove(*last).map(|_| name)
    }

    /// The scenario that the remaining keys make of `base`: each replaces the same key of the same table.
    fn over(self, mut base: Scenario) -> Result<Scenario> {
        let sets =
            |table: &str, key: &str| self.table.get(table).is_some_and(|table| table.get_ref().get(key).is_some());
        // Modes would hide the formula that the file sets out to use.
        if sets("transmission", "modulations") {
            base.transmission.modes.clear();
        }
        // What may be large stays out of the text.
        let network = std::mem::replace(&mut base.network, Network::new(""));
        let matrix = Some(std::mem::take(&mut base.traffic.matrix)).filter(|_| !sets("traffic", "matrix"));
        let trace = Some(std::mem::take(&mut base.traffic.trace)).filter(|_| !sets("traffic", "trace"));
        let base_text = super::write::unchecked(&base)?;
        let mut merged = DeTable::parse(&base_text).map_err(|error| explain(error.message()))?.into_inner();
        for (key, value) in self.table {
            let span = value.span();
            match (merged.get_mut(key.get_ref().as_ref()).map(Spanned::get_mut), value.into_inner()) {
                (Some(DeValue::Table(below)), DeValue::Table(above)) => {
                    above.into_iter().for_each(|(key, value)| _ = below.insert(key, value))
                }
                (_, value) => _ = merged.insert(key, Spanned::new(span, value)),
            }
        }
        let scenario = Scenario::deserialize(Deserializer::from(Spanned::new(0..0, merged)));
        let mut scenario = scenario.map_err(|error| misfit(self.text, &error, 0))?;
        scenario.network = network;
        scenario.traffic.matrix = matrix.unwrap_or(scenario.traffic.matrix);
        scenario.traffic.trace = trace.unwrap_or(scenario.traffic.trace);
        Ok(scenario)
    }
}

/// A key or value that a scenario has no place for.
fn misfit(text: &str, error: &toml::de::Error, otherwise: usize) -> Error {
    let message = error
        .message()
        .replace("one of `name`, `credit`, `direction`", &format!("one of {OWN_KEYS}`name`, `credit`, `direction`"));
    explain(&message).at(line_at(text, error.span().map_or(otherwise, |span| span.start)))
}
