//! The display module that a run is judged against: a profile, a size, a ROM and an oscillator.

use super::{Frequency, Instruction, Profile, Rom, Rule, Size, Time};
use crate::error::{Error, Result};
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LcdModule {
    pub(crate) profile: Profile,
    pub(crate) size: Size,
    pub(crate) rom: Rom,
    pub(crate) fosc: Frequency,
}

/// What flags or a design file say of the module. The rest takes its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModuleChoices {
    pub(crate) profile: Option<Profile>,
    pub(crate) size: Option<Size>,
    pub(crate) rom: Option<Rom>,
    pub(crate) fosc: Option<Frequency>,
}

/// The three rows of a datasheet's execution times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    ClearOrHome,
    Instruction,
    Data,
}

impl Work {
    pub(crate) fn of(instruction: Instruction) -> Self {
        match instruction {
            Instruction::Clear | Instruction::Home => Self::ClearOrHome,
            _ => Self::Instruction,
        }
    }
}

impl ModuleChoices {
    /// These choices, with `fallback` filling the gaps.
    pub(crate) fn or(&self, fallback: &Self) -> Self {
        Self {
            profile: self.profile.clone().or_else(|| fallback.profile.clone()),
            size: self.size.or(fallback.size),
            rom: self.rom.or(fallback.rom),
            fosc: self.fosc.or(fallback.fosc),
        }
    }

    pub(crate) fn module(&self) -> Result<LcdModule> {
        let profile = match &self.profile {
            Some(profile) => profile.clone(),
            None => Profile::load(Profile::DEFAULT_NAME, Path::new(""))?,
        };
        let fosc = self.fosc.unwrap_or(LcdModule::NOMINAL_FOSC);
        if !(1_000..=100_000_000).contains(&fosc.as_hz()) {
            return Err(Error::new(format!("an oscillator of {fosc} is outside 1 kHz to 100 MHz"))
                .help("a real module's runs between 190kHz and 350kHz"));
        }
        Ok(LcdModule {
            size: self.size.unwrap_or(profile.size),
            rom: self.rom.unwrap_or_default(),
            fosc,
            profile,
        })
    }
}

impl LcdModule {
    /// The oscillator at which the tables' execution times hold.
    pub(crate) const NOMINAL_FOSC: Frequency = Frequency::hz(270_000);
    /// The slowest RC oscillator that a real module may have.
    pub(crate) const SLOWEST_FOSC: Frequency = Frequency::hz(190_000);
    /// The waits after the first and the second 0x3x of the initialisation by instruction.
    pub(crate) const PREAMBLE_WAITS: [Time; 2] = [Time::us(4_100), Time::us(100)];
    /// Oscillator periods in each half of a blink.
    pub(crate) const BLINK_PERIODS: u64 = 102_400;

    /// The part of the module that one controller drives.
    pub(crate) fn one_controller(&self) -> Self {
        Self {
            size: if self.size.controllers() == 1 { self.size } else { Size::whole_lines(2) },
            ..self.clone()
        }
    }

    /// How long a host must wait, unless it sees BF low.
    pub(crate) fn execution_time(&self, work: Work) -> Time {
        self.execution_time_at(work, self.fosc)
    }

    pub(crate) fn execution_time_at(&self, work: Work, fosc: Frequency) -> Time {
        let nominal = match work {
            Work::ClearOrHome => self.profile.clear_time,
            Work::Instruction => self.profile.instruction_time,
            Work::Data => self.profile.data_time,
        };
        nominal.scaled(Self::NOMINAL_FOSC.as_hz(), fosc.as_hz())
    }

    /// How long a clone may take. The tables round off a count of periods, so it gets one more.
    pub(crate) fn allowed_time(&self, work: Work) -> Time {
        self.execution_time(work) + self.fosc.period()
    }

    /// When a controller must be ready. Its reset is counted in oscillator periods, so the profile's
    /// wait covers it only down to the slowest real oscillator.
    pub(crate) fn power_on_time(&self) -> Time {
        let wait = self.profile.minimum(Rule::PowerOnWait);
        wait.max(wait.scaled(Self::SLOWEST_FOSC.as_hz(), self.fosc.as_hz()))
    }

    /// How long AC may lag the fall of BF after a data access.
    pub(crate) fn address_lag(&self) -> Time {
        self.fosc.periods(3) / 2
    }
}
