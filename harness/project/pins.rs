//! Finds a design's bus from the names that its wires have, in the top or in any module below it.

use super::hierarchy::{Bit, Hierarchy};
use super::hints::is_a_flag;
use super::names::Name;
use super::pin_search::{Entry, Search, own_entries, wired_entries};
use crate::design::{Pin, Role};
use crate::sim::Direction::Input;
use std::collections::BTreeMap;

/// Bits of the top's ports, high bit first.
#[derive(Clone, Debug)]
pub(super) struct Wire {
    pub(super) bits: Vec<Bit>,
    pub(super) inverted: bool,
    pub(super) reason: String,
    pub(super) is_named_for_display: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Bus {
    pub(super) role: Role,
    pub(super) pins: BTreeMap<Pin, Wire>,
    /// The names leave it open which end of DB is DB7.
    pub(super) order_is_open: bool,
}

impl Wire {
    pub(super) fn new(bits: Vec<Bit>, reason: impl Into<String>) -> Self {
        Self { bits, inverted: false, reason: reason.into(), is_named_for_display: false }
    }

    /// Whether it is more than a name that other things have too.
    pub(super) fn is_certain(&self) -> bool {
        self.is_named_for_display || is_a_flag(&self.reason)
    }
}

impl Bus {
    /// With no `role`, the one for which the most pins are found.
    pub(super) fn of(hierarchy: &Hierarchy, role: Option<Role>) -> Self {
        let entries: Vec<Vec<Entry>> =
            (0..hierarchy.scopes.len()).map(|scope| wired_entries(hierarchy, scope)).collect();
        Self::likeliest(role, |role, is_i2c| {
            let in_scope = |entries: &Vec<Entry>| Search::new(hierarchy, entries.clone(), role).bus(is_i2c);
            let found: Vec<Self> =
                entries.iter().filter(|entries| !entries.is_empty()).map(in_scope).collect();
            Self::merged(role, &found)
        })
    }

    /// The bus that an inner module would have as the top.
    pub(super) fn of_scope(hierarchy: &Hierarchy, scope: usize, role: Option<Role>) -> Self {
        let entries = own_entries(hierarchy, scope);
        Self::likeliest(role, |role, is_i2c| Search::new(hierarchy, entries.clone(), role).bus(is_i2c))
    }

    /// A host may take an `rs` and a byte from its user, so pins that are named for the display decide.
    fn likeliest(role: Option<Role>, find: impl Fn(Role, bool) -> Self) -> Self {
        let forms = [(Role::Host, false), (Role::Host, true), (Role::Controller, false)];
        let buses = forms.into_iter().filter(|(one, _)| role.is_none_or(|role| role == *one));
        let buses =
            buses.map(|(role, is_i2c)| find(role, is_i2c)).filter(|bus| !bus.is_i2c() || bus.is_complete());
        let rank = |bus: &Self| {
            // A host with some of its pins named for the display is a likelier design than an unnamed controller.
            let is_likely = bus.is_complete() || bus.role == Role::Host && bus.named_for_display() > 1;
            (
                !is_likely,
                bus.is_i2c() && bus.named_for_display() == 0,
                usize::MAX - bus.named_for_display().min(3),
                bus.missing().len(),
            )
        };
        let buses: Vec<Self> = buses.collect();
        let has_i2c = buses.iter().any(Self::is_i2c);
        let is_users_side = |bus: &Self| has_i2c && bus.role == Role::Controller;
        buses
            .into_iter()
            .filter(|bus| !is_users_side(bus))
            .min_by_key(rank)
            .unwrap_or(Self::empty(Role::Controller))
    }

    /// The bit of a scope's own port that carries one of the bus's.
    fn port_of(&self, hierarchy: &Hierarchy, scope: usize, bit: Bit) -> Option<Bit> {
        let is_port = |alias: &Bit| {
            hierarchy.signals[alias.signal].scope == scope
                && hierarchy
                    .direction(*alias)
                    .is_some_and(|own| self.role == Role::Controller || own != Input)
        };
        hierarchy.aliases(bit).iter().copied().find(is_port)
    }

    /// Whether E and RS, or SDA, go through that scope's ports.
    pub(super) fn passes(&self, hierarchy: &Hierarchy, scope: usize) -> bool {
        let mut wires = self.pins.iter().filter(|(pin, _)| [Pin::E, Pin::Rs, Pin::Sda].contains(pin));
        self.is_complete() && wires.all(|(_, wire)| self.port_of(hierarchy, scope, wire.bits[0]).is_some())
    }

