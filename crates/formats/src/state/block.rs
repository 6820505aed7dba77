//! A lightpath's slots, from slot numbers, from N and M, or from frequencies.

use lightloom_core::{Error, Grid, Result};

use crate::table::vocabulary::{CENTER, FIRST_SLOT, LAST_SLOT, LOWER, M, N, SLOTS, UPPER, WIDTH};
use crate::table::{Layout, Numbers, Quantity, Row, whole};

/// ITU-T G.694.1 counts N from here.
const ANCHOR_GHZ: f64 = 193_100.0;
/// How far off a slot's edge a frequency may be. One rounded to three decimals of a THz is 0.5 GHz off at most.
const ROUNDING_GHZ: f64 = 0.51;

pub(super) struct BlockColumns {
    first: Option<usize>,
    last: Option<usize>,
    slots: Option<usize>,
    n: Option<usize>,
    m: Option<usize>,
    /// Centre, width, lower edge and upper edge.
    frequencies: [(Option<usize>, Numbers); 4],
}

impl BlockColumns {
    pub fn take(layout: &mut Layout) -> Result<Self> {
        let mut frequency =
            |role| layout.take(role).map(|column| (column, layout.numbers(column, Quantity::Frequency)));
        let frequencies = [frequency(&CENTER)?, frequency(&WIDTH)?, frequency(&LOWER)?, frequency(&UPPER)?];
        let (first, last, slots) = (layout.take(&FIRST_SLOT)?, layout.take(&LAST_SLOT)?, layout.take(&SLOTS)?);
        let (n, m) = (layout.take(&N)?, layout.take(&M)?);
        if first.or(n).or(frequencies[0].0).or(frequencies[2].0).is_none() {
            return Err(layout.missing("first_slot"));
        }
        Ok(Self { first, last, slots, n, m, frequencies })
    }

    /// The first slot and the number of slots. Where a row gives them in several ways, all must agree.
    pub fn read(&self, row: Row, grid: &Grid) -> Result<(usize, usize)> {
        let count = |column, what| {
            Some(row.cell(column))
                .filter(|cell| !cell.is_empty())
                .map(|cell| whole::<i32>(cell, what).map(f64::from))
                .transpose()
        };
        let ghz = |index: usize| self.frequencies[index].1.optional(row.cell(self.frequencies[index].0));
        // No light is at 193 GHz, so a bare number that small is in THz.
        let absolute = |index| ghz(index).map(|ghz| ghz.map(|ghz| if ghz < 1_000.0 { ghz * 1e3 } else { ghz }));
        let edge_of = |slot: f64| grid.lower_edge_thz * 1e3 + slot * grid.slot_ghz;
        let lowers = [count(self.first, "first slot")?.map(edge_of), absolute(2)?];
        let uppers = [count(self.last, "last slot")?.map(|last| edge_of(last + 1.0)), absolute(3)?];
        let centers = [count(self.n, "N")?.map(|n| ANCHOR_GHZ + n * 6.25), absolute(0)?];
        let widths = [
            count(self.slots, "number of slots")?.map(|slots| slots * grid.slot_ghz),
            count(self.m, "M")?.map(|m| m * 12.5),
            ghz(1)?,
        ];
        let first_of = |values: &[Option<f64>]| values.iter().flatten().next().copied();
        let (lower, width) = match (first_of(&lowers), first_of(&uppers), first_of(&centers), first_of(&widths)) {
            (Some(lower), .., Some(width)) => (lower, width),
            (Some(lower), Some(upper), ..) => (lower, upper - lower),
            (.., Some(center), Some(width)) => (center - width / 2.0, width),
            _ => {
                let remedy = "give first_slot and slots, or n and m, or center_thz and width_ghz";
                return Err(Error::new("the row does not say where its spectrum is and how wide", remedy));
            }
        };
        let span = || format!("{:.5} to {:.5} THz", lower / 1e3, (lower + width) / 1e3);
        let agree = |values: &[Option<f64>], wanted: f64| {
            values.iter().flatten().all(|value| (value - wanted).abs() <= ROUNDING_GHZ)
        };
        if !(agree(&lowers, lower)
            && agree(&uppers, lower + width)
            && agree(&centers, lower + width / 2.0)
            && agree(&widths, width))
        {
            let problem = format!("the row's slots, N and M, and frequencies do not all mean {}", span());
            return Err(Error::new(
                problem,
                format!("keep one way of giving them; slot 0 starts at {} THz", grid.lower_edge_thz),
            ));
        }
        let [first, end] = [lower, lower + width].map(|edge| ((edge - edge_of(0.0)) / grid.slot_ghz).round());
        if first < 0.0 || end <= first || end > grid.slots as f64 {
            let problem = format!("the lightpath takes slots {first} to {} ({})", end - 1.0, span());
            return Err(Error::new(
                problem,
                format!("keep it within slots 0 to {}, or widen the scenario's grid", grid.slots - 1),
            ));
        }
        if !(agree(&[Some(edge_of(first))], lower) && agree(&[Some(edge_of(end))], lower + width)) {
            let problem = format!("{} does not start and end on the edges of the {} GHz slots", span(), grid.slot_ghz);
            return Err(Error::new(
                problem,
                "correct it, or set a finer `slot_ghz` or another `lower_edge_thz` under [grid]",
            ));
        }
        Ok((first as usize, (end - first) as usize))
    }
}
