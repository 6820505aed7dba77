//! The `lightloom` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(lightloom::run(std::env::args_os().skip(1)))
}
