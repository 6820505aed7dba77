//! What gives a stored link number and slot number their meaning.

use lightloom_core::{Direction, Scenario};
use serde::{Deserialize, Serialize};

/// The rest of a scenario may change between runs, as long as the stored lightpaths still verify.
#[derive(Serialize, Deserialize)]
pub(super) struct Identity {
    nodes: Vec<String>,
    links: Vec<(String, String, f64)>,
    direction: Direction,
    slots: usize,
    slot_ghz: f64,
    lower_edge_thz: f64,
}

impl Identity {
    pub fn of(scenario: &Scenario) -> Self {
        let Scenario { network, grid, direction, .. } = scenario;
        let mut nodes: Vec<String> = network.nodes().iter().map(|node| node.name.clone()).collect();
        let links = network.links().iter();
        let links =
            links.map(|link| (nodes[link.source.index()].clone(), nodes[link.target.index()].clone(), link.km.0));
        let links = links.collect();
        nodes.sort();
        let (slots, slot_ghz, lower_edge_thz) = (grid.slots, grid.slot_ghz, grid.lower_edge_thz);
        Self { nodes, links, direction: *direction, slots, slot_ghz, lower_edge_thz }
    }

    /// The first way in which `given` differs, in words.
    pub fn difference(&self, given: &Self) -> Option<String> {
        let ((what, stored), (_, given)) = self.facts().zip(given.facts()).find(|(stored, given)| stored != given)?;
        Some(format!("it was made for another {what}: it has {stored}, where the scenario has {given}"))
    }

    /// The counts come first, so that two lists of facts line up until they differ.
    fn facts(&self) -> impl Iterator<Item = (&'static str, String)> {
        let Self { nodes, links, slots, slot_ghz, lower_edge_thz, .. } = self;
        let size = format!("{} nodes and {} links", nodes.len(), links.len());
        let nodes = nodes.iter().map(|name| format!("node `{name}`"));
        let links = links.iter().enumerate().map(|(id, (a, b, km))| format!("link {id} as `{a}` - `{b}`, {km} km"));
        let grid = [
            format!("{slots} slots of {slot_ghz} GHz from {lower_edge_thz} THz"),
            format!("direction {}", serde_json::json!(self.direction)),
        ];
        let network = [size].into_iter().chain(nodes).chain(links);
        network.map(|fact| ("network", fact)).chain(grid.map(|fact| ("grid", fact)))
    }
}
