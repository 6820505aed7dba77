//! OpenROADM's topology layer, in RFC 8345's JSON or XML. Its nodes are the degrees of ROADMs, and its lengths metres.

use std::collections::HashMap;

use lightloom_core::{Error, Result};

use crate::draft::{Draft, Listing, Span};
use crate::input::tree::Tree;
use crate::reading::{clipped, listed};
use crate::table::converted;

/// The entries of a YANG list. In XML, its key repeats.
fn members<'a>(holder: &'a Tree, key: &'a str) -> impl Iterator<Item = &'a Tree> {
    holder
        .all(key)
        .flat_map(|value| if value.entries().is_empty() { value.items() } else { std::slice::from_ref(value) })
}

fn networks(tree: &Tree) -> Vec<&Tree> {
    if tree.has("network-id") {
        return vec![tree];
    }
    ["data", "config", "networks", "network"]
        .into_iter()
        .flat_map(|key| members(tree, key))
        .flat_map(networks)
        .collect()
}

pub(super) fn is_topology(tree: &Tree) -> bool {
    !networks(tree).is_empty()
}

fn is_fibre(link: &&Tree) -> bool {
    link.get("link-type").text().is_some_and(|kind| kind.ends_with("ROADM-TO-ROADM"))
}

pub(super) fn read(tree: &Tree) -> Result<Draft> {
    let (mut draft, mut layers) = (Draft::new("OpenROADM topology", Listing::Directed), networks(tree));
    let name = |layer: &&Tree| format!("`{}`", layer.get("network-id").text().unwrap_or_default());
    let Some(place) = layers.iter().position(|layer| members(layer, "link").any(|link| is_fibre(&link))) else {
        let problem =
            format!("no ROADM-TO-ROADM link is in {}", listed(layers.iter().map(name)).unwrap_or("it".into()));
        return Err(Error::new(problem, "give OpenROADM's layer `openroadm-topology`, which holds the fibres"));
    };
    let layer = layers.remove(place);
    let roadms: HashMap<_, _> =
        members(layer, "node").filter_map(|node| node.get("node-id").text().zip(roadm_of(node))).collect();
    let mut down = Vec::new();
    for link in members(layer, "link").filter(is_fibre) {
        let id = link.get("link-id").text().unwrap_or_default();
        let mut add = || {
            let mut end = |side, key| {
                let degree = link.get(side).required(key)?;
                let roadm = roadms.get(&degree).map(String::as_str);
                draft.site_or_new(roadm.unwrap_or(degree.rsplit_once("-DEG").map_or(&degree, |(roadm, _)| roadm)))
            };
            let (ends, parts) = ([end("source", "source-node")?, end("destination", "dest-node")?], sections(link));
            let metres = parts.iter().map(|part| part.optional_number("SRLG-length")).sum::<Result<Option<f64>>>()?;
            let km = metres.filter(|_| !parts.is_empty()).map(|metres| converted(metres, 1e-3));
            let risk = parts.iter().filter_map(|part| Some(format!("SRLG {}", part.get("SRLG-Id").text()?))).collect();
            draft.add_span(Span { risk, name: link.get("clfi").text().map(String::from), ..Span::new(ends, km) })
        };
        add().map_err(|error| error.at(format!("link `{}`", clipped(&id))))?;
        let is_out = |key| link.get(key).text().is_some_and(|state| state != "inService");
        down.extend((is_out("operational-state") || is_out("administrative-state")).then_some(id));
    }
    drop_placeholder(&mut draft);
    let about = &mut draft.about_links;
    about.warn_all("links that are out of service were read as in service (see --down)", down);
    about.skip_all(&format!("layer {} was read, and these layers were not", name(&layer)), layers.iter().map(name));
    about.note("a ROADM's degrees are one node; its add, drop and express links and its transponders are left out");
    (about.units, about.lengths) = (Some("m, converted to km".to_owned()), Some("the sum of `SRLG-length`".to_owned()));
    Ok(draft)
}

fn roadm_of(degree: &Tree) -> Option<String> {
    let is_device = |under: &&Tree| under.get("network-ref").text().is_some_and(|layer| layer == "openroadm-network");
    members(degree, "supporting-node").find(is_device)?.get("node-ref").text().map(String::from)
}

/// The lengths of fibre in a link, which lie deeper where amplifiers part it.
fn sections(tree: &Tree) -> Vec<&Tree> {
    if tree.has("SRLG-length") || tree.has("SRLG-Id") {
        return vec![tree];
    }
    tree.entries().iter().map(|(_, value)| value).chain(tree.items()).flat_map(sections).collect()
}

/// The model makes each length name a risk group, so files that know of none give them all the same one.
fn drop_placeholder(draft: &mut Draft) {
    let Some(group) = draft.spans.iter().find_map(|span| span.risk.first().cloned()) else { return };
    if draft.spans.iter().all(|span| span.risk.is_empty() || span.risk.contains(&group)) {
        draft.spans.iter_mut().for_each(|span| span.risk.retain(|other| *other != group));
        draft.about_links.skip_all("a risk group that holds every link was skipped", [group]);
    }
}
