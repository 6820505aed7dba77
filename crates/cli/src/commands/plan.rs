use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use lightloom_core::{
    DEFAULT_PLAN_POLICY, Error, IntegerProgram, LinkId, Network, Objective, Plan, PlanOptions, Result, Scenario,
    check_policy, plan,
};
use lightloom_formats::{load_batch, write_atomically};

use super::Status;
use super::plan_output::PlanFormat;
use crate::arguments::ScenarioArguments;
use crate::arguments::values::{duration, whole};
use crate::console::{self, heed};
use crate::output::OutputArguments;
use crate::view::number::counted;
use crate::{view, watch};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The demands to place: id,source,target,gbps, a matrix, or another tool's file
    #[arg(long, value_name = "FILE", required_unless_present_any = ["state", "down", "down_node"])]
    demands: Option<PathBuf>,
    #[arg(long, value_name = "P")]
    #[arg(help = format!("The policy, as name[:option=value]... [default: the scenario's, or {DEFAULT_PLAN_POLICY}]"))]
    policy: Option<String>,
    /// What `pack`, `loom` and `exact` favour [default: the scenario's, or requests]
    #[arg(long, value_name = "requests|gbps|highest-slot|cost")]
    objective: Option<Objective>,
    /// How long a policy may search, such as 500ms or 2m; `pack` uses it all, unless it meets the bound
    #[arg(long, value_name = "TIME", value_parser = duration, allow_hyphen_values = true)]
    deadline: Option<Duration>,
    /// Sets the policy's random draws
    #[arg(long, value_name = "S", value_parser = whole::<u64>)]
    seed: Option<u64>,
    /// The lightpaths in service: a plan, whose scenario is used if none is named, or a table
    #[arg(long, value_name = "FILE", help_heading = "Live network")]
    state: Option<PathBuf>,
    /// Demands to free first, with all their lightpaths
    #[arg(long, value_name = "ID,ID..", requires = "state", help_heading = "Live network")]
    release: Vec<String>,
    /// Links to take out, by id, name or A-B; what crosses them is switched to its backup, or placed anew
    #[arg(long, value_name = "LINK,LINK..", help_heading = "Live network")]
    down: Vec<String>,
    /// Nodes to take out, with all their links
    #[arg(long, value_name = "NODE,NODE..", help_heading = "Live network")]
    down_node: Vec<String>,
    /// Nodes whose links all come back
    #[arg(long, value_name = "NODE,NODE..", help_heading = "Live network")]
    up_node: Vec<String>,
    /// Links to put back in service; switched demands go back, and lost ones are tried again
    #[arg(long, value_name = "LINK,LINK..", help_heading = "Live network")]
    up: Vec<String>,
    #[command(flatten)]
    scenario: ScenarioArguments,
    #[command(flatten)]
    output: OutputArguments<PlanFormat>,
    /// Also write a report with the network and its spectrum, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Also write the batch's integer program, for any solver
    #[arg(long, value_name = "FILE.lp")]
    lp: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let format = arguments.prepare_files()?;
    let (mut scenario, state) = match &arguments.state {
        Some(file) => arguments.scenario.load_with_state(file).map(|(scenario, state)| (scenario, Some(state)))?,
        None => (arguments.scenario.load_for_demands()?, None),
    };
    if format != PlanFormat::Gnpy {
        arguments.scenario.check_transceiver(&scenario)?;
    }
    // The options cannot tell `requests` from no objective at all, which would leave the scenario's.
    scenario.objective = scenario.objective.map(|own| arguments.objective.unwrap_or(own));
    let mut options = arguments.options(&scenario, state.as_ref())?;
    let reading = arguments.scenario.options()?;
    let demands = match &arguments.demands {
        Some(file) => heed(load_batch(file, &scenario, state.as_ref(), &reading)?),
        None => Vec::new(),
    };
    reading.hints.check()?;

    let state = state.as_ref();
    let unwatched = options.clone();
    let with_file = |error| arguments.with_file(error, &scenario, state, &unwatched);
    // The model comes first: it is most wanted when the batch is too large for `exact`.
    if let Some(path) = &arguments.lp {
        let program = IntegerProgram::new(scenario.clone(), state, &demands, &options).map_err(with_file)?;
        write_atomically(path, program.to_lp())?;
    }
    let policy = options.policy.as_deref().or(scenario.policy.as_deref()).unwrap_or(DEFAULT_PLAN_POLICY);
    let is_pack = policy.split(':').next().is_some_and(|name| name.trim() == "pack");
    let planned = if is_pack {
        watch::with_best("planning", |progress| {
            options.progress = progress.clone();
            plan(scenario.clone(), state, &demands, &options)
        })
    } else {
        watch::with_clock("planning", || plan(scenario.clone(), state, &demands, &options))
    };
    let mut plan = planned.map_err(with_file)?;
    plan.warnings.iter().for_each(console::warn);
    plan.warnings.splice(..0, console::heeded());

    let content = format.render(&plan, &arguments.scenario, || view::plan::table(&plan))?;
    // `--out` may be the state, so it changes only once nothing else can fail.
    arguments.report.iter().try_for_each(|path| write_atomically(path, lightloom_report::plan_html(&plan)))?;
    console::credit(&plan.scenario);
    arguments.output.write(content)?;
    if arguments.output.out.is_some() || format != PlanFormat::Table {
        console::say("plan", view::plan::brief(&plan));
        view::plan::first_blocked(&plan).into_iter().for_each(|named| console::say("blocked", named));
        plan.verdict().first().filter(|_| is_pack).into_iter().for_each(|verdict| console::say("bound", verdict));
    }
    if !plan.lost.is_empty() {
        let lost = counted(plan.lost.len(), "demand");
        console::warn(format_args!("{lost} lost with the links taken down: {}", plan.lost.join(", ")));
    }
    if !plan.unprotected.is_empty() {
        let unprotected = counted(plan.unprotected.len(), "demand");
        console::warn(format_args!("{unprotected} left without a backup: {}", plan.unprotected.join(", ")));
    }
    format.warn_of_forgotten_links(&plan);
    if plan.objective.is_none()
        && arguments.objective.or(scenario.objective).unwrap_or_default() != Objective::default()
    {
        console::warn(
            "this policy follows a rule of its own, and ignores --objective; `pack`, `loom` and `exact` follow it",
        );
    }
    if options.progress.is_stopped() {
        console::warn("interrupted; this is the best plan found so far");
        return Ok(Status::Interrupted);
    }
    if plan.summary.cut_short {
        console::warn("a time limit ended the search, so another run may differ");
    }
    Ok(Status::Done)
}

