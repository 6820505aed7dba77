//! The numbers behind the figures and verdicts, as CSV. Each file holds every holding time.

use lightloom_formats::{Cell, table_to_csv};

use super::design::Topology;
use super::spread::Spread;
use super::study::Study;
use super::timeline::Timeline;
use super::verdict::Finding;
use crate::view::results::estimate_cells;

const KEY: [&str; 4] = ["holding_periods", "network", "policy", "load"];
const SPREAD: [&str; 4] = ["mean", "lower_quartile", "median", "upper_quartile"];

pub(super) fn files(studies: &[Study], findings: &[Finding]) -> [(&'static str, String); 5] {
    [
        ("figure-3.csv", diversity(studies)),
        ("figure-4.csv", over_time(studies, |line| &line.highest_slot)),
        ("figure-5.csv", over_time(studies, |line| &line.fragmentation)),
        ("figure-6.csv", blocking(studies)),
        ("verdicts.csv", verdicts(findings)),
    ]
}

pub(super) fn verdicts(findings: &[Finding]) -> String {
    let row = |finding: &Finding| {
        [finding.claim, finding.reading, &finding.verdict.to_string(), &finding.measured].map(Cell::from)
    };
    table_to_csv(&["claim", "reading", "verdict", "measured"], findings.iter().map(row))
}

fn key(study: &Study, topology: Topology, policy: &str, load: f64) -> Vec<Cell> {
    vec![study.holding.into(), topology.id().into(), policy.into(), load.into()]
}

fn spread_rows(key: Vec<Cell>, curve: &[(f64, Spread)]) -> Vec<Vec<Cell>> {
    let row = |&(x, Spread { mean, lower_quartile, median, upper_quartile }): &(f64, Spread)| {
        let values = [x, mean, lower_quartile, median, upper_quartile].map(|value| (value * 1e6).round() / 1e6);
        key.iter().cloned().chain(values.map(Cell::from)).collect()
    };
    curve.iter().map(row).collect()
}

fn diversity(studies: &[Study]) -> String {
    let cases = studies.iter().flat_map(|study| study.convergence.iter().map(move |case| (study, case)));
    let rows =
        cases.flat_map(|(study, case)| spread_rows(key(study, case.topology, case.policy, case.load), &case.curve()));
    table_to_csv(&[&KEY[..], &["generation"], &SPREAD].concat(), rows)
}

fn over_time(studies: &[Study], curve: fn(&Timeline) -> &[(f64, Spread)]) -> String {
    let lines = studies.iter().flat_map(|study| study.timelines.iter().map(move |line| (study, line)));
    let rows =
        lines.flat_map(|(study, line)| spread_rows(key(study, Topology::Nsfnet, line.policy, line.load), curve(line)));
    table_to_csv(&[&KEY[..], &["period"], &SPREAD].concat(), rows)
}

fn blocking(studies: &[Study]) -> String {
    let mut rows = Vec::new();
    for study in studies {
        for (topology, sweep) in &study.sweeps {
            for point in &sweep.results {
                let mut row = key(study, *topology, &point.policy, point.load.0);
                row.extend([point.requests.into(), point.blocked.into()]);
                row.extend(estimate_cells(Some(point.blocking)));
                rows.push(row);
            }
        }
    }
    table_to_csv(&[&KEY[..], &["requests", "blocked", "blocking", "blocking_low", "blocking_high"]].concat(), rows)
}
