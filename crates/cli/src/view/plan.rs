//! A plan.

use lightloom_core::{Plan, Status, clipped};

use super::number::{grouped, optional, rounded};
use super::{Table, changes, scenario};
use crate::console::harmless;

const NAMED: usize = 5;

pub(crate) fn table(plan: &Plan) -> String {
    let policy = optional(plan.policy.as_ref().map(|policy| format!(", policy {}", harmless(policy))));
    let heading = format!("{}{policy}\n", scenario::equipment(&plan.scenario));
    let sections =
        [heading, lightpaths(plan), blocked(plan), changes::steps(plan), changes::lists(plan) + &summary(plan)];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

fn lightpaths(plan: &Plan) -> String {
    let rows: Vec<_> = plan.statuses().into_iter().zip(&plan.lightpaths).collect();
    let is_all_new = rows.iter().all(|(status, _)| *status == Status::Served);
    let shown = |status| match status {
        Status::Served => if is_all_new { "" } else { "new" }.to_owned(),
        _ => status.to_string(),
    };
    Table::new(&rows)
        .text("id", |(_, lightpath)| &lightpath.id)
        .text("status", |&(status, _)| shown(status))
        .text("role", |(_, lightpath)| optional(lightpath.role))
        .number("Gb/s", |(_, lightpath)| rounded(lightpath.gbps.0, 3))
        .number("km", |(_, lightpath)| rounded(lightpath.km.0, 1))
        .text("modulation", |(_, lightpath)| &lightpath.modulation)
        .number("GSNR, dB", |(_, lightpath)| optional(lightpath.gsnr_db.map(|db| format!("{db:.1}"))))
        .number("margin, dB", |(_, lightpath)| optional(lightpath.margin_db.map(|db| format!("{db:.1}"))))
        .text("band", |(_, lightpath)| optional(lightpath.band.as_ref()))
        .number("first slot", |(_, lightpath)| lightpath.first_slot)
        .number("slots", |(_, lightpath)| lightpath.slots)
        .number("N", |(_, lightpath)| optional(lightpath.n))
        .number("M", |(_, lightpath)| optional(lightpath.m))
        .number("centre, THz", |(_, lightpath)| format!("{:.5}", lightpath.center_thz))
        .text("route", |(_, lightpath)| lightpath.nodes.join(" > "))
        .to_string()
}

fn blocked(plan: &Plan) -> String {
    Table::new(&plan.blocked)
        .text("blocked", |blocked| &blocked.demand.id)
        .text("source", |blocked| &blocked.demand.source)
        .text("target", |blocked| &blocked.demand.target)
        .number("Gb/s", |blocked| rounded(blocked.demand.gbps.0, 3))
        .text("reason", |blocked| blocked.reason)
        .text("advice", |blocked| optional(blocked.advice.as_ref()))
        .to_string()
}

/// The line beside a plan that goes to a file. With no demands to place, "0 served" would read as a failure.
pub(crate) fn brief(plan: &Plan) -> String {
    match plan.summary.served + plan.summary.blocked {
        0 => format!("no new demands{}", of_the_state(plan)),
        _ => outcome(plan),
    }
}

/// How many were served, blocked and kept.
fn outcome(plan: &Plan) -> String {
    let summary = &plan.summary;
    let (served, blocked) = (grouped(summary.served), grouped(summary.blocked));
    format!("{served} served ({} Gb/s), {blocked} blocked{}", rounded(summary.served_gbps.0, 3), of_the_state(plan))
}

fn of_the_state(plan: &Plan) -> String {
    let counts = [(plan.summary.kept, "kept"), (plan.switched.len(), "switched"), (plan.reverted.len(), "reverted")];
    let counts = counts.into_iter().filter(|&(count, _)| count > 0);
    counts.map(|(count, word)| format!(", {} {word}", grouped(count))).collect()
}

/// The first few demands that were blocked, with their reasons.
pub(crate) fn first_blocked(plan: &Plan) -> Option<String> {
    let named = plan.blocked.iter().take(NAMED).map(|each| format!("{} ({})", clipped(&each.demand.id), each.reason));
    let more = (plan.blocked.len() > NAMED).then(|| format!("and {} more", grouped(plan.blocked.len() - NAMED)));
    let list = named.chain(more).collect::<Vec<_>>().join(", ");
    (!list.is_empty()).then(|| format!("{list}; `lightloom explain PLAN.json ID` says why"))
}

fn summary(plan: &Plan) -> String {
    let summary = &plan.summary;
    let mut text = format!(
        "{}.\nHighest slot {}, fragmentation {:.3}, utilization {:.1}%.\n",
        outcome(plan),
        summary.highest_slot,
        summary.fragmentation,
        100.0 * summary.utilization
    );
    if plan.lightpaths.iter().any(|lightpath| lightpath.demand.is_some()) || summary.cost != summary.transceivers as f64
    {
        let (transceivers, regenerators) = (grouped(summary.transceivers), grouped(summary.regenerators));
        text +=
            &format!("Transceivers {transceivers}, regenerators {regenerators}, cost {}.\n", rounded(summary.cost, 3));
    }
    plan.verdict().iter().for_each(|sentence| text += &format!("{}\n", harmless(sentence)));
    text + match summary.optimal {
        // The verdict has said so, and of all routes.
        Some(true) if plan.policy.as_ref().is_some_and(|policy| policy.starts_with("pack")) => "",
        Some(true) => "Proved optimal over the candidate routes.\n",
        Some(false) => "Not proved optimal.\n",
        None => "",
    }
}
