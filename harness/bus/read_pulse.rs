//! One read pulse beside the model's answer to it.

use super::{Access, Answer, Controller, Pulse, Width};
use crate::datasheet::LcdModule;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadPulse {
    pub(crate) pulse: Pulse,
    pub(crate) answer: Answer,
    pub(crate) mode: Width,
    /// It shows BF still high after the controller's time is up.
    pub(crate) overdue: bool,
}

impl ReadPulse {
    pub(crate) fn is_wrong(&self) -> bool {
        (self.pulse.db.value ^ self.answer.value | self.pulse.db.unknown) & self.answer.mask != 0
    }

    /// Undefined bits are shown as they were seen, so that only wrong bits differ.
    pub(super) fn describe(&self, controller: &Controller, module: &LcdModule) -> String {
        let seen = self.pulse.db.value;
        let expected = self.answer.value & self.answer.mask | seen & !self.answer.mask;
        let (subject, [seen, expected]) = match (self.mode, controller.is_mid_byte()) {
            (Width::Eight, _) => ("A", [seen, expected].map(|byte| self.pulse.access.show(byte))),
            (Width::Four, low_half) => (
                if low_half { "The low nibble of a" } else { "The high nibble of a" },
                [seen, expected].map(|byte| format!("0x{:X}", byte >> 4)),
            ),
        };
        let (access, task) = (self.pulse.access.name(), controller.describe_task(module));
        format!("{subject} {access} gave {seen}, where the model expects {expected}, after {task}.")
    }
}

impl Access {
    /// A byte as this kind of access means it.
    pub(crate) fn show(self, byte: u8) -> String {
        match self {
            Self::Status => format!("BF={} AC=0x{:02X}", byte >> 7, byte & 0x7F),
            _ => format!("0x{byte:02X}"),
        }
    }
}
