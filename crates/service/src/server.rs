//! Starts the threads, accepts connections, and stops in order.

use std::net::SocketAddr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;
use std::{io, thread};

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use lightloom_core::{Error, Result};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutStream;

use crate::clerk::{Clerk, INBOX, Message, fault};
use crate::config::Config;
use crate::http::{self, App};
use crate::solver::{Job, Solver};
use crate::start::Start;
use crate::view::View;

const MAX_HEAD_BYTES: usize = 64 * 1024;
/// How long the last answers have to reach their callers.
const FAREWELL: Duration = Duration::from_secs(5);

/// Serves until SIGTERM or Ctrl-C, then decides the requests that wait, and returns.
///
/// `ready` is given the address once the ledger is verified and calls are taken. Logs are `tracing` events.
/// This blocks and handles the process's signals, so run one service in a process, outside any async runtime.
pub fn run(config: Config, ready: impl FnOnce(SocketAddr)) -> Result<()> {
    config.validate()?;
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build().map_err(no_resources)?;
    let result = runtime.block_on(serve(config, ready));
    // A dry run or a drawing may still be at work, for a caller that has gone.
    runtime.shutdown_background();
    result
}

async fn serve(config: Config, ready: impl FnOnce(SocketAddr)) -> Result<()> {
    // All that can be refused without the ledger comes first, so that a mistake leaves no new database behind.
    let solver = Solver::new(&config)?;
    let stop = stop_signal().map_err(no_resources)?;
    let (listener, address) = listen(config.listen).map_err(|error| {
        Error::new(format!("cannot listen on {} ({error})", config.listen), "give another address with --listen")
    })?;
    let Start { ledger, state, waiting, solver } = Start::new(&config, solver)?;

    let view = View::new(state, ledger.last_event());
    let (lightpaths, period_seconds) = (view.read().lightpaths.len(), config.period.as_secs_f64());
    let (scenario, policy) = (config.scenario.title(), solver.policy());
    tracing::info!(%address, scenario, policy, period_seconds, lightpaths, waiting = waiting.len(), "listening");
    let ((messages, inbox), (jobs, job_inbox)) = (mpsc::sync_channel(INBOX), mpsc::channel());
    let clerk = Clerk::new(&config, ledger, view, waiting, jobs);
    let app = App::new(&config, clerk.bulletin(), messages.clone())?;
    let solutions = messages.clone();
    thread::Builder::new()
        .name("solver".into())
        .spawn(|| solve_all(solver, job_inbox, solutions))
        .map_err(no_resources)?;
    let mut clerk = tokio::task::spawn_blocking(|| clerk.run(inbox));
    ready(address);

    let (closing, connections) = watch::channel(());
    let ended = tokio::select! {
        ended = &mut clerk => Some(ended),
        () = accept_all(listener, http::router(app), config.client_timeout, connections) => None,
        () = stop => None,
    };
    tracing::info!("stopping");
    closing.send_replace(());
    let ended = match ended {
        Some(ended) => ended,
        None => {
            drop(messages.send(Message::Stop));
            clerk.await
        }
    };
    drop(timeout(FAREWELL, closing.closed()).await);
    ended.unwrap_or_else(|_| Err(fault("the clerk panicked")))
}

fn solve_all(mut solver: Solver, jobs: Receiver<Job>, solutions: SyncSender<Message>) {
    for Job { news, task, stop } in jobs {
        let solution = catch_unwind(AssertUnwindSafe(|| solver.learn(&news).map(|()| solver.solve(task, stop))));
        drop(solutions.send(Message::Solved(solution.unwrap_or_else(|_| Err(fault("the policy panicked"))))));
    }
}

fn listen(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // A restart must not wait for the last run's connections to time out. Windows reads this flag as port sharing.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let address = socket.local_addr()?;
    Ok((socket.listen(4096)?, address))
}

async fn accept_all(listener: TcpListener, router: Router, patience: Duration, closing: watch::Receiver<()>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(converse(stream, router.clone(), patience, closing.clone()))),
            // Most likely there are too many open files, which passes as connections end.
            Err(error) => {
                tracing::warn!(%error, "a connection could not be accepted");
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
}

async fn converse(stream: TcpStream, router: Router, patience: Duration, mut closing: watch::Receiver<()>) {
    drop(stream.set_nodelay(true));
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(patience));
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(patience)
            .max_header_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(Box::pin(stream)), TowerToHyperService::new(router))
    );
    tokio::select! {
        _ = &mut connection => return,
        _ = closing.changed() => connection.as_mut().graceful_shutdown(),
    }
    drop(connection.await);
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    // A write beyond the limit on file size should fail as on a full disk, not end the process. The handler stays.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}

fn no_resources(error: io::Error) -> Error {
    Error::new(format!("the service cannot start ({error})"), "raise the limits on threads and open files")
}
