//! Reports, figures and files, from documents.

use std::path::PathBuf;

use lightloom_core::{Error, Plan, Results};
use lightloom_formats::{plan_to_csv, plan_to_gnpy, plan_to_xlsx, write_atomically};
use lightloom_report::{blocking_svg, network_svg, plan_html, results_html, spectrum_svg};
use pyo3::prelude::*;

use crate::convert::{Result, from_json};

#[pyfunction]
pub(crate) fn draw_results(py: Python, json: &str, what: &str) -> Result<String> {
    let draw = match what {
        "report" => results_html,
        "blocking" => blocking_svg,
        _ => return Err(Error::unknown("figure", what, ["blocking"]).into()),
    };
    py.detach(|| Ok(draw(&from_json::<Results>("results", json)?)))
}

#[pyfunction]
pub(crate) fn draw_plan(py: Python, json: &str, what: &str) -> Result<String> {
    let draw = match what {
        "report" => plan_html,
        "network" => network_svg,
        "spectrum" => spectrum_svg,
        _ => return Err(Error::unknown("figure", what, ["spectrum", "network"]).into()),
    };
    py.detach(|| Ok(draw(&from_json::<Plan>("plan", json)?)))
}

/// The file's bytes, and warnings about what it cannot hold.
#[pyfunction]
pub(crate) fn export_plan(json: &str, format: &str, transceiver: Option<&str>) -> Result<(Vec<u8>, Vec<String>)> {
    let plan: Plan = from_json("plan", json)?;
    match format {
        "csv" => Ok((plan_to_csv(&plan).into(), Vec::new())),
        "xlsx" => Ok((plan_to_xlsx(&plan)?, Vec::new())),
        "gnpy" => Ok(plan_to_gnpy(&plan, transceiver).map(|requests| (requests.json.into(), requests.warnings))?),
        _ => Err(Error::unknown("format", format, ["json", "csv", "xlsx", "gnpy"]).into()),
    }
}

#[pyfunction]
pub(crate) fn write_file(file: PathBuf, content: &[u8]) -> Result<()> {
    Ok(write_atomically(file, content)?)
}
