//! Loading a network.

use std::path::Path;

use lightloom_core::{Km, Network, Result, limits};

use crate::input::{self, Document, Syntax};
use crate::reading::{Loaded, Options, Reading};
use crate::{dialect, plan, scenario};

/// Loads a built-in network, or one from a file in any known format; a scenario, plan or result gives its network.
///
/// Uses [`Options::default_km`].
pub fn load_network(name_or_file: impl AsRef<Path>, options: &Options) -> Result<Loaded<Network>> {
    load_from(Path::new(""), name_or_file.as_ref(), options.default_km, 0)
}

/// Loads what a scenario file in `folder` names, `depth` files down.
pub(crate) fn load_from(folder: &Path, given: &Path, default_km: Option<Km>, depth: usize) -> Result<Loaded<Network>> {
    if let Some(mut loaded) = input::builtin(given, folder, &Network::builtin_names(), Network::builtin)? {
        account_for_own(&mut loaded.reading);
        return Ok(loaded);
    }
    let path = folder.join(given);
    input::load(&path, |document, reading| {
        let draft = match document {
            Document::Text(syntax, text)
                if syntax == Syntax::Toml || (syntax == Syntax::Json && plan::holds_scenario(&text)) =>
            {
                account_for_own(reading);
                let options = Options { default_km, ..Options::default() };
                return Ok(scenario::interpret(Document::Text(syntax, text), &path, &options, depth, reading)?.network);
            }
            Document::Text(syntax, text) if syntax != Syntax::Table => {
                dialect::read(syntax, &text, dialect::Purpose::Network)?
            }
            tables => {
                dialect::read_link_table(&tables.into_tables("rows of links", 2 * limits::LINKS, reading)?, reading)?
            }
        };
        if !draft.format.is_empty() {
            reading.format = draft.format.clone();
        }
        draft.into_network(input::stem(&path), default_km, reading)
    })
}

fn account_for_own(reading: &mut Reading) {
    reading.units = Some("km".to_owned());
    reading.direction = Some(crate::draft::LISTED_ONCE.to_owned());
    reading.lengths = Some("given".to_owned());
}
