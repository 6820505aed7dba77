//! Loading demands, as a batch to plan or as a traffic matrix.

use std::collections::HashMap;
use std::path::Path;

use lightloom_core::{Demand, Error, Gbps, Network, NodeId, PairWeight, Result, limits as model};

use crate::draft::{Draft, Site};
use crate::input::{self, Document, Syntax};
use crate::names::{Ids, Names};
use crate::reading::{Loaded, Options, Reading, clipped};
use crate::table::vocabulary::{CONSTRAINT, ID, NOT_RATE, RATE, SOURCE, TARGET, WEIGHT};
use crate::table::{Layout, Matrix, Quantity, Table, converted};
use crate::{dialect, limits};

/// Loads a list or matrix of demands, or those of an SNDlib, Net2Plan, TopoHub or GNPy file.
///
/// Nodes come out as `network` spells them, and demands without an id get `d1`, `d2` and so on.
/// Uses [`Options::scale`] and [`Options::live_ids`].
pub fn load_demands(file: impl AsRef<Path>, network: &Network, options: &Options) -> Result<Loaded<Vec<Demand>>> {
    input::load(file.as_ref(), |document, reading| {
        let mut batch = Batch::new(network, Use::Rates(scale_of(options)?));
        batch.read(document, reading)?;
        account_for_unit(batch.unit.take(), options, reading);
        batch.into_demands(&options.live_ids)
    })
}

/// Loads the same files as [`load_demands`] as a traffic matrix: a pair's weight is the sum of its demands.
pub fn load_matrix(file: impl AsRef<Path>, network: &Network) -> Result<Loaded<Vec<PairWeight>>> {
    input::load(file.as_ref(), |document, reading| {
        let mut batch = Batch::new(network, Use::Weights);
        batch.read(document, reading)?;
        let (mut places, mut matrix) = (HashMap::new(), Vec::new());
        for Entry { ends: [source, target], amount, .. } in batch.entries {
            let place = *places.entry((source, target)).or_insert_with(|| {
                matrix.push(PairWeight::new(batch.names.of(source), batch.names.of(target), 0.0));
                matrix.len() - 1
            });
            matrix[place].weight += amount;
        }
        if matrix.is_empty() {
            return Err(Error::new("the file has no traffic", "give some pair a value above 0"));
        }
        Ok(matrix)
    })
}

pub(crate) fn scale_of(options: &Options) -> Result<f64> {
    match options.scale.unwrap_or(1.0) {
        scale if scale > 0.0 && scale.is_finite() => Ok(scale),
        scale => Err(Error::new(format!("the scale is {scale}"), "give a number above 0")),
    }
}

/// Tells the `unit` that the file states, or that it states none.
pub(crate) fn account_for_unit(unit: Option<String>, options: &Options, reading: &mut Reading) {
    if unit.is_none() && options.scale.is_none() {
        reading.warn(
            "the file states no unit for its rates, so Gb/s was assumed; --scale multiplies them (0.001 for Mb/s)",
        );
    }
    let unit = unit.unwrap_or("Gb/s, assumed".to_owned());
    reading.units = Some(options.scale.map_or(unit.clone(), |scale| format!("{unit}, times {scale}")));
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// With their scale.
    Rates(f64),
    Weights,
}

struct Entry {
    id: Option<String>,
    ends: [NodeId; 2],
    amount: f64,
    row: Option<usize>,
}

struct Batch<'a> {
    names: Names<'a>,
    usage: Use,
    entries: Vec<Entry>,
    unit: Option<String>,
}

impl<'a> Batch<'a> {
    fn new(network: &'a Network, usage: Use) -> Self {
        Self { names: Names::new(network), usage, entries: Vec::new(), unit: None }
    }

