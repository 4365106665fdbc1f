//! The panel monitor: records the panel pins, and decodes them as the extension drivers and the panel would.

mod scan;

use super::Outcome;
use super::interface::Interface;
use crate::datasheet::Time;
use crate::design::Capabilities;
use crate::sim::PanelPins;

/// The controller drives this many dots of a row itself.
const OWN_SEGMENTS: usize = 40;
/// Longer than any row, in oscillator periods.
const ROW_TIMEOUT_PERIODS: u64 = 3_200;

/// The panel pins over whole frames, with a lead-in that fills the extension drivers.
pub(super) struct Capture {
    changes: Vec<(Time, PanelPins)>,
    /// Where in `changes` each row begins, and last of all where the final one ends.
    row_starts: Vec<usize>,
}

/// What the panel was given while one common line was selected.
pub(super) struct Row {
    pub(super) com: u16,
    /// From the leftmost dot. `None` for a dot that no bound pin drives.
    pub(super) dots: Vec<Option<bool>>,
}

pub(super) struct PanelMonitor {
    capture: Capture,
    has_latch_pin: bool,
    /// The last common line that was selected.
    selected: u16,
    rows_seen: usize,
    latches_seen: usize,
    frames_seen: usize,
}

impl PanelMonitor {
    /// Runs the DUT for some frames. The capture has no rows if the selected controller does not scan.
    pub(super) fn capture(bus: &mut Interface, frames: usize) -> Outcome<Capture> {
        let timeout = bus.dut.module.fosc.periods(ROW_TIMEOUT_PERIODS).max(bus.dut.cycles(2_000));
        let first = bus.panel_pins();
        let mut monitor = Self {
            capture: Capture { changes: vec![(bus.now(), first)], row_starts: Vec::new() },
            has_latch_pin: bus.dut.capabilities.panel_cl1,
            selected: first.com,
            rows_seen: 0,
            latches_seen: 0,
            frames_seen: 0,
        };
        let mut give_up = bus.now() + timeout;
        while bus.now() < give_up && monitor.frames_seen < frames && monitor.rows_seen < 20 * (frames + 1) {
            bus.advance_until_change(give_up, true)?;
            if monitor.sample(bus.now(), bus.panel_pins()) {
                give_up = bus.now() + timeout;
            }
        }
        Ok(monitor.capture)
    }

    /// Returns whether a new row has begun.
    fn sample(&mut self, time: Time, pins: PanelPins) -> bool {
        let Capture { changes, row_starts } = &mut self.capture;
        let last = changes[changes.len() - 1].1;
        if pins == last {
            return false;
        }
        changes.push((time, pins));
        self.latches_seen += usize::from(last.cl1 && !pins.cl1);
        if pins.com == 0 || pins.com == self.selected {
            return false;
        }
        self.selected = pins.com;
        self.rows_seen += 1;
        // A row is shifted out during the one before, so the first one seen may be stale.
        if self.rows_seen >= 2 && (self.latches_seen >= 2 || self.rows_seen >= 3 || !self.has_latch_pin) {
            let first = row_starts.first().map(|index| changes[*index].1.com);
            self.frames_seen += usize::from(first == Some(pins.com));
            row_starts.push(changes.len() - 1);
        }
        true
    }
}

impl Capture {
    /// Each row as it was half-way through its time, clear of any skew between the pins.
    pub(super) fn rows(&self, capabilities: &Capabilities) -> Vec<Row> {
        let has_extension = capabilities.panel_cl1 && capabilities.panel_cl2 && capabilities.panel_d;
        let (mut shifted, mut latched) = (Vec::new(), Vec::new());
        let mut position = 0;
        let mut rows = Vec::new();
        for bounds in self.row_starts.windows(2) {
            let [start, end] = [bounds[0], bounds[1]].map(|index| self.changes[index].0);
            while self.changes[position + 1].0 <= start + (end - start) / 2 {
                let [before, after] = [position, position + 1].map(|index| self.changes[index].1);
                if before.cl2 && !after.cl2 {
                    shifted.push(before.d);
                }
                if before.cl1 && !after.cl1 {
                    latched = std::mem::take(&mut shifted);
                }
                position += 1;
            }
            let seg = self.changes[position].1.seg;
            let own = (0..OWN_SEGMENTS)
                .map(|dot| (dot < capabilities.seg_count.into()).then_some(seg >> dot & 1 == 1));
            // The first 40 bits on D are the last row's, pushed out of the controller.
            let extension = latched.iter().skip(OWN_SEGMENTS).rev().filter(|_| has_extension);
            let dots = own.chain(extension.map(|lit| Some(*lit))).collect();
            rows.push(Row { com: self.changes[bounds[0]].1.com, dots });
        }
        rows
    }
}
