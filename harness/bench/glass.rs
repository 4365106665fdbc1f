//! The glass and the extension drivers: from the panel pins back to dots.

use super::{Bench, Outcome};
use crate::datasheet::Time;
use crate::design::Capabilities;
use crate::sim::PanelPins;

/// The controller drives this many dots of a row itself.
const OWN_SEGMENTS: usize = 40;
/// Longer than any row, in oscillator periods.
const PATIENCE_PERIODS: u64 = 3_200;

/// The panel pins over whole frames, with a lead-in that fills the extension drivers.
pub(super) struct Capture {
    pub(super) changes: Vec<(Time, PanelPins)>,
    /// Where in `changes` each row begins, and last of all where the final one ends.
    pub(super) row_starts: Vec<usize>,
}

/// What the glass was given while one common line was selected.
pub(super) struct Row {
    pub(super) com: u16,
    /// From the leftmost dot. `None` for a dot that no bound pin drives.
    pub(super) dots: Vec<Option<bool>>,
}

impl Bench {
    /// Has no rows if the selected controller does not scan.
    pub(super) fn capture_panel(&mut self, frames: usize) -> Outcome<Capture> {
        let patience = self.dut.module.fosc.periods(PATIENCE_PERIODS).max(self.dut.cycles(2_000));
        let mut last = self.sims[self.state.selected].panel();
        let mut capture = Capture { changes: vec![(self.state.now, last)], row_starts: Vec::new() };
        let (mut selected, mut rows_seen, mut latches_seen, mut frames_seen) = (last.com, 0, 0, 0);
        let mut give_up = self.state.now + patience;
        while self.state.now < give_up && frames_seen < frames && rows_seen < 20 * (frames + 1) {
            self.advance_until_change(give_up, true)?;
            let pins = self.sims[self.state.selected].panel();
            if pins == last {
                continue;
            }
            capture.changes.push((self.state.now, pins));
            latches_seen += usize::from(last.cl1 && !pins.cl1);
            last = pins;
            if pins.com == 0 || pins.com == selected {
                continue;
            }
            (selected, give_up) = (pins.com, self.state.now + patience);
            rows_seen += 1;
            // A row is shifted out during the one before, so the first one seen may be stale.
            if rows_seen >= 2 && (latches_seen >= 2 || rows_seen >= 3 || !self.dut.capabilities.panel_cl1) {
                let first = capture.row_starts.first().map(|index| capture.changes[*index].1.com);
                frames_seen += usize::from(first == Some(pins.com));
                capture.row_starts.push(capture.changes.len() - 1);
            }
        }
        Ok(capture)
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
