use super::options::JudgeOptions;
use super::output::{Format, Status, print, say};
use super::project::ProjectOptions;
use crate::bench::Dut;
use crate::datasheet::{LcdModule, Requirement};
use crate::design::Design;
use crate::error::Result;
use crate::parallel;
use crate::report::Report;
use crate::suite::{self, Selection, Shard, Urgency};
use std::num::NonZeroUsize;
use std::path::PathBuf;

const MOST_RANDOM_TRANSFERS: u64 = 100_000_000;

/// Run the conformance suite on a controller
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdtb verify
  lcdtb verify lcdtb.toml --profile all --junit report.xml
  lcdtb verify lcdtb.toml --filter clear/
  lcdtb verify lcdtb.toml --require clear --require busy")]
pub(super) struct Arguments {
    /// A design file or a project [default: the bundled core]
    design: Option<PathBuf>,
    /// Name the tests, and run none
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    suite: SuiteOptions,
    #[command(flatten)]
    judge: JudgeOptions,
    #[command(flatten)]
    project: ProjectOptions,
}

#[derive(clap::Args)]
pub(super) struct SuiteOptions {
    /// Run only the tests whose name contains this, or the one of this name; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// How many transfers the random tests make
    #[arg(long, value_name = "N", default_value_t = suite::DEFAULT_TRANSFERS)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=MOST_RANDOM_TRANSFERS))]
    random: u64,
    /// Fail if this requirement is untested; may be repeated
    #[arg(long, value_name = "NAME|all", value_delimiter = ',')]
    require: Vec<String>,
    /// How many tests run at once [default: the number of cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only part I of N, for a CI matrix
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Start no more tests once one has failed
    #[arg(long)]
    fail_fast: bool,
    /// Report each failure as it was found, with no shrunk script and no waves
    #[arg(long)]
    no_shrink: bool,
    /// Simulate every test from power-on, rather than from a saved state
    #[arg(long)]
    cold: bool,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        if self.list { self.name_tests() } else { self.judge.conclude(self.design.as_deref(), || self.job()) }
    }

    fn name_tests(&self) -> Result<Status> {
        let design = self.design()?;
        let (_, dut, selection) = self.suite.prepare(&design, &self.judge)?;
        let tests = suite::list(&dut, &selection)?;
        print(&match self.judge.output.format {
            Format::Text => tests.iter().map(|test| format!("{}\n", test.name)).collect(),
            Format::Json => format!("{:#}\n", suite::Listed::json(&tests)),
        })?;
        Ok(Status::Passed)
    }

    fn job(&self) -> Result<Vec<Report>> {
        self.suite.reports(&self.design()?, &self.project.for_run(self.design.as_deref()), &self.judge)
    }

    fn design(&self) -> Result<Design> {
        self.project.controller(self.design.as_deref(), &self.judge.simulation, "a project to verify")
    }
}

impl SuiteOptions {
    /// A flag that asks for a check, and so must not be ignored.
    pub(super) fn check_flag(&self) -> Option<&'static str> {
        (!self.require.is_empty()).then_some("--require")
    }

    fn prepare(&self, design: &Design, judge: &JudgeOptions) -> Result<(Vec<LcdModule>, Dut, Selection)> {
        let modules = judge.module.modules(&design.choices)?;
        let modules: Vec<LcdModule> = modules.iter().map(LcdModule::one_controller).collect();
        let design = Design { is_being_edited: judge.watch.watch, ..design.clone() };
        let dut = Dut::new(&design, &modules[0], judge.simulation.seed)?;
        Ok((
            modules,
            dut,
            Selection { filters: self.filter.clone(), shard: self.shard, random_transfers: self.random },
        ))
    }

    /// `design_flags` name the design to `lcdtb run`.
    pub(super) fn reports(
        &self,
        design: &Design,
        design_flags: &[String],
        judge: &JudgeOptions,
    ) -> Result<Vec<Report>> {
        let named = self.require.iter().map(|name| Requirement::named(name)).collect::<Result<Vec<_>>>()?;
        let (modules, dut, selection) = self.prepare(design, judge)?;
        let required = [named.concat(), dut.design.required.clone()].concat();
        let failed_before = judge.watch.failed();
        let announce = |name: &str, message: &str| say(&format!("First failure: {name}: {message}"));
        let verify = |module: &LcdModule| {
            let evidence = judge.evidence(design_flags, module, modules.len());
            let jobs = self.jobs.map_or_else(parallel::cores, NonZeroUsize::get);
            let options = suite::Options {
                selection: &selection,
                jobs,
                fail_fast: self.fail_fast,
                urgency: judge.watch.watch.then_some(Urgency { first: &failed_before, announce: &announce }),
                shrinks: !self.no_shrink,
                cold: self.cold,
                required: &required,
                evidence: Some(evidence),
            };
            suite::verify(&dut.for_module(module), &options)
        };
        modules.iter().map(verify).collect()
    }
}
