//! Which sheet is read, and the account of all in a file that was not.

use lightloom_core::{Error, Result};

use super::cells::{Row, Table, Usage};
use super::header::HEAD_ROWS;
use super::number::is_number;
use crate::hints::{Content, Hints};
use crate::reading::{MOST_PARTS, Reading, clipped, listed_up_to};

impl Table {
    /// Lets `read` take what it wants of the `sheets`, and then tells of every sheet, row and column that it left.
    ///
    /// A [`Layout`](super::Layout) or [`Matrix`](super::Matrix) reports to its table by itself, so no format can forget to.
    pub fn accounting<T>(
        mut sheets: Vec<Table>,
        hints: &Hints,
        reading: &mut Reading,
        read: impl FnOnce(&[Table], &mut Reading) -> Result<T>,
    ) -> Result<T> {
        for sheet in &mut sheets {
            (sheet.hints, sheet.footnotes) = (hints.clone(), sheet.count_footnotes());
        }
        let value = read(&sheets, reading)?;
        let (used, left): (Vec<_>, Vec<_>) = sheets.iter().partition(|sheet| sheet.usage.get() == Usage::Read);
        for sheet in &used {
            let mut remarks = sheet.remarks.take();
            remarks.skip_all("notes under the table were skipped", sheet.footnote_rows().map(Row::quoted));
            if used.len() > 1 {
                let placed = |text: &mut String| *text = format!("sheet {}: {text}", sheet.quoted());
                remarks.warnings.iter_mut().chain(&mut remarks.skipped).for_each(placed);
            }
            reading.merge(remarks);
        }
        let read = listed_up_to(MOST_PARTS, used.iter().map(|sheet| sheet.quoted())).unwrap_or_default();
        let is_settled = hints.all("sheet").any(|hint| used.iter().any(|sheet| sheet.is_called(&hint.value)));
        let (doubtful, other): (Vec<_>, Vec<_>) = left.iter().partition(|sheet| !is_settled && sheet.may_matter());
        if let Some(names) = listed_up_to(MOST_PARTS, doubtful.iter().map(|sheet: &&Table| sheet.quoted())) {
            reading.warn(format!("sheet {read} was read, and not {names}; --sheet NAME chooses"));
        }
        let what = format!("sheet {read} gave the {}, and these sheets did not", hints.content.name());
        reading.skip_all(&what, other.iter().map(|sheet| sheet.quoted()));
        Ok(value)
    }

    /// The sheets to read: those that the user names, or else one that `fits`, and for choice one with a fitting name.
    pub fn choose_all(sheets: &[Table], fits: impl Fn(&Table) -> bool) -> Result<Vec<&Table>> {
        let hints = &sheets[0].hints;
        let mut named = Vec::new();
        for hint in hints.all("sheet") {
            match sheets.iter().find(|sheet| sheet.is_called(&hint.value)) {
                Some(sheet) => named.push((hint, sheet)),
                None if hint.is_binding() => {
                    let known = sheets.iter().filter_map(|sheet| sheet.sheet.as_deref());
                    return Err(Error::unknown("sheet", &hint.value, known).at(&hint.typed));
                }
                None => {}
            }
        }
        // One workbook may hold the network and the demands, so a name need not be meant for this reading of it.
        let any_fits = sheets.len() > 1 && sheets.iter().any(&fits);
        named.retain(|(hint, sheet)| hint.is_binding() || !any_fits || fits(sheet));
        named.iter().for_each(|(hint, _)| _ = hint.follow());
        let is_named = |sheet: &&Table| named.iter().any(|(_, other)| std::ptr::eq(*sheet, *other));
        if !named.is_empty() || sheets.len() == 1 {
            return Ok(sheets.iter().filter(|sheet| named.is_empty() || is_named(sheet)).collect());
        }
        let rank = |sheet: &&Table| {
            let fits = fits(sheet);
            sheet.usage.set(if fits { Usage::PassedOver } else { Usage::Unread });
            (!fits, !sheet.is_named(hints.content.sheet_words()))
        };
        Ok(sheets.iter().min_by_key(rank).into_iter().collect())
    }

    /// The same, where only one can be read.
    pub fn choose(sheets: &[Table], fits: impl Fn(&Table) -> bool) -> Result<&Table> {
        match Self::choose_all(sheets, fits)?[..] {
            [only] => Ok(only),
            _ => {
                let content = sheets[0].hints.content.name();
                let remedy = format!("give --sheet {content}.NAME for that one, and --sheet demands.NAME for demands");
                Err(Error::new(format!("--sheet names several sheets, and one holds the {content}"), remedy))
            }
        }
    }

    /// Marks a sheet that says nothing which the others do not.
    pub fn dismiss(&self) {
        self.usage.set(Usage::Read);
    }

    /// Whether this is the sheet called `name`.
    pub fn is_called(&self, name: &str) -> bool {
        self.sheet.as_ref().is_some_and(|own| own.trim().to_lowercase() == name.to_lowercase())
    }

    fn quoted(&self) -> String {
        format!("`{}`", clipped(self.sheet.as_deref().unwrap_or_default()))
    }

    /// Whether an unread sheet could hold more of what was read.
    fn may_matter(&self) -> bool {
        let is_for = |other: &Content| *other != self.hints.content && self.is_named(other.sheet_words());
        let is_for_another = Content::ALL.iter().any(is_for) || self.is_named("node site eqpt roadm");
        let has_numbers = || self.rows().take(HEAD_ROWS).any(|row| row.filled().any(is_number));
        self.usage.get() == Usage::PassedOver || (!is_for_another && has_numbers())
    }

    /// Marks it as read, and tells of the rows `above` what was: titles, or else what may be data.
    pub(super) fn account_for_top(&self, above: &[Row], has_header: bool) {
        self.usage.set(Usage::Read);
        let is_data = |row: &&Row| row.filled().any(is_number) && (!has_header || row.filled().count() > 2);
        let (data, titles): (Vec<&Row>, Vec<&Row>) = above.iter().partition(is_data);
        let mut remarks = self.remarks();
        let what =
            "rows above the table were not read, and may be another table or matrix, which needs a file of its own";
        remarks.warn_all(what, data.iter().map(|row| row.quoted()));
        remarks.skip_all("rows above the table were skipped", titles.iter().map(|row| row.quoted()));
    }
}
