//! The options: how hard to look, and what each part of the cost weighs.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::model::{Order, RouteRule};
use crate::policy::options::{Options, PolicyOption, option};
use crate::words::{Result, limits};

/// The default 50 routes at 200 nodes. Past that, fewer routes keep the time to find them level.
const ROUTES_TIMES_NODES: usize = 10_000;
/// No network gets fewer than the five that most papers use.
const FEWEST_ROUTES: usize = 5;

/// An option that `tune` can fit.
pub(crate) struct Weight {
    pub option: PolicyOption,
    /// A change that is large enough to measure, and too small to do much harm.
    pub step: f64,
}

impl Weight {
    pub(crate) const RANGE: RangeInclusive<f64> = 0.0..=10.0;
}

macro_rules! weights {
    ($($name:ident = $default:literal, $step:literal, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, Default)]
        pub(super) struct Weights {
            $(pub $name: f32,)*
        }

        impl Weights {
            fn new(options: &Options) -> Result<Self> {
                Ok(Self { $($name: options.number(stringify!($name), Weight::RANGE)? as f32,)* })
            }
        }

        pub(crate) const WEIGHTS: &[Weight] =
            &[$(Weight { option: option(stringify!($name), $default, $meaning), step: $step },)*];

        pub(super) const OPTIONS: &[PolicyOption] = &[
            option("effort", "3", "from 1, the fastest, to 5, which searches longest"),
            option("k", "50", "the most shortest routes for each pair; large networks get fewer"),
            option("disjoint", "true", "whether link-disjoint routes are candidates too, from effort 2"),
            option("deadline", "none", "the most seconds for a batch"),
            $(option(stringify!($name), $default, $meaning),)*
        ];
    };
}

// Fitted as the section `weights` of `examples/loom` does.
weights! {
    loss = "0.157", 0.06, "weight of the room that other pairs lose";
    turns = "0.228", 0.08, "weight of the room lost on two links in a row";
    bottleneck = "1.755", 0.5, "how steeply a link's price rises with its forecast load";
    crowding = "0.197", 0.4, "how steeply it rises with its slots in use";
    ends = "1.434", 0.5, "how steeply it rises with the slots in use around its ends";
    hop = "0.438", 0.1, "cost of a hop, whatever the width";
    split = "0.114", 0.04, "cost of each free run on a link";
    waste = "0.195", 0.1, "cost of the slots that whole blocks would leave over in a run";
    sliver = "0.151", 0.1, "cost of the slots in a run too short for a block";
    low = "0.239", 0.05, "pull toward the low end of the spectrum";
    edges = "0.072", 0.06, "pull of wide blocks toward the edges, and of narrow ones away";
    align = "0.112", 0.04, "cost of a first slot that is no multiple of the width";
}

/// What a level of effort pays for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    /// The routes with room after which no more are looked for.
    pub found: usize,
    /// How many of those, the cheapest, have their blocks costed.
    pub costed: usize,
    /// How many blocks, the cheapest, are charged for what other pairs lose.
    pub shortlist: usize,
    /// The routes of each pair on which that loss is counted.
    pub watched: usize,
    /// The requests between surveys of prices and scarcity.
    pub stride: usize,
    /// Scales the rounds of search for a batch.
    pub rounds: usize,
}

/// The third is where blocking stops falling on the benchmarks; `docs/loom.md` has the figures of each.
const EFFORTS: [Effort; 5] = [
    Effort { found: 3, costed: 2, shortlist: 1, watched: 0, stride: 64, rounds: 0 },
    Effort { found: 12, costed: 4, shortlist: 4, watched: 2, stride: 64, rounds: 1 },
    Effort { found: usize::MAX, costed: 12, shortlist: 14, watched: 3, stride: 20, rounds: 8 },
    Effort { found: usize::MAX, costed: 20, shortlist: 24, watched: 4, stride: 8, rounds: 64 },
    Effort { found: usize::MAX, costed: 20, shortlist: 24, watched: 4, stride: 8, rounds: 512 },
];

#[derive(Clone, Debug)]
pub(super) struct Parameters {
    pub effort: Effort,
    pub weights: Weights,
    pub deadline: Option<Duration>,
    k: usize,
    disjoint: bool,
}

impl Parameters {
    pub(super) fn new(options: &Options) -> Result<Self> {
        let level = options.number("effort", 1..=EFFORTS.len())?;
        Ok(Self {
            effort: EFFORTS[level - 1],
            weights: Weights::new(options)?,
            deadline: options.optional("deadline", 0.0..=1e6)?.map(Duration::from_secs_f64),
            k: options.number("k", 1..=limits::ROUTES)?,
            // The lowest effort stops after a few routes, so the best must come first.
            disjoint: options.flag("disjoint")? && level > 1,
        })
    }

    pub(super) fn routes(&self, nodes: usize) -> RouteRule {
        let (k, order) = (self.k.min((ROUTES_TIMES_NODES / nodes.max(1)).max(FEWEST_ROUTES)), Order::Spectrum);
        if self.disjoint { RouteRule::Mixed { k, order } } else { RouteRule::Shortest { k, order } }
    }
}
