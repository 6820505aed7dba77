use super::*;

/// `a` and `b` touch on link 0, in slots 0 to 2 and 3 to 5; `b` runs the other way.
fn valid() -> Plan {
    let mut scenario = Scenario::new(network(3, &[(0, 1, 700.0), (1, 2, 500.0), (0, 2, 9_000.0)]));
    scenario.grid.slots = 10;
    let demands = [Demand::new("a", "A", "C", Gbps(100.0)), Demand::new("b", "B", "A", Gbps(100.0))];
    plan(scenario, None, &demands, &with_policy("sp-ff")).unwrap()
}

fn moved(plan: &mut Plan, first_slot: usize) {
    let b = &plan.lightpaths[1];
    plan.lightpaths[1] = Lightpath::new(&plan.scenario, &b.demand(), b.links.clone(), first_slot, b.slots).unwrap();
}

fn broken_by(change: impl FnOnce(&mut Plan)) -> Vec<Rule> {
    let mut plan = valid();
    change(&mut plan);
    verify(&plan).unwrap().iter().map(|violation| violation.rule).collect()
}

#[test]
fn an_overlap_is_named_with_both_lightpaths_its_link_and_its_slots() {
    let mut plan = valid();
    moved(&mut plan, 1);
    let [violation] = &verify(&plan).unwrap()[..] else { panic!("not one violation") };
    assert_eq!(violation.to_string(), "lightpath `b` overlaps `a` on link 0 (A - B) in slots 1 to 2");
    assert_eq!((violation.other.as_deref(), violation.link, violation.slots), (Some("a"), Some(LinkId(0)), [1, 2]));
    assert!(
        Plan::from_state(plan.scenario.clone(), plan.lightpaths.clone())
            .unwrap_err()
            .to_string()
            .contains("overlaps `a`")
    );

    plan.scenario.direction = Direction::Separate;
    assert_eq!(verify(&plan).unwrap(), []);
}

#[test]
fn each_rule_is_caught_on_its_own() {
    let reserved = serde_json::from_str(r#"{"first_slot": 5, "last_slot": 6, "links": [0]}"#).unwrap();
    assert_eq!(broken_by(|plan| moved(plan, 7)), []);
    assert_eq!(broken_by(|plan| moved(plan, 8)), [Rule::Grid]);
    assert_eq!(broken_by(|plan| plan.lightpaths[1].first_slot = usize::MAX), [Rule::Grid]);
    assert_eq!(broken_by(|plan| plan.lightpaths[1].id = "a".into()), [Rule::Id]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].links.reverse()), [Rule::Route]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].links[1] = LinkId(99)), [Rule::Route]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].target = "B".into()), [Rule::Route]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].km = Km(5.0)), [Rule::Route]);
    assert_eq!(broken_by(|plan| plan.scenario.down = vec![LinkId(1)]), [Rule::LinkDown]);
    assert_eq!(broken_by(|plan| plan.scenario.transmission.modulations[3].reach_km = Some(Km(1199.0))), [Rule::Reach]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].modulation = "64QAM".into()), [Rule::Reach]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].gbps = Gbps(100.1)), [Rule::Width]);
    assert_eq!(broken_by(|plan| plan.scenario.transmission.guard_slots = 2), [Rule::Width; 2]);
    assert_eq!(broken_by(|plan| plan.scenario.grid.reserved = vec![reserved]), [Rule::Reserved]);
    assert_eq!(broken_by(|plan| plan.lightpaths[0].n = Some(0)), [Rule::Label]);
}
