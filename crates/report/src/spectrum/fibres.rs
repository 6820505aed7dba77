//! What lies on each spectrum of a plan: one a link, or one each way.

use std::ops::Range;

use lightloom_core::{Direction, Lightpath, LinkId, Plan, Scenario};

/// The spectra of a network, numbered by link and then by direction.
pub(crate) struct Fibres<'a> {
    scenario: &'a Scenario,
    ways: usize,
}

/// Sorts `ranges` and joins those that touch.
pub(super) fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}

impl<'a> Fibres<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, ways: if scenario.direction == Direction::Separate { 2 } else { 1 } }
    }

    pub fn count(&self) -> usize {
        self.scenario.network.links().len() * self.ways
    }

    pub fn link(&self, fibre: usize) -> LinkId {
        LinkId((fibre / self.ways) as u32)
    }

    /// The names of a fibre's ends, and the sign to put between them.
    pub fn ends(&self, fibre: usize) -> [&'a str; 3] {
        let network = &self.scenario.network;
        let link = &network.links()[self.link(fibre).index()];
        let [a, b] = [link.source, link.target].map(|end| network.nodes()[end.index()].name.as_str());
        match (self.ways, fibre % 2) {
            (1, _) => [a, "–", b],
            (_, 0) => [a, "→", b],
            _ => [b, "→", a],
        }
    }

    /// The fibres that a lightpath lies on. A plan need not have been verified, so links may be unknown.
    pub fn under(&self, lightpath: &Lightpath) -> impl Iterator<Item = usize> {
        let network = &self.scenario.network;
        lightpath.links.iter().enumerate().filter_map(move |(hop, id)| {
            let far_end = &network.nodes()[network.links().get(id.index())?.target.index()].name;
            let backward = self.ways == 2 && lightpath.nodes.get(hop) == Some(far_end);
            Some(id.index() * self.ways + usize::from(backward))
        })
    }

    /// The slots of the grid that a lightpath holds.
    pub fn block(&self, lightpath: &Lightpath) -> Range<usize> {
        let slots = self.scenario.grid.slots;
        lightpath.first_slot.min(slots)..lightpath.first_slot.saturating_add(lightpath.slots).min(slots)
    }

    /// The reserved slots of a link.
    pub fn reserved(&self, link: LinkId) -> Vec<Range<usize>> {
        let ranges = self.scenario.grid.reserved.iter();
        let here = ranges.filter(|range| range.links.as_ref().is_none_or(|links| links.contains(&link)));
        merged(here.map(|range| range.first_slot..range.last_slot.saturating_add(1)).collect())
    }
}

/// The fraction of each link's usable slots that a plan uses.
pub(crate) fn link_loads(plan: &Plan) -> Vec<f64> {
    let fibres = Fibres::new(&plan.scenario);
    let mut used = vec![0; plan.scenario.network.links().len()];
    for lightpath in &plan.lightpaths {
        fibres.under(lightpath).for_each(|fibre| used[fibres.link(fibre).index()] += fibres.block(lightpath).len());
    }
    let usable = |link| {
        let reserved: usize = fibres.reserved(LinkId(link)).iter().map(Range::len).sum();
        plan.scenario.grid.slots.saturating_sub(reserved).max(1) as f64 * fibres.ways as f64
    };
    (0..).zip(used).map(|(link, used)| used as f64 / usable(link)).collect()
}