impl Arguments {
    fn prepare_files(&self) -> Result<PlanFormat> {
        let Self { output, state, report, lp, .. } = self;
        let inputs = [self.scenario.files(), vec![("--demands", &self.demands)]].concat();
        PlanFormat::prepare(output, state, inputs, &[("--report", report), ("--lp", lp)])
    }

    fn options(&self, scenario: &Scenario, state: Option<&Plan>) -> Result<PlanOptions> {
        self.policy.iter().try_for_each(|text| check_policy(text)).map_err(|error| error.at("--policy"))?;
        scenario.policy.iter().try_for_each(|text| check_policy(text)).map_err(|error| error.at("the scenario"))?;
        let mut options = PlanOptions::default();
        (options.policy, options.seed) = (self.policy.clone(), self.seed);
        (options.objective, options.deadline) = (self.objective.unwrap_or_default(), self.deadline);
        let is_lit = |state: &Plan, id: &str| state.lightpaths.iter().any(|lightpath| lightpath.demand_id() == id);
        let is_live =
            |id: &str| state.is_some_and(|state| is_lit(state, id) || state.lost.iter().any(|lost| lost == id));
        options.release = items(&self.release, is_live).map(str::to_owned).collect();
        options.down = links(&self.down, &scenario.network).map_err(|error| error.at("--down"))?;
        options.up = links(&self.up, &scenario.network).map_err(|error| error.at("--up"))?;
        options.down.extend(links_at(&self.down_node, &scenario.network).map_err(|error| error.at("--down-node"))?);
        options.up.extend(links_at(&self.up_node, &scenario.network).map_err(|error| error.at("--up-node"))?);
        if let Some(link) = options.up.iter().find(|link| options.down.contains(link)) {
            return Err(Error::new(format!("link {link} is in both --down and --up"), "leave it out of one"));
        }
        Ok(options)
    }

    /// Names the file behind a planner's `error`: the state if it fails by itself, or else the demands.
    fn with_file(&self, error: Error, scenario: &Scenario, state: Option<&Plan>, options: &PlanOptions) -> Error {
        let mut alone = options.clone();
        alone.policy = Some("sp-ff".to_owned());
        let file = if plan(scenario.clone(), state, &[], &alone).is_err() { &self.state } else { &self.demands };
        file.iter().fold(error, |error, file| error.at(file.display()))
    }
}

/// The items of comma-separated `lists`. A list that `is_one` known name stays whole, since names can hold commas.
fn items(lists: &[String], is_one: impl Fn(&str) -> bool) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(move |list| match is_one(list) {
        true => vec![list.as_str()],
        false => list.split(',').map(str::trim).collect(),
    })
}

fn links(lists: &[String], network: &Network) -> Result<Vec<LinkId>> {
    let texts = items(lists, |text| network.find_link(text).is_ok());
    texts
        .inspect(|text| network.link_doubt(text).into_iter().for_each(console::warn_and_keep))
        .map(|text| network.find_link(text))
        .collect()
}

fn links_at(lists: &[String], network: &Network) -> Result<Vec<LinkId>> {
    let nodes = items(lists, |text| network.find_node(text).is_ok()).map(|text| network.find_node(text));
    Ok(nodes.collect::<Result<Vec<_>>>()?.into_iter().flat_map(|node| network.links_at(node)).collect())
}
