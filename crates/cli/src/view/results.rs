//! The results of `simulate`.

use std::collections::{BTreeMap, HashMap};

use lightloom_core::{Difference, Erlang, Estimate, Point, Reason, Results};
use lightloom_formats::{Cell, table_to_csv};

use super::number::{counted, fixed, grouped, optional, percent, rounded};
use super::{PARTIAL, Table, scenario};
use crate::console::harmless;

pub(crate) const TRUNCATED: &str = "Holding times are truncated, so the true load is under the stated one.";

/// Rows go by load, so that the policies to compare stand together.
pub(crate) fn table(results: &Results) -> String {
    let mut points: Vec<&Point> = results.results.iter().collect();
    points.sort_by(|a, b| a.load.0.total_cmp(&b.load.0));
    let mut text = if results.partial { PARTIAL.to_owned() } else { String::new() };
    text += &scenario::heading(&results.scenario);
    let Some(first) = points.first() else { return text + "No run had finished.\n" };

    let settings = &results.scenario.simulation;
    let is_even = points.iter().all(|point| point.replications == first.replications);
    let runs = if is_even { counted(first.replications, "replication") } else { "Replications".to_owned() };
    let requests = counted(settings.requests, "request");
    text += &format!("{runs} of {requests}, seed {}. Loads in Erlang; 95% intervals in brackets.\n", settings.seed);
    let sections = [blocking(&points, is_even), differences(results), spectrum(&points), timing(&points)];
    sections.iter().filter(|section| !section.is_empty()).fold(text, |text, section| text + "\n" + section)
}

fn by_point<'a>(points: &'a [&'a Point]) -> Table<'a, &'a Point> {
    Table::new(points).number("load", |point| load(point.load)).text("policy", |point| &point.policy)
}

fn load(load: Erlang) -> String {
    rounded(load.0, 4)
}

fn blocking(points: &[&Point], is_even: bool) -> String {
    let mut text = Table::new(points)
        .number("load", |point| load(point.load))
        .number("true load", |point| optional(point.true_load.map(|load| format!("{:.1}", load.0))))
        .text("policy", |point| &point.policy)
        .number("replications", |point| optional((!is_even).then_some(point.replications)))
        .number("blocked", |point| grouped(point.blocked))
        .estimate("blocking, %", |point| percent(point.blocking))
        .estimate("bandwidth blocking, %", |point| percent(point.bandwidth_blocking))
        .estimate("moves a request", |point| point.moves.map(|moves| fixed(moves, 1.0, 4)).unwrap_or_default())
        .to_string();
    if points.iter().any(|point| point.true_load.is_some()) {
        text += &format!("{TRUNCATED}\n");
    }
    if points.iter().any(|point| point.blocked == 0) {
        text += "Where nothing was blocked, the interval's upper end is a bound; more requests lower it.\n";
    }
    let mut hopeless = BTreeMap::new();
    for (&reason, count) in points.iter().flat_map(|point| &point.reasons) {
        if reason != Reason::NoSpectrum {
            *hopeless.entry(reason).or_insert(0) += count;
        }
    }
    if !hopeless.is_empty() {
        let counts: Vec<_> = hopeless.iter().map(|(reason, count)| format!("{} {reason}", grouped(count))).collect();
        text += &format!("Some requests do not fit even an empty network; in all rows, {}.\n", counts.join(", "));
    }
    text
}

fn differences(results: &Results) -> String {
    let mut differences: Vec<&Difference> = results.differences.iter().collect();
    differences.sort_by(|a, b| a.load.0.total_cmp(&b.load.0));
    let Some(first) = differences.first() else { return String::new() };
    let verdict = |gap: Estimate| match () {
        () if gap.low > 0.0 => "blocks more",
        () if gap.high < 0.0 => "blocks less",
        () => "no clear difference",
    };
    let table = Table::new(&differences)
        .number("load", |difference| load(difference.load))
        .text("policy", |difference| &difference.policy)
        .estimate("difference", |difference| percent(difference.blocking))
        .text("verdict", |difference| verdict(difference.blocking));
    format!("Blocking against {} on the same traffic, in percentage points:\n{table}", harmless(&first.baseline))
}