    fn read(&mut self, document: Document, reading: &mut Reading) -> Result<()> {
        let sheets = match document {
            Document::Text(syntax, text) if syntax != Syntax::Table => {
                return self.read_draft(dialect::read(syntax, &text, dialect::Purpose::Demands)?, reading);
            }
            tables => tables.into_tables("demands", model::DEMANDS, reading)?,
        };
        let fits = |sheet: &Table| sheet.has_columns(&[&SOURCE, &TARGET, &RATE]) || Matrix::find(sheet).is_some();
        let table = Table::choose(&sheets, "demand traffic service request", fits, reading);
        match Matrix::find(table) {
            Some(matrix) => self.read_matrix(&matrix, reading),
            None => self.read_list(Layout::new(table, &[&SOURCE, &TARGET, &RATE, &ID, &WEIGHT])?, reading),
        }
    }

    fn add(&mut self, id: Option<String>, ends: [NodeId; 2], amount: f64, row: Option<usize>) -> Result<()> {
        limits::check("demands", self.entries.len() + 1, model::DEMANDS)?;
        let amount = match self.usage {
            Use::Rates(scale) => Gbps::checked(converted(amount, scale))?.0,
            Use::Weights if amount == 0.0 => return Ok(()),
            Use::Weights if amount > 0.0 => amount,
            Use::Weights => return Err(Error::new(format!("the weight is {amount}"), "give 0 or more")),
        };
        self.entries.push(Entry { id, ends, amount, row });
        Ok(())
    }

    fn read_list(&mut self, mut layout: Layout, reading: &mut Reading) -> Result<()> {
        reading.format += ", a list of demands";
        limits::check("demands", layout.body.len(), model::DEMANDS)?;
        let named = [layout.take(&SOURCE)?, layout.take(&TARGET)?];
        let weight = if self.usage == Use::Weights { layout.take(&WEIGHT)? } else { None };
        let rate = weight.map_or_else(|| layout.take_rate(), |weight| Ok(Some(weight)))?;
        let id = layout.take(&ID)?;
        let [source, target] = layout.ends_or_guess(named, 3, reading)?;
        let rate = rate
            .or_else(|| layout.guess_number(target, &NOT_RATE, "rate", reading))
            .ok_or_else(|| layout.missing("gbps"))?;
        let id = id.or_else(|| (named == [None, None] && source == 1 && rate != 0).then(|| layout.claim(0)));
        let constraints = layout.free().into_iter().filter(|&column| CONSTRAINT.rank(&layout.labels[column]).is_some());
        for column in constraints.collect::<Vec<_>>() {
            let rows = layout.body.iter().filter(|row| !row.cell(column).is_empty()).map(|row| row.number());
            reading.warn_all(&format!("{} is not honoured, in rows", layout.describe(column)), rows);
            layout.claim(column);
        }
        layout.drop_margin_notes();
        let numbers = layout.numbers(Some(rate), Quantity::Rate);
        for &row in &layout.body {
            row.read(|| {
                let ends = self.names.pair(row.name(source, "source")?, row.name(target, "target")?)?;
                let id = (!row.cell(id).is_empty()).then(|| row.name(id, "id").map(String::from)).transpose()?;
                self.add(id, ends, numbers.read(row.cell(rate))?, Some(row.number()))
            })?;
        }
        // GNPy's `Service` sheet is in Gb/s by definition.
        let is_gnpy = layout.labels[rate].stem == "pathbandwidth" && layout.table.is_named("service");
        self.unit = numbers.stated_unit().or(is_gnpy.then(|| "Gb/s".to_owned()));
        if self.entries.is_empty() {
            reading.warn("the file has a header but no demands");
        }
        layout.account(reading);
        Ok(())
    }

    fn read_matrix(&mut self, matrix: &Matrix, reading: &mut Reading) -> Result<()> {
        reading.format += ", a demand matrix";
        let nodes: Vec<_> = match &matrix.names {
            Some(names) => names
                .iter()
                .map(|name| self.names.find(name))
                .collect::<Result<_>>()
                .map_err(|error| error.at("header"))?,
            None => self.by_position(matrix.size, reading)?,
        };
        let numbers = matrix.numbers(Quantity::Rate);
        matrix.each(&numbers, reading, |ends, amount| {
            let [source, target] = ends.map(|end| self.names.of(nodes[end]));
            self.add(None, self.names.pair(source, target)?, amount, None)
        })?;
        reading.note("each cell is a demand from its row to its column");
        self.unit = numbers.stated_unit();
        Ok(())
    }

