//! Columns of text, aligned for a terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::console::harmless;

/// One long name should not push every other row off the screen.
const WIDEST_PADDING: usize = 60;

/// A table of `rows`, built a column at a time. A column whose cells are all empty is left out.
pub(crate) struct Table<'a, R> {
    rows: &'a [R],
    /// Each is its header, then its cells.
    columns: Vec<Vec<String>>,
}

impl<'a, R> Table<'a, R> {
    pub(crate) fn new(rows: &'a [R]) -> Self {
        Self { rows, columns: Vec::new() }
    }

    /// A column aligned to the left.
    pub(crate) fn text<T: fmt::Display>(self, header: &str, cell: impl Fn(&'a R) -> T) -> Self {
        let cells = self.cells(cell);
        self.column(header.to_owned(), cells)
    }

    /// A column aligned on the units digit of the number that each cell starts with.
    pub(crate) fn number<T: fmt::Display>(self, header: &str, cell: impl Fn(&'a R) -> T) -> Self {
        let cells = on_units(self.cells(cell));
        let indent = header.width().saturating_sub(widest(&cells));
        let cells = cells.into_iter().map(|cell| if cell.is_empty() { cell } else { " ".repeat(indent) + &cell });
        let cells: Vec<String> = cells.collect();
        let header = " ".repeat(widest(&cells).saturating_sub(header.width())) + header;
        self.column(header, cells)
    }

    /// A column of numbers, each followed by its interval.
    pub(crate) fn estimate(self, header: &str, cell: impl Fn(&'a R) -> [String; 2]) -> Self {
        let (means, intervals): (Vec<_>, Vec<_>) = self.rows.iter().map(|row| cell(row).into()).unzip();
        let means = on_units(means);
        let width = widest(&means);
        let joined = |(mean, interval): (&String, String)| format!("{mean:width$} {interval}").trim_end().to_owned();
        let cells = means.iter().zip(intervals).map(joined).collect();
        self.column(header.to_owned(), cells)
    }

    fn cells<T: fmt::Display>(&self, cell: impl Fn(&'a R) -> T) -> Vec<String> {
        self.rows.iter().map(|row| harmless(&cell(row).to_string())).collect()
    }

    fn column(mut self, header: String, mut cells: Vec<String>) -> Self {
        if cells.iter().any(|cell| !cell.is_empty()) {
            cells.insert(0, harmless(&header));
            self.columns.push(cells);
        }
        self
    }
}

fn widest(cells: &[String]) -> usize {
    cells.iter().map(|cell| cell.width()).max().unwrap_or(0).min(WIDEST_PADDING)
}

fn on_units(cells: Vec<String>) -> Vec<String> {
    let whole_part = |cell: &str| cell.find(|c: char| !c.is_ascii_digit() && !"+-,".contains(c)).unwrap_or(cell.len());
    let longest = cells.iter().map(|cell| whole_part(cell)).max().unwrap_or(0);
    let aligned = |cell: String| if cell.is_empty() { cell } else { " ".repeat(longest - whole_part(&cell)) + &cell };
    cells.into_iter().map(aligned).collect()
}

impl<R> fmt::Display for Table<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths: Vec<usize> = self.columns.iter().map(|column| widest(column)).collect();
        for row in 0..self.columns.first().map_or(0, Vec::len) {
            let padded = |(column, width): (&Vec<String>, &usize)| {
                column[row].clone() + &" ".repeat(width.saturating_sub(column[row].width()) + 2)
            };
            writeln!(f, "{}", self.columns.iter().zip(&widths).map(padded).collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
