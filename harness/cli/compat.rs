use super::options::JudgeOptions;
use super::output::{Status, print};
use super::project::ProjectOptions;
use crate::bench::Dut;
use crate::commands::compat;
use crate::datasheet::LcdModule;
use crate::error::{Error, Result};
use crate::report::Report;
use std::path::PathBuf;

/// Play the traffic of popular drivers into a controller, and say which of them it works with
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdtb compat lcdtb.toml
  lcdtb compat lcdtb.toml --filter linux --filter rplcd
  lcdtb compat --print rplcd > rplcd.lcd

`lcdtb explain` lists the hosts and their habits.")]
pub(super) struct Arguments {
    /// A design file or a project [default: the bundled core]
    design: Option<PathBuf>,
    /// Play only the hosts whose name contains this, or the one of this name; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Print one host as a script for `lcdtb run`, and play nothing
    #[arg(long, value_name = "HOST", conflicts_with = "filter")]
    print: Option<String>,
    #[command(flatten)]
    judge: JudgeOptions,
    #[command(flatten)]
    project: ProjectOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        match &self.print {
            Some(name) => self.print_script(name),
            None => self.judge.conclude(self.design.as_deref(), || self.job()),
        }
    }

    fn prepare(&self) -> Result<(Vec<LcdModule>, Dut)> {
        let design = self.project.controller(
            self.design.as_deref(),
            &self.judge.simulation,
            "a project to play the hosts into",
        )?;
        let modules: Vec<LcdModule> =
            self.judge.module.modules(&design.choices)?.iter().map(LcdModule::one_controller).collect();
        let dut = Dut::new(&design, &modules[0], self.judge.simulation.seed)?;
        Ok((modules, dut))
    }

    fn print_script(&self, name: &str) -> Result<Status> {
        let hosts = compat::choose(&[name.to_owned()])?;
        let [host] = hosts[..] else {
            return Err(Error::unknown("host", name, hosts.iter().map(|host| host.name)));
        };
        print(&compat::script(host, &self.prepare()?.1)).map(|()| Status::Passed)
    }

    fn job(&self) -> Result<Vec<Report>> {
        let hosts = compat::choose(&self.filter)?;
        let (modules, dut) = self.prepare()?;
        let design_flags = self.project.for_run(self.design.as_deref());
        let play = |module: &LcdModule| {
            compat::compat(
                &hosts,
                &dut.for_module(module),
                &self.judge.evidence(&design_flags, module, modules.len()),
            )
        };
        modules.iter().map(play).collect()
    }
}
