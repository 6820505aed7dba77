use lightloom_core::{Erlang, Point, Results, Scenario};
use lightloom_report::{blocking_svg, results_html};
use roxmltree::{Document, Node};
use serde_json::json;

use crate::{MARKUP, numbers, with_attribute, words};

/// One policy, with this blocking at 100, 200, ... Erlang.
fn sweep(policy: &str, blocking: &[f64]) -> Results {
    let point = |(&mean, step): (&f64, u32)| {
        let mut point = Point::default();
        (point.policy, point.load) = (policy.to_owned(), Erlang(f64::from(step) * 100.0));
        (point.blocking.low, point.blocking.mean, point.blocking.high) = (mean * 0.9, mean, (mean * 1.1).max(1e-4));
        point
    };
    let points: Vec<_> = blocking.iter().zip(1..).map(point).collect();
    let scenario = Scenario::builtin("zhou-nsfnet").unwrap();
    serde_json::from_value(json!({"schema": 1, "version": "0", "scenario": scenario, "results": points})).unwrap()
}

fn markers<'a>(svg: &'a Document) -> Vec<Node<'a, 'a>> {
    with_attribute(svg, "data-series")[0].children().filter(|node| node.has_attribute("transform")).collect()
}

fn height(marker: &Node) -> f64 {
    numbers(marker.attribute("transform").unwrap())[1]
}

#[test]
fn each_power_of_ten_takes_the_same_height() {
    let text = blocking_svg(&sweep("ga", &[0.002, 0.02, 0.2]));
    let heights: Vec<_> = markers(&Document::parse(&text).unwrap()).iter().map(height).collect();
    let steps = [heights[0] - heights[1], heights[1] - heights[2]];
    assert!(steps[0] > 50.0 && (steps[0] - steps[1]).abs() < 0.2, "{heights:?}");
}

#[test]
fn zero_blocking_is_marked_apart_and_no_line_joins_it_to_the_curve() {
    let text = blocking_svg(&sweep("ga", &[0.0, 0.000_11, 0.1]));
    let svg = Document::parse(&text).unwrap();
    let markers = markers(&svg);
    assert_eq!(markers.iter().map(|node| node.has_attribute("data-zero")).collect::<Vec<_>>(), [true, false, false]);
    let label = svg.descendants().find(|node| node.has_tag_name("text") && words(*node) == "0").unwrap();
    assert!((numbers(label.attribute("y").unwrap())[0] - height(&markers[0])).abs() < 8.0);
    let line = with_attribute(&svg, "data-series")[0].first_child().unwrap();
    assert_eq!(line.attribute("d").unwrap().matches('M').count(), 2);
}

#[test]
fn thirty_policies_all_differ_without_colour() {
    let mut results = sweep("", &[]);
    results.results = (0..30).flat_map(|k| sweep(&format!("ksp-ff:k={k}"), &[0.01, 0.1]).results).collect();
    let text = blocking_svg(&results);
    let svg = Document::parse(&text).unwrap();
    let look = |series: Node<'_, '_>| {
        let (line, marker) = (series.first_child().unwrap(), series.last_child().unwrap());
        format!("{:?} {:?}", line.attribute("stroke-dasharray"), marker.attribute("d"))
    };
    let looks: std::collections::HashSet<_> = with_attribute(&svg, "data-series").into_iter().map(look).collect();
    assert_eq!(looks.len(), 30);
}

#[test]
fn markup_in_names_credits_and_warnings_stays_text() {
    let mut results = sweep(MARKUP, &[0.1]);
    results.scenario.name = MARKUP.to_owned();
    results.scenario.credit = Some(format!("credit {MARKUP}"));
    results.warnings.push(format!("warning {MARKUP}"));
    let page = results_html(&results);
    assert!(!page.contains("<script>alert"));
    assert!(page.contains("credit &lt;/text&gt;") && page.contains("warning &lt;/text&gt;"));
    let text = blocking_svg(&results);
    assert_eq!(
        with_attribute(&Document::parse(&text).unwrap(), "data-series")[0].attribute("data-series"),
        Some(MARKUP)
    );
}

#[test]
fn odd_results_still_give_finite_figures() {
    for blocking in [&[][..], &[0.0], &[0.0, 0.0], &[1.0], &[1e-300, 1.0]] {
        let page = results_html(&sweep("ga", blocking));
        assert!(!page.contains("NaN") && !page.contains("inf"), "{blocking:?}");
    }
}

#[test]
fn a_figure_saved_from_a_stopped_sweep_says_so() {
    let mut results = sweep("ga", &[0.1]);
    assert!(!blocking_svg(&results).contains("Partial"));
    results.partial = true;
    assert!(blocking_svg(&results).contains("Partial"));
}
