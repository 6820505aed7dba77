//! A scenario as TOML for people to edit: a line for each link or mode, and a word on each setting.

use lightloom_core::{Error, Result, Scenario};

use crate::input::tree::Tree;

const REMARKS: &[(&str, &str)] = &[
    ("direction", "or \"separate\": each way of a link has its own spectrum"),
    ("lower_edge_thz", "where slot 0 begins"),
    ("slot_gbps", "what a slot carries at one bit per symbol"),
    ("guard_slots", "added to each block"),
    ("provisioning", "\"immediate\" or \"periodic\""),
    ("holding_periods", "the mean holding time, under periodic provisioning"),
    ("holding", "\"exponential\" or \"truncated\""),
    ("rates", "continuous = [from, to], whole = [from, to] or classes = [{ gbps, weight }]"),
    ("loads", "in Erlang"),
    ("requests", "measured in each replication"),
];

/// The scenario as a TOML file that is complete in itself, and that [`load_scenario`](crate::load_scenario) reads back
/// equal.
pub fn scenario_to_toml(scenario: &Scenario) -> Result<String> {
    scenario.validate().and_then(|()| unchecked(scenario))
}

pub(super) fn unchecked(scenario: &Scenario) -> Result<String> {
    let json =
        serde_json::to_string(scenario).map_err(|error| Error::new(error.to_string(), "correct the scenario"))?;
    let tree = Tree::from_json(&json)?;
    let (tables, keys): (Vec<_>, Vec<_>) = tree.entries().iter().partition(|(_, value)| matches!(value, Tree::Map(_)));
    let mut text: String = keys.into_iter().map(line).collect();
    for (name, table) in tables {
        text += &format!("\n[{name}]\n");
        text.extend(table.entries().iter().map(line));
    }
    Ok(text)
}

fn line((key, value): &(String, Tree)) -> String {
    if let [Tree::Map(_), ..] = value.items() {
        let rows: String = value.items().iter().map(|item| format!("    {},\n", inline(item))).collect();
        return format!("{key} = [\n{rows}]\n");
    }
    let remark = match REMARKS.iter().find(|(about, _)| about == key) {
        Some(_) if *value == Tree::Text("separate".to_owned()) => {
            "  # or \"shared\": a link has one spectrum".to_owned()
        }
        Some((_, remark)) => format!("  # {remark}"),
        None => String::new(),
    };
    format!("{key} = {}{remark}\n", inline(value))
}

fn inline(value: &Tree) -> String {
    match value {
        // JSON writes a number that is not finite as null.
        Tree::Null => "nan".to_owned(),
        Tree::Bool(flag) => flag.to_string(),
        Tree::Number(number) => number.to_string(),
        // JSON's escapes are TOML's, but for this one character.
        Tree::Text(text) => serde_json::Value::from(text.as_str()).to_string().replace('\u{7f}', "\\u007f"),
        Tree::List(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Tree::Map(entries) => {
            let pairs: Vec<_> = entries.iter().map(|(key, value)| format!("{key} = {}", inline(value))).collect();
            format!("{{ {} }}", pairs.join(", "))
        }
    }
}
