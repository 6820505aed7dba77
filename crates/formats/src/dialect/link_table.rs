//! Networks in tables: lists of links with or without a header or counts, distance matrices, and sheets of nodes.

use std::collections::{BTreeSet, HashMap, HashSet};

use lightloom_core::{Error, Result};

use super::gnpy;
use super::link_ends::Ends;
use crate::draft::{Draft, Listing, Site, Span};

use crate::reading::{Reading, clipped};
use crate::table::vocabulary::{LATITUDE, LENGTH, LINK_ID, LINK_NAME, LONGITUDE, NOT_LENGTH, SOURCE, TARGET};
use crate::table::{Layout, Matrix, Quantity, Row, Table};

pub(crate) fn read(sheets: &[Table], reading: &mut Reading) -> Result<Draft> {
    if let Some(draft) = gnpy::read_workbook(sheets)? {
        return Ok(draft);
    }
    let fits = |sheet: &Table| sheet.has_columns(&[&SOURCE, &TARGET, &LENGTH]) || Matrix::find(sheet).is_some();
    let table = Table::choose(sheets, "link edge fib span dist topo network", fits, reading);
    let mut ends = Ends::default();
    if let Some(matrix) = Matrix::find(table) {
        reading.format += ", a distance matrix";
        return read_matrix(&matrix);
    }
    reading.format += ", a list of links";
    let is_of_nodes = |sheet: &&Table| !std::ptr::eq(*sheet, table) && sheet.has_columns(&[&LONGITUDE, &LATITUDE]);
    if let Some(nodes) = sheets.iter().find(is_of_nodes) {
        ends.list(nodes)?;
    }
    read_list(Layout::new(table, &[&SOURCE, &TARGET, &LENGTH, &LINK_ID])?, ends)
}

/// How the account words the `unit` that a column or attribute states.
pub(super) fn length_unit(unit: &str, is_bare: bool) -> String {
    match Quantity::Length.factor(unit) {
        _ if is_bare => "km, assumed".to_owned(),
        None | Some(1.0) => "km".to_owned(),
        Some(_) => format!("{unit}, converted to km"),
    }
}

fn read_matrix(matrix: &Matrix) -> Result<Draft> {
    let (mut draft, mut about) = (Draft::new("", Listing::Unstated), Reading::default());
    for node in 0..matrix.size {
        draft.add_site(Site::new(
            matrix.names.as_ref().map_or((node + 1).to_string(), |names| names[node].to_owned()),
        ))?;
    }
    let numbers = matrix.numbers(Quantity::Length);
    let mut stand_ins = BTreeSet::new();
    matrix.each(&numbers, &mut about, |ends, km| {
        if km >= 9_999.0 && km.to_string().bytes().all(|digit| digit == b'9') {
            stand_ins.insert(km.to_string());
            return Ok(());
        }
        draft.add_span(Span::new(ends, Some(km)))
    })?;
    about.warn_all("these values were taken to mean no link", stand_ins);
    if numbers.any_bare() && draft.spans.iter().all(|span| span.km == Some(1.0)) {
        draft.spans.iter_mut().for_each(|span| span.km = None);
    }
    if matrix.names.is_none() {
        about.note("the nodes are numbered from 1, in the order of the rows");
    }
    about.units = Some(length_unit("", numbers.any_bare()));
    draft.about_links = about;
    Ok(draft)
}

fn read_list(mut layout: Layout, mut ends: Ends) -> Result<Draft> {
    let counts = take_counts(&mut layout);
    let (source, target) = (layout.take(&SOURCE)?, layout.take(&TARGET)?);
    let (length, id) = (layout.take(&LENGTH)?, layout.take(&LINK_ID)?);
    let name = layout.take(&LINK_NAME)?;
    let [source, target] = layout.ends_or_guess([source, target], 2, &mut ends.draft.about_links)?;
    let length =
        length.or_else(|| layout.guess_number(target, &NOT_LENGTH, "length in km", &mut ends.draft.about_links));
    layout.drop_margin_notes();
    let numbers = layout.numbers(length, Quantity::Length);
    if ends.draft.sites.is_empty() {
        ends.number_in_order(&layout.body, [source, target])?;
    }
    let mut ids = HashMap::new();
    for &row in &layout.body {
        row.read(|| {
            let pair = [ends.find(row.name(source, "source")?, row)?, ends.find(row.name(target, "target")?, row)?];
            if pair[0] == pair[1] {
                let problem = format!("source and target are both `{}`", clipped(row.cell(source)));
                return Err(Error::new(problem, "correct one end, or remove the row"));
            }
            let [id, name] = [id, name].map(|column| Some(row.cell(column)).filter(|cell| !cell.is_empty()));
            if let Some((earlier, other)) = id.and_then(|id| ids.insert(id, (row.number(), pair)))
                && other != [pair[1], pair[0]]
            {
                let problem = format!("the id `{}` is that of row {earlier} too", clipped(id.unwrap_or_default()));
                return Err(Error::new(problem, "give each link its own id"));
            }
            let (id, name, km) = (id.map(String::from), name.map(String::from), numbers.optional(row.cell(length))?);
            ends.draft.add_span(Span { id, name, row: Some(row.number()), ..Span::new(pair, km) })
        })?;
    }
    let respelled = ends.settle_spellings();
    let Ends { mut draft, unlisted, .. } = ends;
    let about = &mut draft.about_links;
    about.warn_all(
        "names that differ only in letter case, width, spacing or a full stop were taken as one node",
        respelled,
    );
    about.warn_all("nodes are missing from the sheet of nodes", unlisted);
    if let Some(column) = length {
        let unit = &layout.labels[column].unit;
        (about.lengths, about.units) = (Some(layout.describe(column)), Some(length_unit(unit, numbers.any_bare())));
        if numbers.any_bare() && !unit.is_empty() {
            about.warn(format!("`{unit}` is no known unit, so the lengths were taken as km"));
        }
    }
    let (nodes, rows) = (draft.sites.len(), draft.spans.len());
    if let Some([stated_nodes, stated_links]) =
        counts.filter(|&[n, m]| n != nodes || (m != rows && m.saturating_mul(2) != rows))
    {
        about.warn(format!(
            "the file counts {stated_nodes} nodes and {stated_links} links, but lists {nodes} and {rows}"
        ));
    }
    layout.account(about);
    Ok(draft)
}

/// Takes the numbers of nodes and links, on one line or two, from the top of a list without a header.
fn take_counts(layout: &mut Layout) -> Option<[usize; 2]> {
    let whole = |rows: &[Row]| -> Option<Vec<usize>> {
        rows.iter().flat_map(|row| row.cells()).map(|cell| cell.parse().ok()).collect()
    };
    if let Some(Ok(counts)) = whole(&layout.above).map(<[usize; 2]>::try_from) {
        layout.above.clear();
        return Some(counts);
    }
    // Without lengths the counts look like a link, but one from the number of nodes.
    let (first, rest) = layout.body.split_first().filter(|_| layout.header.is_none() && layout.labels.len() == 2)?;
    let [nodes, links] = whole(&[*first])?.try_into().ok()?;
    let named: HashSet<_> = rest.iter().flat_map(|row| row.cells()).collect();
    let fits = nodes == named.len()
        && (links == rest.len() || links.saturating_mul(2) == rest.len() || !named.contains(first.cell(1)));
    fits.then(|| layout.body.remove(0)).map(|_| [nodes, links])
}
