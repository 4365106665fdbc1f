//! Compares the design file's probes with the model, and with a stated value.

use super::Checker;
use crate::bench::{Halt, Outcome};
use crate::datasheet::Requirement;
use crate::design::Capabilities;
use crate::finding::{Check, Finding};
use crate::model::{Chip, Tracked};
use crate::script::Flag;
use crate::sim::Query;

/// A part of the controller's state that a probe can show.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Ddram(u8),
    Cgram(u8),
    Shift,
    Flag(Flag),
}

impl Part {
    /// Its query, its key in `[probes]`, and whether the design has that key.
    fn probe(self, capabilities: &Capabilities) -> (Query, &'static str, bool) {
        match self {
            Self::Ddram(address) => (Query::Ddram(address), "ddram", capabilities.probe_ddram),
            Self::Cgram(address) => (Query::Cgram(address), "cgram", capabilities.probe_cgram),
            Self::Shift => (Query::Shift, "shift", capabilities.probe_shift),
            Self::Flag(Flag::Display) => (Query::DisplayOn, "display_on", capabilities.probe_display_on),
            Self::Flag(Flag::Cursor) => (Query::CursorOn, "cursor_on", capabilities.probe_cursor_on),
            Self::Flag(Flag::Blink) => (Query::BlinkOn, "blink_on", capabilities.probe_blink_on),
        }
    }

    fn in_model(self, chip: &Chip) -> Tracked<u8> {
        match self {
            Self::Ddram(address) => chip.ddram(address),
            Self::Cgram(address) => chip.cgram[usize::from(address)],
            Self::Shift => chip.shift(),
            Self::Flag(flag) => {
                let flag = flag.of(chip);
                Tracked { value: flag.value.into(), certainty: flag.certainty }
            }
        }
    }

    fn requirement(self) -> Requirement {
        match self {
            Self::Ddram(_) => Requirement::Ddram,
            Self::Cgram(_) => Requirement::Cgram,
            Self::Shift => Requirement::DisplayShift,
            Self::Flag(_) => Requirement::DisplayControl,
        }
    }

    /// A value as the message gives it, and its place.
    fn show(self, value: u8) -> (String, String) {
        match self {
            Self::Ddram(address) | Self::Cgram(address) => {
                (format!("0x{value:02X}"), format!(" at 0x{address:02X}"))
            }
            _ => (value.to_string(), String::new()),
        }
    }
}

impl Flag {
    fn of(self, chip: &Chip) -> Tracked<bool> {
        [chip.display_on, chip.cursor_on, chip.blink_on][self as usize]
    }
}

impl Checker<'_> {
    /// Everything that the design has a probe for.
    pub(in crate::bench) fn compare_probes(&mut self) -> Outcome {
        let capabilities = self.bus.dut.capabilities;
        let ddram = self.bus.controller().chip.addresses().map(Part::Ddram);
        let cgram = (0..64).map(Part::Cgram).filter(|_| capabilities.cgram);
        let parts = ddram.chain(cgram).chain([Part::Shift]).chain(Flag::ALL.map(Part::Flag));
        let probed: Vec<Part> = parts.filter(|part| part.probe(&capabilities).2).collect();
        probed.into_iter().try_for_each(|part| self.check_probe(part, None))
    }

    pub(super) fn check_probe(&mut self, part: Part, stated: Option<u8>) -> Outcome {
        self.settle()?;
        let (query, key, is_bound) = part.probe(&self.bus.dut.capabilities);
        let modelled = part.in_model(&self.bus.controller().chip);
        let seen = match part {
            _ if !self.bus.has_rtl() => modelled.value,
            _ if !is_bound => {
                return Err(Halt::Unseen(format!("the design file has no `{key}` in [probes]")));
            }
            Part::Shift => {
                self.bus.probe(query)?.rem_euclid(self.bus.controller().chip.line_length().into()) as u8
            }
            Part::Flag(_) => (self.bus.probe(query)? != 0).into(),
            _ => self.bus.probe(query)? as u8,
        };
        // A bit that can reach no pin is not compared.
        let mask = match part {
            Part::Cgram(_) => self.bus.dut.capabilities.cgram_mask(),
            Part::Ddram(address)
                if !self.bus.dut.can_show(address, self.bus.controller().chip.two_lines.value) =>
            {
                0
            }
            _ => 0xFF,
        };
        let unknown = match part {
            Part::Shift if self.bus.unknown_in_answer() != 0 => 0xFF,
            _ => self.bus.unknown_in_answer() as u8 & mask,
        };
        let expectations = [
            (Check::ProbeMismatch, "the model", modelled.sure()),
            (Check::Expectation, "the script", stated),
        ];
        for (check, by, expected) in expectations {
            if let Some(expected) = expected.filter(|expected| (expected ^ seen) & mask | unknown != 0) {
                let [(seen, place), (expected, _)] = [seen, expected].map(|value| part.show(value));
                let seen = if unknown == 0 { seen } else { "an unknown value (X)".to_owned() };
                let message = format!(
                    "The `{key}` probe shows {seen}{place}, where {by} expects {expected}, {}.",
                    self.after_last_write()
                );
                let fault = Finding::error(check, self.bus.now(), message);
                return Err(Finding { probed: Some(part.requirement()), ..fault }.into());
            }
        }
        Ok(())
    }
}