fn spectrum(points: &[&Point]) -> String {
    by_point(points)
        .estimate("highest slot", |point| fixed(point.highest_slot, 1.0, 1))
        .estimate("fragmentation", |point| fixed(point.fragmentation, 1.0, 3))
        .estimate("utilization, %", |point| fixed(point.utilization, 100.0, 1))
        .estimate("held by backups, %", |point| {
            point.backup_utilization.map(|share| fixed(share, 100.0, 1)).unwrap_or_default()
        })
        .estimate("generations", |point| point.generations.map(|count| fixed(count, 1.0, 1)).unwrap_or_default())
        .to_string()
}

fn timing(points: &[&Point]) -> String {
    if points.iter().all(|point| point.timing.is_none()) {
        return String::new();
    }
    let of = |point: &Point| point.timing.unwrap_or_default();
    let simulated = |point: &Point| point.requests as f64 + point.warmup as f64 * point.replications as f64;
    by_point(points)
        .number("setup, s", |point| format!("{:.3}", of(point).setup_seconds))
        .number("run, s", |point| format!("{:.3}", of(point).run_seconds))
        .number("requests/s a thread", |point| grouped((simulated(point) / of(point).run_seconds.max(1e-9)) as u64))
        .to_string()
}

type Extra = (&'static str, fn(&Point) -> Option<Estimate>);
const EXTRAS: [Extra; 2] = [("moves", |point| point.moves), ("backup_utilization", |point| point.backup_utilization)];

/// One row for each policy and load, in the order of the JSON.
pub(crate) fn csv(results: &Results, with_timing: bool) -> String {
    const ESTIMATES: [&str; 8] = [
        "blocking",
        "bandwidth_blocking",
        "highest_slot",
        "fragmentation",
        "utilization",
        "generations",
        "blocking_difference",
        "bandwidth_blocking_difference",
    ];
    let estimates = ESTIMATES.map(|name| ["", "_low", "_high"].map(|end| format!("{name}{end}")));
    let mut header = vec!["policy", "load", "true_load", "replications", "warmup", "requests", "blocked"];
    header.extend(estimates.iter().flatten().map(String::as_str).chain(["partial"]));
    header.extend(["setup_seconds", "run_seconds"].into_iter().filter(|_| with_timing));
    // These come last, and only where some row has them, so the columns before them never move.
    let is_had = |(_, of): &Extra| results.results.iter().any(|point| of(point).is_some());
    let extras: Vec<Extra> = EXTRAS.into_iter().filter(is_had).collect();
    let names: Vec<_> =
        extras.iter().flat_map(|(name, _)| ["", "_low", "_high"].map(|end| format!("{name}{end}"))).collect();
    header.extend(names.iter().map(String::as_str));

    let gaps: HashMap<_, _> =
        results.differences.iter().map(|gap| ((&gap.policy, gap.load.0.to_bits()), gap)).collect();
    let row = |point: &Point| {
        let gap = gaps.get(&(&point.policy, point.load.0.to_bits()));
        let measured =
            [point.blocking, point.bandwidth_blocking, point.highest_slot, point.fragmentation, point.utilization];
        let others = [point.generations, gap.map(|gap| gap.blocking), gap.map(|gap| gap.bandwidth_blocking)];
        let mut cells: Vec<Cell> = vec![point.policy.as_str().into()];
        cells.extend([point.load, point.true_load.unwrap_or(point.load)].map(|load| load.0.into()));
        cells.extend([point.replications as u64, point.warmup, point.requests, point.blocked].map(Cell::from));
        cells.extend(measured.map(Some).into_iter().chain(others).flat_map(estimate_cells));
        cells.push(results.partial.to_string().into());
        cells.extend(point.timing.iter().flat_map(|timing| [timing.setup_seconds.into(), timing.run_seconds.into()]));
        cells.extend(extras.iter().flat_map(|(_, of)| estimate_cells(of(point))));
        cells
    };
    table_to_csv(&header, results.results.iter().map(row))
}

/// The mean, the low end and the high end.
pub(crate) fn estimate_cells(estimate: Option<Estimate>) -> [Cell; 3] {
    let values = estimate.map(|estimate| [estimate.mean, estimate.low, estimate.high]);
    std::array::from_fn(|place| values.map(|values| values[place]).into())
}
