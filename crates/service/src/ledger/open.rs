//! Opens a ledger or makes one. Nothing is written to an existing file until it has passed every check.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lightloom_core::{Error, Lightpath, LinkId, Plan, Result, Scenario};
use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode};

use super::identity::Identity;
use super::{Change, Contents, Ledger, from_json, schema, to_json};
use crate::config::Config;

impl Ledger {
    /// Also gives the scenario to serve: that of `config`, less the links that were down in the ledger's first state.
    pub fn open(config: &Config) -> Result<(Self, Scenario, Contents)> {
        if let Some(state) = &config.state {
            let scenario = with_down(&config.scenario, &state.scenario.down);
            Plan::from_state(scenario, state.lightpaths.clone()).map_err(|error| error.at("--state"))?;
        }
        Self::open_file(config).map_err(|error| error.at(format!("database `{}`", config.database.display())))
    }

    fn open_file(config: &Config) -> Result<(Self, Scenario, Contents)> {
        let files = Files::find(&config.database)?;
        let connection = connect(&files).map_err(explain)?;
        let mut ledger = Self { connection, remember: config.remember, logged: 0 };
        match ledger.pragma::<i64>("user_version")? {
            0 if ledger.pragma::<i64>("schema_version")? == 0 => ledger.create(config).map_err(explain)?,
            version => ledger.check_file(version, &files, config)?,
        }
        let (scenario, contents) = ledger.check_state(&config.scenario)?;
        ledger.take_over().map_err(explain)?;
        Ok((ledger, scenario, contents))
    }

    fn pragma<T: FromSql>(&self, name: &str) -> Result<T> {
        self.connection.pragma_query_value(None, name, |row| row.get(0)).map_err(explain)
    }

    fn meta<T>(&self, key: &str, read: impl FnOnce(&rusqlite::Row) -> rusqlite::Result<T>) -> Result<T> {
        self.connection.query_row("SELECT value FROM meta WHERE key = ?", [key], read).map_err(explain)
    }

    fn create(&self, config: &Config) -> rusqlite::Result<()> {
        schema::migrate(&self.connection, 0)?;
        let state = config.state.as_ref();
        let down = state.map_or(&[][..], |state| &state.scenario.down);
        let identity = Identity::of(&config.scenario);
        self.run("INSERT INTO meta VALUES ('identity', ?), ('down', ?)", [to_json(&identity), to_json(&down)])?;
        self.mark_needs_log(false)?;
        state
            .iter()
            .flat_map(|state| &state.lightpaths)
            .try_for_each(|lightpath| self.apply(&Change::SetUp(lightpath), 0))
    }

    fn check_file(&self, version: i64, files: &Files, config: &Config) -> Result<()> {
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
        let report: String = self.pragma("integrity_check")?;
        if report != "ok" {
            return Err(damaged(report.lines().find(|line| !line.starts_with("***")).unwrap_or_default()));
        }
        if config.state.is_some() {
            let remedy = "leave --state out to go on with it, or name a new database";
            return Err(Error::new("it already exists, and --state only seeds a new one", remedy));
        }
        schema::migrate(&self.connection, version as u32).map_err(explain)?;
        if !files.had_log && self.meta("needs_log", |row| row.get(0))? {
            return Err(Error::new(
                format!("its latest changes were in `{}`, which is missing", files.log.display()),
                "put that file back, or create it empty to go on without them",
            ));
        }
        Ok(())
    }

    fn check_state(&self, scenario: &Scenario) -> Result<(Scenario, Contents)> {
        let identity: Identity = self.meta("identity", |row| from_json(row, 0))?;
        if let Some(difference) = identity.difference(&Identity::of(scenario)) {
            return Err(Error::new(difference, "give the scenario that it was made for, or name a new database"));
        }
        let scenario = with_down(scenario, &self.meta("down", |row| from_json::<Vec<LinkId>>(row, 0))?);
        let contents = self.contents().map_err(explain)?;
        if let Some((id, lightpath)) = contents.lightpaths.iter().find(|(id, lightpath)| **id != lightpath.id) {
            return Err(damaged(format!("lightpath `{}` is filed under `{id}`", lightpath.id)));
        }
        for demand in &contents.waiting {
            if contents.lightpaths.contains_key(&demand.id) || demand.resolved(&scenario.network).is_err() {
                return Err(damaged(format!("the waiting request `{}` is not valid", demand.id)));
            }
        }
        let lightpaths = contents.lightpaths.values().map(|lightpath| Lightpath::clone(lightpath));
        Plan::from_state(scenario.clone(), lightpaths.collect())?;
        Ok((scenario, contents))
    }

