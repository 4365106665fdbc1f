use super::options::{InternalsOption, ModuleOptions, SimulationOptions};
use super::output::{Format, OutputOptions, Status, print};
use crate::bench::Dut;
use crate::datasheet::{LcdModule, Requirement};
use crate::error::Result;
use crate::parallel;
use crate::report::Report;
use crate::suite::{self, Evidence, Selection, Shard};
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
    /// A design file, as `lcdtb init` writes [default: the bundled core]
    design: Option<PathBuf>,
    /// Name the tests, and run none
    #[arg(long)]
    list: bool,
    /// Run only the tests whose name contains this; may be repeated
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
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    dump: InternalsOption,
    #[command(flatten)]
    module: ModuleOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        if self.list { self.name_tests() } else { self.output.conclude(self.job()) }
    }

    fn prepare(&self) -> Result<(Vec<LcdModule>, Dut, Selection)> {
        let design = self.simulation.load_design(self.design.as_deref())?;
        let modules = self.module.modules(&design.choices)?;
        let modules: Vec<LcdModule> = modules.iter().map(LcdModule::one_controller).collect();
        let dut = Dut::new(&design, &modules[0], self.simulation.seed)?;
        Ok((
            modules,
            dut,
            Selection { filters: self.filter.clone(), shard: self.shard, random_transfers: self.random },
        ))
    }

    fn name_tests(&self) -> Result<Status> {
        let (_, dut, selection) = self.prepare()?;
        let tests = suite::list(&dut, &selection)?;
        print(&match self.output.format {
            Format::Text => tests.iter().map(|test| format!("{}\n", test.name)).collect(),
            Format::Json => format!("{:#}\n", suite::Listed::json(&tests)),
        })?;
        Ok(Status::Passed)
    }

    fn job(&self) -> Result<Vec<Report>> {
        let named = self.require.iter().map(|name| Requirement::named(name)).collect::<Result<Vec<_>>>()?;
        let (modules, dut, selection) = self.prepare()?;
        let required = [named.concat(), dut.design.required.clone()].concat();
        let verify = |module: &LcdModule| {
            let evidence = Evidence {
                folder: &self.output.waves,
                program: std::env::args_os()
                    .next()
                    .map_or("lcdtb".to_owned(), |name| name.to_string_lossy().into_owned()),
                run_flags: self.run_flags(module),
                default_seed: SimulationOptions::DEFAULT_SEED,
                suffix: if modules.len() > 1 { format!("-{}", module.profile.name) } else { String::new() },
                internals: self.dump.internals,
            };
            let jobs = self.jobs.map_or_else(parallel::cores, NonZeroUsize::get);
            let options = suite::Options {
                selection: &selection,
                jobs,
                fail_fast: self.fail_fast,
                shrinks: !self.no_shrink,
                cold: self.cold,
                required: &required,
                evidence: Some(evidence),
            };
            suite::verify(&dut.for_module(module), &options)
        };
        modules.iter().map(verify).collect()
    }

    fn run_flags(&self, module: &LcdModule) -> Vec<String> {
        let mut flags = Vec::new();
        flags.extend(
            self.design.iter().flat_map(|design| ["--design".to_owned(), design.display().to_string()]),
        );
        flags.extend(self.module.flags_for(module));
        flags.extend(self.simulation.no_shortcuts.then(|| "--no-shortcuts".to_owned()));
        flags.extend(
            self.simulation.simulator.iter().flat_map(|one| ["--simulator", one.name()]).map(str::to_owned),
        );
        if self.output.waves.as_os_str() != OutputOptions::DEFAULT_WAVES {
            flags.extend(["--waves".to_owned(), self.output.waves.display().to_string()]);
        }
        flags
    }
}