    /// The same bus for `inner`, which has the module of that scope as its top.
    pub(super) fn at_ports(&self, outer: &Hierarchy, scope: usize, inner: &Hierarchy) -> Option<Self> {
        let moved = |bit: &Bit| {
            let port = self.port_of(outer, scope, *bit).filter(|port| !outer.differ(*port, *bit))?;
            let signal =
                inner.ports().find(|own| inner.signals[*own].name == outer.signals[port.signal].name)?;
            inner.bits(signal).find(|own| own.offset == port.offset)
        };
        let pins = self.pins.iter().filter_map(|(pin, wire)| {
            let reason = format!(
                "it is wired to `{}` of `{}`",
                outer.spell(&wire.bits).join(", "),
                outer.top().unit.name
            );
            Some((
                *pin,
                Wire { bits: wire.bits.iter().map(moved).collect::<Option<_>>()?, reason, ..wire.clone() },
            ))
        });
        Some(Self { pins: pins.collect(), ..self.clone() }).filter(Self::is_complete)
    }

    pub(super) fn empty(role: Role) -> Self {
        Self { role, pins: BTreeMap::new(), order_is_open: false }
    }

    /// `found` begins with the top's own. The top's names hold over those below, since the board is wired by them.
    fn merged(role: Role, found: &[Self]) -> Self {
        let rank = |bus: &&Self| (bus.missing().len(), usize::MAX - bus.named_for_display().min(3));
        let Some(best) = found.iter().min_by_key(rank) else { return Self::empty(role) };
        let is_in =
            |bus: &Self, wire: &Wire| wire.bits.iter().any(|bit| bus.bits().any(|known| known == *bit));
        let is_part_of_it = |bus: &&Self| bus.pins.values().any(|wire| is_in(best, wire));
        let mut merged = Self::empty(role);
        let of_top = found[0].pins.iter().filter(|(_, wire)| wire.is_named_for_display || is_in(best, wire));
        let of_others = found.iter().filter(is_part_of_it).flat_map(|bus| &bus.pins);
        // A pin that only another module names must be named for the display, unless the bus lacks it.
        let of_others = of_others.filter(|(pin, wire)| {
            wire.is_named_for_display || **pin == Pin::Rw || best.missing().contains(pin)
        });
        let data = [Pin::Db, Pin::DbIn, Pin::DbOut, Pin::DbOe];
        let has_top_data =
            found[0].pins.get(&Pin::Db).is_some_and(|wire| wire.is_named_for_display || is_in(best, wire));
        let of_top = of_top.filter(|(pin, _)| {
            role == Role::Host || data.contains(pin) && has_top_data || !best.is_complete()
        });
        for (pin, wire) in of_top.chain(&best.pins).chain(of_others) {
            let rivals: &[Pin] = match pin {
                Pin::Db => &data,
                _ if data.contains(pin) => &[Pin::Db, *pin],
                _ => &[*pin],
            };
            if !rivals.iter().any(|rival| merged.pins.contains_key(rival)) && !is_in(&merged, wire) {
                merged.pins.insert(*pin, wire.clone());
            }
        }
        merged.order_is_open = if has_top_data { found[0].order_is_open } else { best.order_is_open };
        merged
    }

    pub(super) fn bits(&self) -> impl Iterator<Item = Bit> {
        self.pins.values().flat_map(|wire| wire.bits.iter().copied())
    }

    fn named_for_display(&self) -> usize {
        self.pins.values().filter(|wire| wire.is_named_for_display).count()
    }

    pub(super) fn is_i2c(&self) -> bool {
        self.pins.keys().any(|pin| Pin::I2C.contains(pin))
    }

    /// The pins that it needs, and that were not found.
    pub(super) fn missing(&self) -> Vec<Pin> {
        let needs: &[&[Pin]] = match self.is_i2c() {
            true => &[&[Pin::Sda, Pin::SdaOut, Pin::SdaOe], &[Pin::Scl, Pin::SclOut, Pin::SclOe]],
            false => &[&[Pin::E, Pin::Wr, Pin::Cs], &[Pin::Rs], &[Pin::Db, Pin::DbIn, Pin::DbOut]],
        };
        needs
            .iter()
            .filter(|any| !any.iter().any(|pin| self.pins.contains_key(pin)))
            .map(|any| any[0])
            .collect()
    }

    /// Without E or RS, nothing tells which end of the bus the design is.
    pub(super) fn has_no_control(&self) -> bool {
        let is_telling = |(pin, wire): (&Pin, &Wire)| {
            *pin == Pin::Rs || *pin == Pin::E && (wire.is_certain() || self.pins.len() > 1)
        };
        !self.is_complete() && !self.pins.iter().any(is_telling)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.missing().is_empty()
    }

    /// Whether a name on the way to one of its pins tells of a character display.
    pub(super) fn is_of_an_lcd(&self, hierarchy: &Hierarchy) -> bool {
        self.bits().flat_map(|bit| hierarchy.aliases(bit)).any(|alias| {
            Name::new(&hierarchy.signals[alias.signal].name).is_of_an_lcd()
                || hierarchy.module_of(alias.signal).is_named_for_the_display()
        })
    }
}
