//! Tables that a spreadsheet opens safely.

use crate::table::needs_guard;

/// A cell of a table. Make one with `into()` from text, a number, or an `Option` of either.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Text, which stays text in a spreadsheet.
    Text(String),
    /// A number, written with all its digits.
    Number(f64),
    /// Nothing.
    Empty,
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

macro_rules! from_number {
    ($($number:ty),*) => {$(
        impl From<$number> for Cell {
            fn from(number: $number) -> Self {
                Self::Number(number as f64)
            }
        }
    )*};
}
from_number!(f64, i32, u32, u64, usize);

/// A table as CSV with `\n` line ends.
///
/// Text that a spreadsheet would run as a formula gets a `'` before it, which this crate's loaders take off again.
///
/// ```
/// let rows = [["=A1".into(), (-284).into()]];
/// assert_eq!(lightloom_formats::table_to_csv(&["id", "n"], rows), "id,n\n'=A1,-284\n");
/// ```
pub fn table_to_csv(header: &[&str], rows: impl IntoIterator<Item: IntoIterator<Item = Cell>>) -> String {
    let mut text = line(header.iter().map(|&name| name.into()));
    text.extend(rows.into_iter().map(line));
    text
}

fn line(cells: impl IntoIterator<Item = Cell>) -> String {
    cells.into_iter().map(field).collect::<Vec<_>>().join(",") + "\n"
}

fn field(cell: Cell) -> String {
    let text = match cell {
        Cell::Text(text) if needs_guard(&text) => format!("'{text}"),
        Cell::Text(text) => text,
        Cell::Number(number) => return number.to_string(),
        Cell::Empty => return String::new(),
    };
    // Quoted beyond what CSV asks: where `;` or a tab parts the cells, a formula could start after one.
    if text.contains([',', ';', '\t', '|', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
