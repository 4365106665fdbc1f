//! `expect scanning`: the order and the timing of the panel pins.

use super::Capture;
use crate::bench::Dut;
use crate::datasheet::{Frequency, Requirement, Time};
use crate::finding::Finding;
use crate::model::Chip;
use crate::sim::PanelPins;

const LEAST_CLOCK_WIDTH: Time = Time::ns(800);
const LEAST_DATA_WINDOW: Time = Time::ns(300);
/// The limits above hold up to this oscillator, and shrink in step with a faster one.
const FASTEST_REAL_FOSC: Frequency = Frequency::hz(350_000);
/// Room for dividing the oscillator from a clock by a whole number.
const RATE_TOLERANCE_PERCENT: i64 = 5;

/// A time and what went wrong at it.
type Checked = Result<(), (Time, String)>;

impl Capture {
    /// Needs two frames, since some chips change M only once a frame. `end` is when the capture ended.
    pub(in crate::bench) fn check_scan(&self, dut: &Dut, chip: &Chip, end: Time) -> Option<Finding> {
        let (capabilities, fosc) = (dut.capabilities, dut.module.fosc);
        let (duty, periods) = (chip.line_count() * chip.font_height(), 400 / u64::from(chip.line_count()));
        let limit = |time: Time| time.scaled(FASTEST_REAL_FOSC.as_hz(), fosc.max(FASTEST_REAL_FOSC).as_hz());
        let check = || {
            if self.row_starts.len() < 2 {
                return Err((end, "COM does not move from one line to the next.".to_owned()));
            }
            self.check_order(duty)?;
            self.check_row_time(fosc.periods(periods), periods)?;
            if capabilities.panel_cl1 {
                self.check_clock("CL1", |pins| pins.cl1, limit(LEAST_CLOCK_WIDTH))?;
                self.check_falls_a_row("CL1", |pins| pins.cl1, 1)?;
            }
            if capabilities.panel_cl2 {
                self.check_clock("CL2", |pins| pins.cl2, limit(LEAST_CLOCK_WIDTH))?;
                self.check_falls_a_row("CL2", |pins| pins.cl2, periods as usize)?;
            }
            if capabilities.panel_cl2 && capabilities.panel_d {
                self.check_data(limit(LEAST_DATA_WINDOW))?;
            }
            if capabilities.panel_m { self.check_polarity() } else { Ok(()) }
        };
        check().err().map(|(time, message)| Finding::error(Requirement::PanelScan, time, message))
    }

    /// Each row's changes, with the first change of the next row at the end.
    fn each_row(&self) -> impl Iterator<Item = &[(Time, PanelPins)]> {
        self.row_starts.windows(2).map(|bounds| &self.changes[bounds[0]..=bounds[1]])
    }

    /// Each change of one pin: its time and its new level.
    fn edges(&self, pin: fn(&PanelPins) -> bool) -> Vec<(Time, bool)> {
        let changed = self.changes.windows(2).filter(|pair| pin(&pair[0].1) != pin(&pair[1].1));
        changed.map(|pair| (pair[1].0, pin(&pair[1].1))).collect()
    }

    fn check_order(&self, duty: u8) -> Checked {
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

    fn check_row_time(&self, expected: Time, periods: u64) -> Checked {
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

    fn check_clock(&self, name: &str, pin: fn(&PanelPins) -> bool, least: Time) -> Checked {
        match self.edges(pin).windows(2).find(|pair| pair[1].0 - pair[0].0 < least) {
            Some(&[(start, high), (end, _)]) => {
                let level = if high { "high" } else { "low" };
                Err((end, format!("{name} was {level} for only {}; it needs {least}.", end - start)))
            }
            _ => Ok(()),
        }
    }

    fn check_falls_a_row(&self, name: &str, pin: fn(&PanelPins) -> bool, expected: usize) -> Checked {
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

    fn check_data(&self, least: Time) -> Checked {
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
    fn check_polarity(&self) -> Checked {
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
