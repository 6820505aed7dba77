//! An operation, as the planner does it.

use lightloom_core::{Demand, LinkId, Plan, PlanOptions, Result, defragment, plan, verify};

use super::draw::{Case, Operation};

/// The next state, which has been verified.
pub fn apply(case: &Case, state: &Plan, operation: &Operation) -> Result<Plan> {
    let (mut options, mut demands) = (PlanOptions::default(), Vec::<Demand>::new());
    options.policy = Some(case.policy.clone());
    // The first release's policies restore demands in the state's order, and the service lists them by id.
    let mut state = state.clone();
    state.lightpaths.sort_by(|a, b| a.demand_id().cmp(b.demand_id()));
    let network = &case.scenario.network;
    let mut set = |links: Vec<LinkId>, up: bool| *(if up { &mut options.up } else { &mut options.down }) = links;
    match operation {
        Operation::SetUp(batch) => demands = serde_json::from_value(batch[..].into()).unwrap(),
        Operation::Release(ids) => options.release.clone_from(ids),
        Operation::Link { link, up } => set(vec![LinkId(*link)], *up),
        Operation::Node { name, up } => set(network.links_at(network.find_node(name)?).collect(), *up),
        Operation::Defragment { moves, retune } => {
            return defragment(case.scenario.clone(), &state, *moves, *retune, &options).map(verified);
        }
    }
    plan(case.scenario.clone(), Some(&state), &demands, &options).map(verified)
}

fn verified(plan: Plan) -> Plan {
    assert_eq!(verify(&plan).unwrap(), []);
    plan
}
