//! Net2Plan's `.n2p` files, from the unversioned first format to version 6.

use std::collections::HashSet;

use lightloom_core::Result;

use super::xml::{self, Element, children, each, required, value};
use crate::draft::{Draft, Listing, Site, Span};
use crate::reading::clipped;
use crate::table::Quantity;

/// The attributes that name the ends of a link, and of a demand.
const ENDS: [[&str; 2]; 2] = [["originNodeId", "destinationNodeId"], ["ingressNodeId", "egressNodeId"]];

pub(super) fn read(root: Element) -> Result<Draft> {
    let version = root.attribute("version").map_or("1".to_owned(), clipped);
    let mut draft = Draft::new(format!("Net2Plan, version {version}"), Listing::Directed);
    draft.name = value(root, "name").map(String::from);
    // The first format has no ids, and its traffic files no real names.
    draft.flows_by_position = true;
    let (virtual_nodes, nodes): (Vec<_>, Vec<_>) = tagged(root, "node").partition(|&node| is_virtual(node));
    let named = |node: &Element| value(*node, "name").or(value(*node, "id")).unwrap_or_default().to_owned();
    draft.about_links.skip_all("virtual nodes were skipped, with their links", virtual_nodes.iter().map(named));
    let failed = nodes.iter().filter(|&&node| value(node, "isUp") == Some("false"));
    draft.about_links.warn_all("nodes marked as down were read as in service (see --down-node)", failed.map(named));
    let unreal: HashSet<_> = virtual_nodes.iter().filter_map(|&node| value(node, "id")).collect();
    let is_real =
        |element: &Element| ENDS.iter().flatten().all(|end| value(*element, end).is_none_or(|id| !unreal.contains(id)));
    each(nodes.into_iter(), |node| {
        let key = value(node, "id").map_or(draft.sites.len().to_string(), String::from);
        let (label, position) = (value(node, "name").map(String::from), xml::position(node, "xCoord", "yCoord")?);
        draft.add_site(Site { label, position, ..Site::new(key) }).map(drop)
    })?;
    if draft.sites.iter().all(|site| site.position == Some([0.0, 0.0])) {
        draft.sites.iter_mut().for_each(|site| site.position = None);
    }
    let layer = layer(root, &mut draft);
    let mut down = Vec::new();
    each(tagged(layer, "link").filter(is_real), |link| {
        let ends = ends(&draft, link, ENDS[0])?;
        let km = value(link, "lengthInKm").or(value(link, "linkLengthInKm")).map(xml::number).transpose()?;
        if value(link, "isUp") == Some("false") {
            down.push(format!("{}-{}", draft.sites[ends[0]].name(), draft.sites[ends[1]].name()));
        }
        draft.add_span(Span::new(ends, km))
    })?;
    draft.about_links.warn_all("links marked as down were read as in service (see --down)", down);
    // A link that was drawn and never measured has a length of 0.
    if draft.spans.iter().all(|span| span.km == Some(0.0)) {
        draft.spans.iter_mut().for_each(|span| span.km = None);
    }
    read_demands(layer, is_real, &mut draft)?;
    Ok(draft)
}

/// Net2Plan's own model of IP over WDM adds two nodes, from and to which anycast demands run.
fn is_virtual(node: Element) -> bool {
    children(node, "tag").any(|tag| value(tag, "value").is_some_and(|tag| tag.contains("TAGNODE_INDICATIONVIRTUAL")))
}

/// Routes and the like refer to nodes and links with the same tags, so only the first two levels count.
fn tagged<'a>(parent: Element<'a>, name: &'a str) -> impl Iterator<Item = Element<'a>> {
    let groups = children(parent, "physicalTopology").chain(children(parent, "demandSet"));
    [parent].into_iter().chain(groups).flat_map(move |holder| children(holder, name))
}

fn ends(draft: &Draft, element: Element, names: [&str; 2]) -> Result<[usize; 2]> {
    Ok([draft.site(required(element, names[0])?)?, draft.site(required(element, names[1])?)?])
}

/// The layer of fibres: the one called so, or else the default one.
fn layer<'a>(root: Element<'a>, draft: &mut Draft) -> Element<'a> {
    let layers = children(root, "layer");
    let name = |layer: Element<'a>| value(layer, "name").or(value(layer, "id")).unwrap_or_default();
    let is_optical = |layer| name(layer).eq_ignore_ascii_case("WDM") && tagged(layer, "link").next().is_some();
    let rank = |&layer: &Element<'a>| (!is_optical(layer), value(layer, "isDefaultLayer") != Some("true"));
    let Some(chosen) = layers.clone().min_by_key(rank) else { return root };
    let what = format!("layer `{}` was read, and these layers were not", clipped(name(chosen)));
    for about in [&mut draft.about_links, &mut draft.about_flows] {
        about
            .skip_all(&what, layers.clone().filter(|&layer| layer != chosen).map(|layer| format!("`{}`", name(layer))));
    }
    chosen
}

fn read_demands(layer: Element, is_real: impl Fn(&Element) -> bool, draft: &mut Draft) -> Result<()> {
    let (demands, anycast): (Vec<_>, Vec<_>) =
        tagged(layer, "demand").chain(tagged(layer, "demandEntry")).partition(is_real);
    let ids = anycast.iter().filter_map(|&demand| value(demand, "id"));
    draft.about_flows.warn_all("demands of virtual nodes were skipped", ids);
    each(demands.into_iter(), |demand| {
        let amount = value(demand, "offeredTrafficInErlangs").map_or_else(|| required(demand, "offeredTraffic"), Ok)?;
        let ends = ends(draft, demand, ENDS[1])?;
        draft.add_flow(value(demand, "id").map(String::from), ends, xml::number(amount)?).map(drop)
    })?;
    let unit = value(layer, "demandTrafficUnitsName");
    draft.flow_unit = unit.and_then(|unit| Some((unit.to_owned(), Quantity::Rate.factor(unit)?)));
    let count = |names: &[&str]| layer.descendants().filter(|node| names.contains(&node.tag_name().name())).count();
    for (names, what) in
        [(&["route"][..], "routes are not honoured"), (&["multicastDemand"], "multicast demands were skipped")]
    {
        if let found @ 1.. = count(names) {
            draft.about_flows.warn(format!("the file's {found} {what}"));
        }
    }
    let chains =
        tagged(layer, "demand").filter(|&demand| xml::child(demand, "serviceChainResourceTypeOfSequence").is_some());
    draft
        .about_flows
        .warn_all("service chains are not honoured, for demands", chains.filter_map(|demand| value(demand, "id")));
    Ok(())
}
