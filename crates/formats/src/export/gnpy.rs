//! A plan as GNPy path requests, with the route and N and M pinned.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashSet};

use lightloom_core::{Direction, Error, Lightpath, LinkId, Network, NodeId, Plan, Result};
use serde_json::json;

use super::gnpy_request::{Constraints, Hop, Request, Route, Services, Signal, Slot};
use crate::dialect::gnpy::{BETWEEN_WAYS, usual_uids};
use crate::reading::{Reading, clipped};

/// The fewest GHz in which GNPy's stock `Voyager` carries each rate in Gb/s.
const VOYAGER: [(f64, f64); 3] = [(37.5, 100.0), (62.5, 300.0), (75.0, 400.0)];

/// A service file for `gnpy-path-request`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GnpyRequests {
    /// The file.
    pub json: String,
    /// Where GNPy may answer otherwise than the plan.
    pub warnings: Vec<String>,
}

/// One path request for each lightpath. GNPy chooses the mode of `transceiver` that fits its width and signal quality.
///
/// `transceiver` is a `type_variety` of GNPy's equipment file; `None` is its stock `Voyager`. A network read from GNPy's
/// files gives its own uids; in any other, a node `A` is `roadm A` and `trx A`.
pub fn plan_to_gnpy(plan: &Plan, transceiver: Option<&str>) -> Result<GnpyRequests> {
    let network = &plan.scenario.network;
    let mut routes = Routes::new(network);
    let mut requests = Vec::new();
    for lightpath in &plan.lightpaths {
        let request = routes.request(lightpath, transceiver.unwrap_or("Voyager"));
        requests.push(request.map_err(|error| error.at(format!("lightpath `{}`", clipped(&lightpath.id))))?);
    }
    let mut remarks = Reading::default();
    if plan.scenario.direction != Direction::Shared {
        remarks.warn("GNPy holds a channel in both directions, so it may refuse a plan whose direction is `separate`");
    }
    let fits = |lightpath: &Lightpath| {
        VOYAGER.iter().any(|&(ghz, gbps)| lightpath.width_ghz >= ghz && lightpath.gbps.0 <= gbps)
    };
    let misfits = plan.lightpaths.iter().filter(|lightpath| transceiver.is_none() && !fits(lightpath));
    let what = "GNPy's stock Voyager carries 100G in 37.5 GHz, 300G in 62.5 and 400G in 75, so without another --transceiver it will refuse";
    remarks.warn_all(what, misfits.map(|lightpath| &lightpath.id));
    let what = "GNPy may take another way in place of these links, whose fibres the network does not name";
    remarks.warn_all(
        what,
        routes.has_rival.iter().filter(|&(&id, &has)| has && fibre_uids(network, id).is_none()).map(|(id, _)| id),
    );
    let json = serde_json::to_string_pretty(&Services { path_request: requests });
    let json = json.map_err(|error| Error::new(error.to_string(), "check the plan with `lightloom verify`"))?;
    Ok(GnpyRequests { json: json + "\n", warnings: remarks.warnings })
}

/// An element of the link's first direction, and one of its second.
fn fibre_uids(network: &Network, link: LinkId) -> Option<(&str, &str)> {
    network.links()[link.index()].name.as_deref()?.split_once(BETWEEN_WAYS)
}

struct Routes<'a> {
    network: &'a Network,
    links_at: Vec<Vec<LinkId>>,
    /// For each link used so far, whether its ends are as near by another way.
    has_rival: BTreeMap<LinkId, bool>,
}

impl<'a> Routes<'a> {
    fn new(network: &'a Network) -> Self {
        let mut links_at = vec![Vec::new(); network.nodes().len()];
        for (id, link) in (0..).map(LinkId).zip(network.links()) {
            [link.source, link.target].iter().for_each(|end| links_at[end.index()].push(id));
        }
        Self { network, links_at, has_rival: BTreeMap::new() }
    }

    /// The ROADM and the transceiver.
    fn uids(&self, node: NodeId) -> [String; 2] {
        let node = &self.network.nodes()[node.index()];
        node.aliases.first_chunk().cloned().unwrap_or_else(|| usual_uids(&node.name))
    }

