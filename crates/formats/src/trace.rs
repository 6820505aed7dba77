//! Loading recorded requests.

use std::path::Path;

use lightloom_core::{Error, Gbps, Network, Result, TraceRequest, limits as model};

use crate::demands::{account_for_unit, scale_of};
use crate::names::Names;
use crate::reading::{Loaded, Options};
use crate::table::vocabulary::{ARRIVAL, DEPARTURE, HOLDING, RATE, SOURCE, TARGET};
use crate::table::{Layout, Quantity, Table, converted};
use crate::{input, limits};

/// Loads a table with the columns `arrival,holding,source,target,gbps`; `departure` can stand for `holding`.
///
/// Requests come out in order of arrival. Uses [`Options::scale`].
pub fn load_trace(file: impl AsRef<Path>, network: &Network, options: &Options) -> Result<Loaded<Vec<TraceRequest>>> {
    input::load(file.as_ref(), |document, reading| {
        let sheets = document.into_tables("requests", model::TRACE_REQUESTS, reading)?;
        let table = Table::choose(&sheets, "trace request", |sheet| sheet.has_columns(&[&ARRIVAL, &SOURCE]), reading);
        let mut layout = Layout::new(table, &[&ARRIVAL, &HOLDING, &DEPARTURE, &SOURCE, &TARGET, &RATE])?;
        limits::check("requests", layout.body.len(), model::TRACE_REQUESTS)?;
        let (arrival, holding) = (layout.require(&ARRIVAL, "arrival")?, layout.take(&HOLDING)?);
        let end = holding.map_or_else(|| layout.require(&DEPARTURE, "holding"), Ok)?;
        let (source, target) = (layout.require(&SOURCE, "source")?, layout.require(&TARGET, "target")?);
        let rate = layout.take_rate()?.ok_or_else(|| layout.missing("gbps"))?;
        let [arrival_unit, end_unit] = [arrival, end].map(|column| &layout.labels[column].unit);
        if !arrival_unit.is_empty() && !end_unit.is_empty() && !arrival_unit.eq_ignore_ascii_case(end_unit) {
            return Err(Error::new(
                format!("the times are in `{arrival_unit}` and in `{end_unit}`"),
                "give them in one unit",
            ));
        }
        let [arrivals, ends] = [arrival, end].map(|column| layout.numbers(Some(column), Quantity::Plain));
        let (rates, scale, names) =
            (layout.numbers(Some(rate), Quantity::Rate), scale_of(options)?, Names::new(network));
        let mut trace = Vec::with_capacity(layout.body.len());
        for &row in &layout.body {
            trace.push(row.read(|| {
                let start = arrivals.read(row.cell(arrival))?;
                let stay = ends.read(row.cell(end))? - if holding.is_some() { 0.0 } else { start };
                if start < 0.0 || stay <= 0.0 {
                    let problem = format!("the request arrives at {start} and stays for {stay}");
                    return Err(Error::new(problem, "give an arrival of 0 or more, and a holding time above 0"));
                }
                let [source, target] = names.pair(row.name(source, "source")?, row.name(target, "target")?)?;
                let gbps = Gbps::checked(converted(rates.read(row.cell(rate))?, scale))?;
                Ok(TraceRequest::new(start, stay, names.of(source), names.of(target), gbps))
            })?);
        }
        if trace.is_empty() {
            return Err(Error::new("the trace has no requests", "give at least one"));
        }
        if !trace.is_sorted_by(|a, b| a.arrival <= b.arrival) {
            trace.sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
            reading.note("the requests were sorted by arrival");
        }
        account_for_unit(rates.stated_unit(), options, reading);
        layout.account(reading);
        Ok(trace)
    })
}
