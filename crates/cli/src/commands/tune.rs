use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use lightloom_core::{Erlang, Error, Result, TuneOptions, Tuning, check_policy, tune};
use lightloom_formats::{Cell, scenario_to_toml, table_to_csv, write_atomically};

use super::Status;
use crate::arguments::values::{duration, positive, whole};
use crate::arguments::{ScenarioArguments, ThreadArguments};
use crate::output::{Format, check_files, json, print};
use crate::view::number::{counted, percent};
use crate::view::results::estimate_cells;
use crate::view::{PARTIAL, Table};
use crate::{console, view, watch};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The scenario file to write
    #[arg(long, short, value_name = "FILE.toml")]
    out: PathBuf,
    #[arg(long, value_name = "TIME", value_parser = duration, conflicts_with = "rounds")]
    #[arg(help = format!("The time to take, such as 30s or 10m [default: {:?}]", TuneOptions::default().budget))]
    budget: Option<Duration>,
    /// Rounds of fitting in place of a budget, for a result that can be repeated
    #[arg(long, value_name = "N", value_parser = whole::<usize>)]
    rounds: Option<usize>,
    /// The load to fit at, in Erlang [default: where a little under 1% is blocked]
    #[arg(long, value_name = "L", value_parser = positive)]
    load: Option<f64>,
    /// Where to start, as loom[:option=value]... [default: the scenario's loom]
    #[arg(long, value_name = "P")]
    policy: Option<String>,
    /// Sets every random draw
    #[arg(long, value_name = "S", value_parser = whole::<u64>)]
    seed: Option<u64>,
    /// How to print the gain
    #[arg(long, value_enum, ignore_case = true, default_value = "table")]
    format: Format,
    #[command(flatten)]
    parallel: ThreadArguments,
    #[command(flatten)]
    scenario: ScenarioArguments,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    check_files(&[("--out", &Some(arguments.out.clone()))], &arguments.scenario.files())?;
    let mut scenario = arguments.scenario.load()?;
    scenario.simulation.seed = arguments.seed.unwrap_or(scenario.simulation.seed);
    if let Some(policy) = arguments.policy {
        check_policy(&policy).map_err(|error| error.at("--policy"))?;
        if policy.split(':').next().map(str::trim) != Some("loom") {
            return Err(Error::new(format!("`{policy}` has no weights to fit"), "give `loom`").at("--policy"));
        }
        scenario.policy = Some(policy);
    }
    let mut options = TuneOptions::default();
    options.budget = arguments.budget.unwrap_or(options.budget);
    (options.rounds, options.load, options.threads) =
        (arguments.rounds, arguments.load.map(Erlang), arguments.parallel.threads);

    let tuning = watch::with_spinner("tuning", |progress| tune(scenario, &options, progress))?;

    console::credit(&tuning.scenario);
    if tuning.partial && !tuning.improved {
        console::warn(format!("interrupted, so {} was not written", arguments.out.display()));
    } else {
        write_atomically(&arguments.out, scenario_to_toml(&tuning.scenario)?)?;
    }
    print(match arguments.format {
        Format::Table => table(&tuning),
        Format::Json => json(&tuning)?,
        Format::Csv => csv(&tuning),
    })?;
    Ok(Status::of_work(tuning.partial))
}

fn table(tuning: &Tuning) -> String {
    let heading = format!(
        "{}{}{} of fitting at {} Erlang, seed {}.\n",
        if tuning.partial { PARTIAL } else { "" },
        view::scenario::heading(&tuning.scenario),
        counted(tuning.rounds, "round"),
        tuning.load,
        tuning.scenario.simulation.seed
    );
    let Some(check) = &tuning.check else {
        return format!("{heading}\nNo gain: time ran out before a fit could be checked. Give a longer --budget.\n");
    };
    let rows = [("start", check.start), ("fitted", check.fitted), ("difference", check.difference)];
    let table = Table::new(&rows).text("weights", |row| row.0).estimate("blocking, %", |row| percent(row.1));
    let verdict = match tuning.improved {
        true => {
            let gain = 100.0 * (1.0 - check.fitted.mean / check.start.mean);
            format!("The fit blocks {gain:.0}% less. The scenario's policy is now\n{}", tuning.fitted)
        }
        false => format!("No gain that chance could not explain, so the scenario keeps `{}`.", tuning.start),
    };
    let checked = counted(check.replications, "replication");
    format!("{heading}Checked on {checked} of fresh traffic; 95% intervals in brackets.\n\n{table}\n{verdict}\n")
}

fn csv(tuning: &Tuning) -> String {
    let header = ["weights", "policy", "load", "blocking", "blocking_low", "blocking_high", "chosen"];
    let check = tuning.check.as_ref();
    let rows = [
        ("start", &tuning.start, check.map(|check| check.start), !tuning.improved),
        ("fitted", &tuning.fitted, check.map(|check| check.fitted), tuning.improved),
    ];
    let rows = rows.map(|(weights, policy, blocking, is_chosen)| {
        let mut cells: Vec<Cell> = vec![weights.into(), policy.as_str().into(), tuning.load.0.into()];
        cells.extend(estimate_cells(blocking));
        cells.push(is_chosen.to_string().into());
        cells
    });
    table_to_csv(&header, rows)
}
