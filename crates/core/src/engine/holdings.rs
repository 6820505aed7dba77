//! The demands that the engine knows, their lightpaths, and who is where.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use crate::model::{Ask, FormatId, Placement, RouteTable};
use crate::routing::{Graph, Trail};
use crate::spectrum::{Mask, SpectrumId};
use crate::words::{Diversity, Gbps, Protection};

/// A demand's place among the holdings. It is given out again once the demand is gone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct HoldingId(u32);

impl HoldingId {
    /// Stands for no demand.
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What slots are held for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Duty {
    Working,
    /// A backup on slots of its own.
    Dedicated,
    /// A backup on slots that other shared backups may have too.
    Shared,
    /// A working lightpath that a cut made its demand leave, until the repair.
    Home,
}

impl Duty {
    pub(crate) fn of_backup(ask: &Ask) -> Self {
        if ask.protection == Protection::Shared { Self::Shared } else { Self::Dedicated }
    }

    pub(crate) fn is_backup(self) -> bool {
        matches!(self, Self::Dedicated | Self::Shared)
    }
}

/// One lightpath.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub placement: Placement,
    pub duty: Duty,
    pub segment: u8,
    /// `None` where it is alien, or has the format that it was stored with.
    pub format: Option<FormatId>,
    /// Which of its demand's stored lightpaths it is; `None` if it is new.
    pub origin: Option<u16>,
    pub gbps: Gbps,
}

/// A demand's lightpaths. Those of one duty are in the order of their segments.
pub(crate) type Layout = SmallVec<[Part; 2]>;

/// A demand. It has no lightpaths while it waits, or is lost.
#[derive(Default)]
pub(crate) struct Holding {
    pub ask: Ask,
    pub layout: Layout,
    /// The demands whose working routes must be diverse from its own.
    pub partners: Vec<(HoldingId, Diversity)>,
    /// How many demands came before it.
    pub serial: u64,
    is_live: bool,
}

impl Holding {
    pub(crate) fn has(&self, duty: Duty) -> bool {
        self.layout.iter().any(|part| part.duty == duty)
    }

    pub(crate) fn lacks_backup(&self) -> bool {
        self.ask.is_protected() && !self.layout.is_empty() && !self.layout.iter().any(|part| part.duty.is_backup())
    }

    /// The route of its lightpaths of one duty, which it has.
    pub(crate) fn trail(&self, graph: &Graph, routes: &RouteTable, duty: Duty) -> Trail {
        let (mut links, mut last) = (Vec::new(), None);
        for part in self.layout.iter().filter(|part| part.duty == duty) {
            if last.replace(part.segment) != Some(part.segment) {
                links.extend(routes.path(part.placement.route));
            }
        }
        graph.trail(self.ask.request.pair.source, links)
    }

    /// The duty of the route that its conditions bind: the one it will go back to, if a cut has switched it.
    pub(crate) fn standing(&self) -> Duty {
        if self.has(Duty::Home) { Duty::Home } else { Duty::Working }
    }
}

/// A lightpath, or a reservation, as one spectrum lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tenant {
    /// [`HoldingId::NONE`] for a reservation.
    pub holding: HoldingId,
    pub part: u16,
    pub first: u16,
    pub end: u16,
    pub duty: Duty,
}

impl Tenant {
    pub(super) fn new(holding: HoldingId, part: usize, placement: Placement, duty: Duty) -> Self {
        Self { holding, part: part as u16, first: placement.first() as u16, end: placement.end() as u16, duty }
    }

    pub(super) fn slots<const W: usize>(self) -> Mask<W> {
        Mask::block(self.first.into(), (self.end - self.first).into())
    }

    pub(crate) fn meets(self, placement: Placement) -> bool {
        usize::from(self.first) < placement.end() && placement.first() < usize::from(self.end)
    }
}

pub(crate) struct Holdings {
    entries: Vec<Holding>,
    vacant: Vec<HoldingId>,
    enrolled: u64,
    /// By spectrum, in no order.
    pub(super) tenants: Vec<Vec<Tenant>>,
    /// The slots of all dedicated backups, on all links together.
    pub(super) dedicated_slots: usize,
    /// How many demands ask for node diversity, which costs more to check.
    pub(super) node_diverse: usize,
}

impl Holdings {
    pub(super) fn new(spectra: usize) -> Self {
        let tenants = vec![Vec::new(); spectra];
        Self { entries: Vec::new(), vacant: Vec::new(), enrolled: 0, tenants, dedicated_slots: 0, node_diverse: 0 }
    }

    /// Adds a demand that has no lightpaths yet.
    pub(crate) fn enrol(&mut self, ask: Ask) -> HoldingId {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(Holding::default());
            HoldingId(self.entries.len() as u32 - 1)
        });
        self.node_diverse += usize::from(ask.diversity == Diversity::Node);
        (self[id].ask, self[id].serial, self[id].is_live) = (ask, self.enrolled, true);
        self.enrolled += 1;
        id
    }

    /// Forgets a demand that has no lightpaths any more.
    pub(super) fn strike(&mut self, id: HoldingId) {
        let Holding { ask, partners, .. } = std::mem::take(&mut self[id]);
        partners.into_iter().for_each(|(partner, _)| self[partner].partners.retain(|each| each.0 != id));
        self.node_diverse -= usize::from(ask.diversity == Diversity::Node);
        self.vacant.push(id);
    }

    /// Keeps the working routes of two demands diverse.
    pub(crate) fn keep_apart(&mut self, a: HoldingId, b: HoldingId, diversity: Diversity) {
        self[a].partners.push((b, diversity));
        self[b].partners.push((a, diversity));
    }

    /// More than the index of any id.
    pub(super) fn places(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (HoldingId, &Holding)> {
        (0..).map(HoldingId).zip(&self.entries).filter(|(_, holding)| holding.is_live)
    }

    pub(crate) fn tenants(&self, spectrum: SpectrumId) -> &[Tenant] {
        &self.tenants[usize::from(spectrum)]
    }

    /// Those on a link, in every band and both ways.
    pub(crate) fn on_link(&self, graph: &Graph, link: u16) -> impl Iterator<Item = &Tenant> {
        graph
            .spectra_of(link)
            .flat_map(|spectrum| self.tenants(spectrum))
            .filter(|each| each.holding != HoldingId::NONE)
    }
}

impl Index<HoldingId> for Holdings {
    type Output = Holding;

    fn index(&self, id: HoldingId) -> &Holding {
        &self.entries[id.index()]
    }
}

impl IndexMut<HoldingId> for Holdings {
    fn index_mut(&mut self, id: HoldingId) -> &mut Holding {
        &mut self.entries[id.index()]
    }
}