    fn by_position(&self, count: usize, reading: &mut Reading) -> Result<Vec<NodeId>> {
        let nodes = self.names.network.nodes().len();
        if count != nodes {
            let problem = format!("the matrix has {count} rows and no node names, and the network has {nodes} nodes");
            return Err(Error::new(problem, "name the nodes in the first row and column"));
        }
        reading.warn("the file does not name the network's nodes, so they were matched by their order");
        Ok((0..count as u32).map(NodeId).collect())
    }

    fn read_draft(&mut self, mut draft: Draft, reading: &mut Reading) -> Result<()> {
        reading.format = std::mem::take(&mut draft.format);
        if draft.flows.is_empty() {
            return Err(Error::new(
                format!("this {} file has no demands", reading.format),
                "give a file that has some",
            ));
        }
        reading.notes.append(&mut draft.about_flows.notes);
        reading.warnings.append(&mut draft.about_flows.warnings);
        let spelled = draft.nodes(&mut Reading::default());
        let find = |(site, node): (&Site, &lightloom_core::Node)| {
            [&node.name].into_iter().chain(&site.aliases).find_map(|name| self.names.get(name))
        };
        let mut nodes: Vec<_> = draft.sites.iter().zip(&spelled).map(find).collect();
        if nodes.iter().all(Option::is_none) {
            // Not one name is known, so the network may go by the file's ids, or by its order.
            let by_id: Option<Vec<_>> = draft.sites.iter().map(|site| self.names.get(&site.key)).collect();
            if draft.flows_by_position && nodes.len() == self.names.network.nodes().len() {
                nodes = self.by_position(nodes.len(), reading)?.into_iter().map(Some).collect();
            } else if let Some(by_id) = by_id {
                reading.warn("the network has none of the file's node names, so nodes were matched by their ids");
                nodes = by_id.into_iter().map(Some).collect();
            }
        }
        let (unit, factor) = draft.flow_unit.map_or((None, 1.0), |(unit, factor)| (Some(unit), factor));
        let (mut empty, mut circular) = (Vec::new(), Vec::new());
        for (flow, number) in draft.flows.into_iter().zip(1..) {
            let label = flow.id.as_deref().map_or(format!("{number}"), |id| format!("`{}`", clipped(id)));
            let [source, target] =
                flow.ends.map(|end| nodes[end].map_or_else(|| self.names.find(&spelled[end].name), Ok));
            let placed = |error: Error| error.at(format!("demand {label}"));
            match [source.map_err(placed)?, target.map_err(placed)?] {
                _ if flow.amount == 0.0 => empty.push(label),
                [source, target] if source == target => circular.push(label),
                ends => self.add(flow.id, ends, converted(flow.amount, factor), None).map_err(placed)?,
            }
        }
        reading.warn_all("demands of 0 were skipped", empty);
        reading.warn_all("demands from a node to itself were skipped", circular);
        self.unit = unit;
        Ok(())
    }

    fn into_demands(self, live_ids: &[String]) -> Result<Vec<Demand>> {
        let numbers = live_ids.iter().filter_map(|id| id.strip_prefix('d')?.parse::<u32>().ok());
        let first = numbers.max().map_or(1, |last| last as usize + 1);
        let mut ids = Ids::default();
        for entry in &self.entries {
            entry.id.as_deref().map_or(Ok(()), |id| ids.claim(id, entry.row))?;
        }
        let demand = |(entry, number): (&Entry, usize)| {
            let id = entry.id.clone().unwrap_or_else(|| ids.unused("d", number));
            Demand::new(id, self.names.of(entry.ends[0]), self.names.of(entry.ends[1]), Gbps(entry.amount))
        };
        Ok(self.entries.iter().zip(first..).map(demand).collect())
    }
}
