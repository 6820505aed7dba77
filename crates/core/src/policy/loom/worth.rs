//! What a run of free slots is worth, as tables by its length.

use std::ops::{Add, Mul, Sub};

use super::forecast::Forecast;
use super::parameters::Weights;
use crate::model::{Column, Model, Size};

/// Classes of width. Four numbers fill one vector register on any processor.
const CLASSES: usize = 4;

// These were chosen by trial runs on the eleven benchmarks, with other traffic than the reported, and then held fixed
// while the weights were fitted.
/// The share of a run's worth that comes from the blocks that fit side by side; the rest is from their choice of starts.
const WHOLE_BLOCKS: f32 = 0.85;
/// What is added for fitting a wide block at all.
const FIRST_BLOCK: f32 = 0.5;
/// The worth of a run that is all but long enough: a neighbour may leave.
const NEAR_MISS: f32 = 0.12;

/// A number for each class of request, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ByClass(pub [f32; CLASSES]);

impl ByClass {
    #[inline(always)]
    pub(super) fn all(value: f32) -> Self {
        Self([value; CLASSES])
    }

    #[inline(always)]
    pub(super) fn sum(self) -> f32 {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }
}

macro_rules! by_class {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for ByClass {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
                Self([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    )*};
}
by_class!(Add add, Sub sub, Mul mul);

/// The sizes in the traffic mix, each with its class and its share.
pub(super) fn classes(model: &Model) -> impl Iterator<Item = (Size, usize, f32)> {
    let per_class = model.mix.sizes.len().div_ceil(CLASSES);
    let widest_first = model.mix.sizes.iter().rev().enumerate();
    widest_first.map(move |(place, &(size, share))| (size, CLASSES - 1 - place / per_class, share as f32))
}

/// About how many blocks of `width` a run has room for.
fn blocks(length: usize, width: usize) -> f32 {
    let (slots, wide) = (length as f32, width as f32);
    if length < width {
        return NEAR_MISS * (slots / wide) * (slots / wide);
    }
    let starts = slots - wide + 1.0;
    WHOLE_BLOCKS * (length / width) as f32 + (1.0 - WHOLE_BLOCKS) * starts / wide + FIRST_BLOCK * (1.0 - 1.0 / wide)
}

/// The requests of each class that a run has room for, on a route of this column.
pub(super) fn on_route(model: &Model, column: &Column) -> Vec<ByClass> {
    let mut shares = [f32::MIN_POSITIVE; CLASSES];
    classes(model).for_each(|(_, class, share)| shares[class] += share);
    let mut table = vec![ByClass::default(); model.empty.slots() + 1];
    for (size, class, share) in classes(model) {
        let Some(width) = column.width(size) else { continue };
        for (length, worth) in table.iter_mut().enumerate() {
            worth.0[class] += share / shares[class] * blocks(length, width);
        }
    }
    table
}

/// The slots of a run that the usual blocks could fill, in the first class.
pub(super) fn on_turn(forecast: &Forecast, slots: usize) -> impl Iterator<Item = ByClass> {
    (0..=slots).map(|length| {
        let filled = forecast.widths.iter().map(|(&width, share)| share * width as f32 * blocks(length, width));
        ByClass([filled.sum(), 0.0, 0.0, 0.0])
    })
}

/// The cost of a run on one link: of there being one more, and of the slots in it that blocks will not fill.
pub(super) fn untidiness(forecast: &Forecast, weights: &Weights, slots: usize) -> Vec<f32> {
    let narrowest = forecast.widths.keys().next().map_or(1.0, |&width| width as f32);
    // Where all blocks have one width, it does no harm to split a run between two of them.
    let split = weights.split * (forecast.mean_width - if forecast.widths.len() == 1 { narrowest } else { 1.0 });
    let cost = |length: usize| {
        let unfilled = forecast.widths.iter().map(|(&width, share)| {
            share * (length % width) as f32 * (weights.waste + if length < width { weights.sliver } else { 0.0 })
        });
        split + unfilled.sum::<f32>()
    };
    std::iter::once(0.0).chain((1..=slots).map(cost)).collect()
}
