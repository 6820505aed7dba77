//! `lightloom serve`, as a real process on loopback.

mod access;
mod api;
mod client;
mod crashes;
mod ledger;
mod retries;
mod server;
