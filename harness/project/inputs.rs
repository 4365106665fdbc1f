//! Sorts the top's other inputs into clocks, resets, and those that are held at a level.

use super::hierarchy::{Bit, Hierarchy, Net};
use super::names::Name;
use super::pins::Bus;
use crate::design::{MOST_CLOCKS, Role};
use crate::sim::Direction;
use std::collections::HashSet;

/// Words for a clock that comes from another device, along with its data.
const OF_ANOTHER_DEVICE: [&str; 16] = [
    "ps", "kb", "kbd", "keyboard", "spi", "sclk", "sck", "i2c", "jtag", "rx", "tx", "cam", "pclk", "aud",
    "bclk", "td",
];
/// An ASCII character has this many.
pub(super) const FEWEST_DATA_BITS: usize = 7;
/// Lines that are high while nothing happens on them.
const IDLE_HIGH: [&str; 10] = ["rx", "rxd", "uart", "ps", "kb", "sda", "scl", "irda", "ir", "key"];

#[derive(Clone)]
pub(super) struct Reset {
    pub(super) bit: Bit,
    pub(super) active_low: bool,
    pub(super) reason: String,
}

#[derive(Clone)]
pub(super) struct Held {
    pub(super) bit: Bit,
    pub(super) is_high: bool,
    /// Empty for an input that is simply 0.
    pub(super) reason: String,
    pub(super) can_affect_bus: bool,
    pub(super) is_start: bool,
    pub(super) is_button: bool,
    /// Its level is settled, and no trial may change it.
    pub(super) is_set: bool,
}

impl Held {
    pub(super) fn at(bit: Bit, is_high: bool, reason: &str) -> Self {
        Self {
            bit,
            is_high,
            reason: reason.to_owned(),
            can_affect_bus: false,
            is_start: false,
            is_button: false,
            is_set: true,
        }
    }
}

#[derive(Clone)]
pub(super) struct Inputs {
    pub(super) clocks: Vec<Bit>,
    pub(super) resets: Vec<Reset>,
    pub(super) held: Vec<Held>,
}

impl Hierarchy<'_> {
    /// The names of the wires that a bit is, or is wired to.
    pub(super) fn names(&self, bit: Bit) -> impl Iterator<Item = (Bit, Name)> {
        let is_named = move |alias: &&Bit| **alias == bit || self.signals[alias.signal].width() == Some(1);
        self.aliases(bit)
            .iter()
            .filter(is_named)
            .map(|alias| (*alias, Name::new(&self.signals[alias.signal].name)))
    }

    pub(super) fn port_bits(&self, is_wanted: impl Fn(Direction) -> bool) -> impl Iterator<Item = Bit> {
        self.ports()
            .filter(move |port| self.signals[*port].direction.is_some_and(&is_wanted))
            .flat_map(|port| self.bits(port))
    }

    /// The nets that can affect a host's pins, or any output if those are not all known.
    pub(super) fn cone_of(&self, bus: &Bus) -> HashSet<Net> {
        match bus.is_complete() && bus.role == Role::Host {
            true => self.cone(bus.bits()),
            false => self.cone(self.port_bits(|direction| direction != Direction::Input)),
        }
    }
}

impl Inputs {
    pub(super) fn of(hierarchy: &Hierarchy, bus: &Bus) -> Self {
        let cone = hierarchy.cone_of(bus);
        // A clone may have no outputs at all.
        let matters = |bit: Bit| bus.role == Role::Controller || cone.contains(&hierarchy.net(bit));
        let inputs = hierarchy.port_bits(|direction| direction == Direction::Input);
        let mut rest: Vec<Bit> = inputs.filter(|bit| bus.bits().all(|pin| pin != *bit)).collect();
        let clocks = clocks(hierarchy, &rest, &matters);
        rest.retain(|bit| !clocks.contains(bit));
        let resets: Vec<Reset> =
            rest.iter().filter_map(|bit| reset(hierarchy, *bit, matters(*bit))).collect();
        rest.retain(|bit| resets.iter().all(|reset| reset.bit != *bit));
        Self {
            clocks,
            resets,
            held: rest.into_iter().map(|bit| held(hierarchy, bit, matters(bit), bus.role)).collect(),
        }
    }

    /// Whether about a byte comes from outside, as in a core that is meant to be built into a design.
    pub(super) fn takes_data(&self, hierarchy: &Hierarchy) -> bool {
        let bits = self.held.iter().filter(|held| held.can_affect_bus && !held.is_button);
        bits.count() >= FEWEST_DATA_BITS || !self.data_ports(hierarchy).is_empty()
    }

    /// The inputs that are wide enough for a character.
    pub(super) fn data_ports(&self, hierarchy: &Hierarchy) -> Vec<usize> {
        let mut ports: Vec<usize> = self
            .held
            .iter()
            .filter(|held| held.can_affect_bus && !held.is_button)
            .map(|held| held.bit.signal)
            .collect();
        ports.dedup();
        ports.retain(|port| hierarchy.signals[*port].width().is_none_or(|width| width >= FEWEST_DATA_BITS));
        ports
    }
}

