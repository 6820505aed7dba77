//! The paper's figures, from a study.

use lightloom_report::parts::{Chart, Figure, Sample, Series, blocking_chart};

use super::design::{Effort, GA, GA_PUBLISHED, HIGH_LOAD, LOW_LOAD, POLICIES};
use super::spread::Spread;
use super::study::Study;
use super::timeline::{HOLDING_TIMES, Timeline};

/// The diversity under which the paper calls a population converged.
const THRESHOLD: f64 = 0.05;

/// The median of a curve, in a band that holds the middle half.
fn series(name: String, pen: usize, curve: &[(f64, Spread)]) -> Series {
    let sample = |&(x, spread): &(f64, Spread)| Sample {
        x,
        mean: spread.median,
        low: spread.lower_quartile,
        high: spread.upper_quartile,
    };
    Series { name, pen, samples: curve.iter().map(sample).collect() }
}

pub(super) fn all(study: &Study, effort: &Effort) -> Vec<Figure> {
    let mut figures = vec![diversity(study, effort, "3a", GA), diversity(study, effort, "3b", GA_PUBLISHED)];
    for (panel, load) in [('a', LOW_LOAD), ('b', HIGH_LOAD)] {
        figures.push(over_time(study, effort, format!("4{panel}"), load, "Highest slot", |line| &line.highest_slot));
    }
    for (panel, load) in [('a', LOW_LOAD), ('b', HIGH_LOAD)] {
        figures.push(over_time(study, effort, format!("5{panel}"), load, "Fragmentation", |line| &line.fragmentation));
    }
    for (number, (topology, results)) in ["6a", "6b"].into_iter().zip(&study.sweeps) {
        let chart = Chart { heading: topology.name().to_owned(), ..blocking_chart(results) };
        figures.push(figure(number, "Blocking over load. Bands are 95% intervals.".to_owned(), chart));
    }
    figures
}

fn figure(number: &str, caption: String, chart: Chart) -> Figure {
    Figure::new(format!("figure-{number}"), format!("Figure {number}"), caption, chart.draw())
}

fn diversity(study: &Study, effort: &Effort, number: &str, policy: &str) -> Figure {
    let cases = study.searches(policy).enumerate();
    let chart = Chart {
        heading: policy.to_owned(),
        x_label: "Generation".to_owned(),
        y_label: "Diversity".to_owned(),
        series: cases.map(|(pen, case)| series(format!("{} Erlang", case.case()), pen, &case.curve())).collect(),
        level: Some(THRESHOLD),
        ..Chart::default()
    };
    let searches = effort.searches;
    figure(
        number,
        format!("Median and middle half of {searches} searches, until the median one stops. The level is {THRESHOLD}."),
        chart,
    )
}

fn over_time(
    study: &Study,
    effort: &Effort,
    number: String,
    load: f64,
    quantity: &str,
    curve: fn(&Timeline) -> &[(f64, Spread)],
) -> Figure {
    let pen = |line: &Timeline| POLICIES.iter().position(|&policy| policy == line.policy).unwrap_or(0);
    let lines = study.timelines.iter().filter(|line| line.load == load);
    // At the high load all that differs happens while the network fills.
    let end = study.holding * if load == HIGH_LOAD { 4.0 } else { HOLDING_TIMES };
    let shown = |line| -> Vec<_> { curve(line).iter().copied().take_while(|&(period, _)| period <= end).collect() };
    let chart = Chart {
        heading: format!("NSFNET at {load} Erlang"),
        x_label: "Provisioning time (periods)".to_owned(),
        y_label: quantity.to_owned(),
        series: lines.map(|line| series(line.policy.to_owned(), pen(line), &shown(line))).collect(),
        ..Chart::default()
    };
    figure(
        &number,
        format!(
            "Median and middle half of {} runs from an empty network, over their first {end} periods.",
            effort.runs
        ),
        chart,
    )
}
