//! Design files (`lcdtb.toml`): a user's RTL, and how its ports meet the bench.

mod backpack;
mod bits;
mod capabilities;
mod conditions;
mod endings;
mod features;
mod file;
mod rtl;
mod simulator;
mod sources;
mod strobes;
mod values;

pub(crate) use backpack::{Backpack, PortWiring};
pub(crate) use bits::Bits;
pub(crate) use capabilities::Capabilities;
pub(crate) use conditions::{Condition, Origin, Setting};
pub(crate) use endings::FileKind;
pub(crate) use features::{Feature, FeatureSet};
pub(crate) use file::MOST_CLOCKS;
pub(crate) use rtl::{Assignment, Expression, Pin, Probe, Rtl, Signal, Stimulus, Supplied};
pub(crate) use simulator::{Commands, Simulator, SimulatorChoice};
pub(crate) use sources::{Language, expand, identifiers};
pub(crate) use strobes::{Control, OneClock};

use crate::datasheet::{Frequency, ModuleChoices, Requirement};
use crate::error::{Error, Result};
use crate::finding::FindingKind;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// A clock this much slower than the fastest is taken to drive a blink or a scan, not the bus.
const SLOWEST_BUS_CLOCK_RATIO: u64 = 512;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    /// A clone of the LCD controller
    #[default]
    Controller,
    /// A design that drives an LCD
    Host,
}

#[derive(Clone, Debug)]
pub(crate) struct Waiver {
    pub(crate) kind: FindingKind,
    pub(crate) reason: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Design {
    pub(crate) name: String,
    /// This and `rtl` are `None` for the bundled core.
    pub(crate) path: Option<PathBuf>,
    pub(crate) rtl: Option<Rtl>,
    pub(crate) role: Role,
    pub(crate) choices: ModuleChoices,
    /// In the order of `Rtl::clocks`.
    pub(crate) clocks: Vec<Frequency>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) unsupported: FeatureSet,
    /// What trials have shown it to ignore. `verify` fails these in one finding, and otherwise avoids them.
    pub(crate) ignored: FeatureSet,
    pub(crate) waivers: Vec<Waiver>,
    /// What `verify` must not leave untested.
    pub(crate) required: Vec<Requirement>,
    /// What a host should leave on the screen, from the top.
    pub(crate) expected_rows: Vec<String>,
    /// Whether the simulation may take its short cuts. `--no-shortcuts` clears it.
    pub(crate) shortcuts: bool,
    /// A quick build after an edit matters more than a fast simulation. `--watch` sets it.
    pub(crate) is_being_edited: bool,
    /// With `None`, the sources decide.
    pub(crate) simulator: Option<SimulatorChoice>,
    /// The line of RTL that drives each of a host's pins, such as `rtl/lcd.v:41`, where that is known.
    pub(crate) pin_sources: BTreeMap<Pin, String>,
    /// It counts only if the host has I2C pins.
    pub(crate) backpack: Backpack,
}

impl Design {
    pub(crate) const BUNDLED_CLOCK: Frequency = Frequency::hz(50_000_000);
    /// For a design whose result changes when every register starts at zero.
    pub(crate) const NEEDS_ZEROS: &str = "so some register has no reset or initial value. Give it one; or, if your \
        FPGA's configuration is meant to clear it, put power_on = \"zeros\" in the design file.";

    pub(crate) fn bundled() -> Self {
        let settings = [
            Setting::Clock { port: "clk_i".to_owned(), frequency: Self::BUNDLED_CLOCK },
            Setting::Reset { port: "rst_ni".to_owned(), active_low: true },
            Setting::PowerOn { zeros: false },
        ];
        let conditions = settings
            .map(|setting| Condition { setting, origin: Origin::Stated("the bundled core".to_owned()) })
            .to_vec();
        Self {
            name: "the bundled core".to_owned(),
            path: None,
            rtl: None,
            role: Role::Controller,
            choices: ModuleChoices::default(),
            clocks: vec![Self::BUNDLED_CLOCK],
            conditions,
            unsupported: FeatureSet::EMPTY,
            ignored: FeatureSet::EMPTY,
            waivers: Vec::new(),
            required: Vec::new(),
            expected_rows: Vec::new(),
            shortcuts: true,
            is_being_edited: false,
            simulator: None,
            pin_sources: BTreeMap::new(),
            backpack: Backpack::default(),
        }
    }

    /// The slowest clock that may sample the bus.
    pub(crate) fn bus_clock(&self) -> Option<Frequency> {
        let fastest = self.clocks.iter().max()?.as_hz();
        self.clocks.iter().copied().filter(|clock| clock.as_hz() * SLOWEST_BUS_CLOCK_RATIO >= fastest).min()
    }

    pub(crate) fn has_second_enable(&self) -> bool {
        self.rtl.as_ref().is_some_and(|rtl| rtl.pins.contains_key(&Pin::E2))
    }

    pub(crate) fn waiver(&self, kind: impl Into<FindingKind>) -> Option<&Waiver> {
        let kind = kind.into();
        self.waivers.iter().find(|waiver| waiver.kind == kind)
    }

    /// What the ports allow, less what `[supports]` leaves out.
    pub(crate) fn capabilities(&self, wired: Capabilities) -> Result<Capabilities> {
        let unsupported: FeatureSet = self.unsupported.iter().chain(self.ignored.iter()).collect();
        let supports = |feature: Feature| !unsupported.contains(feature);
        let capabilities = Capabilities {
            reads: wired.reads && Feature::READS.into_iter().any(supports),
            has_strobes: self.rtl.as_ref().is_some_and(Rtl::has_strobes),
            bus4: supports(Feature::Bus4),
            bus8: wired.bus8 && supports(Feature::Bus8),
            busy: wired.reads && supports(Feature::Busy),
            cgram: supports(Feature::Cgram),
            one_line: supports(Feature::OneLine),
            font5x10: supports(Feature::Font5x10),
            unsupported,
            ..wired
        };
        if capabilities.bus4 || capabilities.bus8 {
            return Ok(capabilities);
        }
        Err(self.place(Error::new("[supports] leaves no bus width that the data pins allow")))
    }

    /// Without its folder; empty for the bundled core.
    pub(crate) fn file_name(&self) -> String {
        self.path.as_ref().and_then(|path| path.file_name()).unwrap_or_default().display().to_string()
    }

    /// Names the design file in an error.
    pub(crate) fn place(&self, error: Error) -> Error {
        self.path.iter().fold(error, Error::in_file)
    }
}
