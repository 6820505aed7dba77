//! How individuals are compared. Less is fitter.

/// The paper's H: more than any F_s.
const PENALTY: u64 = 10_000;

/// What a chromosome does to the network.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Outcome {
    /// F_s, equation (4).
    pub highest_slot: u32,
    /// F_b.
    pub blocked: u32,
    /// F_eta, equation (7).
    pub fragmentation: f32,
    /// Slots times hops of the lightpaths placed.
    pub spectrum_used: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fitness {
    Published,
    BlockingFirst,
}

impl Fitness {
    /// F, equation (5).
    pub(super) fn of(self, outcome: Outcome) -> u64 {
        let (highest_slot, blocked) = (u64::from(outcome.highest_slot), u64::from(outcome.blocked));
        match self {
            Self::Published => highest_slot + PENALTY * blocked.min(1) + blocked,
            Self::BlockingFirst => highest_slot + PENALTY * blocked,
        }
    }
}

/// F, then F_eta, then the spectrum used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub fitness: u64,
    ties: u64,
}

impl Score {
    pub(super) fn new(outcome: Outcome, fitness: Fitness, ranking: Ranking) -> Self {
        let spectrum_used = if ranking == Ranking::Refined { outcome.spectrum_used } else { 0 };
        // The bits of numbers that are not negative sort as the numbers do.
        Self {
            fitness: fitness.of(outcome),
            ties: u64::from(outcome.fragmentation.to_bits()) << 32 | u64::from(spectrum_used),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ranking {
    /// Ties are broken in every comparison, so the population does not drift on plateaus of F.
    Refined,
    /// Evolution sees F alone; F_eta only picks among the equally fit for the final choice.
    Published,
}

impl Ranking {
    /// What selection and survival compare.
    pub(super) fn rank(self, score: Score) -> Score {
        match self {
            Self::Refined => score,
            Self::Published => Score { ties: 0, ..score },
        }
    }
}
