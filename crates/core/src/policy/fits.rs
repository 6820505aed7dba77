//! The classic rules for choosing slots, each on the first of k routes that has room.

use std::cmp::Reverse;

use super::options::STRONG_ROUTES;
use super::{AnyPolicy, Options, Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::{Mask, Occupancy, SpectrumId};
use crate::words::{Result, below};

pub(super) const LAST_FIT: PolicyInfo = PolicyInfo {
    name: "last-fit",
    summary: "The highest block, on the first of k routes that has room",
    options: STRONG_ROUTES,
    build: |options| Fit::Last.policy(options),
};

pub(super) const BEST_FIT: PolicyInfo = PolicyInfo {
    name: "best-fit",
    summary: "The smallest gap that fits, on the first of k routes that has room",
    options: STRONG_ROUTES,
    build: |options| Fit::Best.policy(options),
};

pub(super) const EXACT_FIT: PolicyInfo = PolicyInfo {
    name: "exact-fit",
    summary: "A gap of just the right width, or else first fit, on the first of k routes that has room",
    options: STRONG_ROUTES,
    build: |options| Fit::Exact.policy(options),
};

pub(super) const MOST_USED: PolicyInfo = PolicyInfo {
    name: "most-used",
    summary: "The block most used on other links, on the first of k routes that has room",
    options: STRONG_ROUTES,
    build: |options| Fit::MostUsed.policy(options),
};

pub(super) const RANDOM_FIT: PolicyInfo = PolicyInfo {
    name: "random-fit",
    summary: "Any block that fits, at random, on the first of k routes that has room",
    options: STRONG_ROUTES,
    build: |options| Fit::Random.policy(options),
};

#[derive(Clone, Copy)]
enum Fit {
    Last,
    Best,
    Exact,
    MostUsed,
    Random,
}

struct Fitting {
    fit: Fit,
    routes: RouteRule,
    /// For each slot, the spectra that use it.
    users: Vec<u32>,
}

impl Fit {
    fn policy(self, options: &Options) -> Result<Box<dyn AnyPolicy>> {
        Ok(Box::new(Fitting { fit: self, routes: options.shortest_routes()?, users: Vec::new() }))
    }
}

impl Fitting {
    fn most_used<const W: usize>(&mut self, occupancy: &Occupancy, free: Mask<W>, width: usize) -> Option<usize> {
        self.users.clear();
        self.users.resize(occupancy.slots(), 0);
        for spectrum in 0..occupancy.spectra() as SpectrumId {
            (occupancy.used(spectrum) & free).slots().for_each(|slot| self.users[slot] += 1);
        }
        free.starts(width).slots().min_by_key(|&first| Reverse(self.users[first..first + width].iter().sum::<u32>()))
    }
}

impl Policy for Fitting {
    fn routes(&self, _nodes: usize) -> RouteRule {
        self.routes
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let (candidate, free) = context.first_with_room::<W>(occupancy, request)?;
        let (width, starts) = (candidate.width, free.starts(candidate.width));
        let first = match self.fit {
            Fit::Last => starts.highest(),
            Fit::Best => free.runs().filter(|gap| gap.len() >= width).min_by_key(|gap| gap.len()).map(|gap| gap.start),
            Fit::Exact => free.runs().find(|gap| gap.len() == width).map(|gap| gap.start).or(starts.lowest()),
            Fit::MostUsed => self.most_used(occupancy, free, width),
            Fit::Random => starts.slots().nth(below(&mut context.rng, starts.count())),
        };
        Some(candidate.at(first?))
    }
}
