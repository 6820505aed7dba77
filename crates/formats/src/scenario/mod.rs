//! Scenario files, and the scenarios that results and plans carry.

mod read;
mod write;

use std::path::Path;

use lightloom_core::{Error, Result, Scenario};

pub use self::write::scenario_to_toml;
use crate::input::{self, Document, Syntax};
use crate::reading::{Loaded, Options, Reading};
use crate::{network, plan};

/// How many scenario files may name one another.
const MOST_FILES: usize = 8;

/// Loads a built-in scenario, a TOML file, or the scenario in the JSON of a result or plan, and checks it.
///
/// Files that a TOML file names are found from its own folder. Uses all of [`Options`].
pub fn load_scenario(name_or_file: impl AsRef<Path>, options: &Options) -> Result<Loaded<Scenario>> {
    load_from(Path::new(""), name_or_file.as_ref(), options, 0)
}

fn load_from(folder: &Path, given: &Path, options: &Options, depth: usize) -> Result<Loaded<Scenario>> {
    if let Some(Loaded { mut value, mut reading }) =
        input::builtin(given, folder, &Scenario::builtin_names(), Scenario::builtin)?
    {
        if options.network.is_some() {
            // They were chosen for its own network; with none, the size of the other suggests some.
            value.simulation.loads.clear();
        }
        return Ok(Loaded { value: with_given_network(value, options, &mut reading)?, reading });
    }
    let path = folder.join(given);
    input::load(&path, |document, reading| interpret(document, &path, options, depth, reading))
}

pub(crate) fn interpret(
    document: Document,
    path: &Path,
    options: &Options,
    depth: usize,
    reading: &mut Reading,
) -> Result<Scenario> {
    if depth >= MOST_FILES {
        let problem = format!("more than {MOST_FILES} scenario files name one another");
        return Err(Error::new(problem, "check that none names itself as its `base` or `network`"));
    }
    match document {
        Document::Text(Syntax::Json, text) => {
            reading.format = "the scenario of a JSON document".to_owned();
            with_given_network(plan::scenario_from_json(&text)?, options, reading)
        }
        // A first line that is not TOML should still get its number, if the rest looks like it.
        Document::Text(syntax, text) if syntax == Syntax::Toml || (syntax == Syntax::Table && text.contains(" = ")) => {
            reading.format = "scenario TOML".to_owned();
            read::from_toml(&text, path, options, depth, reading)
        }
        _ => Err(Error::new(
            "this is not a scenario",
            "give a TOML file such as `lightloom scenario` writes; a network goes to --network",
        )),
    }
}

fn with_given_network(mut scenario: Scenario, options: &Options, reading: &mut Reading) -> Result<Scenario> {
    if let Some(given) = &options.network {
        scenario.network = reading.absorb(network::load_network(given, options)?);
    }
    scenario.validate().map(|()| scenario)
}
