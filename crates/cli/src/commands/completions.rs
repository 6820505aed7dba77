use clap::Args;
use clap_complete::Shell;
use lightloom_core::Result;

use super::{Command, Status};
use crate::output::print;

#[derive(Args)]
pub(crate) struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

pub(super) fn run(Arguments { shell }: Arguments) -> Result<Status> {
    // The generator panics if it cannot write, so it is not given the pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::grammar(), "lightloom", &mut script);
    print(script).map(|()| Status::Done)
}
