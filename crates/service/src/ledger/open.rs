//! Opens a ledger or makes one. The migration and all that a start changes are one transaction, which is committed
//! only once every check has passed.

use std::time::Duration;

use lightloom_core::{Error, Result};
use rusqlite::Connection;
use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;

use super::failure::{self, Failure, damaged};
use super::files::{Files, Found, GIVEN_UP, Paths};
use super::identity::Identity;
use super::{CUT, Contents, GIVEN, Given, Ledger, SERVED, events, from_json, schema, to_json};
use crate::booking::Booking;
use crate::config::Config;
use crate::event::Event;
use crate::state::Topology;

/// A ledger whose first transaction is open. Dropping it leaves the file as it was.
pub(crate) struct Opening {
    ledger: Ledger,
    paths: Paths,
}

impl Opening {
    /// Also gives what the ledger holds, unless it is new.
    pub fn new(config: &Config) -> Result<(Self, Option<Contents>)> {
        let paths = Paths::find(&config.database)?;
        let ledger = Ledger {
            connection: connect(&paths).map_err(Failure::from)?,
            files: None,
            remember: config.remember,
            kept_events: events::KEPT,
            last_event: 0,
            released: Default::default(),
            steps_read: Default::default(),
        };
        let version = ledger.one("PRAGMA user_version")?;
        let is_new = version == 0 && ledger.one::<i64>("PRAGMA schema_version")? == 0;
        let mut opening = Self { ledger, paths };
        if is_new {
            opening.create(config)?;
            return Ok((opening, None));
        }
        opening.check_file(version, config)?;
        opening.load(version as u32)?;
        opening.check_log()?;
        let contents = opening.check_contents(config)?;
        Ok((opening, Some(contents)))
    }

    fn create(&self, config: &Config) -> failure::Result<()> {
        schema::migrate(&self.ledger.connection, 0)?;
        self.ledger.run("INSERT INTO meta VALUES ('identity', ?)", [to_json(&Identity::of(&config.scenario))])?;
        self.ledger.clear_mark()
    }

    fn check_file(&self, version: i64, config: &Config) -> Result<()> {
        if version > schema::VERSION.into() {
            let problem = format!(
                "a newer lightloom wrote it: its version is {version}, and this one reads up to {}",
                schema::VERSION
            );
            return Err(Error::new(problem, "upgrade lightloom"));
        }
        if version < 1 {
            return Err(damaged(format!("its version is {version}")));
        }
        let report: String = self.ledger.one("PRAGMA integrity_check")?;
        if report != "ok" {
            return Err(damaged(report.lines().find(|line| !line.starts_with("***")).unwrap_or_default()));
        }
        if config.state.is_some() {
            let remedy = "to go on with it, leave --state out and name the scenario, for which a plan will do; or name a new database";
            return Err(Error::new("it already exists, and --state only seeds a new one", remedy));
        }
        Ok(())
    }

    fn load(&mut self, version: u32) -> failure::Result<()> {
        schema::migrate(&self.ledger.connection, version)?;
        self.ledger.last_event = self.ledger.last_stored_event()?;
        self.ledger.index_released()
    }

    fn check_log(&mut self) -> Result<()> {
        let needs_log: bool = self.ledger.one("SELECT value FROM meta WHERE key = 'needs_log'")?;
        let how = match self.paths.found {
            Found::Nothing if needs_log => "missing",
            Found::Other if needs_log => "empty or not a log",
            Found::GivenUp if needs_log => return Ok(self.ledger.leap()?),
            _ => return Ok(()),
        };
        Err(Error::new(
            format!("its latest changes were in `{}`, which is {how}", self.paths.log.display()),
            format!("put that file back, or write the word `{GIVEN_UP}` into it to go on without them"),
        ))
    }

    fn check_contents(&self, config: &Config) -> Result<Contents> {
        let sql = "SELECT value FROM meta WHERE key = 'identity'";
        let identity: Identity = self.ledger.connection.query_row(sql, [], |row| from_json(row, 0)).map_err(damaged)?;
        if let Some(difference) = identity.difference(&Identity::of(&config.scenario)) {
            return Err(Error::new(difference, "give the scenario that it was made for, or name a new database"));
        }
        let contents = self.ledger.contents()?;
        for (id, booking) in &contents.bookings {
            if **booking == Booking::Lit(Vec::new()) {
                return Err(damaged(format!("demand `{id}` has no lightpaths")));
            }
            if booking.id() != id {
                return Err(damaged(format!("lightpath `{}` is filed under `{id}`", booking.id())));
            }
        }
        match contents.waiting.iter().find(|demand| contents.bookings.contains_key(&demand.id)) {
            Some(demand) => Err(damaged(format!("the request `{}` is both waiting and live", demand.id))),
            None => Ok(contents),
        }
    }

    /// Whether no event says how the ledger came by what it holds, so that the first ones must tell all of it.
    pub fn needs_whole_state(&self) -> Result<bool> {
        Ok(self.ledger.one("SELECT NOT EXISTS (SELECT 1 FROM events)")?)
    }

    /// Commits what the start has changed.
    pub fn finish(self, events: &[Event], served: &Topology, given: &Given) -> failure::Result<Ledger> {
        let Self { mut ledger, paths } = self;
        ledger.write(events)?;
        ledger.last_event += events.len() as u64;
        // A start that changes nothing writes nothing, so it works on a full disk.
        if ledger.topology(SERVED).ok().as_ref() != Some(served) || ledger.given().ok().as_ref() != Some(given) {
            ledger.write_network(SERVED, &served.network, &served.down)?;
            ledger.write_network(GIVEN, &given.topology.network, &given.topology.down)?;
            ledger.write_down(CUT, &given.cut)?;
        }
        // A new ledger is committed before it gets a log, so that the header in the file itself says what it is.
        ledger.connection.execute_batch("COMMIT; PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0")?;
        ledger.connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        ledger.fold().or_else(|failure| ledger.fold_if_full(failure))?;
        ledger.files = Some(Files::hold(&paths)?);
        Ok(ledger)
    }
}

/// Takes the file's lock, for as long as the connection lasts, and begins a transaction.
fn connect(paths: &Paths) -> rusqlite::Result<Connection> {
    let connection = Connection::open(&paths.database)?;
    // Closing folds a log into the file. After a refusal, it should only remove the empty one that opening made.
    connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, paths.found != Found::Nothing)?;
    connection.busy_timeout(Duration::ZERO)?;
    connection.set_prepared_statement_cache_capacity(64);
    connection.execute_batch(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA temp_store = MEMORY;
         BEGIN EXCLUSIVE",
    )?;
    Ok(connection)
}
