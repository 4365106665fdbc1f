use super::options::{ModuleOptions, SimulationOptions};
use super::output::{OutputOptions, Status};
use super::project::ProjectOptions;
use crate::bench::Dut;
use crate::datasheet::LcdModule;
use crate::error::Result;
use crate::report::Report;
use crate::{parallel, suite};
use std::path::PathBuf;

/// Measure the setup, hold, pulse, read and busy times that a controller really has
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdtb margins\n  lcdtb margins lcdtb.toml --profile all")]
pub(super) struct Arguments {
    /// A design file or a project [default: the bundled core]
    design: Option<PathBuf>,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    module: ModuleOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    project: ProjectOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        self.output.conclude(self.job())
    }

    fn job(&self) -> Result<Vec<Report>> {
        let design =
            self.project.controller(self.design.as_deref(), &self.simulation, "a project to measure")?;
        let modules: Vec<LcdModule> =
            self.module.modules(&design.choices)?.iter().map(LcdModule::one_controller).collect();
        suite::margins(&Dut::new(&design, &modules[0], self.simulation.seed)?, &modules, parallel::cores())
    }
}
