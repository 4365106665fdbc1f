//! Verilator: a design file becomes a wrapper, a cached library, and then any number of simulations.

mod bridge;
mod cache;
mod compile;
mod compiler;
mod ghdl;
mod nets;
mod ports;
mod reading;
mod running;
mod schedule;
mod signals;
mod tools;
mod unity;
mod verilator;
mod wrapper;

pub(crate) use ports::{Direction, Port};
pub(crate) use reading::ports_of;
pub(crate) use running::{Checkpoint, Misbehaviour, Sim, Watch};
pub(crate) use signals::{PanelPins, Query};

use crate::bus::Pins;
use crate::datasheet::{Frequency, LcdModule, Severity, Time};
use crate::design::{Capabilities, Design, Probe};
use crate::error::{Error, Result};
use crate::finding::{Check, Finding};
use bridge::Factory;
use running::{History, State};
use signals::Inputs;
use std::sync::{Arc, OnceLock};

/// Clocks that a query port may take to answer.
const QUERY_CYCLES: u64 = 8;

/// A design that is ready to simulate. Clones share it.
#[derive(Clone)]
pub(crate) struct Build {
    factory: Factory,
    built: Arc<Built>,
    /// The registers start at zero, whatever the seed.
    zeroed: bool,
}

struct Built {
    design: Design,
    capabilities: Capabilities,
    warnings: Vec<String>,
    /// Verilator was run with `--timing`.
    timed: bool,
    traced: OnceLock<Result<Factory>>,
}

impl Build {
    /// Runs Verilator and the compiler, unless this is the bundled core or is in the cache.
    pub(crate) fn new(design: &Design) -> Result<Self> {
        let (factory, capabilities, warnings, timed) = match &design.rtl {
            None => (Factory::Bundled { traced: false }, Capabilities::BUNDLED, Vec::new(), false),
            Some(rtl) => {
                let (factory, summary) = compile::build(design, rtl, false)?;
                (factory, summary.capabilities, summary.warnings, summary.timed)
            }
        };
        let built = Built { design: design.clone(), capabilities, warnings, timed, traced: OnceLock::new() };
        Ok(Self {
            factory,
            built: Arc::new(built),
            zeroed: design.rtl.as_ref().is_some_and(|rtl| rtl.starts_at_zero),
        })
    }

    /// The same design, able to dump its own signals. It is slower, so it is built only when needed.
    pub(crate) fn with_internals(&self) -> Result<Self> {
        let design = &self.built.design;
        let factory = self.built.traced.get_or_init(|| match &design.rtl {
            None => Ok(Factory::Bundled { traced: true }),
            Some(rtl) => Ok(compile::build(design, rtl, true)?.0),
        });
        Ok(Self { factory: factory.clone()?, ..self.clone() })
    }

    /// The same design with every register starting at zero, unless that is how it starts already.
    pub(crate) fn zeroed(&self) -> Option<Self> {
        (!self.zeroed && self.built.design.rtl.is_some()).then(|| Self { zeroed: true, ..self.clone() })
    }

