use super::options::{JudgeOptions, LogOptions};
use super::output::Status;
use super::project::ProjectOptions;
use crate::commands::host::{self, Request};
use crate::datasheet::{Size, Time};
use crate::design::{Design, Stimulus};
use crate::error::Result;
use crate::project;
use crate::report::Report;
use std::path::PathBuf;

/// Simulate your LCD driver's RTL against the model, and judge it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdtb host lcdtb.toml
  lcdtb host lcdtb.toml --for 1s --set button=1@200ms --set button=0@250ms --expect \"Count: 1\"
  lcdtb host lcdtb.toml --for 100ms --profile all")]
pub(super) struct Arguments {
    /// A design file with role = "host", or a project
    design: PathBuf,
    #[command(flatten)]
    host: HostOptions,
    #[command(flatten)]
    judge: JudgeOptions,
    #[command(flatten)]
    project: ProjectOptions,
}

#[derive(clap::Args)]
pub(super) struct HostOptions {
    /// How long to simulate, such as 100ms [default: until the screen has settled]
    #[arg(long = "for", value_name = "TIME")]
    duration: Option<Time>,
    /// How long the supply had been up when the design's reset ended
    #[arg(long, value_name = "TIME", default_value = "0s")]
    powered_for: Time,
    /// Change an input at a time; may be repeated
    #[arg(long, value_name = "PORT=VALUE@TIME")]
    pub(super) set: Vec<Stimulus>,
    /// A row that the screen must show at the end; repeat it for each row from the top
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    expect: Vec<String>,
    #[command(flatten)]
    log: LogOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        let design = || self.project.design(&self.design, &self.judge.simulation, &self.host.set);
        let job = || self.host.reports(design()?, &self.judge);
        self.judge.conclude(Some(&self.design), job)
    }
}

impl HostOptions {
    /// A flag that asks for a check, and so must not be ignored.
    pub(super) fn check_flag(&self) -> Option<&'static str> {
        [("--expect", self.expect.is_empty()), ("--set", self.set.is_empty())]
            .into_iter()
            .find(|flag| !flag.1)
            .map(|flag| flag.0)
    }

    pub(super) fn reports(&self, mut design: Design, judge: &JudgeOptions) -> Result<Vec<Report>> {
        design.pin_sources = design.rtl.as_ref().map(project::pin_sources).unwrap_or_default();
        design.rtl.iter_mut().for_each(|rtl| rtl.add_stimuli(self.set.iter().cloned()));
        if !self.expect.is_empty() {
            design.expected_rows.clone_from(&self.expect);
        }
        if design.has_second_enable() {
            design.choices.size.get_or_insert(Size::TWO_CONTROLLERS);
        }
        let request = Request {
            duration: self.duration,
            powered_for: self.powered_for,
            seed: judge.simulation.seed,
            log: self.log.destination(judge.output.format),
            screens: self.log.screens,
            waves: &judge.output.waves,
            internals: judge.dump.internals,
        };
        host::host(&design, &judge.module.modules(&design.choices)?, &request)
    }
}
