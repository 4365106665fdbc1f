//! Simulates RTL: a design is built once, and then runs as any number of simulations.
//!
//! `Build` and `Sim` are the same for every simulator, and reach it through the traits in `backend`.

#[cfg(feature = "python")]
pub(crate) mod attached;
mod backend;
mod cache;
mod candidates;
mod choice;
mod commanded;
mod ghdl;
mod icarus;
mod linked;
mod ports;
mod running;
mod signals;
mod strobes;
#[cfg(test)]
mod tests;
mod tools;
pub(crate) mod vendor;
#[cfg_attr(not(feature = "verilator"), path = "without_verilator.rs")]
mod verilator;
mod verilog_bench;
mod vhdl_bench;
mod wrapper;

pub(crate) use choice::ports_of;
pub(crate) use ports::{Direction, Port};
pub(crate) use running::{Checkpoint, Misbehaviour, Sim};
pub(crate) use signals::{PanelPins, Query, Recurrence, Watch};
pub(crate) use wrapper::I2cLink;

use crate::bus::Pins;
use crate::datasheet::{Frequency, LcdModule, Severity, Time};
use crate::design::{Capabilities, Condition, Design, OneClock, Probe, Role, Setting, Simulator};
use crate::error::{Error, Result};
use crate::finding::{Check, Finding};
use backend::{BuiltDesign, Cause, Fault, PowerOn};
use running::Latencies;
use signals::Inputs;
use std::sync::{Arc, OnceLock};
use strobes::Adapter;

/// Clocks that a query port may take to answer.
const QUERY_CYCLES: u64 = 8;

/// With a slower clock, GHDL needs less time for a run than Verilator does for a build.
const LEAST_CLOCK_TO_TRANSLATE: Frequency = Frequency::hz(2_000_000);

pub(crate) fn is_worth_translating(design: &Design) -> bool {
    design.simulator.is_none()
        && design.shortcuts
        && design.rtl.as_ref().is_some_and(|rtl| rtl.has_vhdl_top)
        && design.clocks.iter().any(|clock| *clock >= LEAST_CLOCK_TO_TRANSLATE)
}

/// A design that is ready to simulate. Clones share it.
#[derive(Clone)]
pub(crate) struct Build {
    design: Arc<Design>,
    built: Arc<dyn BuiltDesign>,
    traced: Arc<OnceLock<Result<Arc<dyn BuiltDesign>>>>,
    /// The registers start at zero, whatever the seed.
    zeroed: bool,
    note: Option<String>,
    /// About the models of vendor primitives.
    warnings: Vec<String>,
    /// What stopped GHDL, if this is the translation that took its place.
    stop: Option<Finding>,
}

impl Build {
    /// Runs the simulator's tools, unless this is the bundled core or is in the cache.
    pub(crate) fn new(design: &Design) -> Result<Self> {
        let zeroed = design.rtl.as_ref().is_some_and(|rtl| rtl.starts_at_zero);
        let (design, warnings) = vendor::equipped(design)?;
        let design = Arc::new(design);
        let choice::Chosen { built, note } = choice::build(&design)?;
        let build = Self { design, built, traced: Arc::default(), zeroed, note, warnings, stop: None };
        Ok(build.stop_in_reset().and_then(|stop| build.synthesized_after(&stop)).unwrap_or(build))
    }

    /// Only for a simulator that was not chosen by the user, and that lcdtb may therefore replace.
    fn stop_in_reset(&self) -> Option<Finding> {
        let is_replaceable = self.design.simulator.is_none() && self.built.has_four_states();
        let fault = is_replaceable.then(|| self.power_on(1, None).err())??;
        Some(Misbehaviour::from(fault).into())
    }

    /// The same design, able to dump its own signals. It is slower, so it is built only when needed.
    pub(crate) fn with_internals(&self) -> Result<Self> {
        Ok(Self { built: self.traced.get_or_init(|| self.built.traced()).clone()?, ..self.clone() })
    }

