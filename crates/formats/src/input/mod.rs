//! From a path to bytes, and from bytes to the kind of document that they hold.

mod records;
mod text;
pub(crate) mod tree;
mod workbook;

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use lightloom_core::{Error, Result};

pub(crate) use self::text::line_at;
use crate::limits;
use crate::reading::{Loaded, Reading};
use crate::table::Table;

/// A file's content, decoded but not yet interpreted.
pub(crate) enum Document {
    /// The sheets of a workbook, or a JSON list.
    Tables(Vec<Table>),
    Text(Syntax, String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Json,
    Xml,
    Toml,
    Gml,
    Sndlib,
    Table,
}

/// Opens a file and interprets it; errors and warnings get the file's name.
pub(crate) fn load<T>(path: &Path, interpret: impl FnOnce(Document, &mut Reading) -> Result<T>) -> Result<Loaded<T>> {
    let mut reading = Reading::default();
    let document = bytes_of(path).and_then(|bytes| Document::recognise(bytes, &mut reading));
    let value = document.and_then(|document| interpret(document, &mut reading));
    let value = value.map_err(|error| error.at(path.display()))?;
    for warning in &mut reading.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(Loaded { value, reading })
}

/// The built-in value that `given` names, or `None` if it stands for a file in `folder`.
pub(crate) fn builtin<T>(
    given: &Path,
    folder: &Path,
    names: &[&str],
    make: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<Loaded<T>>> {
    let Some(name) = given.to_str().filter(|name| *name != "-" && !name.contains(['/', '\\', '.'])) else {
        return Ok(None);
    };
    let mut reading = Reading { format: "built in".to_owned(), ..Reading::default() };
    let file = folder.join(name);
    let known = names.iter().find(|known| known.eq_ignore_ascii_case(name.trim()));
    match known {
        None if file.exists() => return Ok(None),
        Some(_) if file.is_file() => {
            reading.warn(format!("{name}: this is the built-in one; write ./{name} for the file"))
        }
        _ => {}
    }
    Ok(Some(Loaded { value: make(known.unwrap_or(&name))?, reading }))
}

/// What to call a network or scenario that does not name itself.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => Error::new("there is no such file", "check the name and the folder"),
        _ if path.is_dir() => Error::new("this is a folder", "give a file"),
        kind => Error::new(format!("cannot read it: {kind}"), "check the file and its permissions"),
    };
    let check_size = |size: u64| match size > limits::FILE_BYTES as u64 {
        true => Err(Error::new(
            format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20),
            "that is the limit, so split it",
        )),
        false => Ok(size as usize),
    };
    let (source, size): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_or(0, |file| file.len());
        (Box::new(file), size)
    };
    let mut bytes = Vec::with_capacity(check_size(size)?);
    source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

impl Document {
    pub fn recognise(bytes: Vec<u8>, reading: &mut Reading) -> Result<Self> {
        if let Some(sheets) = workbook::read(&bytes, reading)? {
            return Ok(Self::Tables(sheets));
        }
        let text = text::decode(bytes, reading)?;
        if text.trim().is_empty() {
            return Err(Error::new("the file is empty", "check that it was saved or exported in full"));
        }
        match Syntax::of(&text) {
            Syntax::Json if text.trim_start().starts_with('[') => {
                Ok(Self::Tables(vec![records::read(&text, reading)?]))
            }
            syntax => Ok(Self::Text(syntax, text)),
        }
    }

    /// The sheets of a workbook, or the one table of a text file; `what` and `most` bound its rows.
    pub fn into_tables(self, what: &str, most: usize, reading: &mut Reading) -> Result<Vec<Table>> {
        match self {
            Self::Tables(sheets) => Ok(sheets),
            Self::Text(Syntax::Table, text) => Ok(vec![Table::parse(text, what, most, reading)?]),
            Self::Text(syntax, _) => Err(Error::new(
                format!("this is {}, not a table of {what}", syntax.name()),
                "give a CSV file or a workbook",
            )),
        }
    }
}

impl Syntax {
    fn of(text: &str) -> Self {
        let is_remark = |line: &&str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
        let mut lines = text.lines().map(str::trim).filter(|line| !is_remark(line));
        let first = lines.next().unwrap_or_default();
        let is_key = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-.\"".contains(c));
        let heading = first.split('#').next().unwrap_or_default().trim_end();
        let is_heading = heading.starts_with('[') && heading.ends_with(']') && {
            let key = heading.trim_matches(['[', ']', ' ']);
            is_key(key) && key.starts_with(char::is_alphabetic)
        };
        let key = first.split_once('=').map(|(key, _)| key.trim());
        let opens = |word: &str, bracket: char| {
            let mut lines = text.lines().take(200).map(str::trim);
            while let Some(line) = lines.next() {
                let rest = line.strip_prefix(word).map(str::trim_start);
                let rest = rest.and_then(|rest| if rest.is_empty() { lines.next() } else { Some(rest) });
                if rest.is_some_and(|rest| rest.starts_with(bracket) && !rest.contains(',')) {
                    return true;
                }
            }
            false
        };
        match first {
            _ if is_heading || key.is_some_and(|key| is_key(key) && key.trim_matches('"') != "sep") => Self::Toml,
            _ if first.starts_with('{') => Self::Json,
            _ if first
                .strip_prefix('[')
                .is_some_and(|rest| rest.is_empty() || rest.trim().starts_with(['{', '[', ']'])) =>
            {
                Self::Json
            }
            _ if first.starts_with('<') && (first.starts_with("<?") || text.trim_end().ends_with('>')) => Self::Xml,
            _ if first.starts_with("?SNDlib") || (opens("NODES", '(') && text.contains("\n)")) => Self::Sndlib,
            _ if first.starts_with("graph [") || opens("graph", '[') => Self::Gml,
            _ => Self::Table,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Xml => "XML",
            Self::Toml => "TOML",
            Self::Gml => "GML",
            Self::Sndlib => "an SNDlib file",
            Self::Table => "a table",
        }
    }
}

/// Refuses text with more values than a tree of them may hold, before any is built. Each of `marks` starts one.
pub(crate) fn check_values(text: &str, marks: [u8; 2], most: usize) -> Result<()> {
    if text.len() <= most {
        return Ok(());
    }
    let count = text.bytes().filter(|&byte| byte == marks[0] || byte == marks[1]).take(most + 1).count();
    limits::check("values in the file", count, most)
}
