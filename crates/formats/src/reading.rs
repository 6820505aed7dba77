//! What a loader is told, and what it tells.

use std::fmt::Display;
use std::path::PathBuf;

use lightloom_core::Km;
use serde::Serialize;

/// What a file may leave unsaid. Each loader uses the fields that concern it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The length of each link whose file gives no way to know it.
    pub default_km: Option<Km>,
    /// Multiplies every rate: 0.001 for a file in Mb/s that does not say so.
    pub scale: Option<f64>,
    /// A built-in name or a file that replaces a scenario's network, before its traffic files are read.
    pub network: Option<PathBuf>,
    /// The ids of the lightpaths in service. Demands without an id are numbered on from them.
    pub live_ids: Vec<String>,
}

/// A value, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What the file holds.
    pub value: T,
    /// How it was read.
    pub reading: Reading,
}

/// An account of how a file was read, in words for people.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The format that the content was recognised as.
    pub format: String,
    /// The unit of the lengths or rates, and whether the file states it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<String>,
    /// Whether a network's links were listed once, or once for each direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Where a network's lengths came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lengths: Option<String>,
    /// What was merged or skipped without any doubt.
    pub notes: Vec<String>,
    /// What was assumed or left out, and may change a result. Each starts with its file.
    pub warnings: Vec<String>,
}

impl Reading {
    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    pub(crate) fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(text.into());
    }

    /// One note for all the `cases`, if there are any.
    pub(crate) fn note_all(&mut self, what: &str, cases: impl IntoIterator<Item: Display>) {
        self.notes.extend(listed(cases).map(|cases| format!("{what}: {cases}")));
    }

    /// One warning for all the `cases`, if there are any.
    pub(crate) fn warn_all(&mut self, what: &str, cases: impl IntoIterator<Item: Display>) {
        self.warnings.extend(listed(cases).map(|cases| format!("{what}: {cases}")));
    }

    /// Takes over the remarks on a file that this one names.
    pub(crate) fn absorb<T>(&mut self, other: Loaded<T>) -> T {
        self.notes.extend(other.reading.notes);
        self.warnings.extend(other.reading.warnings);
        other.value
    }
}

/// The first few `items`, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item: Display>) -> Option<String> {
    let mut items = items.into_iter();
    let first: Vec<String> = items.by_ref().take(5).map(|item| clipped(&item.to_string())).collect();
    match items.count() {
        0 if first.is_empty() => None,
        0 => Some(first.join(", ")),
        more => Some(format!("{} and {more} more", first.join(", "))),
    }
}

/// A user's text, made fit for one line of a message.
pub(crate) fn clipped(text: &str) -> String {
    const MOST: usize = 100;
    let shown = text.chars().take(MOST).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(MOST).map(|_| '…')).collect()
}
