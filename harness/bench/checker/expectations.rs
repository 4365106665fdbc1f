//! The `expect` steps. Each compares the controller with the model, and with the stated value.

use super::Checker;
use super::probes::Part;
use super::screen::{code_source, describe_code, describe_row, rebuild};
use super::views::Shown;
use crate::bench::panel::PanelMonitor;
use crate::bench::{Halt, Outcome};
use crate::finding::{Check, Finding};
use crate::model::Tracked;
use crate::script::Expectation;

impl Checker<'_> {
    pub(in crate::bench) fn expect(&mut self, expectation: &Expectation) -> Outcome {
        match expectation {
            Expectation::Row { row, codes } => self.expect_row(*row, codes),
            Expectation::Line { line, position, codes } => self.expect_line(*line, *position, codes),
            Expectation::Dots { line, position, rows } => self.expect_dots(*line, *position, rows),
            Expectation::Screen => self.compared_views().map(drop),
            Expectation::Probes => self.compare_probes(),
            Expectation::Ram { cgram, address, bytes } => {
                (*address..).zip(bytes).try_for_each(|(address, byte)| {
                    self.check_probe(
                        if *cgram { Part::Cgram(address) } else { Part::Ddram(address) },
                        Some(*byte),
                    )
                })
            }
            Expectation::Shift(shift) => self.check_probe(Part::Shift, Some(*shift)),
            Expectation::Flag(flag, on) => self.check_probe(Part::Flag(*flag), Some((*on).into())),
            Expectation::Blinking => {
                self.settle().and_then(|()| self.with_fast_oscillator(|checker| checker.expect_blinking()))
            }
            Expectation::Lit => {
                self.settle().and_then(|()| self.with_fast_oscillator(|checker| checker.expect_lit()))
            }
            Expectation::Scanning => self.expect_scanning(),
        }
    }

    fn unmet(&self, message: String) -> Finding {
        Finding::error(Check::Expectation, self.bus.now(), message)
    }

    fn expect_row(&mut self, row: u8, codes: &[u8]) -> Outcome {
        let actual = self.screen()?;
        let (size, rom) = (actual.size, actual.rom);
        let chip = &self.bus.monitor().controllers[size.place(row, 0).controller].chip;
        let mut expected = actual.clone();
        let cells = expected.cells.iter_mut().skip(usize::from(row) * usize::from(size.columns));
        for (cell, code) in cells.take(size.columns.into()).zip(codes.iter().chain(std::iter::repeat(&b' ')))
        {
            if cell.code.is_unknown() || cell.code.value != *code {
                (cell.code, cell.dots) = (Tracked::certain(*code), chip.glyph(*code, rom).0);
            }
        }
        let Some(index) = expected.cells.iter().zip(&actual.cells).position(|(wanted, seen)| wanted != seen)
        else {
            return Ok(());
        };
        let [wanted, seen] = [&expected, &actual].map(|screen| screen.text_rows().swap_remove(row.into()));
        let message = format!(
            "Row {row} shows \"{}\", where the script expects \"{}\": column {} has {}, not {}.",
            seen.trim_end(),
            wanted.trim_end(),
            index % usize::from(size.columns),
            describe_code(actual.cells[index].code, rom),
            describe_code(expected.cells[index].code, rom),
        );
        Err(Finding { screens: Some(Box::new([expected, actual])), ..self.unmet(message) }.into())
    }

    /// Positions that the design does not show are passed over, as long as it shows one.
    fn expect_line(&mut self, line: u8, first: u8, codes: &[u8]) -> Outcome {
        let views = self.compared_views()?;
        let (chip, rom) = (&self.bus.controller().chip, self.bus.dut.module.rom);
        let shown =
            (first..).zip(codes).filter(|(position, _)| code_source(&views, chip, line, *position).is_some());
        let mut any_shown = false;
        for (position, code) in shown {
            any_shown = true;
            let seen = rebuild(&views, chip, line, position, rom).code;
            if seen.is_unknown() || seen.value != *code {
                let [seen, stated] = [seen, Tracked::certain(*code)].map(|code| describe_code(code, rom));
                let message = format!(
                    "Line {line}, position {position} shows {seen}, where the script expects {stated}."
                );
                return Err(self.unmet(message).into());
            }
        }
        if any_shown { Ok(()) } else { Err(not_shown(line, first)) }
    }

    fn expect_dots(&mut self, line: u8, position: u8, rows: &[u8]) -> Outcome {
        let mut outcome = Err(not_shown(line, position));
        for view in self.compared_views()? {
            let Some(Shown::Dots(dots)) = view.get(line, position) else { continue };
            let stated = rows.iter().chain(std::iter::repeat(&0));
            if let Some((row, (seen, stated))) =
                dots.iter().zip(stated).enumerate().find(|(_, (a, b))| a != b)
            {
                let [seen, stated] = [*seen, *stated].map(describe_row);
                let source = view.source.name();
                let message = format!(
                    "At line {line}, position {position}, {source} shows {seen} in dot row {row}, where the script expects {stated}."
                );
                return Err(self.unmet(message).into());
            }
            outcome = Ok(());
        }
        outcome
    }

    fn expect_scanning(&mut self) -> Outcome {
        if !self.bus.has_rtl() {
            return Ok(());
        } else if !self.bus.dut.capabilities.panel {
            return Err(Halt::Unseen("the design file has no [panel]".into()));
        }
        self.settle()?;
        let capture = PanelMonitor::capture(self.bus, 2)?;
        if let Some(fault) = capture.check_scan(&self.bus.dut, &self.bus.controller().chip, self.bus.now()) {
            return Err(fault.into());
        }
        // Other comparisons may use a faster oscillator, so this one is at the true rate.
        self.views_in_time(false)?.1.map_or(Ok(()), |difference| Err(difference.into()))
    }
}

fn not_shown(line: u8, position: u8) -> Halt {
    Halt::Unseen(format!("nothing in the design file shows line {line}, position {position}"))
}
