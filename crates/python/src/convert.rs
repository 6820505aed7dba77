//! Errors, JSON and slot masks, as Python takes them.

use lightloom_core::Error;
use pyo3::PyErr;
use serde::Serialize;
use serde::de::DeserializeOwned;

pyo3::import_exception!(lightloom.errors, InputError);

pub(crate) type Result<T> = std::result::Result<T, Raised>;

/// An exception. Neither `PyErr` nor `Error` is this crate's, so `?` needs a type between them.
pub(crate) struct Raised(PyErr);

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        Self(InputError::new_err(error.to_string()))
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("documents have only text as keys")
}

/// A document, in the bytes that the command writes.
pub(crate) fn to_document(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("documents have only text as keys") + "\n"
}

pub(crate) fn from_json<T: DeserializeOwned>(what: &str, text: &str) -> Result<T> {
    let foreign = |error| Error::new(format!("cannot read the {what}: {error}"), "give what lightloom wrote");
    Ok(serde_json::from_str(text).map_err(foreign)?)
}

/// Writes one cell for each slot of a mask.
pub(crate) fn unpack<T: From<bool>>(words: &[u64], cells: &mut [T]) {
    for (&word, cells) in words.iter().zip(cells.chunks_mut(64)) {
        for (half, cells) in [word as u32, (word >> 32) as u32].into_iter().zip(cells.chunks_mut(32)) {
            // In halves, a bit and a float have one width, so the loop is vectorised.
            cells.iter_mut().zip(BITS).for_each(|(cell, bit)| *cell = T::from(half & bit != 0));
        }
    }
}

const BITS: [u32; 32] = {
    let (mut bits, mut place) = ([0; 32], 0);
    while place < 32 {
        bits[place] = 1 << place;
        place += 1;
    }
    bits
};
