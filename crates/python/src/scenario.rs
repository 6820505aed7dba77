//! Loading a scenario, and changing its settings.

use std::path::PathBuf;

use lightloom_core::{self as engine, Direction, Km, Overrides};
use lightloom_formats::{Loaded, Options, load_matrix, load_modes, load_scenario, load_trace, scenario_to_toml};
use pyo3::prelude::*;

use crate::convert::{Result, from_json, to_json};

#[pyclass(frozen, module = "lightloom._native")]
pub(crate) struct Scenario(pub engine::Scenario);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Changes {
    network: Option<PathBuf>,
    default_km: Option<f64>,
    slots: Option<usize>,
    guard: Option<usize>,
    direction: Option<String>,
    gbps: Option<String>,
    provisioning: Option<String>,
    modes: Option<PathBuf>,
    matrix: Option<PathBuf>,
    trace: Option<PathBuf>,
    scale: Option<f64>,
}

/// A file's value, once its warnings are kept.
pub(crate) fn keep_warnings<T>(loaded: Loaded<T>, warnings: &mut Vec<String>) -> T {
    warnings.extend(loaded.reading.warnings);
    loaded.value
}

impl Changes {
    fn load(self, source: Option<PathBuf>, warnings: &mut Vec<String>) -> engine::Result<engine::Scenario> {
        let (mut options, mut overrides) = (Options::default(), Overrides::default());
        (options.network, options.scale) = (self.network, self.scale);
        options.default_km = self.default_km.map(Km::checked).transpose().map_err(|error| error.at("default_km"))?;
        (overrides.slots, overrides.guard, overrides.gbps) = (self.slots, self.guard, self.gbps);
        overrides.direction = self.direction.as_deref().map(str::parse).transpose()?;
        overrides.provisioning = self.provisioning.as_deref().map(str::parse).transpose()?;

        let source = source.unwrap_or_else(|| engine::Scenario::DEFAULT.into());
        let mut scenario = keep_warnings(load_scenario(source, &options)?, warnings);
        if let Some(file) = self.modes {
            scenario.transmission.modes = keep_warnings(load_modes(file, &scenario.grid)?, warnings);
        }
        overrides.apply(&mut scenario)?;
        if let Some(file) = self.matrix {
            scenario.traffic.trace.clear();
            scenario.traffic.matrix = keep_warnings(load_matrix(file, &scenario.network)?, warnings);
        }
        if let Some(file) = self.trace {
            scenario.simulation.loads.clear();
            scenario.traffic.trace = keep_warnings(load_trace(file, &scenario.network, &options)?, warnings);
        }
        scenario.validate().map(|()| scenario)
    }
}

/// The links' spectra: one each, or one for each way.
pub(crate) fn spectra(scenario: &engine::Scenario) -> usize {
    scenario.network.links().len() * if scenario.direction == Direction::Separate { 2 } else { 1 }
}

#[pymethods]
impl Scenario {
    #[new]
    fn new(json: &str) -> Result<Self> {
        from_json("scenario", json).map(Self)
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.to_json(),)
    }

    /// The scenario, and the warnings about its files.
    #[staticmethod]
    fn load(py: Python, source: Option<PathBuf>, changes: Changes) -> Result<(Self, Vec<String>)> {
        let mut warnings = Vec::new();
        let scenario = py.detach(|| changes.load(source, &mut warnings))?;
        Ok((Self(scenario), warnings))
    }

    #[getter]
    fn name(&self) -> &str {
        &self.0.name
    }

    #[getter]
    fn nodes(&self) -> Vec<&str> {
        self.0.network.nodes().iter().map(|node| node.name.as_str()).collect()
    }

    #[getter]
    fn is_replayed(&self) -> bool {
        !self.0.traffic.trace.is_empty()
    }

    fn settings(&self) -> String {
        to_json(&self.0.simulation)
    }

    fn with_settings(&self, json: &str) -> Result<Self> {
        let mut scenario = self.0.clone();
        scenario.simulation = from_json("settings", json)?;
        scenario.validate()?;
        Ok(Self(scenario))
    }

    fn to_json(&self) -> String {
        to_json(&self.0)
    }

    fn to_toml(&self) -> Result<String> {
        Ok(scenario_to_toml(&self.0)?)
    }
}

#[pyfunction]
pub(crate) fn policy_names() -> Vec<&'static str> {
    engine::policies().iter().map(|policy| policy.name).collect()
}