    /// Where GHDL has stopped at a value outside its range, the circuit that synthesis makes goes on.
    /// This is that circuit, unless the user chose the simulator.
    pub(crate) fn synthesized_after(&self, stop: &Finding) -> Option<Self> {
        let message = stop.out_of_range.clone().filter(|_| self.design.simulator.is_none())?;
        let reason = "GHDL stopped at a value outside its range";
        let choice::Chosen { built, note } = choice::translated(&self.design, reason).ok()?;
        let stop = Some(Finding { severity: Severity::Warning, message, ..stop.clone() });
        Some(Self { built, note, stop, traced: Arc::default(), ..self.clone() })
    }

    /// For a design that GHDL is slow with: its translation, which may guide a run but gives no verdict.
    /// It is `None` if the user chose the simulator or wants no short cuts.
    pub(crate) fn translation(&self) -> Option<Self> {
        let is_wanted = self.simulator() == Simulator::Ghdl.name() && is_worth_translating(&self.design);
        let built = is_wanted.then(|| verilator::build(&self.design).ok())??;
        Some(Self { built, traced: Arc::default(), ..self.clone() })
    }

    /// The same design with every register starting at zero, unless that is how it starts already.
    pub(crate) fn zeroed(&self) -> Option<Self> {
        (!self.zeroed && self.design.rtl.is_some() && self.built.can_start_at_zero())
            .then(|| Self { zeroed: true, ..self.clone() })
    }

    /// Gives a simulation strobes of another length, between two bus cycles.
    pub(crate) fn set_strobes(&self, sim: &mut Sim, one_clock: Option<OneClock>) {
        sim.adapter = Some(Adapter::new(one_clock, &self.design.clocks));
    }

    pub(crate) fn is_zeroed(&self) -> bool {
        self.zeroed
    }

    /// Whether the seed sets the registers that have no initial value.
    pub(crate) fn has_random_power_on(&self) -> bool {
        !self.zeroed && !self.built.has_four_states()
    }

    /// Whether its clocks run as plain compiled code, which is many times faster than scheduling events.
    pub(crate) fn is_compiled(&self) -> bool {
        !self.built.has_four_states() && (self.built.saves_state() || !self.design.shortcuts)
    }

    /// The design as it is simulated, with the clocks that its PLLs and oscillators make.
    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    /// As reports name it.
    pub(crate) fn simulator(&self) -> &str {
        self.built.simulator()
    }

    /// Why the simulator is not the usual one for the design's language.
    pub(crate) fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The design's, as this simulator keeps them.
    pub(crate) fn conditions(&self) -> Vec<Condition> {
        let mut conditions = self.design.conditions.clone();
        for condition in conditions.iter_mut().filter(|_| self.built.has_four_states()) {
            if condition.setting == (Setting::PowerOn { zeros: false }) {
                condition.setting = Setting::UnknownPowerOn;
            }
        }
        conditions
    }

    /// What the ports allow. `Design::capabilities` adds `[supports]`.
    pub(crate) fn capabilities(&self) -> Capabilities {
        self.built.capabilities()
    }

    /// If not, there is one simulation, and no checkpoint of it can be resumed.
    pub(crate) fn can_start_again(&self) -> bool {
        self.built.can_start_again()
    }

    /// If not, resuming a checkpoint simulates everything before it again.
    pub(crate) fn saves_state(&self) -> bool {
        self.built.saves_state()
    }

