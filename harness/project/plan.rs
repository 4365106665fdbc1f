//! What is to be connected to each port of the top. Trials change it, and it ends as a draft.

use super::Hints;
use super::draft::Draft;
use super::frequency::Evidence;
use super::hierarchy::{Bit, Hierarchy};
use super::hints::is_a_flag;
use super::inputs::{Held, Inputs};
use super::pins::Bus;
use super::trial::Route;
use crate::datasheet::Time;
use crate::design::{Condition, Design, Language, Origin, Pin, Role, Setting};
use crate::error::Error;
use crate::sim::Direction;

/// An input that leaves its level for a while, as when a button is pressed.
#[derive(Clone)]
pub(super) struct Press {
    pub(super) bit: Bit,
    pub(super) times: [Time; 2],
    pub(super) reason: String,
}

#[derive(Clone)]
pub(super) struct Plan<'a> {
    pub(super) hierarchy: &'a Hierarchy<'a>,
    pub(super) hints: &'a Hints,
    /// The top, the sources and the parameters.
    pub(super) base: Draft,
    pub(super) bus: Bus,
    /// The pins do not tell the role.
    pub(super) is_role_open: bool,
    pub(super) inputs: Inputs,
    /// For each of the clocks.
    pub(super) frequencies: Vec<Option<Evidence>>,
    pub(super) presses: Vec<Press>,
    /// Ports that are given text, in place of the zeros of `inputs`.
    pub(super) text_ports: Vec<usize>,
    /// Why the registers start at zero, if they do.
    pub(super) zeros: Option<String>,
    /// What ended the last trial early.
    pub(super) stop: Option<Error>,
    /// `None` before the first trial.
    pub(super) route: Option<Route>,
}

