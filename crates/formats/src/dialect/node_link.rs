//! NetworkX's node-link JSON, with the habits of TopoHub, XLRON and Flex Net Sim.

use std::collections::{BTreeSet, HashSet};

use lightloom_core::{Error, Result};

use super::attributes;
use crate::draft::{Draft, Listing};
use crate::input::tree::Tree;
use crate::reading::listed;

pub(super) fn read(tree: &Tree) -> Result<Draft> {
    let (nodes, edges): (Vec<_>, Vec<_>) =
        (tree.get("nodes").items().iter().collect(), tree.any(&["links", "edges"]).items().iter().collect());
    let is_flex_net_sim = edges.first().is_some_and(|edge| edge.has("src") && edge.has("dst"));
    let is_multigraph = tree.get("multigraph").flag();
    let mut draft = match tree.get("directed").flag() {
        _ if is_flex_net_sim => Draft::new("Flex Net Sim JSON", Listing::Directed),
        _ if tree.has("schema") => Draft::new("lightloom network JSON", Listing::Multigraph),
        Some(true) => Draft::new("node-link JSON", Listing::Directed),
        _ if is_multigraph == Some(true) => Draft::new("node-link JSON", Listing::Multigraph),
        _ => Draft::new("node-link JSON", Listing::Unstated),
    };
    let about = |key| [tree.get("graph"), tree].iter().find_map(|holder| Some(holder.get(key).text()?.into_owned()));
    (draft.name, draft.credit) = (about("name"), about("credit"));
    attributes::fill(&mut draft, &nodes, &edges)?;
    if is_multigraph == Some(false) {
        let (mut seen, before) = (HashSet::new(), draft.spans.len());
        draft.spans.reverse();
        draft.spans.retain(|span| seen.insert(span.ends));
        draft.spans.reverse();
        if let repeats @ 1.. = before - draft.spans.len() {
            let what = "the graph is not a multigraph, so the last of each was kept, as NetworkX does";
            draft.about_links.warn(format!("{repeats} links repeat; {what}"));
        }
    }
    if let Some(slots) = listed(edges.iter().flat_map(|edge| slots_of(edge)).collect::<BTreeSet<_>>()) {
        draft
            .about_links
            .note(format!("the links' slots ({slots}) are not used: the scenario or --slots sets the grid"));
    }
    read_demands(&mut draft, tree.get("graph").get("demands"))?;
    Ok(draft)
}

/// A number, or one for each band.
fn slots_of(edge: &Tree) -> Vec<String> {
    let slots = edge.get("slots");
    let bands = slots.entries().iter().filter_map(|(band, slots)| Some(format!("{band}: {}", slots.text()?)));
    bands.chain(slots.text().map(String::from)).collect()
}

/// TopoHub keeps a value for each source and target.
fn read_demands(draft: &mut Draft, demands: &Tree) -> Result<()> {
    for (source, targets) in demands.entries() {
        for (target, amount) in targets.entries() {
            let mut add = || {
                let amount = amount.number().ok_or_else(|| Error::new("it is not a number", "write it like 12.5"))?;
                draft.add_flow(None, [draft.site(source)?, draft.site(target)?], amount)
            };
            add().map_err(|error| error.at(format!("the demand from {source} to {target}")))?;
        }
    }
    Ok(())
}