    /// A new ledger is committed before it gets a log, so that the header in the file itself says what it is.
    fn take_over(&mut self) -> rusqlite::Result<()> {
        self.connection.execute_batch("COMMIT; PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0")?;
        self.connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        self.fold_log()
    }
}

/// The database and its write-ahead log.
struct Files {
    database: PathBuf,
    log: PathBuf,
    had_log: bool,
}

impl Files {
    /// Looks before SQLite does, which would roll back another program's journal, and delete a log that has no file.
    fn find(path: &Path) -> Result<Self> {
        // An absolute path is never one of SQLite's special names, such as `:memory:`.
        let database = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(unusable)?;
        let mut log = database.clone().into_os_string();
        log.push("-wal");
        let log_size = fs::metadata(&log).ok().map(|metadata| metadata.len());
        let files = Self { database, log: log.into(), had_log: log_size.is_some() };

        let mut header = Vec::new();
        match fs::metadata(&files.database) {
            Ok(metadata) if !metadata.is_file() => return Err(unusable("it is not a file")),
            Ok(_) => drop(File::open(path).and_then(|file| file.take(100).read_to_end(&mut header)).map_err(unusable)?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(unusable(error)),
        }
        if header.is_empty() && log_size > Some(0) {
            return Err(Error::new(
                format!("it is missing or empty, but its log `{}` is not", files.log.display()),
                "put the database back, or delete the log to start afresh",
            ));
        }
        if !header.is_empty() && header.get(68..72) != Some(&schema::APPLICATION_ID.to_be_bytes()) {
            return Err(Error::new("it is not a lightloom ledger, or its header is damaged", RESTORE));
        }
        Ok(files)
    }
}

/// Takes the file's lock, for as long as the connection lasts, and begins a transaction.
fn connect(files: &Files) -> rusqlite::Result<Connection> {
    let connection = Connection::open(&files.database)?;
    // Closing folds a log into the file. After a refusal, it should only remove the empty one that opening made.
    connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, files.had_log)?;
    connection.busy_timeout(Duration::ZERO)?;
    connection.set_prepared_statement_cache_capacity(32);
    connection.execute_batch(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA temp_store = MEMORY;
         BEGIN EXCLUSIVE",
    )?;
    Ok(connection)
}

fn with_down(scenario: &Scenario, down: &[LinkId]) -> Scenario {
    let mut scenario = scenario.clone();
    scenario.down.extend(down);
    scenario.down.sort_unstable();
    scenario.down.dedup();
    scenario
}

const RESTORE: &str = "name a new database, with --state if you have a backup";

fn damaged(how: impl Display) -> Error {
    Error::new(format!("it is damaged ({how})"), RESTORE)
}

fn unusable(why: impl Display) -> Error {
    Error::new(
        format!("it cannot be used ({why})"),
        "name a file that you may write, in a folder that exists and has room",
    )
}

fn explain(error: rusqlite::Error) -> Error {
    use ErrorCode::{CannotOpen, DatabaseBusy, DatabaseLocked, DiskFull, PermissionDenied, ReadOnly, SystemIoFailure};
    match error.sqlite_error_code() {
        Some(DatabaseBusy | DatabaseLocked) => {
            Error::new("it is in use by another server or program", "stop that one first, or name another database")
        }
        Some(CannotOpen | DiskFull | PermissionDenied | ReadOnly | SystemIoFailure) => unusable(error),
        _ => damaged(error),
    }
}
