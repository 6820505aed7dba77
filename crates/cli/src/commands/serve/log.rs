//! The service's log: JSON lines on standard error. A reader that stalls loses lines, and never holds up the service.

use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::thread;
use std::time::Duration;

use tracing_subscriber::filter::LevelFilter;

const BACKLOG: usize = 4096;

enum Entry {
    Line(Vec<u8>),
    Flush(SyncSender<()>),
}

#[derive(Clone)]
struct Backlog(SyncSender<Entry>);

/// The subscriber writes each event in one call.
impl Write for Backlog {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        drop(self.0.try_send(Entry::Line(line.to_vec())));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Dropping it gives the last lines a moment to be written.
pub(super) struct Log(Backlog);

impl Drop for Log {
    fn drop(&mut self) {
        let (done, flushed) = mpsc::sync_channel(1);
        drop(self.0.0.try_send(Entry::Flush(done)));
        let _ = flushed.recv_timeout(Duration::from_secs(2));
    }
}

pub(super) fn start(level: LevelFilter) -> Log {
    let (sender, entries) = mpsc::sync_channel(BACKLOG);
    thread::spawn(|| {
        for entry in entries {
            match entry {
                Entry::Line(line) => drop(io::stderr().write_all(&line)),
                Entry::Flush(done) => drop(done.send(())),
            }
        }
    });
    let backlog = Backlog(sender.clone());
    let format = tracing_subscriber::fmt().json().flatten_event(true).with_target(false);
    // A program that embeds the command may have a subscriber of its own, which then gets the events.
    drop(format.with_max_level(level).with_writer(move || backlog.clone()).try_init());
    Log(Backlog(sender))
}
