//! The ways of seeing a controller's screen: panel pins, query ports, and its RAM.

use super::waveform::Timing;
use super::{Bench, Outcome};
use crate::bus::{Access, Peer};
use crate::finding::{Check, Finding};
use crate::model::Dots;
use crate::script::Pace;
use crate::sim::Query;
use std::collections::BTreeMap;

const RAM_PROBE: &str = "the `ddram` probe";
const RAM_READ: &str = "DDRAM, read over the bus,";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Seen {
    Code(u8),
    Dots(Dots),
}

/// One controller's cells as one source shows them. It may cover only some.
pub(super) struct View {
    /// Completes "… shows".
    pub(super) source: &'static str,
    /// By line and position.
    pub(super) cells: BTreeMap<(u8, u8), Seen>,
}

impl View {
    pub(super) fn is_ram(&self) -> bool {
        [RAM_PROBE, RAM_READ].contains(&self.source)
    }

    pub(super) fn get(&self, line: u8, position: u8) -> Option<Seen> {
        self.cells.get(&(line, position)).copied()
    }
}

impl Bench {
    /// Everything that shows the selected controller's screen directly.
    pub(super) fn direct_views(&mut self) -> Outcome<Vec<View>> {
        let capabilities = self.dut.capabilities;
        let chip = self.controller().chip.clone();
        if self.sims.is_empty() {
            let rom = self.dut.module.rom;
            return Ok(vec![
                self.view_of("the model", |_, line, position| {
                    Ok(Seen::Dots(chip.cell(line, position, rom).dots))
                })?,
                self.view_of("the model", |_, line, position| {
                    Ok(Seen::Code(chip.cell(line, position, rom).code.value))
                })?,
            ]);
        }
        let mut views = Vec::new();
        if capabilities.panel {
            views.push(self.panel_view()?);
        }
        if capabilities.probe_dots {
            views.push(self.view_of("the dot port", |bench, line, column| {
                let mut dots = Dots::default();
                for row in 0..chip.font_height() {
                    dots[usize::from(row)] = bench.probe(Query::Dots { line, column, row })? as u8;
                }
                Ok(Seen::Dots(dots))
            })?);
        }
        // Nothing says what such a port gives while the display is off.
        if capabilities.probe_cell && chip.display_on.sure() == Some(true) {
            views.push(self.view_of("the `cell` probe", |bench, line, column| {
                Ok(Seen::Code(bench.probe(Query::Cell { line, column })? as u8))
            })?);
        }
        Ok(views)
    }

    pub(super) fn probe(&mut self, query: Query) -> Outcome<i64> {
        let sim = &mut self.sims[self.state.selected];
        let value = sim.probe(query)?;
        let reached = sim.now();
        self.catch_up(reached)?;
        Ok(value)
    }

    /// A clone's query port need not answer for positions that its module does not have.
    fn view_of(
        &mut self,
        source: &'static str,
        mut see: impl FnMut(&mut Self, u8, u8) -> Outcome<Seen>,
    ) -> Outcome<View> {
        let chip = &self.controller().chip;
        let (line_count, line_length) = (chip.line_count(), chip.line_length());
        let places: Vec<(u8, u8)> = if matches!(self.dut.peer, Peer::Clone { .. }) {
            let own = self.dut.module.size.places().filter(|place| place.controller == self.state.selected);
            own.map(|place| (place.line, place.position)).filter(|(line, _)| *line < line_count).collect()
        } else {
            (0..line_count).flat_map(|line| (0..line_length).map(move |position| (line, position))).collect()
        };
        let cells =
            places.into_iter().map(|(line, position)| Ok(((line, position), see(self, line, position)?)));
        Ok(View { source, cells: cells.collect::<Outcome<_>>()? })
    }

    fn panel_view(&mut self) -> Outcome<View> {
        let rows = self.capture_panel(1)?.rows(&self.dut.capabilities);
        let chip = &self.controller().chip;
        let (height, duty) = (chip.font_height(), chip.line_count() * chip.font_height());
        let scanned = rows.iter().fold(0, |lines, row| lines | row.com);
        let is_judged = chip.display_on.sure() == Some(true)
            && chip.two_lines.sure().and(chip.tall_font.sure()).is_some();
        if is_judged && u32::from(scanned) != (1 << duty) - 1 {
            let message = format!(
                "The panel scans {} common lines (COM mask 0x{scanned:04X}), where the model expects the first {duty}, {}.",
                scanned.count_ones(),
                self.after_last_write()
            );
            return Err(Finding::error(Check::ScreenMismatch, self.state.now, message).into());
        }

        // A common line that is never selected leaves its dots dark.
        let width =
            rows.iter().map(|row| row.dots.len()).min().unwrap_or(self.dut.capabilities.seg_count.into());
        let mut cells = BTreeMap::new();
        for line in 0..chip.line_count() {
            for position in 0..chip.line_length().min((width / 5).min(80) as u8) {
                let dots = (0..height).try_fold(Dots::default(), |mut dots, row| {
                    for driven in rows.iter().filter(|driven| driven.com >> (line * 8 + row) & 1 == 1) {
                        let five = &driven.dots[usize::from(position) * 5..][..5];
                        dots[usize::from(row)] |=
                            five.iter().try_fold(0, |bits, dot| Some(bits << 1 | u8::from((*dot)?)))?;
                    }
                    Some(dots)
                });
                cells.extend(dots.map(|dots| ((line, position), Seen::Dots(dots))));
            }
        }
        Ok(View { source: "the panel", cells })
    }

    /// The codes in DDRAM, laid out with the design's shift if a probe gives it, else the model's.
    pub(super) fn ram_view(&mut self) -> Outcome<Option<View>> {
        let (capabilities, chip) = (self.dut.capabilities, self.controller().chip.clone());
        let length = chip.line_length();
        let shift = match capabilities.probe_shift {
            true => self.probe(Query::Shift)?.rem_euclid(length.into()) as u8,
            false => chip.shift().value,
        };
        let address = |line: u8, position: u8| line * 0x40 + (position + shift) % length;
        if capabilities.probe_ddram {
            let probe =
                |bench: &mut Self, line: u8, position: u8| bench.probe(Query::Ddram(address(line, position)));
            let see = |bench: &mut Self, line: u8, position: u8| {
                Ok(Seen::Code(probe(bench, line, position)? as u8))
            };
            return self.view_of(RAM_PROBE, see).map(Some);
        }
        let controller = self.controller();
        if !capabilities.reads
            || controller.is_out_of_step()
            || controller.is_mid_byte()
            || controller.mode() != self.wiring()
        {
            return Ok(None);
        }
        // Reading moves AC, so it is done on a copy.
        self.on_a_copy(|copy| {
            (copy.state.timing, copy.state.pace, copy.state.compares_reads) =
                (Timing::default(), Pace::Safe, false);
            copy.view_of(RAM_READ, |copy, line, position| {
                copy.command(0x80 | address(line, position))?;
                copy.transfer(Access::Read, 0).map(Seen::Code)
            })
        })
        .map(Some)
    }
}
