//! `expect blinking` and `expect lit`: the cell at AC alternates at the datasheet's rate.

use super::Checker;
use super::views::Shown;
use crate::bench::{Halt, Outcome};
use crate::datasheet::{LcdModule, Requirement, Time};
use crate::error::Error;
use crate::finding::Finding;
use crate::model::{Dots, LIT_ROW};

const TOLERANCE_PERCENT: i64 = 2;
/// Three changes enclose one lit half and one glyph half.
const CHANGES_NEEDED: usize = 3;

/// The cell that should blink.
struct Blinker {
    line: u8,
    position: u8,
    glyph: Dots,
    height: usize,
}

/// The blinking cell as one view of the screen has shown it.
#[derive(Default)]
struct BlinkHistory {
    /// Whether it was lit at the last sample that showed it whole, and when that sample began.
    last: Option<(bool, Time)>,
    /// The earliest and the latest that each change can have been.
    changes: Vec<[Time; 2]>,
}

/// To the nearest hundred. `half` is half a blink.
fn periods(time: Time, half: Time) -> i64 {
    (time.as_ns() / half.as_ns() * LcdModule::BLINK_PERIODS as f64 / 100.0).round() as i64 * 100
}

fn fault<T>(time: Time, message: String) -> Outcome<T> {
    Err(Finding::error(Requirement::Blink, time, message).into())
}

impl Checker<'_> {
    fn blinker(&self) -> Outcome<Blinker> {
        let (chip, rom) = (&self.bus.controller().chip, self.bus.dut.module.rom);
        let height = usize::from(chip.font_height());
        let mut places = (0..chip.line_count())
            .flat_map(|line| (0..chip.line_length()).map(move |position| (line, position)));
        let found = places.find_map(|(line, position)| {
            let cell = chip.cell(line, position, rom);
            let shows = cell.blinks
                && cell.defined_rows & 1 == 1
                && cell.dots[..height].iter().any(|row| *row != LIT_ROW);
            shows.then_some(Blinker { line, position, glyph: cell.dots, height })
        });
        let help = "turn the display and blink on, with AC on a cell that is not all lit";
        found.ok_or_else(|| Halt::Error(Error::new("nothing should be seen to blink here").help(help)))
    }

    /// For each view, whether the cell is lit; `None` where it changed part-way down.
    fn sample_cell(&mut self, blinker: &Blinker) -> Outcome<Vec<Option<bool>>> {
        let (views, difference) = self.views_in_time(false)?;
        if let Some(difference) = difference {
            return Err(difference.into());
        }
        let samples = views.iter().filter_map(|view| match view.get(blinker.line, blinker.position)? {
            Shown::Dots(dots) if dots[..blinker.height].iter().all(|row| *row == LIT_ROW) => Some(Some(true)),
            Shown::Dots(dots) => Some((dots == blinker.glyph).then_some(false)),
            Shown::Code(_) => None,
        });
        let samples: Vec<Option<bool>> = samples.collect();
        if samples.is_empty() {
            return Err(Halt::Unseen("the blinking cell's dots need [panel] or the `dots` probe".into()));
        }
        Ok(samples)
    }

    fn half_blink(&self) -> Time {
        self.bus.dut.module.fosc.periods(LcdModule::BLINK_PERIODS)
    }

    pub(super) fn expect_lit(&mut self) -> Outcome {
        let (blinker, half, start) = (self.blinker()?, self.half_blink(), self.bus.now());
        while self.bus.has_rtl() {
            let began = self.bus.now();
            if self.sample_cell(&blinker)?.iter().all(|lit| *lit == Some(true)) {
                break;
            } else if began - start > half * 5 / 4 {
                return fault(
                    self.bus.now(),
                    format!(
                        "The cell at AC was not all lit once in {} oscillator periods; each half of a blink is {}.",
                        periods(began - start, half),
                        LcdModule::BLINK_PERIODS
                    ),
                );
            }
            self.bus.advance_to(began + half / 16)?;
        }
        Ok(())
    }

    pub(super) fn expect_blinking(&mut self) -> Outcome {
        let (blinker, half, start) = (self.blinker()?, self.half_blink(), self.bus.now());
        let mut histories: Vec<BlinkHistory> = Vec::new();
        while self.bus.has_rtl()
            && histories.iter().map(|history| history.changes.len()).min() < Some(CHANGES_NEEDED)
        {
            let began = self.bus.now();
            let samples = self.sample_cell(&blinker)?;
            histories.resize_with(samples.len(), BlinkHistory::default);
            for (history, lit) in histories.iter_mut().zip(samples) {
                let steady = began - history.changes.last().map_or(start, |change| change[1]);
                if let Some((_, since)) = history.last.filter(|(was_lit, _)| lit == Some(!was_lit)) {
                    history.changes.push([since, self.bus.now()]);
                } else if steady > half * 5 / 4 {
                    let state = lit.map_or("a mix of its glyph and lit rows", |lit| {
                        if lit { "all lit" } else { "its glyph" }
                    });
                    return fault(
                        self.bus.now(),
                        format!(
                            "The cell at AC showed {state} for over {} oscillator periods; each half of a blink is {}.",
                            periods(steady, half),
                            LcdModule::BLINK_PERIODS
                        ),
                    );
                }
                history.last = lit.map(|lit| (lit, began)).or(history.last);
            }
            self.bus.advance_to(began + half / 64)?;
        }
        histories.iter().try_for_each(|history| check_rate(&history.changes, half))
    }
}

fn check_rate(changes: &[[Time; 2]], half: Time) -> Outcome {
    for (first, last, name) in
        [(0, 1, "One half of a blink"), (1, 2, "One half of a blink"), (0, 2, "A whole blink")]
    {
        let expected = half * (last - first) as i64;
        let slack = expected / 100 * TOLERANCE_PERCENT;
        let (least, most) = (changes[last][0] - changes[first][1], changes[last][1] - changes[first][0]);
        if most < expected - slack || least > expected + slack {
            let [took, expected] = [(least + most) / 2, expected].map(|time| periods(time, half));
            return fault(
                changes[last][1],
                format!("{name} took about {took} oscillator periods, not {expected}."),
            );
        }
    }
    Ok(())
}