    /// What the design file leaves undefined, as warnings.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let warning = |text: &String| Finding::warning(Check::DesignFile, Time::ZERO, text);
        self.built.warnings().iter().chain(&self.warnings).map(warning).chain(self.stop.clone()).collect()
    }

    /// For a run with no verdict, which has no findings: a PLL that makes no clock may be the cause.
    pub(crate) fn with_clock_warnings(&self, error: Error) -> Error {
        self.warnings.iter().fold(error, Error::noting)
    }

    /// Refuses a set-up that would fail every test, so that it is reported once and not as the design's fault.
    pub(crate) fn check(&self, module: &LcdModule) -> Result<()> {
        let fastest = Frequency::hz(Design::BUNDLED_CLOCK.as_hz() / 8);
        if self.design.rtl.is_none() && module.fosc > fastest {
            return Err(Error::new(format!(
                "the bundled core's oscillator can be at most {fastest}, not {}",
                module.fosc
            )));
        }
        let checked = match self.power_on(1, Some(module)) {
            Ok(mut sim) => self.check_probe_widths(&mut sim),
            Err(Fault { cause: cause @ Cause::MissingMemoryFile(_), .. }) => {
                Err(Error::new(cause.to_string())
                    .help("put it beside the design file or a source, or add its folder to `include_dirs`"))
            }
            Err(Fault {
                cause: cause @ (Cause::CannotStart(_) | Cause::OutOfRange { has_started: false, .. }),
                ..
            }) => Err(Error::new(cause.to_string())),
            Err(Fault { cause: Cause::Stopped(_) | Cause::OutOfRange { .. }, .. }) => Ok(()),
        };
        checked.map_err(|error| self.design.place(error))
    }

    fn check_probe_widths(&self, sim: &mut Sim) -> Result<()> {
        let queries = [
            Query::Ddram(0),
            Query::Cgram(0),
            Query::Cell { line: 0, column: 0 },
            Query::Dots { line: 0, column: 0, row: 0 },
        ];
        for query in queries {
            let Some(expression) = self.design.rtl.as_ref().and_then(|rtl| rtl.probes.get(&query.probe()))
            else {
                continue;
            };
            if sim.probe(query).is_ok_and(|value| value >> 32 == 1) {
                let error = Error::new(format!("the `{}` probe is a single bit", query.probe().name()));
                let help = "index an array, not a vector; if GHDL has flattened `ram(0 to 127)` into a vector, \
                    write dut.ram[(127 - addr) * 8 +: 8]";
                return Err(expression.line.into_iter().fold(error.help(help), Error::at_line));
            }
        }
        Ok(())
    }

    /// Time zero is the end of reset.
    pub(crate) fn start(&self, seed: u64, module: &LcdModule) -> Result<Sim, Misbehaviour> {
        Ok(self.power_on(seed, Some(module))?)
    }

    /// `checkpoint` should come from a simulation of this build.
    pub(crate) fn restore(&self, checkpoint: &Checkpoint) -> Result<Sim, Misbehaviour> {
        Ok(checkpoint.resume(&*self.built, self.latencies())?)
    }

    fn power_on(&self, seed: u64, module: Option<&LcdModule>) -> Result<Sim, Fault> {
        // Only the bundled core takes anything from the module.
        let module = module.filter(|_| self.design.rtl.is_none());
        let oscillator = module.map(|module| module.fosc);
        let conditions = PowerOn {
            seed: (!self.zeroed).then_some(seed),
            rom: module.map(|module| module.rom),
            inputs: Inputs { reset: false, pins: Pins::IDLE, query: None, stimuli: 0, oscillator },
        };
        let strobed =
            self.design.rtl.as_ref().filter(|rtl| self.design.role == Role::Controller && rtl.has_strobes());
        let adapter = strobed.map(|rtl| Adapter::new(rtl.one_clock, &self.design.clocks));
        Sim::power_on(&*self.built, conditions, self.latencies(), adapter)
    }

    fn latencies(&self) -> Latencies {
        let through_port = self.design.bus_clock().map_or(Time::ns(10), |clock| clock.periods(QUERY_CYCLES));
        Probe::ALL.map(|probe| match &self.design.rtl {
            // `Query::Output` always waits, and `Query::Element` never does.
            Some(rtl) if !rtl.candidates.is_empty() && probe == Probe::Cell => through_port,
            Some(rtl) if !rtl.feeds_a_port(probe) => Time::ZERO,
            _ => through_port,
        })
    }
}
