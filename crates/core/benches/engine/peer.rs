//! Another simulator, timed from outside.

use std::process::Command;
use std::time::Instant;

use crate::Outcome;

/// Runs `program REQUESTS`, and gives its seconds a request and its blocking.
///
/// The program must simulate `ksp-ff:k=5:order=km` on `deeprmsa-nsfnet` at 250 Erlang (171.7 true Erlang),
/// and print the fraction blocked as its last word. The time of a run of 1,000 requests is taken off as start-up.
pub fn run(program: &str, requests: u64) -> Outcome<(f64, f64)> {
    const FEW: u64 = 1_000;
    let time = |requests: u64| -> Outcome<(f64, f64)> {
        let began = Instant::now();
        let output =
            Command::new(program).arg(requests.to_string()).output().map_err(|error| format!("{program}: {error}"))?;
        let seconds = began.elapsed().as_secs_f64();
        let blocking =
            String::from_utf8_lossy(&output.stdout).split_whitespace().last().and_then(|word| word.parse().ok());
        Ok((
            seconds,
            blocking.filter(|_| output.status.success()).ok_or(format!("{program} did not print its blocking"))?,
        ))
    };
    let ((start_up, _), (seconds, blocking)) = (time(FEW)?, time(requests + FEW)?);
    Ok(((seconds - start_up) / requests as f64, blocking))
}