impl Plan<'_> {
    pub(super) fn name(&self, bit: Bit) -> String {
        self.hierarchy.spell(&[bit]).concat()
    }

    pub(super) fn draft(&self) -> Draft {
        let mut draft = self.base.clone();
        draft.role = (!self.is_role_open).then_some(self.bus.role);
        let (role, meaning) = match self.bus.role {
            Role::Host => ("host", "it drives an LCD; a clone of one is a \"controller\""),
            Role::Controller => {
                ("controller", "it stands in for an LCD; one that drives an LCD is a \"host\"")
            }
        };
        if self.is_role_open {
            draft.ask("", "role", "\"host\" if it drives an LCD, or \"controller\" if it stands in for one");
        } else {
            draft.add("", "role", role, meaning);
            draft.assume_that(
                "role",
                role,
                if self.hints.role.is_some() { "--role" } else { "the direction of its pins" },
            );
        }
        self.write_clocks_and_resets(&mut draft);
        self.write_pins(&mut draft);
        self.write_ties(&mut draft);
        if let Some(reason) =
            self.zeros.as_ref().filter(|_| self.hierarchy.top().language() == Language::Verilog)
        {
            let setting = Setting::PowerOn { zeros: true };
            draft.add("", "power_on", "zeros", &setting.guess_comment(reason));
            draft.assume(setting, reason);
        }
        draft
    }

    fn write_clocks_and_resets(&self, draft: &mut Draft) {
        for (bit, evidence) in self.inputs.clocks.iter().zip(&self.frequencies) {
            let (port, frequency) =
                (self.name(*bit), evidence.as_ref().map_or(Design::BUNDLED_CLOCK, |known| known.0));
            let setting = Setting::Clock { port: port.clone(), frequency };
            let unknown = Condition { setting: setting.clone(), origin: Origin::Unknown { place: None } };
            let reason = evidence.as_ref().map_or(unknown.source(), |known| known.1.clone());
            let comment = if is_a_flag(&reason) { String::new() } else { setting.guess_comment(&reason) };
            draft.add("clocks", &port, frequency.to_string().replace(' ', ""), &comment);
            if evidence.is_some() { draft.assume(setting, &reason) } else { draft.conditions.push(unknown) }
        }
        for reset in &self.inputs.resets {
            let setting = Setting::Reset { port: self.name(reset.bit), active_low: reset.active_low };
            let comment =
                if is_a_flag(&reset.reason) { String::new() } else { setting.guess_comment(&reset.reason) };
            draft.add(
                "resets",
                &self.name(reset.bit),
                if reset.active_low { "low" } else { "high" },
                &comment,
            );
            draft.assume(setting, &reset.reason);
        }
    }

    fn write_pins(&self, draft: &mut Draft) {
        for (pin, wire) in &self.bus.pins {
            let sign = if wire.inverted { "~" } else { "" };
            let parts: Vec<String> =
                self.hierarchy.spell(&wire.bits).iter().map(|part| format!("{sign}{part}")).collect();
            let value =
                if let [only] = &parts[..] { toml::Value::from(only.as_str()) } else { parts.clone().into() };
            let comment =
                if wire.reason == "its name" || is_a_flag(&wire.reason) { "" } else { &wire.reason };
            draft.add(if Pin::PANEL.contains(pin) { "panel" } else { "pins" }, pin.name(), value, comment);
            draft.assume_that(format!("pin {}", pin.name()), parts.join(", "), &wire.reason);
        }
        for pin in self.bus.missing() {
            draft.ask("pins", pin.name(), "not found: fill this in");
        }
        if !self.bus.is_i2c()
            && ![Pin::Rw, Pin::Rd, Pin::We].iter().any(|pin| self.bus.pins.contains_key(pin))
        {
            draft.ask("pins", "rw", "not found, so the bus is taken to be write-only");
        }
        if self.bus.pins.contains_key(&Pin::E2) {
            draft.add("", "size", "40x4", "it has two enables");
        }
        let hierarchy = self.hierarchy;
        let open: Vec<Bit> = hierarchy
            .port_bits(|direction| direction != Direction::Input)
            .filter(|bit| self.bus.bits().all(|pin| pin != *bit))
            .collect();
        draft.open_outputs = hierarchy.spell(&open);
    }

    fn write_ties(&self, draft: &mut Draft) {
        let is_alike = |one: &Held, next: &Held| {
            (one.bit.signal, one.bit.offset, one.is_high, &one.reason)
                == (next.bit.signal, next.bit.offset + 1, next.is_high, &next.reason)
        };
        let mut at_zero = Vec::new();
        for run in self.inputs.held.chunk_by(is_alike) {
            let Held { bit, is_high, reason, .. } = &run[0];
            let bits: Vec<Bit> = run.iter().map(|held| held.bit).collect();
            let name = self.hierarchy.spell(&bits).concat();
            let signal = &self.hierarchy.signals[bit.signal];
            let width = if signal.is_plain() { run.len() } else { signal.width().unwrap_or(1) };
            let is_text = self.text_ports.contains(&bit.signal);
            let value = match (is_text, is_high) {
                (true, _) => format!("{width}'h{}", "41".repeat(width / 8)),
                (_, true) if width > 1 => format!("{width}'b{}", "1".repeat(width)),
                _ => u8::from(*is_high).to_string(),
            };
            // An input that may yet turn out to be a pin must not be driven twice.
            if self.is_role_open || self.bus.role == Role::Controller && !self.bus.is_complete() {
                continue;
            }
            draft.add("tie", &name, value.as_str(), reason);
            match run.iter().any(|held| held.can_affect_bus) {
                true if reason.is_empty() => at_zero.push(name),
                true => draft.assume_that(
                    format!("input {name}"),
                    if is_text { "the letter A" } else { &value },
                    reason,
                ),
                false => {}
            }
        }
        if !at_zero.is_empty() {
            draft.assume_that(format!("input {}", at_zero.join(", ")), "0", "the default");
        }
        for Press { bit, times: [start, end], reason } in &self.presses {
            let is_high = self.inputs.held.iter().any(|held| held.bit == *bit && held.is_high);
            let [pressed, released] = [!is_high, is_high].map(|level| u8::from(level).to_string());
            draft.assume_that(
                format!("input {}", self.name(*bit)),
                format!("{pressed} from {start} to {end}"),
                reason,
            );
            draft.stimuli.extend([(*start, self.name(*bit), pressed), (*end, self.name(*bit), released)]);
        }
    }

    /// Asks for the first pin that is not found, and names the ports that are left for it.
    pub(super) fn no_pins(&self, was_simulated: bool) -> Error {
        let (hierarchy, missing) = (self.hierarchy, self.bus.missing());
        let names: Vec<&str> = missing.iter().map(|pin| pin.name()).collect();
        let refused = if self.bus.role == Role::Host { Direction::Input } else { Direction::Output };
        let is_free = |bit: &_| {
            !self
                .bus
                .bits()
                .chain(self.inputs.clocks.iter().copied())
                .chain(self.inputs.resets.iter().map(|reset| reset.bit))
                .any(|used| used == *bit)
        };
        let free: Vec<_> = hierarchy
            .port_bits(|direction| self.is_role_open || direction != refused)
            .filter(is_free)
            .collect();
        let tried = if was_simulated { ", and its outputs spell no HD44780 initialisation" } else { "" };
        let error = Error::new(format!(
            "no port of `{}` looks like `{}`{tried}",
            self.base.top,
            names.join("` or `")
        ));
        if free.is_empty() {
            return error.help(
                "it has no other port that could be one; if this is the wrong top, name another with --top",
            );
        }
        let flags: Vec<String> = names.iter().map(|name| format!("--pin {name}=PORT")).collect();
        let mut ports = hierarchy.spell(&free);
        if ports.len() > 12 {
            ports.splice(12.., ["…".to_owned()]);
        }
        error.help(format!(
            "give {}, or fill in [pins] in a design file; the ports that are left are {}",
            flags.join(" "),
            ports.join(", ")
        ))
    }
}
