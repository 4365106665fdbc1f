//! `expect blinking` and `expect lit`: the cell at AC alternates at the datasheet's rate.

use super::view::Seen;
use super::{Bench, Halt, Outcome};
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
struct Timeline {
    /// Whether it was lit at the last look that showed it whole, and when that look began.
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

impl Bench {
    fn blinker(&self) -> Outcome<Blinker> {
        let (chip, rom) = (&self.controller().chip, self.dut.module.rom);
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
    fn sight(&mut self, blinker: &Blinker) -> Outcome<Vec<Option<bool>>> {
        let (views, difference) = self.views_in_time(false)?;
        if let Some(difference) = difference {
            return Err(difference.into());
        }
        let sightings = views.iter().filter_map(|view| match view.get(blinker.line, blinker.position)? {
            Seen::Dots(dots) if dots[..blinker.height].iter().all(|row| *row == LIT_ROW) => Some(Some(true)),
            Seen::Dots(dots) => Some((dots == blinker.glyph).then_some(false)),
            Seen::Code(_) => None,
        });
        let sightings: Vec<Option<bool>> = sightings.collect();
        if sightings.is_empty() {
            return Err(Halt::Unseen("the blinking cell's dots need [panel] or the `dots` probe".into()));
        }
        Ok(sightings)
    }

    fn half_blink(&self) -> Time {
        self.dut.module.fosc.periods(LcdModule::BLINK_PERIODS)
    }

    pub(super) fn expect_lit(&mut self) -> Outcome {
        let (blinker, half, start) = (self.blinker()?, self.half_blink(), self.state.now);
        while !self.sims.is_empty() {
            let began = self.state.now;
            if self.sight(&blinker)?.iter().all(|lit| *lit == Some(true)) {
                break;
            } else if began - start > half * 5 / 4 {
                return fault(
                    self.state.now,
                    format!(
                        "The cell at AC was not all lit once in {} oscillator periods; each half of a blink is {}.",
                        periods(began - start, half),
                        LcdModule::BLINK_PERIODS
                    ),
                );
            }
            self.advance_to(began + half / 16)?;
        }
        Ok(())
    }

    pub(super) fn expect_blinking(&mut self) -> Outcome {
        let (blinker, half, start) = (self.blinker()?, self.half_blink(), self.state.now);
        let mut timelines: Vec<Timeline> = Vec::new();
        while !self.sims.is_empty()
            && timelines.iter().map(|timeline| timeline.changes.len()).min() < Some(CHANGES_NEEDED)
        {
            let began = self.state.now;
            let sightings = self.sight(&blinker)?;
            timelines.resize_with(sightings.len(), Timeline::default);
            for (timeline, lit) in timelines.iter_mut().zip(sightings) {
                let steady = began - timeline.changes.last().map_or(start, |change| change[1]);
                if let Some((_, since)) = timeline.last.filter(|(was_lit, _)| lit == Some(!was_lit)) {
                    timeline.changes.push([since, self.state.now]);
                } else if steady > half * 5 / 4 {
                    let state = lit.map_or("a mix of its glyph and lit rows", |lit| {
                        if lit { "all lit" } else { "its glyph" }
                    });
                    return fault(
                        self.state.now,
                        format!(
                            "The cell at AC showed {state} for over {} oscillator periods; each half of a blink is {}.",
                            periods(steady, half),
                            LcdModule::BLINK_PERIODS
                        ),
                    );
                }
                timeline.last = lit.map(|lit| (lit, began)).or(timeline.last);
            }
            self.advance_to(began + half / 64)?;
        }
        timelines.iter().try_for_each(|timeline| check_rate(&timeline.changes, half))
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
