//! Counts and samples of one run.

use serde::{Deserialize, Serialize};

use super::Run;
use crate::engine::Engine;
use crate::model::{Ask, Model, Placement, Request};
use crate::spectrum::Mask;
use crate::words::{Reason, is_default};

/// A run is counted in this many parts, which show how much it varies within itself.
const PARTS: u64 = 10;
/// Under immediate provisioning, the network is sampled about this often in a run.
const SAMPLES: u64 = 500;

/// What one run measured. Its content is private, but it can be stored and sent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub(crate) parts: Vec<Part>,
    /// In the order of `Reason::ALL`; past those of the first schema, only as far as any arose.
    pub(crate) reasons: Vec<u64>,
    /// Summed over the samples.
    pub(crate) link_utilization: Vec<f64>,
    pub(crate) cut_short: bool,
    pub(crate) timing: Timing,
}

/// Where the time went, summed over replications.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// Everything outside the request loop, such as building routes.
    pub setup_seconds: f64,
    /// The request loop, warm-up included.
    pub run_seconds: f64,
}

/// Sums over a stretch of requests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub requests: u64,
    pub blocked: u64,
    pub gbps: f64,
    pub blocked_gbps: f64,
    pub samples: u64,
    pub highest_slot: u64,
    pub fragmentation: f64,
    pub utilization: f64,
    pub searches: u64,
    pub generations: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub moves: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub backup_utilization: f64,
}

impl std::iter::Sum for Part {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            requests: sum.requests + part.requests,
            blocked: sum.blocked + part.blocked,
            gbps: sum.gbps + part.gbps,
            blocked_gbps: sum.blocked_gbps + part.blocked_gbps,
            samples: sum.samples + part.samples,
            highest_slot: sum.highest_slot + part.highest_slot,
            fragmentation: sum.fragmentation + part.fragmentation,
            utilization: sum.utilization + part.utilization,
            searches: sum.searches + part.searches,
            generations: sum.generations + part.generations,
            moves: sum.moves + part.moves,
            backup_utilization: sum.backup_utilization + part.backup_utilization,
        })
    }
}

pub(super) struct Meter {
    warmup: u64,
    requests: u64,
    /// The measured requests between samples; `None` samples after every batch.
    stride: Option<u64>,
    /// The requests decided, warm-up included.
    pub position: u64,
    /// The lightpaths moved since the last requests were counted.
    pub moves: u64,
    tally: Tally,
}

impl Meter {
    pub(super) fn new(model: &Model, Run { warmup, requests, .. }: Run, is_periodic: bool) -> Self {
        let tally = Tally {
            parts: vec![Part::default(); PARTS.min(requests) as usize],
            reasons: vec![0; Reason::IN_FIRST_SCHEMA],
            link_utilization: vec![0.0; model.graph.links()],
            ..Tally::default()
        };
        Self {
            warmup,
            requests,
            stride: (!is_periodic).then_some((requests / SAMPLES).max(1)),
            position: 0,
            moves: 0,
            tally,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.position >= self.warmup + self.requests
    }

    pub(super) fn is_warming_up(&self) -> bool {
        self.position < self.warmup
    }

    /// The requests up to the next sample, or the start or end of measuring.
    pub(super) fn until_next_sample(&self) -> usize {
        let stride = self.stride.unwrap_or(1);
        let until = match self.position.checked_sub(self.warmup) {
            Some(measured) => (stride - measured % stride).min(self.requests - measured),
            None => self.warmup - self.position,
        };
        until.min(u32::MAX.into()) as usize
    }

    /// Counts the requests just decided, and gives how many of them lie before the end of the run.
    pub(super) fn record(&mut self, engine: &mut Engine, requests: &[Request], placements: &[Placement]) -> u64 {
        let (start, parts) = (self.position, self.tally.parts.len() as u64);
        let end = (start + requests.len() as u64).min(self.warmup + self.requests);
        let (mut from, mut last_part) = (start.max(self.warmup), None);
        while from < end {
            let part = (from - self.warmup) * parts / self.requests;
            let to = end.min(self.warmup + ((part + 1) * self.requests).div_ceil(parts));
            let within = (from - start) as usize..(to - start) as usize;
            self.count(part as usize, engine, &requests[within.clone()], &placements[within]);
            (from, last_part) = (to, Some(part as usize));
        }
        let search = &mut engine.context.search;
        let (searches, generations) = (std::mem::take(&mut search.searches), std::mem::take(&mut search.generations));
        let moves = std::mem::take(&mut self.moves);
        if let Some(part) = last_part {
            self.tally.parts[part].moves += moves;
            self.tally.parts[part].searches += searches;
            self.tally.parts[part].generations += generations;
            if self.stride.is_none_or(|stride| (end - self.warmup).is_multiple_of(stride)) {
                self.sample(part, engine);
            }
        }
        self.position = end;
        end - start
    }

    fn count(&mut self, part: usize, engine: &mut Engine, requests: &[Request], placements: &[Placement]) {
        let Tally { parts, reasons, .. } = &mut self.tally;
        let sums = &mut parts[part];
        sums.requests += requests.len() as u64;
        for (requests, placements) in requests.chunks(64).zip(placements.chunks(64)) {
            // With no branch and no call, this sum stays in a register.
            let (mut gbps, mut blocked) = (sums.gbps, 0u64);
            for (place, (request, placement)) in requests.iter().zip(placements).enumerate() {
                gbps += request.gbps.0;
                blocked |= u64::from(placement.width() == 0) << place;
            }
            sums.gbps = gbps;
            for request in Mask([blocked]).slots().map(|place| requests[place]) {
                sums.blocked += 1;
                sums.blocked_gbps += request.gbps.0;
                let ask = Ask::simulated(&engine.context.model, request);
                let reason = engine.menus.reason(&mut engine.context.routes, &ask) as usize;
                reasons.resize(reasons.len().max(reason + 1), 0);
                reasons[reason] += 1;
            }
        }
    }

    fn sample(&mut self, part: usize, engine: &Engine) {
        let model = &engine.context.model;
        let (by_link, ways) = (&mut self.tally.link_utilization, (model.graph.fibres() / model.graph.links()) as f64);
        let snapshot = model.measure(&engine.occupancy, |link, used| by_link[usize::from(link)] += used / ways);
        let part = &mut self.tally.parts[part];
        part.samples += 1;
        part.highest_slot += snapshot.highest_slot as u64;
        part.fragmentation += snapshot.fragmentation;
        part.utilization += snapshot.utilization;
        if let slots @ 1.. = engine.backup_slots() {
            let used = model.empty.free_slots() - engine.occupancy.free_slots();
            part.backup_utilization += snapshot.utilization * slots as f64 / used as f64;
        }
    }

    pub(super) fn tally(&self, engine: &Engine) -> Tally {
        Tally { cut_short: engine.context.search.cut_short, ..self.tally.clone() }
    }
}
