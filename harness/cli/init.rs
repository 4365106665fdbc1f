use super::output::{Status, print};
use crate::design::Role;
use crate::error::Result;
use std::path::PathBuf;

/// Write lcdtb.toml for your sources, guessing the pins
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdtb init rtl/*.v\n  lcdtb init lcd.vhd --top lcd_driver --role host")]
pub(super) struct Arguments {
    /// Verilog, SystemVerilog or VHDL files, or folders of them
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The top module [default: the one that no other uses]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Which end of the bus it is [default: by its ports' directions]
    #[arg(long, value_enum)]
    role: Option<Role>,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        print(&crate::commands::init::init(&self.sources, self.top.as_deref(), self.role)?)
            .map(|()| Status::Passed)
    }
}
