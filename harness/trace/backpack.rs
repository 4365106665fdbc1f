//! A PCF8574 I2C backpack: turns SDA and SCL into the expander's outputs P0-P7.
//!
//! All eight outputs change together as a byte is acknowledged. So two pins that change in one
//! write have a setup or hold of exactly 0, however coarsely the I2C lines were sampled, and pins
//! that change in different writes are microseconds apart. The sample period therefore leaves no
//! timing rule unresolved.

use super::lines::{Lines, Tap, line};
use super::reader::{Reader, RecordingInfo, Update};
use crate::bus::Level;
use crate::datasheet::Time;
use crate::error::{Error, Result, excerpt};
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

/// A 7-bit address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct I2cAddress(u8);

impl I2cAddress {
    /// The PCF8574 and the PCF8574A have eight addresses each.
    fn is_pcf8574(self) -> bool {
        matches!(self.0, 0x20..=0x27 | 0x38..=0x3F)
    }
}

impl fmt::Display for I2cAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "0x{:02X}", self.0)
    }
}

impl FromStr for I2cAddress {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = match text.to_lowercase().strip_prefix("0x") {
            Some(digits) => u8::from_str_radix(digits, 16),
            None => text.parse(),
        };
        number
            .ok()
            .filter(|number| *number < 0x80)
            .map(Self)
            .ok_or_else(|| Error::new(format!("`{}` is not a 7-bit I2C address such as 0x27", excerpt(text))))
    }
}

#[derive(Clone, Copy)]
enum Phase {
    /// Between messages, or in one that is not the expander's.
    Idle,
    Address,
    Write(I2cAddress),
    /// The expander samples its inputs at the acknowledge before each byte that it sends.
    Read {
        sampled: Time,
    },
}

pub(super) struct Backpack {
    bus: Box<dyn Reader>,
    bus_taps: Vec<Tap>,
    given: Option<I2cAddress>,
    found: Option<I2cAddress>,
    /// Each address on the bus, and whether it was acknowledged.
    addressed: BTreeSet<(I2cAddress, bool)>,
    /// SCL and SDA, as last seen.
    last: Option<[bool; 2]>,
    phase: Phase,
    byte: u8,
    bits: u8,
    taps: Vec<Tap>,
    /// What the host last wrote.
    outputs: Option<u8>,
}

impl Backpack {
    pub(super) fn new(bus: Box<dyn Reader>, bus_taps: Vec<Tap>, given: Option<I2cAddress>) -> Self {
        let (addressed, taps, phase) = (BTreeSet::new(), Vec::new(), Phase::Idle);
        Self {
            bus,
            bus_taps,
            given,
            found: None,
            addressed,
            last: None,
            phase,
            byte: 0,
            bits: 0,
            taps,
            outputs: None,
        }
    }

    /// Takes the bit at a rise of SCL.
    fn take_bit(&mut self, time: Time, sda: bool) -> Result<Option<Update>> {
        if self.bits < 8 {
            (self.byte, self.bits) = (self.byte << 1 | u8::from(sda), self.bits + 1);
            return Ok(None);
        }
        self.bits = 0;
        let acknowledged = !sda;
        match std::mem::replace(&mut self.phase, Phase::Idle) {
            Phase::Address => {
                let address = I2cAddress(self.byte >> 1);
                self.addressed.insert((address, acknowledged));
                if self.byte & 1 == 1 {
                    if acknowledged && self.found == Some(address) {
                        self.phase = Phase::Read { sampled: time };
                    }
                } else if acknowledged && self.given.map_or(address.is_pcf8574(), |given| given == address) {
                    self.phase = Phase::Write(address);
                }
                Ok(None)
            }
            Phase::Write(address) if acknowledged => {
                let first = *self.found.get_or_insert(address);
                if first != address {
                    return Err(Error::new(format!(
                        "both {first} and {address} are written to, and either could be the backpack"
                    ))
                    .help(format!("choose with --i2c-address {first} or --i2c-address {address}")));
                }
                (self.phase, self.outputs) = (Phase::Write(address), Some(self.byte));
                Ok(self.update(time, None))
            }
            Phase::Read { sampled } => {
                if acknowledged {
                    self.phase = Phase::Read { sampled: time };
                }
                Ok(self.update(sampled, Some(self.byte)))
            }
            Phase::Write(_) | Phase::Idle => Ok(None),
        }
    }

    /// An output that is 1 is only pulled up, so in a read the display's answer is on the wire,
    /// but the recording shows it only when the host fetches `inputs`. An output that is 0 is contention.
    fn update(&self, time: Time, inputs: Option<u8>) -> Option<Update> {
        let (outputs, mut lines) = (self.outputs?, Lines::new(&self.taps));
        let bit = |byte: u8, tap: &Tap| byte >> tap.net & 1 == 1;
        self.taps.iter().for_each(|tap| lines.set(*tap, bit(outputs, tap).into()));
        let high = |line| lines.get(line) == Level::High;
        if high(line::RW) && (high(line::E) || high(line::E2)) {
            for tap in self.taps.iter().filter(|tap| tap.line < line::DB_OUT) {
                let answer = inputs.map_or(Level::Floating, |inputs| bit(inputs, tap).into());
                lines.set(*tap, if bit(outputs, tap) { answer } else { Level::Unknown });
            }
        }
        Some(Update { time, lines, edge: None })
    }

    fn nothing_written(&self) -> Error {
        let describe = |(address, answered): &(I2cAddress, bool)| {
            format!("{address}{}", if *answered { "" } else { " (not acknowledged)" })
        };
        let addressed: Vec<String> = self.addressed.iter().take(12).map(describe).collect();
        let wanted =
            self.given.map_or("a PCF8574 (0x20-0x27 or 0x38-0x3F)".into(), |given| given.to_string());
        Error::new(format!("nothing is written to {wanted} over I2C")).help(if addressed.is_empty() {
            "there is no I2C message at all: check that SDA and SCL are not swapped".into()
        } else {
            format!("the host addresses {}; name the backpack with --i2c-address", addressed.join(", "))
        })
    }
}

impl Reader for Backpack {
    fn connect(&mut self, taps: &[Tap], info: &mut RecordingInfo) -> Result<()> {
        self.taps = taps.to_vec();
        // What the reader says of the I2C lines' sampling does not hold for the display's pins.
        self.bus.connect(&self.bus_taps, &mut RecordingInfo::default())?;
        info.period = None;
        Ok(())
    }

    fn next_update(&mut self, info: &mut RecordingInfo) -> Result<Option<Update>> {
        while let Some(Update { time, lines, .. }) = self.bus.next_update(info)? {
            let [was_scl, was_sda] = self.last.unwrap_or([false; 2]);
            // In volts, a line between the thresholds is still changing, and keeps its old level.
            let level = |line, before| match lines.get(line) {
                Level::Unknown => before,
                level => level.pulled_up(),
            };
            let [scl, sda] = [level(line::SCL, was_scl), level(line::SDA, was_sda)];
            if self.last.replace([scl, sda]).is_none() || !scl {
                continue;
            } else if !was_scl {
                if let Some(update) = self.take_bit(time, sda)? {
                    return Ok(Some(update));
                }
            } else if sda != was_sda {
                (self.phase, self.bits) = (if sda { Phase::Idle } else { Phase::Address }, 0);
            }
        }
        let address = self.found.ok_or_else(|| self.nothing_written())?;
        info.notes.push(format!(
            "The pins are the outputs of a PCF8574 at {address}, which change together at each acknowledge."
        ));
        Ok(None)
    }
}
