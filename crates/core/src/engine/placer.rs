//! From a menu to lightpaths. The policy chooses each block, and never learns what it is for.

use super::allowance::Allowance;
use super::holdings::Tenant;
use super::journal::Mark;
use super::{Duty, Engine, HoldingId, Layout, Part};
use crate::model::{Ask, Carrier, Load, MenuId, Placement, Request, Route, Way};
use crate::policy::AnyPolicy;
use crate::spectrum::{Mask, with_words};

/// What may be done to find a block, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Means {
    Whole,
    /// Its carriers may lie apart.
    Parted,
    /// Lit lightpaths may be moved. Each block found is then reserved, until the caller ends that.
    Moves,
}

pub(super) struct Placer<'a> {
    pub engine: &'a mut Engine,
    pub policy: &'a mut dyn AnyPolicy,
    pub means: Means,
    pub allowance: Allowance,
}

/// What a block is wanted for.
#[derive(Clone, Copy)]
pub(super) struct Purpose<'a> {
    pub ask: &'a Ask,
    pub duty: Duty,
    /// For a shared backup: the demands that it may not share with.
    pub rivals: &'a [HoldingId],
}

impl<'a> Purpose<'a> {
    pub(super) fn working(ask: &'a Ask) -> Self {
        Self { ask, duty: Duty::Working, rivals: &[] }
    }

    pub(super) fn is_hindered_by(self, tenant: &Tenant) -> bool {
        self.duty != Duty::Shared || tenant.duty != Duty::Shared || self.rivals.contains(&tenant.holding)
    }
}

impl Engine {
    /// The lightpaths that fill a demand's block.
    pub(crate) fn fill(&self, ask: &Ask, block: Placement, duty: Duty, segment: usize) -> Layout {
        let column = self.context.routes.column(block.route.reach);
        let mut first = block.first();
        let place = |carrier: Carrier| {
            first += carrier.slots;
            part(block.route, first - carrier.slots, carrier, duty, segment)
        };
        ask.carriers(&self.context.model, column, block.width()).into_iter().map(place).collect()
    }
}

fn part(route: Route, first: usize, Carrier { format, slots, gbps }: Carrier, duty: Duty, segment: usize) -> Part {
    Part { placement: Placement::new(route, first, slots), duty, segment: segment as u8, format, origin: None, gbps }
}

impl Placer<'_> {
    /// Lightpaths over one way of a menu, or of those of its ways that are `open`.
    pub(super) fn over(&mut self, purpose: Purpose, menu: MenuId, open: Option<&[Way]>) -> Option<(Way, Layout)> {
        let Engine { menus, context, .. } = &mut *self.engine;
        let listed = open
            .map_or(menus[menu].direct, |open| context.routes.shortlist(open.iter().filter_map(|way| way.direct())));
        let regenerated = (0..menus[menu].regenerated.len())
            .filter(|&at| open.is_none_or(|open| open.contains(&Way::Regenerated(at))));
        if let Some(layout) = self.segment(purpose, Request { listed, ..purpose.ask.request }, 0) {
            return Some((Way::Direct(layout[0].placement.route), layout));
        }
        regenerated.into_iter().find_map(|at| {
            let (mark, legs) = (self.engine.mark(), self.engine.menus[menu].regenerated[at].clone());
            let each = |(segment, listed)| self.segment(purpose, Request { listed, ..purpose.ask.request }, segment);
            let layouts: Option<Vec<Layout>> = legs.into_iter().enumerate().map(each).collect();
            self.or_undo(mark, layouts.map(|layouts| (Way::Regenerated(at), layouts.into_iter().flatten().collect())))
        })
    }

    pub(super) fn or_undo<T>(&mut self, mark: Mark, outcome: Option<T>) -> Option<T> {
        if outcome.is_none() {
            self.engine.roll_back(mark);
        }
        outcome
    }

    fn segment(&mut self, purpose: Purpose, request: Request, segment: usize) -> Option<Layout> {
        let block = match (self.free_block(purpose, request), self.means) {
            (Some(block), Means::Moves) => {
                self.engine.reserve(block);
                block
            }
            (Some(block), _) => block,
            (None, Means::Whole) => return None,
            (None, Means::Parted) => return self.parted(purpose, request, segment),
            (None, Means::Moves) => self.make_room(purpose, request)?,
        };
        Some(self.engine.fill(purpose.ask, block, purpose.duty, segment))
    }

    /// The choice among the blocks that need nothing moved.
    pub(super) fn free_block(&mut self, purpose: Purpose, request: Request) -> Option<Placement> {
        let (engine, is_shared) = (&mut *self.engine, purpose.duty == Duty::Shared);
        if is_shared {
            engine.survey_room(purpose.rivals);
        }
        let occupancy = if is_shared { &engine.room } else { &engine.occupancy };
        if purpose.ask.pin().is_some() || self.allowance.ceiling.is_some() {
            let (routes, candidates) = engine.context.candidates(request);
            let blocks = with_words!(occupancy.words(), W => candidates.filter_map(|candidate| {
                let free = occupancy.free_along::<W>(routes.hops(candidate.route));
                let (width, allowed) = self.allowance.starts::<W>(purpose.ask, candidate.width, occupancy.slots())?;
                Some(Placement::new(candidate.route, (free.starts(width) & allowed).lowest()?, width))
            }).collect::<Vec<_>>());
            return blocks.into_iter().min_by_key(|block| (block.area(), block.first()));
        }
        if is_shared && self.policy.traits().seeks_sharing {
            let stay_low = self.policy.traits().packs.is_some();
            let prices = self.policy.prices(&engine.occupancy).unwrap_or_default();
            return engine.cheapest_shared(request, prices, stay_low).map(|(_, block)| block);
        }
        // Asking is dear for a policy that follows the occupancy, and most of these questions have no answer.
        if self.means == Means::Moves && !self.policy.traits().is_frozen {
            with_words!(occupancy.words(), W => engine.context.first_with_room::<W>(occupancy, request).map(drop))?;
        }
        self.policy.pick(occupancy, &mut engine.context, request)
    }

    /// The first route on which each carrier finds a place of its own.
    fn parted(&mut self, purpose: Purpose, request: Request, segment: usize) -> Option<Layout> {
        let (engine, Purpose { ask, duty, .. }) = (&mut *self.engine, purpose);
        if ask.load != Load::Rate || ask.pin().is_some() {
            return None;
        }
        let occupancy = if duty == Duty::Shared { &engine.room } else { &engine.occupancy };
        let widths = engine.context.model.widths.clone();
        let (routes, candidates) = engine.context.candidates(request);
        let mut sets = candidates.flat_map(|candidate| {
            let sets = widths.parted(routes.column(candidate.route.reach), request.size, request.gbps);
            sets.into_iter().map(move |carriers| (candidate.route, carriers))
        });
        with_words!(occupancy.words(), W => sets.find_map(|(route, carriers)| {
            let mut free = occupancy.free_along::<W>(routes.hops(route));
            let place = |carrier: Carrier| {
                let first = free.first_fit(carrier.slots)?;
                free = free & !Mask::block(first, carrier.slots);
                Some(part(route, first, carrier, duty, segment))
            };
            carriers.into_iter().map(place).collect()
        }))
    }
}
