//! Sweeps of simulations, and what can be said from them.

mod results;

pub use self::results::{Difference, Estimate, Point, Results, Timing};
