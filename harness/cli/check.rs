use super::options::{LogOptions, ModuleOptions, SimulationOptions};
use super::output::{OutputOptions, Status};
use super::project::ProjectOptions;
use crate::bench::Dut;
use crate::commands::check::{self, Request};
use crate::datasheet::{Frequency, LcdModule, Profile, Size, Time};
use crate::error::Result;
use crate::report::Report;
use crate::trace::{self, I2cAddress, PinChoice, Recording};
use std::path::PathBuf;

/// Judge a recorded bus, and show its screen
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdtb check dump.vcd --powered-for 0s
  lcdtb check capture.sr --size 20x4 --log --replay
  lcdtb check logic.csv --pin rs=D0 --pin e=D1 --pin db=D5,D4,D3,D2 --profile all
  sigrok-cli -d fx2lafw --time 2s -O vcd | lcdtb check -")]
pub(super) struct Arguments {
    /// A VCD, FST, GHW, sigrok .sr or CSV file, or - for standard input
    trace: PathBuf,
    /// Which signal a pin is: e, e2, rs, rw, db, db0-db7, db_in, db_out, db_oe, sda, scl, ser, srclk or rclk [default: found by name, or from the traffic]
    #[arg(long, value_name = "PIN=NAME")]
    pin: Vec<PinChoice>,
    /// How often the instrument sampled [default: what the file says]
    #[arg(long, value_name = "FREQUENCY")]
    sample_rate: Option<Frequency>,
    /// How long the supply had been up at time zero [default: unknown]
    #[arg(long, value_name = "TIME")]
    powered_for: Option<Time>,
    /// The display was already initialised, even if the first pulses look like an initialisation
    #[arg(long, conflicts_with = "powered_for")]
    mid_stream: bool,
    /// The address of an I2C backpack [default: the one in 0x20-0x27 or 0x38-0x3F that is written to]
    #[arg(long, value_name = "ADDRESS")]
    i2c_address: Option<I2cAddress>,
    /// Also play the recording into the controller's RTL, and show that one's screen
    #[arg(long)]
    replay: bool,
    /// A design file or a project, for your own controller to replay into [default: the bundled core]
    #[arg(long)]
    design: Option<PathBuf>,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    log: LogOptions,
    #[command(flatten)]
    module: ModuleOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Status> {
        self.output.conclude(self.job())
    }

    fn job(&self) -> Result<Vec<Report>> {
        let design =
            ProjectOptions::default().controller(self.design.as_deref(), &self.simulation, "--design")?;
        let mut choices = design.choices.clone();
        let mut modules = self.module.modules(&choices)?;
        let is_default = |module: &LcdModule| module.profile.name == Profile::DEFAULT_NAME;
        let featured = modules.iter().position(is_default).unwrap_or(0);
        let options = trace::Options {
            pins: self.pin.clone(),
            sample_rate: self.sample_rate,
            i2c_address: self.i2c_address,
            thresholds: modules[featured].profile.thresholds(),
        };
        let recording = Recording::open(&self.trace, &options)?;
        if recording.has_e2() && choices.size.is_none() {
            choices.size = Some(Size::TWO_CONTROLLERS);
            modules = self.module.modules(&choices)?;
        }
        let replays = self.replay || self.design.is_some();
        let request = Request {
            path: &self.trace,
            design: &design,
            options,
            powered_for: self.powered_for,
            mid_stream: self.mid_stream,
            log: self.log.destination(self.output.format),
            screens: self.log.screens,
            waves: &self.output.waves,
            replay: replays
                .then(|| Dut::new(&design, &modules[featured], self.simulation.seed))
                .transpose()?,
        };
        check::check(recording, &modules, featured, &request)
    }
}
