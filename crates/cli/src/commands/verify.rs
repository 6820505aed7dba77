use std::path::PathBuf;

use clap::Args;
use lightloom_core::{Result, SCHEMA, Violation, verify};
use lightloom_formats::{Cell, load_plan, table_to_csv};
use serde::Serialize;

use super::Status;
use crate::console::heed;
use crate::output::{Format, OutputArguments, check_files, json};
use crate::view::Table;
use crate::view::number::{counted, optional};

#[derive(Args)]
pub(crate) struct Arguments {
    /// A plan as JSON, or - for standard input
    #[arg(value_name = "PLAN.json")]
    plan: PathBuf,
    #[command(flatten)]
    output: OutputArguments,
}

#[derive(Serialize)]
struct Verdict {
    schema: u32,
    valid: bool,
    lightpaths: usize,
    violations: Vec<Violation>,
}

pub(super) fn run(Arguments { plan: file, output }: Arguments) -> Result<Status> {
    let format = output.prepare()?;
    check_files(&[("--out", &output.out)], &[("PLAN.json", &Some(file.clone()))])?;
    let plan = heed(load_plan(&file)?);
    let violations = verify(&plan).map_err(|error| error.at(file.display()))?;
    let verdict =
        Verdict { schema: SCHEMA, valid: violations.is_empty(), lightpaths: plan.lightpaths.len(), violations };
    output.write(match format {
        Format::Table => table(&verdict),
        Format::Json => json(&verdict)?,
        Format::Csv => csv(&verdict.violations),
    })?;
    Ok(if verdict.valid { Status::Done } else { Status::Violation })
}

fn table(Verdict { valid, lightpaths, violations, .. }: &Verdict) -> String {
    let lightpaths = counted(lightpaths, "lightpath");
    if *valid {
        return format!("The plan is valid: {lightpaths}, and no rule is broken.\n");
    }
    let table = Table::new(violations)
        .text("rule", |violation| violation.rule)
        .text("lightpath", |violation| &violation.lightpath)
        .number("link", |violation| optional(violation.link))
        .text("slots", |violation| format!("{}-{}", violation.slots[0], violation.slots[1]))
        .text("what is wrong", |violation| &violation.message);
    format!("{table}\nThe plan is not valid: {} in {lightpaths}.\n", counted(violations.len(), "violation"))
}

fn csv(violations: &[Violation]) -> String {
    let row = |violation: &Violation| -> [Cell; 7] {
        [
            violation.rule.to_string().into(),
            violation.lightpath.as_str().into(),
            violation.other.as_deref().into(),
            violation.link.map(|link| link.0).into(),
            violation.slots[0].into(),
            violation.slots[1].into(),
            violation.message.as_str().into(),
        ]
    };
    let header = ["rule", "lightpath", "other", "link", "first_slot", "last_slot", "message"];
    table_to_csv(&header, violations.iter().map(row))
}
