//! What a search for moves may still do, and what it has learnt of the lightpaths so far.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::holdings::Tenant;
use super::{Engine, HoldingId};
use crate::model::{Ask, Candidate, Size};
use crate::policy::{Moves, Scheme};
use crate::routing::Pair;
use crate::spectrum::{Mask, SpectrumId};

/// Costs are whole numbers, so that the order of a sum does not matter. This is a slot of the mean price.
const SLOT: f32 = 100.0;
/// No price is more, so that no sum overflows.
const DEAREST: f32 = 200_000.0;

// These were chosen by the same trial runs as the stages.
/// What each failure to move adds, and how many of them end the attempts at one depth.
const FAILURE: i32 = 100;
const FAILURES: u8 = 2;
/// The moves that are tried for one block, and the lightpaths that are looked at, for each slot of the grid.
const TRIES: usize = 150;
const LOOKS_BY_SLOT: usize = 40;

/// What the moves for one request may still do.
pub(super) struct Allowance {
    /// The engine's count of moves may rise to this.
    pub most: usize,
    pub is_retune: bool,
    pub scheme: Scheme,
    /// The slot that no block may pass, if the network is being packed.
    pub ceiling: Option<usize>,
    /// The demand that room is made for, then those that make room for themselves. They stay where they are.
    pub in_hand: SmallVec<[HoldingId; 8]>,
    /// The lightpaths that must still leave a reserved block.
    pub pending: usize,
    pub outlook: Outlook,
}

impl Allowance {
    pub(super) fn new(engine: &Engine, Moves { most, is_retune, scheme }: Moves, id: HoldingId) -> Self {
        let (most, outlook) = (engine.moved().saturating_add(most), Outlook::default());
        Self { most, is_retune, scheme, ceiling: None, in_hand: smallvec![id], pending: 0, outlook }
    }

    /// The width of a demand's block where it needs `width`, and the slots at which it may start.
    pub(super) fn starts<const W: usize>(&self, ask: &Ask, width: usize, slots: usize) -> Option<(usize, Mask<W>)> {
        let top = self.ceiling.unwrap_or(slots);
        let Some(pin) = ask.pin() else { return Some((width, Mask::block(0, top.checked_sub(width)? + 1))) };
        pin.block(width)
            .filter(|(first, width)| first + width <= top)
            .map(|(first, width)| (width, Mask::block(first, 1)))
    }
}

/// What is known of one lightpath in one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    /// The depths up to this have been looked at.
    pub looked: u8,
    /// The least depth that it has; 0 if none so far.
    pub depth: u8,
    /// How often it has failed to move with a chain of the depth `failed_at`.
    failures: u8,
    failed_at: u8,
    pub cost: i32,
    /// The last listing that counted it.
    pub listed: u32,
}

/// A list for each demand, since a hash table would take a fifth of the search's time.
#[derive(Default)]
pub(super) struct Prospects {
    /// By demand: one more than the place of its latest entry.
    latest: Vec<u32>,
    /// A part and its first slot, the demand's entry before this one, and what is known.
    entries: Vec<([u16; 2], u32, Prospect)>,
}

impl Prospects {
    #[inline(always)]
    fn place(&self, tenant: Tenant) -> Option<usize> {
        let mut place = self.latest.get(tenant.holding.index())?.checked_sub(1)? as usize;
        while self.entries[place].0 != [tenant.part, tenant.first] {
            place = self.entries[place].1.checked_sub(1)? as usize;
        }
        Some(place)
    }

    #[inline(always)]
    pub(super) fn get(&self, tenant: Tenant) -> Prospect {
        self.place(tenant).map_or_else(Prospect::default, |place| self.entries[place].2)
    }

    #[inline(always)]
    pub(super) fn entry(&mut self, tenant: Tenant) -> &mut Prospect {
        let place = self.place(tenant).unwrap_or_else(|| {
            let earlier = std::mem::replace(&mut self.latest[tenant.holding.index()], self.entries.len() as u32 + 1);
            self.entries.push(([tenant.part, tenant.first], earlier, Prospect::default()));
            self.entries.len() - 1
        });
        &mut self.entries[place].2
    }
}

#[derive(Default)]
pub(super) struct Outlook {
    pub prospects: Prospects,
    /// By pair, size and depth: the first route with a place for any lightpath that is no more than a request.
    pub places: FxHashMap<(Pair, Size, usize), Option<Candidate>>,
    /// By depth, then spectrum: one more than the place in `masks` of the slots that such lightpaths hold.
    pub known: Vec<u32>,
    pub masks: Vec<u64>,
    /// Of a slot on each spectrum; none if they are all alike.
    prices: Vec<f32>,
    pub listings: u32,
    /// By first slot: the demand that was last met there.
    pub last_at: Vec<HoldingId>,
    /// Whether it never gives up, and counts only moves.
    pub is_thorough: bool,
    /// How many more lightpaths may be looked at, and how many more moves tried.
    pub looks: usize,
    pub tries: usize,
}

impl Outlook {
    pub(super) fn new(engine: &Engine, prices: &[f32], is_thorough: bool) -> Self {
        let slots = engine.occupancy.slots();
        let (looks, tries) = if is_thorough { (usize::MAX, usize::MAX) } else { (LOOKS_BY_SLOT * slots, TRIES) };
        let prospects = Prospects { latest: vec![0; engine.holdings.places()], entries: Vec::with_capacity(slots) };
        let places = FxHashMap::with_capacity_and_hasher(slots, Default::default());
        Self { prospects, places, prices: prices.to_vec(), is_thorough, looks, tries, ..Self::default() }
    }

    pub(super) fn note_failure(&mut self, tenant: Tenant, depth: usize) {
        if self.is_thorough {
            return;
        }
        let prospect = self.prospects.entry(tenant);
        if depth > prospect.failed_at.into() {
            (prospect.failed_at, prospect.failures) = (depth as u8, 0);
        }
        prospect.failures = prospect.failures.saturating_add((depth == prospect.failed_at.into()).into());
        prospect.cost += FAILURE;
    }

    pub(super) fn price(&self, engine: &Engine, Candidate { route, width }: Candidate) -> i32 {
        let price = |&spectrum: &SpectrumId| self.prices.get(usize::from(spectrum)).copied().unwrap_or(1.0);
        let price = SLOT * width as f32 * engine.context.routes.spectra(route).iter().map(price).sum::<f32>();
        price.min(DEAREST) as i32
    }
}

impl Prospect {
    pub(super) fn has_failed(self, depth: usize) -> bool {
        usize::from(self.failed_at) >= depth && self.failures >= FAILURES
    }
}
