//! The Verilator back end. The bundled core is linked in; any other design becomes a shared library.

mod bridge;
mod case_pragmas;
mod compiler;
mod front_end;
mod halves;
mod installation;
mod loops;
mod manifest;
mod model_source;
mod pipeline;
mod ports;
mod preprocessor;
mod purity;
mod repairs;
mod shortcuts;
mod vhdl;

pub(crate) use front_end::ports_of;

use super::backend::{BuiltDesign, Fault, PowerOn, Simulation};
use crate::design::{Capabilities, Design, MOST_CLOCKS};
use crate::error::{Error, Obstacle, Result};
use bridge::{Factory, Setup};
use manifest::Summary;
use std::sync::Arc;

struct Verilated {
    design: Arc<Design>,
    setup: Arc<Setup>,
    summary: Summary,
}

pub(super) fn build(design: &Arc<Design>) -> Result<Arc<dyn BuiltDesign>> {
    Verilated::build(design, false)
}

impl Verilated {
    fn build(design: &Arc<Design>, traced: bool) -> Result<Arc<dyn BuiltDesign>> {
        let in_design = |error: Error| design.place(error);
        if design.clocks.len() > MOST_CLOCKS {
            let cause = format!(
                "with those of its PLLs and oscillators, it has {} clocks, and the limit is {MOST_CLOCKS}",
                design.clocks.len()
            );
            let error = Error::new(format!("Verilator cannot take `{}`: {cause}", design.name));
            let help =
                "name in `stubs` a module that uses a clock of its own and cannot affect the LCD's pins";
            return Err(in_design(error.help(help).due_to(Obstacle::Refused(cause))));
        }
        let (factory, summary) = match &design.rtl {
            Some(rtl) => pipeline::build(design, rtl, traced).map_err(in_design)?,
            None => (
                Factory::bundled(traced),
                Summary { capabilities: Capabilities::BUNDLED, warnings: Vec::new(), timed: false },
            ),
        };
        let setup = Setup::new(factory, design, summary.capabilities.has_reset).map_err(in_design)?;
        Ok(Arc::new(Self { design: design.clone(), setup: Arc::new(setup), summary }))
    }
}

impl BuiltDesign for Verilated {
    fn simulator(&self) -> &str {
        "verilator"
    }

    fn capabilities(&self) -> Capabilities {
        self.summary.capabilities
    }

    fn warnings(&self) -> &[String] {
        &self.summary.warnings
    }

    fn saves_state(&self) -> bool {
        self.design.shortcuts && !self.summary.timed
    }

    fn traced(&self) -> Result<Arc<dyn BuiltDesign>> {
        Self::build(&self.design, true)
    }

    fn power_on(&self, conditions: &PowerOn) -> Result<Box<dyn Simulation>, Fault> {
        self.setup.power_on(conditions)
    }
}
