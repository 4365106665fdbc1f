//! The facts that the user gives with flags, which take the place of guesses.

use super::frequency::Evidence;
use super::hierarchy::{Bit, Hierarchy};
use super::inputs::{Held, Inputs, Reset};
use super::pins::{Bus, Wire};
use crate::datasheet::Frequency;
use crate::design::{Bits, Pin, Role, SimulatorChoice, Stimulus};
use crate::error::{Error, Result};
use crate::sim::Direction;

#[derive(Clone, Default)]
pub(crate) struct Hints {
    pub(crate) top: Option<String>,
    pub(crate) role: Option<Role>,
    /// With no port, for every clock that is found.
    pub(crate) clocks: Vec<(Option<Bits>, Frequency)>,
    /// Each with whether it is active low.
    pub(crate) resets: Vec<(Bits, bool)>,
    pub(crate) pins: Vec<(Pin, Vec<Bits>)>,
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) stimuli: Vec<Stimulus>,
    pub(crate) simulator: Option<SimulatorChoice>,
    pub(crate) no_shortcuts: bool,
}

/// The reason for a fact that the user gave is the flag's own name.
pub(super) fn is_a_flag(reason: &str) -> bool {
    reason.starts_with("--")
}

fn find(hierarchy: &Hierarchy, bits: &Bits, flag: &str) -> Result<Vec<Bit>> {
    let names = || hierarchy.ports().map(|port| &hierarchy.signals[port].name);
    hierarchy.find(bits).ok_or_else(|| match names().any(|name| name.eq_ignore_ascii_case(&bits.port)) {
        true => Error::new(format!("{flag}: `{}` has no such bit", bits.port)),
        false => Error::unknown("port", &bits.port, names()).about(flag),
    })
}

impl Hints {
    pub(super) fn role_of_pins(&self, hierarchy: &Hierarchy) -> Option<Role> {
        let (_, parts) = self
            .pins
            .iter()
            .find(|(pin, _)| [Pin::E, Pin::Rs, Pin::Rw].contains(pin) || Pin::STROBES.contains(pin))?;
        let direction = hierarchy.direction(*hierarchy.find(parts.first()?)?.first()?)?;
        Some(if direction == Direction::Input { Role::Controller } else { Role::Host })
    }

    pub(super) fn set_pins(&self, hierarchy: &Hierarchy, bus: &mut Bus) -> Result<()> {
        for (pin, parts) in &self.pins {
            let bits =
                parts.iter().map(|part| find(hierarchy, part, "--pin")).collect::<Result<Vec<_>>>()?.concat();
            let is_i2c = Pin::I2C.contains(pin);
            bus.pins.retain(|other, wire| {
                Pin::I2C.contains(other) == is_i2c && !wire.bits.iter().any(|bit| bits.contains(bit))
            });
            let mut wire = Wire::new(bits, "--pin");
            wire.inverted = parts.iter().any(|part| part.inverted);
            bus.pins.insert(*pin, wire);
            bus.order_is_open &= *pin != Pin::Db;
        }
        Ok(())
    }

    pub(super) fn set_inputs(&self, hierarchy: &Hierarchy, inputs: &mut Inputs) -> Result<()> {
        let take = |inputs: &mut Inputs, bits: &Bits, flag: &str| {
            let found = find(hierarchy, bits, flag)?;
            if found.iter().any(|bit| hierarchy.direction(*bit) == Some(Direction::Output)) {
                return Err(Error::new(format!("{flag}: `{}` is an output", bits.port)));
            }
            inputs.clocks.retain(|bit| !found.contains(bit));
            inputs.resets.retain(|reset| !found.contains(&reset.bit));
            inputs.held.retain(|held| !found.contains(&held.bit));
            Ok(found)
        };
        for port in self.clocks.iter().filter_map(|(port, _)| port.as_ref()) {
            let found = take(inputs, port, "--clock")?;
            inputs.clocks.extend(found);
        }
        if inputs.clocks.is_empty() && !self.clocks.is_empty() {
            return Err(
                Error::new("--clock: no port looks like a clock").help("name it, as in --clock PORT=50MHz")
            );
        }
        for (port, active_low) in &self.resets {
            let found = take(inputs, port, "--reset")?.into_iter();
            inputs.resets.extend(found.map(|bit| Reset {
                bit,
                active_low: *active_low,
                reason: "--reset".to_owned(),
            }));
        }
        for port in self.stimuli.iter().flat_map(|stimulus| &stimulus.change.to.parts) {
            let idle = |bit: &Bit| inputs.held.iter().any(|held| held.bit == *bit && held.is_high);
            let levels: Vec<bool> = find(hierarchy, port, "--set")?.iter().map(idle).collect();
            let found = take(inputs, port, "--set")?.into_iter().zip(levels);
            inputs.held.extend(found.map(|(bit, is_high)| Held::at(bit, is_high, "--set, which changes it")));
        }
        Ok(())
    }

    pub(super) fn frequency_of(&self, hierarchy: &Hierarchy, clock: Bit) -> Option<Evidence> {
        let is_meant = |port: &Bits| hierarchy.find(port).is_some_and(|bits| bits.contains(&clock));
        let given = self.clocks.iter().filter(|(port, _)| port.as_ref().is_none_or(is_meant));
        given.max_by_key(|(port, _)| port.is_some()).map(|(_, frequency)| (*frequency, "--clock".to_owned()))
    }
}
