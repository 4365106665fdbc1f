//! The checker: compares the DUT's screen and probes with the model, and with what a script states.

mod blink;
mod expectations;
mod probes;
mod screen;
mod views;

use super::Outcome;
use super::driver::Driver;
use super::interface::Interface;

/// It borrows the driver to wait for the last transfer, and to read RAM over the bus.
pub(super) struct Checker<'a> {
    driver: &'a mut Driver,
    bus: &'a mut Interface,
}

impl<'a> Checker<'a> {
    pub(super) fn new(driver: &'a mut Driver, bus: &'a mut Interface) -> Self {
        Self { driver, bus }
    }

    fn settle(&mut self) -> Outcome {
        self.driver.settle(self.bus)
    }

    /// The copy has a relaxed driver of its own.
    fn on_a_copy<T>(&mut self, check: impl FnOnce(&mut Checker) -> Outcome<T>) -> Outcome<T> {
        let mut driver = self.driver.relaxed();
        self.bus.on_a_copy(|copy| check(&mut Checker::new(&mut driver, copy)))
    }

    fn with_fast_oscillator<T>(&mut self, check: impl FnOnce(&mut Checker) -> Outcome<T>) -> Outcome<T> {
        self.bus.with_fast_oscillator(|bus| check(&mut Checker::new(self.driver, bus)))
    }

    fn after_last_write(&self) -> String {
        self.bus.scoreboard.after_last_write(self.bus.dut.module.rom)
    }
}
