//! The ledger's tables, and the way from each version of them to the next.

use rusqlite::{Connection, Result};

/// "LOOM", in the file's header.
pub(super) const APPLICATION_ID: i32 = 0x4c4f_4f4d;

/// Step `i` takes a ledger from version `i` to `i + 1`. Add steps at the end, and never change a released one.
const MIGRATIONS: &[&str] = &["
    CREATE TABLE meta (key TEXT PRIMARY KEY, value ANY NOT NULL) STRICT;
    CREATE TABLE lightpaths (id TEXT PRIMARY KEY, lightpath TEXT NOT NULL) STRICT, WITHOUT ROWID;
    CREATE TABLE released (id TEXT PRIMARY KEY, unix_ms INTEGER NOT NULL) STRICT, WITHOUT ROWID;
    CREATE INDEX released_by_time ON released (unix_ms);
    -- Asynchronous requests: waiting while decided_ms is null, and after that blocked (reason) or failed (failure).
    CREATE TABLE accepted (
        id TEXT PRIMARY KEY, demand TEXT NOT NULL, decided_ms INTEGER, reason TEXT, failure TEXT
    ) STRICT;
    CREATE INDEX accepted_by_time ON accepted (decided_ms);
"];

pub(super) const VERSION: u32 = MIGRATIONS.len() as u32;

/// Brings the tables up to date, within the caller's transaction.
pub(super) fn migrate(connection: &Connection, from: u32) -> Result<()> {
    for (step, version) in MIGRATIONS.iter().zip(1..).skip(from as usize) {
        connection.execute_batch(step)?;
        connection.pragma_update(None, "application_id", APPLICATION_ID)?;
        connection.pragma_update(None, "user_version", version)?;
    }
    Ok(())
}
