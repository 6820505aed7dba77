//! How near a plan is to the best possible, in numbers and in words.

use super::{Bound, Plan, Summary};
use crate::engine::Engine;
use crate::model::Ask;
use crate::search::bound;
use crate::words::{LinkId, Objective, Reason, counted, gap, gap_in_words, with_commas};

/// The links that a sentence names.
const NAMED: usize = 5;

impl Bound {
    /// For a plan of `asks`, none of which the engine holds.
    pub(super) fn new(engine: &Engine, asks: &[Ask], plan: &Summary) -> Self {
        let limits = bound(&engine.occupancy, &engine.context, asks, plan.served);
        let by_count = gap(plan.served as f64, limits.served as f64);
        let is_ranked = plan.served < limits.servable && asks.iter().any(|ask| ask.priority != asks[0].priority);
        let gap = match engine.context.search.objective {
            _ if is_ranked => None,
            Objective::Gbps if plan.served < limits.servable => Some(gap(plan.served_gbps.0, limits.gbps.0)),
            Objective::HighestSlot if by_count == 0.0 => {
                Some(gap(plan.highest_slot as f64, limits.highest_slot as f64))
            }
            Objective::Cost => None,
            _ => Some(by_count),
        };
        Self {
            served: limits.served,
            served_gbps: limits.gbps,
            highest_slot: limits.highest_slot,
            gap,
            links: limits.links,
        }
    }
}

impl Plan {
    /// What the bound says of this plan, in sentences. There are none if the plan had no demands.
    #[doc(hidden)]
    pub fn verdict(&self) -> Vec<String> {
        let (summary, objective) = (&self.summary, self.objective.unwrap_or_default());
        let Some(bound) = summary.bound.as_ref().filter(|_| summary.served + summary.blocked > 0) else {
            return Vec::new();
        };
        let judged = |gap: Option<f64>, limit: String| match gap.map(gap_in_words) {
            Some(words) => format!("{}{}: no plan {limit}.", words[..1].to_uppercase(), &words[1..]),
            None => format!("No plan {limit}."),
        };
        let (mut sentences, serves_most) = (Vec::new(), summary.served == bound.served);
        let is_about_slots = objective == Objective::HighestSlot && serves_most && summary.served > 0;
        if bound.served == 0 {
            sentences.push("No plan can serve any of these demands.".to_owned());
        } else if summary.blocked > 0
            && !serves_most
            && self.blocked.iter().all(|each| each.reason != Reason::NoSpectrum)
        {
            // The bound knows little of conditions, and would suggest that a better plan exists.
            sentences.push("No demand is blocked for lack of spectrum.".to_owned());
        } else if summary.blocked > 0 {
            let most = match objective {
                Objective::Gbps => format!("{} Gb/s", with_commas(bound.served_gbps.0.ceil())),
                _ => counted(bound.served, "demand"),
            };
            sentences.push(judged(bound.gap.filter(|_| !is_about_slots), format!("serves more than {most}")));
        } else if matches!(objective, Objective::Requests | Objective::Gbps) && self.objective.is_some() {
            sentences.push("Optimal: every demand is served.".to_owned());
        }
        if is_about_slots || summary.blocked == 0 {
            let limit = format!("that serves as many has a highest slot under {}", bound.highest_slot);
            sentences.push(judged(bound.gap.filter(|_| is_about_slots), limit));
        }
        if !bound.links.is_empty() {
            let mut names: Vec<String> =
                bound.links.iter().take(NAMED).filter_map(|&link| self.name_of(link)).collect();
            names.extend(
                (bound.links.len() > NAMED).then(|| format!("and {} more", with_commas(bound.links.len() - NAMED))),
            );
            sentences.push(format!("The links that set this limit, and so where to add fibre: {}.", names.join(", ")));
        }
        sentences
    }

    fn name_of(&self, id: LinkId) -> Option<String> {
        let network = &self.scenario.network;
        let link = network.links().get(id.index())?;
        let [source, target] = [link.source, link.target].map(|node| &network.nodes()[node.index()].name);
        Some(format!("{id} ({source}-{target})"))
    }
}
