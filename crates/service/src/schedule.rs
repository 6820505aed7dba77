//! When the waiting requests are decided.

use std::time::{Duration, Instant};

use crate::config::Config;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    start: Instant,
    period: Duration,
    batch_size: Option<usize>,
    max_wait: Option<Duration>,
}

impl Schedule {
    pub fn new(config: &Config) -> Self {
        Self { start: Instant::now(), period: config.period, batch_size: config.batch_size, max_wait: config.max_wait }
    }

    /// The provisioning time of `count` requests, the first of which came at `oldest`.
    pub fn due(&self, oldest: Instant, count: usize) -> Instant {
        if self.period.is_zero() || self.batch_size.is_some_and(|enough| count >= enough) {
            return oldest;
        }
        let into_period = (oldest - self.start).as_nanos() % self.period.as_nanos();
        let rest = self.period - Duration::from_nanos(into_period as u64);
        oldest + rest.min(self.max_wait.unwrap_or(rest))
    }

    /// The longest that a request which comes now will wait.
    pub fn longest_wait(&self) -> Duration {
        let now = Instant::now();
        self.due(now, 0) - now
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn due_in_ms(period: u64, batch_size: Option<usize>, max_wait: Option<u64>, oldest: u64, count: usize) -> u128 {
        let (start, ms) = (Instant::now(), Duration::from_millis);
        let schedule = Schedule { start, period: ms(period), batch_size, max_wait: max_wait.map(ms) };
        (schedule.due(start + ms(oldest), count) - start).as_millis()
    }

    #[test]
    fn provisioning_times_are_multiples_of_the_period() {
        assert_eq!([0, 999, 1000, 7300].map(|oldest| due_in_ms(1000, None, None, oldest, 1)), [1000, 1000, 2000, 8000]);
        assert_eq!(due_in_ms(0, None, None, 7300, 1), 7300);
    }

    #[test]
    fn the_adaptive_rules_only_bring_the_time_forward() {
        assert_eq!([4, 5].map(|count| due_in_ms(1000, Some(5), None, 300, count)), [1000, 300]);
        assert_eq!([300, 900].map(|oldest| due_in_ms(1000, None, Some(200), oldest, 1)), [500, 1000]);
    }
}
