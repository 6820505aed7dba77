//! Candidate routes: finding them, and keeping them flat.

mod graph;
mod k_shortest;
mod rule;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use self::graph::{Graph, Metric, Pair, Path};
pub(crate) use self::rule::{Order, RouteCache, RouteRule};
pub(crate) use self::table::{Hops, Route, RouteTable, Span, grouped};