    fn request(&mut self, lightpath: &Lightpath, transceiver: &str) -> Result<Request> {
        let (Some(n), Some(m)) = (lightpath.n, lightpath.m) else {
            let remedy = "GNPy needs N and M, so plan on 12.5 GHz slots from a multiple of 6.25 GHz";
            return Err(Error::new("it is off the ITU-T G.694.1 grid", remedy));
        };
        let (from, to) = self.network.find_pair(&lightpath.source, &lightpath.target)?;
        let ([_, source], [_, target]) = (self.uids(from), self.uids(to));
        let hops = self.hops(from, &lightpath.links)?.into_iter().filter(|(uid, _)| ![&source, &target].contains(&uid));
        let hops = hops.enumerate().map(|(index, (uid, kind))| {
            let hop = json!({"node-id": uid, "link-tp-id": "link-tp-id is not used", "hop-type": kind});
            Hop { index, explicit_route_usage: "route-include-ero", num_unnum_hop: hop }
        });
        let explicit_route_objects = Route { route_object_include_exclude: hops.collect() };
        // A lightpath of unknown rate still takes a channel.
        let gbps = if lightpath.gbps.0 > 0.0 { lightpath.gbps.0 } else { 1.0 };
        let te_bandwidth = Signal {
            technology: "flexi-grid",
            trx_type: transceiver.to_owned(),
            trx_mode: (),
            effective_freq_slot: [Slot { n, m }],
            spacing: f64::from(m) * 12.5e9,
            path_bandwidth: gbps * 1e9,
        };
        Ok(Request {
            request_id: lightpath.id.clone(),
            src_tp_id: source.clone(),
            dst_tp_id: target.clone(),
            source,
            destination: target,
            bidirectional: true,
            path_constraints: Constraints { te_bandwidth },
            explicit_route_objects,
        })
    }

    /// Every ROADM. GNPy takes the shortest way between two of them, so a link with a rival is named too.
    fn hops(&mut self, mut here: NodeId, links: &[LinkId]) -> Result<Vec<(String, &'static str)>> {
        let roadm = |routes: &Self, node| (routes.uids(node)[0].clone(), "STRICT");
        let mut hops = vec![roadm(self, here)];
        for &id in links {
            let link = self.network.links().get(id.index());
            let (link, next) = link.and_then(|link| Some((link, link.other_end(here)?))).ok_or_else(|| {
                Error::new(format!("link {id} does not continue its route"), "check the plan with `lightloom verify`")
            })?;
            let has_rival = self.has_rival.get(&id).copied().unwrap_or_else(|| self.finds_rival(id));
            self.has_rival.insert(id, has_rival);
            if let Some((there, back)) = fibre_uids(self.network, id).filter(|_| has_rival) {
                // As STRICT, a fibre that GNPy has split and renamed would stop the whole run.
                hops.push((if link.source == here { there } else { back }.to_owned(), "LOOSE"));
            }
            here = next;
            hops.push(roadm(self, here));
        }
        Ok(hops)
    }

    fn finds_rival(&self, id: LinkId) -> bool {
        let links = self.network.links();
        let metres = |id: LinkId| (links[id.index()].km.0 * 1e3) as u64;
        // GNPy's own lengths differ a little: by direction, and by what it counts for each element.
        let (link, reach) = (&links[id.index()], metres(id) + metres(id) / 10 + 1_000);
        let (mut queue, mut settled) = (BinaryHeap::from([(Reverse(0), link.source)]), HashSet::new());
        while let Some((Reverse(so_far), node)) = queue.pop().filter(|&(Reverse(so_far), _)| so_far <= reach) {
            if node == link.target {
                return true;
            }
            if settled.insert(node) {
                let others = self.links_at[node.index()].iter().filter(|&&other| other != id);
                queue.extend(others.filter_map(|&other| {
                    Some((Reverse(so_far + metres(other)), links[other.index()].other_end(node)?))
                }));
            }
        }
        false
    }
}
