//! Adds a design's own signals to the waves of a run, by simulating it again with tracing on.

use crate::datasheet::{Frequency, Time};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::report::waves::add_internals;
use std::path::Path;

/// Clock cycles kept before and after a fault: about a megabyte for a small design.
const CYCLES_BEFORE: u64 = 8_000;
const CYCLES_AFTER: u64 = 2_000;

/// When the waves hold the design's own signals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Internals {
    /// In a window round the first fault, if there is one
    #[default]
    Fault,
    /// For the whole run, which can take gigabytes
    All,
    None,
}

impl Internals {
    /// `simulate` dumps a window to a path. The verdict stands even if this fails, so trouble becomes a note.
    pub(crate) fn add_to(
        self,
        report: &mut Report,
        fault: Option<Time>,
        clock: Option<Frequency>,
        simulate: impl FnOnce(&Path, [Time; 2]) -> Result<()>,
    ) {
        let cycles = |count: u64| clock.map_or(Time::ms(50), |clock| clock.periods(count));
        let window = match (self, fault) {
            (Self::All, _) => [Time::ZERO, Time::LONGEST],
            (Self::Fault, Some(fault)) => [fault - cycles(CYCLES_BEFORE), fault + cycles(CYCLES_AFTER)],
            _ => return,
        };
        let Some(folder) = report.waves.first().and_then(|path| path.parent()) else { return };
        let folder = if folder == Path::new("") { Path::new(".") } else { folder };
        // Its own folder is the one place known to have room for waves.
        let dump = tempfile::Builder::new()
            .prefix(".lcdtb-")
            .tempfile_in(folder)
            .map_err(|error| Error::io("write in", folder, &error));
        let added = dump.and_then(|dump| {
            simulate(dump.path(), window).and_then(|()| add_internals(&report.waves, dump.path()))
        });
        report.notes.extend(
            added.err().map(|error| format!("The design's own signals are not in the waves: {error}")),
        );
    }
}
