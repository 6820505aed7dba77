//! Nodes and edges as bags of attributes, which is what node-link JSON, GML and GraphML all are.

use std::collections::BTreeSet;

use lightloom_core::{Error, Result};

use crate::draft::{Draft, Site, Span, great_circle_km};
use crate::input::tree::Tree;
use crate::reading::clipped;
use crate::table::vocabulary::LENGTH;
use crate::table::{Label, Numbers, Quantity};

pub(super) fn fill(draft: &mut Draft, nodes: &[&Tree], edges: &[&Tree]) -> Result<()> {
    let degrees = |node: &Tree| pair(node.any(&["longitude", "lon", "long", "lng"]), node.any(&["latitude", "lat"]));
    let has_degrees = nodes.iter().any(|node| degrees(node).is_some());
    for (place, node) in nodes.iter().enumerate() {
        let mut site = site(node, place);
        site.position =
            if has_degrees { degrees(node) } else { listed_position(node).or_else(|| drawn_position(node)) };
        draft.add_site(site).map_err(|error| error.at(format!("node {}", place + 1)))?;
    }
    // NetworkX's layouts put `pos` in the unit square, and grids put it on whole numbers.
    let mut coordinates = nodes.iter().filter_map(|node| listed_position(node)).flatten();
    let has_map_positions = coordinates.clone().any(|c| c.abs() > 1.5) && coordinates.any(|c| c.fract() != 0.0);
    draft.is_geographic = has_degrees || has_map_positions;

    let length = length_attribute(edges);
    let numbers = Numbers::alone(Quantity::Length, length.as_ref().map_or("", |(_, label)| &label.unit));
    for (place, edge) in edges.iter().enumerate() {
        let added = span(draft, edge, nodes.is_empty()).and_then(|mut span| {
            span.km = length.as_ref().map_or(Ok(None), |(key, _)| read_length(edge, key, &numbers))?;
            span.name = span.name.filter(|name| *name != place.to_string());
            draft.add_span(span)
        });
        added.map_err(|error| error.at(format!("link {}", place + 1)))?;
    }
    if let Some((key, label)) = length {
        account_for_lengths(draft, key, &label, numbers.any_bare());
    } else if has_map_positions && !has_degrees {
        draft.about_links.warn("`pos` was taken as longitude and latitude");
    }
    Ok(())
}

fn pair(east: &Tree, north: &Tree) -> Option<[f64; 2]> {
    Some([east.number()?, north.number()?])
}

fn listed_position(node: &Tree) -> Option<[f64; 2]> {
    let [east, north, ..] = node.any(&["pos", "position"]).items() else { return None };
    pair(east, north)
}

fn drawn_position(node: &Tree) -> Option<[f64; 2]> {
    [node, node.get("graphics")].iter().find_map(|holder| pair(holder.get("x"), holder.get("y")))
}

/// An id: text, a number, or the list that NetworkX makes of a tuple.
fn key(value: &Tree) -> Option<String> {
    let parts: Vec<_> = value.items().iter().filter_map(Tree::text).collect();
    value.text().map(String::from).or((!parts.is_empty()).then(|| parts.join(",")))
}

fn site(node: &Tree, place: usize) -> Site {
    let label = node.any(&["name", "label"]).text().map(String::from);
    let key = key(node.get("id")).or(label.clone()).or_else(|| key(node)).unwrap_or(place.to_string());
    let aliases = match node.get("aliases") {
        Tree::Text(lines) => lines.lines().map(String::from).collect(),
        list => list.items().iter().filter_map(|alias| Some(alias.text()?.into())).collect(),
    };
    Site { key, label, aliases, position: None }
}

fn span(draft: &mut Draft, edge: &Tree, makes_nodes: bool) -> Result<Span> {
    let mut end = |keys: &[&str]| {
        let value = edge.any(keys);
        let key = key(value).ok_or_else(|| Error::new(format!("`{}` is missing", keys[0]), "name both ends"))?;
        if makes_nodes { draft.site_or_new(&key) } else { draft.site(&key) }
    };
    let ends = [end(&["source", "src", "from"])?, end(&["target", "dst", "to", "destination"])?];
    let id = Some(edge.get("id")).filter(|id| id.number().is_none()).and_then(Tree::text);
    let name = edge.get("name").text().or(id).map(String::from);
    Ok(Span { name, ..Span::new(ends, None) })
}

/// The attribute that holds the lengths.
fn length_attribute<'a>(edges: &[&'a Tree]) -> Option<(&'a str, Label)> {
    let filled = edges.iter().flat_map(|edge| edge.entries()).filter(|(_, value)| !value.is_null());
    let keys: BTreeSet<&str> = filled.map(|(key, _)| key.as_str()).collect();
    let labels = keys.into_iter().map(|key| (key, Label::new(key)));
    // A weight of 1 throughout is what an unweighted graph is saved with.
    let is_unweighted = |key| edges.iter().all(|edge| edge.get(key).number().is_none_or(|weight| weight == 1.0));
    let ranked = labels.filter(|(key, label)| label.stem != "weight" || !is_unweighted(key));
    let ranked = ranked.filter_map(|(key, label)| Some((LENGTH.rank(&label)?, key, label)));
    ranked.min_by_key(|(rank, _, label)| (label.stem == "weight", *rank)).map(|(_, key, label)| (key, label))
}

fn read_length(edge: &Tree, key: &str, numbers: &Numbers) -> Result<Option<f64>> {
    match edge.entries().iter().find(|(name, _)| name == key).map_or(&Tree::Null, |(_, value)| value) {
        Tree::Null => Ok(None),
        value @ (Tree::Number(_) | Tree::Text(_)) => numbers.optional(&value.text().unwrap_or_default()),
        _ => Err(Error::new(format!("`{}` is not a number", clipped(key)), "give the length in km")),
    }
}

fn account_for_lengths(draft: &mut Draft, key: &str, label: &Label, is_bare: bool) {
    // TopoHub measures on the globe even where the positions are pixels.
    let is_great_circle = |span: &Span| match (span.km, span.ends.map(|end| draft.sites[end].position)) {
        (Some(km), [Some(from), Some(to)]) => (great_circle_km(from, to) - km).abs() <= km * 0.01,
        _ => false,
    };
    let are_whole = draft.sites.iter().flat_map(|site| site.position).flatten().all(|c| c.fract() == 0.0);
    if (are_whole || !draft.sites.iter().all(Site::is_on_the_globe)) && draft.spans.iter().all(is_great_circle) {
        draft.about_links.warn("the lengths are great circles between pixel coordinates, and so not real km");
    }
    let about = &mut draft.about_links;
    about.lengths = Some(format!("the links' `{}`", clipped(key)));
    about.units = Some(super::link_table::length_unit(&label.unit, is_bare));
    if label.stem == "weight" && is_bare {
        about.warn("the links' `weight` was taken as their length in km");
    }
}
