//! `expect scanning`: the order and the timing of the panel pins.

use super::glass::Capture;
use super::{Bench, Halt, Outcome};
use crate::datasheet::{Frequency, Requirement, Time};
use crate::finding::Finding;
use crate::sim::PanelPins;

const LEAST_CLOCK_WIDTH: Time = Time::ns(800);
const LEAST_DATA_WINDOW: Time = Time::ns(300);
/// The limits above hold up to this oscillator, and shrink in step with a faster one.
const FASTEST_REAL_FOSC: Frequency = Frequency::hz(350_000);
/// Room for dividing the oscillator from a clock by a whole number.
const RATE_TOLERANCE_PERCENT: i64 = 5;

/// A time and what went wrong at it.
type Verdict = Result<(), (Time, String)>;

impl Bench {
    pub(super) fn expect_scanning(&mut self) -> Outcome {
        let capabilities = self.dut.capabilities;
        if self.sims.is_empty() {
            return Ok(());
        } else if !capabilities.panel {
            return Err(Halt::Unseen("the design file has no [panel]".into()));
        }
        self.settle()?;
        // Some chips change M only once a frame.
        let capture = self.capture_panel(2)?;
        let chip = &self.controller().chip;
        let (duty, periods) = (chip.line_count() * chip.font_height(), 400 / u64::from(chip.line_count()));
        let fosc = self.dut.module.fosc;
        let limit = |time: Time| time.scaled(FASTEST_REAL_FOSC.as_hz(), fosc.max(FASTEST_REAL_FOSC).as_hz());
        let check = || {
            if capture.row_starts.len() < 2 {
                return Err((self.state.now, "COM does not move from one line to the next.".to_owned()));
            }
            capture.check_order(duty)?;
            capture.check_row_time(fosc.periods(periods), periods)?;
            if capabilities.panel_cl1 {
                capture.check_clock("CL1", |pins| pins.cl1, limit(LEAST_CLOCK_WIDTH))?;
                capture.check_falls_a_row("CL1", |pins| pins.cl1, 1)?;
            }
            if capabilities.panel_cl2 {
                capture.check_clock("CL2", |pins| pins.cl2, limit(LEAST_CLOCK_WIDTH))?;
                capture.check_falls_a_row("CL2", |pins| pins.cl2, periods as usize)?;
            }
            if capabilities.panel_cl2 && capabilities.panel_d {
                capture.check_data(limit(LEAST_DATA_WINDOW))?;
            }
            if capabilities.panel_m { capture.check_polarity() } else { Ok(()) }
        };
        check().map_err(|(time, message)| Finding::error(Requirement::PanelScan, time, message))?;
        // Other looks may be hurried, so this one is at the true rate.
        self.views_in_time(false)?.1.map_or(Ok(()), |difference| Err(difference.into()))
    }
}

impl Capture {
    /// Each row's changes, with the first change of the next row at the end.
    fn each_row(&self) -> impl Iterator<Item = &[(Time, PanelPins)]> {
        self.row_starts.windows(2).map(|bounds| &self.changes[bounds[0]..=bounds[1]])
    }

    /// Each change of one pin: its time and its new level.
    fn edges(&self, pin: fn(&PanelPins) -> bool) -> Vec<(Time, bool)> {
        let changed = self.changes.windows(2).filter(|pair| pin(&pair[0].1) != pin(&pair[1].1));
        changed.map(|pair| (pair[1].0, pin(&pair[1].1))).collect()
    }

    fn check_order(&self, duty: u8) -> Verdict {
        if let Some((time, pins)) = self.changes.iter().find(|(_, pins)| pins.com.count_ones() > 1) {
            return Err((
                *time,
                format!("More than one common line was selected: COM was 0x{:04X}.", pins.com),
            ));
        }
        for row in self.each_row() {
            let (time, next) = row[row.len() - 1];
            let [from, to] = [row[0].1.com, next.com].map(|com| com.trailing_zeros() + 1);
            let expected = from % u32::from(duty) + 1;
            if to != expected || from > duty.into() {
                return Err((
                    time,
                    format!("COM{to} followed COM{from}; at a duty of 1/{duty}, COM{expected} does."),
                ));
            }
        }
        Ok(())
    }

    fn check_row_time(&self, expected: Time, periods: u64) -> Verdict {
        for row in self.each_row() {
            let (start, end) = (row[0].0, row[row.len() - 1].0);
            if (end - start - expected).as_ps().abs() > expected.as_ps() / 100 * RATE_TOLERANCE_PERCENT {
                let took = end - start;
                return Err((
                    end,
                    format!("A row took {took:.2}, not {periods} oscillator periods ({expected:.2})."),
                ));
            }
        }
        Ok(())
    }

    fn check_clock(&self, name: &str, pin: fn(&PanelPins) -> bool, least: Time) -> Verdict {
        match self.edges(pin).windows(2).find(|pair| pair[1].0 - pair[0].0 < least) {
            Some(&[(start, high), (end, _)]) => {
                let level = if high { "high" } else { "low" };
                Err((end, format!("{name} was {level} for only {}; it needs {least}.", end - start)))
            }
            _ => Ok(()),
        }
    }

    fn check_falls_a_row(&self, name: &str, pin: fn(&PanelPins) -> bool, expected: usize) -> Verdict {
        for row in self.each_row() {
            let falls = row.windows(2).filter(|pair| pin(&pair[0].1) && !pin(&pair[1].1)).count();
            if falls != expected {
                return Err((
                    row[row.len() - 1].0,
                    format!("{name} fell {falls} times in a row, not {expected}."),
                ));
            }
        }
        Ok(())
    }

    fn check_data(&self, least: Time) -> Verdict {
        let falls: Vec<Time> =
            self.edges(|pins| pins.cl2).into_iter().filter(|edge| !edge.1).map(|edge| edge.0).collect();
        for (time, _) in self.edges(|pins| pins.d) {
            let next = falls.get(falls.partition_point(|fall| *fall <= time - least));
            if let Some(fall) = next.filter(|fall| **fall < time + least) {
                let (gap, side) =
                    if *fall > time { (*fall - time, "before") } else { (time - *fall, "after") };
                return Err((time, format!("D changed only {gap} {side} CL2 fell; it needs {least}.")));
            }
        }
        Ok(())
    }

    /// Over two frames every row must spend as long at one polarity as at the other.
    fn check_polarity(&self) -> Verdict {
        let mut at_level = [[Time::ZERO; 2]; 16];
        for row in self.each_row() {
            for pair in row.windows(2) {
                at_level[row[0].1.com.trailing_zeros() as usize][usize::from(pair[0].1.m)] +=
                    pair[1].0 - pair[0].0;
            }
        }
        let lopsided = |[low, high]: &[Time; 2]| (*high - *low).as_ps().abs() * 10 > (*high + *low).as_ps();
        let Some(line) = at_level.iter().position(lopsided) else { return Ok(()) };
        let [low, high] = at_level[line];
        let message = format!(
            "While COM{} was selected M was high for {high:.1} and low for {low:.1}, which puts a direct voltage on its dots.",
            line + 1
        );
        Err((self.changes[self.changes.len() - 1].0, message))
    }
}
