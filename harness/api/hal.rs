//! `embedded-hal` 1.0 pins and a delay, so that a real driver crate runs unmodified against a bench.
//!
//! The pins never return an error, since most drivers would unwrap or drop it. A fault comes out of
//! [`Bench::screen`](crate::Bench::screen) or [`Bench::finish`](crate::Bench::finish) instead.

use super::Shared;
use crate::bench::{Bench, Outcome};
use crate::bus::{self, DataLines, Level, Width};
use crate::datasheet::Time;
use crate::error::Result;
use crate::script::Step;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin, StatefulOutputPin};
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// The host's side of the bus. Every pin starts low.
#[non_exhaustive]
pub struct Pins<const N: usize> {
    /// Register select.
    pub rs: Pin,
    /// Leave it alone if the driver ties R/W to ground.
    pub rw: Pin,
    /// The strobe.
    pub e: Pin,
    /// The lower controller's strobe on a 40x4 module.
    pub e2: Pin,
    /// The lowest line first: DB4 to DB7, or DB0 to DB7. They act as open-drain pins do in a
    /// read: while R/W is high, a pin that is set high leaves its line to the controller.
    pub db: [Pin; N],
}

/// One line of the bus. Each use of it takes the builder's [`pin_time`](crate::Builder::pin_time).
pub struct Pin {
    shared: Shared,
    line: Line,
    is_set_high: bool,
    /// The levels that the data pins were last set to.
    data: Arc<AtomicU8>,
}

/// Advances simulated time.
#[derive(Clone)]
pub struct Delay(pub(super) Shared);

#[derive(Clone, Copy)]
enum Line {
    Rs,
    Rw,
    E,
    E2,
    Data(u8),
}

impl<const N: usize> Pins<N> {
    pub(super) fn new(shared: &Shared, wiring: Width) -> Result<Self> {
        let all_low = bus::Pins { db: DataLines::driven(0, 0xFF), ..bus::Pins::IDLE };
        shared.with(|inner| {
            inner.act(|bench| bench.step(&Step::Bus(wiring)).and_then(|()| bench.set_pins(all_low)))
        })?;
        let data = Arc::new(AtomicU8::new(0));
        let pin =
            |line: Line| Pin { shared: shared.clone(), line, is_set_high: false, data: Arc::clone(&data) };
        let db = std::array::from_fn(|index| pin(Line::Data((8 - N + index) as u8)));
        Ok(Self { rs: pin(Line::Rs), rw: pin(Line::Rw), e: pin(Line::E), e2: pin(Line::E2), db })
    }
}

impl Pin {
    /// `None` after a fault.
    fn use_bus<T>(&self, action: impl FnOnce(&mut Bench) -> Outcome<T>) -> Option<T> {
        let outcome = self.shared.with(|inner| {
            let time = Time::ns(1) * i64::try_from(inner.pin_time.as_nanos()).unwrap_or(i64::MAX);
            inner.act(|bench| {
                bench.act(|bench| bench.advance_to(bench.now() + time).and_then(|()| action(bench)))
            })
        });
        outcome.ok()
    }

    fn set(&mut self, level: Level) {
        self.is_set_high = level == Level::High;
        self.use_bus(|bench| {
            let mut pins = bench.host_pins();
            match self.line {
                Line::Rs => pins.rs = level,
                Line::Rw => pins.rw = level,
                Line::E => pins.e = level,
                Line::E2 => pins.e2 = level,
                Line::Data(bit) => self.data.store(
                    self.data.load(Relaxed) & !(1 << bit) | u8::from(level.pulled_up()) << bit,
                    Relaxed,
                ),
            }
            let levels = self.data.load(Relaxed);
            pins.db = DataLines::driven(levels, if pins.rw == Level::High { !levels } else { 0xFF });
            bench.set_pins(pins)
        });
    }
}

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(Level::Low);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(Level::High);
        Ok(())
    }
}

impl StatefulOutputPin for Pin {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.is_set_high)
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.is_set_high)
    }
}

impl InputPin for Pin {
    /// After a fault every pin reads low, so that a driver which polls BF goes on to its end.
    fn is_high(&mut self) -> Result<bool, Infallible> {
        let level = self.use_bus(|bench| {
            let host = bench.host_pins();
            bench.check_busy_timeout()?;
            Ok(match self.line {
                Line::Rs => host.rs,
                Line::Rw => host.rw,
                Line::E => host.e,
                Line::E2 => host.e2,
                Line::Data(bit) => Level::from(bench.data_lines().value >> bit & 1 == 1),
            })
        });
        Ok(level == Some(Level::High))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        // The bench keeps any fault for whoever asks it next.
        let _ = self.0.with(|inner| {
            inner.act(|bench| bench.act(|bench| bench.advance_to(bench.now() + Time::ns(ns.into()))))
        });
    }
}
