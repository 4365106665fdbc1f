//! Which bits of a read are defined, and what they are.

use super::Controller;
use crate::bus::{Access, Peer, Pulse};
use crate::datasheet::{LcdModule, Time};

/// What a controller should put on DB in one pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Answer {
    /// With BF high for as long as the table allows.
    pub(crate) value: u8,
    /// The bits that are defined.
    pub(crate) mask: u8,
}

impl Controller {
    /// The answer to a read whose pulse rises at `rise`. `busy_seen` is DB7 of that pulse: while
    /// BF is 1, AC may be on the move.
    pub(crate) fn answer(&self, access: Access, rise: Time, busy_seen: bool, module: &LcdModule) -> Answer {
        let low_half = self.is_mid_byte();
        let (value, mask) = if access == Access::Read {
            let byte = self.chip.data_register;
            let began = self.high_nibble.map_or(rise, |pulse| pulse.rise);
            (byte.value, if byte.sure().is_some() && began >= self.peer_ready_at() { 0xFF } else { 0 })
        } else {
            let high_half = self.high_nibble.filter(|pulse| pulse.access == Access::Status);
            let busy_seen =
                self.has_busy_flag() && high_half.map_or(busy_seen, |pulse| pulse.db.value >= 0x80);
            let finished = self.has_busy_flag() && !self.task.is_some_and(|task| task.access.rs());
            let may_be_slow = self.seen_ready.is_none() && (self.overran || self.peer == Peer::Recording);
            let settled = match may_be_slow {
                true => finished || rise >= self.flag_must_be_low_at(module) + module.address_lag() * 2,
                false => finished || rise >= self.settled_at(module),
            };
            let shows_address = !matches!(self.peer, Peer::Clone { shows_address: false, .. });
            let address_mask =
                if shows_address && settled && !busy_seen { self.chip.status_mask() } else { 0 };
            let flag_mask = u8::from(self.has_busy_flag() && rise >= self.flag_must_be_low_at(module)) << 7;
            (u8::from(rise < self.ready_at()) << 7 | self.chip.address.value, flag_mask | address_mask)
        };
        let mixed = self.high_nibble.is_some_and(|pulse| pulse.access != access);
        let mask = if self.out_of_step || mixed { 0 } else { mask };
        let shift = if low_half { 4 } else { 0 };
        Answer { value: value << shift | !self.mode().mask(), mask: mask << shift & self.mode().mask() }
    }

    /// Whether this pulse shows BF still high after the peer's time is up.
    pub(in crate::bus) fn is_overdue(&self, pulse: &Pulse) -> bool {
        self.shows_flag(pulse)
            && pulse.db.value >= 0x80
            && pulse.rise > self.peer_busy_until
            && !self.out_of_step
    }

    pub(super) fn shows_flag(&self, pulse: &Pulse) -> bool {
        pulse.access == Access::Status && !self.is_mid_byte() && self.has_busy_flag()
    }

    fn has_busy_flag(&self) -> bool {
        !matches!(self.peer, Peer::Clone { has_busy_flag: false, .. })
    }

    /// RTL that is late is the bench's to judge, under `busy-time`. A real module may be slow.
    fn flag_must_be_low_at(&self, module: &LcdModule) -> Time {
        let slowest = LcdModule::SLOWEST_FOSC.min(module.fosc);
        let overdue = match self.peer {
            Peer::Recording => {
                let allowed = self.peer_busy_until - self.busy_since + module.fosc.period();
                self.busy_since + allowed.scaled(module.fosc.as_hz(), slowest.as_hz())
            }
            _ => Time::LONGEST * 2,
        };
        self.seen_ready.unwrap_or(overdue)
    }
}
