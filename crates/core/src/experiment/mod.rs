//! Sweeps of simulations, and what can be said from them.

mod capacity;
mod defaults;
mod results;
mod statistics;
mod summary;
mod sweep;

pub use self::capacity::{Capacities, Capacity, capacity};
pub use self::results::{Difference, Estimate, Point, Results, Timing};
pub use self::sweep::{Sweep, Task, simulate};
