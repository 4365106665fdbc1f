//! Speeds up the bundled core's oscillator while the bench only watches the panel.
//!
//! The core counts a frame and a blink in oscillator periods, so it goes through the same states in
//! fewer clocks. `expect scanning` and every busy time are measured at the true rate.

use super::{Bench, Outcome};
use crate::bus::Peer;
use crate::datasheet::{Frequency, LcdModule};

/// Sixteen times the usual rate, and well within the eighth of its clock that the core allows.
const HURRIED_FOSC: Frequency = Frequency::hz(4_320_000);

impl Bench {
    pub(super) fn hurried<T>(&mut self, watch: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let usual = self.dut.module.clone();
        if self.dut.peer != Peer::BundledCore || usual.fosc >= HURRIED_FOSC {
            return watch(self);
        }
        self.dut.module = LcdModule { fosc: HURRIED_FOSC, ..(*usual).clone() }.into();
        let outcome = self.retune().and_then(|()| watch(self));
        self.dut.module = usual;
        outcome.and_then(|seen| self.retune().map(|()| seen))
    }

    fn retune(&mut self) -> Outcome {
        Ok(self.sims.iter_mut().try_for_each(|sim| sim.retune(self.dut.module.fosc))?)
    }
}
