//! Some thousands of requests, and the calendar of departures among them.
//!
//! No decision changes a holding time, so every departure can be filed under the request that it precedes before
//! any request is decided. That takes the place of a priority queue.

use super::source::Source;
use crate::engine::HoldingId;
use crate::model::{Placement, Request};
use crate::words::Result;

/// Enough that few lightpaths outlast their block, and few enough for the processor's cache.
const FEWEST_REQUESTS: usize = 2048;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Block {
    pub requests: Vec<Request>,
    /// When each request is decided.
    times: Vec<f64>,
    /// Of each request, then of each lightpath that earlier blocks left.
    pub placements: Vec<Placement>,
    /// The same for demands that are holdings, whose placement here only tells that they were served. Otherwise empty.
    pub holdings: Vec<HoldingId>,
    ends: Vec<f64>,
    /// Linked lists of those that leave before each request. The list after the last holds those that stay.
    first_due: Vec<u32>,
    next_due: Vec<u32>,
    /// The first request in or after each of some equal stretches of time.
    cells: Vec<u32>,
}

impl Block {
    /// Replaces the requests, which are all decided, with the next ones.
    pub(crate) fn refill(&mut self, source: &mut Source, has_holdings: bool) -> Result<()> {
        let mut staying: Vec<usize> = self.entries_due(self.requests.len()).collect();
        staying.retain(|&entry| self.placements[entry].width() > 0);
        // In the order of their coming, as those that leave together are released in the opposite one.
        staying.reverse();
        let held: Vec<_> = staying.iter().filter_map(|&entry| self.holdings.get(entry).copied()).collect();
        let staying: Vec<_> = staying.iter().map(|&entry| (self.ends[entry], self.placements[entry])).collect();

        // A block as long as the list of lightpaths keeps the cost of carrying them over constant.
        source.draw(FEWEST_REQUESTS.max(2 * staying.len()), &mut self.requests, &mut self.times, &mut self.ends)?;
        self.placements.clear();
        self.placements.resize(self.requests.len(), Placement::default());
        self.placements.extend(staying.iter().map(|&(_, placement)| placement));
        self.ends.extend(staying.iter().map(|&(end, _)| end));
        self.holdings.clear();
        if has_holdings {
            self.holdings.extend(std::iter::repeat_n(HoldingId::NONE, self.requests.len()).chain(held));
        }
        self.file_departures();
        Ok(())
    }

    fn file_departures(&mut self) {
        let steps = self.requests.len();
        let (start, span) = (self.times[0], self.times[steps - 1] - self.times[0]);
        let (cells, last_cell) = (2 * steps, (2 * steps) as f64);
        let scale = if span > f64::EPSILON { last_cell / span } else { 0.0 };
        let cell = |time: f64| {
            let cell = (time - start) * scale;
            (if cell < last_cell { cell } else { last_cell }) as u32 as usize
        };
        self.cells.clear();
        self.cells.resize(cells + 2, 0);
        self.times.iter().for_each(|&time| self.cells[cell(time) + 1] += 1);
        self.cells.iter_mut().fold(0, |before, cell| {
            *cell += before;
            *cell
        });
        self.times.push(f64::INFINITY);

        self.first_due.clear();
        self.first_due.resize(steps + 1, NONE);
        self.next_due.resize(self.ends.len(), NONE);
        for (entry, (&end, next)) in (0..).zip(self.ends.iter().zip(&mut self.next_due)) {
            let mut step = self.cells[cell(end)] as usize;
            // A cell seldom holds more than two requests, and these steps do not branch.
            step += usize::from(self.times[step] < end);
            step += usize::from(self.times[step] < end);
            if self.times[step] < end {
                step += self.times[step..self.cells[cell(end) + 1] as usize].partition_point(|&time| time < end);
            }
            *next = std::mem::replace(&mut self.first_due[step], entry);
        }
    }

    /// The lightpaths whose holding time ends after the previous request's decision, and by this one's.
    #[inline(always)]
    pub(crate) fn due(&self, step: usize) -> impl Iterator<Item = Placement> {
        self.entries_due(step).map(|entry| self.placements[entry])
    }

    pub(super) fn due_holdings(&self, step: usize) -> impl Iterator<Item = HoldingId> {
        self.entries_due(step).map(|entry| self.holdings[entry]).filter(|&id| id != HoldingId::NONE)
    }

    #[inline(always)]
    fn entries_due(&self, step: usize) -> impl Iterator<Item = usize> {
        let mut entry = self.first_due.get(step).map_or(NONE, |&first| first) as usize;
        std::iter::from_fn(move || {
            let next = *self.next_due.get(entry)?;
            Some(std::mem::replace(&mut entry, next as usize))
        })
    }

    pub(super) fn carried(&self) -> impl Iterator<Item = Placement> {
        self.placements[self.requests.len()..].iter().copied()
    }

    pub(super) fn time_of(&self, step: usize) -> f64 {
        self.times[step]
    }

    /// The first request after those that are decided at the same time as `step`.
    pub(super) fn end_of_batch(&self, step: usize) -> usize {
        step + self.times[step..].iter().take_while(|&&time| time == self.times[step]).count()
    }
}
