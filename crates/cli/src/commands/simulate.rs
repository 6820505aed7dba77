use std::path::PathBuf;

use clap::Args;
use lightloom_core::{Erlang, Result, Results, Sweep};
use lightloom_formats::write_atomically;

use super::Status;
use crate::arguments::{LoadArguments, ScenarioArguments, SettingsArguments, ThreadArguments};
use crate::checkpoint::Checkpoint;
use crate::output::{Format, OutputArguments, check_files, json};
use crate::{console, view, watch};

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    loads: LoadArguments,
    #[command(flatten)]
    settings: SettingsArguments,
    #[command(flatten)]
    parallel: ThreadArguments,
    /// Keep finished runs in this file, and resume from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    scenario: ScenarioArguments,
    #[command(flatten)]
    output: OutputArguments,
    /// Also write a report with figures, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Add the times taken, which differ from run to run
    #[arg(long)]
    timing: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let Arguments { output, report, checkpoint, timing, .. } = &arguments;
    let format = output.prepare()?;
    let mut inputs = arguments.scenario.files();
    inputs.push(("--checkpoint", checkpoint));
    check_files(&[("--out", &output.out), ("--report", report)], &inputs)?;

    let mut scenario = arguments.scenario.load()?;
    let own_loads = scenario.simulation.loads.clone();
    arguments.loads.apply(&mut scenario)?;
    arguments.settings.apply(&mut scenario)?;
    let mut sweep = Sweep::new(scenario)?;
    let mut checkpoint = checkpoint.as_deref().map(|path| Checkpoint::resume(path, &mut sweep)).transpose()?;
    checkpoint.iter().flat_map(|checkpoint| &checkpoint.found).for_each(|found| console::say("resuming", found));
    let early_warnings = sweep.warnings();
    early_warnings.iter().for_each(console::warn);

    watch::with_bar("simulating", |progress| {
        sweep.run(arguments.parallel.threads, progress, |task, tally| {
            checkpoint.as_mut().map_or(Ok(()), |checkpoint| checkpoint.append(task, tally))
        })
    })?;

    let mut results = sweep.results(*timing);
    results.warnings.extend(checkpoint.as_mut().and_then(|checkpoint| checkpoint.warning.take()));
    let late: Vec<_> = results.warnings.iter().filter(|warning| !early_warnings.contains(warning)).cloned().collect();
    results.warnings.splice(..0, console::heeded());
    console::credit(&results.scenario);
    output.write(match format {
        Format::Table => view::results::table(&results),
        Format::Json => json(&results)?,
        Format::Csv => view::results::csv(&results, *timing),
    })?;
    report.iter().try_for_each(|path| write_atomically(path, lightloom_report::results_html(&results)))?;
    late.iter().for_each(console::warn);
    if output.out.is_some() {
        tell_what_the_table_would(&results, &own_loads);
    }
    if results.partial {
        let remedy = if checkpoint.is_some() { "the same command resumes" } else { "--checkpoint lets a sweep resume" };
        console::warn(format_args!("interrupted, so the results are partial; {remedy}"));
    }
    Ok(Status::of_work(results.partial))
}

/// Someone who goes from the file straight to a figure must know these too.
fn tell_what_the_table_would(results: &Results, own_loads: &[Erlang]) {
    if results.results.iter().any(|point| point.true_load.is_some()) {
        console::say("note", view::results::TRUNCATED);
    }
    if !results.partial && results.results.iter().all(|point| point.blocked == 0) {
        let are_own = own_loads == results.scenario.simulation.loads;
        let or_else = if are_own { "" } else { ", or leave --load out for the scenario's own" };
        console::say("note", format_args!("Nothing was blocked. Give higher loads{or_else}."));
    }
}