    /// As reports name it.
    pub(crate) fn simulator(&self) -> &'static str {
        "verilator"
    }

    pub(crate) fn capabilities(&self) -> Capabilities {
        self.built.capabilities
    }

    /// If not, resuming a checkpoint simulates everything before it again.
    pub(crate) fn saves_state(&self) -> bool {
        !self.built.timed
    }

    /// What the design file leaves to chance, as warnings.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let warning = |text: &String| Finding {
            severity: Severity::Warning,
            ..Finding::error(Check::DesignFile, Time::ZERO, text)
        };
        self.built.warnings.iter().map(warning).collect()
    }

    /// Refuses what no test could get past, so that it is reported once and as the set-up's fault.
    pub(crate) fn check(&self, module: &LcdModule) -> Result<()> {
        let design = &self.built.design;
        let fastest = Frequency::hz(Design::BUNDLED_CLOCK.as_hz() / 8);
        if design.rtl.is_none() && module.fosc > fastest {
            return Err(Error::new(format!(
                "the bundled core's oscillator can be at most {fastest}, not {}",
                module.fosc
            )));
        }
        match self.start(1, module) {
            Err(Misbehaviour { cause, .. }) if cause.starts_with("$readmem") => {
                let help = "put it beside the design file or a source, or add its folder to `include_dirs`";
                Err(design.path.iter().fold(Error::new(cause).help(help), Error::in_file))
            }
            Ok(mut sim) => self.check_probe_widths(&mut sim),
            Err(_) => Ok(()),
        }
    }

    fn check_probe_widths(&self, sim: &mut Sim) -> Result<()> {
        let design = &self.built.design;
        let queries = [
            Query::Ddram(0),
            Query::Cgram(0),
            Query::Cell { line: 0, column: 0 },
            Query::Dots { line: 0, column: 0, row: 0 },
        ];
        for query in queries {
            let Some(expression) = design.rtl.as_ref().and_then(|rtl| rtl.probes.get(&query.probe())) else {
                continue;
            };
            if sim.probe(query).is_ok_and(|value| value >> 32 == 1) {
                let error = Error::new(format!("the `{}` probe is a single bit", query.probe().name()));
                let help = "index an array, not a vector; GHDL may flatten `ram(0 to 127)` into one, for dut.ram[(127 - addr) * 8 +: 8]";
                return Err(design.path.iter().fold(
                    expression.line.into_iter().fold(error.help(help), Error::at_line),
                    Error::in_file,
                ));
            }
        }
        Ok(())
    }

    /// Time zero is the end of reset.
    pub(crate) fn start(&self, seed: u64, module: &LcdModule) -> Result<Sim, Misbehaviour> {
        let is_bundled = self.built.design.rtl.is_none();
        let setting = if is_bundled { signals::oscillator_step(module.fosc) } else { 0 };
        let mut sim = self.assemble(Inputs { reset: false, pins: Pins::IDLE, query: None, setting });
        if is_bundled {
            sim.simulator.pin_mut().use_rom(module.rom.image());
        }
        // Verilator's seed is a positive `int`, and its generator is poor at telling near ones apart.
        let seed = if self.zeroed { 0 } else { (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) as u32 | 1 };
        let word = sim.inputs.word();
        self.power_on(&mut sim, seed, word).map(|()| sim)
    }

    fn power_on(&self, sim: &mut Sim, seed: u32, word: u64) -> Result<(), Misbehaviour> {
        sim.history = self.built.timed.then(|| History { seed, words: vec![(Time::ZERO, word)] });
        let succeeded = sim.simulator.pin_mut().power_on(seed, self.built.capabilities.has_reset, word);
        sim.checked(succeeded)
    }

    /// `checkpoint` must come from a simulation of this build.
    pub(crate) fn restore(&self, checkpoint: &Checkpoint) -> Result<Sim, Misbehaviour> {
        let mut sim = self.assemble(checkpoint.inputs);
        match &checkpoint.state {
            State::Saved(state) => {
                let succeeded = sim.simulator.pin_mut().take_state(state);
                sim.checked(succeeded)?;
            }
            State::Replayed(history, end) => {
                self.power_on(&mut sim, history.seed, history.words[0].1)?;
                for (time, word) in &history.words[1..] {
                    sim.run_until(*time, Watch::default())?;
                    sim.apply_word(*word)?;
                }
                sim.run_until(*end, Watch::default())?;
            }
        }
        Ok(sim)
    }

    fn assemble(&self, inputs: Inputs) -> Sim {
        let design = &self.built.design;
        let mut simulator = self.factory.create();
        design.clocks.iter().for_each(|clock| simulator.pin_mut().add_clock(clock.as_hz()));
        for folder in design.rtl.iter().flat_map(|rtl| rtl.search_folders()) {
            simulator.pin_mut().search_folder(&folder);
        }
        let through_port = design.bus_clock().map_or(Time::ns(10), |clock| clock.periods(QUERY_CYCLES));
        let latency = |probe: Probe| match &design.rtl {
            Some(rtl) if !rtl.feeds_a_port(probe) => Time::ZERO,
            _ => through_port,
        };
        Sim { simulator, inputs, history: None, latencies: Probe::ALL.map(latency) }
    }
}
