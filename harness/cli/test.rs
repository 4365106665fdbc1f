use super::host::HostOptions;
use super::options::JudgeOptions;
use super::output::{Format, Status, print, say};
use super::project::{Found, ProjectOptions};
use super::verify::SuiteOptions;
use crate::design::{Design, Role};
use crate::error::{Error, Result};
use crate::report::{Report, text};
use std::path::PathBuf;

/// Give the verdict on a project: work out its top, clocks and pins, and test it as a driver or as a controller
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdtb test
  lcdtb test board/lcd.qsf --expect \"Hello\"
  lcdtb test rtl --top lcd_driver --clock 27MHz")]
pub(super) struct Arguments {
    /// A folder, a project file, a source file or a design file
    #[arg(default_value = ".")]
    path: PathBuf,
    #[command(flatten)]
    project: ProjectOptions,
    #[command(flatten, next_help_heading = "For a driver")]
    host: HostOptions,
    #[command(flatten, next_help_heading = "For a controller")]
    suite: SuiteOptions,
    #[command(flatten, next_help_heading = "The simulation")]
    judge: JudgeOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        self.judge.conclude(Some(&self.path), || self.job())
    }

    fn job(&self) -> Result<Vec<Report>> {
        let found = self.project.find(&self.path, &self.judge.simulation, &self.host.set)?;
        let mut notes = Vec::new();
        if let Found::Guessed(draft) = &found {
            notes.clone_from(&draft.notes);
            if self.judge.output.format == Format::Text {
                print(&text::assumptions(&draft.conditions))?;
            }
        }
        let mut reports = found.design().and_then(|design| self.reports(design));
        match &mut reports {
            Ok(reports) => {
                reports.iter_mut().for_each(|report| drop(report.notes.splice(0..0, notes.iter().cloned())))
            }
            Err(_) => notes.iter().for_each(|note| say(&format!("note: {note}"))),
        }
        reports
    }

    fn reports(&self, design: Design) -> Result<Vec<Report>> {
        let design = self.judge.simulation.apply_to(design)?;
        let (kind, unfit_flag) = match design.role {
            Role::Host => ("driver", self.suite.check_flag()),
            Role::Controller => ("controller", self.host.check_flag()),
        };
        if let Some(flag) = unfit_flag {
            return Err(Error::new(format!("`{}` is a {kind}, and {flag} is not for one", design.name)));
        }
        match design.role {
            Role::Host => self.host.reports(design, &self.judge),
            Role::Controller => {
                self.suite.reports(&design, &self.project.for_run(Some(&self.path)), &self.judge)
            }
        }
    }
}
