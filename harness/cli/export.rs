use super::output::{Status, print};
use crate::error::Result;
use std::path::PathBuf;

/// Write the bundled core's Verilog, ROM files and design file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdtb export lcdc && lcdtb verify lcdc/lcdtb.toml")]
pub(super) struct Arguments {
    /// The folder to write to; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        print(&crate::commands::init::export(&self.folder)?).map(|()| Status::Passed)
    }
}