/// The likeliest kind of input that has any: a weaker sign counts only where no stronger one is found.
fn clocks(hierarchy: &Hierarchy, inputs: &[Bit], matters: &dyn Fn(Bit) -> bool) -> Vec<Bit> {
    let own_name = |bit: Bit| Name::new(&hierarchy.signals[bit.signal].name);
    let is_scalar = |bit: Bit| hierarchy.signals[bit.signal].width() == Some(1);
    let is_foreign = |bit: Bit| {
        own_name(bit).has_any(&OF_ANOTHER_DEVICE) || own_name(bit).is_button() || own_name(bit).is_reset()
    };
    let is_named = |bit: Bit| {
        let is_second_line = own_name(bit).has_any(&["n"]) && !hierarchy.is_clock(bit);
        own_name(bit).is_clock() && (is_scalar(bit) || hierarchy.is_clock(bit)) && !is_second_line
    };
    let is_wired_as_one =
        |bit: Bit| hierarchy.is_clock(bit) && hierarchy.names(bit).any(|(_, name)| name.is_clock());
    let signs: [&dyn Fn(Bit) -> bool; 5] = [
        &|bit| matters(bit) && !is_foreign(bit) && (is_named(bit) || is_wired_as_one(bit)),
        &|bit| matters(bit) && !is_foreign(bit) && hierarchy.is_clock(bit),
        &|bit| matters(bit) && !own_name(bit).is_reset() && is_wired_as_one(bit),
        &|bit| !is_foreign(bit) && is_named(bit),
        &|bit| {
            !is_foreign(bit)
                && hierarchy.names(bit).any(|(_, name)| name.is_clock())
                && !own_name(bit).is_clock()
        },
    ];
    let found =
        signs.iter().map(|sign| inputs.iter().copied().filter(|bit| sign(*bit)).take(MOST_CLOCKS).collect());
    found.into_iter().find(|clocks: &Vec<Bit>| !clocks.is_empty()).unwrap_or_default()
}

fn reset(hierarchy: &Hierarchy, bit: Bit, matters: bool) -> Option<Reset> {
    let named = hierarchy
        .names(bit)
        .find(|(alias, name)| name.is_reset() && hierarchy.signals[alias.signal].width() == Some(1));
    let is_own_name = named.as_ref().is_some_and(|(alias, _)| *alias == bit);
    let uses: Vec<_> = hierarchy.reset_uses(bit).collect();
    let own = Name::new(&hierarchy.signals[bit.signal].name);
    let is_used_as_one = uses.iter().any(|(usage, _)| usage.is_asynchronous);
    if !is_own_name && (!matters || own.is_start() || named.is_none() && !is_used_as_one) {
        return None;
    }
    let weight = |is_low: bool| -> usize {
        uses.iter()
            .filter(|(_, low)| *low == is_low)
            .map(|(usage, _)| if usage.is_asynchronous { 2 } else { 1 })
            .sum()
    };
    // `rst` says nothing of its level, and `rst_n` does.
    let levels = hierarchy.names(bit).filter(|(_, name)| name.is_reset());
    let by_name = levels
        .min_by_key(|(_, name)| !name.is_active_low())
        .map(|(alias, name)| name.is_active_low() != hierarchy.differ(alias, bit));
    let active_low =
        if weight(true) == weight(false) { by_name.unwrap_or(false) } else { weight(true) > weight(false) };
    let wiring = named.filter(|_| !is_own_name).map(|(alias, _)| {
        format!("it is wired to `{}` at {}", hierarchy.describe(alias), hierarchy.place_of(alias.signal))
    });
    let usage = uses.iter().find(|(_, low)| *low == active_low).map(|(usage, _)| &usage.place);
    let reason = match (wiring, usage) {
        (Some(wiring), _) => wiring,
        (None, Some(place)) => format!("its use at {place}"),
        (None, None) => "its name".to_owned(),
    };
    Some(Reset { bit, active_low, reason })
}

fn held(hierarchy: &Hierarchy, bit: Bit, can_affect_bus: bool, role: Role) -> Held {
    let own = Name::new(&hierarchy.signals[bit.signal].name);
    let is_scalar = hierarchy.signals[bit.signal].width() == Some(1);
    let is_enable = is_scalar
        && match own.stem()[..] {
            ["clk" | "clock" | "dot", "en" | "ena" | "enable"] | ["ce" | "clken" | "cen"] | ["ce", _] => true,
            // A host's `enable` may be a request to write, so it is left to a trial.
            ["en" | "ena" | "enable" | "cs" | "sel"] => role == Role::Controller,
            _ => false,
        };
    let is_select = role == Role::Controller && own.has_any(&["cs", "csn", "ncs", "csb"]);
    let is_narrow = hierarchy.signals[bit.signal].width().is_some_and(|width| width <= 4);
    let (is_high, reason) = match () {
        _ if is_enable || is_select => (!own.is_active_low(), "its name, which is that of an enable"),
        _ if is_scalar && own.has_any(&["n", "ni"]) && !own.is_clock() && own.stem().len() > 1 => {
            (true, "its name, which says that it is active low")
        }
        _ if is_narrow && own.has_any(&IDLE_HIGH) => {
            (true, "its name, as such a line is high while it is idle")
        }
        _ => (false, ""),
    };
    let is_start = hierarchy
        .names(bit)
        .any(|(alias, name)| name.is_start() && hierarchy.signals[alias.signal].width() == Some(1));
    Held {
        bit,
        is_high,
        reason: reason.to_owned(),
        can_affect_bus,
        is_start,
        is_button: own.is_button(),
        is_set: false,
    }
}
