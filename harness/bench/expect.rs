//! The `expect` steps. Each compares the controller with the model, and with the stated value.

use super::look::{code_source, describe_code, describe_row, rebuild};
use super::view::Seen;
use super::{Bench, Halt, Outcome};
use crate::design::Capabilities;
use crate::finding::{Check, Finding};
use crate::model::{Chip, Tracked};
use crate::script::{Expectation, Flag};
use crate::sim::Query;

/// A part of the controller's state that a probe can show.
#[derive(Clone, Copy)]
enum Part {
    Ddram(u8),
    Cgram(u8),
    Shift,
    Flag(Flag),
}

impl Part {
    /// Its query, its key in `[probes]`, and whether the design has that key.
    fn probe(self, capabilities: &Capabilities) -> (Query, &'static str, bool) {
        match self {
            Self::Ddram(address) => (Query::Ddram(address), "ddram", capabilities.probe_ddram),
            Self::Cgram(address) => (Query::Cgram(address), "cgram", capabilities.probe_cgram),
            Self::Shift => (Query::Shift, "shift", capabilities.probe_shift),
            Self::Flag(Flag::Display) => (Query::DisplayOn, "display_on", capabilities.probe_display_on),
            Self::Flag(Flag::Cursor) => (Query::CursorOn, "cursor_on", capabilities.probe_cursor_on),
            Self::Flag(Flag::Blink) => (Query::BlinkOn, "blink_on", capabilities.probe_blink_on),
        }
    }

    fn in_model(self, chip: &Chip) -> Tracked<u8> {
        match self {
            Self::Ddram(address) => chip.ddram(address),
            Self::Cgram(address) => chip.cgram[usize::from(address)],
            Self::Shift => chip.shift(),
            Self::Flag(flag) => {
                let flag = flag.of(chip);
                Tracked { value: flag.value.into(), certainty: flag.certainty }
            }
        }
    }

    fn show(self, value: u8) -> String {
        match self {
            Self::Ddram(address) | Self::Cgram(address) => format!("0x{value:02X} at 0x{address:02X}"),
            _ => value.to_string(),
        }
    }
}

impl Flag {
    pub(crate) fn of(self, chip: &Chip) -> Tracked<bool> {
        [chip.display_on, chip.cursor_on, chip.blink_on][self as usize]
    }
}

impl Bench {
    pub(super) fn expect(&mut self, expectation: &Expectation) -> Outcome {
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
            Expectation::Blinking => self.settle().and_then(|()| self.hurried(Self::expect_blinking)),
            Expectation::Lit => self.settle().and_then(|()| self.hurried(Self::expect_lit)),
            Expectation::Scanning => self.expect_scanning(),
        }
    }

    fn unmet(&self, message: String) -> Finding {
        Finding::error(Check::Expectation, self.state.now, message)
    }

    fn expect_row(&mut self, row: u8, codes: &[u8]) -> Outcome {
        let actual = self.screen()?;
        let (size, rom) = (actual.size, actual.rom);
        let chip = &self.state.monitor.controllers[size.place(row, 0).controller].chip;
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
        let (chip, rom) = (&self.controller().chip, self.dut.module.rom);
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
            let Some(Seen::Dots(dots)) = view.get(line, position) else { continue };
            let stated = rows.iter().chain(std::iter::repeat(&0));
            if let Some((row, (seen, stated))) =
                dots.iter().zip(stated).enumerate().find(|(_, (a, b))| a != b)
            {
                let [seen, stated] = [*seen, *stated].map(describe_row);
                let source = view.source;
                let message = format!(
                    "At line {line}, position {position}, {source} shows {seen} in dot row {row}, where the script expects {stated}."
                );
                return Err(self.unmet(message).into());
            }
            outcome = Ok(());
        }
        outcome
    }

    /// Everything that the design has a probe for.
    pub(super) fn compare_probes(&mut self) -> Outcome {
        let capabilities = self.dut.capabilities;
        let ddram = self.controller().chip.addresses().map(Part::Ddram);
        let cgram = (0..64).map(Part::Cgram).filter(|_| capabilities.cgram);
        let parts = ddram.chain(cgram).chain([Part::Shift]).chain(Flag::ALL.map(Part::Flag));
        let probed: Vec<Part> = parts.filter(|part| part.probe(&capabilities).2).collect();
        probed.into_iter().try_for_each(|part| self.check_probe(part, None))
    }

    fn check_probe(&mut self, part: Part, stated: Option<u8>) -> Outcome {
        self.settle()?;
        let (query, key, is_bound) = part.probe(&self.dut.capabilities);
        let modelled = part.in_model(&self.controller().chip);
        let seen = match part {
            _ if self.sims.is_empty() => modelled.value,
            _ if !is_bound => {
                return Err(Halt::Unseen(format!("the design file has no `{key}` in [probes]")));
            }
            Part::Shift => self.probe(query)?.rem_euclid(self.controller().chip.line_length().into()) as u8,
            Part::Flag(_) => (self.probe(query)? != 0).into(),
            _ => self.probe(query)? as u8,
        };
        let expectations = [
            (Check::ProbeMismatch, "the model", modelled.sure()),
            (Check::Expectation, "the script", stated),
        ];
        for (check, by, expected) in expectations {
            if let Some(expected) = expected.filter(|expected| *expected != seen) {
                let [seen, expected] = [seen, expected].map(|value| part.show(value));
                let message = format!(
                    "The `{key}` probe shows {seen}, where {by} expects {expected}, {}.",
                    self.after_last_write()
                );
                return Err(Finding::error(check, self.state.now, message).into());
            }
        }
        Ok(())
    }
}

fn not_shown(line: u8, position: u8) -> Halt {
    Halt::Unseen(format!("nothing in the design file shows line {line}, position {position}"))
}
