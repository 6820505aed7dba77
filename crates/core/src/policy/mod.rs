//! The rules that place requests. A policy is a file here and a line in the registry.

mod dispatch;
mod exact;
mod exhaustive;
mod ff_ksp;
mod fits;
mod ga;
mod info;
mod ksp_blsa;
mod ksp_ff;
mod loom;
mod mscl;
mod options;
mod pack;
mod registry;
mod sp_ff;
#[cfg(test)]
mod tests;

pub(crate) use self::dispatch::AnyPolicy;
pub(crate) use self::exact::Program;
pub(crate) use self::ff_ksp::FfKsp;
#[cfg(feature = "benchmarks")]
pub(crate) use self::ga::plain_twin as plain_ga;
pub use self::info::PolicyInfo;
pub(crate) use self::ksp_ff::KspFf;
pub(crate) use self::loom::{WEIGHTS, Weight};
use self::options::Options;
pub use self::options::PolicyOption;
pub(crate) use self::options::{Moves, Scheme};
pub use self::registry::{DEFAULT_PLAN_POLICY, DEFAULT_POLICY, check_policy, common_options, policies};
pub(crate) use self::registry::{build, moves_of};
pub(crate) use self::sp_ff::SpFf;
use crate::model::{Placement, Request, RouteRule};
use crate::search::{Context, Effort};
use crate::spectrum::Occupancy;
use crate::words::Result;

/// A rule that places requests. It sees the occupancy, but never holding times or arrivals to come.
///
/// `W` is the number of words in a mask. A method marked `#[inline(always)]` is compiled for each vector level.
pub(crate) trait Policy: Send + Sync + 'static {
    /// Whether the default [`Self::choose_batch`] takes the highest rates first, or the order of arrival.
    const LARGEST_FIRST: bool = false;

    /// Whether it searches for what the search's objective asks.
    const FOLLOWS_OBJECTIVE: bool = false;

    /// Whether a release has fixed its numbers. It is then prepared anew after each cut, and `plan` restores demands
    /// in the order of the state, where any other policy has them in the order of their ids.
    const IS_FROZEN: bool = true;

    /// Whether its shared backups go where they take the fewest new slots, or where its own rule puts them.
    const SEEKS_SHARING: bool = false;

    /// Whether a demand's carriers may lie apart where no block holds them all.
    const PARTS_CARRIERS: bool = false;

    /// The candidate routes that it wants in a network of so many nodes.
    fn routes(&self, nodes: usize) -> RouteRule;

    /// Its effort, if it hands a batch to the search whole: all priorities, with backups and regenerators.
    fn packs(&self) -> Option<Effort> {
        None
    }

    /// Called before the first request.
    fn prepare(&mut self, _context: &mut Context) -> Result<()> {
        Ok(())
    }

    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement>;

    /// Makes the next choice depend on nothing that came before.
    fn forget(&mut self) {}

    /// The price of a slot on each spectrum, if it has prices. A route and its backup are then chosen by their sum.
    fn prices<const W: usize>(&mut self, _occupancy: &Occupancy) -> Option<&[f32]> {
        None
    }

    /// For a policy with prices: its choice, and what that costs in their unit.
    fn quote<const W: usize>(&mut self, _: &Occupancy, _: &mut Context, _: Request) -> Option<(f32, Placement)> {
        None
    }

    /// Fills `placements`, which come as `None`, one for each of `requests`. By default it chooses for each in turn.
    #[inline(always)]
    fn choose_batch<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut [Option<Placement>],
    ) -> Result<()> {
        let (mut trial, mut order) = std::mem::take(&mut context.scratch);
        trial.copy_from(occupancy);
        order.clear();
        order.extend(0..requests.len());
        if Self::LARGEST_FIRST {
            order.sort_unstable_by(|&a, &b| requests[b].gbps.0.total_cmp(&requests[a].gbps.0).then(a.cmp(&b)));
        }
        for &index in &order {
            placements[index] = self.choose::<W>(&trial, context, requests[index]);
            if let Some(placement) = placements[index] {
                trial.take::<W>(context.routes.hops(placement.route), placement.first(), placement.width());
            }
        }
        context.scratch = (trial, order);
        Ok(())
    }
}
