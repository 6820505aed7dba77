use std::path::PathBuf;

use clap::Args;
use lightloom_core::{Failing, Failure, FailureOptions, Failures, Result, check_policy, counted, failures};
use lightloom_formats::{Cell, load_plan, table_to_csv, write_atomically};

use super::Status;
use crate::arguments::values::whole;
use crate::console::{self, harmless, heed};
use crate::output::{Format, OutputArguments, check_files, json};
use crate::view::Table;
use crate::view::number::{optional, rounded};
use crate::watch;

/// The rows of the table, and the ids in one of them. JSON and CSV have all.
const MOST_ROWS: usize = 200;
const MOST_IDS: usize = 6;

#[derive(Args)]
pub(crate) struct Arguments {
    /// A plan as JSON, or - for standard input
    #[arg(value_name = "PLAN.json")]
    plan: PathBuf,
    /// What fails
    #[arg(long, value_name = "links|nodes|risks", default_value = "links")]
    of: Failing,
    /// Cut each two together
    #[arg(long)]
    pairs: bool,
    /// The policy that restores, as name[:option=value]... [default: the one that made the plan]
    #[arg(long, value_name = "P")]
    policy: Option<String>,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = whole::<usize>)]
    threads: Option<usize>,
    #[command(flatten)]
    output: OutputArguments,
    /// Also write a report with the map coloured by lost Gb/s, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) fn run(Arguments { plan: file, of, pairs, policy, threads, output, report }: Arguments) -> Result<Status> {
    let format = output.prepare()?;
    check_files(&[("--out", &output.out), ("--report", &report)], &[("PLAN.json", &Some(file.clone()))])?;
    policy.iter().try_for_each(|text| check_policy(text)).map_err(|error| error.at("--policy"))?;
    let (plan, mut options) = (heed(load_plan(&file)?), FailureOptions::default());
    (options.of, options.pairs, options.policy, options.threads) = (of, pairs, policy, threads.unwrap_or(0));
    let found = watch::with_bar("cutting", |progress| {
        options.progress = progress.clone();
        failures(&plan, &options)
    });
    let mut found = found.map_err(|error| error.at(file.display()))?;
    found.warnings.splice(..0, console::heeded());
    report.iter().try_for_each(|path| write_atomically(path, lightloom_report::failures_html(&plan, &found)))?;
    output.write(match format {
        Format::Table => table(&found),
        Format::Json => json(&found)?,
        Format::Csv => csv(&found.failures),
    })?;
    if found.partial {
        console::warn("interrupted; these are the failures that had been tried");
    }
    Ok(if found.partial { Status::Interrupted } else { Status::Done })
}

fn table(Failures { failures, summary, policy, of, .. }: &Failures) -> String {
    let hit = failures.partition_point(|each| each.lost.len() + each.restored.len() + each.switched.len() > 0);
    let some = |ids: &[String]| {
        let more =
            optional(ids.len().checked_sub(MOST_IDS).filter(|&more| more > 0).map(|more| format!(" and {more} more")));
        ids[..ids.len().min(MOST_IDS)].join(", ") + &more
    };
    let ids = |failure: &Failure| failure.links.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    let mut text = Table::new(&failures[..hit.min(MOST_ROWS)])
        .text("failure", |failure| failure.names.join(" + "))
        .text("link", |failure| optional((*of == Failing::Links).then(|| ids(failure))))
        .number("switched", |failure| failure.switched.len())
        .number("restored", |failure| failure.restored.len())
        .number("lost", |failure| failure.lost.len())
        .number("lost Gb/s", |failure| rounded(failure.lost_gbps.0, 3))
        .text("lost demands", |failure| some(&failure.lost))
        .to_string();
    if hit > MOST_ROWS {
        text += &format!("And {} more that hit traffic; JSON and CSV have them all.\n", hit - MOST_ROWS);
    }
    let (tried, policy) = (counted(summary.failures, "failure"), harmless(policy));
    text += &format!(
        "{}{tried} tried, restoring with {policy}: {hit} hit traffic, and {} left a demand without service.\n",
        if hit > 0 { "\n" } else { "" },
        summary.with_loss
    );
    if summary.with_loss > 0 {
        let [worst, carried] = [summary.worst_lost_gbps, summary.carried_gbps].map(|gbps| rounded(gbps.0, 3));
        text += &format!("The worst loses {worst} of {carried} Gb/s.\n");
    }
    text
}

fn csv(failures: &[Failure]) -> String {
    let row = |failure: &Failure| -> Vec<Cell> {
        let links: Vec<String> = failure.links.iter().map(ToString::to_string).collect();
        let lists = [&failure.names, &links, &failure.switched, &failure.restored, &failure.lost];
        lists.into_iter().map(|list| list.join(";").into()).chain([failure.lost_gbps.0.into()]).collect()
    };
    table_to_csv(&["names", "links", "switched", "restored", "lost", "lost_gbps"], failures.iter().map(row))
}
