//! The evaluation of Zhou, Lu, Gong and Zhu (2012), run again and judged.

mod claims;
mod convergence;
mod data;
mod design;
mod figures;
mod page;
mod spread;
mod study;
mod timeline;
mod verdict;

use std::fs;
use std::path::PathBuf;

use clap::Args;
use lightloom_core::{Error, Result, SCHEMA, VERSION};
use lightloom_formats::{check_writable, write_atomically};
use serde::Serialize;

use self::claims::CLAIMS;
use self::design::{Design, Effort, READINGS};
use self::study::Study;
use self::verdict::Finding;
use super::Status;
use crate::arguments::ThreadArguments;
use crate::output::{Format, json, print};
use crate::view::Table;
use crate::{console, watch};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The folder for the report, the figures and their data; it is made if need be
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Take small samples, and end within a minute
    #[arg(long)]
    quick: bool,
    /// How to print the verdicts
    #[arg(long, value_enum, ignore_case = true, default_value = "table")]
    format: Format,
    #[command(flatten)]
    parallel: ThreadArguments,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    version: &'a str,
    quick: bool,
    verdicts: &'a [Finding],
}

pub(super) fn run(Arguments { out, quick, format, parallel }: Arguments) -> Result<Status> {
    let unusable =
        |error| Error::new(format!("the folder cannot be made: {error}"), "give --out a folder that you may write to");
    fs::create_dir_all(&out).map_err(|error| unusable(error).at(out.display()))?;
    let report = out.join("report.html");
    check_writable(&report)?;

    let effort = if quick { Effort::QUICK } else { Effort::FULL };
    let (studies, findings) = evaluate(effort, parallel.threads)?;

    let figures = figures::all(&studies[0], &effort);
    for figure in &figures {
        write_atomically(out.join(format!("{}.svg", figure.file)), figure.svg.text())?;
    }
    for (name, table) in data::files(&studies, &findings) {
        write_atomically(out.join(name), table)?;
    }
    write_atomically(&report, page::html(&studies[0], &effort, quick, &findings, &figures))?;
    print(match format {
        Format::Table => table(&findings),
        Format::Json => json(&Document { schema: SCHEMA, version: VERSION, quick, verdicts: &findings })?,
        Format::Csv => data::verdicts(&findings),
    })?;
    if quick {
        console::warn(page::QUICK);
    }
    console::say("report", report.display());
    Ok(Status::Done)
}

/// Runs a study for each holding time, the default first, and judges each claim under each reading.
fn evaluate(effort: Effort, threads: usize) -> Result<(Vec<Study>, Vec<Finding>)> {
    let (mut studies, mut findings) = (Vec::new(), Vec::new());
    let groups: Vec<_> = READINGS.chunk_by(|a, b| a.holding == b.holding).collect();
    for (readings, number) in groups.iter().zip(1..) {
        let design = Design { holding: readings[0].holding, effort };
        let label = format!("part {number} of {}, holding for {} periods", groups.len(), design.holding);
        let study = watch::with_clock(&label, || Study::run(&design, threads))?;
        findings.extend(readings.iter().flat_map(|reading| CLAIMS.iter().map(|claim| claim.judge(&study, reading))));
        studies.push(study);
    }
    Ok((studies, findings))
}

fn table(findings: &[Finding]) -> String {
    let mut table = Table::new(&CLAIMS).text("claim", |claim| claim.statement);
    for (place, reading) in READINGS.iter().enumerate() {
        table = table.text(reading.name, |claim| {
            claim.among(findings).nth(place).map_or(String::new(), |f| f.verdict.to_string())
        });
    }
    table.to_string()
}
