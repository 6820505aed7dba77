//! The integer program for one batch, solved with microlp.

mod lp;
mod program;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, Variable};

pub(crate) use self::program::Program;
use super::ksp_ff::KspFf;
use super::options::{k, option, order};
use super::{Options, Policy, PolicyInfo};
use crate::model::{Placement, Request, RouteRule};
use crate::search::Context;
use crate::spectrum::Occupancy;
use crate::words::{Error, Objective, Result};

pub(super) const ENTRY: PolicyInfo = PolicyInfo {
    name: "exact",
    summary: "The integer program for one small batch, over k routes",
    options: &[
        k("5"),
        order("spectrum"),
        option("binaries", "1500", "the largest program that it tries"),
        option("nodes", "5000", "the branch-and-bound nodes after which it gives up the proof"),
        option("deadline", "none", "the most seconds for a batch"),
    ],
    build: |options| Ok(Box::new(Exact::new(options)?)),
};

struct Exact {
    routes: RouteRule,
    binaries: usize,
    nodes: u64,
    deadline: Option<Duration>,
}

impl Exact {
    fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            routes: options.shortest_routes()?,
            binaries: options.number("binaries", 1..=1_000_000)?,
            nodes: options.number("nodes", 1..=1_000_000_000)?,
            deadline: options.optional("deadline", 0.0..=1e6)?.map(Duration::from_secs_f64),
        })
    }

    /// Improves `placements`, and says whether they are proved optimal.
    fn solve(&self, program: &Program, context: &mut Context, placements: &mut [Option<Placement>]) -> bool {
        let (problem, variables) = problem(program);
        let left = context.search.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let mut options = SolveOptions::default();
        options.node_limit = Some(self.nodes);
        options.time_limit = left.into_iter().chain(self.deadline).min();
        let is_chosen = |choice: &program::Choice| placements[choice.request] == Some(choice.placement);
        options.warm_start =
            Some(variables.iter().copied().zip(program.choices.iter().map(|c| f64::from(is_chosen(c)))).collect());
        // If the solver meets numerical trouble, the greedy plan stands, unproved.
        let Ok(outcome) = problem.solve_with(options) else { return false };
        context.search.cut_short |= outcome.termination_reason() == microlp::TerminationReason::TimeLimit;
        if let Some(solution) = outcome.solution() {
            let solved = program.placements(variables.iter().map(|&variable| solution.var_value(variable)));
            if program.value(&solved) > program.value(placements) {
                placements.copy_from_slice(&solved);
            }
        }
        outcome.is_optimal()
    }
}

fn problem(program: &Program) -> (Problem, Vec<Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let variables: Vec<_> =
        program.choices.iter().map(|choice| problem.add_binary_var(program.gains[choice.request])).collect();
    for set in &program.exclusive {
        problem.add_constraint(set.iter().map(|&choice| (variables[choice as usize], 1.0)), ComparisonOp::Le, 1.0);
    }
    if let Some(range) = &program.highest_slot {
        let highest = problem.add_integer_var(-1.0, (*range.start() as i32, *range.end() as i32));
        for choices in program.by_request() {
            let ends = choices.map(|choice| (variables[choice], program.choices[choice].placement.end() as f64));
            problem.add_constraint(ends.chain([(highest, -1.0)]), ComparisonOp::Le, 0.0);
        }
    }
    (problem, variables)
}

impl Policy for Exact {
    const FOLLOWS_OBJECTIVE: bool = true;

    fn routes(&self, _nodes: usize) -> RouteRule {
        self.routes
    }

    /// For one request, the block that ends lowest is optimal under every objective.
    fn choose<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        request: Request,
    ) -> Option<Placement> {
        let (routes, candidates) = context.candidates(request);
        let fits =
            candidates.filter_map(|c| Some(c.at(occupancy.free_along::<W>(routes.hops(c.route)).first_fit(c.width)?)));
        fits.min_by_key(|placement| placement.end())
    }

    fn choose_batch<const W: usize>(
        &mut self,
        occupancy: &Occupancy,
        context: &mut Context,
        requests: &[Request],
        placements: &mut [Option<Placement>],
    ) -> Result<()> {
        KspFf(self.routes).choose_batch::<W>(occupancy, context, requests, placements)?;
        let mut has_no_room = |request| context.first_with_room::<W>(occupancy, request).is_none();
        let serves_all =
            requests.iter().zip(&*placements).all(|(&request, placed)| placed.is_some() || has_no_room(request));
        let mut is_optimal = serves_all && context.search.objective != Objective::HighestSlot;
        if !is_optimal {
            let ends = placements.iter().flatten().map(|placement| placement.end());
            let slots = if serves_all { ends.max().unwrap_or(0) } else { occupancy.slots() };
            let program = Program::new(occupancy, context, requests, slots, self.binaries).ok_or_else(|| {
                Error::new(
                    format!(
                        "a batch of {} requests needs more than {} binaries, too many for `exact`",
                        requests.len(),
                        self.binaries
                    ),
                    "give fewer demands or a lower k, use `loom`, or write the model as an LP file for another solver",
                )
            })?;
            is_optimal = program.choices.is_empty() || self.solve(&program, context, placements);
        }
        context.search.optimal = Some(is_optimal && context.search.optimal != Some(false));
        Ok(())
    }
}
