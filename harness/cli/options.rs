//! The flags that several commands share, and that choose no output.

use super::output::{Format, OutputOptions, Status, print};
use super::watch::WatchOption;
use crate::commands::run::Internals;
use crate::datasheet::{Frequency, LcdModule, ModuleChoices, Profile, Rom, Size};
use crate::design::{Design, Simulator, SimulatorChoice, Waiver};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::report::Report;
use crate::session::Log;
use crate::suite::Evidence;
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "The module")]
pub(super) struct ModuleOptions {
    /// The datasheet to judge by: a name from `lcdtb profiles`, a TOML file, or `all` [default: hd44780u]
    #[arg(long, value_name = "NAME|FILE|all")]
    profile: Option<String>,
    /// Columns and rows, such as 20x4 [default: the profile's]
    #[arg(long)]
    size: Option<Size>,
    /// The character ROM: a00 or a02 [default: a00]
    #[arg(long)]
    rom: Option<Rom>,
    /// The controller's oscillator [default: 270kHz]
    #[arg(long, value_name = "FREQUENCY")]
    fosc: Option<Frequency>,
}

#[derive(clap::Args)]
pub(super) struct SimulationOptions {
    /// Sets the registers' values at power-on, and the random tests of `verify`
    #[arg(long, value_name = "N", default_value_t = Self::DEFAULT_SEED)]
    pub(super) seed: u64,
    /// Simulate the plain, slow way: every clock edge through the scheduler, no saved states, no faster oscillator
    #[arg(long)]
    pub(super) no_shortcuts: bool,
    /// What simulates your RTL [default: the design file's, or else verilator for Verilog and ghdl for VHDL]
    #[arg(long, value_enum, value_name = "NAME")]
    pub(super) simulator: Option<Simulator>,
    /// Report this rule or requirement, but do not fail on it; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',', help_heading = "Output")]
    waive: Vec<String>,
}

impl SimulationOptions {
    pub(super) const DEFAULT_SEED: u64 = 1;

    /// Flags override the design's choices, and add to its waivers.
    pub(super) fn apply_to(&self, mut design: Design) -> Result<Design> {
        for name in &self.waive {
            let kind = FindingKind::waivable(name.trim()).map_err(|error| error.about("--waive"))?;
            if design.waiver(kind).is_none() {
                design.waivers.push(Waiver { kind, reason: "named by --waive".to_owned() });
            }
        }
        let simulator = self.simulator.map(SimulatorChoice::Named).or(design.simulator.clone());
        Ok(Design { shortcuts: !self.no_shortcuts, simulator, ..design })
    }
}

// What every command has that simulates a design and judges it.
#[derive(clap::Args)]
pub(super) struct JudgeOptions {
    #[command(flatten)]
    pub(super) simulation: SimulationOptions,
    #[command(flatten)]
    pub(super) dump: InternalsOption,
    #[command(flatten)]
    pub(super) module: ModuleOptions,
    #[command(flatten)]
    pub(super) output: OutputOptions,
    #[command(flatten)]
    pub(super) watch: WatchOption,
}

#[derive(clap::Args)]
pub(super) struct InternalsOption {
    /// When the waves also hold the design's own signals
    #[arg(long, value_enum, value_name = "WHEN", default_value_t)]
    pub(super) internals: Internals,
}

#[derive(clap::Args)]
pub(super) struct LogOptions {
    /// List every transfer, decoded, with its time
    #[arg(long)]
    log: bool,
    /// Show each settled screen in turn
    #[arg(long)]
    pub(super) screens: bool,
}

impl LogOptions {
    pub(super) fn destination(&self, format: Format) -> Log {
        match format {
            _ if !self.log => Log::Nowhere,
            Format::Text => Log::Printed(print),
            Format::Json => Log::Kept,
        }
    }
}

impl JudgeOptions {
    /// Does the job, and writes its outputs. `named` is the design file or the project.
    pub(super) fn conclude(
        &self,
        named: Option<&Path>,
        job: impl Fn() -> Result<Vec<Report>>,
    ) -> Result<Status> {
        self.watch.repeat(named, &self.output, job)
    }

    /// Where failing scripts go, under one of `module_count` modules. `design_flags` name the design to `lcdtb run`.
    pub(super) fn evidence(
        &self,
        design_flags: &[String],
        module: &LcdModule,
        module_count: usize,
    ) -> Evidence<'_> {
        Evidence {
            folder: &self.output.waves,
            program: crate::program::name(),
            run_flags: [design_flags, &self.run_flags(module)].concat(),
            default_seed: SimulationOptions::DEFAULT_SEED,
            suffix: if module_count > 1 { format!("-{}", module.profile.name) } else { String::new() },
            internals: self.dump.internals,
        }
    }

    /// The flags that make `lcdtb run` simulate in the same way.
    fn run_flags(&self, module: &LcdModule) -> Vec<String> {
        let mut flags = self.module.flags_for(module);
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

impl ModuleOptions {
    /// One module, or one for each built-in profile. Flags override the design file's choices.
    pub(super) fn modules(&self, design: &ModuleChoices) -> Result<Vec<LcdModule>> {
        let flags = ModuleChoices { profile: None, size: self.size, rom: self.rom, fosc: self.fosc };
        let (profiles, size) = match self.profile.as_deref() {
            None => return Ok(vec![flags.or(design).module()?]),
            // The same screen under every profile, so that only the limits differ.
            Some(name) if Profile::means_all(name) => {
                (Profile::built_in()?, Some(flags.or(design).module()?.size))
            }
            Some(name) => (Profile::named(name)?, self.size),
        };
        let choices = |profile: Profile| ModuleChoices { profile: Some(profile), size, ..flags.clone() };
        profiles.into_iter().map(|profile| choices(profile).or(design).module()).collect()
    }

    /// The flags that choose this one of `modules` again.
    pub(super) fn flags_for(&self, module: &LcdModule) -> Vec<String> {
        let is_all = self.profile.as_deref().is_some_and(Profile::means_all);
        let values = [
            ("--profile", if is_all { Some(module.profile.name.clone()) } else { self.profile.clone() }),
            (
                "--size",
                (self.size.is_some() || is_all && module.size != module.profile.size)
                    .then(|| module.size.to_string()),
            ),
            ("--rom", self.rom.map(|rom| rom.to_string())),
            ("--fosc", self.fosc.map(|fosc| fosc.to_string().replace(' ', ""))),
        ];
        values.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten().collect()
    }
}
