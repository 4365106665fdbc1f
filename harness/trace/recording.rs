//! Joins a format's reader to the pins that were found, and yields the samples.

use super::backpack::{Backpack, I2cAddress};
use super::formats;
use super::reader::{Facts, Opened, Sampling, Source, Step};
use super::wiring::{self, Pin, PinChoice, Wiring};
use crate::bus::{Pins, Sample, Width};
use crate::datasheet::{Frequency, Time};
use crate::error::Result;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) pins: Vec<PinChoice>,
    /// Overrides what the file says or suggests.
    pub(crate) sample_rate: Option<Frequency>,
    pub(crate) i2c_address: Option<I2cAddress>,
    /// Where a recording in volts is cut: `Profile::thresholds`.
    pub(crate) thresholds: [f64; 2],
}

/// An open recording. It yields the initial state, then a sample for each time at which a pin changed.
pub(crate) struct Recording {
    name: PathBuf,
    source: Box<dyn Source>,
    wiring: Wiring,
    facts: Facts,
    /// The newest step, held back until one with a later time shows that it is complete.
    held: Option<Step>,
    yielded: Option<Pins>,
    edge: Option<Time>,
    ended: bool,
}

impl Recording {
    /// Opens a file, or standard input for `-`, and finds the pins.
    pub(crate) fn open(path: &Path, options: &Options) -> Result<Self> {
        let name = if path == Path::new("-") { Path::new("standard input") } else { path };
        Self::with(name, options, |sampling, facts| formats::open(path, sampling, facts))
    }

    pub(super) fn with(
        name: &Path,
        options: &Options,
        open: impl FnOnce(Sampling, &mut Facts) -> Result<Opened>,
    ) -> Result<Self> {
        let sampling = Sampling { rate: options.sample_rate, thresholds: options.thresholds };
        let mut facts = Facts { period: options.sample_rate.map(Frequency::period), ..Facts::default() };
        let connect = || {
            let (signals, mut source) = open(sampling, &mut facts)?;
            let (wiring, i2c) =
                wiring::find(&signals, &options.pins, options.i2c_address.is_some(), &mut facts.notes)?;
            if let Some(i2c) = i2c {
                source = Box::new(Backpack::new(source, i2c.taps(), options.i2c_address));
            }
            source.connect(&wiring.taps(), &mut facts)?;
            Ok((source, wiring))
        };
        let connected: Result<_> = connect();
        let (source, wiring) = connected.map_err(|error| error.in_file(name))?;
        Ok(Self {
            name: name.into(),
            source,
            wiring,
            facts,
            held: None,
            yielded: None,
            edge: None,
            ended: false,
        })
    }

    /// The file's path, or "standard input".
    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// Each pin with the signal taken for it, in the words of `--pin`.
    pub(crate) fn pins(&self) -> Vec<(&'static str, String)> {
        self.wiring.labels()
    }

    pub(crate) fn width(&self) -> Width {
        self.wiring.width()
    }

    pub(crate) fn has_rw(&self) -> bool {
        self.wiring.has(Pin::Rw)
    }

    pub(crate) fn has_e2(&self) -> bool {
        self.wiring.has(Pin::E2)
    }

    pub(crate) fn answers_may_be_missing(&self) -> bool {
        self.wiring.is_behind_backpack() || self.facts.answers_may_be_missing
    }

    /// `None` where the times are exact.
    pub(crate) fn sample_period(&self) -> Option<Time> {
        self.facts.period
    }

    /// Whether the levels depend on `Options::thresholds`.
    pub(crate) fn in_volts(&self) -> bool {
        self.facts.in_volts
    }

    /// How long E took between the thresholds, if the latest sample ends an edge recorded in volts.
    pub(crate) fn edge(&self) -> Option<Time> {
        self.edge
    }

    /// When the recording ends. Final once every sample has been read, as are the notes.
    pub(crate) fn end(&self) -> Time {
        self.facts.end
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.facts.notes
    }

    fn next_sample(&mut self) -> Result<Option<Sample>> {
        while !self.ended {
            let next = self.source.next_step(&mut self.facts)?;
            self.ended = next.is_none();
            let Some(held) = std::mem::replace(&mut self.held, next) else { continue };
            if let Some(next) = self.held.as_mut().filter(|next| next.time == held.time) {
                next.edge = next.edge.max(held.edge);
                continue;
            }
            let pins = held.lines.pins();
            if self.yielded.replace(pins) != Some(pins) {
                self.edge = held.edge;
                return Ok(Some(Sample { time: held.time, pins }));
            }
        }
        Ok(None)
    }
}

impl Iterator for Recording {
    type Item = Result<Sample>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_sample();
        self.ended |= next.is_err();
        next.map_err(|error| error.in_file(&self.name)).transpose()
    }
}
