//! Where a result goes, and in which format.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use lightloom_core::{Error, Result};
use lightloom_formats::{check_writable, write_atomically};
use serde::Serialize;

use crate::console::harmless;

/// Extensions that promise something other than plain text.
const TELLING_EXTENSIONS: &[&str] =
    &["gml", "graphml", "htm", "html", "lp", "ods", "pdf", "png", "svg", "toml", "xls", "xlsx", "xml", "yaml", "yml"];

/// The formats that one command can write.
pub(crate) trait Formats: ValueEnum + Copy + Default + Send + Sync + 'static {
    /// The format that a file's extension, in lower case, asks for.
    fn of_extension(extension: &str) -> Option<Self> {
        Self::from_str(extension, false).ok()
    }
}

/// The formats that every result has.
#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Table,
    Json,
    Csv,
}

impl Formats for Format {}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArguments<F: Formats = Format> {
    /// What to write [default: by the extension of --out, or else the first of these]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<F>,
    /// Write to this file, whole or not at all, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

impl<F: Formats> OutputArguments<F> {
    /// The format to write. Call it before long work: it also finds a file that cannot be written.
    pub(crate) fn prepare(&self) -> Result<F> {
        self.prepare_or(F::default())
    }

    /// The same, with another format for when the user has implied none.
    pub(crate) fn prepare_or(&self, otherwise: F) -> Result<F> {
        self.out.iter().try_for_each(check_writable)?;
        let extension = self.out.as_deref().and_then(Path::extension).unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        match self.format.or_else(|| F::of_extension(&extension)) {
            None if TELLING_EXTENSIONS.contains(&extension.as_str()) => {
                let names = F::value_variants().iter().filter_map(F::to_possible_value);
                let names: Vec<String> = names.map(|value| value.get_name().to_owned()).collect();
                let remedy = format!("use another extension, or give --format {}", names.join("|"));
                Err(Error::new(format!("this command has no format for a .{extension} file"), remedy).at("--out"))
            }
            format => Ok(format.unwrap_or(otherwise)),
        }
    }

    /// Writes to `--out`, or else to standard output.
    pub(crate) fn write(&self, content: impl AsRef<[u8]>) -> Result<()> {
        match self.out.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => write_atomically(path, content),
            None => print(content),
        }
    }
}

/// Writes to standard output. A closed pipe is no error.
pub(crate) fn print(content: impl AsRef<[u8]>) -> Result<()> {
    const STANDARD_OUTPUT: &str = "/dev/stdout";
    if !io::stdout().is_terminal() {
        return write_atomically(STANDARD_OUTPUT, content);
    }
    let text = str::from_utf8(content.as_ref());
    let text = text.map_err(|_| Error::new("this format is not text for a terminal", "give --out FILE"))?;
    write_atomically(STANDARD_OUTPUT, text.lines().map(|line| harmless(line) + "\n").collect::<String>())
}

/// A document as the commands write it.
pub(crate) fn json(document: &impl Serialize) -> Result<String> {
    let text = serde_json::to_string_pretty(document);
    Ok(text.map_err(|error| Error::new(error.to_string(), "choose another format"))? + "\n")
}

/// A file, and the flag that names it.
pub(crate) type Named<'a> = (&'a str, &'a Option<PathBuf>);

/// Refuses `outputs` that cannot be written, or that would replace one another or one of the `inputs`.
pub(crate) fn check_files(outputs: &[Named], inputs: &[Named]) -> Result<()> {
    let prints = |(flag, path): &&Named| path.as_deref().map_or(*flag == "--out", |path| path == Path::new("-"));
    if let Some((flag, _)) = outputs.iter().filter(prints).nth(1) {
        return Err(Error::new("two results would go to standard output", format!("give {flag} a file")));
    }
    for (place, (flag, path)) in outputs.iter().enumerate() {
        let Some(path) = path else { continue };
        check_writable(path)?;
        let is_same = |(_, other): &&Named| other.as_deref().is_some_and(|other| is_same_file(path, other));
        if let Some((other, _)) = outputs[..place].iter().chain(inputs).find(is_same) {
            let problem = format!("{other} and {flag} name the same file");
            return Err(Error::new(problem, format!("give {flag} another one")).at(path.display()));
        }
    }
    Ok(())
}

/// Whether two paths lead to one regular file, which need not exist yet.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| match fs::canonicalize(path) {
        _ if path == Path::new("-") => None,
        Ok(path) => path.is_file().then_some(path),
        Err(_) => Some(fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?.join(path.file_name()?)),
    };
    resolved(a).is_some_and(|a| Some(a) == resolved(b))
}
