//! The crate as its users call it.

mod samples;

use lightloom_core::Km;
use lightloom_formats::Options;

fn default_km(km: f64) -> Options {
    let mut options = Options::default();
    options.default_km = Some(Km(km));
    options
}

fn close(value: f64, wanted: f64, tolerance: f64) -> bool {
    (value - wanted).abs() <= tolerance
}
