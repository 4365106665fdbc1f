//! A short run that judges nothing. It tells how far a host gets, so that a guess about its inputs can be settled.

use super::interface::{HostInterface, Stop};
use super::limit::{self, Effort};
use super::repetition::Repetition;
use crate::bus::{Access, Transfer};
use crate::datasheet::{LcdModule, Time};
use crate::design::Design;
use crate::error::Result;
use crate::finding::Finding;
use crate::session::Session;
use crate::sim::{Build, Sim};

const ENOUGH_CHARACTERS: u32 = 3;
/// Enough for a host that polls BF as fast as it may, through its whole initialisation.
const MOST_STEPS: u64 = 200_000;
/// How often the trial looks up from a quiet bus.
const SLICE: Time = Time::ms(10);

/// A transfer counts even if it breaks a rule, so that no guess is chosen because it passes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trial {
    pub(crate) first_pulse: Option<Time>,
    /// When a Function Set had been followed by Clear, Home, Entry Mode or Display Control.
    pub(crate) initialised: Option<Time>,
    /// Noise on the pins can look like characters. A real driver has `initialised` too.
    pub(crate) first_character: Option<Time>,
    pub(crate) end: Time,
    /// Why the simulation ended early.
    pub(crate) stop: Option<Finding>,
    sets_function: bool,
    characters: u32,
}

impl Trial {
    fn take(&mut self, transfer: &Transfer) {
        self.first_pulse.get_or_insert(transfer.time);
        match (transfer.access, transfer.byte >> 4) {
            (Access::Instruction, 2 | 3) => self.sets_function = true,
            (Access::Instruction, 0) if self.sets_function && transfer.byte != 0 => {
                _ = self.initialised.get_or_insert(transfer.time)
            }
            (Access::Write, _) if !transfer.in_cgram => {
                self.first_character.get_or_insert(transfer.time);
                self.characters += 1;
            }
            _ => {}
        }
    }

    fn run(
        &mut self,
        design: &Design,
        interface: &mut HostInterface,
        sim: &mut Sim,
        limit: Effort,
    ) -> Result<(), Stop> {
        let (mut repetition, mut transfer_count) = (Repetition::new(design), 0);
        interface.follow(sim)?;
        loop {
            let monitor = &interface.session.monitor;
            if std::mem::replace(&mut transfer_count, monitor.transfer_count) != monitor.transfer_count {
                monitor.fresh_transfers().iter().for_each(|transfer| self.take(transfer));
            }
            self.end = sim.now();
            let repeats = repetition.look(sim, interface).is_some();
            let has_said_all = self.characters > 0 && interface.activity.still_active_at(self.end).is_none();
            let is_spent = Effort { time: self.end, steps: interface.steps }.reaches(limit);
            if repeats || self.characters >= ENOUGH_CHARACTERS || has_said_all || is_spent {
                return Ok(());
            }
            let until = limit.time.min(self.end + SLICE);
            interface.step(sim, repetition.next_mark().map_or(until, |mark| mark.min(until)))?;
        }
    }
}

/// Runs for at most `longest`, and never longer than `host` would. It writes no file.
pub(crate) fn trial(design: &Design, module: &LcdModule, seed: u64, longest: Time) -> Result<Trial> {
    let build = super::build(design, module)?;
    let first = of_build(&build, module, seed, longest)?;
    let circuit = first.stop.as_ref().and_then(|stop| build.synthesized_after(stop));
    circuit.map_or(Ok(first), |circuit| of_build(&circuit, module, seed, longest))
}

pub(super) fn of_build(build: &Build, module: &LcdModule, seed: u64, longest: Time) -> Result<Trial> {
    let design = build.design();
    let limit = limit::of(design, build);
    let limit = Effort { time: limit.time.min(longest), steps: limit.steps.min(MOST_STEPS) };
    let monitor = HostInterface::monitor(design, build, module, Time::ZERO)?;
    let (mut interface, mut trial) =
        (HostInterface::new(Session::new(monitor, None), design), Trial::default());
    let started = build.start(seed, module).map_err(Stop::from);
    match started.and_then(|mut sim| trial.run(design, &mut interface, &mut sim, limit)) {
        Ok(()) => Ok(trial),
        Err(Stop::Design(stop)) => Ok(Trial { end: stop.time, stop: Some(stop.into()), ..trial }),
        Err(Stop::Output(error)) => Err(error),
    }
}
