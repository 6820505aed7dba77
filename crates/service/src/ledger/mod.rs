//! The SQLite file that holds everything a caller has been promised.

mod identity;
mod open;
mod schema;

use std::sync::Arc;
use std::time::Duration;

use lightloom_core::{Demand, Lightpath, Reason};
use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
use rusqlite::types::Type;
use rusqlite::{Connection, OptionalExtension, Params, Result, Row};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::outcome::Outcome;
use crate::view::{Lightpaths, unix_ms};

/// About how many pages the write-ahead log grows to.
const LOG_PAGES: usize = 4000;

pub(crate) struct Ledger {
    connection: Connection,
    remember: Duration,
    /// An estimate of the pages written since the log was last folded into the file.
    logged: usize,
}

pub(crate) enum Change<'a> {
    /// An asynchronous request is waiting.
    Accept(&'a Demand),
    /// An asynchronous request was blocked.
    Block(&'a str, Reason),
    /// The policy failed on an asynchronous request.
    Fail(&'a str, &'a str),
    SetUp(&'a Lightpath),
    /// A live or waiting id is released.
    Release(&'a str),
}

/// What memory mirrors.
pub(crate) struct Contents {
    pub lightpaths: Lightpaths,
    /// The asynchronous requests that wait, the oldest first.
    pub waiting: Vec<Demand>,
}

impl Ledger {
    /// Stores all of `changes` and syncs them. After an error, only [`Self::probe`] settles what the disk holds.
    pub fn commit(&mut self, changes: &[Change]) -> Result<()> {
        let (transaction, now) = (self.connection.unchecked_transaction()?, unix_ms());
        changes.iter().try_for_each(|change| self.apply(change, now))?;
        // Each commit forgets more than it adds, and none forgets so much that its callers would notice.
        let expired = (self.horizon(), 2 * changes.len() as i64 + 16);
        self.run("DELETE FROM released WHERE id IN (SELECT id FROM released WHERE unix_ms <= ? LIMIT ?)", expired)?;
        self.run("DELETE FROM accepted WHERE id IN (SELECT id FROM accepted WHERE decided_ms <= ? LIMIT ?)", expired)?;
        transaction.commit()?;
        self.logged += changes.len() + 3;
        Ok(())
    }

    fn apply(&self, change: &Change, now: i64) -> Result<()> {
        match *change {
            Change::Accept(demand) => {
                self.run("REPLACE INTO accepted (id, demand) VALUES (?, ?)", (&demand.id, to_json(demand)))
            }
            Change::Block(id, reason) => {
                self.run("UPDATE accepted SET decided_ms = ?, reason = ? WHERE id = ?", (now, to_json(&reason), id))
            }
            Change::Fail(id, failure) => {
                self.run("UPDATE accepted SET decided_ms = ?, failure = ? WHERE id = ?", (now, failure, id))
            }
            Change::SetUp(lightpath) => {
                self.run("DELETE FROM accepted WHERE id = ?", [&lightpath.id])?;
                self.run("INSERT INTO lightpaths VALUES (?, ?)", (&lightpath.id, to_json(lightpath)))
            }
            Change::Release(id) => {
                self.run("DELETE FROM accepted WHERE id = ?", [id])?;
                self.run("DELETE FROM lightpaths WHERE id = ?", [id])?;
                self.run("REPLACE INTO released VALUES (?, ?)", (id, now))
            }
        }
    }

    fn run(&self, sql: &str, values: impl Params) -> Result<()> {
        self.connection.prepare_cached(sql)?.execute(values).map(drop)
    }

    /// What happened at this time or earlier is forgotten.
    fn horizon(&self) -> i64 {
        unix_ms() - self.remember.as_millis() as i64
    }

    /// Released ids are read from the disk, so memory does not grow with them.
    pub fn was_released(&self, id: &str) -> Result<bool> {
        let mut query = self.connection.prepare_cached("SELECT 1 FROM released WHERE id = ? AND unix_ms > ?")?;
        query.exists((id, self.horizon()))
    }

    /// Why an asynchronous request was not set up.
    pub fn refusal(&self, id: &str) -> Result<Option<Outcome>> {
        let sql = "SELECT reason, failure FROM accepted WHERE id = ? AND decided_ms > ?";
        let outcome = |row: &Row| match row.get(1)? {
            Some(failure) => Ok(Outcome::Failed(failure)),
            None => from_json(row, 0).map(Outcome::Blocked),
        };
        self.connection.prepare_cached(sql)?.query_row((id, self.horizon()), outcome).optional()
    }

    pub fn contents(&self) -> Result<Contents> {
        let mut lightpaths = self.connection.prepare("SELECT id, lightpath FROM lightpaths")?;
        let mut waiting =
            self.connection.prepare("SELECT demand FROM accepted WHERE decided_ms IS NULL ORDER BY rowid")?;
        Ok(Contents {
            lightpaths: lightpaths
                .query_map([], |row| Ok((row.get(0)?, Arc::new(from_json(row, 1)?))))?
                .collect::<Result<_>>()?,
            waiting: waiting.query_map([], |row| from_json(row, 0))?.collect::<Result<_>>()?,
        })
    }

    /// Tries a write of a batch's size, after a failure.
    ///
    /// A commit whose sync failed may lie whole at the end of the log, where a restart would find it. This write takes
    /// its place, so once it is synced the failed commit is gone for certain.
    pub fn probe(&mut self) -> Result<()> {
        if !self.connection.is_autocommit() {
            self.connection.execute_batch("ROLLBACK")?;
        }
        self.run("REPLACE INTO meta VALUES ('probe', randomblob(65536))", [])?;
        self.fold_log()
    }

    /// Keeps the log short. Call it when nobody is waiting for an answer to a commit.
    pub fn tidy(&mut self) -> Result<()> {
        if self.logged < LOG_PAGES { Ok(()) } else { self.fold_log() }
    }

    /// Moves the log's pages into the file. The mark is set in the file and cleared only in the log, so a file that
    /// has lost its log, and with it the latest commits, gives itself away.
    fn fold_log(&mut self) -> Result<()> {
        self.mark_needs_log(true)?;
        self.connection.query_row("PRAGMA wal_checkpoint(RESTART)", [], |_| Ok(()))?;
        self.logged = 0;
        self.mark_needs_log(false)
    }

    fn mark_needs_log(&self, needed: bool) -> Result<()> {
        self.run("REPLACE INTO meta VALUES ('needs_log', ?)", [needed])
    }

    /// Leaves one complete file. If that fails, the log stays beside it, and nothing is lost.
    pub fn close(self) -> Result<()> {
        self.mark_needs_log(false)?;
        self.connection.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        self.connection.close().map_err(|(_, error)| error)
    }
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("what is stored is plain data")
}

fn from_json<T: DeserializeOwned>(row: &Row, column: usize) -> Result<T> {
    serde_json::from_str(&row.get::<_, String>(column)?)
        .map_err(|error| rusqlite::Error::FromSqlConversionFailure(column, Type::Text, error.into()))
}
