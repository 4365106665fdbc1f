//! Runs one trial of a plan, in the simulator that is quickest for it.

use super::plan::Plan;
use crate::commands::host::{self, Trial};
use crate::datasheet::{LcdModule, Time};
use crate::design::{Design, Role, Simulator, SimulatorChoice};
use crate::error::{Error, Result};
use crate::sim::{Build, is_worth_translating};

/// Each may take a minute.
const MOST_SLOW_TRIALS: usize = 3;

/// How a plan's trials are simulated. A trial gives no verdict, so a translation will do for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Usual,
    Translated,
    /// It has a fast clock and no translation. Only this many more changes of its inputs are tried.
    SlowInGhdl {
        trials_left: usize,
    },
}

impl Route {
    pub(super) const SLOW: Self = Self::SlowInGhdl { trials_left: MOST_SLOW_TRIALS };
    pub(super) const SPENT: Self = Self::SlowInGhdl { trials_left: 0 };
}

#[derive(Clone, Copy)]
pub(super) enum Length {
    /// Enough for nearly every driver that is going to start at all.
    Short,
    Long,
}

impl Length {
    /// A slow clock costs little, so it gets longer. GHDL costs much.
    pub(super) fn of(self, design: &Design) -> Time {
        let clock = design.clocks.iter().copied().max().unwrap_or(Design::BUNDLED_CLOCK);
        let is_translated = matches!(design.simulator, Some(SimulatorChoice::Named(Simulator::Verilator)));
        let is_in_ghdl = design.rtl.as_ref().is_some_and(|rtl| rtl.has_vhdl_top) && !is_translated;
        let short =
            clock.periods(500_000).clamp(Time::ms(if is_in_ghdl { 250 } else { 400 }), Time::ms(10_000));
        match self {
            Self::Short => short,
            Self::Long => short * if is_in_ghdl { 3 } else { 5 },
        }
    }
}

/// How far a host gets. Noise can look like characters, so an initialisation counts for more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Nothing,
    Pulses,
    Characters,
    Initialisation,
    Text,
}

impl Step {
    fn of(trial: &Trial) -> Self {
        match (trial.initialised, trial.first_character, trial.first_pulse) {
            (Some(_), Some(_), _) => Self::Text,
            (Some(_), ..) => Self::Initialisation,
            (_, Some(_), _) => Self::Characters,
            (.., Some(_)) => Self::Pulses,
            _ => Self::Nothing,
        }
    }

    /// Completes "without that, the design …".
    pub(super) fn shortfall(self) -> &'static str {
        match self {
            Self::Nothing => "does nothing",
            Self::Pulses | Self::Characters => "does not initialise the display",
            Self::Initialisation | Self::Text => "writes no character",
        }
    }
}

impl Plan<'_> {
    /// With the flags that bear on a simulation.
    pub(super) fn design(&self) -> Result<(Design, LcdModule)> {
        let mut design = self.draft().parse()?;
        design
            .rtl
            .iter_mut()
            .filter(|_| self.bus.role == Role::Host)
            .for_each(|rtl| rtl.add_stimuli(self.hints.stimuli.iter().cloned()));
        design.simulator = self.hints.simulator.clone().or(design.simulator);
        design.shortcuts = !self.hints.no_shortcuts;
        let module = design.choices.module()?;
        Ok((design, module))
    }

    /// The first call settles the route.
    pub(super) fn for_a_trial(&mut self, design: Design) -> Design {
        let simulator = Some(SimulatorChoice::Named(Simulator::Verilator));
        let translated = Design { simulator, ..design.clone() };
        let choose = || match is_worth_translating(&design) {
            true => Build::new(&translated).map_or(Route::SLOW, |_| Route::Translated),
            false => Route::Usual,
        };
        if *self.route.get_or_insert_with(choose) == Route::Translated { translated } else { design }
    }

    pub(super) fn is_slow(&self) -> bool {
        matches!(self.route, Some(Route::SlowInGhdl { .. }))
    }

    pub(super) fn run_trial(&mut self, length: Length) -> Result<Step> {
        let (design, module) = self.design()?;
        let design = self.for_a_trial(design);
        let trial = host::trial(&design, &module, 1, length.of(&design))?;
        self.stop = trial
            .stop
            .as_ref()
            .map(|stop| Error::new(format!("the simulation stopped at {}: {}", stop.time, stop.message)));
        Ok(Step::of(&trial))
    }
}
