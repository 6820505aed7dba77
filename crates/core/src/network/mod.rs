//! Nodes and the links between them.

mod builtin;
mod document;

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, check_count};
use crate::limits;
use crate::units::{Km, LinkId, NodeId};

/// A site where lightpaths start, end or are switched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Node {
    /// Unique in its network.
    pub name: String,
    /// Other names that demands may use, such as the node's id in its file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// Where to draw it, as east and north: longitude and latitude, or plain coordinates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<[f64; 2]>,
}

impl Node {
    /// A node with no aliases and no position.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), aliases: Vec::new(), position: None }
    }
}

/// A fibre pair between two nodes. It can be crossed either way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// One end.
    pub source: NodeId,
    /// The other end.
    pub target: NodeId,
    /// Its length.
    pub km: Km,
    /// What its file calls it.
    pub name: Option<String>,
}

impl Link {
    /// The end that is not `node`, if `node` is an end.
    pub fn other_end(&self, node: NodeId) -> Option<NodeId> {
        match node {
            _ if node == self.source => Some(self.target),
            _ if node == self.target => Some(self.source),
            _ => None,
        }
    }
}

/// A topology. Parallel links are allowed, so a route is a list of links.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "document::NetworkDocument", into = "document::NetworkDocument")]
pub struct Network {
    /// What results call it.
    pub name: String,
    /// Where it comes from, and any doubt about it; shown with results.
    pub credit: Option<String>,
    nodes: Vec<Node>,
    links: Vec<Link>,
    by_name: HashMap<String, NodeId>,
    /// Folded names, then folded aliases; `None` where two nodes share one.
    by_folded: [HashMap<String, Option<NodeId>>; 2],
}

fn folded(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

impl Network {
    /// A network with no nodes yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            credit: None,
            nodes: Vec::new(),
            links: Vec::new(),
            by_name: HashMap::new(),
            by_folded: Default::default(),
        }
    }

    /// Adds a node whose name is new.
    pub fn add_node(&mut self, node: Node) -> Result<NodeId> {
        check_count("nodes", self.nodes.len() + 1, limits::NODES)?;
        if node.name.trim().is_empty() {
            return Err(Error::new("a node has an empty name", "name it"));
        }
        if self.by_name.contains_key(&node.name) {
            return Err(Error::new(format!("two nodes are named `{}`", node.name), "rename one"));
        }
        if node.position.is_some_and(|position| !position.iter().all(|c| c.is_finite())) {
            let problem = format!("the position of node `{}` is not finite", node.name);
            return Err(Error::new(problem, "give two numbers, or no position"));
        }
        let id = NodeId(self.nodes.len() as u32);
        self.by_name.insert(node.name.clone(), id);
        let spellings = [std::slice::from_ref(&node.name), &node.aliases];
        for (index, spellings) in self.by_folded.iter_mut().zip(spellings) {
            for spelling in spellings {
                let owner = index.entry(folded(spelling)).or_insert(Some(id));
                *owner = owner.filter(|&owner| owner == id);
            }
        }
        self.nodes.push(node);
        Ok(id)
    }

    /// Adds a link between two nodes of this network. Ids count from 0.
    pub fn add_link(&mut self, source: NodeId, target: NodeId, km: Km, name: Option<String>) -> Result<LinkId> {
        check_count("links", self.links.len() + 1, limits::LINKS)?;
        if let Some(stray) = [source, target].iter().find(|end| end.index() >= self.nodes.len()) {
            return Err(Error::new(format!("there is no node number {}", stray.0), "add it first"));
        }
        if source == target {
            let problem = format!("a link joins node `{}` to itself", self.nodes[source.index()].name);
            return Err(Error::new(problem, "correct one end, or remove the link"));
        }
        self.links.push(Link { source, target, km: Km::checked(km.0)?, name });
        Ok(LinkId(self.links.len() as u32 - 1))
    }

    /// The nodes, by [`NodeId`].
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The links, by [`LinkId`].
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The length of all links together.
    pub fn total_km(&self) -> Km {
        Km::from_millimetres(self.links.iter().map(|link| link.km.millimetres()).sum())
    }

    /// The node with exactly this name.
    pub fn node_named(&self, name: &str) -> Option<NodeId> {
        self.by_name.get(name).copied()
    }

    /// The node that a user means: by name or alias, forgiving case and spaces where that is unambiguous.
    pub fn find_node(&self, name: &str) -> Result<NodeId> {
        if let Some(id) = self.node_named(name) {
            return Ok(id);
        }
        let key = folded(name);
        match self.by_folded.iter().find_map(|index| index.get(&key)) {
            Some(Some(id)) => Ok(*id),
            Some(None) => Err(Error::new(
                format!("`{name}` could mean several nodes"),
                "write the name exactly as `lightloom network` shows it",
            )),
            None => Err(Error::unknown("node", name, self.nodes.iter().map(|node| node.name.as_str()))),
        }
    }

    /// The two different nodes that a request joins.
    pub fn find_pair(&self, source: &str, target: &str) -> Result<(NodeId, NodeId)> {
        let pair = (self.find_node(source)?, self.find_node(target)?);
        if pair.0 == pair.1 {
            let problem = format!("source and target are both `{}`", self.nodes[pair.0.index()].name);
            return Err(Error::new(problem, "give two different nodes"));
        }
        Ok(pair)
    }

    /// The link that a user means: its id, its name, or its two ends as `A-B`.
    pub fn find_link(&self, text: &str) -> Result<LinkId> {
        let text = text.trim();
        if let Some(id) = text.parse().ok().filter(|&id| (id as usize) < self.links.len()) {
            return Ok(LinkId(id));
        }
        // Names can hold hyphens themselves, so every hyphen is tried as the separator.
        let splits = text.match_indices('-').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let ends: Vec<_> = splits.filter_map(|(a, b)| self.find_pair(a, b).ok()).collect();
        let ids_where = |meant: &dyn Fn(&Link) -> bool| -> Vec<u32> {
            (0..).zip(&self.links).filter(|(_, link)| meant(link)).map(|(id, _)| id).collect()
        };
        let mut ids = ids_where(&|link| link.name.as_deref() == Some(text));
        if ids.is_empty() {
            ids = ids_where(&|link| ends.iter().any(|&(a, b)| link.other_end(a) == Some(b)));
        }
        match ids[..] {
            [id] => Ok(LinkId(id)),
            [] => Err(Error::new(
                format!("unknown link `{text}`"),
                "give an id that `lightloom network` shows, or the two ends as A-B",
            )),
            _ => Err(Error::new(format!("`{text}` could mean any of the links {ids:?}"), "give the id")),
        }
    }

    pub(crate) fn check_link(&self, link: LinkId) -> Result<()> {
        if link.index() < self.links.len() {
            return Ok(());
        }
        let remedy = format!("give an id under {}, as `lightloom network` shows them", self.links.len());
        Err(Error::new(format!("there is no link {link}"), remedy))
    }
}
