//! Planning a batch, by a policy or by an outside solver, and checking a plan.

use std::path::PathBuf;
use std::time::Duration;

use lightloom_core::{self as engine, Demand, Error, Plan, PlanOptions};
use lightloom_formats::{Options, load_demands, load_plan, load_state};
use pyo3::prelude::*;

use crate::convert::{Result, from_json, to_document, to_json};
use crate::scenario::{Scenario, keep_warnings};
use crate::sweep::Progress;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Order {
    demands: Option<PathBuf>,
    scale: Option<f64>,
    state: Option<PathBuf>,
    policy: Option<String>,
    seed: Option<u64>,
    objective: String,
    release: Vec<String>,
    down: Vec<String>,
    up: Vec<String>,
    deadline: Option<f64>,
}

/// All that `plan` takes, loaded.
#[pyclass(frozen, module = "lightloom._native")]
pub(crate) struct Batch {
    scenario: engine::Scenario,
    state: Option<Plan>,
    demands: Vec<Demand>,
    options: PlanOptions,
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl Batch {
    fn load(scenario: engine::Scenario, order: Order, progress: engine::Progress) -> Result<Self> {
        let (network, mut reading) = (&scenario.network, Options::default());
        reading.scale = order.scale;
        let state = order.state.map(|file| load_state(file, &scenario)).transpose()?;
        let live = state.iter().flat_map(|state| &state.value.lightpaths);
        reading.live_ids = live.map(|lightpath| lightpath.id.clone()).collect();
        let demands = order.demands.map(|file| load_demands(file, network, &reading)).transpose()?;
        let mut warnings = Vec::new();
        let state = state.map(|loaded| keep_warnings(loaded, &mut warnings));
        let demands = demands.map_or(Vec::new(), |loaded| keep_warnings(loaded, &mut warnings));

        let links = |names: &[String]| names.iter().map(|name| network.find_link(name)).collect::<engine::Result<_>>();
        let mut options = PlanOptions::default();
        (options.policy, options.seed, options.release) = (order.policy, order.seed, order.release);
        options.objective = order.objective.parse()?;
        options.down = links(&order.down).map_err(|error| error.at("down"))?;
        options.up = links(&order.up).map_err(|error| error.at("up"))?;
        options.deadline = order.deadline.map(duration).transpose()?;
        options.progress = progress;
        Ok(Self { scenario, state, demands, options, warnings })
    }
}

fn duration(seconds: f64) -> engine::Result<Duration> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| Error::new(format!("the deadline is {seconds}"), "give a number of seconds, 0 or more"))
}

#[pymethods]
impl Batch {
    #[new]
    fn new(py: Python, scenario: &Scenario, order: Order, progress: &Progress) -> Result<Self> {
        py.detach(|| Self::load(scenario.0.clone(), order, progress.0.clone()))
    }

    fn plan(&self, py: Python) -> Result<String> {
        let Self { scenario, state, demands, options, .. } = self;
        py.detach(|| Ok(to_document(&engine::plan(scenario.clone(), state.as_ref(), demands, options)?)))
    }

    fn program(&self, py: Python) -> Result<IntegerProgram> {
        let Self { scenario, state, demands, options, .. } = self;
        let program = py.detach(|| engine::IntegerProgram::new(scenario.clone(), state.as_ref(), demands, options))?;
        Ok(IntegerProgram { binaries: program.binaries(), program: Some(program) })
    }
}

#[pyclass(module = "lightloom._native")]
pub(crate) struct IntegerProgram {
    program: Option<engine::IntegerProgram>,
    #[pyo3(get)]
    binaries: usize,
}

fn spent() -> Error {
    Error::new("the program has been turned into a plan", "make a new one")
}

#[pymethods]
impl IntegerProgram {
    fn to_lp(&self, py: Python) -> Result<String> {
        let program = self.program.as_ref().ok_or_else(spent)?;
        Ok(py.detach(|| program.to_lp()))
    }

    fn finish(&mut self, values: Vec<f64>, optimal: bool) -> Result<String> {
        Ok(to_document(&self.program.take().ok_or_else(spent)?.into_plan(&values, optimal)?))
    }
}

/// A plan's JSON, and the warnings about its file.
#[pyfunction]
pub(crate) fn read_plan(py: Python, file: PathBuf) -> Result<(String, Vec<String>)> {
    let loaded = py.detach(|| load_plan(file))?;
    Ok((to_document(&loaded.value), loaded.reading.warnings))
}

/// The violations, as a JSON list.
#[pyfunction]
pub(crate) fn verify(py: Python, plan: &str) -> Result<String> {
    py.detach(|| Ok(to_json(&engine::verify(&from_json("plan", plan)?)?)))
}
