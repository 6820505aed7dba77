//! The service on loopback, beside bare SQLite commits on the same disk.
//!
//! `cargo bench -p lightloom --bench service [-- SET_UPS]`. Memory is followed over `SET_UPS`, 100,000 by default.

#[path = "../tests/it/serve/client.rs"]
#[expect(dead_code, reason = "the tests use the rest")]
mod client;

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use client::Client;

const SPAN: Duration = Duration::from_secs(4);
const MANY_CALLERS: usize = 256;

struct Service {
    child: Child,
    address: SocketAddr,
    requests: AtomicUsize,
}

impl Service {
    fn start(database: &Path, policy: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lightloom"));
        command.args(["serve", "--listen", "127.0.0.1:0", "--period", "0", "--policy", policy, "--db"]).arg(database);
        let mut child =
            command.env_remove("LIGHTLOOM_TOKEN").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { address: line.rsplit('/').next().unwrap().parse().unwrap(), child, requests: AtomicUsize::new(0) }
    }

    /// Each caller sets up a lightpath and releases it, again and again. Gives the latencies of the set-ups, sorted.
    fn load(&self, callers: usize, is_done: impl Fn(usize) -> bool + Sync) -> Vec<Duration> {
        let caller = || {
            let (mut client, mut latencies) = (Client::connect(self.address).unwrap(), Vec::new());
            while !is_done(self.requests.load(Relaxed)) {
                let number = self.requests.fetch_add(1, Relaxed) as u64;
                // Scattered ids, like UUIDs, are the hard case for the index of released ones.
                let id = format!("{:016x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
                let (source, target) = (number % 14 + 1, (number % 14 + 1 + number % 13) % 14 + 1);
                let gbps = 10 + number % 89;
                let body = format!(r#"{{"id":"{id}","source":"{source}","target":"{target}","gbps":{gbps}}}"#);
                let start = Instant::now();
                let answer = client.call("POST /v1/lightpaths", &body).unwrap();
                // A block stores nothing, so it does not count.
                if answer.status == 409 {
                    continue;
                }
                latencies.push(start.elapsed());
                assert_eq!(answer.status, 201, "{}", answer.text);
                assert_eq!(client.call(&format!("DELETE /v1/lightpaths/{id}"), "").unwrap().status, 204);
            }
            latencies
        };
        let mut latencies: Vec<_> = thread::scope(|scope| {
            let callers: Vec<_> = (0..callers).map(|_| scope.spawn(caller)).collect();
            callers.into_iter().flat_map(|caller| caller.join().unwrap()).collect()
        });
        latencies.sort_unstable();
        latencies
    }

    fn commits(&self) -> f64 {
        let metrics = Client::connect(self.address).unwrap().call("GET /metrics", "").unwrap().text;
        metrics.lines().find_map(|line| line.strip_prefix("lightloom_commit_seconds_count ")).unwrap().parse().unwrap()
    }

    fn resident_mb(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1e3)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

/// Commits of `rows` rows of a lightpath's size, synced as the ledger's are. Gives their latencies, sorted.
fn bare_sqlite(file: &Path, rows: usize) -> rusqlite::Result<Vec<Duration>> {
    let mut connection = rusqlite::Connection::open(file)?;
    connection.execute_batch(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
         CREATE TABLE rows (document BLOB)",
    )?;
    let (begun, mut latencies) = (Instant::now(), Vec::new());
    while begun.elapsed() < SPAN / 2 {
        let (start, transaction) = (Instant::now(), connection.transaction()?);
        for _ in 0..rows {
            transaction.prepare_cached("INSERT INTO rows VALUES (zeroblob(200))")?.execute([])?;
        }
        transaction.commit()?;
        latencies.push(start.elapsed());
    }
    latencies.sort_unstable();
    Ok(latencies)
}

fn percentiles(sorted: &[Duration]) -> String {
    [50, 99].map(|percent| format!("{:.2}", sorted[sorted.len() * percent / 100].as_secs_f64() * 1e3)).join(" | ")
}

fn main() {
    // The system's temporary folder may be in memory, where a sync costs nothing.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    println!("| Load | Set-ups/s | Stored changes/s | Commits/s | Median ms | 99th percentile ms |");
    println!("|---|--:|--:|--:|--:|--:|");
    for rows in [1, 128] {
        let latencies = bare_sqlite(&folder.path().join(format!("bare-{rows}.db")), rows).unwrap();
        let commits = latencies.len() as f64 / latencies.iter().sum::<Duration>().as_secs_f64();
        let changes = commits * rows as f64;
        println!("| bare SQLite, {rows} a commit | | {changes:.0} | {commits:.0} | {} |", percentiles(&latencies));
    }
    let default = lightloom_core::DEFAULT_POLICY;
    for (policy, callers) in [("ksp-ff", 1), ("ksp-ff", 16), ("ksp-ff", MANY_CALLERS), (default, MANY_CALLERS)] {
        let service = Service::start(&folder.path().join(format!("{policy}-{callers}.db")), policy);
        let start = Instant::now();
        let latencies = service.load(callers, |_| start.elapsed() >= SPAN);
        let seconds = start.elapsed().as_secs_f64();
        let (set_ups, commits) = (latencies.len() as f64 / seconds, service.commits() / seconds);
        let changes = 2.0 * set_ups;
        println!(
            "| `{policy}`, {callers} calling | {set_ups:.0} | {changes:.0} | {commits:.0} | {} |",
            percentiles(&latencies)
        );
    }

    let total: usize = env::args().find_map(|argument| argument.parse().ok()).unwrap_or(100_000);
    let database = folder.path().join("memory.db");
    let service = Service::start(&database, "ksp-ff");
    println!("\n| Requests so far | Set-ups/s | Median ms | 99th percentile ms | Resident MB | Database MB |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for goal in (1..=5).map(|fifth| total * fifth / 5) {
        let start = Instant::now();
        let latencies = service.load(MANY_CALLERS, |requests| requests >= goal);
        let set_ups = latencies.len() as f64 / start.elapsed().as_secs_f64();
        let resident = service.resident_mb().map_or("n/a".to_owned(), |mb| format!("{mb:.1}"));
        let stored = fs::metadata(&database).unwrap().len() as f64 / 1e6;
        println!("| {goal} | {set_ups:.0} | {} | {resident} | {stored:.1} |", percentiles(&latencies));
    }
}
