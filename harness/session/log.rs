//! `--log` and `--screens`: what happened on the way to the final screen.

use super::Observer;
use crate::bus::{Monitor, Sample, Transfer};
use crate::datasheet::{LcdModule, Time};
use crate::error::Result;
use crate::model::Screen;
use crate::report::Report;

/// A screen counts once it has stayed this long. The panel takes longer still to show it.
const SETTLING_TIME: Time = Time::ms(10);
const MOST_SCREENS: usize = 10_000;
const MOST_KEPT_TRANSFERS: usize = 200_000;
/// Lines are handed over in blocks of about this size.
const BLOCK_BYTES: usize = 1 << 14;

/// Where the transfers go.
#[derive(Clone, Copy, Default)]
pub(crate) enum Log {
    #[default]
    Nowhere,
    /// As lines of text, while the run goes on, so that there is no limit to them.
    Printed(fn(&str) -> Result<()>),
    /// Into the report.
    Kept,
}

pub(crate) struct TransferLog {
    log: Log,
    wants_screens: bool,
    /// What the user calls the monitor's time zero.
    origin: Time,
    lines: String,
    transfers: Vec<Transfer>,
    screens: Vec<(Time, Screen)>,
    showing: Option<(Time, Screen)>,
    screens_left_out: u64,
}

impl TransferLog {
    /// `None` if neither the transfers nor the screens are wanted.
    pub(crate) fn new(log: Log, wants_screens: bool, origin: Time) -> Option<Self> {
        (wants_screens || !matches!(log, Log::Nowhere)).then(|| Self {
            log,
            wants_screens,
            origin,
            lines: String::new(),
            transfers: Vec::new(),
            screens: Vec::new(),
            showing: None,
            screens_left_out: 0,
        })
    }

    fn record(&mut self, sample: Sample, monitor: &Monitor) -> Result<()> {
        let (origin, now) = (self.origin, sample.time + self.origin);
        let moved = |transfer: &Transfer| Transfer {
            start: transfer.start + origin,
            time: transfer.time + origin,
            ..*transfer
        };
        let mut transfers = monitor.fresh_transfers().iter().map(moved);
        match self.log {
            Log::Nowhere => {}
            Log::Kept => {
                self.transfers.extend(transfers.clone().take(MOST_KEPT_TRANSFERS - self.transfers.len()))
            }
            Log::Printed(_) => {
                self.lines.extend(transfers.clone().map(|transfer| line(&transfer, &monitor.module)))
            }
        }
        if self.lines.len() >= BLOCK_BYTES {
            self.flush()?;
        }
        if self.wants_screens && transfers.any(|transfer| transfer.work().is_some()) {
            let screen = monitor.screen();
            if self.showing.as_ref().is_none_or(|(_, showing)| !look_alike(showing, &screen)) {
                let ended = self.showing.replace((now, screen));
                ended
                    .into_iter()
                    .filter(|(since, _)| now - *since >= SETTLING_TIME)
                    .for_each(|ended| self.keep(ended));
            }
        }
        Ok(())
    }

    fn keep(&mut self, (since, screen): (Time, Screen)) {
        match self.screens.last() {
            // A host that clears and redraws the same text shows one screen.
            Some((_, last)) if look_alike(last, &screen) => {}
            // The display is off while it is being initialised.
            None if !screen.on && self.showing.is_some() => {}
            _ if self.screens.len() == MOST_SCREENS => self.screens_left_out += 1,
            _ => self.screens.push((since, screen)),
        }
    }

    fn flush(&mut self) -> Result<()> {
        let Log::Printed(print) = self.log else { return Ok(()) };
        print(&std::mem::take(&mut self.lines))
    }
}

/// The lines so far are printed even if the run ends in an error.
impl Drop for TransferLog {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

impl Observer for TransferLog {
    fn sample(&mut self, sample: Sample, monitor: &Monitor) -> Result<()> {
        if monitor.fresh_transfers().is_empty() { Ok(()) } else { self.record(sample, monitor) }
    }

    fn finish(mut self: Box<Self>, _end: Time, report: &mut Report) -> Result<()> {
        self.flush()?;
        self.showing.take().into_iter().for_each(|last| self.keep(last));
        if self.screens_left_out > 0 {
            report.notes.push(format!("Only the first {MOST_SCREENS} screens are listed."));
        }
        if matches!(self.log, Log::Kept) && report.transfers > MOST_KEPT_TRANSFERS as u64 {
            let note = format!(
                "Only the first {MOST_KEPT_TRANSFERS} transfers are listed; the text format lists them all."
            );
            report.notes.push(note);
        }
        (report.screens, report.log) =
            (std::mem::take(&mut self.screens), std::mem::take(&mut self.transfers));
        Ok(())
    }
}

fn look_alike(a: &Screen, b: &Screen) -> bool {
    let appearance = |cell: &crate::model::Cell| {
        (cell.code.is_unknown(), a.on.then_some(cell.code.value), cell.dots, cell.blinks)
    };
    a.on == b.on && (!a.on || a.cells.iter().map(appearance).eq(b.cells.iter().map(appearance)))
}

fn line(transfer: &Transfer, module: &LcdModule) -> String {
    let strobe = if module.size.controllers() == 2 { ["E1  ", "E2  "][transfer.controller] } else { "" };
    let refused = if transfer.refused { "  REFUSED: busy" } else { "" };
    format!("{:>15.6} ms  {strobe}{}{refused}\n", transfer.time.as_ns() / 1e6, transfer.describe(module.rom))
}
