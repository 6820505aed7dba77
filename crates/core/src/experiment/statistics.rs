//! 95% intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::beta::beta_reg;

use super::Estimate;
use crate::simulation::Part;

const TAIL: f64 = 0.025;
/// With fewer independent losses than this, their count is too skewed for a Student interval alone.
const ENOUGH_LOSSES: f64 = 50.0;
/// Losses come in bursts. Where too few were seen to measure that, a burst is taken to hold at least this many.
const SMALLEST_BURST: f64 = 2.0;

/// The last digits of a quantile can differ between platforms' mathematics libraries.
fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// Half the width of Student's interval for the mean of independent `values`; infinite with fewer than two.
pub(super) fn half_width(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let Ok(student) = StudentsT::new(0.0, 1.0, count - 1.0) else { return f64::INFINITY };
    let centre = mean(values);
    let variance = values.iter().map(|value| (value - centre) * (value - centre)).sum::<f64>() / (count - 1.0);
    six_digits(student.inverse_cdf(1.0 - TAIL)) * (variance / count).sqrt()
}

impl Estimate {
    /// `mean`, give or take `half_width`, cut to the values that the quantity can have.
    pub(super) fn around(mean: f64, half_width: f64, (least, most): (f64, f64)) -> Self {
        Self { mean, low: (mean - half_width).max(least), high: (mean + half_width).min(most) }
    }

    pub(super) fn widened_to(self, (low, high): (f64, f64)) -> Self {
        Self { mean: self.mean, low: self.low.min(low), high: self.high.max(high).min(1.0) }
    }
}

/// Where few requests were blocked, the Clopper-Pearson interval of blocking, with each burst of losses counted once.
pub(super) fn rare_blocking(parts: &[Part]) -> Option<(f64, f64)> {
    let total: Part = parts.iter().copied().sum();
    let (blocked, requests) = (total.blocked as f64, total.requests as f64);
    let expected = |part: &Part| part.requests as f64 * blocked / requests;
    let scatter: f64 = parts.iter().map(|part| (part.blocked as f64 - expected(part)).powi(2)).sum();
    // The variance of the parts' counts over their mean, which is 1 for independent losses.
    let burst =
        (scatter / (parts.len().max(2) - 1) as f64 / (blocked.max(1.0) / parts.len() as f64)).max(SMALLEST_BURST);
    let (losses, trials) = (blocked / burst, requests / burst);
    if losses >= ENOUGH_LOSSES {
        return None;
    }
    let low = if losses > 0.0 { beta_quantile(losses, trials - losses + 1.0, TAIL) } else { 0.0 };
    let high = if losses < trials { beta_quantile(losses + 1.0, trials - losses, 1.0 - TAIL) } else { 1.0 };
    Some((low, high))
}

fn beta_quantile(a: f64, b: f64, probability: f64) -> f64 {
    // The incomplete beta function loses digits as b grows, while the quantile just falls in proportion.
    let scale = (b / 1e6).max(1.0);
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..64 {
        let middle = (low + high) / 2.0;
        *(if beta_reg(a, b / scale, middle) < probability { &mut low } else { &mut high }) = middle;
    }
    six_digits(low / scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(requests: u64, blocked: &[u64]) -> Vec<Part> {
        blocked.iter().map(|&blocked| Part { requests, blocked, ..Part::default() }).collect()
    }

    #[test]
    fn the_half_width_is_the_tabled_quantile_times_the_standard_error() {
        let standard_error = (5.0f64 / 3.0 / 4.0).sqrt();
        assert!((half_width(&[1.0, 2.0, 3.0, 4.0]) - 3.182_45 * standard_error).abs() < 1e-9);
        assert_eq!(half_width(&[1.0]), f64::INFINITY);
    }

    #[test]
    fn no_losses_give_a_bound_above_zero_however_many_requests() {
        for requests in [1_000, 100_000_000_000] {
            let (low, high) = rare_blocking(&parts(requests, &[0; 10])).unwrap();
            let expected = -SMALLEST_BURST * TAIL.ln() / (10 * requests) as f64;
            assert_eq!(low, 0.0);
            assert!((high / expected - 1.0).abs() < 1e-3, "{high} is not {expected}");
        }
    }

    #[test]
    fn losses_in_one_burst_say_less_than_the_same_losses_spread_out() {
        let spread = rare_blocking(&parts(1_000, &[2; 10])).unwrap();
        let burst = rare_blocking(&parts(1_000, &[20, 0, 0, 0, 0, 0, 0, 0, 0, 0])).unwrap();
        assert!(burst.0 < spread.0 && spread.0 < 0.002 && 0.002 < spread.1 && spread.1 < burst.1);
        assert_eq!(rare_blocking(&parts(1_000, &[20; 10])), None);
    }
}
